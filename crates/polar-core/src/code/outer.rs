//! The outer code: a CRC, and parity-check bits.
//!
//! Both are linear, so one register serves them all. Each bit of u has a column, which is added to
//! the register if the bit is 1. The CRC passes if its part of the register ends at 0, and a
//! parity-check bit takes the value of its own place in the register.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Crc, Invalid, Node, encode, encode_systematic};

/// A frozen bit whose value is the XOR of earlier bits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ParityCheck {
    /// The index in u of the parity-check bit.
    pub bit: u32,
    /// The indices in u of the earlier bits.
    pub of: Vec<u32>,
}

impl ParityCheck {
    /// The check that makes u_`bit` the XOR of the bits `of`.
    pub fn new(bit: u32, of: Vec<u32>) -> Self {
        Self { bit, of }
    }
}

/// How the information bits hold a payload and its CRC.
pub(crate) struct Block {
    pub(crate) crc: Crc,
    /// The bit of the block that each information bit carries, if they are not in order. A bit of
    /// the CRC comes after all that it depends on.
    pub(crate) order: Option<Vec<usize>>,
    /// The number of zeros between the payload and the CRC.
    pub(crate) padding_bits: usize,
    /// The value that the CRC's register starts from, and which is therefore added to the CRC.
    pub(crate) start: u64,
}

impl Block {
    pub(crate) fn new(crc: Crc) -> Self {
        Self {
            crc,
            order: None,
            padding_bits: 0,
            start: 0,
        }
    }
}

/// The CRC and the parity checks of a [`Code`](crate::Code).
#[derive(Clone, Debug)]
pub struct OuterCode {
    frozen: Vec<bool>,
    is_systematic: bool,
    /// The positions of the payload's bits, in order. They are indices in x if the code is
    /// systematic, and else in u.
    payload: Vec<u32>,
    /// What each bit adds to the register. Like `payload`, this counts the bits of x if the code is
    /// systematic, and else those of u.
    placed_columns: Vec<u64>,
    /// The positions of the CRC's and the parity-check bits, each with its place in the register.
    check_bits: BTreeMap<u32, u32>,
    /// What each bit of u adds to the register.
    columns: Vec<u64>,
    crc_mask: u64,
    start: u64,
    /// For each bit of the CRC, the index in u of the last bit that changes it.
    last_changes: Vec<u64>,
}

/// Turns the columns of the bits of u into the columns of the codeword's bits, or the other way round.
fn transform(columns: &mut [u64]) {
    columns.reverse();
    encode(columns);
    columns.reverse();
}

/// The places that are set in `column`.
fn places(mut column: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (column != 0).then(|| column.trailing_zeros() as usize);
        column &= column.wrapping_sub(1);
        lowest
    })
}

impl OuterCode {
    pub(crate) fn new(
        frozen: Vec<bool>,
        block: Option<Block>,
        parity_checks: &[ParityCheck],
        is_systematic: bool,
    ) -> Result<Self, Invalid> {
        let message = "a systematic code has no parity-check bits; remove one or the other";
        Invalid::unless(
            !is_systematic || parity_checks.is_empty(),
            "code.parity_checks",
            message,
        )?;
        let information = (0..frozen.len() as u32).filter(|&index| !frozen[index as usize]);
        let mut outer = Self {
            payload: information.collect(),
            placed_columns: vec![0; frozen.len()],
            frozen,
            is_systematic,
            check_bits: BTreeMap::new(),
            columns: Vec::new(),
            crc_mask: 0,
            start: 0,
            last_changes: Vec::new(),
        };
        if let Some(block) = block {
            outer.add_crc(block)?;
        }
        outer.add_parity_checks(parity_checks)?;
        outer.find_columns();
        Ok(outer)
    }

    fn add_crc(&mut self, layout: Block) -> Result<(), Invalid> {
        let crc = layout.crc;
        crc.validate()?;
        let information = std::mem::take(&mut self.payload);
        // The position of each bit of the block.
        let mut block = information.clone();
        for (&index, position) in layout.order.iter().flatten().zip(information) {
            block[index] = position;
        }
        let message = format!(
            "a CRC of {} bits leaves no payload in K = {}, which includes it; raise K, or use a \
             shorter CRC",
            crc.bits(),
            block.len()
        );
        Invalid::unless(crc.bits() < block.len() as u64, "code.crc", message)?;
        let first_of_crc = block.len() - crc.bits() as usize;
        for (index, column) in crc.columns(block.len()).into_iter().enumerate() {
            let position = block[index];
            self.placed_columns[position as usize] = column;
            if index < first_of_crc - layout.padding_bits {
                self.payload.push(position);
            } else if index >= first_of_crc {
                self.check_bits.insert(position, column.ilog2());
            }
        }
        self.crc_mask = crc.mask();
        self.start = layout.start;
        Ok(())
    }

