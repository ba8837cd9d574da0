//! The commands, each in a module of its own.

mod ber;
mod check;
mod code;
mod compare;
mod encode;
mod fit;
mod generate;
mod init;
mod latency;
mod merge;
mod presets;
mod run;
mod signals;
mod size;
mod slurm;
mod sweep;
mod trace;
mod vectors;

use std::path::PathBuf;

use sim::Result;

use crate::outcome::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Run(run::Run),
    Latency(latency::Latency),
    Code(code::Code),
    Encode(encode::Encode),
    Compare(compare::Compare),
    Sweep(sweep::Sweep),
    Size(size::Size),
    Trace(trace::Trace),
    Fit(fit::Fit),
    Check(check::Check),
    Signals(signals::Signals),
    Vectors(vectors::Vectors),
    Ber(ber::Ber),
    Merge(merge::Merge),
    Slurm(slurm::Slurm),
    Presets(presets::Presets),
    Init(init::Init),
    Generate(generate::Generate),
}

impl Command {
    /// Runs the command.
    ///
    /// `describe` gives clap's description of the whole command line, for completions and the man page.
    /// `program` is the file that Slurm's scripts start, if that is not this process's executable.
    pub fn run(self, describe: fn() -> clap::Command, program: Option<PathBuf>) -> Result<Outcome> {
        match self {
            Self::Check(command) => return command.run(),
            Self::Fit(command) => return command.run(),
            Self::Trace(command) => return command.run(),
            Self::Run(command) => command.run(),
            Self::Latency(command) => command.run(),
            Self::Code(command) => command.run(),
            Self::Encode(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Sweep(command) => command.run(),
            Self::Size(command) => command.run(),
            Self::Signals(command) => command.run(),
            Self::Vectors(command) => command.run(),
            Self::Ber(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Slurm(command) => command.run(program),
            Self::Presets(command) => command.run(),
            Self::Init(command) => command.run(),
            Self::Generate(command) => command.run(describe()),
        }
        .map(|()| Outcome::Success)
    }
}
