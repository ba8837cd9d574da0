//! The points of a sweep, and running them.

use polar_core::Channel;
use rayon::prelude::*;
use serde_json::json;

use super::results::{FORMAT, Results};
use super::row::{Measured, Row};
use super::values::{MAX_POINTS, values};
use crate::stamp::{Stamp, identity};
use crate::walks::Walks;
use crate::{Report, Result, Shard, Source, ber};
use files::{bail, quoted};

/// A field and its values.
#[derive(Clone, Debug)]
struct Axis {
    path: String,
    values: Vec<String>,
}

/// Every combination of values of some fields of one config.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    source: Source,
    axes: Vec<Axis>,
    /// The part to run.
    pub shard: Shard,
    /// Where and how long to measure each point's error rate.
    pub error_rate: Option<(Channel, ber::Limits)>,
}

impl Sweep {
    /// Each of `vary` is `PATH=VALUES`; see [`values`]. The last one changes fastest.
    pub fn new(source: Source, vary: &[impl AsRef<str>]) -> Result<Self> {
        let mut axes: Vec<Axis> = Vec::new();
        let mut points: usize = 1;
        for text in vary.iter().map(AsRef::as_ref) {
            let Some((path, list)) = text.split_once('=') else {
                bail!(
                    "{} varies nothing; write PATH=VALUES, such as pe.count=1:*2:64",
                    quoted(text)
                );
            };
            let path = path.trim();
            for Axis { path: earlier, .. } in &axes {
                if earlier == path || earlier.starts_with(&format!("{path}.")) {
                    bail!(
                        "{path} would overwrite {earlier}; vary a field once, and a whole before its parts"
                    );
                }
            }
            let values = values(list).map_err(|error| error.within(path))?;
            points = points.saturating_mul(values.len());
            axes.push(Axis {
                path: path.into(),
                values,
            });
        }
        if axes.is_empty() || points > MAX_POINTS {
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
        let points = self.axes.iter().map(|axis| axis.values.len()).product();
        (self.shard.index as usize - 1..points)
            .step_by(self.shard.count as usize)
            .collect()
    }

    /// How many points this shard has.
    pub fn points(&self) -> usize {
        self.indices().len()
    }

    /// The path and value of each axis at a point.
    fn settings(&self, index: usize) -> Vec<(&str, &str)> {
        let mut rest = index;
        let mut settings = Vec::new();
        for Axis { path, values } in self.axes.iter().rev() {
            settings.push((path.as_str(), values[rest % values.len()].as_str()));
            rest /= values.len();
        }
        settings.reverse();
        settings
    }

    fn measure(&self, settings: &[(&str, &str)], walks: &Walks) -> Result<Measured> {
        let mut source = self.source.clone();
        for (path, value) in settings {
            source.set(path, value)?;
        }
        let design = source.variant()?;
        let report = Report::with(&design, walks)?;
        let mut error_rate = None;
        if let Some((channel, mut limits)) = self.error_rate {
            limits.threads = Some(1);
            error_rate = Some(ber::measure(&design, channel, limits)?);
        }
        Ok(Measured { report, error_rate })
    }

    fn stamp(&self) -> Stamp {
        // The config may be valid only once the axes are set.
        let design = self.source.variant().and_then(|design| identity(&design));
        let vary: Vec<_> = self
            .axes
            .iter()
            .map(|axis| json!([axis.path, axis.values]))
            .collect();
        let job = json!({
            "design": design.unwrap_or_else(|_| json!(self.source.name())),
            "vary": vary,
            "error_rate": self.error_rate,
        });
        Stamp::new(FORMAT, self.shard, job)
    }

    /// Runs the points on rayon's current pool, and calls `progress` after each.
    pub fn run(&self, progress: impl Fn() + Sync) -> Result<Results> {
        let walks = Walks::default();
        let point = |index: usize| {
            let settings = self.settings(index);
            let outcome = self.measure(&settings, &walks);
            progress();
            Row::new(index, &settings, outcome)
        };
        let rows: Vec<Row> = self.indices().into_par_iter().map(point).collect();
        if self.shard.count == 1 && rows.iter().all(|row| row.error.is_some()) {
            bail!(
                "no point is valid. The first: {}",
                rows[0].error.as_deref().unwrap_or("")
            );
        }
        Ok(Results::new(self.stamp(), rows))
    }
}
