//! Running polarsim and other programs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use sim::trace::{self, Header};
use sim::{Design, Frames, RandomFrames, Run, Source};

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("")
}

/// Runs a command that must succeed, and returns its stdout.
pub fn output(command: &mut Command) -> Result<String> {
    let done = command
        .output()
        .with_context(|| format!("cannot run {:?}; is it installed?", command.get_program()))?;
    let stdout = String::from_utf8_lossy(&done.stdout).into_owned();
    ensure!(
        done.status.success(),
        "{command:?} failed:\n{stdout}{}",
        String::from_utf8_lossy(&done.stderr)
    );
    Ok(stdout)
}

/// A cargo command that builds for release, unless xtask itself is not built so.
pub fn cargo(subcommand: &str) -> Command {
    let profile = if cfg!(debug_assertions) {
        "dev"
    } else {
        "release"
    };
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args([subcommand, "--locked", "--profile", profile])
        .args(["--message-format", "json-render-diagnostics"])
        .current_dir(root());
    cargo
}

/// Runs a command from [`cargo`], and returns the file that it built of `kind`, which is `bin` or `cdylib`.
pub fn artifact(cargo: &mut Command, kind: &str) -> Result<PathBuf> {
    let message = output(cargo)?
        .lines()
        .filter_map(|line| serde_json::from_str::<Value>(line).ok())
        .filter(|message| message["reason"] == "compiler-artifact")
        .rfind(|message| message["target"]["kind"][0] == kind)
        .context("cargo built nothing")?;
    let path = message["filenames"][0].as_str();
    Ok(path.context("cargo named no file")?.into())
}

/// The binary.
pub struct Polarsim(pub PathBuf);

impl Polarsim {
    pub fn build() -> Result<Self> {
        Ok(Self(artifact(
            cargo("build").args(["--package", "polarsim"]),
            "bin",
        )?))
    }

    /// `words` is split at spaces.
    pub fn command(&self, folder: &Path, words: &str) -> Command {
        let mut command = Command::new(&self.0);
        command.current_dir(folder).args(words.split_whitespace());
        command
    }
}

/// Runs a polarsim command that must exit with `status`, and returns its JSON.
pub fn json(command: &mut Command, status: i32) -> Result<Value> {
    let done = command.args(["--format", "json"]).output()?;
    let [stdout, stderr] = [&done.stdout, &done.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    ensure!(
        done.status.code() == Some(status),
        "{command:?} should exit {status}:\n{stdout:.4000}{stderr}"
    );
    Ok(serde_json::from_str(&stdout)?)
}

/// A design from the fields of a config.
pub fn design(name: &str, fields: &str) -> Result<Design> {
    Ok(Source::from_text(name, &format!("({fields})"))?.design()?)
}

/// The rows of a plain CSV file, by column name.
pub fn table(path: &Path) -> Result<Vec<HashMap<String, String>>> {
    let text = std::fs::read_to_string(path).with_context(|| path.display().to_string())?;
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let header = lines.next().context("the table is empty")?;
    Ok(lines
        .map(|cells| header.clone().zip(cells).collect())
        .collect())
}

/// Writes the trace of one random frame.
pub fn trace(design: &Design, path: &Path) -> Result<()> {
    let mut sinks = [trace::create(path, &Header::new(design)?)?];
    Run::new(design, &Frames::Random(RandomFrames::default()), &mut sinks)?;
    Ok(sinks.into_iter().try_for_each(|sink| sink.finish())?)
}

/// The items of a JSON list.
pub fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// The numbers in the lines of a testbench's log that begin with `word`.
pub fn logged(log: &str, word: &str) -> Vec<u64> {
    let number = |line: &str| line.strip_prefix(word)?.trim().parse().ok();
    log.lines().filter_map(number).collect()
}
