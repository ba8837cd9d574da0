use std::path::{Path, PathBuf};

use clap::Parser;
use sim::files::write_file;
use sim::{Error, Format, Result};

use super::Command;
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
    /// Checks the job here, so that a slip fails now and not in every task. Returns the option that
    /// names a shard's file, and the threads.
    fn check_job(&self) -> Result<(&'static str, Option<u16>)> {
        let words = ["polarsim"]
            .into_iter()
            .chain(self.job.iter().map(String::as_str));
        let parsed = crate::Cli::try_parse_from(words).map_err(|error| {
            Error::new(error.to_string().trim_start_matches("error: ").trim_end())
        })?;
        let (option, threads, emit, is_split) = match &parsed.command {
            Command::Ber(ber) => ber.job().map(|_| {
                (
                    "--checkpoint",
                    ber.limits.threads,
                    &ber.emit,
                    ber.shard.is_some() || ber.checkpoint.is_some(),
                )
            })?,
            Command::Sweep(sweep) => sweep.job().map(|_| {
                (
                    "--output",
                    sweep.limits.threads,
                    &sweep.emit,
                    sweep.shard.is_some(),
                )
            })?,
            _ => return Err(Error::new("only `ber` and `sweep` are split into shards")),
        };
        if is_split || !emit.output.is_empty() || emit.format != Format::Text {
            return Err(Error::new(
                "leave --shard, --checkpoint, --output and --format out of the job; its result is merged.json in --dir",
            ));
        }
        Ok((option, threads))
    }

    /// One script has three parts: it submits itself, runs a shard, and merges.
    fn script(&self, folder: &Path) -> Result<String> {
        let (option, threads) = self.check_job()?;
        let (shards, job, extra) = (self.shards, quote_all(&self.job)?, quote_all(&self.sbatch)?);
        let (program, here, folder) = (
            quote_path(&std::env::current_exe()?)?,
            quote_path(&std::env::current_dir()?)?,
            quote_path(folder)?,
        );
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
