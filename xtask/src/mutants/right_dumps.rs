//! The right dumps that the survey damages: one of each kind of design, with short codes.

use std::fs;

use anyhow::Result;
use sim::files::{LlrFile, LlrOptions};

use super::dump::Signal::{
    BitIndex, BitsCount, BitsIndex, BitsStrobe, BitsValue, Bus, Condition, Decoding, Done, Enable,
    LlrsStrobe, LlrsValue, Reset, Stage, Start, Waiting, When,
};
use super::dump::{self, Class, Probe, Quantity, Table};
use super::map::{Content, Settings};
use super::model::{Llrs, Model, Overlap};
use crate::cosim::{general, unrolled};
use crate::rtl::{Bench, Case, ListCase, Registers, Simulator, Widths};
use crate::tools::{Polarsim, output, root};

/// A double buffer's rule looks two frames back, so three frames are the fewest that try every rule.
const FRAMES: &str = "--frames 3 --no-corners";

/// A right dump, with every signal that its design has for a map.
pub struct RightDump {
    pub name: &'static str,
    pub model: Model,
    pub table: Table,
    pub settings: Settings,
    /// These are the frames' LLRs, if the table does not show them coming in.
    pub llrs: Option<Vec<Llrs>>,
}

/// The signals that have the same names in every decoder of tests/rtl that is not unrolled.
const CONTROLLER: [Probe; 6] = [
    (Reset, "reset"),
    (Start, "start"),
    (Done, "done"),
    (Decoding, "decoding"),
    (Stage, "stage"),
    (BitIndex, "bit_index"),
];

/// Simulates a bench, and samples `probes` in each of `scopes`.
fn simulate(
    name: &'static str,
    bench: &Bench,
    scopes: &[&str],
    probes: &[Probe],
    settings: Settings,
) -> Result<RightDump> {
    output(bench.build(Simulator::Icarus, "dump.vcd")?.arg("+values"))?;
    let read = |file| fs::read_to_string(bench.path().join(file));
    Ok(RightDump {
        name,
        model: Model::new(bench.polarsim, &read("config.ron")?)?,
        table: dump::read(
            &read("dump.vcd")?,
            &format!("{}clk", scopes[0]),
            scopes,
            probes,
        )?,
        settings,
        llrs: None,
    })
}

fn small_case(scheduler: &'static str, length: u32) -> Case {
    Case {
        length,
        construction: format!("Nr(k: {})", length / 2),
        pes: length / 4,
        widths: Widths {
            channel: 5,
            internal: 6,
        },
        registers: Registers {
            after_memory: false,
            in_pes: true,
        },
        ..Case::large(scheduler)
    }
}

fn sc(polarsim: &Polarsim) -> Result<RightDump> {
    let bench = Bench::new(polarsim, &small_case("Sc", 8), FRAMES)?;
    let own = [
        (Condition(Class::F), "issue && !is_g"),
        (Condition(Class::G), "issue && is_g"),
        (LlrsStrobe, "load"),
        (LlrsValue, "load_llrs"),
        (BitsStrobe, "bits_valid"),
        (BitsValue, "bits"),
        (When(Quantity::OperandsA), "path.read_valid"),
        (Bus(Quantity::OperandsA), "path.read_llrs"),
        (When(Quantity::PartialSums), "path.read_valid"),
        (Bus(Quantity::PartialSums), "path.read_sums"),
        (When(Quantity::PeResults), "path.result_valid"),
        (Bus(Quantity::PeResults), "results"),
        (When(Quantity::Decisions), "bits_valid"),
        (Bus(Quantity::Decisions), "bits"),
    ];
    let probes = [&CONTROLLER[..], &own].concat();
    simulate(
        "sc",
        &bench,
        &["tb.rtl.dut."],
        &probes,
        Settings::of(Content::All),
    )
}

