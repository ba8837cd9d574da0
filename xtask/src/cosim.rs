//! The reference RTL judges the model, and seeded faults judge `check`.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use crate::rtl::{Bench, Case, Memory, Simulator, sources};
use crate::tools::{Polarsim, output, root};

const REGISTERS: [(u32, u32); 4] = [(0, 0), (1, 0), (0, 1), (1, 1)];

fn lint_and_synthesise() -> Result<()> {
    let folder = root().join("tests/rtl");
    for arguments in [
        "sc_decoder.v",
        "fast_ssc_decoder.v",
        "--timing tb.v",
        "--timing tb.v -GINSTRUCTIONS=9 -GN=256 -GP=16 -GREAD_REGISTER=1 -GPE_REGISTER=1 -GSINGLE_PORT=1",
    ] {
        output(
            Command::new("verilator")
                .current_dir(&folder)
                .args(["--lint-only", "-Wall", "-y", "."])
                .args(arguments.split(' ')),
        )?;
    }
    let design: Vec<_> = sources()?
        .into_iter()
        .filter(|path| !path.ends_with("tb.v"))
        .collect();
    ["sc_decoder", "fast_ssc_decoder"].par_iter().try_for_each(|top| {
        let script = format!("chparam -set READ_REGISTER 1 -set PE_REGISTER 1 {top}; synth -noabc -top {top}; check -assert; select -assert-none t:$_DLATCH*");
        output(Command::new("yosys").args(["-q", "-p", &script]).args(&design)).map(drop)
    })?;
    println!("ok  Verilator's lint is clean, and Yosys synthesises both decoders without latches");
    Ok(())
}

/// A mask without any order to it, which no construction would give.
fn scrambled(length: u32, seed: u64) -> String {
    let bit = |i: u32| {
        (u64::from(i) + seed)
            .pow(3)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            >> 63
    };
    format!(
        "Mask(\"{}\")",
        (0..length).map(|i| bit(i).to_string()).collect::<String>()
    )
}

fn matrix() -> Vec<(Case, Simulator, &'static str)> {
    let (mut cases, mut slowed) = (Vec::new(), Vec::new());
    for scheduler in ["Sc", "Ssc", "FastSsc"] {
        let sizes = [
            (8, 1),
            (8, 4),
            (16, 2),
            (32, 4),
            (64, 32),
            (64, 4),
            (128, 8),
            (256, 16),
        ];
        for (length, pes) in sizes
            .into_iter()
            .filter(|&(_, pes)| scheduler != "FastSsc" || pes >= 4)
        {
            for registers in REGISTERS {
                let turn = cases.len();
                let construction = match turn % 5 {
                    0 => scrambled(length, turn as u64),
                    1 => format!("ReedMuller(k: {})", length / 2),
                    rate => format!("Nr(k: {})", length * (rate as u32 - 1) / 4),
                };
                let case = Case {
                    scheduler,
                    length,
                    construction,
                    pes,
                    bits: [(4, 4), (5, 6), (6, 8)][turn % 3],
                    registers,
                    memory: Memory::Ideal,
                };
                let slow = [Memory::WriteLatency, Memory::SinglePort, Memory::NoBypass]
                    [(turn / 2 + turn / 8) % if registers == (0, 0) { 1 } else { 3 }];
                slowed.push((
                    Case {
                        memory: slow,
                        ..case.clone()
                    },
                    Simulator::Icarus,
                    "dump.vcd",
                ));
                cases.push((
                    case,
                    Simulator::Icarus,
                    if turn % 7 == 0 {
                        "dump.fst"
                    } else {
                        "dump.vcd"
                    },
                ));
            }
        }
        let large = |registers| Case {
            scheduler,
            length: 1024,
            construction: "Nr(k: 512)".into(),
            pes: 64,
            bits: (6, 8),
            registers,
            memory: Memory::Ideal,
        };
        cases.push((large((1, 0)), Simulator::Icarus, "dump.vcd"));
        cases.push((large((0, 0)), Simulator::Verilator, "dump.vcd"));
        cases.push((
            Case {
                pes: 8,
                bits: (5, 5),
                memory: Memory::SinglePort,
                ..large((1, 1))
            },
            Simulator::Verilator,
            "dump.fst",
        ));
    }
    [cases, slowed].concat()
}

