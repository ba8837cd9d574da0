//! 5G NR polar codes, by 3GPP TS 38.212 sections 5.3.1 and 5.4.1.

use serde::{Deserialize, Serialize};

use crate::{BlockLength, Code, Invalid, RateMatching, RateMatchingMode};

const K: &str = "code.construction.k";
const MAX_E: u64 = 8192;

/// Table 5.4.1.1-1.
const SUB_BLOCKS: [usize; 32] = [
    0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22, 15, 23, 24, 25,
    26, 28, 27, 29, 30, 31,
];

/// The direction, which bounds the mother length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Link {
    /// N is at most 1024.
    #[default]
    Uplink,
    /// N is at most 512.
    Downlink,
}

impl Code {
    /// The `k` most reliable bits of the 5G sequence, without rate matching.
    pub fn nr(length: BlockLength, k: u64) -> Result<Self, Invalid> {
        let message =
            "the 5G sequence ends at N = 1024; lower the length, or use PolarisationWeight";
        Invalid::unless(length.get() <= 1024, "code.length", message)?;
        super::check_k(length, k)?;
        most_reliable(k, &vec![false; length.get() as usize])
    }

    /// The 5G code that sends `k` bits, CRC included, in `e` bits. The standard chooses N.
    pub fn nr_rate_matched(k: u64, e: u64, link: Link) -> Result<Self, Invalid> {
        let message = format!("E = {e} is out of range; use a value from K = {k} to {MAX_E}");
        Invalid::unless(k >= 1, K, "rate matching needs K of at least 1")?;
        Invalid::unless((k..=MAX_E).contains(&e), "code.construction.e", message)?;
        let message = "for K from 18 to 25 the uplink adds three parity-check bits, which are not modelled; \
                       use K of at least 31, or give the set as a Mask";
        Invalid::unless(
            link == Link::Downlink || !(18..=25).contains(&k),
            K,
            message,
        )?;

        let above = e.next_power_of_two();
        let by_e = if 16 * e <= 9 * above && 16 * k < 9 * e {
            above / 2
        } else {
            above
        };
        let largest = if link == Link::Uplink { 1024 } else { 512 };
        let length = by_e.min((8 * k).next_power_of_two()).clamp(32, largest);
        let (n, sent) = (length as usize, e as usize);
        let (mode, first) = match () {
            () if sent >= n => (RateMatchingMode::Repetition, 0),
            () if 16 * k <= 7 * e => (RateMatchingMode::Puncturing, n - sent),
            () => (RateMatchingMode::Shortening, 0),
        };
        let block = n / 32;
        let mut copies = vec![0; n];
        for i in (first..first + sent).map(|i| i % n) {
            copies[SUB_BLOCKS[i / block] * block + i % block] += 1;
        }
        let mut barred: Vec<bool> = copies.iter().map(|&copies| copies == 0).collect();
        if mode == RateMatchingMode::Puncturing {
            let extra = if 4 * sent >= 3 * n {
                (3 * n - 2 * sent).div_ceil(4)
            } else {
                (9 * n - 4 * sent).div_ceil(16)
            };
            barred[..extra].fill(true);
        }
        let mut code = most_reliable(k, &barred)?;
        code.rate_matching = Some(RateMatching {
            mode,
            transmitted_bits: e,
            copies,
        });
        Ok(code)
    }
}

fn most_reliable(k: u64, barred: &[bool]) -> Result<Code, Invalid> {
    let rows = include_str!("../../data/nr-sequence.txt").lines().skip(1);
    let sequence = rows
        .flat_map(str::split_whitespace)
        .filter_map(|index| index.parse::<usize>().ok());
    let usable: Vec<usize> = sequence
        .filter(|&i| barred.get(i) == Some(&false))
        .collect();
    let message = format!(
        "K = {k} is more than the {} usable bits of this code; lower k",
        usable.len()
    );
    Invalid::unless(k as usize <= usable.len(), K, message)?;
    let mut frozen = vec![true; barred.len()];
    usable
        .iter()
        .rev()
        .take(k as usize)
        .for_each(|&i| frozen[i] = false);
    Code::from_frozen(&frozen)
}
