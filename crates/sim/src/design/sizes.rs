//! How many bits and LLRs a frame has at each point on its way from the payload to the decoder.

use crate::{Design, Result};

/// The sizes of a whole frame, over all its segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// The number of bits that the user sends, without a CRC.
    pub payload_bits: u64,
    /// The number of bits that are decoded: K for each segment.
    pub information_bits: u64,
    /// The number of bits that go over the channel: E, or N without rate matching.
    pub transmitted_bits: u64,
    /// The number of LLRs that the decoder is given: N for each segment.
    pub llrs: u64,
}

impl Design {
    /// The sizes of the design's frames.
    pub fn sizes(&self) -> Result<Sizes> {
        let code = self.code()?;
        Ok(Sizes {
            payload_bits: code.payload_bits(),
            information_bits: code.information_bits() * code.segments(),
            transmitted_bits: code.transmitted_bits(),
            llrs: code.length().get() * code.segments(),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::Source;

    /// TS 38.212, 6.3.1.2.1: two segments of 201 bits, one of them filler, each with a CRC of 11.
    #[test]
    fn a_long_uplink_payload_has_two_segments_of_everything() {
        let config = "(code: (construction: Uci(a: 401, e: 1200)))";
        let design = Source::from_text("uci", config).unwrap().design().unwrap();
        let sizes = design.sizes().unwrap();
        assert_eq!(sizes.payload_bits, 401);
        assert_eq!(sizes.information_bits, 2 * (201 + 11));
        assert_eq!(sizes.transmitted_bits, 1200);
        assert_eq!(sizes.llrs, 2 * 1024);
    }
}
