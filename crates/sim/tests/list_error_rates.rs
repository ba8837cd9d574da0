//! The SIMD path for lists and outer codes against the stepped machine, on seeded random designs.

mod common;

use std::collections::BTreeMap;

use polar_core::{Awgn, Bsc, Channel};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sim::ber::{Isa, Job, Limits};
use sim::{Frames, RandomFrames, Run, Source};

const FRAMES: u64 = 70;

const CODES: [&str; 10] = [
    "construction: Uci(a: 14, e: 45)",
    "construction: Dci(a: 7, e: 60, rnti: 9)",
    "construction: Dci(a: 30, e: 108, rnti: 65535)",
    "length: 64, construction: Nr(k: 36), crc: Crc6",
    "length: 64, construction: Nr(k: 50), crc: Crc11, systematic: true",
    "construction: Nr(k: 40, e: 100), crc: Polynomial(bits: 3, taps: 3)",
    "length: 32, construction: Nr(k: 16)",
    "length: 8, construction: Nr(k: 3)",
    r#"construction: Mask("1110_0100_0101_0000"), crc: Polynomial(bits: 4, taps: 3),
       parity_checks: [(bit: 9, of: [3, 6]), (bit: 11, of: [4, 9, 10])]"#,
    r#"construction: Mask("0111_1000_1010_1111"), parity_checks: [(bit: 13, of: [0, 7])]"#,
];

const SCHEDULERS: [&str; 9] = [
    "Custom(base: Ssc, skip_rate0: true, add_nodes: [(kind: Sr, max_sequences: 4)])",
    r#"Custom(base: Ssc, add_nodes: [(kind: GRep), (kind: GPc), (kind: Pattern("1110"))])"#,
    "Sc",
    "Ssc",
    "FastSsc",
    "FastSsc",
    "Custom(base: FastSsc, leaf_bits: 4, skip_leading_frozen: true, precompute: true)",
    "Custom(nodes: [(kind: Type1), (kind: Type2), (kind: Type3), (kind: Type4), (kind: Type5)])",
    "Custom(nodes: [(kind: Rate0), (kind: Rate1), (kind: Rep), (kind: Spc)])",
];

const FORMATS: [&str; 12] = [
    "Fixed(channel_bits: 3, internal_bits: 3, overflow: SaturateMagnitudes)",
    "Fixed(channel_bits: 3, internal_bits: 4, sign_magnitude: Below(1, Positive))",
    "Float",
    "Exact",
    "Fixed(channel_bits: 6, internal_bits: 8, fraction_bits: 1)",
    "Fixed(channel_bits: 3, internal_bits: 4)",
    "Fixed(channel_bits: 7, internal_bits: 8, fraction_bits: 4, overflow: SaturateTwosComplement)",
    "Fixed(channel_bits: 4, internal_bits: 5, overflow: Wrap)",
    "Fixed(channel_bits: 26, internal_bits: 30, fraction_bits: 22)",
    "Fixed(channel_bits: 5, internal_bits: [3, 4, 7, 6])",
    "Fixed(channel_bits: 3, internal_bits: 4, sign_magnitude: Pes(First))",
    "Fixed(channel_bits: 3, internal_bits: 4, sign_magnitude: Leaves(Second))",
];

const LISTS: [&str; 8] = [
    "",
    "",
    "normalise: true,",
    "resort_cycles: 1,",
    "resort_cycles: 1, normalise: true,",
    "copy_cycles: 2,",
    "slots: InPlace, output_ties: HighestSlot, copy_cycles: 1,",
    "sorter: Bitonic, slots: InPlace, output_ties: Bitonic,",
];

const CHECKS: [&str; 6] = [
    "",
    "try_cycles: 1",
    "stop_early: true",
    "retry: Adaptive(), restart_cycles: 2",
    "retry: Adaptive(factor: 128), stop_early: true, try_cycles: 1",
    "retry: Flip(flips: 4)",
];

