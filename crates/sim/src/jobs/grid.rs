//! Every combination of values of some fields of one config.

use files::{bail, quoted};
use serde_json::{Value, json};

use super::values::{MAX_POINTS, values};
use crate::design::is_forbidden;
use crate::{Design, Result, Source};

/// The error for a grid that has no allowed design.
pub(crate) const ALL_FORBIDDEN: &str =
    "the standard forbids every one of these pairs of A and E; `latency` on one says why";

/// A field and its values.
#[derive(Clone, Debug)]
struct Axis {
    path: String,
    values: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub(crate) source: Source,
    axes: Vec<Axis>,
}

impl Grid {
    /// Each of `vary` is `PATH=VALUES`. The last one changes fastest.
    pub(crate) fn new(source: Source, vary: &[impl AsRef<str>]) -> Result<Self> {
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
        Ok(Self { source, axes })
    }

    pub(crate) fn points(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// The path and value of each axis at a point.
    pub(crate) fn settings(&self, index: usize) -> Vec<(&str, &str)> {
        let mut rest = index;
        let mut settings = Vec::new();
        for Axis { path, values } in self.axes.iter().rev() {
            settings.push((path.as_str(), values[rest % values.len()].as_str()));
            rest /= values.len();
        }
        settings.reverse();
        settings
    }

    fn source_at(&self, index: usize) -> Result<Source> {
        let mut source = self.source.clone();
        for (path, value) in self.settings(index) {
            source.set(path, value)?;
        }
        Ok(source)
    }

    pub(crate) fn design(&self, index: usize) -> Result<Design> {
        self.source_at(index)?.variant()
    }

    /// The design at each point that the 5G standard does not forbid, with the number of that point.
    pub(crate) fn allowed_designs(&self) -> impl Iterator<Item = Result<(usize, Design)>> {
        (0..self.points()).filter_map(|index| {
            tracing::trace!(target: "progress", done = index, total = self.points());
            match self.design(index) {
                Err(_) if self.is_forbidden(index) => None,
                design => Some(design.map(|design| (index, design))),
            }
        })
    }

    /// Whether the point is a 5G code that the standard does not allow.
    pub(crate) fn is_forbidden(&self, index: usize) -> bool {
        let source = self.source_at(index);
        source.is_ok_and(|source| is_forbidden(&source.code().construction))
    }

    /// The axes, as a result file has them.
    pub(crate) fn describe(&self) -> Vec<Value> {
        self.axes
            .iter()
            .map(|axis| json!([axis.path, axis.values]))
            .collect()
    }
}
