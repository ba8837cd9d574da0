//! 5G NR polar codes, by 3GPP TS 38.212 sections 5.3.1 and 5.4.1.

use serde::{Deserialize, Serialize};

use crate::{BlockLength, Code, Invalid, RateMatching, RateMatchingMode};

const K: &str = "code.construction.k";
pub(super) const MAX_E: u64 = 8192;

/// The pattern of the sub-block interleaver, from Table 5.4.1.1-1.
const SUB_BLOCKS: [usize; 32] = [
    0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22, 15, 23, 24, 25,
    26, 28, 27, 29, 30, 31,
];

/// The direction of a 5G link, which sets the greatest N.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Link {
    /// From the handset to the base station. N is at most 1024.
    #[default]
    Uplink,
    /// From the base station to the handset. N is at most 512.
    Downlink,
}

impl Code {
    /// The code that uses the `k` most reliable bits of the 5G sequence, without rate matching.
    pub fn nr(length: BlockLength, k: u64) -> Result<Self, Invalid> {
        let message =
            "the 5G sequence ends at N = 1024; lower the length, or use PolarisationWeight";
        Invalid::unless(length.get() <= 1024, "code.length", message)?;
        super::check_k(length, k)?;
        let length = length.get() as usize;
        most_reliable(k, &by_reliability(&vec![false; length]), length)
    }

    /// The 5G code that sends `k` bits, CRC included, in `e` bits. The standard chooses N.
    pub fn nr_rate_matched(k: u64, e: u64, link: Link) -> Result<Self, Invalid> {
        let message = format!("E = {e} is out of range; use a value from K = {k} to {MAX_E}");
        Invalid::unless(k >= 1, K, "rate matching needs K of at least 1")?;
        Invalid::unless((k..=MAX_E).contains(&e), "code.construction.e", message)?;
        let message = "for K from 18 to 25 the uplink adds three parity-check bits, which `Nr` does not have; \
                       use Uci(a, e) with A = K − 6";
        Invalid::unless(
            link == Link::Downlink || !(18..=25).contains(&k),
            K,
            message,
        )?;

        let (matching, usable) = rate_matched(k, e, link);
        let mut code = most_reliable(k, &usable, matching.copies.len())?;
        code.rate_matching = Some(matching);
        Ok(code)
    }
}

/// Returns the rate matching that sends `k` bits in `e`, and the bits of u that can carry
/// information under it, the most reliable first.
pub(super) fn rate_matched(k: u64, e: u64, link: Link) -> (RateMatching, Vec<usize>) {
    let length = mother_length(k, e, link);
    let mode = if e >= length {
        RateMatchingMode::Repetition
    } else if 16 * k <= 7 * e {
        RateMatchingMode::Puncturing
    } else {
        RateMatchingMode::Shortening
    };
    let sent: Vec<u32> = selected_bits(length as usize, e as usize, mode)
        .map(|bit| bit as u32)
        .collect();
    let mut copies = vec![0; length as usize];
    for &coded_bit in &sent {
        copies[coded_bit as usize] += 1;
    }
    let mut barred: Vec<bool> = copies.iter().map(|&copies| copies == 0).collect();
    if mode == RateMatchingMode::Puncturing {
        barred[..weakened_bits(length, e) as usize].fill(true);
    }
    let matching = RateMatching {
        mode,
        transmitted_bits: e,
        copies,
        sent,
    };
    (matching, by_reliability(&barred))
}

/// The length N that section 5.3.1 chooses for `k` bits that are sent in `e`.
fn mother_length(k: u64, e: u64, link: Link) -> u64 {
    let above = e.next_power_of_two();
    let is_just_over_half = 16 * e <= 9 * above && 16 * k < 9 * e;
    let by_e = if is_just_over_half { above / 2 } else { above };
    let by_least_rate = (8 * k).next_power_of_two();
    let largest = match link {
        Link::Uplink => 1024,
        Link::Downlink => 512,
    };
    by_e.min(by_least_rate).clamp(32, largest)
}

/// The coded bit in each of the E places: the sub-block interleaver, and then bit selection.
fn selected_bits(length: usize, e: usize, mode: RateMatchingMode) -> impl Iterator<Item = usize> {
    let first = if mode == RateMatchingMode::Puncturing {
        length - e
    } else {
        0
    };
    let block = length / SUB_BLOCKS.len();
    (first..first + e).map(move |place| {
        let place = place % length;
        SUB_BLOCKS[place / block] * block + place % block
    })
}

/// How many leading bits of u puncturing freezes, by section 5.4.1.1.
fn weakened_bits(length: u64, e: u64) -> u64 {
    if 4 * e >= 3 * length {
        (3 * length - 2 * e).div_ceil(4)
    } else {
        (9 * length - 4 * e).div_ceil(16)
    }
}

/// The numbers of a table in `data/`, below its line of credit.
pub(super) fn numbers(table: &str) -> impl DoubleEndedIterator<Item = usize> {
    let (_, rows) = table.split_once('\n').unwrap_or_default();
    rows.split_whitespace()
        .filter_map(|number| number.parse().ok())
}

/// The bits that are not barred, the most reliable first.
fn by_reliability(barred: &[bool]) -> Vec<usize> {
    let sequence = numbers(include_str!("../../data/nr-sequence.txt"));
    sequence
        .rev()
        .filter(|&i| barred.get(i) == Some(&false))
        .collect()
}

fn most_reliable(k: u64, usable: &[usize], length: usize) -> Result<Code, Invalid> {
    let message = format!(
        "K = {k} is more than the {} usable bits of this code; lower k",
        usable.len()
    );
    Invalid::unless(k as usize <= usable.len(), K, message)?;
    let mut frozen = vec![true; length];
    for &index in &usable[..k as usize] {
        frozen[index] = false;
    }
    Code::from_frozen(&frozen)
}
