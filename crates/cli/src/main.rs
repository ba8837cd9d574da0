//! The `polarsim` command.

mod args;
mod commands;
mod outcome;
mod terminal;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::outcome::Outcome;

const EXAMPLES: &str = "\
Examples:
  polarsim run fig3-p2
  polarsim latency nr-ssc --set pe.count=16

CONFIG is a RON file, or one of `polarsim presets`.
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

fn main() -> ExitCode {
    let cli = Cli::parse();
    if cli.verbose {
        let level = tracing_subscriber::filter::LevelFilter::DEBUG;
        tracing_subscriber::fmt()
            .with_max_level(level)
            .with_writer(std::io::stderr)
            .init();
    }
    terminal::quiet_guarded_panics();
    match cli.command.run(Cli::command) {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::Mismatch) => ExitCode::from(1),
        Err(error) if error.is_broken_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            _ = writeln!(std::io::stderr(), "error: {error}");
            ExitCode::from(2)
        }
    }
}
