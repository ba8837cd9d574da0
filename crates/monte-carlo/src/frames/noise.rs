//! Channel LLRs of random frames, with rate matching and the quantiser applied.

use std::ops::RangeInclusive;

use polar_core::{Channel, FixedPoint, Invalid, Llr, Noise, RateMatchingMode};

use crate::setup::{Sent, Setup};
use crate::simd::{BLOCK, Discrete, Lanes, Outcome, RestKey, Shuffle, Stream, lanes, normal_pair};

/// The floating-point LLR of a bit that is known.
pub const CERTAIN: f64 = (1u64 << 30) as f64;
/// The widest channel LLR that is drawn from a table. A wider LLR has too many levels to list.
const MAX_TABLE_BITS: u8 = 12;
/// The greatest share of its draws that a table may leave to its slow path. Beyond that, drawing
/// normals is faster.
const MAX_REST: f64 = 0.01;

/// The distribution of the LLR of a transmitted 0, for each class of position.
#[derive(Clone, Debug)]
enum Sources<T> {
    Discrete(Vec<Discrete<T>>),
    Gaussian(Vec<Normal>),
}

/// The distribution of a Gaussian LLR. In fixed point, its unit is the least significant bit.
#[derive(Clone, Copy, Debug)]
struct Normal {
    mean: f64,
    deviation: f64,
}

/// The least and the greatest value of a fixed-point channel LLR.
#[derive(Clone, Copy, Debug)]
struct Ends<T> {
    least: T,
    most: T,
}

/// A channel, as one design's channel memory sees it.
#[derive(Clone, Debug)]
pub(crate) struct Receiver<T> {
    sources: Sources<T>,
    /// The class of each position. Positions that are transmitted equally often share a class.
    classes: Vec<u8>,
    ends: Option<Ends<T>>,
}

/// The probability that a standard normal exceeds `z`.
fn tail(z: f64) -> f64 {
    0.5 * libm::erfc(z / std::f64::consts::SQRT_2)
}

/// The distribution of an LLR that is rounded, and clipped to ±`most`. Each probability is a
/// difference of small tails, to keep its precision.
fn levels(normal: Normal, most: i32) -> Vec<Outcome> {
    let edge = |level: i32| (f64::from(level) - 0.5 - normal.mean) / normal.deviation;
    let outcome = |level: i32| {
        let low = if level == -most {
            f64::NEG_INFINITY
        } else {
            edge(level)
        };
        let high = if level == most {
            f64::INFINITY
        } else {
            edge(level + 1)
        };
        let chance = if low > 0.0 {
            tail(low) - tail(high)
        } else {
            tail(-high) - tail(-low)
        };
        Outcome {
            value: level.into(),
            chance,
        }
    };
    (-most..=most).map(outcome).collect()
}

/// The distribution of the LLR of a 0 that is sent `copies` times through a symmetric channel.
fn flips(p: f64, copies: u32) -> Vec<Outcome> {
    let llr = libm::log((1.0 - p) / p).min(CERTAIN);
    // The probability of each number of flipped copies.
    let mut chances = vec![1.0];
    for _ in 0..copies {
        let mut next = vec![0.0; chances.len() + 1];
        for (flipped, chance) in chances.iter().enumerate() {
            next[flipped] += chance * (1.0 - p);
            next[flipped + 1] += chance * p;
        }
        chances = next;
    }
    let outcome = |(flipped, chance): (u32, f64)| Outcome {
        value: llr * (f64::from(copies) - 2.0 * f64::from(flipped)),
        chance,
    };
    (0..).zip(chances).map(outcome).collect()
}

/// A channel and a quantiser. Together they give the distribution of the LLR of a 0 that is sent
/// any number of times.
struct Statistics {
    noise: Noise,
    has_signal: bool,
    fixed: Option<FixedPoint>,
    /// The greatest magnitude of an LLR.
    most: f64,
    /// The LLR of a bit that is not sent.
    unsent: f64,
}

