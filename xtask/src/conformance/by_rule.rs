//! Five public decoders that need a rule of costs, a place, a stage on demand or an odd arithmetic.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::tools::{Polarsim, json, root};

/// N and K, which name each code of the course that four of the decoders were written for.
type Size = (usize, usize);

const SIZES: [Size; 6] = [
    (128, 40),
    (128, 100),
    (256, 24),
    (256, 70),
    (512, 12),
    (512, 140),
];

/// A decoder of the course, and the cycles that its RTL takes for each of [`SIZES`].
const DECODERS: [(&str, [u64; 6]); 4] = [
    ("first-subtree-skipped", [192, 248, 256, 448, 512, 896]),
    ("line-plain", [254, 254, 510, 510, 1022, 1022]),
    ("recompute-pairs", [200, 328, 230, 425, 319, 917]),
    ("ssc-climb", [174, 302, 121, 364, 87, 696]),
];

/// The mask of each frame in a decoder's dump.
fn masks(folder: &Path) -> Result<Vec<String>> {
    let text = fs::read_to_string(folder.join("masks.txt"))?;
    Ok(text.lines().map(String::from).collect())
}

/// A command on the config of the decoder `name`, for the code that has `mask`.
fn command(polarsim: &Polarsim, folder: &Path, verb: &str, name: &str, mask: &str) -> Command {
    let mut command = polarsim.command(folder, verb);
    command.arg(root().join(format!("tests/conformance/{name}.ron")));
    command.args(["--set", &format!("code=(construction: Mask({mask:?}))")]);
    if name == "recompute-pairs" {
        // All stages from 3 up are recomputed.
        let stages = mask.len().ilog2() - 3;
        command.args(["--set", &format!("memory.recompute=Top({stages})")]);
    }
    command
}

fn decoders_of_the_course(polarsim: &Polarsim, dir: &Path) -> Result<HashMap<Size, String>> {
    let mut by_size = HashMap::new();
    for (name, _) in DECODERS {
        for mask in masks(&dir.join(name))? {
            by_size.insert((mask.len(), mask.matches('0').count()), mask);
        }
    }
    for (name, cycles) in DECODERS {
        let folder = dir.join(name);
        let mut check = command(polarsim, &folder, "check", name, &masks(&folder)?[0]);
        check.args(["dump.vcd", "--map", "map.ron", "--llr", "llr.txt"]);
        let report = json(&mut check, 0).context(name)?;
        ensure!(
            report["timing"] == "pass" && report["data"] == "pass",
            "{name}: {report}"
        );

        for (size, expected) in SIZES.iter().zip(cycles) {
            let mask = by_size.get(size).context("a mask is missing")?;
            let report = json(&mut command(polarsim, &folder, "latency", name, mask), 0)?;
            let counted = &report["cycles"]["decode"];
            ensure!(
                counted == expected,
                "{name} at {size:?}: {counted} cycles, and not {expected}"
            );
        }
        println!("ok  {name}: every cycle and bit of its dump, and its cycles on six codes");
    }
    Ok(by_size)
}

fn list(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    let check = |options: &str, status| {
        let mut command = polarsim.command(&dir.join("list-recompute"), "check");
        command.arg(root().join("tests/conformance/list-recompute.ron"));
        command.args(["dump.vcd", "--map", "map-values.ron"]);
        json(command.args(options.split_whitespace()), status)
    };
    let report = check("", 0)?;
    let values = report["values_checked"].as_u64().unwrap_or(0);
    ensure!(
        values > 0 && report["timing"] == "pass",
        "list-recompute: {report}"
    );
    let hint = check("--set llr.overflow=SaturateTwosComplement", 1)?["data_hint"].to_string();
    ensure!(
        hint.contains("SaturateMagnitudes"),
        "list-recompute: {hint}"
    );
    println!("ok  list-recompute: every cycle and bit, and {values} metrics");
    Ok(())
}

/// Above N = 128, the RTL of ssc-climb gets the g of its eighth stage wrong. At N = 256 that first showed in
/// cycle 24, as a result of 910. We have no dump of that, so the fault is put into the model's own waveform.
fn fault_of_ssc_climb(polarsim: &Polarsim, mask: &str) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let on_design = |verb| command(polarsim, scratch.path(), verb, "ssc-climb", mask);
    json(
        on_design("run").args(["--trace", "dump.vcd", "--write-map", "map.ron"]),
        0,
    )?;

    let path = scratch.path().join("map.ron");
    let right = fs::read_to_string(&path)?;
    let faulty = right.replace(
        r#""pe$lane""#,
        r#""g && stage == 0 ? 21'd910 : pe0", lane_bits: 21, when: "stage == 0""#,
    );
    fs::write(&path, faulty)?;
    let report = json(on_design("check").args(["dump.vcd", "--map", "map.ron"]), 1)?;
    let cycle = &report["frames"][0]["value_error"]["cycle"];
    ensure!(cycle == 24, "the fault of ssc-climb: {report}");
    println!("ok  ssc-climb: a wrong g in its eighth stage is caught in cycle 24");
    Ok(())
}

pub fn run(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    let dir = dir.join("unfitted");
    let masks = decoders_of_the_course(polarsim, &dir)?;
    list(polarsim, &dir)?;
    fault_of_ssc_climb(polarsim, &masks[&(256, 70)])
}
