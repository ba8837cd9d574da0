//! The rows of a sweep, their Pareto front and their worst cases.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::ber::Point;
use crate::output::render;
use crate::stamp::{Stamp, read};
use crate::{Document, Format, Plot, Report, Result, Series, Shard, Table};
use render::number;

pub(crate) const FORMAT: &str = "polarsim-sweep";

/// The result of a sweep. Its JSON is the file that `merge` reads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    #[serde(flatten)]
    stamp: Stamp,
    points: Vec<Row>,
    /// For each hardware, the index of its slowest code, if the code varies.
    worst_cases: Vec<usize>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Row {
    index: usize,
    values: Map<String, Value>,
    pub(super) error: Option<String>,
    length: Option<u64>,
    information_bits: Option<u64>,
    pes: Option<u64>,
    memory_bits: Option<u64>,
    cycles: Option<u64>,
    total_cycles: Option<u64>,
    interval_cycles: Option<u64>,
    critical_path_cycles: Option<u64>,
    stall_cycles: Option<u64>,
    utilisation: Option<f64>,
    throughput_mbps: Option<f64>,
    error_rate: Option<Point>,
    pareto: bool,
}

fn is_code(path: &str) -> bool {
    path == "code" || path.starts_with("code.")
}

impl Row {
    pub(super) fn new(
        index: usize,
        values: impl Iterator<Item = (String, String)>,
        outcome: Result<(Report, Option<Point>)>,
    ) -> Self {
        let row = Self {
            index,
            values: values.map(|(path, value)| (path, value.into())).collect(),
            ..Self::default()
        };
        match outcome {
            Err(error) => Self {
                error: Some(error.message().into()),
                ..row
            },
            Ok((report, error_rate)) => Self {
                length: Some(report.code.length),
                information_bits: Some(report.code.information_bits),
                pes: Some(report.resources.pes),
                memory_bits: Some(report.resources.memory_bits),
                cycles: Some(report.cycles.decode),
                total_cycles: Some(report.cycles.total),
                interval_cycles: Some(report.cycles.interval),
                critical_path_cycles: Some(report.critical_path_cycles),
                stall_cycles: Some(report.stalls.values().sum()),
                utilisation: Some(report.utilisation),
                throughput_mbps: report.throughput_mbps,
                error_rate,
                ..row
            },
        }
    }

    fn settings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values
            .iter()
            .map(|(path, value)| (path.as_str(), value.as_str().unwrap_or("")))
    }

    /// The settings whose path passes `keep`.
    fn label(&self, keep: impl Fn(&str) -> bool) -> String {
        self.settings()
            .filter(|(path, _)| keep(path))
            .map(|(path, value)| format!("{path}={value}"))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

impl Results {
    pub(super) fn new(stamp: Stamp, mut points: Vec<Row>) -> Self {
        let (mut by_code, mut worst) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
        // Neither can be known from a part of the points.
        for (i, row) in points
            .iter()
            .enumerate()
            .filter(|(_, row)| row.error.is_none() && stamp.shard.count == 1)
        {
            by_code
                .entry(row.label(is_code))
                .or_default()
                .push(([row.cycles, row.pes, row.memory_bits], i));
            let slowest = worst.entry(row.label(|path| !is_code(path))).or_insert(i);
            *slowest = if row.cycles > points[*slowest].cycles {
                i
            } else {
                *slowest
            };
        }
        let mut worst_cases: Vec<usize> =
            worst.into_values().filter(|_| by_code.len() > 1).collect();
        worst_cases.sort_unstable();
        points.iter_mut().for_each(|row| row.pareto = false);
        for mut group in by_code.into_values() {
            group.sort_unstable();
            let mut front: Vec<[Option<u64>; 3]> = Vec::new();
            for (costs, i) in group {
                points[i].pareto = front.last() == Some(&costs)
                    || !front
                        .iter()
                        .rev()
                        .any(|best| (0..3).all(|axis| best[axis] <= costs[axis]));
                front.extend(points[i].pareto.then_some(costs));
            }
        }
        Self {
            stamp,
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

    fn paths(&self) -> Vec<&str> {
        self.points
            .iter()
            .take(1)
            .flat_map(Row::settings)
            .map(|(path, _)| path)
            .collect()
    }

    fn table(&self) -> Table {
        let columns = "length information_bits pes cycles total_cycles stall_cycles utilisation memory_bits throughput_mbps fer fer_high pareto error";
        let mut table = Table::new(self.paths().into_iter().chain(columns.split(' ')));
        for row in &self.points {
            let counts = [
                row.length,
                row.information_bits,
                row.pes,
                row.cycles,
                row.total_cycles,
                row.stall_cycles,
            ];
            let count = |count: Option<u64>| count.map_or(String::new(), |count| count.to_string());
            let rates = [
                row.throughput_mbps,
                row.error_rate.as_ref().map(|point| point.fer),
                row.error_rate.as_ref().map(|point| point.fer_high),
            ];
            let cells = (row
                .settings()
                .map(|(_, value)| value.to_string())
                .chain(counts.map(count)))
            .chain([
                row.utilisation
                    .map_or(String::new(), |share| format!("{share:.3}")),
                count(row.memory_bits),
            ])
            .chain(rates.map(|rate| rate.map_or(String::new(), number)))
            .chain([
                if row.pareto { "yes" } else { "" }.into(),
                row.error.clone().unwrap_or_default(),
            ]);
            table.row(cells);
        }
        table
    }

    /// Cycles against P if that varies, or else against the first numeric field; a curve for each of the rest.
    fn plot(&self) -> Plot {
        let paths = self.paths();
        let value = |row: &Row, path: &str| match path {
            "pe.count" => row.pes.map(|pes| pes as f64),
            "code.length" => row.length.map(|length| length as f64),
            _ => row.values.get(path)?.as_str()?.parse().ok(),
        };
        let valid = || self.points.iter().filter(|row| row.error.is_none());
        let numeric = ["code.length", "pe.count"]
            .into_iter()
            .filter(|path| paths.contains(path))
            .chain(paths.iter().copied());
        let across = numeric
            .into_iter()
            .find(|path| valid().all(|row| value(row, path).is_some()));
        let mut plot = Plot::new("Sweep", across.unwrap_or("point"), "decode cycles");
        for row in valid() {
            let point = (
                across
                    .and_then(|path| value(row, path))
                    .unwrap_or(row.index as f64 + 1.0),
                row.cycles.unwrap_or(0) as f64,
            );
            let name = row.label(|path| Some(path) != across);
            let at = plot
                .series
                .iter()
                .rposition(|series| series.name == name)
                .unwrap_or(plot.series.len());
            if at == plot.series.len() {
                plot.series.push(Series::new(name, Vec::new()));
            }
            plot.series[at].points.push(point);
            plot.series[at].rings.extend(row.pareto.then_some(point));
        }
        plot.series
            .iter_mut()
            .for_each(|series| series.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
        let is_wide = |coordinate: fn(&(f64, f64)) -> f64| {
            let all = || {
                plot.series
                    .iter()
                    .flat_map(|series| &series.points)
                    .map(coordinate)
            };
            let least = all().fold(f64::INFINITY, f64::min);
            least > 0.0 && all().any(|value| value >= 16.0 * least)
        };
        plot.log = [
            is_wide(|point| point.0).then_some(2.0),
            is_wide(|point| point.1).then_some(10.0),
        ];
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
                Ok(self.table().without_empty_columns().text() + &lines.collect::<String>())
            }
            _ => render(self, || self.table(), format),
        }
    }
}
