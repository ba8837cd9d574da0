//! The rows of a sweep, their Pareto front and their worst cases.

use std::collections::BTreeMap;
use std::path::Path;

use render::{Plot, Table};
use serde::{Deserialize, Serialize};

use super::row::Row;
use crate::output::render;
use crate::stamp::{Stamp, read};
use crate::{Document, Format, Result, Shard};

pub(crate) const FORMAT: &str = "polarsim-sweep";

/// The result of a sweep. Its JSON is the file that `merge` reads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    #[serde(flatten)]
    stamp: Stamp,
    points: Vec<Row>,
    /// For each hardware, the index of its slowest code, if the code varies.
    worst_cases: Vec<usize>,
    /// The points that the standard does not allow.
    #[serde(default)]
    skipped: usize,
}

fn is_code(path: &str) -> bool {
    path == "code" || path.starts_with("code.")
}

/// The indices of the valid rows, in groups that share the settings whose path passes `keep`.
fn groups(rows: &[Row], keep: impl Fn(&str) -> bool) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, row) in rows.iter().enumerate() {
        if row.error.is_none() {
            groups.entry(row.label(&keep)).or_default().push(index);
        }
    }
    groups.into_values().collect()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Costs {
    cycles: Option<u64>,
    pes: Option<u64>,
    memory_bits: Option<u64>,
    /// A longer list costs more of all else, and buys this. The bits of a float sort as it does.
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

/// Whether the values call for a logarithmic axis.
fn is_wide(values: impl Iterator<Item = f64> + Clone) -> bool {
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(0.0, f64::max);
    least > 0.0 && most >= 16.0 * least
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

    fn valid_rows(&self) -> impl Iterator<Item = &Row> {
        self.points.iter().filter(|row| row.error.is_none())
    }

    /// N if that varies, or else P, or else the first field whose values are numbers.
    fn x_axis(&self) -> Option<&str> {
        let varied: Vec<&str> = self
            .points
            .first()?
            .settings()
            .map(|(path, _)| path)
            .collect();
        let preferred = ["code.length", "pe.count"]
            .into_iter()
            .filter(|path| varied.contains(path));
        let mut candidates = preferred.chain(varied.iter().copied());
        candidates.find(|path| self.valid_rows().all(|row| row.number_at(path).is_some()))
    }

    fn table(&self) -> Table {
        let mut table = Table::default();
        for row in self.points.iter().filter(|row| !row.forbidden) {
            table.record(row.cells());
        }
        table
    }

    /// Cycles against one field, with a curve for each setting of the others.
    fn plot(&self) -> Plot {
        let across = self.x_axis();
        let mut plot = Plot::new("Sweep", across.unwrap_or("point"), "decode cycles");
        for row in self.valid_rows() {
            let x = across.and_then(|path| row.number_at(path));
            let point = (
                x.unwrap_or(row.index as f64 + 1.0),
                row.cycles.unwrap_or(0) as f64,
            );
            let series = plot.series_named(&row.label(|path| Some(path) != across));
            series.points.push(point);
            if row.pareto {
                series.rings.push(point);
            }
        }
        for series in &mut plot.series {
            series.points.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        }
        let points = plot.series.iter().flat_map(|series| &series.points);
        let x_base = is_wide(points.clone().map(|&(x, _)| x)).then_some(2.0);
        let y_base = is_wide(points.map(|&(_, y)| y)).then_some(10.0);
        plot.log = [x_base, y_base];
        plot.note =
            "Rings mark the Pareto front of cycles, PEs and memory bits, for each code.".into();
        plot
    }
}

impl Document for Results {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Svg => Ok(self.plot().svg()),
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
}
