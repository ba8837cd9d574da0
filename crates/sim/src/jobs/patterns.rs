//! The masks that a scheduler still splits, ranked by the cycles that a node for each would save.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use files::{Stop, bail};
use hw_model::latency;
use polar_core::{NodeKind, NodeRule, Role, Subtree, Tree};
use render::{number, printable};
use serde::Serialize;

use super::grid::{ALL_FORBIDDEN, Grid};
use crate::io::{bit_string, render};
use crate::{Design, Document, Format, Result, Source, Table};

/// The longest code that is searched. Each mask takes a count of the whole frame.
const MAX_LENGTH: u64 = 1 << 16;
/// How many masks the text shows, and how many bits of each.
const SHOWN_MASKS: usize = 20;
const SHOWN_BITS: usize = 64;

/// The report of `polarsim code --patterns`.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Patterns {
    name: String,
    /// How many codes were searched.
    codes: u64,
    /// How many more codes the 5G standard forbids.
    skipped: u64,
    /// The decode cycles without any new node, summed over the codes.
    cycles: u64,
    patterns: Vec<Pattern>,
}

/// One mask, and what a node for it would do. The counts are summed over the codes.
#[derive(Clone, Debug, Serialize)]
struct Pattern {
    mask: String,
    size: usize,
    information_bits: usize,
    /// The built-in kinds that have this mask.
    kinds: Vec<&'static str>,
    /// How many codes have the mask.
    codes: u64,
    /// How many split nodes have it.
    count: u64,
    cycles_saved: i64,
}

fn rule_for(mask: &str) -> NodeRule {
    let mut rule = NodeRule::new(NodeKind::Pattern);
    rule.pattern = Some(mask.into());
    rule
}

/// The split nodes of a design's tree that a pattern could take, by their mask.
fn split_nodes(design: &Design) -> Result<BTreeMap<String, Vec<Subtree>>> {
    let code = design.code()?;
    let frozen = design.frozen()?;
    let tree = Tree::new(code, &design.policy().pruning);
    let mut by_mask: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let mut pending = vec![tree.root()];
    while let Some(visit) = pending.pop() {
        if visit.role != Role::Split {
            continue;
        }
        let node = visit.subtree.node;
        if node.size() <= NodeRule::MAX_PATTERN_BITS as u64 && !code.has_parity_bit(node) {
            let mask = bit_string(&frozen[node.range()]);
            by_mask.entry(mask).or_default().push(visit.subtree);
        }
        let children = tree.fork(visit.subtree);
        pending.extend([children.left, children.right]);
    }
    Ok(by_mask)
}

/// The decode cycles of a design, and the masks that a unit could decode in it.
fn search(design: &Design) -> Result<(u64, Vec<Pattern>)> {
    if design.length().get() > MAX_LENGTH {
        bail!("patterns are searched in codes of up to {MAX_LENGTH} bits; lower code.length");
    }
    let code = design.code()?;
    let mut architecture = design.architecture().clone();
    // The cycles are those of one frame by itself.
    architecture.in_flight = None;
    let cycles = design.segments() * latency(code, &architecture)?.total();

    let mut patterns = Vec::new();
    for (mask, nodes) in split_nodes(design)? {
        Stop::check()?;
        let has_mask = |kind: &&NodeKind| kind.has_own_masks() && code.is(nodes[0], **kind);
        let kinds: Vec<_> = NodeKind::ALL.iter().filter(has_mask).collect();
        let rule = rule_for(&mask);
        if kinds.is_empty() && rule.too_many_codewords().is_some() {
            continue;
        }
        architecture.scheduler = design.architecture().scheduler.with_node(rule);
        let with_node = design.segments() * latency(code, &architecture)?.total();
        patterns.push(Pattern {
            size: mask.len(),
            information_bits: mask.matches('0').count(),
            kinds: kinds.into_iter().map(|kind| kind.name()).collect(),
            codes: 1,
            count: design.segments() * nodes.len() as u64,
            cycles_saved: cycles as i64 - with_node as i64,
            mask,
        });
    }
    Ok((cycles, patterns))
}

