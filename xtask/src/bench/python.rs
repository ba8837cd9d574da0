//! Batch decoding from Python, against the same call in Rust.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::Result;
use polar_core::{Awgn, Channel};
use sim::{Decoder, Frames, Llrs, Numbers, RandomFrames, Source};

use crate::release::wheel;
use crate::tools::{output, root};

const ROUNDS: usize = 4;
/// Python and Rust take turns, since a shared machine is slower for seconds at a time.
const TURNS: usize = 5;
const DTYPES: [&str; 2] = ["int8", "float64"];

/// The least time of one thread over the frames of `decode_speed.py`, as bytes and as doubles.
fn seconds_in_rust(preset: &str, count: u64) -> Result<[f64; 2]> {
    let design = Source::open(preset)?.design()?;
    let mut random = RandomFrames::default();
    random.count = count;
    random.channel = Some(Channel::Awgn(Awgn::EbN0Db(2.0)));
    let stored = Frames::Random(random).in_memory(&design)?.llrs;
    let bytes: Vec<i8> = stored.iter().map(|&llr| llr as i8).collect();
    let doubles: Vec<f64> = stored.iter().map(|llr| llr / 2.0).collect();

    let decoder = Decoder::new(&design)?;
    let mut bits = vec![0; count as usize * decoder.frame_bits()];
    let mut least = [f64::INFINITY; 2];
    for (least, numbers) in least
        .iter_mut()
        .zip([Numbers::I8(&bytes), Numbers::F64(&doubles)])
    {
        for _ in 0..ROUNDS {
            let began = Instant::now();
            decoder.decode(Llrs::new(numbers), &mut bits, Some(1))?;
            *least = least.min(began.elapsed().as_secs_f64());
        }
    }
    Ok(least)
}

fn seconds_in_python(python: &Path, preset: &str, count: u64) -> Result<Vec<f64>> {
    let printed = output(
        Command::new(python)
            .arg(root().join("xtask/decode_speed.py"))
            .args([preset, &count.to_string(), &ROUNDS.to_string()]),
    )?;
    printed.lines().map(|line| Ok(line.parse()?)).collect()
}

fn keep_least(least: &mut [f64; 2], seconds: &[f64]) {
    for (least, &seconds) in least.iter_mut().zip(seconds) {
        *least = least.min(seconds);
    }
}

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let python = wheel::install(folder.path())?;
    for (preset, count) in [("nr-fast-ssc", 16_384), ("nr-fast-scl8", 8192)] {
        let mut in_python = [f64::INFINITY; 2];
        let mut in_rust = [f64::INFINITY; 2];
        for _ in 0..TURNS {
            keep_least(&mut in_python, &seconds_in_python(&python, preset, count)?);
            keep_least(&mut in_rust, &seconds_in_rust(preset, count)?);
        }
        for (index, dtype) in DTYPES.iter().enumerate() {
            println!(
                "Python's decode of {preset} from {dtype}: {:.0} frames/s, {:.0}% of Rust's",
                count as f64 / in_python[index],
                100.0 * in_rust[index] / in_python[index]
            );
        }
    }
    Ok(())
}
