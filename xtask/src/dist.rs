//! The release archive.

use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::tools::{Polarsim, output, root};

const GENERATED: [(&str, &str); 5] = [
    ("bash", "completions/polarsim.bash"),
    ("zsh", "completions/_polarsim"),
    ("fish", "completions/polarsim.fish"),
    ("powershell", "completions/_polarsim.ps1"),
    ("man", "polarsim.1"),
];

pub fn run() -> Result<()> {
    let polarsim = Polarsim::build()?;
    let name = format!(
        "polarsim-{}-{}-{}",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::ARCH,
        std::env::consts::OS
    );
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path().join(&name);
    fs::create_dir_all(folder.join("completions"))?;
    fs::copy(
        &polarsim.0,
        folder.join(polarsim.0.file_name().unwrap_or_default()),
    )?;
    for (kind, file) in GENERATED {
        fs::write(
            folder.join(file),
            output(&mut polarsim.command(&folder, &format!("generate {kind}")))?,
        )?;
    }
    output(
        Command::new("cp")
            .current_dir(root())
            .args([
                "-R",
                "README.md",
                "LICENSE-MIT",
                "LICENSE-APACHE",
                "docs",
                "configs",
            ])
            .arg(&folder),
    )?;
    let archive = root().join(format!("target/dist/{name}.tar.gz"));
    fs::create_dir_all(archive.with_file_name(""))?;
    output(
        Command::new("tar")
            .current_dir(scratch.path())
            .arg("-czf")
            .arg(&archive)
            .arg(&name),
    )?;
    println!("{}", archive.display());
    Ok(())
}
