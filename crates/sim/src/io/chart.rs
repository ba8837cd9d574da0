//! The plots that a result may have beside its main picture.

use files::{bail, quoted};

use crate::{Error, Result};

/// What [`Document::plot`](crate::Document::plot) shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Chart {
    /// The mean, 99th percentile and worst cycles of a `ber` job.
    Cycles,
    /// The latency and memory of a sweep's points, with their Pareto front.
    Memory,
    /// The latency and frame error rate of a sweep's points, with their Pareto front.
    Fer,
}

impl Chart {
    /// The error to give when a result does not have this plot.
    pub fn missing(self) -> Error {
        Error::new(match self {
            Self::Cycles => "cycles are plotted from `ber`, for a design with a list or a CRC",
            Self::Memory => "latency and memory are plotted from a `sweep`",
            Self::Fer => {
                "latency and error rate are plotted from a `sweep` that measures it; give that an Eb/N0"
            }
        })
    }
}

impl std::str::FromStr for Chart {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "cycles" => Self::Cycles,
            "memory" => Self::Memory,
            "fer" => Self::Fer,
            _ => bail!("{} is not a plot; use cycles, memory or fer", quoted(name)),
        })
    }
}
