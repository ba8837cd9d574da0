//! Figs. 3 to 8 of Hashemi et al., from the product's own library, with the paper's points as rings.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use sim::files::write_file;
use sim::{Design, Plot, Sizing, Source, Table, Target, tree_svg};

use crate::tools::{design, root, table, trace};

/// The scaling exponent of the BEC.
const MU: f64 = 3.63;

type Row = HashMap<String, String>;

fn threshold(log2: &str, channel: &str, error_probability: &str, pes: &str) -> Result<Design> {
    let bound = if channel.starts_with("Bsc") {
        "Lower"
    } else {
        "Upper"
    };
    let construction = format!(
        "Threshold(channel: {channel}, error_probability: {error_probability}, bound: {bound})"
    );
    let fields = format!(
        "code: (length: {}, construction: {construction}), scheduler: Ssc",
        1u64 << log2.parse::<u8>()?
    );
    Ok(design("paper", &fields)?.with("pe.count", pes)?)
}

fn bec(row: &Row, pes: &str) -> Result<Design> {
    threshold(&row["log2_length"], "Bec(Capacity(0.5))", "1e-3", pes)
}

/// The least-squares slope over the last five points.
fn slope(points: &[(f64, f64)]) -> f64 {
    let tail = &points[points.len().saturating_sub(5)..];
    let mean = |value: fn(f64, f64) -> f64| {
        tail.iter().map(|&(x, y)| value(x, y)).sum::<f64>() / tail.len() as f64
    };
    let covariance = mean(|x, y| x * y) - mean(|x, _| x) * mean(|_, y| y);
    let variance = mean(|x, _| x * x) - mean(|x, _| x).powi(2);
    covariance / variance
}

#[derive(Debug)]
struct Point {
    curve: String,
    x: f64,
    ours: f64,
    /// The paper's value.
    printed: f64,
}

fn points(file: &str, point: impl Fn(&Row) -> Result<Point> + Sync) -> Result<Vec<Point>> {
    table(&root().join("tests/data").join(file))?
        .par_iter()
        .with_max_len(1)
        .map(&point)
        .collect()
}

fn plot(mut plot: Plot, points: &[Point]) -> Plot {
    for point in points {
        let series = plot.series_named(&point.curve);
        series.points.push((point.x, point.ours));
        series.rings.push((point.x, point.printed));
    }
    plot.note = "Lines and markers are polarsim's; rings are the paper's printed points.".into();
    plot
}

fn as_printed(points: &[Point], count: usize) -> Result<()> {
    let off: Vec<_> = points
        .iter()
        .filter(|point| (point.ours - point.printed).abs() > 0.000_500_1)
        .collect();
    ensure!(
        off.is_empty() && points.len() == count,
        "these differ from the paper: {off:?}"
    );
    Ok(())
}

/// Writes the figures, and returns the table of slopes.
pub fn draw(folder: &Path) -> Result<Table> {
    let mut slopes = Table::new(["figure", "curve", "fitted slope", "Theorem 1"]);
    let mut fit = |figure: &str, name: &str, points: &[(f64, f64)], theorem: f64| {
        slopes.row([
            figure,
            name,
            &format!("{:.2}", slope(points)),
            &format!("{theorem:.2}"),
        ])
    };
    for pes in [4, 2, 1] {
        let design = Source::open(&format!("fig3-p{pes}"))?.design()?;
        trace(&design, &folder.join(format!("fig3-p{pes}.svg")))?;
        write_file(
            &folder.join(format!("fig4-p{pes}.svg")),
            &tree_svg(&design)?,
        )?;
    }
    write_file(
        &folder.join("fig5.svg"),
        &tree_svg(&Source::open("fig3-ssc")?.design()?)?,
    )?;

    for (name, channel) in [
        ("bec", "Bec(Capacity"),
        ("bawgnc", "Awgn(GaussianInputCapacity"),
        ("bsc", "Bsc(Capacity"),
    ] {
        let mut rows = table(&root().join("tests/data/fig6.csv"))?;
        rows.retain(|row| row["channel"] == name);
        let point = |row: &Row| {
            let design = threshold(
                &row["log2_length"],
                &format!("{channel}({}))", row["capacity"]),
                &row["error_probability"],
                "1",
            )?;
            Ok(Point {
                curve: format!(
                    "I(W) = {}, p_e = {}",
                    row["capacity"], row["error_probability"]
                ),
                x: f64::from(design.length().log2()).log2(),
                ours: design.tally()?.total() as f64 / design.length().get() as f64,
                printed: row["cycles_per_bit"].parse()?,
            })
        };
        let points = rows
            .par_iter()
            .with_max_len(1)
            .map(point)
            .collect::<Result<Vec<Point>>>()?;
        as_printed(&points, 162)?;
        let figure = plot(
            Plot::new(
                format!("Fig. 6: serial SSC, {}", name.to_uppercase()),
                "log₂ log₂ N",
                "cycles per bit",
            ),
            &points,
        );
        for series in &figure.series {
            if series.name.ends_with("1e-3") {
                fit(
                    "6",
                    &format!("{name}, {}", series.name),
                    &series.points,
                    2.0,
                );
            }
        }
        write_file(&folder.join(format!("fig6-{name}.svg")), &figure.svg())?;
    }

    let fig7 = points("fig7.csv", |row| {
        let design = bec(row, &row["pes"])?;
        Ok(Point {
            curve: format!("P = {}", row["pes"]),
            x: design.length().log2().into(),
            ours: (design.tally()?.total() as f64).log2(),
            printed: row["log2_cycles"].parse()?,
        })
    })?;
    as_printed(&fig7, 120)?;
    let figure = plot(
        Plot::new(
            "Fig. 7: SSC on a BEC of capacity 0.5",
            "log₂ N",
            "log₂ cycles",
        ),
        &fig7,
    );
    for series in figure
        .series
        .iter()
        .filter(|series| ["P = N/2", "P = N^(1/3.63)"].contains(&series.name.as_str()))
    {
        fit("7", &series.name, &series.points, 1.0 - 1.0 / MU);
    }
    write_file(&folder.join("fig7.svg"), &figure.svg())?;

    let fig8 = points("fig8.csv", |row| {
        let design = bec(row, "1")?;
        let pes = Sizing::new(&design, Target::WithinPercent(1.0))?
            .pes
            .context("no P")?;
        ensure!(
            pes.to_string() == row["smallest_pes_within_1_percent"],
            "P is {pes} at {row:?}"
        );
        Ok(Point {
            curve: "smallest P within 1%".into(),
            x: design.length().log2().into(),
            ours: (pes as f64).log2(),
            printed: row["printed_log2_pes"].parse()?,
        })
    })?;
    let figure = plot(
        Plot::new(
            "Fig. 8: PEs for 1.01 times the fully parallel latency",
            "log₂ N",
            "log₂ P",
        ),
        &fig8,
    );
    fit(
        "8",
        "as its caption defines it",
        &figure.series[0].points,
        1.0 / MU,
    );
    fit("8", "as it is printed", &figure.series[0].rings, 1.0 / MU);
    write_file(&folder.join("fig8.svg"), &figure.svg())?;
    Ok(slopes)
}

pub fn run() -> Result<()> {
    let began = std::time::Instant::now();
    print!("{}", draw(&root().join("docs/figures"))?.text());
    println!(
        "all 486 points of Fig. 6, 120 of Fig. 7 and 24 of Fig. 8 agree; drawn in {:.1?}",
        began.elapsed()
    );
    Ok(())
}