fn fast_ssc(polarsim: &Polarsim) -> Result<RightDump> {
    let case = Case {
        construction: "Mask(\"1111111011001000\")".into(),
        ..small_case("FastSsc", 16)
    };
    let bench = Bench::new(polarsim, &case, FRAMES)?;
    let own = [
        (Condition(Class::F), "issue && op == 0"),
        (Condition(Class::G), "issue && is_g"),
        (Condition(Class::Decide), "issue && is_pass"),
        (LlrsStrobe, "load"),
        (LlrsValue, "load_llrs"),
        (BitsStrobe, "bits_valid"),
        (BitsValue, "bits"),
        (BitsCount, "bits_count"),
        (BitsIndex, "bits_index"),
    ];
    let probes = [&CONTROLLER[..], &own].concat();
    simulate(
        "fast-ssc",
        &bench,
        &["tb.rtl.dut."],
        &probes,
        Settings::of(Content::All),
    )
}

/// The cycles of this list's copies and CRC tries depend on the data.
fn list(polarsim: &Polarsim) -> Result<RightDump> {
    let case = ListCase {
        length: 16,
        k: 9,
        pes: 4,
        size: 2,
        crc_bits: 3,
        crc_taps: 3,
        node_stage: 2,
        copy_cycles: 1,
        update_cycles: 1,
        choose_cycles: 1,
        try_cycles: 1,
        ..ListCase::large()
    };
    let bench = Bench::list(polarsim, &case, FRAMES)?;
    let own = [
        (Condition(Class::F), "compute && !is_g"),
        (Condition(Class::G), "compute && is_g"),
        (Condition(Class::Sort), "sort"),
        (Condition(Class::Copy), "copy"),
        (Condition(Class::Update), "update"),
        (Condition(Class::Choose), "choose"),
        (Condition(Class::Crc), "try_crc"),
        (Condition(Class::Restart), "restart"),
        (LlrsStrobe, "load"),
        (LlrsValue, "load_llrs"),
        (BitsStrobe, "done"),
        (BitsValue, "bits"),
    ];
    let probes = [&CONTROLLER[..], &own].concat();
    simulate(
        "list",
        &bench,
        &["list_tb.dut."],
        &probes,
        Settings::of(Content::All),
    )
}

/// The general decoder, with a double buffer if it has one context.
fn general(polarsim: &Polarsim, name: &'static str, contexts: usize) -> Result<RightDump> {
    let case = general::Case::small(contexts as u32);
    let length = case.mask.len() as u32;
    let bench = Bench::general(polarsim, &case.config(), length, FRAMES, &case.header())?;
    let own = [
        (Condition(Class::F), "working && is_f"),
        (Condition(Class::G), "working && is_g"),
        (Condition(Class::Decide), "working && is_decision"),
        (Condition(Class::PartialSums), "combining"),
        (LlrsStrobe, "start"),
        (LlrsValue, "load_llrs"),
        (BitsStrobe, "bits_valid"),
        (BitsValue, "bits"),
        (BitsCount, "bits_count"),
    ];
    let probes = [&CONTROLLER[..], &own].concat();
    let scopes = ["general_tb.contexts[0].dut.", "general_tb.contexts[1].dut."];
    let settings = Settings {
        overlaps_next_frame: contexts == 1,
        ..Settings::of(Content::Information)
    };
    simulate(name, &bench, &scopes[..contexts], &probes, settings)
}

fn unrolled(polarsim: &Polarsim) -> Result<RightDump> {
    let case = unrolled::Case {
        mask: "11101000".into(),
        is_ssc: true,
        llr_bits: 5,
        pipeline_cycles: 1,
        interval_cycles: 2,
        pause_cycles: 2,
    };
    let bench = case.bench(polarsim, "--frames 5 --no-corners")?;
    let probes = [
        (Reset, "reset"),
        (Start, "start"),
        (Done, "done"),
        (BitsStrobe, "done"),
        (BitsValue, "bits"),
    ];
    let mut dump = simulate(
        "unrolled",
        &bench,
        &["unrolled_tb."],
        &probes,
        Settings::of(Content::Codeword),
    )?;
    let file = LlrFile::read(
        &bench.path().join("llr.hex"),
        &dump.model.design,
        LlrOptions::default(),
    )?;
    let whole_numbers = |frame: &[f64]| frame.iter().map(|&llr| llr as i64).collect();
    dump.llrs = Some(file.frames().map(whole_numbers).collect());
    Ok(dump)
}

