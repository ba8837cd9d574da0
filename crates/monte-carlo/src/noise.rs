//! Channel LLRs of random frames, with rate matching and the quantiser applied.

use polar_core::{Channel, FixedPoint, Invalid, Llr, Noise, RateMatchingMode};

use crate::alias::{Discrete, Shuffle};
use crate::lanes::{BLOCK, lanes};
use crate::random::{Lanes, Stream, normal_pair};
use crate::setup::Setup;

/// The floating-point LLR of a bit that is known.
const CERTAIN: f64 = (1u64 << 30) as f64;
/// With more bits than this, the levels are too many to list.
const MAX_TABLE_BITS: u8 = 12;
/// A table that leaves more than this to its slow path loses to drawing normals.
const MAX_REST: f64 = 0.01;

/// The LLR of a transmitted 0, for each class of position.
#[derive(Clone, Debug)]
enum Sources<T> {
    Discrete(Vec<Discrete<T>>),
    /// The mean and the deviation, in steps if the format is fixed point.
    Gaussian(Vec<(f64, f64)>),
}

/// A channel, as one design's channel memory sees it.
#[derive(Clone, Debug)]
pub(crate) struct Receiver<T> {
    sources: Sources<T>,
    /// The class of each position.
    classes: Vec<u8>,
    range: Option<(T, T)>,
}

/// The probability that a standard normal exceeds `z`.
fn tail(z: f64) -> f64 {
    0.5 * libm::erfc(z / std::f64::consts::SQRT_2)
}

/// The rounded LLR, from −`most` to `most`. Each probability is a difference of small tails.
fn levels(mean: f64, deviation: f64, most: i32) -> Vec<(f64, f64)> {
    let edge = |level: i32| {
        if level > most {
            f64::INFINITY
        } else if level <= -most {
            f64::NEG_INFINITY
        } else {
            (f64::from(level) - 0.5 - mean) / deviation
        }
    };
    let probability = |(low, high): (f64, f64)| {
        if low > 0.0 {
            tail(low) - tail(high)
        } else {
            tail(-high) - tail(-low)
        }
    };
    (-most..=most)
        .map(|level| (level.into(), probability((edge(level), edge(level + 1)))))
        .collect()
}

/// The LLR of a bit sent `copies` times through a symmetric channel.
fn flips(p: f64, copies: u32) -> Vec<(f64, f64)> {
    let llr = libm::log((1.0 - p) / p).min(CERTAIN);
    let mut chances = vec![1.0];
    for _ in 0..copies {
        let chance = |i: usize| {
            chances.get(i).unwrap_or(&0.0) * (1.0 - p)
                + i.checked_sub(1).map_or(0.0, |i| chances[i] * p)
        };
        chances = (0..=chances.len()).map(chance).collect();
    }
    (0..)
        .zip(chances)
        .map(|(wrong, chance)| (llr * (f64::from(copies) - 2.0 * f64::from(wrong)), chance))
        .collect()
}

/// A type that lanes of LLRs can be made of.
pub(crate) trait Lane: Llr + From<i8> + std::ops::Neg<Output = Self> {}
impl<T: Llr + From<i8> + std::ops::Neg<Output = T>> Lane for T {}

