//! The plots of a sweep's Pareto fronts.

use std::path::PathBuf;

use sim::files::check_picture_name;
use sim::{Chart, Document, Result};

#[derive(clap::Args)]
pub struct FrontArgs {
    /// Plot latency and memory, with their Pareto front, in this .svg, .png or .pdf file
    #[arg(long, value_name = "FILE")]
    plot_memory: Option<PathBuf>,
    /// The same for latency and frame error rate, of a sweep with --ebn0
    #[arg(long, value_name = "FILE")]
    pub plot_fer: Option<PathBuf>,
}

impl FrontArgs {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.plot_memory.iter().chain(&self.plot_fer)
    }

    pub fn check_names(&self) -> Result<()> {
        self.paths().try_for_each(|path| check_picture_name(path))
    }

    pub fn save(&self, result: &dyn Document) -> Result<()> {
        save_plot(result, Chart::Memory, &self.plot_memory)?;
        save_plot(result, Chart::Fer, &self.plot_fer)
    }
}

/// Saves one of a result's plots, if a file is named for it.
pub fn save_plot(result: &dyn Document, chart: Chart, path: &Option<PathBuf>) -> Result<()> {
    let Some(path) = path else {
        return Ok(());
    };
    let plot = result
        .plot(chart)
        .map_err(|error| error.within(path.display()))?;
    plot.save(path)
}
