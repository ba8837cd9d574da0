//! Which fields can explain which cycles.

use std::collections::{BTreeMap, BTreeSet};

use hw_model::{Architecture, Decision, Op, Program};
use polar_core::NodeKind;

use super::climb::Knob;
use super::target::Target;
use crate::fit::guess::Guess;
use crate::judge::Class;

/// The limit of a cost in a config.
pub(crate) const MAX_CYCLES: u64 = 10_000;
/// The longest latency of the PEs or the memory that is tried.
const MAX_LATENCY: u64 = 32;

/// For each number of chunks that `items` can make, the width that is nearest to a power of two. The widest is first.
fn widths(items: u64) -> Vec<u64> {
    let mut by_chunks = BTreeMap::new();
    for width in 1..=items {
        let roundest = by_chunks.entry(items.div_ceil(width)).or_insert(width);
        if width.trailing_zeros() > roundest.trailing_zeros() {
            *roundest = width;
        }
    }
    by_chunks.into_values().collect()
}

/// The knobs of one guess. A knob is a field that the solver may turn, with the values to try.
pub(crate) struct Knobs<'a> {
    target: &'a Target<'a>,
    guess: &'a Guess<'a>,
    architecture: Architecture,
    /// The kinds of node that are decided, and whether each is decided in a scan.
    decisions: BTreeSet<(NodeKind, bool)>,
    skips: bool,
}

impl<'a> Knobs<'a> {
    pub(crate) fn new(target: &'a Target, guess: &'a Guess) -> Self {
        let architecture = guess.architecture().unwrap_or_default();
        let mut decisions = BTreeSet::new();
        let mut skips = false;
        if let Ok(policy) = architecture.policy(target.code.length()) {
            for instruction in Program::new(target.code, &policy) {
                match instruction.op {
                    Op::Decide(kind) if kind != NodeKind::Rate0 => {
                        decisions.insert((kind, !instruction.merged));
                    }
                    Op::Skip => skips = true,
                    _ => {}
                }
            }
        }
        Self {
            target,
            guess,
            architecture,
            decisions,
            skips,
        }
    }

    fn knob(&self, path: &str, values: impl IntoIterator<Item = u64>) -> Option<Knob> {
        let is_table = self.guess.get(path).is_some() && self.guess.number(path).is_none();
        (!self.guess.is_stated(path) && !is_table).then(|| Knob {
            path: path.into(),
            values: values.into_iter().collect(),
        })
    }

    /// The knob that raises the number of cycles at `path`.
    pub(super) fn cost(&self, path: &str, default: u64) -> Option<Knob> {
        let present = self.guess.number(path).unwrap_or(default);
        let limit = if path.starts_with("pe.") || path.starts_with("memory.") {
            MAX_LATENCY
        } else {
            MAX_CYCLES
        };
        self.knob(path, present + 1..=self.target.longest_run().min(limit))
    }

    /// The knob that lowers the width at `path`, to a multiple of `multiple`.
    fn width(&self, path: &str, default: u64, multiple: u64) -> Option<Knob> {
        let present = self.guess.number(path).unwrap_or(default);
        let widths = widths(self.target.code.length().get() / 2).into_iter();
        self.knob(
            path,
            widths
                .map(|width| width * multiple)
                .filter(|&width| width < present),
        )
    }

    /// The sections of the node units that scan the memory.
    pub(super) fn scanning_units(&self) -> Vec<String> {
        let scanning = self.decisions.iter().filter(|(_, scans)| *scans);
        scanning
            .map(|(kind, _)| format!("node_units.{}", kind.name()))
            .collect()
    }

