//! The bits of a bus at one edge, with each replication kept as one copy.
//!
//! A replication can be millions of bits wide, and can hold further replications. A [`Bus`] answers a
//! question about such bits by following one path through its parts, so the width costs nothing.

use std::ops::{Add, Mul, Sub};

use super::sample::Sample;
use super::value::{MAX_NUMBER_BITS, Value};

/// How many bits of some range are 1, and how many are unknown.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) ones: usize,
    pub(super) unknown: usize,
}

impl Tally {
    /// Counts the lowest `width` bits of a number, whose highest bit repeats for ever.
    pub(super) fn of_number(value: Value, width: usize) -> Self {
        let count = |bits: i128| {
            if width < 128 {
                return (bits as u128 & ((1 << width) - 1)).count_ones() as usize;
            }
            let repeats = if bits < 0 { width - 128 } else { 0 };
            bits.count_ones() as usize + repeats
        };
        Self {
            ones: count(value.ones),
            unknown: count(value.unknown),
        }
    }

    /// How many bits are 0, if the range has `width` bits.
    pub(super) fn zeros(self, width: usize) -> usize {
        width - self.ones - self.unknown
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            ones: self.ones + other.ones,
            unknown: self.unknown + other.unknown,
        }
    }
}

impl Sub for Tally {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            ones: self.ones - other.ones,
            unknown: self.unknown - other.unknown,
        }
    }
}

impl Mul<usize> for Tally {
    type Output = Self;

    fn mul(self, copies: usize) -> Self {
        Self {
            ones: self.ones * copies,
            unknown: self.unknown * copies,
        }
    }
}

/// The value of an expression of any width. Bits are counted from 0 at the right. A bus does not know its
/// own width, so its user must ask only for bits that the expression has.
pub(super) enum Bus<'a> {
    /// A number, whose highest bit repeats for ever.
    Number(Value),
    Signal {
        sample: &'a Sample,
        first_limb: usize,
    },
    Inverted(Box<Bus<'a>>),
    /// The bits of `whole` from bit `low` upwards. `below` counts the bits that are left out.
    Slice {
        whole: Box<Bus<'a>>,
        low: usize,
        below: Tally,
    },
    /// Some parts, with the rightmost first, which repeat every `period` bits. `once` counts one period.
    Repeated {
        parts: Vec<Part<'a>>,
        period: usize,
        once: Tally,
    },
}

/// One part of a concatenation.
pub(super) struct Part<'a> {
    bus: Bus<'a>,
    /// The position of the part's rightmost bit in the concatenation.
    low: usize,
    /// The count of the bits to the right of the part.
    below: Tally,
}

/// The part that holds the bit at `position`, which lies within one period.
fn part_at<'p, 'a>(parts: &'p [Part<'a>], position: usize) -> &'p Part<'a> {
    &parts[parts.partition_point(|part| part.low <= position) - 1]
}

impl<'a> Bus<'a> {
    /// Joins buses, each with its width and with the rightmost first, and repeats them for ever.
    pub(super) fn repeated(buses: impl IntoIterator<Item = (Self, usize)>) -> Self {
        let mut parts = Vec::new();
        let mut period = 0;
        let mut once = Tally::default();
        for (bus, width) in buses {
            let own = bus.tally(width);
            parts.push(Part {
                bus,
                low: period,
                below: once,
            });
            period += width;
            once = once + own;
        }
        Self::Repeated {
            parts,
            period,
            once,
        }
    }

    /// Leaves out the lowest `low` bits.
    pub(super) fn without_lowest(self, low: usize) -> Self {
        Self::Slice {
            below: self.tally(low),
            whole: Box::new(self),
            low,
        }
    }

    /// Counts the lowest `width` bits.
    pub(super) fn tally(&self, width: usize) -> Tally {
        match self {
            Self::Number(value) => Tally::of_number(*value, width),
            Self::Signal { sample, first_limb } => {
                let mut tally = Tally::default();
                for low in (0..width).step_by(64) {
                    let count = (width - low).min(64);
                    let limb = sample.limb(first_limb + low / 64, count);
                    tally = tally + Tally::of_number(limb, count);
                }
                tally
            }
            Self::Inverted(operand) => {
                let tally = operand.tally(width);
                Tally {
                    ones: tally.zeros(width),
                    unknown: tally.unknown,
                }
            }
            Self::Slice { whole, low, below } => whole.tally(low + width) - *below,
            Self::Repeated {
                parts,
                period,
                once,
            } => {
                let rest = width % period;
                let part = part_at(parts, rest);
                *once * (width / period) + part.below + part.bus.tally(rest - part.low)
            }
        }
    }

    fn bit(&self, position: usize) -> Value {
        match self {
            Self::Number(value) => value.map(|bits| bits >> position.min(127)).low(1),
            Self::Signal { sample, first_limb } => sample.bits(*first_limb, position, 1),
            Self::Inverted(operand) => operand.bit(position).invert().low(1),
            Self::Slice { whole, low, .. } => whole.bit(low + position),
            Self::Repeated { parts, period, .. } => {
                let position = position % period;
                let part = part_at(parts, position);
                part.bus.bit(position - part.low)
            }
        }
    }

    /// Takes up to 126 bits, from bit `low` upwards.
    pub(super) fn bits(&self, low: usize, count: usize) -> Value {
        let mut value = Value::known(0);
        for place in 0..count.min(MAX_NUMBER_BITS) {
            value = value.or(self.bit(low + place).map(|bit| bit << place));
        }
        value
    }

    /// The position of the lowest 1, found by halving. The lowest `width` bits must have a 1.
    pub(super) fn lowest_one(&self, width: usize) -> usize {
        let mut width_without = 0;
        let mut width_with = width;
        while width_with - width_without > 1 {
            let middle = width_without.midpoint(width_with);
            if self.tally(middle).ones == 0 {
                width_without = middle;
            } else {
                width_with = middle;
            }
        }
        width_without
    }
}
