//! `fit` on the reference RTL, with only the code and no map, against the config that the RTL was built from.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::rtl::{Bench, Case, Memory, Registers, Simulator};
use crate::tools::{Polarsim, json, output};

fn fit(polarsim: &Polarsim, case: &Case) -> Result<()> {
    let bench = Bench::new(polarsim, case, "--frames 2")?;
    output(&mut bench.build(Simulator::Icarus, "dump.vcd")?)?;
    let code = format!(
        "(code: (length: {}, construction: {}))",
        case.length, case.construction
    );
    fs::write(bench.path().join("code.ron"), code)?;
    let run = |words: &str| json(&mut polarsim.command(bench.path(), words), 0);
    let fit = run("fit code.ron dump.vcd -o fitted.ron")?;
    let longer = |config: &str| -> Result<_> {
        let latency = run(&format!(
            "latency {config} --set code=(length:1024,construction:Nr(k:512))"
        ))?;
        latency["cycles"]["total"].as_u64().context("no latency")
    };
    let (fitted, own) = (longer("fitted.ron")?, longer("config.ron")?);
    ensure!(
        fitted == own,
        "{fitted} cycles at N = 1024, and not {own}: {}{}",
        fit["map"],
        fit["config"]
    );
    Ok(())
}

pub fn run(polarsim: &Polarsim) -> Result<()> {
    let mut count = 0;
    for scheduler in ["Sc", "Ssc", "FastSsc"] {
        for (pes, in_pes, memory) in [
            (4, false, Case::large("Sc").memory),
            (8, true, Memory::WriteLatency),
        ] {
            let case = Case {
                length: 128,
                construction: "Nr(k: 64)".into(),
                pes,
                registers: Registers {
                    after_memory: false,
                    in_pes,
                },
                memory,
                ..Case::large(scheduler)
            };
            fit(polarsim, &case).with_context(|| format!("{case:?}"))?;
            count += 1;
        }
    }
    println!(
        "ok  {count} decoders are fitted at N = 128 without a map, and take their own cycles at N = 1024"
    );
    Ok(())
}
