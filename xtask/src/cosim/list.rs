//! The reference list decoder judges the model, and faults in its sorter and its copies judge `check`.

use anyhow::{Context, Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::rtl::{Bench, ListCase, Patch, Retries, Simulator};
use crate::tools::{Polarsim, items, output};

const RANDOM_CASES: u64 = 90;

pub fn random_case(seed: u64) -> ListCase {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut within = |range| random.random_range::<u32, std::ops::RangeInclusive<u32>>(range);
    let length = 1 << within(4..=6);
    let pe_stage = within(1..=3);
    let (crc_bits, crc_taps) = [(4, 0x3), (6, 0x21)][within(0..=1) as usize];
    let mut case = ListCase {
        length,
        k: within(8..=length * 3 / 4),
        pes: 1 << pe_stage,
        size: 1 << within(1..=3),
        channel_bits: within(3..=5),
        internal_bits: within(5..=7),
        metric_bits: within(4..=9),
        crc_bits,
        crc_taps,
        node_stage: pe_stage * within(0..=1),
        max_forks: within(0..=4),
        max_spc_forks: within(0..=4),
        normalise: within(0..=1) == 1,
        sort_cycles: within(1..=2),
        resort_cycles: within(0..=2),
        copy_cycles: within(0..=2),
        update_cycles: within(0..=1),
        choose_cycles: within(0..=2),
        try_cycles: within(0..=2),
        restart_cycles: within(1..=2),
        stop_early: within(0..=2) == 0,
        retries: Retries::None,
    };
    match seed % 6 {
        0 | 1 => {
            case.retries = Retries::Adaptive {
                first_size: within(1..=2),
                factor: within(2..=4),
            }
        }
        2 => {
            case.retries = Retries::Flips(within(1..=4));
            case.size = 1;
            case.node_stage = 0;
            case.stop_early = false;
        }
        _ => {}
    }
    case
}

/// Returns the cycles that agree.
fn agree(polarsim: &Polarsim, case: &ListCase, simulator: Simulator) -> Result<u64> {
    let bench = Bench::list(polarsim, case, "--frames 6")?;
    output(&mut bench.build(simulator, "dump.vcd")?)?;
    let report = bench.check("dump.vcd", 0)?;
    ensure!(
        items(&report["frames"]).count() == 11 && report["data"] == "pass",
        "not all was checked"
    );
    Ok(items(&report["frames"])
        .filter_map(|frame| frame["measured_cycles"].as_u64())
        .sum())
}

const FAULTS: [(&str, Patch); 4] = [
    (
        "a sorter that orders ties the other way",
        Patch {
            file: "list_sorter.v",
            old: "own && j < i",
            new: "own && j > i",
        },
    ),
    (
        "a sorter that ignores a metric's lowest bit",
        Patch {
            file: "list_sorter.v",
            old: "all[index*M+:M]}",
            new: "all[index*M+1+:M-1], 1'b0}",
        },
    ),
    (
        "a copy without its pointers",
        Patch {
            file: "list_path.v",
            old: "pointers <= from_pointers;",
            new: "",
        },
    ),
    (
        "a copy of slot 0 that takes no cycle",
        Patch {
            file: "list_sorter.v",
            old: "0; i < L; i = i + 1) if (&",
            new: "1; i < L; i = i + 1) if (&",
        },
    ),
];

fn faults(polarsim: &Polarsim) -> Result<()> {
    let case = ListCase {
        length: 64,
        k: 38,
        pes: 4,
        size: 4,
        crc_bits: 6,
        crc_taps: 0x21,
        copy_cycles: 1,
        ..ListCase::large()
    };
    for (name, patch) in &FAULTS {
        let bench = Bench::list(polarsim, &case, "--frames 40 --no-corners")?;
        bench.patch(patch)?;
        output(&mut bench.build(Simulator::Icarus, "dump.vcd")?)?;
        let report = bench.check("dump.vcd", 1).context(*name)?;
        let failing = |key: &str| {
            items(&report["frames"])
                .filter(|frame| frame[key] == "fail")
                .count()
        };
        ensure!(
            report["problems"] == serde_json::json!([]) && failing("timing") > 0,
            "{name}: {report}"
        );
        println!(
            "ok  {name}: of 40 frames, {} fail in timing and {} in data",
            failing("timing"),
            failing("data")
        );
    }
    Ok(())
}

pub fn run(polarsim: &Polarsim) -> Result<()> {
    let mut cases = vec![(ListCase::large(), Simulator::Verilator)];
    cases.extend((0..RANDOM_CASES).map(|seed| (random_case(seed), Simulator::Icarus)));
    let cycles = cases
        .par_iter()
        .with_max_len(1)
        .map(|(case, simulator)| {
            agree(polarsim, case, *simulator).with_context(|| format!("{case:?}"))
        })
        .sum::<Result<u64>>()?;
    println!(
        "ok  {} list, adaptive and flip decoders agree on all {cycles} cycles and every bit",
        cases.len()
    );
    faults(polarsim)
}
