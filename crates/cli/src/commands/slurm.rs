use std::path::{Path, PathBuf};

use clap::Parser;
use sim::files::write_file;
use sim::{Error, Format, Result};

use super::ber::Ber;
use super::sweep::Sweep;
use crate::args::Emit;
use crate::terminal;

const EXAMPLES: &str = "\
Example:
  polarsim slurm --shards 100 --dir job --sbatch=--time=4:00:00 --print -- ber nr-fast-ssc --ebn0 5 --max-frames 1e11";

/// Submit a `ber` or `sweep` job as a Slurm array, with a merge that waits for it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Slurm {
    /// The tasks of the array
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    shards: u32,
    /// A folder on a shared disk, for the script, the logs, the shards and merged.json
    #[arg(long, value_name = "FOLDER")]
    dir: PathBuf,
    /// An option for sbatch, as in --sbatch=--partition=long; may be repeated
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

/// What the script must know of a job.
struct CheckedJob {
    /// The option that names a shard's file.
    result_option: &'static str,
    threads: Option<u16>,
}

fn quote(word: &str) -> Result<String> {
    shlex::try_quote(word).map(Into::into).map_err(Error::new)
}

fn quote_path(path: &Path) -> Result<String> {
    quote(
        path.to_str()
            .ok_or_else(|| Error::new("the path is not UTF-8; rename it").within(path.display()))?,
    )
}

fn quote_all(words: &[String]) -> Result<String> {
    shlex::try_join(words.iter().map(String::as_str)).map_err(Error::new)
}

impl Slurm {
    /// Checks the job here, so that a slip fails now and not in every task.
    fn check_job(&self) -> Result<CheckedJob> {
        let words: Vec<&str> = self
            .job
            .iter()
            .map(String::as_str)
            .filter(|word| !["-v", "--verbose"].contains(word))
            .collect();
        if !matches!(words.first(), Some(&"ber" | &"sweep")) {
            return Err(Error::new("only `ber` and `sweep` are split into shards"));
        }
        let job = Job::try_parse_from(["polarsim"].into_iter().chain(words)).map_err(|error| {
            Error::new(error.to_string().trim_start_matches("error: ").trim_end())
        })?;
        let names_outputs = |emit: &Emit| !emit.output.is_empty() || emit.format != Format::Text;
        match job {
            Job::Ber(ber)
                if ber.shard.is_none() && ber.checkpoint.is_none() && !names_outputs(&ber.emit) =>
            {
                ber.job()?;
                Ok(CheckedJob {
                    result_option: "--checkpoint",
                    threads: ber.limits.threads,
                })
            }
            Job::Sweep(sweep) if sweep.shard.is_none() && !names_outputs(&sweep.emit) => {
                sweep.job()?;
                Ok(CheckedJob {
                    result_option: "--output",
                    threads: sweep.limits.threads,
                })
            }
            _ => Err(Error::new(
                "leave --shard, --checkpoint, --output and --format out of the job; its result is \
                 merged.json in --dir",
            )),
        }
    }

    /// One script has three parts: it submits itself, runs a shard, and merges.
    fn script(&self, folder: &Path) -> Result<String> {
        let CheckedJob {
            result_option: option,
            threads,
        } = self.check_job()?;
        let shards = self.shards;
        let job = quote_all(&self.job)?;
        let extra = quote_all(&self.sbatch)?;
        let program = quote_path(&std::env::current_exe()?)?;
        let here = quote_path(&std::env::current_dir()?)?;
        let folder = quote_path(folder)?;
        let own_threads = if threads.is_none() {
            r#" --threads "${SLURM_CPUS_PER_TASK:-1}""#
        } else {
            ""
        };
        let cpus = threads.unwrap_or(1);
        Ok(format!(
            r#"#!/bin/sh
# Run this file without arguments to submit the job. Submitting it again resumes it.
set -eu
polarsim={program}
folder={folder}
case "${{1:-submit}}" in
shard)
    cd {here}
    exec "$polarsim" {job}{own_threads} \
        --shard "$SLURM_ARRAY_TASK_ID/{shards}" {option} "$folder/shard-$SLURM_ARRAY_TASK_ID.json"
    ;;
merge)
    cd "$folder"
    seq -f 'shard-%.0f.json' {shards} | xargs -x -s 2000000 "$polarsim" merge --output merged.json
    ;;
submit)
    mkdir -p "$folder"
    array=$(sbatch --parsable --job-name=polarsim --array=1-{shards} --cpus-per-task={cpus} --requeue \
        --chdir="$folder" --output=shard-%a.log --open-mode=append {extra} "$0" shard)
    merge=$(sbatch --parsable --job-name=polarsim-merge --dependency="afterany:${{array%%;*}}" \
        --chdir="$folder" --output=merge.log {extra} "$0" merge)
    printf 'submitted array %s and merge %s; the result will be %s/merged.json\n' "$array" "$merge" "$folder"
    ;;
esac
"#
        ))
    }

    pub fn run(self) -> Result<()> {
        let folder = std::path::absolute(&self.dir).map_err(|error| Error::io(&self.dir, error))?;
        let script = self.script(&folder)?;
        if self.print {
            return terminal::print(&script);
        }
        let path = folder.join("job.sh");
        std::fs::create_dir_all(&folder).map_err(|error| Error::io(&folder, error))?;
        if std::fs::read_to_string(&path).is_ok_and(|old| old != script) {
            return Err(
                Error::new("this folder holds another job; name a new one with --dir")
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