fn agree(polarsim: &Polarsim, (case, simulator, dump): &(Case, Simulator, &str)) -> Result<u64> {
    let bench = Bench::new(polarsim, case, "--frames 3")?;
    output(&mut bench.build(*simulator, dump)?)?;
    let report = bench.check(dump, 0)?;
    let frames = report["frames"].as_array().context("no frames")?;
    ensure!(
        frames.len() == 8
            && report["data"] == "pass"
            && report["not_checked"] == serde_json::json!([]),
        "not all was checked"
    );
    Ok(frames
        .iter()
        .filter_map(|frame| frame["measured_cycles"].as_u64())
        .sum())
}

fn faults(polarsim: &Polarsim) -> Result<()> {
    const CYCLES: u64 = 2 * 64 + 16 * 2;
    let case = Case {
        scheduler: "Sc",
        length: 64,
        construction: "Nr(k: 32)".into(),
        pes: 4,
        bits: (4, 4),
        registers: (0, 0),
        memory: Memory::Ideal,
    };
    let simulate = |patch: Option<[&str; 3]>| {
        let bench = Bench::new(polarsim, &case, "--frames 3")?;
        patch
            .iter()
            .try_for_each(|[file, old, new]| bench.patch(file, old, new))?;
        let log = output(bench.build(Simulator::Icarus, "dump.vcd")?.arg("+log"))?;
        anyhow::Ok((bench.check("dump.vcd", patch.is_some().into())?, log))
    };
    let good = simulate(None)?.1;
    let stall = [
        "sc_decoder.v",
        "running && ready",
        "running && ready && tb.cycle != 200",
    ];
    let swap = [
        "sc_decoder.v",
        "is_g = bit_index[stage]",
        "is_g = bit_index[stage] ^ (tb.cycle == 77)",
    ];
    let wrap = [
        "pe.v",
        "sum > MOST ? MOST[Q-1:0] :",
        "sum > MOST ? sum[Q-1:0] :",
    ];
    let short = ["sc_decoder.v", "bit_index != N - 1", "bit_index != N - 2"];
    for (name, patch, kind, planted) in [
        ("one extra stall", stall, "timing_error", Some(200)),
        ("f and g swapped once", swap, "timing_error", Some(77)),
        ("a wrong saturation", wrap, "data_error", None),
        ("a dropped last bit", short, "timing_error", Some(CYCLES)),
        ("a dropped last bit", short, "data_error", Some(CYCLES)),
    ] {
        let (report, log) = simulate(Some(patch))?;
        // Where no cycle is planted, the first decision that differs from the sound RTL's gives it.
        let differing = log
            .lines()
            .zip(good.lines())
            .find(|(bad, good)| bad != good)
            .and_then(|(bad, _)| bad.split(' ').nth(2)?.parse().ok());
        let cycle: u64 = planted.or(differing).context("the fault changes nothing")?;
        let frame = report["frames"]
            .as_array()
            .and_then(|frames| frames.iter().find(|frame| !frame[kind].is_null()))
            .context(name)?;
        let expected = ((cycle - 1) / CYCLES + 1, (cycle - 1) % CYCLES + 1);
        ensure!(
            frame["frame"] == expected.0 && frame[kind]["cycle"] == expected.1,
            "{name}: expected {expected:?}, got {frame}"
        );
        ensure!(
            planted.is_some() || report["timing"] == "pass",
            "{name} must leave the timing alone"
        );
        println!(
            "ok  {name}: {kind} in frame {}, cycle {}",
            expected.0, expected.1
        );
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let polarsim = Polarsim::build()?;
    lint_and_synthesise()?;
    faults(&polarsim)?;
    let cases = matrix();
    let cycles = cases
        .par_iter()
        .with_max_len(1)
        .map(|case| agree(&polarsim, case).with_context(|| format!("{case:?}")))
        .sum::<Result<u64>>()?;
    let under = |simulator| cases.iter().filter(|case| case.1 == simulator).count();
    println!(
        "ok  {} designs under Icarus and {} under Verilator agree on all {cycles} cycles and every bit",
        under(Simulator::Icarus),
        under(Simulator::Verilator)
    );
    let with = |memory| cases.iter().filter(|case| case.0.memory == memory).count();
    println!(
        "    {} have a write latency, {} no bypass, and {} a single port",
        with(Memory::WriteLatency),
        with(Memory::NoBypass),
        with(Memory::SinglePort)
    );
    Ok(())
}
