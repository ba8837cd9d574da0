//! `check` on dumps whose right verdict is known, and that are not ours to ship or to change.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::tools::{Polarsim, json};

/// A dump, and what `check` must say of it.
struct Case {
    folder: &'static str,
    /// The arguments of `check`, without `--map map.ron`.
    arguments: &'static str,
    status: i32,
    /// A text that the report must have.
    says: &'static str,
}

const CASES: [Case; 12] = [
    Case {
        folder: "faults/check/decode-outside-start-done",
        arguments: "decoder.ron good.vcd",
        status: 0,
        says: "\"timing\":\"pass\"",
    },
    Case {
        folder: "faults/check/decode-outside-start-done",
        arguments: "decoder.ron bad.vcd",
        status: 1,
        says: "the decode is due 5 cycle(s) after start",
    },
    Case {
        folder: "faults/check/bits-at-any-time",
        arguments: "decoder.ron bad.vcd --llr llr.txt",
        status: 0,
        says: "they may even come after done",
    },
    Case {
        folder: "faults/check/unknown-strobe",
        arguments: "decoder.ron good.vcd --llr llr.txt",
        status: 0,
        says: "\"data\":\"pass\"",
    },
    Case {
        folder: "faults/check/unknown-strobe",
        arguments: "decoder.ron bad.vcd --llr llr.txt",
        status: 1,
        says: "`bits.strobe` is X",
    },
    Case {
        folder: "faults/check/loaded-never-decoded",
        arguments: "decoder.ron bad.vcd",
        status: 1,
        says: "8 LLRs came in and were never decoded",
    },
    Case {
        folder: "faults/check/overlap-without-in-flight",
        arguments: "decoder.ron bad.vcd",
        status: 1,
        says: "before the one before it is done",
    },
    Case {
        folder: "faults/check/set-skips-map-configs",
        arguments: "code1.ron dump.vcd --set pe.count=64",
        status: 1,
        says: "\"expected_cycles\":1032",
    },
    Case {
        folder: "faults/check/logic-analyser-csv",
        arguments: "d.ron ila.csv --llr llrs.txt",
        status: 0,
        says: "\"measured_start_to_done\":75",
    },
    Case {
        folder: "unfitted/first-subtree-skipped",
        arguments: "config.ron dump.vcd --llr llr.txt",
        status: 0,
        says: "\"data\":\"pass\"",
    },
    Case {
        folder: "unfitted/line-plain",
        arguments: "config.ron dump.vcd",
        status: 0,
        says: "\"timing\":\"pass\"",
    },
    Case {
        folder: "unfitted/list-recompute",
        arguments: "config.ron dump.vcd",
        status: 0,
        says: "\"data\":\"pass\"",
    },
];

pub fn run(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    let check = |folder: &str, arguments: &str, status| {
        let words = format!("check {arguments} --map map.ron");
        let report = json(&mut polarsim.command(&dir.join(folder), &words), status);
        report
            .context(folder.to_string())
            .map(|report| report.to_string())
    };
    for case in CASES {
        let report = check(case.folder, case.arguments, case.status)?;
        ensure!(report.contains(case.says), "{}: {report}", case.folder);
    }

    // With 64 PEs, the model takes as many cycles as this decoder by chance.
    let report = check("faults/check/hint-by-total-only", "config.ron dump.vcd", 1)?;
    ensure!(
        !report.contains("pe.count=64"),
        "a hint is untrue: {report}"
    );
    println!(
        "ok  {} dumps get the verdict that they should",
        CASES.len() + 1
    );
    Ok(())
}
