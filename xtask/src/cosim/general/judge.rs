//! Simulates the cases, and holds the model against each.

use std::collections::BTreeSet;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use hw_model::{Bank, Instruction, Op, Program, Stall};
use polar_core::NodeKind;
use rayon::prelude::*;
use serde_json::Value;
use sim::Source;

use super::case::Case;
use super::faults::FAULTS;
use crate::rtl::{Bench, Patch, Simulator};
use crate::tools::{Polarsim, items, json, logged, output, root};

/// Three random frames, and the five corners.
const FRAMES: &str = "--frames 3";

/// What must turn up in some design, besides each kind of node and each cause of a stall. The first five are
/// operations. The others are settings of a design, or the RTL names them in its log when it meets them.
const CASES: &[&str] = &[
    "fg",
    "g0",
    "skip",
    "store",
    "combine",
    "add_nodes",
    "node_on_left_edge",
    "last_node",
    "max_sequences",
    "several_repetitions",
    "rule_with_min_stage",
    "rule_with_max_stage",
    "rule_with_side",
    "rule_with_kind",
    "rule_on_left_edge",
    "rule_on_last",
    "rule_with_after",
    "after_with_recompute",
    "rule_with_overlap",
    "held_past_skip",
    "never_demanded",
    "recompute_held_back",
    "flip_flops",
    "flip_flops_behind_slow_memory",
    "node_sum_bits",
    "signs_below",
    "positive",
    "saturate_magnitudes",
];

/// What agreed in one case.
struct Agreed {
    cycles: u64,
    values: u64,
    overflows: u64,
    /// The operations and the causes of stalls that took a cycle, the kinds of node, and the other cases.
    seen: BTreeSet<String>,
}

/// Verilator takes a name in a module that it has inlined to hide the same name in its parent.
fn lint() -> Result<()> {
    output(
        Command::new("verilator")
            .current_dir(root().join("tests/rtl/general"))
            .args("--lint-only -Wall --timing -fno-inline -y . -y .. -y control -y nodes general_tb.v".split(' ')),
    )
    .map(drop)
}

fn sum(list: &Value, key: &str) -> u64 {
    items(list).filter_map(|item| item[key].as_u64()).sum()
}

fn program(case: &Case) -> Result<Vec<Instruction>> {
    let design = Source::from_text("case", &case.config())?.design()?;
    let policy = design.architecture().policy(design.length())?;
    Ok(Program::new(design.code()?, &policy).collect())
}

/// So many cases, by seed. A code that carries nothing or gives the PEs nothing to do is left out.
fn cases(count: usize) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for case in (0..).map(Case::random) {
        if cases.len() == count {
            break;
        }
        if case.mask.contains('0') && program(&case)?.iter().any(|step| step.op.uses_pes()) {
            cases.push(case);
        }
    }
    Ok(cases)
}

fn bench<'a>(polarsim: &'a Polarsim, case: &Case) -> Result<Bench<'a>> {
    let length = case.mask.len() as u32;
    let bench = Bench::general(polarsim, &case.config(), length, FRAMES, &case.header())?;
    // Without an LLR memory, nothing is written.
    let tally = Source::from_text("case", &case.config())?
        .design()?
        .tally()?;
    if !tally
        .accesses()
        .any(|(bank, is_write, _)| is_write && bank == Bank::Llr(0))
    {
        bench.patch(&Patch {
            file: "general_decoder.map.ron",
            old: "(of: Writes",
            new: "// (of: Writes",
        })?;
    }
    // Each context has a copy of the PEs, whose lanes are not those of a shared array.
    let has_other_lanes = case.frame.contexts > 1 && case.frame.fills_pes;
    if has_other_lanes {
        bench.patch(&Patch {
            file: "general_decoder.map.ron",
            old: "(of: PeResults",
            new: "// (of: PeResults",
        })?;
    }
    if case.frame.unloads_all {
        bench.patch(&Patch {
            file: "general_decoder.map.ron",
            old: "Information",
            new: "All",
        })?;
    }
    Ok(bench)
}

