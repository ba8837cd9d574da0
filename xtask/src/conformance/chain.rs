//! The 5G chain against the frames of an independent encoder.

use std::fs;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use crate::tools::{Polarsim, json};

pub fn run(polarsim: &Polarsim, dir: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let frames = fs::read_to_string(dir.join("codes/nr-chain.txt"))?;
    for line in frames.lines() {
        let [link, a, e, rnti, payload, transmitted] =
            line.split_whitespace().collect::<Vec<_>>()[..]
        else {
            bail!("bad line: {line}")
        };
        let construction = match link {
            "uci" => format!("Uci(a:{a},e:{e})"),
            "dci" => format!("Dci(a:{a},e:{e},rnti:{rnti})"),
            _ => "Bch".into(),
        };
        let first_frame = |words: &str| {
            let words = format!("{words} --set code.construction={construction}");
            json(&mut polarsim.command(scratch.path(), &words), 0)
                .map(|mut result| result["frames"][0].take())
        };
        fs::write(scratch.path().join("payload.txt"), payload)?;
        let encoded = first_frame("encode nr-uci --payload payload.txt")?;
        ensure!(
            encoded["transmitted"] == transmitted,
            "{construction} sends other bits"
        );

        fs::write(
            scratch.path().join("llr.txt"),
            transmitted.replace('0', "5 ").replace('1', "-5 "),
        )?;
        for decoder in [
            "nr-uci",
            "nr-dci",
            "nr-uci --set list=None --set scheduler=Sc --set llr=Float",
        ] {
            let decoded = first_frame(&format!("run {decoder} --received llr.txt"))?;
            ensure!(
                decoded["payload"] == payload && decoded["crc_passed"] == true,
                "{construction} does not come back with {decoder}"
            );
        }
    }
    ensure!(!frames.is_empty(), "there are no frames of the 5G chain");
    println!(
        "ok  {} frames of UCI, DCI and the BCH encode to the same bits, and decode back",
        frames.lines().count()
    );
    Ok(())
}