impl<T: Lane> Receiver<T> {
    /// `T` must hold the negation of the most negative channel LLR.
    pub(crate) fn new(setup: Setup, channel: Channel) -> Result<Self, Invalid> {
        let code = setup.code;
        let fixed = setup.llr.fixed_point()?;
        let length = code.length().listed()?;
        let matching = code.rate_matching();
        let sent = matching.map_or(length as u64, |matching| matching.transmitted_bits);
        let noise = channel
            .noise(Some(code.information_bits().max(1) as f64 / sent as f64))
            .map_err(|message| Invalid::new("channel", message))?;
        let copies = matching.map_or_else(|| vec![1; length], |matching| matching.copies.clone());
        let (fewest, most_copies) = copies
            .iter()
            .fold((u32::MAX, 0), |(low, high), &n| (low.min(n), high.max(n)));

        let range = fixed.map(FixedPoint::channel_range);
        let (scale, most) = (
            fixed.map_or(1.0, FixedPoint::scale),
            range.map_or(CERTAIN, |(least, _)| -f64::from(least)),
        );
        let unsent =
            if matching.is_some_and(|matching| matching.mode == RateMatchingMode::Shortening) {
                most
            } else {
                0.0
            };
        let moments = |sigma: f64, copies: u32| {
            (
                2.0 * scale * f64::from(copies) / (sigma * sigma),
                2.0 * scale * f64::from(copies).sqrt() / sigma,
            )
        };
        let quantise = |(llr, chance): (f64, f64)| {
            (
                if fixed.is_some() {
                    (llr * scale).round()
                } else {
                    llr
                }
                .clamp(-most, most),
                chance,
            )
        };
        let outcomes = |copies| match noise {
            _ if copies == 0 => vec![(unsent, 1.0)],
            Noise::Sigma(sigma) => levels(
                moments(sigma, copies).0,
                moments(sigma, copies).1,
                most as i32,
            ),
            Noise::Crossover(p) => flips(p, copies).into_iter().map(quantise).collect(),
            Noise::Erasure(e) => {
                vec![
                    (0.0, libm::pow(e, copies.into())),
                    (most, 1.0 - libm::pow(e, copies.into())),
                ]
            }
        };
        let tables = || {
            (fewest..=most_copies)
                .map(|copies| Discrete::new(&outcomes(copies)))
                .collect::<Vec<_>>()
        };
        let sources = if let Noise::Sigma(sigma) = noise {
            let listed = fixed
                .is_some_and(|fixed| fixed.bits().0 <= MAX_TABLE_BITS)
                .then(tables);
            let normals = (fewest..=most_copies).map(|n| {
                if n == 0 {
                    (unsent, 0.0)
                } else {
                    moments(sigma, n)
                }
            });
            let quick = listed.filter(|tables| {
                tables
                    .iter()
                    .all(|table| table.rest_probability() < MAX_REST)
            });
            quick.map_or(Sources::Gaussian(normals.collect()), Sources::Discrete)
        } else {
            Sources::Discrete(tables())
        };
        let range =
            range.map(|(least, most)| (T::from_f64(least.into()), T::from_f64(most.into())));
        Ok(Self {
            sources,
            classes: copies
                .iter()
                .map(|&copies| (copies - fewest) as u8)
                .collect(),
            range,
        })
    }

    /// The LLRs of the `L` frames from index `first`, within one block, whose coded bits are `bits(position)`.
    #[inline(always)]
    pub(crate) fn receive<const L: usize>(
        &self,
        shuffle: impl Shuffle,
        seed: u64,
        first: u64,
        bits: impl Fn(usize) -> [u8; L],
        llrs: &mut [[T; L]],
    ) {
        let most = self.range.map_or(T::from_f64(f64::MAX), |(_, most)| most);
        match &self.sources {
            Sources::Discrete(sources) => {
                let mut random = Lanes::<8>::new(seed, Stream::Tables, first / BLOCK * 8);
                let key = Lanes::<1>::new(seed, Stream::Rests, first / BLOCK).next(0);
                for (position, (llrs, &class)) in llrs.iter_mut().zip(&self.classes).enumerate() {
                    let row = sources[usize::from(class)].draw(
                        shuffle,
                        &mut random,
                        (key, position as u64),
                        (first % BLOCK) as usize,
                    );
                    *llrs = modulate(row, bits(position), most);
                }
            }
            Sources::Gaussian(sources) => {
                let (mut random, mut words, mut normals) = (
                    Lanes::<L>::new(seed, Stream::Normals, first),
                    [0; L],
                    [[0.0; L]; 2],
                );
                for (position, (llrs, &class)) in llrs.iter_mut().zip(&self.classes).enumerate() {
                    if position % 2 == 0 {
                        random.fill(&mut words);
                        for lane in 0..L {
                            [normals[0][lane], normals[1][lane]] = normal_pair(words[lane]);
                        }
                    }
                    let (mean, deviation) = sources[usize::from(class)];
                    let real: [f64; L] = lanes(
                        #[inline(always)]
                        |lane| mean + deviation * f64::from(normals[position % 2][lane]),
                    );
                    let row = match self.range.map(|(least, _)| least.to_f64()) {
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

/// Turns LLRs of a transmitted 0 into those of `bits`. Only now can two's complement be clipped.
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
        let table = Discrete::<i8>::new(&levels(0.5, 4.0, 40));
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
