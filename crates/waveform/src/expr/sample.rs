//! The values of the signals that a map uses, at one time.

use files::{Result, bail, quoted};

use super::value::Value;
use crate::dump::Kind;

/// A piece of 64 bits of a signal's value. A wider signal takes several limbs, with the lowest bits first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Limb {
    ones: u64,
    unknown: u64,
}

const UNKNOWN: Limb = Limb {
    ones: 0,
    unknown: u64::MAX,
};

/// Where a signal lies in a sample. A sample is made of limbs of 64 bits, and text or a real takes one limb.
#[derive(Clone, Debug)]
pub struct Placement {
    pub(super) first_limb: usize,
    pub(super) width: usize,
    pub(super) kind: Kind,
    /// Whether the signal is text that the map uses as a condition or a number.
    pub(super) is_boolean: bool,
    pub(crate) name: String,
}

/// Hashes text into a number, so that texts can be compared. Case is ignored, as it is in VHDL names.
pub(super) fn text_number(text: &[u8]) -> u64 {
    let mix = |hash: u64, byte: &u8| {
        (hash ^ u64::from(byte.to_ascii_lowercase())).wrapping_mul(0x100_0000_01b3)
    };
    text.iter().fold(0xcbf2_9ce4_8422_2325, mix)
}

/// The values that the signals in use have at one time. A [`Layout`](super::Layout) says where each signal
/// lies.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample(Vec<Limb>);

impl Sample {
    /// Makes a sample that is `limbs` limbs long, and in which nothing is known yet.
    pub(crate) fn new(limbs: usize) -> Self {
        Self(vec![UNKNOWN; limbs])
    }

    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.0.copy_from_slice(&other.0);
    }

    /// Whether a signal has another value in `other`.
    pub(crate) fn differs(&self, other: &Self, placement: &Placement) -> bool {
        let limbs = placement.first_limb..placement.first_limb + placement.width.div_ceil(64);
        self.0[limbs.clone()] != other.0[limbs]
    }

    /// The value of a signal that has at most 64 bits, and so lies in one limb.
    #[inline]
    pub(super) fn limb(&self, first_limb: usize, width: usize) -> Value {
        let limb = self.0[first_limb];
        let in_width = u64::MAX >> (64 - width);
        Value {
            ones: limb.ones.into(),
            unknown: (limb.unknown & in_width).into(),
        }
    }

    /// Takes `count` bits of a signal, from bit `low` upwards.
    pub(super) fn bits(&self, first_limb: usize, low: usize, count: usize) -> Value {
        let mut value = Value::known(0);
        for bit in (low..low + count).rev() {
            let limb = self.0[first_limb + bit / 64];
            value.ones = value.ones << 1 | i128::from(limb.ones >> (bit % 64) & 1);
            value.unknown = value.unknown << 1 | i128::from(limb.unknown >> (bit % 64) & 1);
        }
        value
    }

    #[inline]
    pub(crate) fn store(&mut self, placement: &Placement, value: &[u8]) -> Result<()> {
        let limbs = &mut self.0[placement.first_limb..][..placement.width.div_ceil(64)];
        match placement.kind {
            Kind::Bits => store_bits(limbs, placement, value),
            Kind::Text => text_limb(placement, value).map(|limb| limbs[0] = limb),
            Kind::Real => real_limb(placement, value).map(|limb| limbs[0] = limb),
        }
    }
}

/// Stores the digits of a value in its limbs. A short value is extended to the left, as VCD prescribes.
#[inline]
fn store_bits(limbs: &mut [Limb], placement: &Placement, digits: &[u8]) -> Result<()> {
    if digits.len() > placement.width || digits.is_empty() {
        bail!(
            "the value does not have the width of {}; the dump is damaged, so simulate again",
            placement.name
        );
    }
    limbs.fill(Limb::default());
    let mut leftmost_is_unknown = false;
    for (bit, digit) in digits.iter().rev().enumerate() {
        let limb = &mut limbs[bit / 64];
        leftmost_is_unknown = false;
        match digit {
            b'0' | b'l' | b'L' => {}
            b'1' | b'h' | b'H' => limb.ones |= 1 << (bit % 64),
            b'x' | b'X' | b'z' | b'Z' | b'u' | b'U' | b'w' | b'W' | b'-' => {
                limb.unknown |= 1 << (bit % 64);
                leftmost_is_unknown = true;
            }
            _ => bail!(
                "the value of {} has a digit that is no logic level; the dump is damaged, so \
                 simulate again",
                placement.name
            ),
        }
    }
    if leftmost_is_unknown {
        for bit in digits.len()..placement.width {
            limbs[bit / 64].unknown |= 1 << (bit % 64);
        }
    }
    Ok(())
}

fn text_limb(placement: &Placement, text: &[u8]) -> Result<Limb> {
    // `$dumpoff` writes this for every kind of signal.
    let is_unknown = text.is_empty() || text == b"x";
    if placement.is_boolean && is_unknown {
        return Ok(UNKNOWN);
    }
    if placement.is_boolean
        && !text.eq_ignore_ascii_case(b"true")
        && !text.eq_ignore_ascii_case(b"false")
    {
        let text = quoted(&String::from_utf8_lossy(text));
        bail!(
            "{} is text, such as {text}, but the map uses it as a condition or a number; compare \
             it with a name in quotes",
            placement.name
        );
    }
    Ok(Limb {
        ones: text_number(text),
        unknown: 0,
    })
}

fn real_limb(placement: &Placement, text: &[u8]) -> Result<Limb> {
    let text = String::from_utf8_lossy(text);
    match text.parse::<f64>() {
        Ok(number) if number as i64 as f64 == number => Ok(Limb {
            ones: number as i64 as u64,
            unknown: 0,
        }),
        Ok(number) if !number.is_nan() => bail!(
            "{} is {text}, and a map works on whole numbers; dump it as an integer",
            placement.name
        ),
        _ => Ok(UNKNOWN),
    }
}
