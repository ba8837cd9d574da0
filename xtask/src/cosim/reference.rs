//! The reference RTL judges the model, and seeded faults judge `check`.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::{fits, general, list, unrolled, value_faults};
use crate::rtl::{Bench, Case, Memory, Patch, Registers, Simulator, Widths, sources};
use crate::tools::{Polarsim, items, output, root};

const GENERAL_DESIGNS: usize = 150;

fn lint_and_synthesise() -> Result<()> {
    let folder = root().join("tests/rtl");
    for arguments in [
        "sc_decoder.v",
        "fast_ssc_decoder.v",
        "--timing tb.v",
        "--timing tb.v -GINSTRUCTIONS=9 -GN=256 -GP=16 -GREAD_REGISTER=1 -GPE_REGISTER=1 -GSINGLE_PORT=1",
        "--timing -y list list/list_tb.v -GN=64 -GK=32 -GP=8 -GL=8 -GNODE_STAGE=3 -GADAPTIVE=1 -GTRY_CYCLES=1",
        "--timing -y list list/list_tb.v -GL=1 -GFLIPS=3",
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
        .filter(|path| !path.to_string_lossy().ends_with("tb.v"))
        .collect();
    let registers = "-set READ_REGISTER 1 -set PE_REGISTER 1";
    let tops = [
        ("sc_decoder", registers),
        ("fast_ssc_decoder", registers),
        ("list_decoder", "-set NODE_STAGE 1"),
    ];
    tops.par_iter().try_for_each(|(top, parameters)| {
        let checks = "check -assert; select -assert-none t:$_DLATCH*";
        let script = format!("chparam {parameters} {top}; synth -noabc -top {top}; {checks}");
        output(
            Command::new("yosys")
                .args(["-q", "-p", &script])
                .args(&design),
        )
        .map(drop)
    })?;
    println!("ok  Verilator's lint is clean, and Yosys synthesises each decoder without latches");
    Ok(())
}

/// A mask without any order to it, which no construction would give.
fn scrambled(length: u32, seed: u64) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let digit = |_| if random.random() { '1' } else { '0' };
    format!("Mask(\"{}\")", (0..length).map(digit).collect::<String>())
}

/// A case, and how it is simulated.
#[derive(Debug)]
struct Simulation {
    case: Case,
    simulator: Simulator,
    dump: &'static str,
}

impl Simulation {
    fn icarus(case: Case) -> Self {
        Self {
            case,
            simulator: Simulator::Icarus,
            dump: "dump.vcd",
        }
    }
}

/// The code and the widths change from one `turn` to the next.
fn small_case(scheduler: &'static str, length: u32, pes: u32, turn: usize) -> Case {
    let construction = match turn % 5 {
        0 => scrambled(length, turn as u64),
        1 => format!("ReedMuller(k: {})", length / 2),
        rate => format!("Nr(k: {})", length * (rate as u32 - 1) / 4),
    };
    let (channel, internal) = [(4, 4), (5, 6), (6, 8)][turn % 3];
    Case {
        length,
        construction,
        pes,
        widths: Widths { channel, internal },
        ..Case::large(scheduler)
    }
}

/// A single port and a missing bypass need a register in the reference RTL.
fn slow_memory(registers: Registers, turn: usize) -> Memory {
    if registers == Registers::default() {
        return Memory::WriteLatency;
    }
    [Memory::WriteLatency, Memory::SinglePort, Memory::NoBypass][(turn / 2 + turn / 8) % 3]
}

fn large_simulations(scheduler: &'static str) -> [Simulation; 3] {
    let plain = Case::large(scheduler);
    let mut registered = plain.clone();
    registered.registers.after_memory = true;
    let mut slow = registered.clone();
    slow.registers.in_pes = true;
    slow.pes = 8;
    slow.widths = Widths {
        channel: 5,
        internal: 5,
    };
    slow.memory = Memory::SinglePort;
    let verilator = |case, dump| Simulation {
        case,
        simulator: Simulator::Verilator,
        dump,
    };
    [
        Simulation::icarus(registered),
        verilator(plain, "dump.vcd"),
        verilator(slow, "dump.fst"),
    ]
}

fn matrix() -> Vec<Simulation> {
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
    let mut simulations = Vec::new();
    let mut slowed = Vec::new();
    for scheduler in ["Sc", "Ssc", "FastSsc"] {
        for (length, pes) in sizes {
            // The REP-SPC unit takes its eight LLRs at once.
            if scheduler == "FastSsc" && pes < 4 {
                continue;
            }
            for choice in 0..4 {
                let turn = simulations.len();
                let mut case = small_case(scheduler, length, pes, turn);
                case.registers = Registers {
                    after_memory: choice & 1 != 0,
                    in_pes: choice & 2 != 0,
                };
                let memory = slow_memory(case.registers, turn);
                slowed.push(Simulation::icarus(Case {
                    memory,
                    ..case.clone()
                }));
                let dump = if turn % 7 == 0 {
                    "dump.fst"
                } else {
                    "dump.vcd"
                };
                simulations.push(Simulation {
                    dump,
                    ..Simulation::icarus(case)
                });
            }
        }
        simulations.extend(large_simulations(scheduler));
    }
    simulations.extend(slowed);
    simulations
}

