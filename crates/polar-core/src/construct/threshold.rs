//! Definition 1 of Hashemi et al.: a bit carries information when its Z is below p_e / N.

use crate::code::{Shape, Thresholds};
use crate::{BlockLength, Bound, Channel, Code, Invalid, Noise};

impl Code {
    /// The paper's code for a channel and a frame error probability. It holds no array of N values.
    pub fn threshold(
        length: BlockLength,
        channel: Channel,
        error_probability: f64,
        bound: Bound,
    ) -> Result<Self, Invalid> {
        Invalid::unless(
            (1e-200..1.0).contains(&error_probability),
            "code.construction.error_probability",
            format!(
                "{error_probability} is out of range; use a value from 1e-200 to below 1, such as 1e-3"
            ),
        )?;
        let root = match channel
            .noise(None)
            .map_err(|message| Invalid::new(super::CHANNEL, message))?
        {
            Noise::Erasure(erasure) => erasure,
            other @ (Noise::Crossover(_) | Noise::Sigma(_)) => libm::exp(other.ln_bhattacharyya()),
        };
        let good_below = error_probability / length.get() as f64;
        let thresholds = Thresholds::new(root, bound, good_below, length.log2());
        Ok(Self::new(length, Shape::Threshold(thresholds)))
    }
}
