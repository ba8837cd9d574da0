//! Channel LLRs of random frames, with rate matching and the quantiser applied.

use polar_core::{Channel, FixedPoint, Llr, Noise, RateMatchingMode};

use crate::random::{Lanes, normal_pair};
use crate::{Design, Error, Result};

/// The floating-point LLR of a bit that is known.
const CERTAIN: f64 = (1u64 << 30) as f64;
/// A draw takes this many bits.
const CELL_BITS: u32 = 14;
const CELLS: usize = 1 << CELL_BITS;
/// With more bits than this, the levels are too many for a table.
const MAX_TABLE_BITS: u8 = 10;

/// A distribution over few values, sampled exactly. Each value owns as many whole cells as its
/// probability fills; the rare draw past those is settled by 64 more bits.
#[derive(Clone, Debug)]
struct Discrete<T> {
    cells: Box<[T; CELLS]>,
    whole: u16,
    /// Cumulative, the least likely first so that it keeps its precision.
    rest: Vec<(u64, T)>,
}

impl<T: Llr> Discrete<T> {
    fn new(outcomes: &[(f64, f64)]) -> Self {
        let (mut cells, mut whole, mut left) = (Box::new([T::default(); CELLS]), 0, Vec::new());
        for &(value, probability) in outcomes {
            let share = probability * CELLS as f64;
            let end = CELLS.min(whole + share as usize);
            cells[whole..end].fill(T::from_f64(value));
            left.push((share - (end - whole) as f64, T::from_f64(value)));
            whole = end;
        }
        left.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (total, mut sum) = (left.iter().map(|outcome| outcome.0).sum::<f64>(), 0.0);
        let cumulative = |(share, value)| {
            sum += share;
            ((sum / total * u64::MAX as f64) as u64, value)
        };
        Self { cells, whole: whole as u16, rest: left.into_iter().map(cumulative).collect() }
    }

    #[cold]
    fn settle(&self, word: u64) -> T {
        self.rest[self.rest.partition_point(|&(limit, _)| limit <= word).min(self.rest.len() - 1)].1
    }
}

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
    let probability =
        |(low, high): (f64, f64)| if low > 0.0 { tail(low) - tail(high) } else { tail(-high) - tail(-low) };
    (-most..=most).map(|level| (level.into(), probability((edge(level), edge(level + 1))))).collect()
}

/// The LLR of a bit sent `copies` times through a symmetric channel.
fn flips(p: f64, copies: u32) -> Vec<(f64, f64)> {
    let llr = libm::log((1.0 - p) / p).min(CERTAIN);
    let mut chances = vec![1.0];
    for _ in 0..copies {
        let chance = |i: usize| {
            chances.get(i).unwrap_or(&0.0) * (1.0 - p) + i.checked_sub(1).map_or(0.0, |i| chances[i] * p)
        };
        chances = (0..=chances.len()).map(chance).collect();
    }
    (0..)
        .zip(chances)
        .map(|(wrong, chance)| (llr * (f64::from(copies) - 2.0 * f64::from(wrong)), chance))
        .collect()
}

