//! The Python wheel.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::release::linker::Linker;
use crate::tools::{output, root};

fn pip() -> Command {
    let mut pip = Command::new("python3");
    pip.args(["-m", "pip", "--disable-pip-version-check"]);
    pip
}

pub fn has_pip() -> bool {
    output(pip().arg("--version")).is_ok()
}

/// maturin's arguments, as the words of a shell. maturin holds the module's symbols against the wheel's tag,
/// and fails if they are too new for that tag. With `pypi` it chooses the oldest tag that they allow.
fn maturin_arguments(linker: &Linker) -> Result<String> {
    let tag = match linker {
        Linker::Zig(_) => "manylinux2014",
        Linker::Host => "pypi",
    };
    let flags = linker.rustc_flags();
    let mut words = vec!["--compatibility", tag, "--"];
    words.extend(flags.iter().map(String::as_str));
    Ok(shlex::try_join(words)?)
}

/// Builds it in `folder`. pip fetches maturin for that.
pub(super) fn build(folder: &Path, linker: &Linker) -> Result<PathBuf> {
    let scratch = tempfile::tempdir()?;
    output(
        pip()
            .args(["wheel", "--no-deps", "--wheel-dir"])
            .args([scratch.path(), &root()])
            .env("MATURIN_PEP517_ARGS", maturin_arguments(linker)?)
            .envs(linker.environment()),
    )?;
    let built = scratch
        .path()
        .read_dir()?
        .next()
        .context("pip built no wheel")??;
    let wheel = folder.join(built.file_name());
    fs::copy(built.path(), &wheel)?;
    Ok(wheel)
}

/// Installs it with NumPy in a new environment in `folder`, and returns that environment's Python.
pub fn install(folder: &Path) -> Result<PathBuf> {
    let wheel = build(folder, &Linker::find())?;
    output(Command::new("python3").args(["-m", "venv"]).arg(folder))?;
    let python = folder.join("bin/python");
    output(
        Command::new(&python)
            .args(["-m", "pip", "install"])
            .arg(wheel),
    )?;
    Ok(python)
}
