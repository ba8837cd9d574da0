//! Lanes of numbers, packed into one signal or spread over many.

use files::Result;
use waveform::expr::Expr;
use waveform::sampling::Edges;

use super::binder::Binder;

/// In an expression, it stands for each lane in turn.
const LANE: &str = "$lane";
const MAX_LANE_BITS: usize = 63;

/// The bits of one lane, or `None` if one of them is X.
pub(super) type Raw = Option<u64>;

/// How the bits of a lane make a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coding {
    Unsigned,
    TwosComplement,
    SignMagnitude,
}

/// How a bus is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Format {
    pub(super) lane_bits: usize,
    pub(crate) coding: Coding,
    pub(crate) is_negated: bool,
    /// Whether lane 0 is the last.
    pub(crate) is_reversed: bool,
}

impl Format {
    /// The number in a lane, or `None` if it is X. A sign without a magnitude is −0.
    pub(crate) fn number(&self, lanes: &[Raw], lane: usize) -> Option<f64> {
        let place = if self.is_reversed {
            lanes.len() - 1 - lane
        } else {
            lane
        };
        let bits = lanes[place]?;
        let sign_bit = 1 << (self.lane_bits - 1);
        let rest = (bits & (sign_bit - 1)) as f64;
        let number = match self.coding {
            Coding::TwosComplement if bits & sign_bit != 0 => rest - sign_bit as f64,
            Coding::SignMagnitude if bits & sign_bit != 0 => -rest,
            _ => bits as f64,
        };
        Some(match self.coding {
            Coding::SignMagnitude if self.is_negated => -number,
            _ if self.is_negated => 0.0 - number,
            _ => number,
        })
    }
}

/// The signals of a bus, before it is known how wide their lanes are.
pub(super) enum Signals {
    Packed(Expr),
    Array(Vec<Expr>),
}

impl Signals {
    /// An array has as many lanes as the dump has signals for, up to `most_lanes`. Each is sampled
    /// `shift` edges after the one that is judged.
    pub(super) fn bind(
        binder: &mut Binder,
        field: &str,
        text: &str,
        shift: i64,
        most_lanes: usize,
    ) -> Result<Self> {
        let mut bind = |text: &str| binder.bus(field, &shifted(text, shift));
        let mut array = |pattern: &str| -> Result<Self> {
            let mut lanes = vec![bind(&pattern.replace(LANE, "0"))?];
            let later = (1..most_lanes).map(|lane| bind(&pattern.replace(LANE, &lane.to_string())));
            lanes.extend(later.map_while(Result::ok));
            Ok(Self::Array(lanes))
        };
        if text.contains(LANE) {
            return array(text);
        }
        // Simulators dump an array as its elements, with either kind of bracket.
        binder
            .bus(field, &shifted(text, shift))
            .map(Self::Packed)
            .or_else(|error| {
                let elements =
                    |brackets: [char; 2]| format!("{text}{}{LANE}{}", brackets[0], brackets[1]);
                let mut patterns = [['[', ']'], ['(', ')']].map(elements).into_iter();
                let found = patterns.find_map(|pattern| {
                    Self::bind(binder, field, &pattern, shift, most_lanes).ok()
                });
                found.ok_or(error)
            })
    }

    /// The width of a lane, where the map gives none. `usual` is the config's, and a whole bus has `lanes`.
    pub(super) fn lane_bits(&self, usual: Option<usize>, lanes: usize) -> Option<usize> {
        let width = match self {
            Self::Array(elements) => return Some(elements[0].width),
            Self::Packed(bus) => bus.width,
        };
        let is_whole_bus = width.is_multiple_of(lanes);
        let fits = |bits: &usize| {
            width.is_multiple_of(*bits)
                && (!is_whole_bus
                    || (width / bits).is_power_of_two()
                    || (width / bits).is_multiple_of(lanes))
        };
        usual
            .filter(fits)
            .or((is_whole_bus && width > lanes).then(|| width / lanes))
    }

    /// Says why lanes of this width do not fit, if they do not.
    pub(super) fn refuse(&self, lane_bits: Option<usize>) -> std::result::Result<usize, String> {
        let (width, is_whole) = match self {
            Self::Packed(bus) => (
                bus.width,
                lane_bits.is_some_and(|bits| bus.width.is_multiple_of(bits)),
            ),
            Self::Array(elements) => (
                elements[0].width,
                elements
                    .iter()
                    .all(|element| Some(element.width) >= lane_bits),
            ),
        };
        match lane_bits {
            Some(bits @ 1..=MAX_LANE_BITS) if is_whole => Ok(bits),
            Some(bits) => Err(format!(
                "these {width} bits do not hold lanes of {bits}; set lane_bits, from 1 to {MAX_LANE_BITS}, or take a slice"
            )),
            None => Err(format!(
                "these {width} bits are no whole number of lanes at the config's width; set that, or lane_bits"
            )),
        }
    }

    pub(super) fn width(&self) -> usize {
        match self {
            Self::Packed(bus) => bus.width,
            Self::Array(elements) => elements.iter().map(|element| element.width).sum(),
        }
    }

    /// From the low bits, or from element 0.
    pub(super) fn read(&self, edges: &Edges, lane_bits: usize) -> Vec<Raw> {
        match self {
            Self::Packed(bus) => (0..bus.width)
                .step_by(lane_bits)
                .map(|low| bus.field(edges, low, lane_bits))
                .collect(),
            Self::Array(elements) => elements
                .iter()
                .map(|element| element.field(edges, 0, lane_bits))
                .collect(),
        }
    }
}

/// The expression as it is so many edges later.
pub(super) fn shifted(text: &str, edges: i64) -> String {
    match edges {
        0 => text.into(),
        1.. => format!("$future({text}, {edges})"),
        _ => format!("$past({text}, {})", -edges),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_bits_in_each_coding() {
        let number = |coding, is_negated, bits| {
            let format = Format {
                lane_bits: 4,
                coding,
                is_negated,
                is_reversed: true,
            };
            format.number(&[None, Some(bits)], 0).unwrap().to_string()
        };
        assert_eq!(number(Coding::Unsigned, false, 0b1101), "13");
        assert_eq!(number(Coding::TwosComplement, false, 0b1101), "-3");
        assert_eq!(number(Coding::TwosComplement, true, 0b1101), "3");
        assert_eq!(number(Coding::TwosComplement, true, 0), "0");
        assert_eq!(number(Coding::SignMagnitude, false, 0b1101), "-5");
        assert_eq!(number(Coding::SignMagnitude, false, 0b1000), "-0");
    }
}