impl Patterns {
    /// Searches the code of one design.
    pub fn new(design: &Design) -> Result<Self> {
        Self::of_all([Ok(design.clone())])
    }

    /// Searches a family of codes. Each of `vary` is `PATH=VALUES`, as for a sweep.
    pub fn over(source: Source, vary: &[impl AsRef<str>]) -> Result<Self> {
        let grid = Grid::new(source, vary)?;
        let designs = grid.allowed_designs().map(|point| Ok(point?.1));
        let mut report = Self::of_all(designs)?;
        if report.codes == 0 {
            bail!("{ALL_FORBIDDEN}");
        }
        report.skipped = grid.points() as u64 - report.codes;
        Ok(report)
    }

    fn of_all(designs: impl IntoIterator<Item = Result<Design>>) -> Result<Self> {
        let mut report = Self::default();
        let mut by_mask: BTreeMap<String, Pattern> = BTreeMap::new();
        for design in designs {
            let design = design?;
            let (cycles, patterns) = search(&design)?;
            report.name = design.name().into();
            report.codes += 1;
            report.cycles += cycles;
            for pattern in patterns {
                let Some(known) = by_mask.get_mut(&pattern.mask) else {
                    by_mask.insert(pattern.mask.clone(), pattern);
                    continue;
                };
                known.codes += pattern.codes;
                known.count += pattern.count;
                known.cycles_saved += pattern.cycles_saved;
            }
        }
        report.patterns = by_mask.into_values().collect();
        // Of two nodes that save as much, the smaller is the cheaper to build.
        let rank = |pattern: &Pattern| (Reverse(pattern.cycles_saved), pattern.size);
        report.patterns.sort_by_key(rank);
        Ok(report)
    }

    /// A row for each of the first `rows` masks, with up to `bits` bits of it.
    fn table(&self, rows: usize, bits: usize) -> Table {
        let mut header = vec!["cycles_saved", "percent", "count"];
        if self.codes > 1 {
            header.extend(["codes", "mean_saved"]);
        }
        header.extend(["size", "information_bits", "kinds", "mask"]);
        let mut table = Table::new(header);

        for pattern in self.patterns.iter().take(rows) {
            let saved = pattern.cycles_saved as f64;
            let mut row = vec![
                pattern.cycles_saved.to_string(),
                format!("{:.1}", 100.0 * saved / self.cycles.max(1) as f64),
                pattern.count.to_string(),
            ];
            if self.codes > 1 {
                row.extend([pattern.codes.to_string(), number(saved / self.codes as f64)]);
            }
            let mask = match pattern.mask.get(..bits) {
                Some(start) if start.len() < pattern.size => format!("{start}…"),
                Some(_) | None => pattern.mask.clone(),
            };
            row.extend([
                pattern.size.to_string(),
                pattern.information_bits.to_string(),
                pattern.kinds.join(" "),
                mask,
            ]);
            table.row(row);
        }
        table
    }

    fn text(&self) -> String {
        let mut text = format!("{}: {} cycles", printable(&self.name), self.cycles);
        if self.codes > 1 {
            text += &format!(" over {} codes", self.codes);
        }
        text += &format!(
            ", and {} mask(s) that could be nodes\n",
            self.patterns.len()
        );
        if self.skipped > 0 {
            let skipped = self.skipped;
            text +=
                &format!("{skipped} more codes are skipped, since the standard forbids them.\n");
        }
        if !self.patterns.is_empty() {
            text += &self.table(SHOWN_MASKS, SHOWN_BITS).text();
        }
        let is_long = |pattern: &Pattern| pattern.size > SHOWN_BITS;
        if self.patterns.len() > SHOWN_MASKS || self.patterns.iter().any(is_long) {
            text += "--format json has every mask, in full.\n";
        }
        text
    }
}

impl Document for Patterns {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Text => Ok(self.text()),
            _ => render(self, || self.table(usize::MAX, usize::MAX), format),
        }
    }
}