    /// The limits on forks that the guess's nodes have.
    pub(super) fn fork_limits(&self) -> Vec<&'static str> {
        let limits = [
            (NodeKind::Rate1, "list.max_forks"),
            (NodeKind::Spc, "list.max_spc_forks"),
        ];
        let has = |kind| self.decisions.iter().any(|(own, _)| *own == kind);
        limits
            .into_iter()
            .filter(|(kind, _)| has(*kind))
            .map(|(_, path)| path)
            .collect()
    }

    /// The knobs that make the cycles in which a class works. `F` stands for g too.
    pub(super) fn work(&self, class: Class) -> Vec<Knob> {
        let length = self.target.code.length();
        let has_list = self.architecture.list.is_some();
        let mut knobs = Vec::new();
        match class {
            Class::F => knobs.extend([
                self.width("pe.count", length.get() / 2, 1),
                self.cost("controller.f.chunk_cycles", 1),
                self.cost("controller.g.chunk_cycles", 1),
            ]),
            Class::PartialSums => knobs.extend([
                self.cost("controller.combine.chunk_cycles", 0),
                self.cost("controller.store.chunk_cycles", 0),
                self.width("controller.partial_sum_width_bits", length.get(), 1),
            ]),
            Class::Decide => {
                if self.architecture.controller.decision != Decision::Free {
                    knobs.push(self.cost("controller.decide.chunk_cycles", 1));
                }
                for unit in self.scanning_units() {
                    knobs.push(self.width(
                        &format!("{unit}.width_llrs"),
                        2 * self.architecture.pes(length),
                        2,
                    ));
                    knobs.push(self.cost(&format!("{unit}.chunk_cycles"), 1));
                }
            }
            Class::Sort if has_list => {
                knobs.extend([
                    self.cost("list.sort_cycles", 1),
                    self.cost("list.resort_cycles", 0),
                ]);
                for path in self.fork_limits() {
                    knobs.push(
                        self.guess
                            .number(path)
                            .and_then(|forks| self.knob(path, forks + 1..=length.get())),
                    );
                }
            }
            Class::Update if has_list => knobs.push(self.cost("list.update_cycles", 0)),
            Class::Choose if has_list => knobs.push(self.cost("list.choose_cycles", 0)),
            _ => {}
        }
        knobs.into_iter().flatten().collect()
    }

    /// The knobs that make the cycles just after a class has worked.
    pub(super) fn after(&self, class: Class) -> Vec<Knob> {
        let operations: &[&str] = match class {
            Class::F => &["f", "g"],
            Class::Decide => &["decide"],
            Class::PartialSums => &["combine"],
            _ => &[],
        };
        let after = |operation| self.cost(&format!("controller.{operation}.after_cycles"), 0);
        operations.iter().filter_map(after).collect()
    }

    /// The knobs that make cycles which show nothing. Of two that explain the same, the earlier is taken.
    pub(crate) fn idle(&self) -> Vec<Knob> {
        let mut paths: Vec<String> = vec![
            "pe.pipeline_cycles".into(),
            "memory.write_latency_cycles".into(),
        ];
        if self.guess.is_stated("pe.pipeline_cycles") {
            paths.push("memory.read_latency_cycles".into());
        }
        let mut knobs: Vec<Knob> = paths
            .drain(..)
            .filter_map(|path| self.cost(&path, 0))
            .collect();
        for class in CLASSES
            .into_iter()
            .filter(|&class| !self.target.is_mapped(class))
        {
            knobs.extend(self.work(class));
        }
        for operation in ["g", "f", "decide", "combine", "store"] {
            paths.push(format!("controller.{operation}.before_cycles"));
            paths.push(format!("controller.{operation}.after_cycles"));
        }
        let kinds: BTreeSet<_> = self.decisions.iter().map(|(kind, _)| kind.name()).collect();
        paths.extend(
            kinds
                .iter()
                .map(|kind| format!("node_units.{kind}.latency_cycles")),
        );
        if self.skips {
            paths.push("controller.skip.chunk_cycles".into());
        }
        paths.push("partial_sums.read_latency_cycles".into());
        knobs.extend(paths.iter().filter_map(|path| self.cost(path, 0)));
        knobs
    }
}

/// The classes that have knobs of their own. `F` stands for g too.
pub(super) const CLASSES: [Class; 6] = [
    Class::PartialSums,
    Class::Sort,
    Class::Update,
    Class::Choose,
    Class::F,
    Class::Decide,
];

#[cfg(test)]
mod tests {
    #[test]
    fn each_count_of_chunks_has_its_roundest_width() {
        assert_eq!(super::widths(32), [32, 16, 12, 8, 7, 6, 5, 4, 3, 2, 1]);
    }
}
