//! The release archive, and the Python wheel beside it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::release::linker::Linker;
use crate::release::wheel;
use crate::tools::{Polarsim, artifact, cargo, output, root};

const GENERATED: [(&str, &str); 5] = [
    ("bash", "completions/polarsim.bash"),
    ("zsh", "completions/_polarsim"),
    ("fish", "completions/polarsim.fish"),
    ("powershell", "completions/_polarsim.ps1"),
    ("man", "polarsim.1"),
];

/// These keep their paths. The examples run the reference RTL.
const COPIED: [&str; 9] = [
    "README.md",
    "CONTRIBUTING.md",
    "LICENSE-FONT",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "docs",
    "configs",
    "examples",
    "tests/rtl",
];

fn copy_into(folder: &Path, file: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    fs::copy(file, folder.join(file.file_name().unwrap_or_default()))?;
    Ok(())
}

fn copy_tree(from: &Path, to: &Path) -> Result<()> {
    if from.is_file() {
        return copy_into(&to.with_file_name(""), from);
    }
    for entry in from.read_dir()? {
        let name = entry?.file_name();
        // What running an example leaves behind.
        if name != "build" && name != "__pycache__" {
            copy_tree(&from.join(&name), &to.join(&name))?;
        }
    }
    Ok(())
}

/// Builds the one target that `selection` names, and returns its file of `kind`.
fn link(linker: &Linker, selection: &[&str], kind: &str) -> Result<PathBuf> {
    let mut rustc = cargo("rustc");
    rustc
        .args(selection)
        .arg("--")
        .args(linker.rustc_flags())
        .envs(linker.environment());
    artifact(&mut rustc, kind)
}

fn fill(folder: &Path, linker: &Linker) -> Result<()> {
    let command = link(
        linker,
        &["--package", "polarsim", "--bin", "polarsim"],
        "bin",
    )?;
    let polarsim = Polarsim(command);
    copy_into(folder, &polarsim.0)?;
    fs::create_dir_all(folder.join("completions"))?;
    for (kind, file) in GENERATED {
        let text = output(&mut polarsim.command(folder, &format!("generate {kind}")))?;
        fs::write(folder.join(file), text)?;
    }
    let library = link(linker, &["--package", "polarsim-c", "--lib"], "cdylib")?;
    copy_into(&folder.join("lib"), &library)?;
    copy_tree(
        &root().join("crates/c-api/include"),
        &folder.join("include"),
    )?;
    for path in COPIED {
        copy_tree(&root().join(path), &folder.join(path))?;
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let linker = Linker::find();
    let mut name = format!(
        "polarsim-{}-{}-{}",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::ARCH,
        std::env::consts::OS
    );
    if linker.is_host_for_want_of_zig() {
        name.push_str("-host");
        eprintln!(
            "warning: this is a host build, which may not load on an older glibc than this machine's; \
             to link for glibc 2.17, first run `python3 -m pip install ziglang`"
        );
    }
    let scratch = tempfile::tempdir()?;
    fill(&scratch.path().join(&name), &linker)?;

    let dist = root().join("target/dist");
    let archive = dist.join(format!("{name}.tar.gz"));
    fs::create_dir_all(&dist)?;
    output(
        Command::new("tar")
            .current_dir(scratch.path())
            .arg("-czf")
            .arg(&archive)
            .arg(&name),
    )?;
    // Scripts read the archive's path, so nothing else goes to stdout.
    println!("{}", archive.display());

    if wheel::has_pip() {
        eprintln!("the wheel is {}", wheel::build(&dist, &linker)?.display());
    } else {
        eprintln!("warning: there is no wheel; for that, install Python 3.10 or later with pip");
    }
    Ok(())
}
