//! One point of a sweep.

use std::collections::BTreeMap;

use render::{cell, number};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::jobs::ber::Point;
use crate::{Report, Result};

/// What was found for a point whose design is valid.
pub(super) struct Measured {
    pub(super) report: Report,
    pub(super) error_rate: Option<Point>,
}

/// One point of a sweep: its settings, and either its figures or the error that makes it invalid.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Row {
    pub(super) index: usize,
    /// The value of each varied field, by the field's path.
    pub(super) values: Map<String, Value>,
    pub(super) error: Option<String>,
    /// Whether the error is a pair of A and E that the standard does not allow.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) forbidden: bool,
    pub(super) length: Option<u64>,
    pub(super) information_bits: Option<u64>,
    pub(super) pes: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) paths: Option<u64>,
    pub(super) memory_bits: Option<u64>,
    pub(super) cycles: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) least_cycles: Option<u64>,
    pub(super) total_cycles: Option<u64>,
    pub(super) interval_cycles: Option<u64>,
    pub(super) critical_path_cycles: Option<u64>,
    pub(super) stall_cycles: Option<u64>,
    pub(super) utilisation: Option<f64>,
    pub(super) throughput_mbps: Option<f64>,
    pub(super) error_rate: Option<Point>,
    /// Whether the point is on the Pareto front of its code.
    pub(super) pareto: bool,
}

impl Row {
    pub(super) fn new(index: usize, settings: &[(&str, &str)], outcome: Result<Measured>) -> Self {
        let mut row = Self {
            index,
            ..Self::default()
        };
        for &(path, value) in settings {
            row.values.insert(path.into(), value.into());
        }
        match outcome {
            Err(error) => Self {
                error: Some(error.message().into()),
                ..row
            },
            Ok(Measured { report, error_rate }) => Self {
                length: Some(report.code.length),
                information_bits: Some(report.code.information_bits),
                pes: Some(report.resources.pes),
                memory_bits: Some(report.resources.memory_bits),
                cycles: Some(report.cycles.decode),
                least_cycles: report.least_cycles.map(|least| least.decode),
                paths: report.resources.list.map(|list| list.paths),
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

    pub(super) fn settings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values
            .iter()
            .map(|(path, value)| (path.as_str(), value.as_str().unwrap_or("")))
    }

    /// The settings whose path `keep` accepts, as text such as `pe.count=16, scheduler=Ssc`.
    pub(super) fn label(&self, keep: impl Fn(&str) -> bool) -> String {
        let kept = self.settings().filter(|(path, _)| keep(path));
        let settings: Vec<String> = kept
            .map(|(path, value)| format!("{path}={value}"))
            .collect();
        settings.join(", ")
    }

    /// The value of the field at `path`, if that is a number.
    pub(super) fn number_at(&self, path: &str) -> Option<f64> {
        match path {
            "pe.count" => self.pes.map(|pes| pes as f64),
            "code.length" => self.length.map(|length| length as f64),
            _ => self.values.get(path)?.as_str()?.parse().ok(),
        }
    }

    /// The row's cells in a table, each with the name of its column.
    pub(super) fn cells(&self) -> impl Iterator<Item = (&str, String)> {
        let error_rate = self.error_rate.as_ref();
        let measured_cycles = error_rate.and_then(|point| point.cycles.as_ref());
        let differing_least = self
            .least_cycles
            .filter(|&least| Some(least) != self.cycles);
        let settings = self
            .settings()
            .map(|(path, value)| (path, value.to_string()));
        settings.chain([
            ("length", cell(self.length)),
            ("information_bits", cell(self.information_bits)),
            ("pes", cell(self.pes)),
            ("paths", cell(self.paths)),
            ("cycles", cell(self.cycles)),
            ("least_cycles", cell(differing_least)),
            (
                "mean_cycles",
                cell(measured_cycles.map(|cycles| number(cycles.mean))),
            ),
            ("total_cycles", cell(self.total_cycles)),
            ("stall_cycles", cell(self.stall_cycles)),
            (
                "utilisation",
                cell(self.utilisation.map(|share| format!("{share:.3}"))),
            ),
            ("memory_bits", cell(self.memory_bits)),
            ("throughput_mbps", cell(self.throughput_mbps.map(number))),
            ("fer", cell(error_rate.map(|point| number(point.fer)))),
            (
                "fer_high",
                cell(error_rate.map(|point| number(point.fer_high))),
            ),
            ("pareto", cell(self.pareto.then_some("yes"))),
            ("error", cell(self.error.as_ref())),
        ])
    }
}

pub(super) fn is_code(path: &str) -> bool {
    path == "code" || path.starts_with("code.")
}

/// The indices of the valid rows, in groups. The rows of a group agree in every setting whose path `keep`
/// accepts.
pub(super) fn groups(rows: &[Row], keep: impl Fn(&str) -> bool) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, row) in rows.iter().enumerate() {
        if row.error.is_none() {
            groups.entry(row.label(&keep)).or_default().push(index);
        }
    }
    groups.into_values().collect()
}
