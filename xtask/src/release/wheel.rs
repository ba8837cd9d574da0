//! The Python wheel.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::tools::{output, root};

fn pip() -> Command {
    let mut pip = Command::new("python3");
    pip.args(["-m", "pip", "--disable-pip-version-check"]);
    pip
}

pub fn has_pip() -> bool {
    output(pip().arg("--version")).is_ok()
}

/// Builds it in `folder`. pip fetches maturin for that.
pub fn build(folder: &Path) -> Result<PathBuf> {
    let scratch = tempfile::tempdir()?;
    output(
        pip()
            .args(["wheel", "--no-deps", "--wheel-dir"])
            .args([scratch.path(), &root()])
            .env("MATURIN_PEP517_ARGS", "--compatibility pypi"),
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
    let wheel = build(folder)?;
    output(Command::new("python3").args(["-m", "venv"]).arg(folder))?;
    let python = folder.join("bin/python");
    output(
        Command::new(&python)
            .args(["-m", "pip", "install"])
            .arg(wheel),
    )?;
    Ok(python)
}