impl Statistics {
    fn normal(&self, sigma: f64, copies: u32) -> Normal {
        if copies == 0 {
            return Normal {
                mean: self.unsent,
                deviation: 0.0,
            };
        }
        let scale = self.fixed.map_or(1.0, FixedPoint::scale);
        let copies = f64::from(copies);
        Normal {
            mean: if self.has_signal {
                2.0 * scale * copies / (sigma * sigma)
            } else {
                0.0
            },
            deviation: 2.0 * scale * copies.sqrt() / sigma,
        }
    }

    fn quantise(&self, llr: f64) -> f64 {
        let rounded = self
            .fixed
            .map_or(llr, |fixed| (llr * fixed.scale()).round());
        rounded.clamp(-self.most, self.most)
    }

    fn outcomes(&self, copies: u32) -> Vec<Outcome> {
        let outcome = |value, chance| Outcome { value, chance };
        match self.noise {
            _ if copies == 0 => vec![outcome(self.unsent, 1.0)],
            Noise::Sigma(sigma) => levels(self.normal(sigma, copies), self.most as i32),
            Noise::Crossover(p) => {
                let quantised = |real: Outcome| outcome(self.quantise(real.value), real.chance);
                flips(p, copies).into_iter().map(quantised).collect()
            }
            Noise::Erasure(e) => {
                let all_erased = libm::pow(e, copies.into());
                vec![
                    outcome(0.0, all_erased),
                    outcome(self.most, 1.0 - all_erased),
                ]
            }
        }
    }

    /// A source of LLRs for each number of copies. The sources are tables if those are quick, or
    /// else normals.
    fn sources<T: Lane>(&self, copies: RangeInclusive<u32>) -> Sources<T> {
        let tables = || -> Vec<Discrete<T>> {
            let table = |copies| Discrete::new(self.outcomes(copies));
            copies.clone().map(table).collect()
        };
        let Noise::Sigma(sigma) = self.noise else {
            return Sources::Discrete(tables());
        };
        if self
            .fixed
            .is_some_and(|fixed| fixed.channel_bits() <= MAX_TABLE_BITS)
        {
            let tables = tables();
            if tables
                .iter()
                .all(|table| table.rest_probability() < MAX_REST)
            {
                return Sources::Discrete(tables);
            }
        }
        Sources::Gaussian(copies.map(|copies| self.normal(sigma, copies)).collect())
    }
}

/// A type that lanes of LLRs can be made of.
pub(crate) trait Lane: Llr + From<i8> + std::ops::Neg<Output = Self> {
    const IS_FLOAT: bool = false;

    /// Converts an integer that is known to fit in this type.
    #[inline(always)]
    fn from_whole(value: i32) -> Self {
        Self::from_f64(value.into())
    }
}

impl Lane for i8 {
    #[inline(always)]
    fn from_whole(value: i32) -> Self {
        value as i8
    }
}

impl Lane for i16 {
    #[inline(always)]
    fn from_whole(value: i32) -> Self {
        value as i16
    }
}

impl Lane for i32 {}
impl Lane for polar_core::Signed {}

impl Lane for f64 {
    const IS_FLOAT: bool = true;
}

impl<T: Lane> Receiver<T> {
    /// Builds the receiver of `setup` at `channel`. `T` must hold the negation of the most negative
    /// channel LLR.
    pub(crate) fn new(setup: Setup, channel: Channel) -> Result<Self, Invalid> {
        let code = setup.code;
        let fixed = setup.core.llr.fixed_point()?;
        let length = code.length().listed()?;
        let matching = code.rate_matching();

        let rate = code.payload_bits().max(1) as f64 / code.transmitted_bits() as f64;
        let noise = channel
            .noise(Some(rate))
            .map_err(|message| Invalid::new("channel", message))?;
        let has_signal = !matches!(setup.sent, Sent::Nothing);
        let message = "noise alone is that of an AWGN channel; use one";
        Invalid::unless(
            has_signal || matches!(noise, Noise::Sigma(_)),
            "channel",
            message,
        )?;
        let copies = match matching {
            Some(matching) => matching.copies.clone(),
            None => vec![1; length],
        };
        let fewest_copies = copies.iter().copied().min().unwrap_or(1);
        let most_copies = copies.iter().copied().max().unwrap_or(1);

        let ends = fixed.map(|fixed| {
            let (least, most) = fixed.channel_range();
            Ends {
                least: T::from_f64(least.into()),
                most: T::from_f64(most.into()),
            }
        });
        let most = ends.map_or(CERTAIN, |ends| -ends.least.to_f64());
        let is_shortened =
            matching.is_some_and(|matching| matching.mode == RateMatchingMode::Shortening);
        let statistics = Statistics {
            noise,
            has_signal,
            fixed,
            most,
            unsent: if is_shortened { most } else { 0.0 },
        };
        let class = |&copies: &u32| (copies - fewest_copies) as u8;
        Ok(Self {
            sources: statistics.sources(fewest_copies..=most_copies),
            classes: copies.iter().map(class).collect(),
            ends,
        })
    }

