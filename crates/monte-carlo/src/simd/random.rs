//! Random numbers that depend on the seed and the frame alone, and are the same on every CPU.
//!
//! ChaCha8 gives each frame, or block of frames, the state of its own xoshiro256++, whose lanes vectorise.
//! `rand_xoshiro` runs one generator at a time, which is several times slower here; the tests hold
//! ours against it. Any distribution of `rand` or `rand_distr` would give a seed other frames.

use std::ops::{BitOr, BitXor, Shl, Shr};

use fearless_simd::prelude::*;
use fearless_simd::u64x8;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_xoshiro::SplitMix64;

/// One of the independent streams of random numbers that a seed gives.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    /// Gaussian noise, with a generator for each frame. The other streams have generators for each
    /// block of frames.
    Normals,
    /// Noise that is drawn from alias tables.
    Tables,
    /// The rare draws that a table leaves open.
    Rests,
    /// The information bits.
    Data,
}

/// `L` generators of random numbers, side by side.
pub(crate) struct Lanes<const L: usize>([[u64; L]; 4]);

/// Advances xoshiro256++, by Blackman and Vigna, and returns its output and its next state. `W` is
/// a `u64` or a vector of them.
#[inline(always)]
fn advance<W>([a, b, c, d]: [W; 4], add: impl Fn(W, W) -> W) -> (W, [W; 4])
where
    W: Copy + BitXor<Output = W> + BitOr<Output = W> + Shl<u32, Output = W> + Shr<u32, Output = W>,
{
    let sum = add(a, d);
    let number = add(sum << 23 | sum >> 41, a);
    let c = c ^ a;
    let d = d ^ b;
    (number, [a ^ d, b ^ c, c ^ b << 17, d << 45 | d >> 19])
}

impl Lanes<8> {
    /// The next number of every lane, as a vector. Left to itself, the compiler splits the state
    /// over odd registers.
    #[inline(always)]
    pub(crate) fn vector<S: Simd>(&mut self, simd: S) -> u64x8<S> {
        let [a, b, c, d] = self.0;
        let state = [
            a.simd_into(simd),
            b.simd_into(simd),
            c.simd_into(simd),
            d.simd_into(simd),
        ];
        let (number, [a, b, c, d]) = advance::<u64x8<S>>(
            state,
            #[inline(always)]
            |a, b| a + b,
        );
        self.0 = [a.into(), b.into(), c.into(), d.into()];
        number
    }
}

impl<const L: usize> Lanes<L> {
    /// The generators `first`, `first` + 1, and so on, of one stream of `seed`.
    pub(crate) fn new(seed: u64, stream: Stream, first: u64) -> Self {
        let mut chacha = ChaCha8Rng::seed_from_u64(seed);
        chacha.set_stream(stream as u64);
        chacha.set_word_pos(u128::from(first) * 8);
        let mut state = [[0; L]; 4];
        for lane in 0..L {
            for numbers in &mut state {
                numbers[lane] = chacha.next_u64();
            }
        }
        Self(state)
    }

    /// The next random number of one lane.
    #[inline(always)]
    pub(crate) fn next(&mut self, lane: usize) -> u64 {
        let [a, b, c, d] = &mut self.0;
        let (number, state) = advance([a[lane], b[lane], c[lane], d[lane]], u64::wrapping_add);
        [a[lane], b[lane], c[lane], d[lane]] = state;
        number
    }

    /// Fills `numbers` with the next random number of every lane.
    #[inline(always)]
    pub(crate) fn fill(&mut self, numbers: &mut [u64; L]) {
        for (lane, number) in numbers.iter_mut().enumerate() {
            *number = self.next(lane);
        }
    }
}

/// Number `index` of the SplitMix64 sequence that starts at `key`.
pub(crate) fn split_mix(key: u64, index: u64) -> u64 {
    /// What each draw adds to the generator's state.
    const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
    SplitMix64::seed_from_u64(key.wrapping_add(index.wrapping_mul(GAMMA))).next_u64()
}

