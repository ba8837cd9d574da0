//! Files that are kept in the repository but made by the product. A test checks them for drift.

use std::path::Path;

use anyhow::Result;
use polar_core::{Awgn, Channel};
use sim::ber::{Job, Limits};
use sim::files::write_file;
use sim::sweep::Sweep;
use sim::{Chart, Comparison, Design, Document, Format, Source};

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

/// `nr-fast-scl8` with some settings, under a name.
fn variant(name: &str, settings: &[(&str, &str)]) -> Result<Design> {
    let mut source = Source::open("nr-fast-scl8")?;
    source.set("name", &format!("{name:?}"))?;
    for (path, value) in settings {
        source.set(path, value)?;
    }
    Ok(source.design()?)
}

/// The plot of the command in docs/comparing.md.
fn pareto_figure(root: &Path) -> Result<()> {
    let mut source = Source::open("nr-fast-scl8")?;
    source.set("list.sort_cycles", "[1, 1, 2, 3]")?;
    let vary = ["list.size=2,4,8", "list.max_forks=0:2"].map(String::from);
    let mut sweep = Sweep::new(source, &vary)?;
    sweep.error_rate = Some((Channel::Awgn(Awgn::EbN0Db(1.5)), Limits::default()));
    let plot = sweep.run(|| {})?.plot(Chart::Fer)?;
    Ok(plot.save(&root.join("docs/figures/front.svg"))?)
}

/// The plot of the command in the README.
fn waterfall_figure(root: &Path) -> Result<()> {
    let designs = [
        Source::open("nr-fast-ssc")?.design()?,
        Source::open("nr-fast-scl8")?.design()?,
    ];
    let channels = [1.0, 1.25, 1.5, 1.75, 2.0].map(|db| Channel::Awgn(Awgn::EbN0Db(db)));
    let mut limits = Limits::default();
    limits.min_errors = 30;
    let results = Job::new(&designs, &channels, limits).run(|_| {})?;
    Ok(results.save(&root.join("docs/figures/waterfall.svg"))?)
}

/// These take too long for the test of drift.
fn list_figures(root: &Path) -> Result<()> {
    let measure = |designs: &[Design]| {
        let mut limits = Limits::default();
        limits.min_errors = 300;
        limits.max_frames = 1_000_000;
        let channels = [1.0, 1.25, 1.5, 1.75, 2.0, 2.25].map(|db| Channel::Awgn(Awgn::EbN0Db(db)));
        Job::new(designs, &channels, limits).run(|_| {})
    };
    let forks = [
        variant(
            "7 forks, 3 for SPC of 4 bits",
            &[("list.max_forks", "7"), ("scheduler.nodes.2.max_size", "4")],
        )?,
        variant("2 forks, 3 for any SPC", &[])?,
        variant("1 fork, 3 for any SPC", &[("list.max_forks", "1")])?,
        variant("2 forks, 1 for any SPC", &[("list.max_spc_forks", "1")])?,
        variant("no fork, 3 for any SPC", &[("list.max_forks", "0")])?,
    ];
    write_file(
        &root.join("docs/figures/forks.svg"),
        &measure(&forks)?.render(Format::Svg)?,
    )?;
    let adaptive = [Source::open("nr-adaptive")?.design()?];
    Ok(write_file(
        &root.join("docs/figures/cycles.svg"),
        &measure(&adaptive)?.cycles_plot().svg(),
    )?)
}

pub fn run() -> Result<()> {
    list_figures(&root())?;
    pareto_figure(&root())?;
    waterfall_figure(&root())?;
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
    let slopes = super::paper::draw(&fresh.path().join("docs/figures"))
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
