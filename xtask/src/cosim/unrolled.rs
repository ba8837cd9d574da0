//! The reference unrolled decoder judges the model's latency, interval and registers.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::rtl::{Bench, Patch, Simulator};
use crate::tools::{Polarsim, items, json, logged, output, root};

const CASES: u64 = 40;
/// With the five corners, more than the shortest pipelines hold.
const FRAMES: &str = "--frames 25";

/// One unrolled decoder, and the pace of its testbench.
#[derive(Debug)]
pub struct Case {
    /// 1 is frozen.
    pub mask: String,
    pub is_ssc: bool,
    pub llr_bits: u32,
    pub pipeline_cycles: u32,
    pub interval_cycles: u32,
    pub pause_cycles: u32,
}

impl Case {
    fn random(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let stages = random.random_range(2..=5);
        // The first bit is always frozen and the last never, so the root is split.
        let mut digit = |index: u32| match random.random_range(0..stages) < index.count_ones() {
            true => '0',
            false => '1',
        };
        Self {
            mask: (0..1 << stages).map(&mut digit).collect(),
            is_ssc: random.random_ratio(2, 3),
            llr_bits: random.random_range(4..=6),
            pipeline_cycles: random.random_range(0..=2),
            interval_cycles: [1, 1, 2, 3, 7][random.random_range(0..5)],
            pause_cycles: random.random_range(0..=2),
        }
    }

    /// `frames` are options of `polarsim vectors`.
    pub fn bench<'a>(&self, polarsim: &'a Polarsim, frames: &str) -> Result<Bench<'a>> {
        let Self {
            mask,
            llr_bits,
            pipeline_cycles,
            interval_cycles,
            pause_cycles,
            ..
        } = self;
        let length = mask.len() as u32;
        let scheduler = if self.is_ssc { "Ssc" } else { "Sc" };
        let config = format!(
            "(code: (construction: Mask(\"{mask}\")), scheduler: {scheduler}, pe: (pipeline_cycles: {pipeline_cycles}),
              llr: Fixed(channel_bits: {llr_bits}, internal_bits: {llr_bits}), channel: Awgn(Sigma(0.9)),
              frame: (load_width_llrs: {length}), in_flight: Unrolled(interval_cycles: {interval_cycles}))"
        );
        let frozen: String = mask.chars().rev().collect();
        let header = [
            format!("N {length}"),
            format!("FROZEN {length}'b{frozen}"),
            format!("Q {llr_bits}"),
            format!("SSC {}", u8::from(self.is_ssc)),
            format!("PE_PIPELINE {pipeline_cycles}"),
            format!("INTERVAL {interval_cycles}"),
            format!("PAUSE {pause_cycles}"),
        ];
        let header = header.map(|definition| format!("`define {definition}\n"));
        Bench::unrolled(polarsim, &config, length, frames, &header.concat())
    }
}

/// Returns the bits of registers.
fn agree(polarsim: &Polarsim, case: &Case) -> Result<u64> {
    let bench = case.bench(polarsim, FRAMES)?;
    let log = output(&mut bench.build(Simulator::Icarus, "dump.vcd")?)?;
    let report = bench.check("dump.vcd", 0)?;
    ensure!(
        items(&report["frames"]).count() == 30
            && report["data"] == "pass"
            && report["not_checked"] == serde_json::json!([]),
        "not all was checked: {}",
        report["not_checked"]
    );

    let latency = json(&mut polarsim.command(bench.path(), "latency config.ron"), 0)?;
    let resources = &latency["resources"];
    let count = |value: &serde_json::Value| value.as_u64().context("a count is missing");
    let registers = count(&resources["memory_bits"])? + count(&resources["partial_sum_bits"])?;
    let pes = count(&resources["in_flight"]["pes"])?;
    ensure!(
        logged(&log, "registers") == [registers] && logged(&log, "pes") == [pes],
        "the model counts {registers} bits of registers and {pes} PEs, and the RTL says:\n{log}"
    );
    Ok(registers)
}

/// With a register too few, a frame runs into the one before it, and only the bits show that.
fn fault(polarsim: &Polarsim) -> Result<()> {
    let case = Case {
        mask: "1111111010000000".into(),
        interval_cycles: 2,
        ..Case::random(0)
    };
    let bench = case.bench(polarsim, FRAMES)?;
    bench.patch(&Patch {
        file: "hold.v",
        old: "late = values[REGISTERS]",
        new: "late = values[REGISTERS>2?REGISTERS-1:REGISTERS]",
    })?;
    output(&mut bench.build(Simulator::Icarus, "dump.vcd")?)?;
    let report = bench.check("dump.vcd", 1)?;
    ensure!(
        report["timing"] == "pass" && report["data"] == "fail",
        "{report}"
    );
    println!("ok  a pipeline with a register too few: caught");
    Ok(())
}

pub fn run(polarsim: &Polarsim) -> Result<()> {
    output(
        Command::new("verilator")
            .current_dir(root().join("tests/rtl/unrolled"))
            .args("--lint-only -Wall --timing -y . -y .. unrolled_tb.v".split(' ')),
    )?;
    let registers = (0..CASES)
        .into_par_iter()
        .map(Case::random)
        .map(|case| agree(polarsim, &case).with_context(|| format!("{case:?}")))
        .sum::<Result<u64>>()?;
    println!(
        "ok  {CASES} unrolled decoders agree on every frame, their PEs, and {registers} bits of registers"
    );
    fault(polarsim)
}
