//! The data paths of the reference RTL judge the model's values, and faults in them judge `check`.

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde_json::Value;

use super::list::random_case;
use crate::rtl::{Bench, Case, ListCase, Memory, Patch, Registers, Retries, Simulator, Widths};
use crate::tools::{Polarsim, items, json, output};

/// Each makes the RTL print its busy lanes in every decode cycle, so that its own logs say where a fault begins.
const SC_LOG: Patch = Patch {
    file: "sc_decoder.v",
    old: "endmodule",
    new: r#"wire [P-1:0] busy = ~({P{1'b1}} << (1 << stage));
        wire [P*Q-1:0] busy_bits = ~({P*Q{1'b1}} << (Q << stage));
        always @(posedge clk) if (loaded) $display("frame");
        always @(posedge clk) if (decoding && !reset)
          $display("%b %b %b", unused_operands[0+:P*Q] & busy_bits, is_g ? path.read_sums & busy : 0, results & busy_bits);
        endmodule"#,
};
const LIST_LOG: Patch = Patch {
    file: "list_decoder.v",
    old: "endmodule",
    new: r#"always @(posedge clk) if (loaded) $display("frame");
        wire [2*M-1:0] logged = {paths[0].path.metric, paths[1].path.metric & {M{alive[1]}}};
        always @(posedge clk) if (decoding && !reset) $strobe("%b", logged);
        endmodule"#,
};

struct Fault {
    name: &'static str,
    patches: &'static [Patch],
    /// What must be reported as wrong, and in which lane if the fault is in only one.
    of: &'static str,
    index: Option<u64>,
}

const SC_FAULTS: [Fault; 3] = [
    Fault {
        name: "a wrong saturation in PE 2",
        patches: &[
            Patch { file: "pe.v", old: "parameter Q = 8", new: "parameter Q = 8, parameter WRAPS = 0" },
            Patch { file: "pe.v", old: "sum > MOST ? MOST[Q-1:0] :", new: "sum > MOST && !WRAPS ? MOST[Q-1:0] :" },
            Patch { file: "llr_path.v", old: "pe #(Q) pe", new: "pe #(Q, i == 2) pe" },
        ],
        of: "PeResults",
        index: Some(2),
    },
    Fault {
        name: "a stale bypass",
        patches: &[
            Patch { file: "llr_path.v", old: "upper[word], lower[word]}", new: "upper[word], is_fresh && tb.cycle > 40 ? stale : lower[word]}" },
            Patch {
                file: "llr_path.v",
                old: "  delay #(66",
                new: "reg [P*Q-1:0] stale;
                    reg [31:0] newest;
                    wire is_fresh = newest == word && source == 2;
                    always @(posedge clk) {stale, newest} <= {lower[address(result_stage, result_chunk)], address(result_stage, result_chunk)};
                    delay #(66",
            },
        ],
        of: "OperandsA",
        index: None,
    },
    Fault {
        name: "a wrong partial sum",
        patches: &[Patch { file: "sc_decoder.v", old: "level[s-1].sums ^ left", new: "(level[s-1].sums | {(1<<s)/2{s == 3}}) ^ left" }],
        of: "PartialSums",
        index: None,
    },
];

const SWAPPED_METRIC: Fault = Fault {
    name: "the metrics of slots 0 and 1 swapped",
    patches: &[Patch {
        file: "list_decoder.v",
        old: "candidates[survivor*M+:M] - least",
        new: "candidates[(slot < 2 && bit_index > 40 ? survivors[(1-slot%2)*8+:8] : survivor)*M+:M] - least",
    }],
    of: "Metrics",
    index: Some(0),
};

/// Returns the log and the report, which must have this exit status.
fn simulate(bench: &Bench, map: &str, status: i32) -> Result<(String, Value)> {
    let log = output(bench.build(Simulator::Icarus, "dump.vcd")?.arg("+values"))?;
    let check = format!("check config.ron dump.vcd --map {map}");
    Ok((
        log,
        json(&mut bench.polarsim.command(bench.path(), &check), status)?,
    ))
}

/// The frame and the cycle of the first line in which two logs differ.
fn first_change(log: &str, sound_log: &str) -> Option<(u64, u64)> {
    let (mut frame, mut cycle) = (0, 0);
    for (line, sound) in log.lines().zip(sound_log.lines()) {
        (frame, cycle) = if line == "frame" {
            (frame + 1, 0)
        } else {
            (frame, cycle + 1)
        };
        if line != sound {
            return Some((frame, cycle));
        }
    }
    None
}

fn catch<'a>(
    bench: impl Fn() -> Result<Bench<'a>>,
    map: &str,
    logger: &Patch,
    fault: &Fault,
) -> Result<()> {
    let sound = bench()?;
    sound.patch(logger)?;
    let (sound_log, _) = simulate(&sound, map, 0)?;
    let faulty = bench()?;
    for patch in fault.patches.iter().chain([logger]) {
        faulty.patch(patch)?;
    }
    let (log, report) = simulate(&faulty, map, 1)?;

    let (frame, cycle) = first_change(&log, &sound_log).context("the fault changes nothing")?;
    let found = items(&report["frames"])
        .find(|frame| !frame["value_error"].is_null())
        .context("no value is wrong")?;
    let wrong = &found["value_error"];
    ensure!(
        found["frame"] == frame
            && wrong["cycle"] == cycle
            && wrong["of"] == fault.of
            && fault.index.is_none_or(|index| wrong["index"] == index),
        "expected frame {frame}, cycle {cycle}, got {found}"
    );
    println!(
        "ok  {}: frame {frame}, cycle {cycle}: {}",
        fault.name, wrong["message"]
    );
    Ok(())
}

fn small_sc() -> Case {
    Case {
        length: 64,
        construction: "Nr(k: 32)".into(),
        pes: 4,
        widths: Widths {
            channel: 4,
            internal: 5,
        },
        ..Case::large("Sc")
    }
}

fn values_checked(bench: &Bench, map: &str) -> Result<u64> {
    let (_, report) = simulate(bench, map, 0)?;
    report["values_checked"]
        .as_u64()
        .context("no value was checked")
}

fn agree(polarsim: &Polarsim) -> Result<()> {
    let of_sc = |choice: u32| {
        let registers = Registers {
            after_memory: choice & 1 != 0,
            in_pes: choice & 2 != 0,
        };
        let case = Case {
            registers,
            memory: Memory::WriteLatency,
            ..small_sc()
        };
        values_checked(
            &Bench::new(polarsim, &case, "--frames 3")?,
            "sc_values.map.ron",
        )
    };
    let of_list = |case: &ListCase| {
        let bench = Bench::list(polarsim, case, "--frames 3")?;
        values_checked(&bench, "list_values.map.ron").with_context(|| format!("{case:?}"))
    };
    let has_list = |case: &ListCase| !matches!(case.retries, Retries::Flips(_));
    let lists: Vec<_> = (0..24).map(random_case).filter(has_list).collect();
    let values = (0..4).map(of_sc).sum::<Result<u64>>()?
        + lists.par_iter().map(of_list).sum::<Result<u64>>()?;
    println!(
        "ok  4 SC and {} list decoders agree on {values} operands, sums, results, bits and metrics",
        lists.len()
    );
    Ok(())
}

pub fn run(polarsim: &Polarsim) -> Result<()> {
    agree(polarsim)?;
    for fault in &SC_FAULTS {
        let bench = || Bench::new(polarsim, &small_sc(), "--frames 3");
        catch(bench, "sc_values.map.ron", &SC_LOG, fault).context(fault.name)?;
    }
    let list = ListCase {
        length: 64,
        k: 38,
        pes: 4,
        size: 4,
        crc_bits: 6,
        crc_taps: 0x21,
        ..ListCase::large()
    };
    let bench = || Bench::list(polarsim, &list, "--frames 3");
    catch(bench, "list_values.map.ron", &LIST_LOG, &SWAPPED_METRIC).context(SWAPPED_METRIC.name)
}