fn agree(
    polarsim: &Polarsim,
    Simulation {
        case,
        simulator,
        dump,
    }: &Simulation,
) -> Result<u64> {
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

/// A fault to seed, and where `check` must report it.
struct Seeded {
    name: &'static str,
    patch: Patch,
    /// The key of a frame's report.
    error: &'static str,
    /// The decode cycle, over all frames. By default, that of the first decision that it changes.
    cycle: Option<u64>,
}

const FRAME_CYCLES: u64 = 2 * 64 + 16 * 2;

fn seeded_faults() -> [Seeded; 5] {
    let in_controller = |old, new| Patch {
        file: "sc_decoder.v",
        old,
        new,
    };
    let dropped_bit = |error| Seeded {
        name: "a dropped last bit",
        patch: in_controller("bit_index != N - 1", "bit_index != N - 2"),
        error,
        cycle: Some(FRAME_CYCLES),
    };
    [
        Seeded {
            name: "one extra stall",
            patch: in_controller("running && ready", "running && ready && tb.cycle != 200"),
            error: "timing_error",
            cycle: Some(200),
        },
        Seeded {
            name: "f and g swapped once",
            patch: in_controller(
                "is_g = bit_index[stage]",
                "is_g = bit_index[stage] ^ (tb.cycle == 77)",
            ),
            error: "timing_error",
            cycle: Some(77),
        },
        Seeded {
            name: "a wrong saturation",
            patch: Patch {
                file: "pe.v",
                old: "sum > MOST ? MOST[Q-1:0] :",
                new: "sum > MOST ? sum[Q-1:0] :",
            },
            error: "data_error",
            cycle: None,
        },
        dropped_bit("timing_error"),
        dropped_bit("data_error"),
    ]
}

/// The cycle of the first decision in which two logs of the testbench differ.
fn first_changed_cycle(log: &str, sound_log: &str) -> Option<u64> {
    let (line, _) = log
        .lines()
        .zip(sound_log.lines())
        .find(|(line, sound)| line != sound)?;
    line.split(' ').nth(2)?.parse().ok()
}

fn faults(polarsim: &Polarsim) -> Result<()> {
    let case = Case {
        length: 64,
        construction: "Nr(k: 32)".into(),
        pes: 4,
        widths: Widths {
            channel: 4,
            internal: 4,
        },
        ..Case::large("Sc")
    };
    let simulate = |bench: &Bench| output(bench.build(Simulator::Icarus, "dump.vcd")?.arg("+log"));
    let sound = Bench::new(polarsim, &case, "--frames 3")?;
    let sound_log = simulate(&sound)?;
    sound.check("dump.vcd", 0)?;

    for Seeded {
        name,
        patch,
        error,
        cycle,
    } in seeded_faults()
    {
        let bench = Bench::new(polarsim, &case, "--frames 3")?;
        bench.patch(&patch)?;
        let log = simulate(&bench)?;
        let report = bench.check("dump.vcd", 1)?;
        ensure!(
            cycle.is_some() || report["timing"] == "pass",
            "{name} must leave the timing alone"
        );

        let overall = cycle
            .or(first_changed_cycle(&log, &sound_log))
            .context("the fault changes nothing")?;
        let frame = (overall - 1) / FRAME_CYCLES + 1;
        let cycle = (overall - 1) % FRAME_CYCLES + 1;
        let found = items(&report["frames"])
            .find(|frame| !frame[error].is_null())
            .context(name)?;
        ensure!(
            found["frame"] == frame && found[error]["cycle"] == cycle,
            "{name}: expected frame {frame}, cycle {cycle}, got {found}"
        );
        println!("ok  {name}: {error} in frame {frame}, cycle {cycle}");
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let polarsim = Polarsim::build()?;
    fits::run(&polarsim)?;
    value_faults::run(&polarsim)?;
    lint_and_synthesise()?;
    list::run(&polarsim)?;
    unrolled::run(&polarsim)?;
    general::run(&polarsim, GENERAL_DESIGNS)?;
    faults(&polarsim)?;
    let cases = matrix();
    let cycles = cases
        .par_iter()
        .with_max_len(1)
        .map(|case| agree(&polarsim, case).with_context(|| format!("{case:?}")))
        .sum::<Result<u64>>()?;
    let under = |simulator| {
        cases
            .iter()
            .filter(|run| run.simulator == simulator)
            .count()
    };
    println!(
        "ok  {} designs under Icarus and {} under Verilator agree on all {cycles} cycles and every bit",
        under(Simulator::Icarus),
        under(Simulator::Verilator)
    );
    let with = |memory| cases.iter().filter(|run| run.case.memory == memory).count();
    println!(
        "    {} have a write latency, {} no bypass, and {} a single port",
        with(Memory::WriteLatency),
        with(Memory::NoBypass),
        with(Memory::SinglePort)
    );
    Ok(())
}