/// Fed without a pause, the RTL must take its frames when `run` does, or at the report's interval.
fn same_pace(case: &Case, log: &str, run: &Value) -> Result<()> {
    if case.frame.contexts > 1 {
        let starts = logged(log, "start");
        let clocks: Vec<_> = starts
            .iter()
            .map(|start| Some(start + 1 - starts[0]))
            .collect();
        let expected: Vec<_> = items(&run["frames"])
            .map(|frame| frame["first_clock"].as_u64())
            .collect();
        ensure!(
            clocks == expected,
            "the RTL's frames begin at {clocks:?}, and the model's at {expected:?}"
        );
        return Ok(());
    }
    let dones = logged(log, "done");
    let interval = &run["cycles"]["interval"];
    ensure!(
        dones.windows(2).all(|pair| *interval == pair[1] - pair[0]),
        "the RTL is done at {dones:?}, and the model's interval is {interval}"
    );
    Ok(())
}

/// How many cases it takes until `check` fails the faulty RTL.
fn cases_to_catch(polarsim: &Polarsim, cases: &[Case], fault: &Patch) -> Result<usize> {
    for (tried, case) in (1..).zip(cases) {
        let bench = bench(polarsim, case)?;
        bench.patch(fault)?;
        output(&mut bench.build(Simulator::Icarus, "dump.vcd")?)?;
        if bench.check("dump.vcd", 1).is_ok() {
            return Ok(tried);
        }
    }
    bail!("every design passes")
}

fn agree(polarsim: &Polarsim, case: &Case) -> Result<Agreed> {
    let bench = bench(polarsim, case)?;
    let log = output(&mut bench.build(Simulator::Icarus, "dump.vcd")?)?;
    let report = json(&mut bench.check_command("dump.vcd"), 0)?;
    ensure!(
        items(&report["frames"]).count() == 8 && report["data"] == "pass",
        "not all was checked"
    );

    let run = json(
        &mut polarsim.command(bench.path(), "run config.ron --llr llr.hex"),
        0,
    )?;
    let overflows = sum(&run["frames"], "overflows");
    ensure!(
        logged(&log, "overflows") == [overflows],
        "the model counts {overflows} overflows, and the RTL says:\n{log}"
    );

    if case.frame.pause == 0 {
        same_pace(case, &log, &run)?;
    }

    let mut seen = BTreeSet::new();
    for key in ["stalls", "cycles_by_operation"] {
        seen.extend(run[key].as_object().context(key)?.keys().cloned());
    }
    let named = log.lines().filter_map(|line| line.strip_prefix("case "));
    seen.extend(named.map(String::from));
    seen.extend(case.settings().into_iter().map(String::from));
    for Instruction { op, .. } in program(case)? {
        if let Op::Decide(kind) = op {
            seen.insert(kind.name().into());
        }
    }
    Ok(Agreed {
        cycles: sum(&report["frames"], "measured_cycles"),
        values: report["values_checked"].as_u64().unwrap_or(0),
        overflows,
        seen,
    })
}

/// Tries so many designs, and then the seeded faults.
pub fn run(polarsim: &Polarsim, designs: usize) -> Result<()> {
    lint()?;
    let cases = cases(designs)?;
    let agreed = cases
        .par_iter()
        .with_max_len(1)
        .map(|case| agree(polarsim, case).with_context(|| case.config()))
        .collect::<Result<Vec<_>>>()?;

    let kinds = NodeKind::ALL.iter().map(|kind| kind.name());
    let causes = Stall::ALL.iter().map(|cause| cause.name());
    let designs_with = |name: &str| {
        agreed
            .iter()
            .filter(|case| case.seen.contains(name))
            .count()
    };
    let rarest = kinds
        .chain(causes)
        .chain(CASES.iter().copied())
        .min_by_key(|name| designs_with(name))
        .unwrap_or_default();
    ensure!(
        designs_with(rarest) > 0,
        "no design has `{rarest}`; try more"
    );
    println!(
        "ok  {} general designs agree on all {} cycles, {} values, every bit and {} overflows; the rarest case, {rarest}, is in {}",
        agreed.len(),
        agreed.iter().map(|case| case.cycles).sum::<u64>(),
        agreed.iter().map(|case| case.values).sum::<u64>(),
        agreed.iter().map(|case| case.overflows).sum::<u64>(),
        designs_with(rarest)
    );
    FAULTS.par_iter().try_for_each(|(name, fault)| {
        let tried = cases_to_catch(polarsim, &cases, fault).context(*name)?;
        println!("ok  {name}: caught by design {tried}");
        Ok(())
    })
}
