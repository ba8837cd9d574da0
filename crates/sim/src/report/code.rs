//! A code, and the nodes of its pruned tree.

use std::collections::{BTreeMap, BTreeSet};

use polar_core::{BlockLength, Role, Tree, Visit};
use render::printable;
use serde::Serialize;

use super::latency::{CodeSummary, scheduler_name};
use crate::io::{bit_string, render};
use crate::{Design, Document, Format, Result, Table, tree_svg};

/// The report of `polarsim code`: a code, its mask, and a count of the nodes in its pruned tree.
#[derive(Clone, Debug, Serialize)]
pub struct CodeReport<'a> {
    #[serde(skip)]
    design: &'a Design,
    name: &'a str,
    code: CodeSummary,
    /// The mask, or `None` if N is too large to list every bit.
    mask: Option<String>,
    scheduler: String,
    node_count: u64,
    nodes: Vec<Nodes>,
}

/// How many nodes of one kind and size the pruned tree has.
#[derive(Clone, Debug, Serialize)]
struct Nodes {
    kind: String,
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
        let mut count = |visit: Visit, copies: u64| {
            *counts
                .entry((tree.name_of(visit), visit.subtree.node.size()))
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
            mask: if listed {
                Some(bit_string(&design.frozen()?))
            } else {
                None
            },
            scheduler: scheduler_name(&design.architecture().scheduler),
            node_count: counts.values().sum(),
            nodes: counts
                .into_iter()
                .map(|((kind, size), count)| Nodes {
                    kind: kind.into(),
                    size,
                    count,
                })
                .collect(),
        })
    }

    /// The counts of nodes, with a row for each size and a column for each kind.
    fn table(&self) -> Table {
        let mut kinds: Vec<_> = self.nodes.iter().map(|nodes| nodes.kind.as_str()).collect();
        kinds.dedup();
        let sizes: BTreeSet<u64> = self.nodes.iter().map(|nodes| nodes.size).collect();
        let mut table = Table::new(["size"].iter().chain(&kinds));
        for size in sizes.into_iter().rev() {
            let mut row = vec![size];
            for &kind in &kinds {
                let found = self
                    .nodes
                    .iter()
                    .find(|nodes| nodes.kind == kind && nodes.size == size);
                row.push(found.map_or(0, |nodes| nodes.count));
            }
            table.row(row);
        }
        table
    }

    fn mask_text(&self) -> String {
        const LINE_BITS: usize = 64;
        let Some(mask) = &self.mask else {
            return String::new();
        };
        if mask.len() > 4096 {
            return "the mask is long; get it with --export FILE or --format json\n".into();
        }
        let mut text = String::from("mask (1 = frozen)\n");
        for first in (0..mask.len()).step_by(LINE_BITS) {
            let end = mask.len().min(first + LINE_BITS);
            text += &format!("  u{first:<5}{}\n", &mask[first..end]);
        }
        text
    }
}

impl Document for CodeReport<'_> {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Svg => tree_svg(self.design),
            Format::Text => {
                let name = printable(self.name);
                let mask = self.mask_text();
                let table = self.table().text();
                Ok(format!(
                    "{name}: {}\n{mask}\n{} nodes under {}\n{table}",
                    self.code, self.node_count, self.scheduler
                ))
            }
            _ => render(self, || self.table(), format),
        }
    }
}
