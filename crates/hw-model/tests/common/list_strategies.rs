//! Random outer codes, lists and frames.

use hw_model::{Architecture, Machine};
use polar_core::{Code, Crc, HalveG, LlrFormat, Overflow, ParityCheck, Tie};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::strategies::mask;
use super::textbook::{Book, codeword};

/// So wide that no sum saturates.
pub const WIDE: i64 = (1 << 29) - 1;

/// A code and one received frame.
#[derive(Clone, Debug)]
pub struct Case {
    pub book: Book,
    pub llrs: Vec<i64>,
}

impl Case {
    pub fn code(&self) -> Code {
        let Book {
            frozen,
            generator,
            checks,
            ..
        } = &self.book;
        let crc = Crc::Polynomial {
            bits: generator.ilog2() as u8,
            taps: *generator,
        };
        let checks: Vec<_> = checks
            .iter()
            .map(|(bit, of)| ParityCheck::new(*bit, of.clone()))
            .collect();
        let code = Code::from_frozen(frozen).unwrap();
        code.with_checks((*generator > 1).then_some(crc), &checks, false)
            .unwrap()
    }

    /// A machine that holds the frame.
    pub fn load<'a>(&self, code: &'a Code, architecture: &Architecture) -> Machine<'a> {
        let bits = self.book.most.ilog2() as u8 + 2;
        let format = LlrFormat::fixed(bits, bits, 0, Overflow::Saturate, HalveG::Off);
        let tie = [Tie::Zero, Tie::One][usize::from(self.book.tie_bit)];
        let mut machine = Machine::new(code, architecture, format, tie).unwrap();
        // The frame before must leave nothing behind.
        machine.decode(&vec![-1.0; self.llrs.len()], None).unwrap();
        machine
            .load(&self.llrs.iter().map(|&llr| llr as f64).collect::<Vec<_>>())
            .unwrap();
        machine
    }

    pub fn decode<'a>(&self, code: &'a Code, architecture: &Architecture) -> Machine<'a> {
        let mut machine = self.load(code, architecture);
        while machine.tick(None).unwrap() {}
        machine
    }
}

fn parity_checks(frozen: &[bool], dice: &[u8]) -> Vec<(u32, Vec<u32>)> {
    let mut checks: Vec<(u32, Vec<u32>)> = Vec::new();
    for bit in (0..frozen.len()).filter(|&bit| frozen[bit] && dice[bit] < 60) {
        let is_source = |index: usize| {
            !frozen[index] || checks.iter().any(|(other, _)| *other as usize == index)
        };
        let of: Vec<u32> = (0..bit)
            .filter(|&index| is_source(index) && dice[index] & dice[bit] & 3 != 1)
            .map(|index| index as u32)
            .collect();
        if !of.is_empty() {
            checks.push((bit as u32, of));
        }
    }
    checks
}

/// A codeword whose payload comes from `dice`.
fn sent(book: &Book, dice: &[u8]) -> Vec<u8> {
    let crc_bits = book.generator.ilog2() as usize;
    let mut block: Vec<u8> = book
        .information(&dice[..book.frozen.len()])
        .iter()
        .map(|die| die >> 7)
        .collect();
    let payload_bits = block.len() - crc_bits;
    block[payload_bits..].fill(0);
    let remainder = book.remainder(&block);
    for (power, bit) in block[payload_bits..].iter_mut().rev().enumerate() {
        *bit = (remainder >> power & 1) as u8;
    }
    let mut block = block.into_iter();
    let mut u = Vec::new();
    for &is_frozen in &book.frozen {
        u.push(if is_frozen {
            book.known_bit(&u)
        } else {
            block.next().unwrap()
        });
    }
    codeword(&u)
}

prop_compose! {
    /// Channel LLRs lie within ±`scale`, and all others within ±`most`.
    pub fn case(scale: i64, most: i64)(
        frozen in mask().prop_filter("the textbook is slow", |frozen| frozen.len() <= 64),
        generator in select(vec![1u64, 0b11, 0b1011, 0b1_0011, 0b110_0001]),
        has_checks in prop::bool::weighted(0.4),
        tie_bit in 0..2u8,
        dice in vec(any::<u8>(), 64),
        strengths in (1..4i64).prop_flat_map(move |noise| vec(-scale * noise / 4..=scale, 64)),
    ) -> Case {
        let information_bits = frozen.iter().filter(|&&is_frozen| !is_frozen).count();
        let book = Book {
            generator: if information_bits > generator.ilog2() as usize { generator } else { 1 },
            checks: if has_checks { parity_checks(&frozen, &dice) } else { Vec::new() },
            frozen,
            most,
            tie_bit,
        };
        let signs = sent(&book, &dice).into_iter().map(|bit| 1 - 2 * i64::from(bit));
        Case { llrs: signs.zip(strengths).map(|(sign, strength)| sign * strength).collect(), book }
    }
}

prop_compose! {
    /// The fields of a list that change its bits, without the brackets.
    pub fn list()(
        size in select(vec![1u32, 2, 2, 3, 4, 4, 6, 8, 16]),
        metric_bits in select(vec!["None", "None", "3", "5"]),
        normalise: bool,
        style in select(vec![
            "",
            "resort_cycles: 1,",
            "slots: InPlace,",
            "output_ties: HighestSlot,",
            "sorter: Bitonic,",
            "sorter: Bitonic, slots: InPlace, output_ties: Bitonic,",
        ]),
    ) -> String {
        let size = if style.contains("Bitonic") { size.next_power_of_two() } else { size };
        format!("size: {size}, metric_bits: {metric_bits}, normalise: {normalise}, {style}")
    }
}

prop_compose! {
    /// The fields of a list that change only its cycles.
    pub fn list_costs()(sort in 0..3, copy in 0..3, update in 0..2, choose in 0..3) -> String {
        format!("sort_cycles: {sort}, copy_cycles: {copy}, update_cycles: {update}, choose_cycles: {choose}")
    }
}