    /// Fills `llrs` with the LLRs of `L` frames, from the frame with index `first` on. The frames
    /// must lie in one block, and `bits(position)` gives their coded bits.
    #[inline(always)]
    pub(crate) fn receive<const L: usize>(
        &self,
        shuffle: impl Shuffle,
        seed: u64,
        first: u64,
        bits: impl Fn(usize) -> [u8; L],
        llrs: &mut [[T; L]],
    ) {
        let most = self.ends.map_or(T::from_f64(f64::MAX), |ends| ends.most);
        match &self.sources {
            Sources::Discrete(sources) => {
                let mut random = Lanes::<8>::new(seed, Stream::Tables, first / BLOCK * 8);
                let block = Lanes::<1>::new(seed, Stream::Rests, first / BLOCK).next(0);
                for (position, (llrs, &class)) in llrs.iter_mut().zip(&self.classes).enumerate() {
                    let row = sources[usize::from(class)].draw(
                        shuffle,
                        &mut random,
                        RestKey {
                            block,
                            position: position as u64,
                        },
                        (first % BLOCK) as usize,
                    );
                    *llrs = modulate(row, bits(position), most);
                }
            }
            Sources::Gaussian(sources) => {
                let mut random = Lanes::<L>::new(seed, Stream::Normals, first);
                let mut draws = [0; L];
                // One random number gives the normals of an even position and of the next.
                let mut normals = [[0.0; L]; 2];
                for (position, (llrs, &class)) in llrs.iter_mut().zip(&self.classes).enumerate() {
                    if position % 2 == 0 {
                        random.fill(&mut draws);
                        for lane in 0..L {
                            [normals[0][lane], normals[1][lane]] = normal_pair(draws[lane]);
                        }
                    }
                    let Normal { mean, deviation } = sources[usize::from(class)];
                    let real: [f64; L] = lanes(
                        #[inline(always)]
                        |lane| mean + deviation * f64::from(normals[position % 2][lane]),
                    );
                    let row = match self.ends.map(|ends| ends.least.to_f64()) {
                        Some(least) => lanes(
                            #[inline(always)]
                            |lane| T::from_f64(real[lane].round().max(least).min(-least)),
                        ),
                        None => lanes(
                            #[inline(always)]
                            |lane| T::from_f64(real[lane]),
                        ),
                    };
                    *llrs = modulate(row, bits(position), most);
                }
            }
        }
    }
}

/// Turns the LLRs of a transmitted 0 into the LLRs of `bits`. The range of two's complement is not
/// symmetric, so its top can be clipped only now.
#[inline(always)]
fn modulate<T: Lane, const L: usize>(row: [T; L], bits: [u8; L], most: T) -> [T; L] {
    lanes(
        #[inline(always)]
        |lane| {
            let llr = if bits[lane] == 0 {
                row[lane]
            } else {
                -row[lane]
            };
            if llr > most { most } else { llr }
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The table's own probabilities, against the normal tail in Abramowitz and Stegun, table 26.2.
    #[test]
    fn the_table_keeps_tails_far_below_one_cell() {
        let table = Discrete::<i8>::new(levels(
            Normal {
                mean: 0.5,
                deviation: 4.0,
            },
            40,
        ));
        for (level, expected) in [
            (4, 0.158_655_254),
            (20, 2.866_515_7e-7),
            (28, 1.279_812_5e-12),
        ] {
            let found = table.probability(|value| value > level);
            assert!((found / expected - 1.0).abs() < 1e-6, "{level}: {found}");
        }
    }
}