/// It need not be valid.
fn random_config(random: &mut ChaCha8Rng) -> String {
    let mut pick = |choices: &[&'static str]| *choices.choose(random).unwrap();
    let size = pick(&["1", "2", "3", "4", "8", "8", "8", "12", "16", "32", "64"]);
    let metric_bits = pick(&["None", "None", "4", "10"]);
    let forks = pick(&["None", "None", "0", "2", "9"]);
    let list = format!(
        "(size: {size}, {} metric_bits: {metric_bits}, max_forks: {forks})",
        pick(&LISTS)
    );
    let fields = format!(
        "code: ({}), scheduler: {}, llr: {}, tie: {}, crc_check: ({})",
        pick(&CODES),
        pick(&SCHEDULERS),
        pick(&FORMATS),
        pick(&["Zero", "One"]),
        pick(&CHECKS)
    );
    let has_list = !fields.contains("Flip") && random.random_bool(0.85);
    format!(
        "({fields}, list: {})",
        if has_list { &list } else { "None" }
    )
}

/// Returns how many frames fail, or `None` if the config is not valid.
fn compare(config: &str, channel: Channel) -> Option<usize> {
    let design = Source::from_text("test", config).unwrap().design().ok()?;
    let mut random = RandomFrames::default();
    random.count = FRAMES;
    random.channel = Some(channel);
    let mut failures = Vec::new();
    let mut undetected = Vec::new();
    let mut histogram = BTreeMap::new();
    let stepped = Run::new(&design, &Frames::Random(random), &mut [])
        .unwrap()
        .frames;
    common::assert_decoder_agrees(&design, random, &stepped, config);
    for frame in stepped {
        *histogram.entry(frame.cycles).or_default() += 1;
        if frame.correct == Some(false) {
            failures.push((frame.frame, frame.bit_errors.unwrap_or(1).max(1) as u32));
            undetected.extend((frame.crc_passed == Some(true)).then_some(frame.frame));
        }
    }

    for isa in Isa::available() {
        let mut limits = Limits::default();
        limits.max_frames = FRAMES;
        limits.isa = Some(isa);
        let designs = std::slice::from_ref(&design);
        let point = Job::new(designs, &[channel], limits)
            .run(|_| {})
            .unwrap()
            .points
            .remove(0);
        assert_eq!(
            (&point.failures, &point.undetected),
            (&failures, &undetected),
            "{isa:?} {channel:?} {config}"
        );
        if let Some(cycles) = point.cycles {
            assert_eq!(cycles.histogram, histogram, "{isa:?} {channel:?} {config}");
        }
    }
    Some(failures.len())
}

#[test]
fn every_instruction_set_gives_the_machines_failures_and_cycles() {
    let mut random = ChaCha8Rng::seed_from_u64(13);
    let channels = [
        Channel::Awgn(Awgn::EbN0Db(1.0)),
        Channel::Bsc(Bsc::Crossover(0.08)),
    ];
    let designs = std::env::var("POLARSIM_ROUNDS").map_or(250, |rounds| rounds.parse().unwrap());
    let attempts =
        (0..).filter_map(|turn| compare(&random_config(&mut random), channels[turn % 2]));
    let failures: usize = attempts.take(designs).sum();
    assert!(
        failures > 10 * designs,
        "too few frames fail to tell the paths apart"
    );
}

#[test]
fn so_do_a_list_that_is_wider_than_a_row_and_a_node_of_over_256_bits() {
    let channel = Channel::Awgn(Awgn::EbN0Db(0.0));
    let wide = format!(
        "(code: ({}), list: (size: 128, copy_cycles: 1), scheduler: FastSsc)",
        CODES[3]
    );
    assert!(compare(&wide, channel).unwrap() > 0);
    let long = "(code: (length: 1024, construction: Nr(k: 1020)), scheduler: FastSsc, list: (size: 4, max_forks: 3))";
    assert!(compare(long, channel).unwrap() > 0);
}

#[test]
fn so_do_two_segments_with_their_filler_and_frames_that_are_for_nobody() {
    let channel = Channel::Awgn(Awgn::EbN0Db(0.5));
    for list in ["None", "(size: 2, copy_cycles: 1)"] {
        let config = format!(
            "(code: (construction: Uci(a: 361, e: 1089)), scheduler: FastSsc, list: {list})"
        );
        assert!(compare(&config, channel).unwrap() > 10);
    }
    let noise = "(code: (construction: Uci(a: 12, e: 40)), list: (size: 16), crc_check: (stop_early: true), traffic: Noise)";
    assert!(compare(noise, channel).unwrap() > 3);
    let other = "(code: (construction: Dci(a: 12, e: 108)), list: (size: 4), crc_check: (stop_early: true), traffic: Rnti(1))";
    assert_eq!(compare(other, channel), Some(0));
}
