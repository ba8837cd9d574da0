//! Development tasks: `cargo xtask --help`.

mod bench;
mod conformance;
mod cosim;
mod figures;
mod fits;
mod mutants;
mod release;
mod rtl;
#[cfg(test)]
mod structure;
mod tools;

use std::path::PathBuf;

use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Lint and synthesise the reference RTL, and hold its waveforms against the model
    Cosim {
        /// Run only the general decoder, in so many random designs
        #[arg(long)]
        general: Option<usize>,
    },
    /// Damage right dumps in every small way, and hold each verdict of `check` against the manual
    Mutants(mutants::Survey),
    /// Check the model against other people's vectors, codes, waveforms and error rates
    Conformance {
        /// The folder that holds them
        #[arg(default_value = "../shared")]
        dir: PathBuf,
        /// Measure every point of the list curves down to FER 1e-3, which takes hours
        #[arg(long)]
        every_point: bool,
    },
    /// Fit seeded random designs to their own waveforms, and judge each at another length
    Fits {
        /// How many
        #[arg(long, default_value_t = 200)]
        count: u64,
        /// The seed of the first
        #[arg(long, default_value_t = 0)]
        first_seed: u64,
        /// Let `fit` find the signals too
        #[arg(long)]
        without_map: bool,
    },
    /// Redraw Figs. 3 to 8 of the paper in docs/figures
    Paper,
    /// Rewrite traces/ and the other figures of the docs
    Generate,
    /// Measure speed and memory
    Bench {
        /// Only Python's batch decoding
        #[arg(long)]
        python: bool,
    },
    /// Build the release archive and the Python wheel in target/dist
    Dist,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Cosim { general: None } => cosim::reference::run(),
        Task::Cosim {
            general: Some(designs),
        } => cosim::general::run(&tools::Polarsim::build()?, designs),
        Task::Mutants(survey) => survey.run(),
        Task::Conformance { dir, every_point } => {
            let polarsim = tools::Polarsim::build()?;
            let dir = dir.canonicalize()?;
            conformance::verdicts::run(&polarsim, &dir)?;
            conformance::by_rule::run(&polarsim, &dir)?;
            conformance::fits::run(&polarsim, &dir)?;
            conformance::chain::run(&polarsim, &dir)?;
            conformance::sc::run(&polarsim, &dir)?;
            conformance::list::run(&polarsim, &dir, every_point)
        }
        Task::Fits {
            count,
            first_seed,
            without_map,
        } => fits::run(first_seed..first_seed + count, !without_map),
        Task::Paper => figures::paper::run(),
        Task::Generate => figures::generate::run(),
        Task::Bench { python: true } => bench::python::run(),
        Task::Bench { python: false } => bench::rust::run().and_then(|()| bench::python::run()),
        Task::Dist => release::dist::run(),
    }
}
