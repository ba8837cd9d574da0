//! The plots of a sweep.

use render::Plot;

use super::row::{Row, groups, is_code};
use crate::{Chart, Result};

/// The most points of a front that a plot's key lists. The others are only counted.
const MAX_KEY_LINES: usize = 24;

fn valid(rows: &[Row]) -> impl Iterator<Item = &Row> {
    rows.iter().filter(|row| row.error.is_none())
}

/// The field that changes along a curve: N if N varies, or else P, or else the first field whose values are
/// numbers.
fn along(rows: &[Row]) -> Option<&str> {
    let varied: Vec<&str> = rows.first()?.settings().map(|(path, _)| path).collect();
    let preferred = ["code.length", "pe.count"]
        .into_iter()
        .filter(|path| varied.contains(path));
    let mut candidates = preferred.chain(varied.iter().copied());
    candidates.find(|path| valid(rows).all(|row| row.number_at(path).is_some()))
}

/// Returns `base` if the values are positive and span a factor of 16 or more, and so need a logarithmic axis.
fn log_if_wide(base: f64, values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(0.0, f64::max);
    (least > 0.0 && most >= 16.0 * least).then_some(base)
}

fn choose_scales(plot: &mut Plot, x_base: f64) {
    let points = plot.series.iter().flat_map(|series| &series.points);
    plot.log = [
        log_if_wide(x_base, points.clone().map(|&(x, _)| x)),
        log_if_wide(10.0, points.map(|&(_, y)| y)),
    ];
}

fn cycles_label(rows: &[Row]) -> &'static str {
    let varies = |row: &Row| row.least_cycles.is_some() && row.least_cycles != row.cycles;
    if rows.iter().any(varies) {
        "decode cycles, at worst"
    } else {
        "decode cycles"
    }
}

fn cycles_of(row: &Row) -> f64 {
    row.cycles.unwrap_or(0) as f64
}

/// A plot of cycles against one field, with a curve for each setting of the other fields.
pub(super) fn cycles(rows: &[Row]) -> Plot {
    let across = along(rows);
    let x_label = match across {
        Some("code.length") => "code length N",
        Some("pe.count") => "processing elements P",
        Some("list.size") => "list size L",
        other => other.unwrap_or("point"),
    };
    let mut plot = Plot::new("Latency", x_label, cycles_label(rows));
    for row in valid(rows) {
        let x = across.and_then(|path| row.number_at(path));
        let point = (x.unwrap_or(row.index as f64 + 1.0), cycles_of(row));
        let series = plot.series_named(&row.label(|path| Some(path) != across));
        series.points.push(point);
        if row.pareto {
            series.rings.push(point);
        }
    }
    for series in &mut plot.series {
        series.points.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    }
    choose_scales(&mut plot, 2.0);
    let mut points = plot.series.iter().flat_map(|series| &series.points);
    if across.is_some() && points.all(|&(x, _)| x >= 1.0 && x.log2().fract() == 0.0) {
        plot.log[0] = Some(2.0);
    }
    plot.note = "Rings mark the Pareto front of cycles, PEs and memory, for each code.".into();
    plot
}

/// The rows that no other row beats in both cycles and `cost`, the fastest first. Among equal rows, the row
/// with the fewest PEs is kept.
fn front(mut rows: Vec<&Row>, cost: impl Fn(&Row) -> f64) -> Vec<&Row> {
    rows.sort_by(|a, b| {
        let by_cost = cost(a).total_cmp(&cost(b));
        a.cycles
            .cmp(&b.cycles)
            .then(by_cost)
            .then(a.pes.cmp(&b.pes))
    });
    let mut least = f64::INFINITY;
    rows.retain(|row| {
        let is_better = cost(row) < least;
        least = least.min(cost(row));
        is_better
    });
    rows
}

/// A plot of every design's `cost` against its cycles. Each code's Pareto front is marked, and a key lists
/// the points on the fronts.
fn trade_off(title: &str, y_label: &str, rows: &[Row], cost: impl Fn(&Row) -> f64) -> Plot {
    let mut plot = Plot::new(title, cycles_label(rows), y_label);
    let point = |row: &Row| (cycles_of(row), cost(row));
    let across = along(rows);
    for row in valid(rows) {
        plot.series_named(&row.label(|path| Some(path) != across))
            .points
            .push(point(row));
    }
    choose_scales(&mut plot, 10.0);

    let mut best = Vec::new();
    let mut codes = groups(rows, is_code);
    codes.sort_unstable();
    for code in codes {
        let front = front(code.iter().map(|&index| &rows[index]).collect(), &cost);
        plot.add_front(front.iter().map(|row| point(row)).collect());
        best.extend(front);
    }
    plot.note = "Rings mark the Pareto front of these two axes, for each code:".into();
    for (number, row) in (1..).zip(best.iter().take(MAX_KEY_LINES)) {
        plot.note += &format!("\n{number}: {}", row.label(|_| true));
    }
    if best.len() > MAX_KEY_LINES {
        plot.note += &format!("\nand {} more", best.len() - MAX_KEY_LINES);
    }
    plot
}

pub(super) fn memory(rows: &[Row]) -> Plot {
    let kilobits = |row: &Row| row.memory_bits.unwrap_or(0) as f64 / 1000.0;
    trade_off("Latency and memory", "memory (kbit)", rows, kilobits)
}

pub(super) fn error_rate(rows: &[Row]) -> Result<Plot> {
    if valid(rows).any(|row| row.error_rate.is_none()) {
        return Err(Chart::Fer.missing());
    }
    // A point without errors stands at its upper bound.
    let rate = |row: &Row| match &row.error_rate {
        Some(point) if point.frame_errors == 0 => point.fer_high,
        Some(point) => point.fer,
        None => 1.0,
    };
    let mut plot = trade_off("Latency and error rate", "FER", rows, rate);
    plot.log[1] = Some(10.0);
    let across = along(rows);
    for row in valid(rows) {
        let bar = row
            .error_rate
            .as_ref()
            .map(|point| (cycles_of(row), point.fer_low, point.fer_high));
        plot.series_named(&row.label(|path| Some(path) != across))
            .bars
            .extend(bar);
    }
    plot.note = format!("{}\n{}", crate::jobs::ber::BARS_NOTE, plot.note);
    Ok(plot)
}
