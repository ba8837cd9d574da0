//! Arithmetic, encoders and node decoders against their definitions.

use polar_core::{
    Arithmetic, Code, Exact, FixedPoint, HalveG, LlrFormat, NodeKind, Overflow, Tie, decode_node,
    encode, encode_systematic,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn fixed(bits: u8, overflow: Overflow, halve_g: HalveG) -> FixedPoint {
    LlrFormat::fixed(bits, bits, 0, overflow, halve_g)
        .fixed_point()
        .unwrap()
        .unwrap()
}

/// The kinds that have one mask at each size.
const ONE_MASK_KINDS: [NodeKind; 10] = [
    NodeKind::Rate0,
    NodeKind::Rate1,
    NodeKind::Rep,
    NodeKind::Spc,
    NodeKind::RepSpc,
    NodeKind::Type1,
    NodeKind::Type2,
    NodeKind::Type3,
    NodeKind::Type4,
    NodeKind::Type5,
];

/// The mask of each kind, as Sarkis et al. and Hanif and Ardakani define it.
fn pattern(kind: NodeKind, n: usize) -> Vec<bool> {
    let frozen = |i| match kind {
        NodeKind::Rate0 => true,
        NodeKind::Rep => i < n - 1,
        NodeKind::Spc => i < 1,
        NodeKind::RepSpc => i < n / 2 - 1 || i == n / 2,
        NodeKind::Type1 => i < n - 2,
        NodeKind::Type2 => i < n - 3,
        NodeKind::Type3 => i < 2,
        NodeKind::Type4 => i < 3,
        NodeKind::Type5 => i < n - 3 && i != n - 5,
        _ => false,
    };
    (0..n).map(frozen).collect()
}

#[test]
fn a_mask_is_classified_as_a_kind_only_if_it_has_that_pattern() {
    for bits in 0u32..1 << 16 {
        let frozen: Vec<bool> = (0..16).map(|i| bits >> i & 1 == 1).collect();
        let code = Code::from_frozen(&frozen).unwrap();
        for &kind in &ONE_MASK_KINDS {
            assert_eq!(
                code.is(code.root(), kind),
                frozen == pattern(kind, 16),
                "{kind:?} {bits:b}"
            );
        }
    }
}

#[test]
fn overflow_rules_treat_the_most_negative_llr() {
    let saturate = fixed(4, Overflow::Saturate, HalveG::Off);
    assert_eq!(
        (
            saturate.g(-7, -7, 0),
            saturate.g(-7, 7, 1),
            saturate.channel_range()
        ),
        (-7, 7, (-7, 7))
    );
    let full = fixed(4, Overflow::SaturateTwosComplement, HalveG::Off);
    assert_eq!(
        (full.g(-8, -8, 0), full.f(-8, -8), full.f(-8, 7)),
        (-8, 7, -7)
    );
    let wrap = fixed(4, Overflow::Wrap, HalveG::Off);
    assert_eq!((wrap.g(7, 2, 0), wrap.f(-8, -8)), (-7, -8));
    for (halve, expected) in [
        (HalveG::Floor, (1, -2)),
        (HalveG::TowardZero, (1, -1)),
        (HalveG::AwayFromZero, (2, -2)),
    ] {
        let halved = fixed(4, Overflow::Saturate, halve);
        assert_eq!((halved.g(1, 2, 0), halved.g(1, -2, 1)), expected);
    }
}

#[test]
fn the_tanh_rule_is_stable_at_both_ends() {
    assert_eq!(Exact.f(0.0, 5.0), 0.0);
    assert_eq!(Exact.f(1e290, -1e280), -1e280);
    assert!((Exact.f(1e-9, -1e-9) / -5e-19 - 1.0).abs() < 1e-12);
    assert!((Exact.f(800.0, 800.0) - (800.0 - 2f64.ln())).abs() < 1e-9);
    assert!(
        (Exact.f(2.0, 3.0) - ((1.0 + 5f64.exp()) / (2f64.exp() + 3f64.exp())).ln()).abs() < 1e-14
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_encoder_multiplies_by_the_kronecker_power(u in (1..7).prop_flat_map(|n| vec(0u8..2, 1usize << n))) {
        let expected: Vec<u8> = (0..u.len()).map(|j| (0..u.len()).filter(|i| i & j == j).fold(0, |x, i| x ^ u[i])).collect();
        let mut x = u;
        encode(&mut x);
        prop_assert_eq!(x, expected);
    }

    #[test]
    fn a_systematic_word_is_a_codeword_that_shows_its_data(data in vec(0u8..2, 32), frozen in vec(any::<bool>(), 32)) {
        let mut x = data.clone();
        encode_systematic(&mut x, &frozen);
        let mut u = x.clone();
        encode(&mut u);
        for i in 0..32 {
            prop_assert_eq!(if frozen[i] { u[i] } else { x[i] ^ data[i] }, 0);
        }
    }

    #[test]
    fn special_nodes_give_a_maximum_likelihood_word(all in vec(-7..=7, 16), n in prop_oneof![Just(8usize), Just(16)], one: bool) {
        let llrs = &all[..n];
        let score = |x: &[u8]| x.iter().zip(llrs).map(|(&x, llr)| if x == 0 { *llr } else { -llr }).sum::<i32>();
        for &kind in ONE_MASK_KINDS.iter().filter(|&&kind| kind != NodeKind::RepSpc) {
            let frozen = pattern(kind, n);
            let frozen_bits = (0..n).fold(0, |bits, i| bits | u32::from(frozen[i]) << i);
            let best = (0u32..1 << n).filter(|u| u & frozen_bits == 0).map(|u| {
                let mut x: [u8; 16] = std::array::from_fn(|i| (u >> i & 1) as u8);
                encode(&mut x);
                score(&x)
            });
            let mut bits = vec![9; n];
            let tie = if one { Tie::One } else { Tie::Zero };
            decode_node(fixed(4, Overflow::Saturate, HalveG::Off), tie, kind, llrs, &frozen, &mut bits);
            prop_assert_eq!(Some(score(&bits)), best.max(), "{:?}", kind);
            encode(&mut bits);
            prop_assert!((0..n).all(|i| !frozen[i] || bits[i] == 0), "{:?} gave no codeword", kind);
        }
    }
}
