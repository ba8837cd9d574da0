//! What a dump declares.

use serde::Serialize;

use super::time::Timescale;

/// The most bits that a signal may have.
pub const MAX_WIDTH: usize = 1 << 24;

/// What a signal's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// One or more logic levels, such as 0, 1 or X.
    Bits,
    /// A string, or the name of a VHDL enumeration value.
    Text,
    /// A floating-point number.
    Real,
}

/// The declared indices of the leftmost and the rightmost bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indices {
    pub(crate) left: i64,
    pub(crate) right: i64,
}

impl Indices {
    /// The indices that run from `width` − 1 down to 0.
    pub(crate) fn plain(width: usize) -> Self {
        Self {
            left: width as i64 - 1,
            right: 0,
        }
    }

    pub(crate) fn width(self) -> usize {
        self.left.abs_diff(self.right) as usize + 1
    }

    pub(crate) fn is_descending(self) -> bool {
        self.left >= self.right
    }

    /// The position of the bit with this declared index, counted from 0 at the right.
    pub(crate) fn position(self, index: i64) -> i64 {
        if self.is_descending() {
            index - self.right
        } else {
            self.right - index
        }
    }
}

/// One named value of an enumeration.
#[derive(Clone, Debug)]
pub struct Literal {
    /// The name of the value, such as `idle`.
    pub name: String,
    /// The binary digits that stand for the value, with the leftmost first.
    pub digits: String,
}

/// A signal as a dump declares it.
#[derive(Clone, Debug, Serialize)]
pub struct Signal {
    /// The full name: the scopes and the signal's own name, joined by dots, without a range or any space.
    pub name: String,
    /// The number of bits that the dump declares for the signal, and at least 1.
    pub width: usize,
    /// Whether the signal's values are bits, text or real numbers.
    pub kind: Kind,
    /// Whether the signal's type is an integer with a sign.
    pub signed: bool,
    /// Whether the signal is an integer of which the dump has only the lowest bit, as in an FST of GHDL 2.
    #[serde(skip)]
    pub is_truncated: bool,
    /// The declared range of the signal's bits, such as `[3:0]`.
    #[serde(skip)]
    pub indices: Indices,
    /// The names of the signal's values, if its type is an enumeration that the dump describes.
    #[serde(skip)]
    pub literals: Vec<Literal>,
    /// The number by which value changes refer to the signal. Several names for one signal share an id.
    #[serde(skip)]
    pub id: usize,
}

/// Splits a reference such as `state[3:0]` into its name and its indices.
fn split_indices(reference: &str) -> Option<(&str, Indices)> {
    let (name, range) = reference.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = range.split_once(':')?;
    let index = |text: &str| text.parse::<i32>().ok().map(i64::from);
    Some((
        name,
        Indices {
            left: index(left)?,
            right: index(right)?,
        },
    ))
}

impl Signal {
    /// Makes a signal of unsigned bits. `reference` is a name such as `state`, `state [3:0]` or `bus [2]`.
    pub fn new(scopes: &[String], reference: &str, width: usize, id: usize) -> Self {
        let plain = |name: &str| {
            name.trim_start_matches('\\')
                .replace(|c: char| c.is_whitespace() || c.is_control(), "")
        };
        let width = width.max(1);
        let reference = plain(reference);
        let (name, indices) = match split_indices(&reference) {
            Some((name, indices)) if indices.width() == width => (name, indices),
            Some((name, _)) => (name, Indices::plain(width)),
            None => (reference.as_str(), Indices::plain(width)),
        };
        let mut parts: Vec<String> = scopes.iter().map(|scope| plain(scope)).collect();
        parts.push(name.into());
        Self {
            name: parts.join("."),
            width,
            kind: Kind::Bits,
            signed: false,
            is_truncated: false,
            indices,
            literals: Vec::new(),
            id,
        }
    }
}

/// What the header of a dump declares.
#[derive(Debug, Default)]
pub struct Declarations {
    /// All the signals, in the order of their declarations.
    pub signals: Vec<Signal>,
    /// The length of a tick, which is the dump's unit of time.
    pub timescale: Timescale,
    /// Whether a logic analyser made the dump, so that the design was running before its first sample.
    pub is_capture: bool,
}
