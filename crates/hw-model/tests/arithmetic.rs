//! Every fixed-point format against an SC decoder that keeps signs and sizes apart, and shares no
//! code with the model.

use hw_model::{Machine, Resources};
use polar_core::{BlockLength, Code, LlrFormat, Tie};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::architecture;
use crate::common::strategies::{knobs, mask, seeded};

#[derive(Clone, Debug)]
struct Format {
    widths: Vec<u32>,
    overflow: &'static str,
    halves_g: bool,
    /// `Pes`, `Leaves` or `Below` stage 2, and `First`, `Second` or `Positive`.
    sign_magnitude: Option<(&'static str, &'static str)>,
}

#[derive(Clone, Copy, Debug)]
struct Number {
    is_negative: bool,
    size: i32,
}

impl Number {
    fn of(value: i32) -> Self {
        Self {
            is_negative: value < 0,
            size: value.abs(),
        }
    }

    fn value(self) -> i32 {
        if self.is_negative {
            -self.size
        } else {
            self.size
        }
    }
}

impl Format {
    fn parsed(&self) -> LlrFormat {
        let Self {
            widths, overflow, ..
        } = self;
        let halve_g = if self.halves_g { "TowardZero" } else { "Off" };
        let signs = match self.sign_magnitude {
            Some(("Below", equal_g)) => format!("Below(2, {equal_g})"),
            Some((part, equal_g)) => format!("{part}({equal_g})"),
            None => "Off".into(),
        };
        let text = format!(
            "Fixed(channel_bits: 4, internal_bits: {widths:?}, overflow: {overflow},
                   halve_g: {halve_g}, sign_magnitude: {signs})"
        );
        ron::from_str(&text).unwrap()
    }
}

struct Decoder<'a> {
    format: &'a Format,
    frozen: &'a [bool],
    leaf_stage: usize,
    precompute: bool,
    u: Vec<u8>,
    /// Of f and of g, by stage.
    overflows: Vec<[u64; 2]>,
}

impl Decoder<'_> {
    fn fit(&self, exact: Number, stage: usize) -> Number {
        let widths = &self.format.widths;
        let limit = 1 << (widths[stage.min(widths.len() - 1)] - 1);
        let keeps_sign = match self.format.sign_magnitude {
            Some(("Below", _)) => stage < 2,
            Some((part, _)) => part == "Pes" || stage < self.leaf_stage,
            None => false,
        };
        if keeps_sign {
            let size = match self.format.overflow {
                "Wrap" => exact.size % limit,
                _ => exact.size.min(limit - 1),
            };
            return Number { size, ..exact };
        }
        Number::of(match self.format.overflow {
            "Saturate" => exact.value().clamp(1 - limit, limit - 1),
            "SaturateTwosComplement" => exact.value().clamp(-limit, limit - 1),
            _ => (exact.value() + limit).rem_euclid(2 * limit) - limit,
        })
    }

    fn f(&mut self, a: Number, b: Number, stage: usize) -> Number {
        let exact = Number {
            is_negative: a.is_negative != b.is_negative,
            size: a.size.min(b.size),
        };
        let result = self.fit(exact, stage);
        self.overflows[stage][0] += u64::from(result.value() != exact.value());
        result
    }

    fn g(&mut self, mut a: Number, b: Number, sum: u8, stage: usize) -> Number {
        a.is_negative ^= sum == 1;
        let mut exact = Number::of(a.value() + b.value());
        if let (0, Some((_, equal_g))) = (exact.size, self.format.sign_magnitude) {
            exact.is_negative = match equal_g {
                "First" => a.is_negative,
                "Second" => b.is_negative,
                _ => false,
            };
        }
        if self.format.halves_g {
            exact.size /= 2;
        }
        let result = self.fit(exact, stage);
        self.overflows[stage][1] += u64::from(result.value() != exact.value());
        result
    }

    /// Returns the codeword.
    fn decode(&mut self, llrs: &[Number]) -> Vec<u8> {
        if let [llr] = llrs {
            let bit = u8::from(llr.is_negative && !self.frozen[self.u.len()]);
            self.u.push(bit);
            return vec![bit];
        }
        let half = llrs.len() / 2;
        let stage = half.ilog2() as usize;
        let (a, b) = llrs.split_at(half);
        let f: Vec<_> = (0..half).map(|i| self.f(a[i], b[i], stage)).collect();
        let left = self.decode(&f);
        let g: Vec<_> = (0..half)
            .map(|i| self.g(a[i], b[i], left[i], stage))
            .collect();
        if self.precompute && stage >= self.leaf_stage {
            for i in 0..half {
                self.g(a[i], b[i], 1 - left[i], stage);
            }
        }
        let right = self.decode(&g);
        let sums = (0..half).map(|i| left[i] ^ right[i]);
        sums.chain(right.iter().copied()).collect()
    }
}

