//! Chooses the arithmetic that an [`LlrFormat`] describes. Every decoder gets its arithmetic from here.

use super::fixed::Clipping;
use super::float::{Exact, MinSum};
use super::format::LlrFormat;
use super::pe::Arithmetic;
use super::sign_magnitude::{SignMagnitudePe, Signed};
use crate::Invalid;

/// Builds a decoder in whichever arithmetic [`LlrFormat::build`] chooses.
///
/// There is one required method for each type in which an LLR can be held. The other methods are offers of
/// a faster arithmetic that gives the same results. A builder declines an offer by returning `None`.
pub trait DecoderBuilder {
    /// The type of the decoder that is built.
    type Decoder;

    /// Builds the decoder on floating-point LLRs.
    fn with_floats(&self, arithmetic: impl Arithmetic<Llr = f64>) -> Self::Decoder;

    /// Builds the decoder on LLRs in two's complement.
    fn with_integers(&self, arithmetic: impl Arithmetic<Llr = i32>) -> Self::Decoder;

    /// Builds the decoder on LLRs that have a sign and a magnitude.
    fn with_signs(&self, arithmetic: impl Arithmetic<Llr = Signed>) -> Self::Decoder;

    /// Builds the decoder on 8-bit LLRs. This offer is made first, if the format only clips and
    /// fits in 8 bits.
    fn with_clipped_i8(&self, _arithmetic: Clipping<i8>) -> Option<Self::Decoder> {
        None
    }

    /// Builds the decoder on 16-bit LLRs. This offer is made next, if the format only clips and
    /// fits in 16 bits.
    fn with_clipped_i16(&self, _arithmetic: Clipping<i16>) -> Option<Self::Decoder> {
        None
    }

    /// Builds the decoder on 32-bit LLRs. This offer is made last, if the format only clips.
    fn with_clipped_i32(&self, _arithmetic: Clipping<i32>) -> Option<Self::Decoder> {
        None
    }
}

impl LlrFormat {
    /// Checks the format, and has `builder` build a decoder in its arithmetic.
    pub fn build<B: DecoderBuilder>(self, builder: &B) -> Result<B::Decoder, Invalid> {
        let fixed = match self {
            Self::Float => return Ok(builder.with_floats(MinSum)),
            Self::Exact => return Ok(builder.with_floats(Exact)),
            Self::Fixed { .. } => self.fixed_point()?.expect("the format is fixed point"),
        };
        if let Some(arithmetic) = SignMagnitudePe::of(fixed) {
            return Ok(builder.with_signs(arithmetic));
        }

        // A narrow integer must also hold the negation of every channel LLR.
        let (least_channel_llr, _) = fixed.channel_range();
        if let Some(arithmetic) = Clipping::<i8>::of(fixed)
            && least_channel_llr > i8::MIN.into()
            && let Some(decoder) = builder.with_clipped_i8(arithmetic)
        {
            return Ok(decoder);
        }
        if let Some(arithmetic) = Clipping::<i16>::of(fixed)
            && least_channel_llr > i16::MIN.into()
            && let Some(decoder) = builder.with_clipped_i16(arithmetic)
        {
            return Ok(decoder);
        }
        if let Some(arithmetic) = Clipping::<i32>::of(fixed)
            && let Some(decoder) = builder.with_clipped_i32(arithmetic)
        {
            return Ok(decoder);
        }
        Ok(builder.with_integers(fixed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{HalveG, Overflow};

    /// Takes both narrow offers, and builds the name of the method that was called.
    struct Names;

    impl DecoderBuilder for Names {
        type Decoder = &'static str;

        fn with_floats(&self, _: impl Arithmetic<Llr = f64>) -> &'static str {
            "floats"
        }
        fn with_integers(&self, _: impl Arithmetic<Llr = i32>) -> &'static str {
            "integers"
        }
        fn with_signs(&self, _: impl Arithmetic<Llr = Signed>) -> &'static str {
            "signs"
        }
        fn with_clipped_i8(&self, _: Clipping<i8>) -> Option<&'static str> {
            Some("i8")
        }
        fn with_clipped_i16(&self, _: Clipping<i16>) -> Option<&'static str> {
            Some("i16")
        }
    }

    #[test]
    fn the_narrowest_integer_that_can_negate_every_channel_llr_is_chosen() {
        let chosen = |channel_bits, internal_bits, overflow| {
            let format = LlrFormat::fixed(channel_bits, internal_bits, 0, overflow, HalveG::Off);
            format.build(&Names).unwrap()
        };
        assert_eq!(chosen(8, 8, Overflow::Saturate), "i8");
        // −128 is a channel LLR here, and 128 is no i8.
        assert_eq!(chosen(8, 8, Overflow::SaturateTwosComplement), "i16");
        assert_eq!(chosen(6, 9, Overflow::Saturate), "i16");
        assert_eq!(chosen(6, 17, Overflow::Saturate), "integers");
        assert_eq!(chosen(6, 8, Overflow::Wrap), "integers");
        assert_eq!(LlrFormat::Exact.build(&Names).unwrap(), "floats");
    }
}
