//! The script of a job. It has three parts: it submits itself, runs a shard, and merges.

use std::path::Path;

use sim::{Error, Result};

use super::options::SbatchOptions;

/// The greatest index of an array under Slurm's default MaxArraySize.
const MAX_TASKS: u32 = 1000;
/// The file in which the script lists the arrays that Slurm has accepted.
const SUBMITTED: &str = "submitted.txt";

/// Everything that goes into the text of job.sh.
pub struct Script<'a> {
    pub program: &'a Path,
    pub folder: &'a Path,
    pub shards: u32,
    /// The `ber` or `sweep` command, as a list of arguments.
    pub job: &'a [String],
    /// The job's option that names a shard's result file.
    pub result_option: &'static str,
    pub threads: Option<u16>,
    pub options: SbatchOptions,
}

fn quote(argument: &str) -> Result<String> {
    shlex::try_quote(argument)
        .map(Into::into)
        .map_err(Error::new)
}

fn quote_path(path: &Path) -> Result<String> {
    let not_text = || Error::new("the path is not UTF-8; rename it").within(path.display());
    quote(path.to_str().ok_or_else(not_text)?)
}

fn quote_all(arguments: &[String]) -> Result<String> {
    shlex::try_join(arguments.iter().map(String::as_str)).map_err(Error::new)
}

/// The lines that say what a shard computes.
fn shard_command(script: &str) -> Option<&str> {
    let (_, from_cd) = script.split_once("\n    cd ")?;
    let (command, _) = from_cd.rsplit_once("\nmerge)\n")?;
    Some(command)
}

/// Whether the script `new` may replace the script `old`. It may if both compute the same, or if `old` was
/// never accepted by Slurm.
pub fn may_replace(old: &str, new: &str, folder: &Path) -> bool {
    let was_never_submitted = old.contains(SUBMITTED) && !folder.join(SUBMITTED).exists();
    was_never_submitted || shard_command(old) == shard_command(new)
}

impl Script<'_> {
    /// The range of tasks of each array, with the offset that is added to a task's number to give its shard.
    fn arrays(&self) -> Vec<(String, u32)> {
        if let Some(tasks) = &self.options.tasks {
            return vec![(tasks.clone(), 0)];
        }
        let mut arrays = Vec::new();
        for offset in (0..self.shards).step_by(MAX_TASKS as usize) {
            arrays.push((format!("1-{}", MAX_TASKS.min(self.shards - offset)), offset));
        }
        arrays
    }

    fn submit_arrays(&self) -> Result<String> {
        let cpus = self.threads.unwrap_or(1);
        let extra = quote_all(&self.options.for_array)?;
        let throttle = self
            .options
            .at_once
            .map_or(String::new(), |tasks| format!("%{tasks}"));
        let mut lines = String::new();
        for (tasks, offset) in self.arrays() {
            let log = if offset == 0 {
                "shard-%a.log".into()
            } else {
                format!("shard-{offset}+%a.log")
            };
            // A throttle holds for one array, so they must take turns.
            let turn = if offset > 0 && !throttle.is_empty() {
                r#" --dependency="afterany:${array%%;*}""#
            } else {
                ""
            };
            lines += &format!(
                r#"    array=$(sbatch --parsable --job-name=polarsim --array={tasks}{throttle} --cpus-per-task={cpus} --requeue \
        --chdir="$folder" --output={log} --open-mode=append {extra}{turn} "$0" shard {offset})
    echo "$array" >>"$folder/{SUBMITTED}"
    arrays="${{arrays:+$arrays:}}${{array%%;*}}"
"#
            );
        }
        Ok(lines)
    }

    pub fn text(&self) -> Result<String> {
        let Self {
            shards,
            result_option,
            ..
        } = self;
        let job = quote_all(self.job)?;
        let extra = quote_all(&self.options.for_merge)?;
        let program = quote_path(self.program)?;
        let here = quote_path(&std::env::current_dir()?)?;
        let folder = quote_path(self.folder)?;
        let own_threads = match self.threads {
            Some(_) => "",
            None => r#" --threads "${SLURM_CPUS_PER_TASK:-1}""#,
        };
        let submit_arrays = self.submit_arrays()?;
        Ok(format!(
            r#"#!/bin/sh
# Run this file without arguments to submit the job. Submitting it again resumes it.
set -eu
polarsim={program}
folder={folder}
case "${{1:-submit}}" in
shard)
    SLURM_ARRAY_TASK_ID=$((SLURM_ARRAY_TASK_ID + ${{2:-0}}))
    cd {here}
    exec "$polarsim" {job}{own_threads} \
        --shard "$SLURM_ARRAY_TASK_ID/{shards}" {result_option} "$folder/shard-$SLURM_ARRAY_TASK_ID.json"
    ;;
merge)
    cd "$folder"
    seq -f 'shard-%.0f.json' {shards} | xargs -x -s 2000000 "$polarsim" merge --output merged.json
    ;;
submit)
    mkdir -p "$folder"
    unset SBATCH_ARRAY_INX
    arrays=
{submit_arrays}    merge=$(sbatch --parsable --job-name=polarsim-merge --dependency="afterany:$arrays" \
        --chdir="$folder" --output=merge.log {extra} "$0" merge)
    printf 'submitted array %s and merge %s; the result will be %s/merged.json\n' "$arrays" "$merge" "$folder"
    ;;
esac
"#
        ))
    }
}
