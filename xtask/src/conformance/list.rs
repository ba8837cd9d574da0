//! List decoders against public RTL and AFF3CT's curves.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::error_rates::Row;
use crate::conformance::error_rates;
use crate::tools::{Polarsim, items, json, root};

fn own(name: &str) -> PathBuf {
    root().join("tests/conformance").join(name)
}

fn waveform(polarsim: &Polarsim, dir: &Path, name: &str, cycles: &[u64]) -> Result<()> {
    let check = |options: &str, status| {
        let words = format!("check --frame 1:{} {options}", cycles.len());
        let mut command = polarsim.command(&dir.join(name), &words);
        command
            .arg(own(&format!("{name}.ron")))
            .args(["dump.vcd", "--map"]);
        json(command.arg(own(&format!("{name}.map.ron"))), status)
    };
    let report = check("--llr llr.txt", 0)?;
    let measured: Vec<_> = items(&report["frames"])
        .map(|frame| &frame["measured_start_to_done"])
        .collect();
    ensure!(
        json!(measured) == json!(cycles) && report["data"] == "pass",
        "{name}: {report}"
    );
    ensure!(
        check("--llr llr.txt --set list.sorter=Stable", 1)?["timing"] == "fail",
        "{name} passes with a stable sorter"
    );
    ensure!(
        check("", 1)?["timing"] == "not_checked",
        "{name} is not within its bounds"
    );
    println!("ok  {name}: {cycles:?} cycles and the bits agree, and differ with a stable sorter");
    Ok(())
}

/// The metrics and leaf LLRs of each slot, with the LLRs from the dump.
fn values(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    let check = |options: &str, status| {
        let mut command = polarsim.command(&dir.join("list-4"), &format!("check {options}"));
        command.arg(own("list-4.ron")).args(["dump.vcd", "--map"]);
        json(command.arg(own("list-4-values.map.ron")), status)
    };
    let count = check("", 0)?["values_checked"].as_u64().unwrap_or(0);
    let hint = check("--set list.slots=Sorted", 1)?["data_hint"].to_string();
    ensure!(
        count > 0 && hint.contains("list.slots=InPlace"),
        "list-4: {count} values; {hint}"
    );
    println!("ok  list-4: {count} leaf LLRs and metrics agree, and other slots get the right hint");
    Ok(())
}

/// The overhead of list-4, from start to done.
const AROUND_DECODE: u64 = 4;

fn vectors(polarsim: &Polarsim, dir: &Path, size: u32) -> Result<()> {
    let folder = dir.join(format!("bitonic-l{size}"));
    let mut command = polarsim.command(
        &folder,
        &format!("run --llr llr.txt --set list.size={size}"),
    );
    let run = json(command.arg(own("list-4.ron")), 0)?;
    let compare = |file: &str, line: fn(&Value) -> String| {
        let expected = fs::read_to_string(folder.join(file))?;
        ensure!(
            items(&run["frames"]).map(line).eq(expected.lines()),
            "{}: {file} differs",
            folder.display()
        );
        Ok(())
    };
    compare("u.txt", |frame| frame["bits"].as_str().unwrap_or("").into())?;
    compare("cycles.txt", |frame| {
        (frame["cycles"].as_u64().unwrap_or(0) + AROUND_DECODE).to_string()
    })?;
    compare("metrics.txt", |frame| {
        items(&frame["metrics"])
            .map(Value::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    })?;
    println!(
        "ok  {} frames with L = {size} give the RTL's bits, metrics and cycles",
        items(&run["frames"]).count()
    );
    Ok(())
}

/// AFF3CT's names, as rules. Its Rate-1 nodes fork on 2 bits, and its parity-check nodes on 3.
fn scheduler(nodes: &str) -> String {
    let rules: Vec<&str> = nodes
        .split(' ')
        .filter_map(|name| match name {
            "R0" => Some("(kind: Rate0)"),
            "R1" => Some("(kind: Rate1)"),
            "REP" => Some("(kind: Rep)"),
            "REP_2-8" => Some("(kind: Rep, max_size: 8)"),
            "SPC_4" => Some("(kind: Spc, min_size: 4, max_size: 4)"),
            "SPC_4+" => Some("(kind: Spc, min_size: 4)"),
            _ => None,
        })
        .collect();
    format!("Custom(nodes: [{}])", rules.join(", "))
}

fn fields(row: &Row, dir: &Path) -> String {
    let k = &row["k"];
    let construction = match row["construction"].as_str() {
        "ga-per-point" => format!(
            "GaussianApproximation(k: {k}, channel: Awgn(EbN0Db({})))",
            row["ebn0_db"]
        ),
        _ => format!(
            "File(path: {:?}, content: Aff3ct, k: {k})",
            dir.join("codes/N1024_awgn_s0.444.pc")
        ),
    };
    let crc = match row["crc_bits"].as_str() {
        "0" => "None".into(),
        bits => format!("Polynomial(bits: {bits}, taps: {})", row["crc_polynomial"]),
    };
    let forks = if row["nodes"] == "none" {
        ""
    } else {
        "max_forks: 2"
    };
    let spc_forks = if row["nodes"].contains("SPC") {
        ", max_spc_forks: 3"
    } else {
        ""
    };
    let list = format!("list: (size: {}, {forks}{spc_forks})", row["list_size"]);
    let decoder = match row["decoder"].as_str() {
        "sc-flip" => format!("crc_check: (retry: Flip(flips: {}))", row["flips"]),
        "adaptive-full" => format!("{list}, crc_check: (retry: Adaptive(factor: 2))"),
        "adaptive-partial" => format!("{list}, crc_check: (retry: Adaptive(factor: 128))"),
        _ => list,
    };
    let llr = match row["llr"].as_str() {
        "8-bit" => "Fixed(channel_bits: 6, internal_bits: 8, fraction_bits: 1)",
        "16-bit" => "Fixed(channel_bits: 6, internal_bits: 16, fraction_bits: 1)",
        _ => "Float",
    };
    format!(
        "code: (length: {}, construction: {construction}, crc: {crc}, systematic: {}), scheduler: {}, {decoder}, llr: {llr}",
        row["length"],
        row["systematic"] == "yes",
        scheduler(&row["nodes"])
    )
}

pub fn run(polarsim: &Polarsim, dir: &Path, every_point: bool) -> Result<()> {
    let waveforms = dir.join("list/waveforms");
    waveform(polarsim, &waveforms, "list-4", &[435, 438, 437, 436, 442])?;
    waveform(polarsim, &waveforms, "list-crc-flip", &[502, 502])?;
    values(polarsim, &waveforms)?;
    for size in [2, 8] {
        vectors(polarsim, &dir.join("list/vectors"), size)?;
    }

    let fers = if every_point { 1e-3..2.0 } else { 0.02..0.3 };
    let wanted = |fer: f64, _| fers.contains(&fer);
    let (points, worst) = error_rates::compare(
        &dir.join("list/aff3ct.csv"),
        wanted,
        |row| fields(row, dir),
        100,
    )?;
    println!(
        "ok  {points} error rates of lists and flips agree with AFF3CT; the furthest is {worst:.1} standard deviations off"
    );
    Ok(())
}
