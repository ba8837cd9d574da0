use std::path::{Path, PathBuf};

use clap::Parser;
use sim::files::write_file;
use sim::{Error, Format, Result};

use super::options::SbatchOptions;
use super::script::{Script, may_replace};
use crate::args::Emit;
use crate::commands::ber::Ber;
use crate::commands::sweep::Sweep;
use crate::terminal;

const EXAMPLES: &str = "\
Example:
  polarsim slurm --shards 100 --dir job --sbatch=--time=4:00:00 --print -- ber nr-fast-ssc --ebn0 5 --max-frames 1e11";

/// Submit a `ber` or `sweep` job as a Slurm array, with a merge that waits for it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Slurm {
    /// The parts of the job, each of which is a task
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    shards: u32,
    /// A folder on a shared disk, for the script, the logs, the shards and merged.json
    #[arg(long, value_name = "FOLDER")]
    dir: PathBuf,
    /// An option for sbatch, as in --sbatch=--partition=long or --sbatch=--array=%20; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Print the script, and submit nothing
    #[arg(long)]
    print: bool,
    /// The `ber` or `sweep` command, after --
    #[arg(last = true, required = true, value_name = "COMMAND")]
    job: Vec<String>,
}

/// The commands that can be split.
#[derive(Parser)]
#[command(name = "polarsim")]
enum Job {
    Ber(Ber),
    Sweep(Sweep),
}

/// What the script needs to know about a job whose options have been checked.
struct CheckedJob {
    /// The job's option that names a shard's result file.
    result_option: &'static str,
    threads: Option<u16>,
}

impl Slurm {
    /// Parses and checks the job before it is submitted, so that a mistake fails once and not in every task.
    fn check_job(&self) -> Result<CheckedJob> {
        let arguments: Vec<&str> = self
            .job
            .iter()
            .map(String::as_str)
            .filter(|argument| !["-v", "--verbose"].contains(argument))
            .collect();
        if !matches!(arguments.first(), Some(&"ber" | &"sweep")) {
            return Err(Error::new("only `ber` and `sweep` are split into shards"));
        }
        let job =
            Job::try_parse_from(["polarsim"].into_iter().chain(arguments)).map_err(|error| {
                Error::new(error.to_string().trim_start_matches("error: ").trim_end())
            })?;
        let names_outputs = |emit: &Emit| !emit.output.is_empty() || emit.format != Format::Text;
        match job {
            Job::Ber(ber)
                if ber.shard.is_none()
                    && ber.checkpoint.is_none()
                    && ber.plot_cycles.is_none()
                    && !names_outputs(&ber.emit) =>
            {
                ber.job()?;
                Ok(CheckedJob {
                    result_option: "--checkpoint",
                    threads: ber.limits.threads,
                })
            }
            Job::Sweep(sweep)
                if sweep.shard.is_none()
                    && sweep.fronts.paths().next().is_none()
                    && !names_outputs(&sweep.emit) =>
            {
                sweep.job()?;
                Ok(CheckedJob {
                    result_option: "--output",
                    threads: sweep.limits.threads,
                })
            }
            _ => Err(Error::new(
                "leave --shard, --checkpoint, --output, --format and the plots out of the job; its result is \
                 merged.json in --dir",
            )),
        }
    }

    /// The text of job.sh.
    fn script(&self, program: &Path, folder: &Path) -> Result<String> {
        let CheckedJob {
            result_option,
            threads,
        } = self.check_job()?;
        let script = Script {
            program,
            folder,
            shards: self.shards,
            job: &self.job,
            result_option,
            threads,
            options: SbatchOptions::new(&self.sbatch, self.shards)?,
        };
        script.text()
    }

    pub fn run(self, program: Option<PathBuf>) -> Result<()> {
        let program = program.map_or_else(std::env::current_exe, Ok)?;
        let folder = std::path::absolute(&self.dir).map_err(|error| Error::io(&self.dir, error))?;
        let script = self.script(&program, &folder)?;
        if self.print {
            return terminal::print(&script);
        }
        let path = folder.join("job.sh");
        std::fs::create_dir_all(&folder).map_err(|error| Error::io(&folder, error))?;
        if std::fs::read_to_string(&path).is_ok_and(|old| !may_replace(&old, &script, &folder)) {
            return Err(
                Error::new("this folder holds another job; to resume it, keep its command, --shards and working \
                     folder, or else name a new one with --dir")
                    .within(folder.display()),
            );
        }
        write_file(&path, &script)?;
        match std::process::Command::new("sh").arg(&path).status() {
            Ok(status) if status.success() => Ok(()),
            _ => Err(Error::new(
                "sbatch failed; run this script where Slurm is installed, or mend the --sbatch options",
            )
            .within(path.display())),
        }
    }
}
