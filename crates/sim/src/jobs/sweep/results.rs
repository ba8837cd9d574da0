//! The rows of a sweep, their Pareto front and their worst cases.

use std::path::Path;

use files::bail;
use render::{Plot, Table};
use serde::{Deserialize, Serialize};

use super::plots;
use super::row::{Row, groups, is_code};
use crate::io::render;
use crate::jobs::stamp::{Stamp, read};
use crate::{Chart, Document, Format, Result, Shard};

pub(crate) const FORMAT: &str = "polarsim-sweep";

/// The result of a sweep. Its JSON is the file that `merge` reads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    #[serde(flatten)]
    stamp: Stamp,
    points: Vec<Row>,
    /// For each setting of the hardware, the index of the point with the slowest code. The list is empty
    /// unless the code varies.
    worst_cases: Vec<usize>,
    /// How many points have a pair of A and E that the standard does not allow.
    #[serde(default)]
    skipped: usize,
}

/// The figures by which a point is judged for the Pareto front. Less is better in each.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Costs {
    cycles: Option<u64>,
    pes: Option<u64>,
    memory_bits: Option<u64>,
    /// The frame error rate, as the bits of its float, which sort as the float does.
    ///
    /// It counts only in a sweep with lists: a longer list costs more of all else, and buys a lower error
    /// rate.
    fer_bits: Option<u64>,
}

impl Costs {
    fn of(row: &Row, counts_errors: bool) -> Self {
        Self {
            cycles: row.cycles,
            pes: row
                .pes
                .map(|pes| pes.saturating_mul(row.paths.unwrap_or(1))),
            memory_bits: row.memory_bits,
            fer_bits: row
                .error_rate
                .as_ref()
                .filter(|_| counts_errors)
                .map(|point| point.fer.to_bits()),
        }
    }

    fn beats(self, other: Self) -> bool {
        self != other
            && self.cycles <= other.cycles
            && self.pes <= other.pes
            && self.memory_bits <= other.memory_bits
            && self.fer_bits <= other.fer_bits
    }
}

/// Marks the rows that no other row of the same code beats.
fn mark_pareto_front(rows: &mut [Row]) {
    let has_lists = rows.iter().any(|row| row.paths.is_some());
    for mut group in groups(rows, is_code) {
        group.sort_by_key(|&index| Costs::of(&rows[index], has_lists));
        let mut front: Vec<Costs> = Vec::new();
        for index in group {
            let costs = Costs::of(&rows[index], has_lists);
            rows[index].pareto = !front.iter().rev().any(|best| best.beats(costs));
            if rows[index].pareto && front.last() != Some(&costs) {
                front.push(costs);
            }
        }
    }
}

fn worst_cases(rows: &[Row]) -> Vec<usize> {
    if groups(rows, is_code).len() < 2 {
        return Vec::new();
    }
    let mut worst = Vec::new();
    for hardware in groups(rows, |path| !is_code(path)) {
        // Of equals the last is the greatest, and the first is wanted.
        worst.extend(
            hardware
                .into_iter()
                .rev()
                .max_by_key(|&index| rows[index].cycles),
        );
    }
    worst.sort_unstable();
    worst
}

impl Results {
    pub(super) fn new(stamp: Stamp, mut points: Vec<Row>) -> Self {
        // Neither can be known from a part of the points.
        let is_whole = stamp.shard.count == 1;
        if is_whole {
            mark_pareto_front(&mut points);
        }
        let worst_cases = if is_whole {
            worst_cases(&points)
        } else {
            Vec::new()
        };
        Self {
            stamp,
            skipped: points.iter().filter(|row| row.forbidden).count(),
            points,
            worst_cases,
        }
    }

    pub(crate) fn merge(paths: &[&Path]) -> Result<Self> {
        let mut whole: Self = read(paths[0])?;
        for path in &paths[1..] {
            whole.points.extend(read::<Self>(path)?.points);
        }
        whole.points.sort_by_key(|row| row.index);
        whole.stamp.shard = Shard::default();
        Ok(Self::new(whole.stamp, whole.points))
    }

    fn table(&self) -> Table {
        let mut table = Table::default();
        for row in self.points.iter().filter(|row| !row.forbidden) {
            table.record(row.cells());
        }
        table
    }
}

impl Document for Results {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Svg => Ok(plots::cycles(&self.points).svg()),
            Format::Text => {
                let worst = self.worst_cases.iter().filter_map(|&i| self.points.get(i));
                let lines = worst.map(|row| {
                    format!(
                        "worst case: {} cycles at {}\n",
                        row.cycles.unwrap_or(0),
                        row.label(|_| true)
                    )
                });
                let mut text = self.table().without_empty_columns().text();
                if self.skipped > 0 {
                    text += &format!(
                        "skipped: {} point(s) whose A and E the standard forbids\n",
                        self.skipped
                    );
                }
                Ok(text + &lines.collect::<String>())
            }
            _ => render(self, || self.table(), format),
        }
    }

    fn plot(&self, chart: Chart) -> Result<Plot> {
        if self.stamp.shard.count > 1 {
            bail!(
                "a front needs every point; give the plot's option to `merge`, with all the shards"
            );
        }
        match chart {
            Chart::Memory => Ok(plots::memory(&self.points)),
            Chart::Fer => plots::error_rate(&self.points),
            Chart::Cycles => Err(chart.missing()),
        }
    }
}
