//! The `polarsim` command, for its binary and for the Python package. It is no interface for other programs.

mod args;
mod commands;
mod help;
mod outcome;
mod progress;
mod terminal;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

use crate::outcome::Outcome;

const EXAMPLES: &str = "\
Examples:
  polarsim run fig3-p2
  polarsim latency nr-ssc --set pe.count=16

`polarsim help COMMAND` has its options. CONFIG is a RON file, or one of `polarsim presets`.
Exit status: 0 for success, 1 when a check finds a mismatch, 2 for bad usage or input.";

/// A cycle-accurate simulator of polar-code decoders in hardware
#[derive(Parser)]
#[command(name = "polarsim", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Show diagnostics on stderr
    #[arg(short, long, global = true, display_order = 900)]
    verbose: bool,
}

fn start_diagnostics(verbose: bool) {
    let level = if verbose {
        LevelFilter::DEBUG
    } else {
        LevelFilter::OFF
    };
    let diagnostics = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_filter(level);
    let of_progress = Targets::new().with_target(progress::TARGET, LevelFilter::TRACE);
    tracing_subscriber::registry()
        .with(diagnostics)
        .with(progress::Follower.with_filter(of_progress))
        .init();
}

/// Runs a command line, once in a process, and returns the exit status.
///
/// `program` is the file that starts the command again, where that is not this process's executable.
pub fn run(arguments: impl IntoIterator<Item = OsString>, program: Option<PathBuf>) -> u8 {
    let matches = help::grouped(Cli::command()).get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    start_diagnostics(cli.verbose);
    progress::start();
    let outcome = cli.command.run(Cli::command, program);
    progress::finish();
    match outcome {
        Ok(Outcome::Success) => 0,
        Ok(Outcome::Mismatch) => 1,
        Err(error) if error.is_broken_pipe() => 0,
        Err(error) => {
            terminal::fail(&error);
            2
        }
    }
}
