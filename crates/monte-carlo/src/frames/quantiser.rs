//! Brings a user's numbers to the format of the channel memory.

use polar_core::{FLOAT_LIMIT, FixedPoint};

use super::noise::Lane;

/// Turns numbers into channel LLRs, by scaling, rounding and clipping them.
#[derive(Clone, Copy, Debug)]
pub struct Quantiser {
    scale: f64,
    rounds: bool,
    least: f64,
    most: f64,
}

/// What was amiss with the numbers that a [`Quantiser`] was given.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flaws {
    /// How many numbers were clipped.
    pub saturated: u64,
    /// Whether any number was NaN, so that the results mean nothing.
    pub has_nan: bool,
}

impl Flaws {
    /// Adds the flaws of some more numbers.
    pub fn add(&mut self, more: Self) {
        self.saturated += more.saturated;
        self.has_nan |= more.has_nan;
    }
}

/// Converts a whole float to an integer. Adding the constant leaves the number in the low bits of
/// the sum. Unlike `as`, this is vectorised.
#[inline(always)]
fn low_bits(whole: f64) -> i32 {
    const ONE_AND_A_HALF_TIMES_2_TO_THE_52: f64 = (3u64 << 51) as f64;
    (whole + ONE_AND_A_HALF_TIMES_2_TO_THE_52).to_bits() as i32
}

impl Quantiser {
    /// A quantiser that multiplies by `scale`. It rounds and clips to the channel LLRs of `fixed`,
    /// if that is given.
    pub fn new(scale: f64, fixed: Option<FixedPoint>) -> Self {
        let (least, most) = match fixed.map(FixedPoint::channel_range) {
            Some((least, most)) => (least.into(), most.into()),
            None => (-FLOAT_LIMIT, FLOAT_LIMIT),
        };
        Self {
            scale,
            rounds: fixed.is_some(),
            least,
            most,
        }
    }

    /// The greatest LLR that the quantiser gives.
    pub fn most(self) -> f64 {
        self.most
    }

    /// The LLR of `number`, and whether it was clipped. NaN gives the greatest LLR.
    #[inline(always)]
    pub fn apply(self, number: f64) -> (f64, bool) {
        let scaled = number * self.scale;
        let rounded = if self.rounds { scaled.round() } else { scaled };
        let below_most = if rounded < self.most {
            rounded
        } else {
            self.most
        };
        let llr = if below_most > self.least {
            below_most
        } else {
            self.least
        };
        // Adding 0 turns −0 into 0.
        (llr + 0.0, llr != rounded)
    }

    /// Quantises `numbers` into `llrs`. `real` converts a number to a float.
    #[inline(always)]
    pub(crate) fn reals<N: Copy, T: Lane>(
        self,
        numbers: &[N],
        real: impl Fn(N) -> f64,
        llrs: &mut [T],
    ) -> Flaws {
        let mut saturated = 0;
        let mut nans = 0;
        for (target, &number) in llrs.iter_mut().zip(numbers) {
            let number = real(number);
            let (llr, is_clipped) = self.apply(number);
            saturated += u64::from(is_clipped);
            nans += u64::from(number.is_nan());
            *target = if T::IS_FLOAT {
                T::from_f64(llr)
            } else {
                T::from_whole(low_bits(llr))
            };
        }
        Flaws {
            saturated,
            has_nan: nans > 0,
        }
    }

    /// Does what [`Self::reals`] does, but faster where nothing is to be scaled. It must be given
    /// fewer than 2^32 numbers.
    #[inline(always)]
    pub(crate) fn integers<N: Copy + Into<i32>, T: Lane>(
        self,
        numbers: &[N],
        llrs: &mut [T],
    ) -> Flaws {
        if T::IS_FLOAT || self.scale != 1.0 {
            return self.reals(numbers, |number| f64::from(number.into()), llrs);
        }
        let least = self.least as i32;
        let most = self.most as i32;
        let mut saturated: u32 = 0;
        for (target, &number) in llrs.iter_mut().zip(numbers) {
            let llr = number.into().max(least).min(most);
            saturated += u32::from(llr != number.into());
            *target = T::from_whole(llr);
        }
        Flaws {
            saturated: saturated.into(),
            has_nan: false,
        }
    }
}
