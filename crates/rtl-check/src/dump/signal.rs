//! What a dump declares.

use serde::Serialize;

/// What a signal's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Bits,
    /// A string, or the name of a VHDL enumeration value.
    Text,
    Real,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Signal {
    /// With its scopes, joined by dots, and without a range.
    pub(crate) name: String,
    pub(crate) width: usize,
    pub(crate) kind: Kind,
    /// The declared index of the leftmost and the rightmost bit.
    #[serde(skip)]
    pub(crate) range: (i64, i64),
    /// Aliases share an id. Ids are dense from 0.
    #[serde(skip)]
    pub(crate) id: usize,
}

impl Signal {
    /// `reference` is a name such as `state`, `state [3:0]`, `state[3:0]` or `bus [2]`.
    pub(super) fn new(
        scopes: &[String],
        reference: &str,
        width: usize,
        kind: Kind,
        id: usize,
    ) -> Self {
        let reference = reference.trim_start_matches('\\').replace(' ', "");
        let declared = reference
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['))
            .and_then(|(name, range)| {
                let (left, right) = range.split_once(':')?;
                Some((
                    name,
                    (
                        left.parse::<i32>().ok()?.into(),
                        right.parse::<i32>().ok()?.into(),
                    ),
                ))
            });
        let (name, range) = declared.unwrap_or((&reference, (width as i64 - 1, 0)));
        let range = if range.0.abs_diff(range.1) + 1 == width as u64 {
            range
        } else {
            (width as i64 - 1, 0)
        };
        let name = scopes
            .iter()
            .map(|scope| scope.trim_start_matches('\\'))
            .chain([name])
            .collect::<Vec<_>>()
            .join(".");
        Self {
            name,
            width,
            kind,
            range,
            id,
        }
    }
}

pub(super) struct Declarations {
    pub(super) signals: Vec<Signal>,
    pub(super) exponent: Option<i8>,
}
