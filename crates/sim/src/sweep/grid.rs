//! The points of a sweep, and running them.

use polar_core::Channel;
use rayon::prelude::*;
use serde_json::json;

use super::results::{FORMAT, Results, Row};
use super::values::{MAX_POINTS, values};
use crate::design::Walks;
use crate::stamp::{Stamp, identity};
use crate::{Error, Report, Result, Shard, Source, ber};
use files::{bail, quoted};

/// Every combination of values of some fields of one config.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    source: Source,
    axes: Vec<(String, Vec<String>)>,
    /// The part to run.
    pub shard: Shard,
    /// Where and how long to measure each point's error rate.
    pub error_rate: Option<(Channel, ber::Limits)>,
}

impl Sweep {
    /// Each of `vary` is `PATH=VALUES`; see [`values`]. The last one changes fastest.
    pub fn new(source: Source, vary: &[impl AsRef<str>]) -> Result<Self> {
        let mut axes: Vec<(String, Vec<String>)> = Vec::new();
        for axis in vary.iter().map(AsRef::as_ref) {
            let Some((path, list)) = axis.split_once('=').map(|(path, list)| (path.trim(), list))
            else {
                bail!(
                    "{} varies nothing; write PATH=VALUES, such as pe.count=1:*2:64",
                    quoted(axis)
                );
            };
            if let Some((earlier, _)) = axes
                .iter()
                .find(|(earlier, _)| format!("{earlier}.").starts_with(&format!("{path}.")))
            {
                bail!(
                    "{path} would overwrite {earlier}; vary a field once, and a whole before its parts"
                );
            }
            axes.push((
                path.into(),
                values(list).map_err(|error| error.within(path))?,
            ));
        }
        if axes.is_empty()
            || axes
                .iter()
                .fold(1usize, |points, axis| points.saturating_mul(axis.1.len()))
                > MAX_POINTS
        {
            bail!(
                "a sweep varies at least one field, and has up to {MAX_POINTS} points; use fewer values"
            );
        }
        Ok(Self {
            source,
            axes,
            shard: Shard::default(),
            error_rate: None,
        })
    }

    fn indices(&self) -> Vec<usize> {
        let points = self.axes.iter().map(|axis| axis.1.len()).product();
        (self.shard.index as usize - 1..points)
            .step_by(self.shard.count as usize)
            .collect()
    }

    /// How many points this shard has.
    pub fn points(&self) -> usize {
        self.indices().len()
    }

    /// Runs the points on rayon's current pool, and calls `progress` after each.
    pub fn run(&self, progress: impl Fn() + Sync) -> Result<Results> {
        let walks = Walks::default();
        let point = |index: usize| {
            let (mut rest, mut values) = (index, vec![String::new(); self.axes.len()]);
            for (value, (_, choices)) in values.iter_mut().zip(&self.axes).rev() {
                (*value, rest) = (choices[rest % choices.len()].clone(), rest / choices.len());
            }
            let measure = || {
                let mut source = self.source.clone();
                self.axes
                    .iter()
                    .zip(&values)
                    .try_for_each(|((path, _), value)| source.set(path, value))?;
                let design = source.variant()?;
                let error_rate = self.error_rate.map(|(channel, mut limits)| {
                    limits.threads = Some(1);
                    ber::measure(&design, channel, limits)
                });
                Ok((Report::with(&design, &walks)?, error_rate.transpose()?))
            };
            let outcome = measure();
            progress();
            Row::new(
                index,
                self.axes.iter().map(|axis| axis.0.clone()).zip(values),
                outcome,
            )
        };
        let rows: Vec<Row> = self.indices().into_par_iter().map(point).collect();
        if self.shard.count == 1 && rows.iter().all(|row| row.error.is_some()) {
            return Err(Error::new(format!(
                "no point is valid. The first: {}",
                rows[0].error.as_deref().unwrap_or("")
            )));
        }
        // The config may be valid only once the axes are set.
        let base = self
            .source
            .variant()
            .and_then(|design| identity(&design))
            .unwrap_or_else(|_| json!(self.source.name()));
        let job = json!({"design": base, "vary": self.axes, "error_rate": self.error_rate});
        Ok(Results::new(Stamp::new(FORMAT, self.shard, job), rows))
    }
}
