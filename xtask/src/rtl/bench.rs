//! Builds and runs the reference RTL.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use super::list_case::ListCase;
use crate::tools::{Polarsim, items, json, output, root};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Simulator {
    Icarus,
    Verilator,
    /// Optimised, and without a waveform.
    VerilatorFast,
}

/// One decoder and code.
#[derive(Clone, Debug)]
pub struct Case {
    pub scheduler: &'static str,
    pub length: u32,
    pub construction: String,
    pub pes: u32,
    pub widths: Widths,
    pub registers: Registers,
    pub memory: Memory,
}

/// The bits of an LLR.
#[derive(Clone, Copy, Debug)]
pub struct Widths {
    pub channel: u32,
    pub internal: u32,
}

/// The pipeline registers that are switched on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Registers {
    pub after_memory: bool,
    pub in_pes: bool,
}

impl Case {
    /// The 5G (1024, 512) code on 64 PEs, without any register.
    pub fn large(scheduler: &'static str) -> Self {
        Self {
            scheduler,
            length: 1024,
            construction: "Nr(k: 512)".into(),
            pes: 64,
            widths: Widths {
                channel: 6,
                internal: 8,
            },
            registers: Registers::default(),
            memory: Memory::Ideal,
        }
    }
}

/// What slows the LLR memory down. To the RTL a write latency and a missing bypass are alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Memory {
    Ideal,
    WriteLatency,
    NoBypass,
    SinglePort,
}

/// One change to a file of the RTL.
pub struct Patch {
    pub file: &'static str,
    pub old: &'static str,
    pub new: &'static str,
}

/// A folder with a case's config, vectors and a copy of the RTL.
pub struct Bench<'a> {
    pub polarsim: &'a Polarsim,
    folder: TempDir,
    /// The top module, and the decoder that its map is named after.
    testbench: &'static str,
    decoder: &'static str,
    parameters: Vec<(&'static str, u64)>,
}

/// The folders of the SC, Fast-SSC and list decoders, whose blocks the other decoders use too.
const SOURCE_FOLDERS: [&str; 2] = ["tests/rtl", "tests/rtl/list"];

/// The Verilog files of the SC, Fast-SSC and list decoders.
pub fn sources() -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for folder in SOURCE_FOLDERS {
        for entry in root().join(folder).read_dir()? {
            files.push(entry?.path());
        }
    }
    files.retain(|path| path.extension().is_some_and(|extension| extension == "v"));
    Ok(files)
}

/// Copies the files of one of the repository's folders, without those of the folders in it.
fn copy_files(from: &str, to: &Path) -> Result<()> {
    for entry in root().join(from).read_dir()? {
        let entry = entry?;
        if entry.path().is_file() {
            fs::copy(entry.path(), to.join(entry.file_name()))?;
        }
    }
    Ok(())
}

