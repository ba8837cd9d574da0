//! Runs the points of a sweep.

use files::{Stop, bail};
use polar_core::Channel;
use rayon::prelude::*;
use serde_json::json;

use super::results::{FORMAT, Results};
use super::row::{Measured, Row};
use crate::design::CountCache;
use crate::jobs::ber;
use crate::jobs::grid::Grid;
use crate::jobs::stamp::{Stamp, identity};
use crate::{Report, Result, Shard, Source};

/// Every combination of values of some fields of one config.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    grid: Grid,
    /// The part to run.
    pub shard: Shard,
    /// Where and how long to measure each point's error rate.
    pub error_rate: Option<(Channel, ber::Limits)>,
}

impl Sweep {
    /// Each of `vary` is `PATH=VALUES`; see [`values`](crate::jobs::values::values). The last one changes fastest.
    pub fn new(source: Source, vary: &[impl AsRef<str>]) -> Result<Self> {
        Ok(Self {
            grid: Grid::new(source, vary)?,
            shard: Shard::default(),
            error_rate: None,
        })
    }

    fn indices(&self) -> Vec<usize> {
        (self.shard.index as usize - 1..self.grid.points())
            .step_by(self.shard.count as usize)
            .collect()
    }

    /// How many points this shard has.
    pub fn points(&self) -> usize {
        self.indices().len()
    }

    fn measure(&self, index: usize, cache: &CountCache) -> Result<Measured> {
        Stop::check()?;
        let design = self.grid.design(index)?;
        let report = Report::with(&design, cache)?;
        let mut error_rate = None;
        if let Some((channel, mut limits)) = self.error_rate {
            limits.threads = Some(1);
            error_rate = Some(ber::measure(&design, channel, limits)?);
        }
        Ok(Measured { report, error_rate })
    }

    fn stamp(&self) -> Stamp {
        // The config may be valid only once the axes are set.
        let design = self
            .grid
            .source
            .variant()
            .and_then(|design| identity(&design));

        let job = json!({
            "design": design.unwrap_or_else(|_| json!(self.grid.source.name())),
            "vary": self.grid.describe(),
            "error_rate": self.error_rate,
        });
        Stamp::new(FORMAT, self.shard, job)
    }

    /// Runs the points on rayon's current pool, and calls `progress` after each.
    pub fn run(&self, progress: impl Fn() + Sync) -> Result<Results> {
        let cache = CountCache::default();
        let stop = Stop::watched();
        let point = |index: usize| {
            let outcome = stop.watch(|| self.measure(index, &cache));
            progress();
            Row {
                forbidden: outcome.is_err() && self.grid.is_forbidden(index),
                ..Row::new(index, &self.grid.settings(index), outcome)
            }
        };
        let rows: Vec<Row> = self.indices().into_par_iter().map(point).collect();
        Stop::check()?;
        if self.shard.count == 1 && rows.iter().all(|row| row.error.is_some()) {
            bail!(
                "no point is valid. The first: {}",
                rows[0].error.as_deref().unwrap_or("")
            );
        }
        Ok(Results::new(self.stamp(), rows))
    }
}
