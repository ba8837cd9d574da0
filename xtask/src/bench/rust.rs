//! Speed and memory, as ratios within one run where there is something to compare with.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use polar_core::{Awgn, Channel};
use sim::Source;
use sim::ber::{Isa, Job, Limits};
use sim::files::{LlrFile, LlrOptions};

use crate::rtl::{Bench, Case, ListCase, Simulator};
use crate::tools::{Polarsim, design, output};

/// The least of three times, in seconds.
fn best_time(mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let mut best = f64::INFINITY;
    for _ in 0..3 {
        let began = Instant::now();
        work()?;
        best = best.min(began.elapsed().as_secs_f64());
    }
    Ok(best)
}

struct Usage {
    seconds: f64,
    peak_megabytes: f64,
}

/// Runs a command under GNU time.
fn measure(command: &Command) -> Result<Usage> {
    let log = tempfile::NamedTempFile::new()?;
    let began = Instant::now();
    let mut timed = Command::new("time");
    timed
        .args(["-f", "%M", "-o"])
        .arg(log.path())
        .arg(command.get_program())
        .args(command.get_args());
    output(timed.current_dir(command.get_current_dir().context("no folder")?))?;
    let seconds = began.elapsed().as_secs_f64();
    let kilobytes: f64 = fs::read_to_string(log.path())?.trim().parse()?;
    Ok(Usage {
        seconds,
        peak_megabytes: kilobytes / 1024.0,
    })
}

fn machine_against_verilator(name: &str, bench: &Bench, rounds: u64) -> Result<()> {
    let design = Source::open(&bench.path().join("config.ron").to_string_lossy())?.design()?;
    let file = LlrFile::read(
        &bench.path().join("llr.hex"),
        &design,
        LlrOptions::default(),
    )?;
    let mut machine = design.machine()?;
    // So much more work takes the machine about as long as Verilator, and evens out the noise.
    const MORE: u64 = 25;
    let ours_on_more = best_time(|| {
        for _ in 0..MORE * rounds {
            for llrs in file.frames() {
                machine.decode(llrs, None)?;
            }
        }
        Ok(())
    })?;
    let ours = ours_on_more / MORE as f64;
    let mut verilated = bench.build(Simulator::VerilatorFast, "")?;
    verilated.arg(format!("+rounds={rounds}"));
    let theirs = best_time(|| output(&mut verilated).map(drop))?;
    let millions = (rounds * file.frames().len() as u64 * machine.cycle()) as f64 / 1e6;
    println!(
        "stepping {name}: {:.1} M cycles/s against Verilator's {:.3} M, {:.0} times",
        millions / ours,
        millions / theirs,
        theirs / ours
    );
    Ok(())
}

/// Checks Icarus's dump of the reference decoder, repeated up to each size.
fn check_large_dumps(bench: &Bench) -> Result<()> {
    output(&mut bench.build(Simulator::Icarus, "dump.vcd")?)?;
    let dump = fs::read_to_string(bench.path().join("dump.vcd"))?;
    let (head, body) = dump.split_at(dump.find("\n#0").context("the dump has no body")?);
    for size in [100_000_000, 1_000_000_000] {
        let path = bench.path().join("large.vcd");
        let mut file = BufWriter::new(File::create(&path)?);
        file.write_all(head.as_bytes())?;
        for round in 0..=size / body.len() as u64 {
            for line in body.lines() {
                match line.strip_prefix('#') {
                    Some(time) => writeln!(file, "#{}", time.parse::<u64>()? + round * 1_000_000)?,
                    None => writeln!(file, "{line}")?,
                }
            }
        }
        file.into_inner()?.sync_all()?;
        let megabytes = path.metadata()?.len() as f64 / 1e6;
        let Usage {
            seconds,
            peak_megabytes: peak,
        } = measure(&bench.check_command("large.vcd"))?;
        println!(
            "check: {megabytes:.0} MB of VCD at {:.0} MB/s, peak {peak:.0} MB",
            megabytes / seconds
        );
    }
    Ok(())
}

fn error_rates() -> Result<()> {
    // AFF3CT 3.0.2, whole chain and with one fixed codeword, on one thread of a 2.1 GHz Xeon.
    for (length, construction, db, baseline) in [
        (1024, "Nr(k: 512)", 4.0, [108e3, 559e3]),
        (
            2048,
            "GaussianApproximation(k: 1723, channel: Awgn(EbN0Db(4.5)))",
            5.0,
            [50.1e3, 201e3],
        ),
    ] {
        let llr = "Fixed(channel_bits: 6, internal_bits: 8, fraction_bits: 1)";
        let designs = [design(
            "bench",
            &format!(
                "code: (length: {length}, construction: {construction}, systematic: true), scheduler: FastSsc, llr: {llr}"
            ),
        )?];
        let rate = |isa, threads| {
            let mut limits = Limits::default();
            limits.max_frames = (1 << 30) / length * threads as u64;
            limits.min_errors = u64::MAX;
            limits.isa = Some(isa);
            limits.threads = Some(threads);
            let seconds = best_time(|| {
                Ok(
                    Job::new(&designs, &[Channel::Awgn(Awgn::EbN0Db(db))], limits)
                        .run(|_| {})
                        .map(drop)?,
                )
            })?;
            anyhow::Ok(limits.max_frames as f64 / seconds)
        };
        for isa in Isa::available() {
            let one = rate(isa, 1)?;
            let two = rate(isa, 2)?;
            println!(
                "ber N = {length}, {isa:?}: {one:.0} frames/s ({:.1} and {:.1} times AFF3CT's two figures); two threads {:.2} times",
                one / baseline[0],
                one / baseline[1],
                two / one
            );
        }
    }
    Ok(())
}

