//! Cyclic redundancy checks, as TS 38.212 section 5.1 defines them: the register starts at 0, the
//! first bit is the highest power, and nothing is reflected or inverted.
//!
//! A decoder meets a block's bits in any number and order, so a CRC is kept as what each bit adds to
//! the remainder. The `crc` crate works on whole bytes, and serves the tests as a judge.

use serde::{Deserialize, Serialize};

use crate::Invalid;

/// A CRC, named by its generator polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Crc {
    /// The 6-bit CRC of 5G, for short uplink payloads.
    Crc6,
    /// The 11-bit CRC of 5G, for the uplink.
    Crc11,
    /// The 16-bit CRC of the CCITT.
    Crc16,
    /// The 24-bit CRC of 5G, for the downlink.
    Crc24C,
    /// A CRC with any other generator polynomial.
    Polynomial {
        /// The degree of the polynomial, which is the number of bits in the CRC.
        bits: u8,
        /// The coefficients: bit i is the coefficient of x^i. The highest coefficient may be left out.
        taps: u64,
    },
}

impl Crc {
    /// The degree and the coefficients of the generator polynomial.
    fn polynomial(self) -> (u8, u64) {
        match self {
            Self::Crc6 => (6, 0x21),
            Self::Crc11 => (11, 0x621),
            Self::Crc16 => (16, 0x1021),
            Self::Crc24C => (24, 0xb2_b117),
            Self::Polynomial { bits, taps } => (bits, taps),
        }
    }

    /// How many bits the CRC adds to a payload.
    pub fn bits(self) -> u64 {
        self.polynomial().0.into()
    }

    pub(crate) fn validate(self) -> Result<(), Invalid> {
        let (bits, taps) = self.polynomial();
        let message = format!("{bits} bits is out of range; use 1 to 64");
        Invalid::unless((1..=64).contains(&bits), "code.crc.bits", message)?;
        let message = format!(
            "{taps:#x} is no generator of degree {bits}; bit i is the coefficient of x^i, and bit 0 \
             is set, so x^4 + x + 1 is 0x13 or 0x3"
        );
        let fits_degree = u128::from(taps) >> bits <= 1;
        let has_constant_term = taps % 2 == 1;
        let is_generator = fits_degree && has_constant_term;
        Invalid::unless(is_generator, "code.crc.taps", message)
    }

    /// A mask that has a one for each bit of the CRC.
    pub(crate) fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits())
    }

    /// What each bit of a block adds to the remainder. The block ends in the CRC.
    pub(crate) fn columns(self, block_bits: usize) -> Vec<u64> {
        let (bits, taps) = self.polynomial();
        let mut columns = vec![0; block_bits];
        let mut power: u64 = 1;
        for column in columns.iter_mut().rev() {
            *column = power;
            let overflows = power >> (bits - 1) == 1;
            power <<= 1;
            if overflows {
                power ^= taps;
            }
            power &= self.mask();
        }
        columns
    }
}
