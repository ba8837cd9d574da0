//! Files that are kept in the repository but made by the product. A test checks them for drift.

use std::path::Path;

use anyhow::Result;
use sim::files::write_file;
use sim::{Comparison, Document, Format, Source};

use crate::tools::{root, trace};

const VARIANTS: [&str; 9] = [
    "sc",
    "skip-frozen",
    "two-bit",
    "precomputation",
    "four-bit",
    "ssc",
    "fast-ssc",
    "hanif",
    "pipelined",
];

fn write(root: &Path) -> Result<Comparison> {
    for preset in ["fig3-p4", "fig3-p2", "fig3-p1", "fig3-ssc"] {
        for extension in ["txt", "csv", "jsonl"] {
            trace(
                &Source::open(preset)?.design()?,
                &root.join(format!("traces/{preset}.{extension}")),
            )?;
        }
    }
    let designs = VARIANTS
        .iter()
        .map(|variant| Source::open(&format!("nr-{variant}"))?.design())
        .collect::<Result<Vec<_>, _>>()?;
    let comparison = Comparison::new(&designs, None)?;
    write_file(
        &root.join("docs/figures/schedulers.svg"),
        &comparison.render(Format::Svg)?,
    )?;
    Ok(comparison)
}

pub fn run() -> Result<()> {
    print!("{}", write(&root())?.render(Format::Markdown)?);
    Ok(())
}

/// This also checks every point of the paper's figures.
#[test]
fn generated_files_are_current() {
    let fresh = tempfile::tempdir().unwrap();
    let read = |path: &Path| std::fs::read_to_string(path).unwrap();
    let folders = ["traces", "docs/figures"];
    folders
        .iter()
        .for_each(|folder| std::fs::create_dir_all(fresh.path().join(folder)).unwrap());
    write(fresh.path()).unwrap();
    let slopes = crate::paper::draw(&fresh.path().join("docs/figures"))
        .unwrap()
        .render(Format::Markdown)
        .unwrap();
    assert!(
        read(&root().join("docs/paper.md")).contains(&slopes),
        "docs/paper.md should show\n{slopes}"
    );
    for folder in folders {
        for file in fresh
            .path()
            .join(folder)
            .read_dir()
            .unwrap()
            .map(Result::unwrap)
        {
            let kept = root().join(folder).join(file.file_name());
            assert!(
                read(&file.path()) == read(&kept),
                "{kept:?} is stale; run `cargo xtask generate` and `cargo xtask paper`"
            );
        }
    }
}
