//! The SC family against other people's vectors, codes, waveforms and error rates.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::error_rates::{compare, sc_fields};
use crate::tools::{Polarsim, items, json, root};

fn vectors(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    let mut frames = 0;
    for entry in dir.read_dir()? {
        let folder = entry?.path();
        let Ok(expected) = fs::read_to_string(folder.join("u.txt")) else {
            continue;
        };
        let is_exact = folder
            .file_name()
            .is_some_and(|name| name.to_string_lossy().starts_with("exact"));
        let formats = if is_exact {
            &["Exact"][..]
        } else {
            &["Float", "Fixed(channel_bits:14,internal_bits:14)"]
        };
        for (llr, scheduler) in formats
            .iter()
            .flat_map(|llr| ["Sc", "TwoBit", "Precomputation"].map(|scheduler| (llr, scheduler)))
        {
            let code = "code=(construction:File(path:\"mask.txt\",content:FrozenMask))";
            let run = json(
                &mut polarsim.command(
                    &folder,
                    &format!(
                        "run fig3-p4 --set {code} --set llr={llr} --set scheduler={scheduler} --llr llr.txt"
                    ),
                ),
                0,
            )?;
            let decoded = items(&run["frames"]).map(|frame| frame["bits"].as_str().unwrap_or(""));
            ensure!(
                decoded.eq(expected.lines()),
                "{}: {scheduler} with {llr} gives other bits",
                folder.display()
            );
        }
        frames += expected.lines().count();
    }
    ensure!(frames > 0, "{} has no vectors", dir.display());
    println!("ok  {frames} frames decode to the same bits under Sc, TwoBit and Precomputation");
    Ok(())
}

fn codes(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    let masks = fs::read_to_string(dir.join("nr-masks.txt"))?;
    for line in masks.lines() {
        let [k, e, _, mode, mask] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            anyhow::bail!("bad line: {line}")
        };
        let code = json(
            &mut polarsim.command(
                dir,
                &format!("code nr-rate-matched --set code.construction=Nr(k:{k},e:{e})"),
            ),
            0,
        )?;
        ensure!(
            code["mask"] == mask && code["code"]["rate_matching"] == mode,
            "K = {k}, E = {e} differs"
        );
    }
    ensure!(!masks.is_empty(), "there are no 5G masks");
    println!("ok  {} rate-matched 5G frozen sets", masks.lines().count());

    let code = "code=(construction:File(path:\"N32768_awgn_s0.444.pc\",content:Aff3ct,k:16384))";
    let tree = json(
        &mut polarsim.command(
            dir,
            &format!("code nr-ssc --set {code} --set scheduler.nodes=[(kind:Rate0),(kind:Rate1),(kind:Spc)]"),
        ),
        0,
    )?;
    let mut bins = [0; 4];
    for nodes in items(&tree["nodes"]).filter(|nodes| nodes["kind"] == "spc") {
        let size = nodes["size"].as_u64().context("no size")?;
        let bin = [8, 64, 256].partition_point(|&largest| largest < size);
        bins[bin] += nodes["count"].as_u64().unwrap_or(0);
    }
    ensure!(
        tree["node_count"] == 9593 && bins == [2240, 274, 19, 1],
        "{} nodes, SPC {bins:?}",
        tree["node_count"]
    );
    println!("ok  table I of Sarkis et al.: 9593 nodes, SPC {bins:?}");
    Ok(())
}

/// A dump of a public decoder.
struct Waveform {
    name: &'static str,
    /// Of each frame, from start to done if that is mapped.
    cycles: &'static [u64],
    /// The fields that a plain SC config is led to.
    hints: &'static [&'static str],
}

const WAVEFORMS: [Waveform; 4] = [
    Waveform {
        name: "tree-sc",
        cycles: &[186],
        hints: &[
            "controller.decision: OwnCycle",
            "combine.chunk_cycles: 1",
            "g.before_cycles",
            "frame.load_width_llrs",
        ],
    },
    Waveform {
        name: "serial-bram",
        cycles: &[39_936],
        hints: &[
            "pe.count: 1",
            "f.chunk_cycles: 2",
            "after_last_bit: Nothing",
            "partial_sum_width_bits",
        ],
    },
    Waveform {
        name: "line-two-bit",
        cycles: &[190, 766],
        hints: &["TwoBit"],
    },
    Waveform {
        name: "unrolled-vhdl",
        cycles: &[48],
        hints: &["leaf_bits"],
    },
];

fn waveforms(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    fs::write(
        scratch.path().join("plain.ron"),
        r#"(code: (construction: Mask("10")), scheduler: Sc)"#,
    )?;
    for Waveform {
        name,
        cycles,
        hints: fields,
    } in WAVEFORMS
    {
        let notes = fs::read_to_string(dir.join(name).join("README.md"))?;
        let quoted = |label: &str, frame: usize| {
            notes
                .lines()
                .filter(|line| line.starts_with(label))
                .nth(frame)
                .and_then(|line| line.split('`').nth(1))
                .context(name)
        };
        let own = |extension| root().join(format!("tests/conformance/{name}.{extension}"));
        for (frame, expected) in cycles.iter().enumerate() {
            fs::write(
                scratch.path().join("llr.txt"),
                quoted("- input LLRs", frame)?,
            )?;
            let check = |config: &Path, status| {
                let options = format!(
                    "check --llr llr.txt --frame {} --set code.construction=Mask(\"{}\")",
                    frame + 1,
                    quoted("- frozen mask", frame)?
                );
                json(
                    polarsim
                        .command(scratch.path(), &options)
                        .arg(config)
                        .arg(dir.join(name).join("dump.vcd"))
                        .arg("--map")
                        .arg(own("map.ron")),
                    status,
                )
            };
            let report = check(&own("ron"), 0)?;
            let measured = ["measured_start_to_done", "measured_cycles"]
                .iter()
                .find_map(|key| report["frames"][0][key].as_u64());
            ensure!(
                measured == Some(*expected) && report["data"] == json!("pass"),
                "{name}: {report}"
            );
            let hints = check(Path::new("plain.ron"), 1)?["mismatch"]["hints"].to_string();
            ensure!(
                fields.iter().all(|field| hints.contains(field)),
                "{name}: the hints miss one of {fields:?}: {hints}"
            );
        }
        println!(
            "ok  {name}: {cycles:?} cycles and the bits agree; plain SC is refused with the right hints"
        );
    }
    Ok(())
}

pub fn run(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    vectors(polarsim, &dir.join("vectors"))?;
    codes(polarsim, &dir.join("codes"))?;
    waveforms(polarsim, &dir.join("waveforms"))?;
    let (points, worst) = compare(
        &dir.join("error-rates/aff3ct.csv"),
        |fer, _| fer >= 1e-4,
        sc_fields,
        500,
    )?;
    println!(
        "ok  {points} error rates agree with AFF3CT; the furthest is {worst:.1} standard deviations off"
    );
    Ok(())
}
