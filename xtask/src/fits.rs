//! `fit` on seeded random designs: each is fitted to its own waveform at one length, and judged at another.

use std::fs;
use std::time::Instant;

use anyhow::{Result, ensure};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use sim::{Design, Source};

use crate::tools::{design, trace};

const FITTED_CODE: &str = "code: (length: 128, construction: Nr(k: 64))";
const JUDGED_CODE: &str = "(length: 512, construction: Nr(k: 256))";
const MAP: &str = r#"(scope: "polarsim", clock: "clk", decoding: "decoding", f: "f", g: "g", decide: "decide",
    partial_sums: "partial_sums", stage: "stage", bit_index: "bit_index")"#;

/// Each field with the odds that a design has it, and its values.
const FIELDS: [(&str, f64, &[&str]); 27] = [
    (
        "pe.count",
        1.0,
        &[
            "1", "2", "3", "4", "4", "6", "8", "8", "12", "16", "16", "32",
        ],
    ),
    (
        "scheduler",
        0.7,
        &[
            "Ssc",
            "FastSsc",
            "FastSsc",
            "TwoBit",
            "Precomputation",
            "Custom(leaf_bits: 4)",
            "Custom(leaf_bits: 2, merge_leaf: true)",
            "Custom(base: Ssc, skip_rate0: true)",
            "Custom(skip_leading_frozen: true)",
            "Custom(nodes: [(kind: Rate0), (kind: Rate1, max_size: 4), (kind: Rep, max_size: 4)])",
        ],
    ),
    ("pe.pipeline_cycles", 0.4, &["1", "2", "3"]),
    ("memory.read_latency_cycles", 0.25, &["1", "2"]),
    ("memory.write_latency_cycles", 0.2, &["1", "2"]),
    ("memory.bypass", 0.15, &["false"]),
    ("memory.ports", 0.1, &["Single"]),
    (
        "controller.decision",
        0.4,
        &["OwnCycle", "OwnCycle", "WithNextG", "WithSiblingG"],
    ),
    (
        "controller.after_last_bit",
        0.25,
        &["Nothing", "Everything"],
    ),
    ("controller.f.before_cycles", 0.15, &["1", "2"]),
    ("controller.f.chunk_cycles", 0.15, &["2", "3"]),
    ("controller.f.after_cycles", 0.15, &["1", "2"]),
    ("controller.g.before_cycles", 0.25, &["1", "2", "3"]),
    ("controller.g.chunk_cycles", 0.15, &["2", "3"]),
    ("controller.g.after_cycles", 0.15, &["1", "2"]),
    ("controller.decide.before_cycles", 0.05, &["1"]),
    ("controller.decide.chunk_cycles", 0.15, &["2"]),
    ("controller.decide.after_cycles", 0.1, &["1", "2"]),
    ("controller.store.chunk_cycles", 0.2, &["1", "2"]),
    ("controller.combine.chunk_cycles", 0.35, &["1", "2"]),
    ("controller.combine.before_cycles", 0.05, &["1"]),
    ("controller.partial_sum_width_bits", 0.4, &["1", "4", "16"]),
    ("controller.skip.chunk_cycles", 0.2, &["1"]),
    ("node_units.leaf.latency_cycles", 0.1, &["1", "3"]),
    ("node_units.rep.latency_cycles", 0.3, &["1", "2"]),
    ("node_units.spc.latency_cycles", 0.3, &["1", "4"]),
    ("node_units.rep.width_llrs", 0.2, &["2", "4"]),
];

/// A field that would have no effect is left out.
fn random_design(seed: u64) -> Result<(Design, Vec<String>)> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut own = design("random", FITTED_CODE)?;
    let mut settings = Vec::new();
    for (path, odds, values) in FIELDS {
        let value = values.choose(&mut random).unwrap_or(&"");
        let mut source = own.source().clone();
        source.set(path, value)?;
        if let Some(changed) = source.design().ok().filter(|_| random.random_bool(odds)) {
            own = changed;
            settings.push(format!("{path}={value}"));
        }
    }
    Ok((own, settings))
}

/// Returns its seconds, and what went wrong if anything did.
fn trial(seed: u64, has_map: bool) -> Result<(f64, Option<String>)> {
    let folder = tempfile::tempdir()?;
    let [short, long, map] =
        ["short.vcd", "long.vcd", "map.ron"].map(|name| folder.path().join(name));
    let (own, settings) = random_design(seed)?;
    trace(&own, &short)?;
    trace(&own.with("code", JUDGED_CODE)?, &long)?;
    fs::write(&map, MAP)?;

    let options = rtl_check::Options::default();
    let began = Instant::now();
    let fit = rtl_check::fit(
        &design("code", FITTED_CODE)?,
        &short,
        has_map.then_some(map.as_path()),
        &options,
    );
    let seconds = began.elapsed().as_secs_f64();
    let fault = match fit {
        Err(error) => error.to_string(),
        Ok(fit) => {
            if let Some(found) = &fit.map {
                fs::write(&map, found)?;
            }
            let fitted = Source::from_text("fitted", &fit.config)?
                .design()?
                .with("code", JUDGED_CODE)?;
            if fit.exact && rtl_check::check(&fitted, &long, &map, &options)?.passed {
                return Ok((seconds, None));
            }
            format!(
                "{}\n{}",
                if fit.exact {
                    "wrong at N = 512"
                } else {
                    "not exact"
                },
                fit.config
            )
        }
    };
    Ok((
        seconds,
        Some(format!("seed {seed}, {}: {fault}", settings.join(" "))),
    ))
}

pub fn run(seeds: std::ops::Range<u64>, has_map: bool) -> Result<()> {
    let trials: Vec<_> = seeds
        .into_par_iter()
        .map(|seed| trial(seed, has_map))
        .collect::<Result<_>>()?;
    let faults: Vec<&String> = trials
        .iter()
        .filter_map(|(_, fault)| fault.as_ref())
        .collect();
    faults.iter().for_each(|fault| println!("{fault}"));
    let right = trials.len() - faults.len();
    let slowest = trials
        .iter()
        .map(|(seconds, _)| *seconds)
        .fold(0.0, f64::max);
    let summary = format!(
        "{right} of {} designs that were fitted at N = 128 are right at N = 512; the slowest took {slowest:.1} s",
        trials.len()
    );
    ensure!(100 * right >= 95 * trials.len(), "only {summary}");
    println!("ok  {summary}");
    Ok(())
}