    fn validate(&self, check: &ParityCheck, earlier: &[ParityCheck]) -> Result<(), String> {
        let bit = check.bit;
        if self.frozen.get(bit as usize) != Some(&true) {
            return Err(format!(
                "u{bit} is not a frozen bit; freeze it, or name another"
            ));
        }
        if earlier.last().is_some_and(|previous| previous.bit >= bit) {
            return Err(format!(
                "u{bit} is out of order; list each check once, by rising bit"
            ));
        }
        if check.of.is_empty() {
            return Err(format!(
                "u{bit} is the XOR of nothing; fill in `of`, or remove the check"
            ));
        }
        for (index, &source) in check.of.iter().enumerate() {
            let is_check = earlier
                .binary_search_by_key(&source, |check| check.bit)
                .is_ok();
            let is_usable = source < bit && (!self.frozen[source as usize] || is_check);
            if !is_usable {
                return Err(format!(
                    "u{source} is no information or parity-check bit before u{bit}; indices count \
                     all of u, from 0"
                ));
            }
            if check.of[..index].contains(&source) {
                return Err(format!("u{source} is named twice; name it once"));
            }
        }
        Ok(())
    }

    /// Gives each parity check a place in the register. A place is 0 again once its parity-check
    /// bit has been added, and can then serve another check.
    fn add_parity_checks(&mut self, checks: &[ParityCheck]) -> Result<(), Invalid> {
        let mut free_from = [0; 64];
        free_from[..self.crc_mask.count_ones() as usize].fill(u32::MAX);
        for (index, check) in checks.iter().enumerate() {
            let invalid = |message| Invalid::new(format!("code.parity_checks.{index}"), message);
            self.validate(check, &checks[..index]).map_err(invalid)?;
            let first = check.of.iter().copied().fold(check.bit, u32::min);
            let free = (0..64).filter(|&place| free_from[place] <= first);
            let Some(place) = free.max_by_key(|&place| free_from[place]) else {
                let message = "over 64 checks are open at once, the CRC's included; use fewer";
                return Err(invalid(message.into()));
            };
            free_from[place] = check.bit + 1;
            self.check_bits.insert(check.bit, place as u32);
            for &position in check.of.iter().chain([&check.bit]) {
                self.placed_columns[position as usize] |= 1 << place;
            }
        }
        Ok(())
    }

    fn find_columns(&mut self) {
        self.columns = self.placed_columns.clone();
        if self.is_systematic {
            transform(&mut self.columns);
        }
        self.last_changes = vec![0; self.crc_mask.count_ones() as usize];
        for (index, column) in self.columns.iter_mut().enumerate() {
            if self.is_systematic && self.frozen[index] {
                *column = 0;
            }
            for place in places(*column & self.crc_mask) {
                self.last_changes[place] = index as u64;
            }
        }
    }

    /// The positions of the payload's bits, in order. They are indices in x if the code is
    /// systematic, and else in u.
    pub fn payload(&self) -> &[u32] {
        &self.payload
    }

    /// Whether there is a CRC.
    pub fn has_crc(&self) -> bool {
        self.crc_mask != 0
    }

    /// The value of the register before the first bit.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// What each of a node's bits of u adds to the register.
    pub fn columns(&self, node: Node) -> &[u64] {
        &self.columns[node.range()]
    }

    /// What each bit of a node's codeword adds to the register.
    pub fn codeword_columns(&self, node: Node) -> Vec<u64> {
        let mut columns = self.columns(node).to_vec();
        transform(&mut columns);
        columns
    }

    /// The places of the register that must be 0 once `decided` bits of u have been added.
    pub fn settled(&self, decided: u64) -> u64 {
        let mut mask = 0;
        for (place, &last_change) in self.last_changes.iter().enumerate() {
            mask |= u64::from(last_change < decided) << place;
        }
        mask
    }

    /// The place in the register that holds the value of the node's first parity-check bit, if it has any.
    pub fn parity_place(&self, node: Node) -> Option<u32> {
        let range = node.range();
        let mut within = self.check_bits.range(range.start as u32..range.end as u32);
        let (_, &place) = within.find(|(position, _)| self.frozen[**position as usize])?;
        Some(place)
    }

    /// The register before the first bit, for 64 frames at once. Each place is a `u64` with one bit
    /// for each frame.
    fn sliced_start(&self) -> [u64; 64] {
        std::array::from_fn(|place| (self.start() >> place & 1).wrapping_neg())
    }

    /// Makes the codewords of 64 frames in place. Each element of `words` is one position of the code, with
    /// one bit for each frame. On entry it holds the [payload](Self::payload), and is 0 elsewhere.
    pub fn encode(&self, words: &mut [u64]) {
        let mut register = self.sliced_start();
        let mut check_bits = self.check_bits.iter().peekable();
        for (position, word) in (0..).zip(words.iter_mut()) {
            if let Some((_, &place)) = check_bits.next_if(|(next, _)| **next == position) {
                *word = register[place as usize];
            }
            for place in places(self.placed_columns[position as usize]) {
                register[place] ^= *word;
            }
        }
        if self.is_systematic {
            encode_systematic(words, &self.frozen);
        } else {
            encode(words);
        }
    }

    /// Returns a mask with a one for each of 64 frames whose CRC is wrong. Each element of `words`
    /// is one position of the code, with one bit for each frame. The positions are those of x if
    /// the code is systematic, and else of u.
    pub fn failures(&self, words: &[u64]) -> u64 {
        let mut register = self.sliced_start();
        for (word, column) in words.iter().zip(&self.placed_columns) {
            for place in places(column & self.crc_mask) {
                register[place] ^= word;
            }
        }
        places(self.crc_mask).fold(0, |failures, place| failures | register[place])
    }
}
