//! Lanes of numbers, packed into one signal or spread over many.

use files::Result;
use waveform::expr::Expr;
use waveform::sampling::Edges;

use super::binder::Binder;

/// The placeholder that stands for the number of each lane in turn, in an expression of a map.
const LANE: &str = "$lane";
const MAX_LANE_BITS: usize = 64;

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
    /// Whether lane 0 is in the high bits of a packed bus, or in the last element of an array.
    pub(crate) is_reversed: bool,
}

impl Format {
    /// The number in a lane, or `None` if it is X. In sign and magnitude, a sign bit alone is −0.
    pub(crate) fn number(&self, lanes: &[Raw], lane: usize) -> Option<f64> {
        let place = if self.is_reversed {
            lanes.len() - 1 - lane
        } else {
            lane
        };
        let number = self.decode(lanes[place]?);
        if !self.is_negated {
            return Some(number);
        }
        match self.coding {
            Coding::SignMagnitude => Some(-number),
            // These codings have no −0. Subtracting from 0 leaves a 0 positive, where `-number` would not.
            Coding::Unsigned | Coding::TwosComplement => Some(0.0 - number),
        }
    }

    /// The number that the bits of one lane stand for, before any negation.
    fn decode(&self, bits: u64) -> f64 {
        let sign_bit = 1 << (self.lane_bits - 1);
        if bits & sign_bit == 0 {
            return bits as f64;
        }
        let below_sign = (bits & (sign_bit - 1)) as f64;
        match self.coding {
            Coding::Unsigned => bits as f64,
            Coding::TwosComplement => below_sign - sign_bit as f64,
            Coding::SignMagnitude => -below_sign,
        }
    }
}

/// The signals of a bus, before it is known how wide their lanes are.
pub(super) enum Signals {
    /// One signal that has the lanes side by side.
    Packed(Expr),
    /// One signal for each lane.
    Array(Vec<Expr>),
}

impl Signals {
    /// Binds the expression `text` of the map's `field`, as a packed bus or else as an array.
    ///
    /// An array has as many lanes as the dump has signals for, up to `most_lanes`. The signals are sampled
    /// `shift` edges after the edge that is judged.
    pub(super) fn bind(
        binder: &mut Binder,
        field: &str,
        text: &str,
        shift: i64,
        most_lanes: usize,
    ) -> Result<Self> {
        if text.contains(LANE) {
            return Self::bind_array(binder, field, text, shift, most_lanes);
        }
        let error_as_packed = match binder.bus(field, &shifted(text, shift)) {
            Ok(bus) => return Ok(Self::Packed(bus)),
            Err(error) => error,
        };
        // Simulators dump an array as its elements, with either kind of bracket.
        for pattern in [format!("{text}[{LANE}]"), format!("{text}({LANE})")] {
            if let Ok(array) = Self::bind_array(binder, field, &pattern, shift, most_lanes) {
                return Ok(array);
            }
        }
        Err(error_as_packed)
    }

    /// Binds `pattern` with 0, 1, 2 and so on in place of `$lane`. Only lane 0 must exist.
    fn bind_array(
        binder: &mut Binder,
        field: &str,
        pattern: &str,
        shift: i64,
        most_lanes: usize,
    ) -> Result<Self> {
        let mut bind_lane = |lane: usize| {
            let text = pattern.replace(LANE, &lane.to_string());
            binder.bus(field, &shifted(&text, shift))
        };
        let mut elements = vec![bind_lane(0)?];
        for lane in 1..most_lanes {
            match bind_lane(lane) {
                Ok(element) => elements.push(element),
                Err(_) => break,
            }
        }
        Ok(Self::Array(elements))
    }

    /// Works out the width of a lane, for a map that does not give it.
    ///
    /// `config_bits` is the width that the config gives such a number. `lanes` is how many lanes the model
    /// has, of which the bus may show only some.
    pub(super) fn lane_bits(&self, config_bits: Option<usize>, lanes: usize) -> Option<usize> {
        let width = match self {
            Self::Array(elements) => return Some(elements[0].width),
            Self::Packed(bus) => bus.width,
        };
        let may_hold_all_lanes = width.is_multiple_of(lanes);

        // The config's width comes first. It gives way only if it makes an unlikely number of lanes, and
        // the bus can also be cut into the model's lanes.
        if let Some(bits) = config_bits
            && width.is_multiple_of(bits)
        {
            let lanes_on_bus = width / bits;
            let is_likely_count =
                lanes_on_bus.is_power_of_two() || lanes_on_bus.is_multiple_of(lanes);
            if is_likely_count || !may_hold_all_lanes {
                return Some(bits);
            }
        }
        // Otherwise the bus is taken to hold just the model's lanes, if each then has more than one bit.
        if may_hold_all_lanes && width > lanes {
            return Some(width / lanes);
        }
        None
    }

    /// Returns `lane_bits` if the signals can hold lanes of that width, and otherwise a message for the user.
    pub(super) fn checked_lane_bits(
        &self,
        lane_bits: Option<usize>,
    ) -> std::result::Result<usize, String> {
        let width = match self {
            Self::Packed(bus) => bus.width,
            Self::Array(elements) => elements[0].width,
        };
        let Some(bits) = lane_bits else {
            return Err(format!(
                "these {width} bits are no whole number of lanes at the config's width; set that, or lane_bits"
            ));
        };
        let holds_whole_lanes = match self {
            Self::Packed(bus) => bus.width.is_multiple_of(bits),
            Self::Array(elements) => elements.iter().all(|element| element.width >= bits),
        };
        if !holds_whole_lanes || !(1..=MAX_LANE_BITS).contains(&bits) {
            return Err(format!(
                "these {width} bits do not hold lanes of {bits}; set lane_bits, from 1 to {MAX_LANE_BITS}, or take a slice"
            ));
        }
        Ok(bits)
    }

    /// The number of bits in all the signals together.
    pub(super) fn width(&self) -> usize {
        match self {
            Self::Packed(bus) => bus.width,
            Self::Array(elements) => elements.iter().map(|element| element.width).sum(),
        }
    }

    /// Reads the bits of each lane, starting at the low bits of a packed bus, or at element 0 of an array.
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

/// Wraps the expression `text` so that it is sampled `edges` edges later, or earlier if `edges` is negative.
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
