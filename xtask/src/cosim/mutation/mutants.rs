//! The mutants, and their verdicts.

use std::fs;

use anyhow::{Context, Result, ensure};
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use sim::Source;
use sim::files::{LlrFile, LlrOptions};

use super::meaning::frames;
use super::table::{Row, Shown};
use crate::cosim::mutation::table;
use crate::rtl::{Bench, Case, Simulator};
use crate::tools::{Polarsim, output};

const MUTANTS_OF_EACH_DUMP: u64 = 3000;

#[derive(Clone, Copy, Debug)]
enum Mutation {
    DropCycle,
    RepeatCycle,
    SwapCycles,
    DelaySignal,
    FlipBit,
    InsertX,
    SwitchOff,
    UnknownClock,
    Cut,
}

const MUTATIONS: [Mutation; 9] = [
    Mutation::DropCycle,
    Mutation::RepeatCycle,
    Mutation::SwapCycles,
    Mutation::DelaySignal,
    Mutation::FlipBit,
    Mutation::InsertX,
    Mutation::SwitchOff,
    Mutation::UnknownClock,
    Mutation::Cut,
];

/// Changes `rows`, and returns them as a VCD.
fn mutate(mutation: Mutation, rows: &mut Vec<Row>, random: &mut ChaCha8Rng) -> Option<String> {
    let at = random.random_range(1..rows.len() - 1);
    let end = rows.len().min(at + random.random_range(1..8));
    let (&name, digits) = rows[at].values.iter().choose(random)?;
    // The low bits are those that count.
    let digit = digits.len() - 1 - random.random_range(0..digits.len().min(6));
    match mutation {
        Mutation::DropCycle => drop(rows.remove(at)),
        Mutation::RepeatCycle => rows.insert(at, rows[at].clone()),
        Mutation::SwapCycles => rows.swap(at, at + 1),
        Mutation::DelaySignal => {
            for index in (at..end).rev() {
                let earlier = rows[index - 1].values[name].clone();
                rows[index].values.insert(name, earlier);
            }
        }
        Mutation::FlipBit => {
            let digit = &mut rows[at].values.get_mut(name)?[digit];
            *digit = if *digit == b'0' { b'1' } else { b'0' };
        }
        Mutation::InsertX => rows[at].values.get_mut(name)?[digit] = b'x',
        Mutation::SwitchOff | Mutation::UnknownClock => {
            let shown = match mutation {
                Mutation::SwitchOff => Shown::SwitchedOff,
                _ => Shown::ClockUnknown,
            };
            // Extra cycles hide there, so that the count of those that are shown stays right.
            let hidden = Row {
                shown,
                ..rows[at].clone()
            };
            rows.splice(at..at, vec![hidden; end - at]);
        }
        Mutation::Cut => {
            let (mut vcd, ends) = table::write(rows);
            vcd.truncate(random.random_range(0..vcd.len()));
            rows.truncate(ends.partition_point(|&end| end <= vcd.len()));
            return Some(vcd);
        }
    }
    Some(table::write(rows).0)
}

/// Returns how many mutants show a fault.
fn try_mutants(polarsim: &Polarsim, case: &Case, seeds: std::ops::Range<u64>) -> Result<u64> {
    let bench = Bench::new(polarsim, case, "--frames 3 --no-corners")?;
    output(&mut bench.build(Simulator::Icarus, "dump.vcd")?)?;
    let design = Source::open(&bench.path().join("config.ron").to_string_lossy())?.design()?;
    let frozen = design.frozen()?;
    let mut options = rtl_check::Options::default();
    options.llrs = Some(LlrFile::read(
        &bench.path().join("llr.hex"),
        &design,
        LlrOptions::default(),
    )?);
    let path = bench.path().join("mutant.vcd");
    let passes = |vcd: &str| -> Result<bool> {
        fs::write(&path, vcd)?;
        Ok(rtl_check::check(&design, &path, &bench.map(), &options)
            .is_ok_and(|report| report.passed))
    };

    let sound_rows = table::read(&fs::read_to_string(bench.path().join("dump.vcd"))?);
    let sound = frames(&sound_rows).context("the sound dump has no clean frames")?;
    ensure!(
        sound.len() == 3 && passes(&table::write(&sound_rows).0)?,
        "the sound dump should pass"
    );
    let mut faulty = 0;
    for seed in seeds {
        let mutation = MUTATIONS[seed as usize % MUTATIONS.len()];
        let mut rows = sound_rows.clone();
        let vcd = mutate(mutation, &mut rows, &mut ChaCha8Rng::seed_from_u64(seed))
            .context("no signal")?;
        let is_harmless = frames(&rows).is_some_and(|seen| {
            seen.len() == sound.len()
                && seen
                    .iter()
                    .zip(&sound)
                    .all(|(seen, sound)| seen.equals(sound, &frozen))
        });
        if !is_harmless {
            faulty += 1;
            ensure!(
                !passes(&vcd)?,
                "a false pass: {mutation:?} with seed {seed} in {case:?}"
            );
        }
    }
    Ok(faulty)
}

pub fn run(polarsim: &Polarsim) -> Result<()> {
    let mut cases = Vec::new();
    for scheduler in ["Sc", "FastSsc"] {
        for (length, has_register) in [(16, false), (32, false), (32, true)] {
            let mut case = Case {
                length,
                construction: format!("Nr(k: {})", length / 2),
                pes: 4,
                ..Case::large(scheduler)
            };
            case.registers.in_pes = has_register;
            cases.push(case);
        }
    }
    let faulty = cases
        .par_iter()
        .enumerate()
        .map(|(index, case)| {
            let first = index as u64 * MUTANTS_OF_EACH_DUMP;
            try_mutants(polarsim, case, first..first + MUTANTS_OF_EACH_DUMP)
        })
        .sum::<Result<u64>>()?;
    ensure!(faulty >= 10_000, "only {faulty} mutants show a fault");
    let all = cases.len() as u64 * MUTANTS_OF_EACH_DUMP;
    println!(
        "ok  of {all} mutants of {} dumps, {faulty} show a fault, and none of those passes",
        cases.len()
    );
    Ok(())
}
