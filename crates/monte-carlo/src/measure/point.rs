//! The counts at one channel, and their confidence intervals.

use polar_core::{Awgn, Channel};
use serde::{Deserialize, Serialize};

use super::cycles::Cycles;

/// The 97.5th percentile of the normal distribution, for 95% intervals.
const Z: f64 = 1.959_963_985;

/// With fewer frame errors than this, the variance of their bit errors is not trusted alone.
const FEW_ERRORS: u64 = 20;

/// The error rates of one design at one channel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// The design's name.
    pub name: String,
    /// The channel that the frames are sent over.
    pub channel: Channel,
    /// Eb/N0 in dB, if that is how the channel is given.
    pub ebn0_db: Option<f64>,
    /// How many bits of each frame errors are counted in.
    pub information_bits: u64,
    /// The number of frames that were decoded.
    pub frames: u64,
    /// The number of frames with a wrong information bit.
    pub frame_errors: u64,
    /// The number of wrong information bits, over all frames.
    pub bit_errors: u64,
    /// The frame error rate.
    pub fer: f64,
    /// The bottom of the 95% interval of the frame error rate.
    pub fer_low: f64,
    /// The top of the 95% interval of the frame error rate. Without errors, it is a one-sided 95% bound.
    pub fer_high: f64,
    /// The bit error rate.
    pub ber: f64,
    /// The bottom of the 95% interval of the bit error rate.
    pub ber_low: f64,
    /// The top of the 95% interval of the bit error rate.
    pub ber_high: f64,
    /// Whether there was no error, so that only `fer_high` says anything.
    pub upper_bound: bool,
    /// The first failing frames, each as its number and its count of bit errors.
    pub failures: Vec<(u64, u32)>,
    /// Whether a limit has been reached.
    pub complete: bool,
    /// How many frames lie before the next frame to decode, including the frames of other shards.
    pub position: u64,
    /// The sum over frames of the squared bit errors.
    pub bit_errors_squared: u64,
    /// The cycles that the frames took. They are counted only for a design with a list or an outer code.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cycles: Option<Cycles>,
    /// How many frames were wrong although their CRC was right. Only a code with a CRC has this count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub undetected_errors: Option<u64>,
    /// The numbers of the listed failures whose CRC was right.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub undetected: Vec<u64>,
    /// The share of frames with a right CRC, given only if the frames are not meant for the
    /// decoder. Such a frame is then what counts as an error.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub false_alarm_rate: Option<f64>,
}

impl Point {
    /// A point without frames.
    pub fn new(name: &str, channel: Channel, information_bits: u64) -> Self {
        Self {
            name: name.into(),
            channel,
            ebn0_db: if let Channel::Awgn(Awgn::EbN0Db(db)) = channel {
                Some(db)
            } else {
                None
            },
            information_bits,
            frames: 0,
            frame_errors: 0,
            bit_errors: 0,
            fer: 0.0,
            fer_low: 0.0,
            fer_high: 1.0,
            ber: 0.0,
            ber_low: 0.0,
            ber_high: 1.0,
            upper_bound: true,
            failures: Vec::new(),
            complete: false,
            position: 0,
            bit_errors_squared: 0,
            cycles: None,
            undetected_errors: None,
            undetected: Vec::new(),
            false_alarm_rate: None,
        }
    }

    /// The same point before its first frame.
    pub fn without_frames(&self) -> Self {
        Self {
            cycles: self
                .cycles
                .as_ref()
                .map(|cycles| Cycles::new(cycles.without_stops)),
            undetected_errors: self.undetected_errors.and(Some(0)),
            false_alarm_rate: self.false_alarm_rate.and(Some(0.0)),
            ..Self::new(&self.name, self.channel, self.information_bits)
        }
    }

    /// Counts a failing frame that has `bits` bit errors, and lists it if fewer than `listed`
    /// frames are listed.
    pub fn fail(&mut self, frame: u64, bits: u32, listed: u64) {
        self.frame_errors += 1;
        self.bit_errors = self.bit_errors.saturating_add(bits.into());
        self.bit_errors_squared = self
            .bit_errors_squared
            .saturating_add(u64::from(bits).pow(2));
        if (self.failures.len() as u64) < listed {
            self.failures.push((frame, bits));
        }
    }

    /// Notes that the failing frame which was counted last had a right CRC.
    pub fn miss(&mut self, frame: u64) {
        *self.undetected_errors.get_or_insert(0) += 1;
        if self
            .failures
            .last()
            .is_some_and(|(listed, _)| *listed == frame)
        {
            self.undetected.push(frame);
        }
    }