/// Each preset at 2 dB on one thread, beside plain Fast-SSC.
fn list_error_rates() -> Result<()> {
    for isa in Isa::available() {
        let mut baseline = None;
        for (preset, frames) in [
            ("nr-fast-ssc", 1_000_000),
            ("nr-fast-scl8", 100_000),
            ("nr-scl8", 30_000),
            ("nr-adaptive", 100_000),
            ("nr-flip", 20_000),
        ] {
            let designs = [Source::open(preset)?.design()?];
            let mut limits = Limits::default();
            limits.max_frames = if isa == Isa::Portable {
                frames / 10
            } else {
                frames
            };
            limits.min_errors = u64::MAX;
            limits.isa = Some(isa);
            limits.threads = Some(1);
            let mut fer = 0.0;
            let seconds = best_time(|| {
                let results =
                    Job::new(&designs, &[Channel::Awgn(Awgn::EbN0Db(2.0))], limits).run(|_| {})?;
                fer = results.points[0].fer;
                Ok(())
            })?;
            let rate = limits.max_frames as f64 / seconds;
            let slower = *baseline.get_or_insert(rate) / rate;
            println!(
                "ber {preset}, {isa:?}: {rate:.0} frames/s, 1/{slower:.1} of nr-fast-ssc, FER {fer:.2e}"
            );
        }
    }
    Ok(())
}

/// Time over L·N·log N and memory over L·N, which should each stay about level.
fn list_scaling(polarsim: &Polarsim) -> Result<()> {
    let folder = tempfile::tempdir()?;
    for (size, stages) in [(8, 16), (32, 16), (128, 16), (32, 18)] {
        let length = 1u64 << stages;
        let code = format!(
            "(length:{length},construction:PolarisationWeight(k:{}))",
            length / 2
        );
        let job = format!("run nr-scl8 --set code={code} --set list=(size:{size}) --frames 2");
        let usage = measure(&polarsim.command(folder.path(), &job))?;
        let cells = (size * length) as f64;
        println!(
            "stepping L = {size}, N = 2^{stages}: {:.1} ns for each L·N·log N, and {:.0} bytes for each L·N",
            1e9 * usage.seconds / 2.0 / cells / f64::from(stages),
            usage.peak_megabytes * 1024.0 * 1024.0 / cells
        );
    }
    Ok(())
}

/// Jobs at a usual size, and at ten times that or more.
fn scaling(polarsim: &Polarsim) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let stepped = "run paper-bec --set scheduler=Sc --set code.length=2^20";
    for jobs in [
        ["latency paper-bec --set code.length=2^27".into(), "latency paper-bec --set code.length=2^36".into()],
        [64, 4].map(|pes| format!("{stepped} --set pe.count={pes} --trace {pes}.jsonl")),
        [64, 4].map(|pes| format!("trace {pes}.jsonl --explain 1000")),
        [1000, 10_000].map(|frames| format!("run nr-ssc --frames {frames}")),
        [1000, 10_000].map(|points| format!("sweep nr-ssc --vary pe.count=1:{points}")),
        [20, 24].map(|log2| format!("latency leroux-1024 --set scheduler=FastSsc --set code.length=2^{log2} --set code.construction.k=2^{}", log2 - 1)),
    ] {
        for job in jobs {
            let Usage { seconds, peak_megabytes: peak } = measure(&polarsim.command(folder.path(), &job))?;
            println!("{seconds:7.2} s {peak:5.0} MB  polarsim {job}");
        }
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let polarsim = Polarsim::build()?;
    let case = Case::large("Sc");
    let bench = Bench::new(&polarsim, &case, "--frames 8 --no-corners")?;
    machine_against_verilator("SC", &bench, 20)?;
    let list_bench = Bench::list(&polarsim, &ListCase::large(), "--frames 8 --no-corners")?;
    machine_against_verilator("L = 8", &list_bench, 2)?;
    check_large_dumps(&bench)?;
    error_rates()?;
    list_error_rates()?;
    list_scaling(&polarsim)?;
    scaling(&polarsim)
}
