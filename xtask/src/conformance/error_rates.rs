//! Our error rates against AFF3CT's published curves.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, ensure};
use polar_core::{Awgn, Channel};
use sim::ber::{Job, Limits};

use crate::tools::{design, table};

/// Over a hundred points, chance passes this about once in a hundred seeds.
const MAX_DEVIATIONS: f64 = 4.0;

/// A point of a curve, by column name.
pub type Row = HashMap<String, String>;

/// The config of a point of SC or Fast-SSC.
pub fn sc_fields(row: &Row) -> String {
    let length = &row["length"];
    let k = &row["k"];
    let db = &row["ebn0_db"];
    let construction = match row["construction"].strip_prefix("ga-") {
        None => format!("Nr(k: {k})"),
        Some("per-point") => {
            format!("GaussianApproximation(k: {k}, channel: Awgn(EbN0Db({db})))")
        }
        Some(sigma) => format!(
            "GaussianApproximation(k: {k}, channel: Awgn(Sigma({})))",
            sigma.trim_start_matches("sigma-")
        ),
    };
    format!(
        "code: (length: {length}, construction: {construction}, systematic: {}), scheduler: {}, llr: {}",
        row["systematic"] == "yes",
        if row["decoder"] == "sc" {
            "Sc"
        } else {
            "FastSsc"
        },
        if row["llr"] == "float" {
            "Float"
        } else {
            "Fixed(channel_bits: 6, internal_bits: 8, fraction_bits: 1)"
        },
    )
}

/// Compares the points that `wanted` picks by FER and row. Returns their number and the largest deviation.
pub fn compare(
    path: &Path,
    wanted: impl Fn(f64, usize) -> bool,
    fields: impl Fn(&Row) -> String,
    min_errors: u64,
) -> Result<(usize, f64)> {
    let mut points = 0;
    let mut worst = 0.0f64;
    let mut off = Vec::new();
    for (index, row) in table(path)?.iter().enumerate() {
        let number = |column: &str| row[column].parse::<f64>();
        if !wanted(number("fer")?, index) {
            continue;
        }
        let db = number("ebn0_db")?;
        let fields = fields(row);
        let mut limits = Limits::default();
        limits.min_errors = min_errors;
        limits.seed = index as u64;
        let ours = Job::new(
            &[design("aff3ct", &fields)?],
            &[Channel::Awgn(Awgn::EbN0Db(db))],
            limits,
        )
        .run(|_| {})?
        .points
        .remove(0);

        let frames = number("frames")?;
        let errors = number("frame_errors")?;
        let pooled = (errors + ours.frame_errors as f64) / (frames + ours.frames as f64);
        let spread = (pooled * (1.0 - pooled) * (1.0 / frames + 1.0 / ours.frames as f64)).sqrt();
        let fer = (ours.fer - errors / frames).abs() / spread.max(1e-12);
        // A wrong frame's bit errors vary by up to about 1.5 times their mean.
        let ber = (ours.ber / number("ber")?).ln().abs()
            / (1.5 * (1.0 / errors + 1.0 / ours.frame_errors as f64).sqrt());
        if fer.max(ber) > MAX_DEVIATIONS {
            off.push(format!(
                "{fields} at {db} dB: FER {:.3e} against {}, BER {:.3e} against {}",
                ours.fer, row["fer"], ours.ber, row["ber"]
            ));
        }
        points += 1;
        worst = worst.max(fer).max(ber);
    }
    ensure!(
        off.is_empty() && points > 0,
        "{} of {points} points are off:\n{}",
        off.len(),
        off.join("\n")
    );
    Ok((points, worst))
}

#[test]
fn quick_points_agree_with_aff3ct() {
    let path = crate::tools::root().join("tests/data/aff3ct.csv");
    let (points, _) = compare(
        &path,
        |fer, row| (0.15..0.8).contains(&fer) && row % 2 == 0,
        sc_fields,
        500,
    )
    .unwrap();
    assert!(points >= 12);
}