prop_compose! {
    fn format()(
        widths in prop_oneof![1 => Just(vec![4]), 3 => vec(2..7u32, 1..7)],
        overflow in select(vec!["Saturate", "SaturateTwosComplement", "Wrap"]),
        halves_g in prop::bool::weighted(0.2),
        signs in prop::option::of((select(vec!["Pes", "Leaves", "Below"]), select(vec!["First", "Second", "Positive"]))),
    ) -> Format {
        let is_possible = |&(part, _): &(_, _)| part != "Pes" || overflow != "SaturateTwosComplement";
        Format { widths, overflow, halves_g, sign_magnitude: signs.filter(is_possible) }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_machine_decides_and_overflows_as_the_definition_does(
        frozen in mask(),
        format in format(),
        leaf_stage in 0..4usize,
        precompute: bool,
        knobs in knobs(),
        llrs in vec(-7..=7, 256),
    ) {
        let code = Code::from_frozen(&frozen).unwrap();
        let leaf_bits = 1 << leaf_stage;
        let hardware = architecture(&format!(
            "scheduler: Custom(leaf_bits: {leaf_bits}, precompute: {precompute}), {knobs}"
        ));
        prop_assume!(hardware.validate(code.length()).is_ok());
        let llrs: Vec<Number> = llrs[..frozen.len()].iter().copied().map(Number::of).collect();

        let mut expected = Decoder {
            format: &format,
            frozen: &frozen,
            leaf_stage,
            precompute,
            u: Vec::new(),
            overflows: vec![[0; 2]; code.length().log2().into()],
        };
        expected.decode(&llrs);
        let mut machine = Machine::new(&code, &hardware, format.parsed(), Tie::Zero).unwrap();
        let frame: Vec<f64> = llrs.iter().map(|llr| llr.value().into()).collect();
        machine.count_overflows();
        // The first frame must leave no count behind.
        machine.decode(&vec![7.0; frame.len()], None).unwrap();
        machine.decode(&frame, None).unwrap();
        let overflows: Vec<_> = machine.overflows().iter().map(|counts| [counts.f, counts.g]).collect();
        // A result that is made again is counted again.
        if hardware.memory.recompute.is_none() {
            prop_assert_eq!(overflows, expected.overflows);
        }
        prop_assert_eq!(machine.bits(), expected.u);
    }
}

#[test]
fn each_stage_is_counted_at_its_own_width() {
    let format = ron::from_str("Fixed(channel_bits: 5, internal_bits: [9, 8, 7, 6])").unwrap();
    let length = BlockLength::new(32).unwrap();
    let resources = Resources::new(&architecture("pe: (count: 2)"), length, format).unwrap();
    // Stages 0 to 4 take 1, 1, 1, 2 and 4 words of four LLRs.
    assert_eq!(resources.llr_bits, 4 * (9 + 8 + 7 + 2 * 6 + 4 * 6));
    assert_eq!(resources.channel_bits, 32 * 5);
}