impl<'a> Bench<'a> {
    /// `frames` are options of `polarsim vectors`.
    pub fn new(polarsim: &'a Polarsim, case: &Case, frames: &str) -> Result<Self> {
        let Case {
            scheduler,
            length,
            ref construction,
            pes,
            widths: Widths { channel, internal },
            registers,
            memory,
        } = *case;
        let read = u32::from(registers.after_memory);
        let pipeline = u32::from(registers.in_pes);
        let slowed = match memory {
            Memory::Ideal => "",
            Memory::WriteLatency => "write_latency_cycles: 1",
            Memory::NoBypass => "bypass: false",
            Memory::SinglePort => "ports: Single",
        };
        let config = format!(
            "(code: (length: {length}, construction: {construction}), scheduler: {scheduler},
              pe: (count: {pes}, pipeline_cycles: {pipeline}), memory: (read_latency_cycles: {read}, {slowed}),
              llr: Fixed(channel_bits: {channel}, internal_bits: {internal}, fraction_bits: 1),
              frame: (start_cycles: 1, load_width_llrs: {pes}), channel: Awgn(EbN0Db(1.5)))"
        );
        let (mut bench, manifest) = Self::with_vectors(polarsim, &config, length, pes, frames)?;
        let instructions = manifest["files"]["program"]["words"]
            .as_u64()
            .filter(|_| scheduler != "Sc")
            .unwrap_or(0);
        let sizes = [
            ("N", length),
            ("P", pes),
            ("QC", channel),
            ("Q", internal),
            ("READ_REGISTER", read),
            ("PE_REGISTER", pipeline),
            (
                "WRITE_REGISTER",
                matches!(memory, Memory::WriteLatency | Memory::NoBypass).into(),
            ),
            ("SINGLE_PORT", (memory == Memory::SinglePort).into()),
        ];
        bench
            .parameters
            .extend(sizes.map(|(name, value)| (name, value.into())));
        bench.parameters.push(("INSTRUCTIONS", instructions));
        bench.decoder = if scheduler == "Sc" { "sc" } else { "fast_ssc" };
        Ok(bench)
    }

    /// The same for the list decoder.
    pub fn list(polarsim: &'a Polarsim, case: &ListCase, frames: &str) -> Result<Self> {
        let (mut bench, _) =
            Self::with_vectors(polarsim, &case.config(), case.length, case.pes, frames)?;
        bench
            .parameters
            .extend(case.parameters().map(|(name, value)| (name, value.into())));
        bench.testbench = "list_tb";
        bench.decoder = "list";
        Ok(bench)
    }

    /// The same for the unrolled decoder. `header` is its config.vh.
    pub fn unrolled(
        polarsim: &'a Polarsim,
        config: &str,
        length: u32,
        frames: &str,
        header: &str,
    ) -> Result<Self> {
        let (mut bench, _) = Self::with_vectors(polarsim, config, length, length, frames)?;
        copy_files("tests/rtl/unrolled", bench.path())?;
        fs::write(bench.path().join("config.vh"), header)?;
        bench.testbench = "unrolled_tb";
        bench.decoder = "unrolled";
        Ok(bench)
    }

    /// The same for the general decoder. `header` makes its config.vh from the length of the program.
    pub fn general(
        polarsim: &'a Polarsim,
        config: &str,
        length: u32,
        frames: &str,
        header: &str,
    ) -> Result<Self> {
        let (mut bench, _) = Self::with_vectors(polarsim, config, length, length, frames)?;
        for folder in ["general", "general/control", "general/nodes"] {
            copy_files(&format!("tests/rtl/{folder}"), bench.path())?;
        }
        fs::write(bench.path().join("config.vh"), header)?;
        bench.testbench = "general_tb";
        bench.decoder = "general";
        Ok(bench)
    }

    /// Also returns the manifest of the vectors.
    fn with_vectors(
        polarsim: &'a Polarsim,
        config: &str,
        length: u32,
        pes: u32,
        frames: &str,
    ) -> Result<(Self, Value)> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("config.ron"), config)?;
        for from in SOURCE_FOLDERS {
            copy_files(from, folder.path())?;
        }
        let options = format!(
            "vectors config.ron --dir . --kinds hex --llrs-per-word {pes} --bits-per-word {length} {frames}"
        );
        let manifest = json(&mut polarsim.command(folder.path(), &options), 0)?;
        let bench = Self {
            polarsim,
            folder,
            testbench: "tb",
            decoder: "sc",
            parameters: vec![("FRAMES", items(&manifest["frames"]).count() as u64)],
        };
        Ok((bench, manifest))
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Seeds a fault in this copy of the RTL.
    pub fn patch(&self, &Patch { file, old, new }: &Patch) -> Result<()> {
        let text = fs::read_to_string(self.path().join(file))?;
        ensure!(
            text.matches(old).count() == 1,
            "{file} should have `{old}` once"
        );
        Ok(fs::write(self.path().join(file), text.replace(old, new))?)
    }

    fn command(&self, program: impl AsRef<std::ffi::OsStr>, words: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.path())
            .args(words.split_whitespace());
        command
    }

    /// Compiles the testbench, and returns the command that runs it. `dump` is a .vcd or .fst name.
    pub fn build(&self, simulator: Simulator, dump: &str) -> Result<Command> {
        let parameters = |prefix: &str| {
            self.parameters
                .iter()
                .map(|(name, value)| format!("{prefix}{name}={value}"))
                .collect::<Vec<_>>()
        };
        let is_fst = dump.ends_with(".fst");
        let top = self.testbench;
        if simulator == Simulator::Icarus {
            output(
                self.command("iverilog", &format!("-g2005 -y . -o tb.vvp {top}.v"))
                    .args(parameters(&format!("-P{top}."))),
            )?;
            return Ok(self.command(
                "vvp",
                &format!(
                    "-n tb.vvp +dump={dump} {}",
                    if is_fst { "-fst" } else { "" }
                ),
            ));
        }
        let (options, optimise) = match simulator {
            Simulator::VerilatorFast => ("-O3 --x-assign fast --x-initial fast", "-O3"),
            _ => (
                if is_fst {
                    "--trace-fst --trace-depth 3"
                } else {
                    "--trace --trace-depth 3"
                },
                "-O0",
            ),
        };
        let make = format!("OPT_FAST={optimise} OPT_GLOBAL={optimise}");
        output(
            self.command(
                "verilator",
                &format!("--binary --timing -y . {top}.v {options}"),
            )
            .args(parameters("-G"))
            .args(["-MAKEFLAGS", &make]),
        )?;
        let arguments = if simulator == Simulator::Verilator {
            format!("+dump={dump}")
        } else {
            String::new()
        };
        Ok(self.command(self.path().join(format!("obj_dir/V{top}")), &arguments))
    }

    /// The signal map of this decoder.
    pub fn map(&self) -> PathBuf {
        let decoder = self.decoder;
        self.path().join(format!("{decoder}_decoder.map.ron"))
    }

    /// `polarsim check` on a dump, without LLRs.
    pub fn check_command(&self, dump: &str) -> Command {
        let mut command = self
            .polarsim
            .command(self.path(), &format!("check config.ron {dump} --map"));
        command.arg(self.map());
        command
    }

    /// Checks timing and data, and expects the exit `status`.
    pub fn check(&self, dump: &str, status: i32) -> Result<Value> {
        json(self.check_command(dump).args(["--llr", "llr.hex"]), status)
    }
}
