//! The three uses of polar codes in 3GPP TS 38.212: uplink control (section 6.3.1), the broadcast
//! channel (7.1) and downlink control (7.3).

use super::nr::{Link, MAX_E, numbers, rate_matched};
use crate::code::{Block, Chain};
use crate::{Code, Crc, Invalid, OuterCode, ParityCheck};

const A: &str = "code.construction.a";
const E: &str = "code.construction.e";

const MAX_UCI_BITS: u64 = 1706;
const MAX_DCI_BITS: u64 = 140;
/// The fewest payload bits that a polar code carries. A shorter DCI is padded to this length, and a
/// shorter UCI is sent with another kind of code.
const LEAST_BITS: u64 = 12;
/// The length of the cyclic register that makes the parity-check bits.
const PARITY_PERIOD: usize = 5;

/// One segment, before its frozen bits are chosen.
struct Segment {
    /// K, the number of payload, padding and CRC bits in the segment.
    block_bits: u64,
    parity_bits: u64,
    transmitted_bits: u64,
    link: Link,
    block: Block,
}

/// The indices in u of the parity-check bits, by section 5.3.1.2. `chosen` are the information and
/// parity-check bits, the most reliable first.
fn parity_positions(chosen: &[usize], segment: &Segment) -> Vec<usize> {
    let (best, worst) = chosen.split_at(segment.block_bits as usize);
    let mut positions = worst.to_vec();
    if segment.parity_bits > 0 && segment.transmitted_bits + 3 - segment.block_bits > 192 {
        // A row's weight is 2 to the number of ones in its index. Of equals, the most reliable is taken.
        positions.remove(0);
        positions.extend(best.iter().min_by_key(|index| index.count_ones()));
    }
    positions.sort_unstable();
    positions
}

/// The checks of the parity-check bits at `positions`. Each bit is the XOR of the earlier
/// information bits whose distance from it is a multiple of five.
fn parity_checks(positions: &[usize], frozen: &[bool]) -> Vec<ParityCheck> {
    let mut checks = Vec::new();
    for &bit in positions {
        let earlier = (bit % PARITY_PERIOD..bit).step_by(PARITY_PERIOD);
        let of: Vec<u32> = earlier
            .filter(|&index| !frozen[index])
            .map(|index| index as u32)
            .collect();
        if !of.is_empty() {
            checks.push(ParityCheck::new(bit as u32, of));
        }
    }
    checks
}

/// The channel interleaver of section 5.4.1.3. Bits are written into the rows of a triangle, and
/// read from its columns.
fn through_triangle(bits: &[u32]) -> Vec<u32> {
    let side = (1..)
        .find(|side| side * (side + 1) / 2 >= bits.len())
        .unwrap_or(0);
    let mut read = Vec::new();
    for column in 0..side {
        let mut row_start = 0;
        for row in 0..side - column {
            read.extend(bits.get(row_start + column));
            row_start += side - row;
        }
    }
    read
}

/// Section 5.3.1.1: the bit of the block that each information bit carries.
fn input_interleaver(block_bits: usize) -> Vec<usize> {
    let table: Vec<usize> = numbers(include_str!("../../data/nr-interleaver.txt")).collect();
    table
        .iter()
        .filter_map(|index| index.checked_sub(table.len() - block_bits))
        .collect()
}

fn build(segment: Segment, chain: Chain) -> Result<Code, Invalid> {
    let needed = segment.block_bits + segment.parity_bits;
    let range = chain.segments * needed..=chain.segments * MAX_E + chain.segments - 1;
    let out_of_range = || {
        let message = format!(
            "E = {} is out of range for A = {}; use {} to {}",
            chain.transmitted_bits,
            chain.payload_bits,
            range.start(),
            range.end()
        );
        Invalid::new(E, message)
    };
    if !range.contains(&chain.transmitted_bits) {
        return Err(out_of_range());
    }
    let (mut matching, usable) =
        rate_matched(segment.block_bits, segment.transmitted_bits, segment.link);
    let chosen = usable.get(..needed as usize).ok_or_else(out_of_range)?;
    let parity_positions = parity_positions(chosen, &segment);
    let mut frozen = vec![true; matching.copies.len()];
    for index in chosen {
        frozen[*index] = parity_positions.contains(index);
    }
    if segment.link == Link::Uplink {
        matching.sent = through_triangle(&matching.sent);
    }

    let mut code = Code::from_frozen(&frozen)?;
    let checks = parity_checks(&parity_positions, &frozen);
    code.outer = Some(OuterCode::new(frozen, Some(segment.block), &checks, false)?);
    code.rate_matching = Some(matching);
    code.chain = Some(chain);
    Ok(code)
}

fn downlink(a: u64, e: u64, start: u64) -> Result<Code, Invalid> {
    let padded = a.max(LEAST_BITS);
    let block_bits = padded + Crc::Crc24C.bits();
    let segment = Segment {
        block_bits,
        parity_bits: 0,
        transmitted_bits: e,
        link: Link::Downlink,
        block: Block {
            order: Some(input_interleaver(block_bits as usize)),
            padding_bits: (padded - a) as usize,
            start,
            ..Block::new(Crc::Crc24C)
        },
    };
    build(
        segment,
        Chain {
            payload_bits: a,
            transmitted_bits: e,
            segments: 1,
        },
    )
}

impl Code {
    /// The code for `a` bits of uplink control information, sent in `e` bits. If the payload takes
    /// two [segments](Self::segments), this is the code of each segment.
    pub fn uci(a: u64, e: u64) -> Result<Self, Invalid> {
        let message = format!(
            "A = {a} is sent with a repetition, simplex or Reed-Muller code, not a polar one; use 12 to {MAX_UCI_BITS}"
        );
        Invalid::unless(!(1..LEAST_BITS).contains(&a), A, message)?;
        let message = format!("A = {a} is out of range; use 12 to {MAX_UCI_BITS}");
        Invalid::unless((LEAST_BITS..=MAX_UCI_BITS).contains(&a), A, message)?;

        let is_segmented = a >= 1013 || (a >= 360 && e >= 1088);
        let segments = if is_segmented { 2 } else { 1 };
        let (crc, parity_bits) = if a < 20 {
            (Crc::Crc6, 3)
        } else {
            (Crc::Crc11, 0)
        };
        let segment = Segment {
            block_bits: a.div_ceil(segments) + crc.bits(),
            parity_bits,
            transmitted_bits: e / segments,
            link: Link::Uplink,
            block: Block::new(crc),
        };
        build(
            segment,
            Chain {
                payload_bits: a,
                transmitted_bits: e,
                segments,
            },
        )
    }

    /// The code for `a` bits of downlink control information, sent in `e` bits to the receiver `rnti`.
    pub fn dci(a: u64, e: u64, rnti: u16) -> Result<Self, Invalid> {
        let message = format!("A = {a} is out of range; use 1 to {MAX_DCI_BITS}");
        Invalid::unless((1..=MAX_DCI_BITS).contains(&a), A, message)?;
        // The CRC is taken over 24 ones before the payload, and the RNTI is added to its last 16 bits.
        let crc_bits = Crc::Crc24C.bits() as usize;
        let columns = Crc::Crc24C.columns(a.max(LEAST_BITS) as usize + 2 * crc_bits);
        let start = columns[..crc_bits]
            .iter()
            .fold(u64::from(rnti), |start, column| start ^ column);
        downlink(a, e, start)
    }

    /// The code of the broadcast channel. Its payload is the 32 bits that enter the CRC.
    pub fn bch() -> Result<Self, Invalid> {
        downlink(32, 864, 0)
    }
}