    /// Works out the rates and their intervals from the counts. The frame error rate gets Wilson's interval.
    /// Bit errors come in bursts, so their interval comes from their variance from frame to frame.
    pub fn estimate(&mut self) {
        if let Some(cycles) = &mut self.cycles {
            cycles.estimate();
        }
        let frames = self.frames.max(1) as f64;
        let bit_errors = self.bit_errors as f64;
        self.fer = self.frame_errors as f64 / frames;
        self.ber = bit_errors / frames / self.information_bits.max(1) as f64;
        self.false_alarm_rate = self.false_alarm_rate.and(Some(self.fer));
        self.upper_bound = self.frame_errors == 0;
        if self.upper_bound {
            self.fer_high = if self.frames == 0 {
                1.0
            } else {
                -libm::expm1(libm::log(0.05) / frames)
            };
            self.ber_high = self.fer_high;
            return;
        }

        let centre = self.fer + Z * Z / (2.0 * frames);
        let variance = self.fer * (1.0 - self.fer) / frames + Z * Z / (4.0 * frames * frames);
        let spread = Z * variance.sqrt();
        let shrink = 1.0 + Z * Z / frames;
        self.fer_low = (centre - spread) / shrink;
        self.fer_high = ((centre + spread) / shrink).min(1.0);

        let variance = (self.bit_errors_squared as f64 - bit_errors * bit_errors / frames).max(0.0);
        let factor = libm::exp(Z * variance.sqrt() / bit_errors.max(1.0));
        self.ber_low = self.ber / factor;
        self.ber_high = (self.ber * factor).min(1.0);
        if self.frame_errors < FEW_ERRORS {
            self.widen_for_few_errors();
        }
    }

    /// Replaces the interval of the bit error rate, since a few failing frames show little of their
    /// variance. The new one is the gamma interval of Fay and Feuer (1997) for a weighted count of
    /// rare events. Its top allows for one more failing frame, here with half its bits wrong.
    fn widen_for_few_errors(&mut self) {
        let bits = self.frames as f64 * self.information_bits.max(1) as f64;
        let sum = self.bit_errors as f64;
        let squares = self.bit_errors_squared as f64;
        let burst = (self.information_bits as f64 / 2.0).max(1.0);
        self.ber_low = gamma_quantile(sum, squares, -Z) / bits;
        let top = gamma_quantile(sum + burst, squares + burst * burst, Z) / bits;
        self.ber_high = top.min(self.fer_high);
    }
}

/// The quantile of a gamma distribution that matches `z` deviations of a normal one, by Wilson and
/// Hilferty's approximation.
fn gamma_quantile(mean: f64, variance: f64, z: f64) -> f64 {
    let ninth = variance / (9.0 * mean * mean).max(1.0);
    let root = (1.0 - ninth + z * ninth.sqrt()).max(0.0);
    mean * root * root * root
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_match_their_textbook_values() {
        let mut point = Point::new("", Channel::Awgn(Awgn::Sigma(1.0)), 8);
        point.frames = 100;
        point.estimate();
        assert!(point.upper_bound && (point.fer_high - 0.029_513).abs() < 1e-6);
        (1..=10).for_each(|frame| point.fail(frame, 2, 0));
        point.estimate();
        assert!(
            (point.fer_low - 0.055_23).abs() < 1e-5 && (point.fer_high - 0.174_37).abs() < 1e-5
        );
        assert_eq!((point.fer, point.ber), (0.1, 0.025));
    }

    #[test]
    fn one_frame_gives_a_wide_interval() {
        let mut point = Point::new("", Channel::Awgn(Awgn::Sigma(1.0)), 512);
        point.frames = 1;
        point.fail(1, 256, 0);
        point.estimate();
        assert!(point.ber_low < 0.1 && point.ber_high == 1.0);
    }

    /// A failing frame has 1 to 256 wrong bits, as 2 to a power drawn evenly from 0 to 8.
    #[test]
    fn the_interval_from_a_few_bursts_holds_the_true_rate() {
        use rand::{RngExt, SeedableRng};
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let truth = 0.02 * (511.0 / 9.0) / 512.0;
        for frames in [50, 150, 400] {
            let mut held = 0;
            for _ in 0..2000 {
                let mut point = Point::new("", Channel::Awgn(Awgn::Sigma(1.0)), 512);
                point.frames = frames;
                for frame in 1..=frames {
                    if random.random_bool(0.02) {
                        point.fail(frame, 1 << random.random_range(0..9), 0);
                    }
                }
                point.estimate();
                held += u32::from((point.ber_low..=point.ber_high).contains(&truth));
            }
            assert!(held >= 1880, "{held} of 2000 with {frames} frames");
        }
    }
}