/// Makes two independent standard normals from one random number, by Box and Muller. The radius has 44 bits
/// and so reaches 7.9 σ. Only IEEE operations are used, since a library's log and sine differ between CPUs.
#[inline(always)]
pub(crate) fn normal_pair(number: u64) -> [f32; 2] {
    use std::f32::consts::{FRAC_PI_2, LN_2, SQRT_2};
    const SCALE: f32 = 1.0 / (1 << 22) as f32;
    let high = (number >> 42) as i32;
    let low = (number >> 20) as i32 & 0x3f_ffff;
    let turn = number as u32;
    let uniform = (high as f32 + (low as f32 + 0.5) * SCALE) * SCALE;

    // uniform = m·2^e with m within √2 of 1, and ln m = 2·atanh((m − 1) / (m + 1)).
    let exponent = (uniform.to_bits() as i32 - (SQRT_2 / 2.0).to_bits() as i32) >> 23;
    let m = f32::from_bits((uniform.to_bits() as i32 - (exponent << 23)) as u32);
    let t = (m - 1.0) / (m + 1.0);
    let s = t * t;
    let ln = exponent as f32 * LN_2
        + 2.0 * t * (1.0 + s * (1.0 / 3.0 + s * (1.0 / 5.0 + s * (1.0 / 7.0))));
    let radius = (-2.0 * ln).abs().sqrt();

    // An angle within π/4 of 0, then one of the four quarter turns.
    let x = (((turn >> 2 & 0x3_ffff) as i32 as f32 + 0.5) * (16.0 * SCALE) - 0.5) * FRAC_PI_2;
    let s = x * x;
    let sin = x * (1.0 - s * (1.0 / 6.0 - s * (1.0 / 120.0 - s * (1.0 / 5040.0))));
    let cos = 1.0 - s * (0.5 - s * (1.0 / 24.0 - s * (1.0 / 720.0 - s * (1.0 / 40320.0))));
    let cos = f32::from_bits(cos.to_bits() ^ turn << 31);
    if turn & 2 == 0 {
        [radius * cos, radius * sin]
    } else {
        [radius * sin, radius * cos]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generator_gives_the_reference_output() {
        let mut lanes = Lanes([[1], [2], [3], [4]]);
        assert_eq!(
            [(); 4].map(|()| lanes.next(0)),
            [
                41_943_041,
                58_720_359,
                3_588_806_011_781_223,
                3_591_011_842_654_386
            ]
        );
    }

    #[test]
    fn each_lane_is_the_generator_of_rand_xoshiro_with_its_own_part_of_the_key_stream() {
        let mut chacha = ChaCha8Rng::seed_from_u64(7);
        chacha.set_stream(Stream::Data as u64);
        let mut lanes = Lanes::<8>::new(7, Stream::Data, 0);
        for lane in 0..8 {
            let mut reference = rand_xoshiro::Xoshiro256PlusPlus::from_rng(&mut chacha);
            for _ in 0..100 {
                assert_eq!(lanes.next(lane), reference.next_u64());
            }
        }
    }

    #[test]
    fn split_mix_jumps_to_any_word() {
        let mut sequence = SplitMix64::seed_from_u64(u64::MAX - 5);
        for index in 0..100 {
            assert_eq!(split_mix(u64::MAX - 5, index), sequence.next_u64());
        }
    }

    #[test]
    fn normals_equal_box_muller_in_double_precision_out_to_the_far_tail() {
        let mut lanes = Lanes::<1>::new(1, Stream::Normals, 0);
        for i in 0..45_000 {
            let number = (lanes.next(0) >> (i % 45)) & !0xf_ffff | lanes.next(0) & 0xf_ffff;
            let radius = (-2.0 * (((number >> 20) as f64 + 0.5) / 2f64.powi(44)).ln()).sqrt();
            let angle = (((number >> 2 & 0x3_ffff) as f64 + 0.5) / 2f64.powi(18) - 0.5)
                * std::f64::consts::FRAC_PI_2;
            let mut expected = [
                radius * angle.cos() * if number & 1 == 0 { 1.0 } else { -1.0 },
                radius * angle.sin(),
            ];
            expected.rotate_left((number >> 1 & 1) as usize);
            let found = normal_pair(number);
            assert!(
                (0..2).all(|i| (f64::from(found[i]) - expected[i]).abs() < 2e-5),
                "{number:x}"
            );
        }
    }
}
