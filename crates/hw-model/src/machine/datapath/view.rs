//! LLRs in the form in which events show them.

use polar_core::{Llr, Signed};

use crate::Values;

/// Some LLRs for an event: borrowed from the data path, or converted if events cannot show their type.
pub(crate) enum View<'a> {
    Borrowed(Values<'a>),
    Converted(Vec<f64>),
}

impl View<'_> {
    pub(super) fn values(&self) -> Values<'_> {
        match self {
            Self::Borrowed(values) => *values,
            Self::Converted(values) => Values::Float(values),
        }
    }
}

/// A type of LLR that events can show.
pub(crate) trait Viewed: Llr {
    fn view(values: &[Self]) -> View<'_>;
}

impl Viewed for i32 {
    fn view(values: &[Self]) -> View<'_> {
        View::Borrowed(Values::Fixed(values))
    }
}

impl Viewed for f64 {
    fn view(values: &[Self]) -> View<'_> {
        View::Borrowed(Values::Float(values))
    }
}

impl Viewed for Signed {
    fn view(values: &[Self]) -> View<'_> {
        View::Converted(values.iter().map(|value| value.to_f64()).collect())
    }
}
