//! `fit` on the dumps of public decoders, against the configs that were written for them from their sources.

use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::tools::{Polarsim, json, root};

/// Each dump, and whether it shows enough to predict a longer code.
const DUMPS: [(&str, bool); 5] = [
    ("waveforms/tree-sc", true),
    ("waveforms/serial-bram", false),
    ("waveforms/line-two-bit", true),
    ("waveforms/unrolled-vhdl", false),
    ("list/waveforms/list-4", true),
];

/// That of the first frame.
fn mask(folder: &Path) -> Result<String> {
    if let Ok(mask) = fs::read_to_string(folder.join("mask.txt")) {
        return Ok(mask.trim().into());
    }
    let notes = fs::read_to_string(folder.join("README.md"))?;
    let line = notes.lines().find(|line| line.starts_with("- frozen mask"));
    Ok(line
        .and_then(|line| line.split('`').nth(1))
        .context("no mask")?
        .into())
}

pub fn run(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let command = |words: &str| polarsim.command(scratch.path(), words);
    for (path, predicts) in DUMPS {
        let (folder, name) = (dir.join(path), path.rsplit('/').next().unwrap_or(path));
        let own = |extension: &str| root().join(format!("tests/conformance/{name}.{extension}"));
        fs::write(
            scratch.path().join("code.ron"),
            format!("(code: (construction: Mask({:?})))", mask(&folder)?),
        )?;
        let longer = |config: &Path| -> Result<_> {
            let latency = json(
                command("latency --set code=(length:512,construction:Nr(k:256))").arg(config),
                0,
            )?;
            Ok(latency["cycles"]["total"].as_u64())
        };
        let mut seconds = Vec::new();
        for map in [vec!["--map".into(), own("map.ron")], Vec::new()] {
            let began = Instant::now();
            json(
                command("fit code.ron -o fitted.ron")
                    .arg(folder.join("dump.vcd"))
                    .args(map),
                0,
            )?;
            seconds.push(began.elapsed().as_secs_f64());
            let (fitted, written) = (longer(Path::new("fitted.ron"))?, longer(&own("ron"))?);
            ensure!(
                !predicts || fitted.is_some() && fitted == written,
                "{name} at N = 512: {fitted:?} cycles, and not {written:?}"
            );
        }
        println!(
            "ok  {name} is fitted exactly: {:.1} s with its map, and {:.1} s without",
            seconds[0], seconds[1]
        );
    }
    Ok(())
}