impl<T: Llr + std::ops::Neg<Output = T>> Receiver<T> {
    /// `T` must hold the negation of the most negative channel LLR.
    pub(crate) fn new(design: &Design, channel: Channel) -> Result<Self> {
        let (code, fixed) = (design.code()?, design.fixed_point());
        let length = code.length().listed().map_err(|invalid| design.explain(invalid))?;
        let matching = code.rate_matching();
        let sent = matching.map_or(length as u64, |matching| matching.transmitted_bits);
        let noise =
            channel.noise(Some(code.information_bits().max(1) as f64 / sent as f64)).map_err(Error::new)?;
        let copies = matching.map_or_else(|| vec![1; length], |matching| matching.copies.clone());
        let (fewest, most_copies) =
            copies.iter().fold((u32::MAX, 0), |(low, high), &n| (low.min(n), high.max(n)));

        let range = fixed.map(FixedPoint::channel_range);
        let (scale, most) =
            (fixed.map_or(1.0, FixedPoint::scale), range.map_or(CERTAIN, |(least, _)| -f64::from(least)));
        let unsent = if matching.is_some_and(|matching| matching.mode == RateMatchingMode::Shortening) {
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
        let sources = match noise {
            Noise::Sigma(sigma) if fixed.is_none_or(|fixed| fixed.bits().0 > MAX_TABLE_BITS) => {
                Sources::Gaussian(
                    (fewest..=most_copies)
                        .map(|n| if n == 0 { (unsent, 0.0) } else { moments(sigma, n) })
                        .collect(),
                )
            }
            _ => {
                let quantise = |(llr, chance): (f64, f64)| {
                    (if fixed.is_some() { (llr * scale).round() } else { llr }.clamp(-most, most), chance)
                };
                let outcomes = |copies| match noise {
                    _ if copies == 0 => vec![(unsent, 1.0)],
                    Noise::Sigma(sigma) => {
                        levels(moments(sigma, copies).0, moments(sigma, copies).1, most as i32)
                    }
                    Noise::Crossover(p) => flips(p, copies).into_iter().map(quantise).collect(),
                    Noise::Erasure(e) => {
                        vec![(0.0, libm::pow(e, copies.into())), (most, 1.0 - libm::pow(e, copies.into()))]
                    }
                };
                Sources::Discrete(
                    (fewest..=most_copies).map(|copies| Discrete::new(&outcomes(copies))).collect(),
                )
            }
        };
        let range = range.map(|(least, most)| (T::from_f64(least.into()), T::from_f64(most.into())));
        Ok(Self { sources, classes: copies.iter().map(|&copies| (copies - fewest) as u8).collect(), range })
    }

    /// The LLRs of `L` frames whose coded bits are `bits(position)`.
    #[inline(always)]
    pub(crate) fn receive<const L: usize>(
        &self,
        random: &mut Lanes<L>,
        bits: impl Fn(usize) -> [u8; L],
        llrs: &mut [[T; L]],
    ) {
        let mut words = [0; L];
        for (position, (llrs, &class)) in llrs.iter_mut().zip(&self.classes).enumerate() {
            let mut row = [T::default(); L];
            match &self.sources {
                Sources::Discrete(sources) => {
                    if position % 4 == 0 {
                        random.fill(&mut words);
                    }
                    let (source, mut draws, mut highest) = (&sources[usize::from(class)], [0; L], 0);
                    for lane in 0..L {
                        draws[lane] = (words[lane] >> (16 * (position % 4))) as u16 % CELLS as u16;
                        highest = highest.max(draws[lane]);
                    }
                    for lane in 0..L {
                        row[lane] = source.cells[usize::from(draws[lane]) % CELLS];
                    }
                    if highest >= source.whole {
                        (0..L)
                            .filter(|&lane| draws[lane] >= source.whole)
                            .for_each(|lane| row[lane] = source.settle(random.next(lane)));
                    }
                }
                Sources::Gaussian(sources) => {
                    let mut normals = [0.0; L];
                    if position % 2 == 0 {
                        random.fill(&mut words);
                        for lane in 0..L {
                            let [first, second] = normal_pair(words[lane]);
                            (normals[lane], words[lane]) = (first, second.to_bits().into());
                        }
                    } else {
                        normals = words.map(|word| f32::from_bits(word as u32));
                    }
                    let (mean, deviation) = sources[usize::from(class)];
                    for lane in 0..L {
                        let llr = mean + deviation * f64::from(normals[lane]);
                        row[lane] =
                            T::from_f64(self.range.map_or(llr, |(least, _)| {
                                llr.round().max(least.to_f64()).min(-least.to_f64())
                            }));
                    }
                }
            }
            let bits = bits(position);
            for lane in 0..L {
                row[lane] = if bits[lane] == 0 { row[lane] } else { -row[lane] };
            }
            if let Some((_, most)) = self.range {
                row.iter_mut().for_each(|llr| *llr = if *llr > most { most } else { *llr });
            }
            *llrs = row;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The table's own probabilities, against the normal tail in Abramowitz and Stegun, table 26.2.
    #[test]
    fn the_table_keeps_tails_far_below_one_cell() {
        let table = Discrete::<i8>::new(&levels(0.5, 4.0, 40));
        let rest = 1.0 - f64::from(table.whole) / CELLS as f64;
        for (level, expected) in [(4, 0.158_655_254), (20, 2.866_515_7e-7), (28, 1.279_812_5e-12)] {
            let whole = table.cells[..table.whole.into()].iter().filter(|&&value| value > level).count()
                as f64
                / CELLS as f64;
            let starts = [0].into_iter().chain(table.rest.iter().map(|outcome| outcome.0));
            let widths = table
                .rest
                .iter()
                .zip(starts)
                .filter(|((_, value), _)| *value > level)
                .map(|((end, _), start)| (end - start) as f64);
            let found = whole + rest * widths.sum::<f64>() / u64::MAX as f64;
            assert!((found / expected - 1.0).abs() < 1e-6, "{level}: {found}");
        }
    }
}
