//! The data of one curve.

/// One curve.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Series {
    /// The curve's name in the legend. A curve with an empty name is left out of the legend.
    pub name: String,
    /// The points as (x, y). They are drawn as markers, joined by a line.
    pub points: Vec<(f64, f64)>,
    /// Points that get a ring.
    pub rings: Vec<(f64, f64)>,
    /// Vertical bars, as (x, low, high). A low of 0 on a logarithmic axis makes an arrow, for an upper bound.
    pub bars: Vec<(f64, f64, f64)>,
}

impl Series {
    /// Every point that the axes must reach.
    pub(super) fn extent(&self) -> impl Iterator<Item = (f64, f64)> {
        let bar_ends = self
            .bars
            .iter()
            .flat_map(|&(x, low, high)| [(x, low), (x, high)]);
        self.points
            .iter()
            .chain(&self.rings)
            .copied()
            .chain(bar_ends)
    }

    /// A curve without rings or bars.
    pub fn new(name: impl Into<String>, points: Vec<(f64, f64)>) -> Self {
        Self {
            name: name.into(),
            points,
            ..Self::default()
        }
    }
}
