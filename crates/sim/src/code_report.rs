//! A code, and the nodes of its pruned tree.

use std::collections::BTreeMap;

use polar_core::{BlockLength, Role, Tree, Visit};
use serde::Serialize;

use crate::output::{bit_string, render};
use crate::report::{CodeSummary, scheduler_name};
use crate::{Design, Document, Format, Result, Table, tree_svg};
use render::printable;

/// What `polarsim code` shows.
#[derive(Clone, Debug, Serialize)]
pub struct CodeReport<'a> {
    #[serde(skip)]
    design: &'a Design,
    name: &'a str,
    code: CodeSummary,
    /// `None` where N is too large to list.
    mask: Option<String>,
    scheduler: String,
    node_count: u64,
    nodes: Vec<Nodes>,
}

#[derive(Clone, Debug, Serialize)]
struct Nodes {
    kind: &'static str,
    size: u64,
    count: u64,
}

impl<'a> CodeReport<'a> {
    /// Walks the tree as the design's scheduler prunes it.
    pub fn new(design: &'a Design) -> Result<Self> {
        let code = design.code()?;
        let tree = Tree::new(code, &design.policy().pruning);
        let root = tree.root();
        let mut counts = BTreeMap::new();
        let mut count = |Visit { subtree, role }, copies: u64| {
            *counts
                .entry((role.name(), subtree.node.size()))
                .or_default() += copies;
        };
        count(root, 1);
        if root.role == Role::Split {
            for (fork, copies) in tree.census(&[root.subtree]) {
                count(fork.left, copies);
                count(fork.right, copies);
            }
        }
        let listed = design.length().log2() <= BlockLength::MAX_LISTED_LOG2;
        Ok(Self {
            design,
            name: design.name(),
            code: CodeSummary::new(design, code.information_bits()),
            mask: listed
                .then(|| design.frozen())
                .transpose()?
                .map(|frozen| bit_string(&frozen)),
            scheduler: scheduler_name(&design.architecture().scheduler),
            node_count: counts.values().sum(),
            nodes: counts
                .into_iter()
                .map(|((kind, size), count)| Nodes { kind, size, count })
                .collect(),
        })
    }

    /// Sizes down and kinds across.
    fn table(&self) -> Table {
        let mut kinds: Vec<_> = self.nodes.iter().map(|nodes| nodes.kind).collect();
        kinds.dedup();
        let mut table = Table::new(["size"].iter().chain(&kinds));
        for size in (0..=self.design.length().log2())
            .rev()
            .map(|stage| 1 << stage)
            .filter(|&size| self.nodes.iter().any(|nodes| nodes.size == size))
        {
            let count = |kind| {
                self.nodes
                    .iter()
                    .find(|nodes| (&nodes.kind, nodes.size) == (kind, size))
                    .map_or(0, |nodes| nodes.count)
            };
            table.row([size].into_iter().chain(kinds.iter().map(count)));
        }
        table
    }
}

impl Document for CodeReport<'_> {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Svg => tree_svg(self.design),
            Format::Text => {
                let mask = match &self.mask {
                    Some(mask) if mask.len() <= 4096 => {
                        let lines = (0..mask.len())
                            .step_by(64)
                            .map(|i| format!("  u{i:<5}{}\n", &mask[i..mask.len().min(i + 64)]));
                        format!("mask (1 = frozen)\n{}", lines.collect::<String>())
                    }
                    Some(_) => {
                        "the mask is long; get it with --export FILE or --format json\n".into()
                    }
                    None => String::new(),
                };
                let (name, table) = (printable(self.name), self.table().text());
                Ok(format!(
                    "{name}: {}\n{mask}\n{} nodes under {}\n{table}",
                    self.code, self.node_count, self.scheduler
                ))
            }
            _ => render(self, || self.table(), format),
        }
    }
}