/// One of the dumps in tests/streams, which have a clock enable and valid/ready streams.
fn stream(polarsim: &Polarsim, name: &'static str) -> Result<RightDump> {
    let probes = [
        (Reset, "rst"),
        (Enable, "ce"),
        (Waiting, "s_ready && !s_valid || m_valid && !m_ready"),
        (Start, "start"),
        (Done, "done"),
        (Decoding, "busy"),
        (Condition(Class::F), "busy && !is_g"),
        (Condition(Class::G), "busy && is_g"),
        (Stage, "stage"),
        (BitIndex, "index"),
        (LlrsStrobe, "s_valid && s_ready"),
        (LlrsValue, "s_data"),
        (BitsStrobe, "m_valid && m_ready"),
        (BitsValue, "m_data"),
    ];
    let read = |file: &str| fs::read_to_string(root().join("tests/streams").join(file));
    Ok(RightDump {
        name,
        model: Model::new(polarsim, &read("decoder.ron")?)?,
        table: dump::read(
            &read(&format!("{name}.vcd"))?,
            "tb.dut.clk",
            &["tb.dut."],
            &probes,
        )?,
        settings: Settings::of(Content::Information),
        llrs: None,
    })
}

/// The model's own waveform of a small SC decoder. `fields` are added to its config.
fn own_waveform(polarsim: &Polarsim, name: &'static str, fields: &str) -> Result<RightDump> {
    let config = format!(
        "(code: (length: 8, construction: Nr(k: 4)), pe: (count: 2), channel: Awgn(Sigma(0.9)),
          llr: Fixed(channel_bits: 5, internal_bits: 6, fraction_bits: 1), {fields})"
    );
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("config.ron"), &config)?;
    let run = "run config.ron --frames 3 --trace dump.vcd --write-map map.ron";
    output(&mut polarsim.command(folder.path(), run))?;

    let model = Model::new(polarsim, &config)?;
    let mut probes = vec![
        (Start, "start"),
        (Done, "done"),
        (LlrsStrobe, "load"),
        (LlrsValue, "llrs"),
        (BitsStrobe, "unload"),
        (BitsValue, "bits"),
    ];
    if !matches!(model.overlap, Overlap::Unrolled { .. }) {
        probes.extend([
            (Decoding, "decoding"),
            (Condition(Class::F), "f"),
            (Condition(Class::G), "g"),
            (Stage, "stage"),
            (BitIndex, "bit_index"),
            (Bus(Quantity::PeResults), "pe1, pe0"),
        ]);
    }
    let scopes: &[&str] = match model.overlap {
        Overlap::Interleaved => &["polarsim.context0_", "polarsim.context1_"],
        _ => &["polarsim."],
    };
    let vcd = fs::read_to_string(folder.path().join("dump.vcd"))?;
    Ok(RightDump {
        name,
        table: dump::read(&vcd, "polarsim.clk", scopes, &probes)?,
        model,
        settings: Settings::of(Content::Information),
        llrs: None,
    })
}

/// Simulates or reads every right dump.
pub fn all(polarsim: &Polarsim) -> Result<Vec<RightDump>> {
    let ports = "start_cycles: 1, load_width_llrs: 4, setup_cycles: 1, unload_width_bits: 2, finish_cycles: 1";
    let own = |name, fields: &str| own_waveform(polarsim, name, fields);
    Ok(vec![
        sc(polarsim)?,
        fast_ssc(polarsim)?,
        list(polarsim)?,
        general(polarsim, "double-buffer", 1)?,
        general(polarsim, "interleaved", 2)?,
        unrolled(polarsim)?,
        stream(polarsim, "input-waits")?,
        stream(polarsim, "output-waits")?,
        stream(polarsim, "every-other")?,
        own("own-no-ports", "")?,
        own("own-ports", &format!("frame: ({ports})"))?,
        own(
            "own-double-buffer",
            &format!("frame: ({ports}, double_buffered: true)"),
        )?,
        own(
            "own-interleaved",
            &format!("frame: ({ports}), in_flight: Interleaved(frames: 2)"),
        )?,
        own(
            "own-unrolled",
            &format!("frame: ({ports}), in_flight: Unrolled(interval_cycles: 3)"),
        )?,
    ])
}
