//! G-REP, G-PC and SR nodes and patterns, against their definitions and a search of every codeword.

use polar_core::{
    BlockLength, Code, FixedPoint, HalveG, LlrFormat, NodeKind, NodeRule, Overflow, Pruning, Role,
    Tie, Tree, decode_node, encode,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A mask as text, with 1 for frozen.
fn mask_of(bits: u32, size: usize) -> String {
    format!("{bits:0size$b}")
}

fn is_all(mask: &str, digit: char) -> bool {
    mask.chars().all(|other| other == digit)
}

fn is_repetition(mask: &str) -> bool {
    let before_last = mask.strip_suffix('0');
    mask.len() > 1 && before_last.is_some_and(|rest| is_all(rest, '1'))
}

/// Whether the first w bits are as `begins` wants them, for some power of two w, and no later bit is frozen.
fn has_checks(mask: &str, begins: fn(&str) -> bool) -> bool {
    let mut widths = (0..mask.len().ilog2()).map(|stage| 1 << stage);
    widths.any(|w| begins(&mask[..w]) && is_all(&mask[w..], '0'))
}

fn is_g_pc(mask: &str) -> bool {
    has_checks(mask, |first| is_all(first, '1'))
}

fn is_g_rep(mask: &str) -> bool {
    let mut sources = (0..mask.len().ilog2()).map(|stage| mask.split_at(mask.len() - (1 << stage)));
    sources.any(|(before, source)| {
        let is_parity_check =
            source.len() > 1 && source.starts_with('1') && is_all(&source[1..], '0');
        is_all(before, '1') && (is_all(source, '0') || is_parity_check)
    })
}

fn is_sr(mask: &str) -> bool {
    if is_all(mask, '1') || is_all(mask, '0') || is_g_pc(mask) || has_checks(mask, is_repetition) {
        return true;
    }
    let (left, right) = mask.split_at(mask.len() / 2);
    (is_all(left, '1') || is_repetition(left)) && is_sr(right)
}

/// Says whether a mask is of some kind.
type Definition = fn(&str) -> bool;

const DEFINITIONS: [(NodeKind, Definition); 3] = [
    (NodeKind::GRep, is_g_rep),
    (NodeKind::GPc, is_g_pc),
    (NodeKind::Sr, is_sr),
];

#[test]
fn each_kind_has_just_the_masks_of_its_definition() {
    for bits in 0..1 << 16 {
        let mask = mask_of(bits, 16);
        let is_mixed = !is_all(&mask, '0') && !is_all(&mask, '1');
        let code = Code::from_mask(&mask).unwrap();
        for (kind, is_defined) in DEFINITIONS {
            assert_eq!(
                code.is(code.root(), kind),
                is_mixed && is_defined(&mask),
                "{kind:?} {mask}"
            );
        }
    }
}

fn arithmetic() -> FixedPoint {
    let format = LlrFormat::fixed(4, 4, 0, Overflow::Saturate, HalveG::Off);
    format.fixed_point().unwrap().unwrap()
}

fn correlation(word: &[u8], llrs: &[i32]) -> i32 {
    let terms = word.iter().zip(llrs);
    terms
        .map(|(&bit, &llr)| if bit == 0 { llr } else { -llr })
        .sum()
}

fn codewords(frozen: &[bool]) -> Vec<Vec<u8>> {
    let free: Vec<usize> = (0..frozen.len()).filter(|&bit| !frozen[bit]).collect();
    let codeword = |number: u32| {
        let mut word = vec![0; frozen.len()];
        for (place, &bit) in free.iter().enumerate() {
            word[bit] = (number >> place & 1) as u8;
        }
        encode(&mut word);
        word
    };
    (0..1 << free.len()).map(codeword).collect()
}

fn assert_most_likely(kind: NodeKind, mask: &str, random: &mut ChaCha8Rng) {
    let frozen: Vec<bool> = mask.chars().map(|digit| digit == '1').collect();
    let all = codewords(&frozen);
    for tie in [Tie::Zero, Tie::One, Tie::Zero, Tie::One] {
        let llrs: Vec<i32> = frozen.iter().map(|_| random.random_range(-7..=7)).collect();
        let mut word = vec![9; mask.len()];
        decode_node(arithmetic(), tie, kind, &llrs, &frozen, &mut word);
        let best = all.iter().map(|other| correlation(other, &llrs)).max();
        assert!(all.contains(&word), "{kind:?} {mask} gave no codeword");
        assert_eq!(
            Some(correlation(&word, &llrs)),
            best,
            "{kind:?} {mask} {llrs:?}"
        );
    }
}

#[test]
fn each_kind_gives_a_most_likely_codeword_for_each_of_its_masks() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for size in [2, 4, 8, 16] {
        for bits in 1..(1 << size) - 1 {
            let mask = mask_of(bits, size);
            for (kind, _) in DEFINITIONS
                .iter()
                .filter(|(_, is_defined)| is_defined(&mask))
            {
                assert_most_likely(*kind, &mask, &mut random);
            }
            if size <= 8 || (bits % 251 == 0 && bits.count_ones() >= 4) {
                assert_most_likely(NodeKind::Pattern, &mask, &mut random);
            }
        }
    }
}

fn leaves(code: &Code, kinds: &[NodeKind]) -> usize {
    let mut pruning = Pruning::default();
    pruning.rules = kinds.iter().copied().map(NodeRule::new).collect();
    let tree = Tree::new(code, &pruning);
    let mut pending = vec![tree.root()];
    let mut leaves = 0;
    while let Some(visit) = pending.pop() {
        if visit.role == Role::Split {
            let children = tree.fork(visit.subtree);
            pending.extend([children.left, children.right]);
        } else {
            leaves += 1;
        }
    }
    leaves
}

/// The counts are from an enumeration that shares no code with this crate.
#[test]
fn the_5g_trees_have_the_known_numbers_of_leaves() {
    use NodeKind::{GPc, GRep, Rate0, Rate1, Rep, Spc, Sr};
    let plain = [Rate0, Rate1, Rep, Spc].as_slice();
    let generalised = [Rate0, Rate1, Rep, Spc, GRep, GPc].as_slice();
    let sr = [Rate0, Rate1, Sr].as_slice();
    for (length, kinds, expected) in [
        (128, plain, [13, 22, 13]),
        (128, generalised, [13, 14, 12]),
        (128, sr, [4, 8, 10]),
        (1024, plain, [67, 83, 76]),
        (1024, generalised, [55, 71, 63]),
        (1024, sr, [28, 39, 40]),
    ] {
        let code = |quarters| Code::nr(BlockLength::new(length).unwrap(), length * quarters / 4);
        let counts = [1, 2, 3].map(|quarters| leaves(&code(quarters).unwrap(), kinds));
        assert_eq!(counts, expected, "{length} {kinds:?}");
    }
}
