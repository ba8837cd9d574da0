//! The SIMD path against the stepped machine, and the channels against closed forms.

mod common;

use polar_core::{Awgn, Bec, Bsc, Channel};
use sim::ber::{Isa, Job, Limits, Point};
use sim::{Design, Frames, RandomFrames, Run, Source};

const FIXED: &str = "Fixed(channel_bits: 6, internal_bits: 8, fraction_bits: 1)";

fn design(fields: &str) -> Design {
    Source::from_text("test", &format!("({fields})"))
        .unwrap()
        .design()
        .unwrap()
}

fn measure(design: &Design, channel: Channel, frames: u64, isa: Option<Isa>) -> Point {
    let mut limits = Limits::default();
    limits.max_frames = frames;
    limits.min_errors = u64::MAX;
    limits.isa = isa;
    Job::new(std::slice::from_ref(design), &[channel], limits)
        .run(|_| {})
        .unwrap()
        .points
        .remove(0)
}

#[test]
fn every_instruction_set_fails_on_the_same_frames_and_bits_as_the_machine() {
    let schedulers = [
        "Sc",
        "Ssc",
        "FastSsc",
        "TwoBit",
        "Precomputation",
        "Custom(base: FastSsc, leaf_bits: 4, skip_leading_frozen: true)",
        "Custom(nodes: [(kind: RepSpc)])",
        "Custom(nodes: [(kind: Sr, max_sequences: 4)])",
        r#"Custom(nodes: [(kind: Pattern("11101000")), (kind: GRep), (kind: GPc)])"#,
        "Custom(nodes: [(kind: Type1), (kind: Type2), (kind: Type3), (kind: Type4), (kind: Type5), (kind: Rep, side: Left)])",
    ];
    let mut formats = vec!["Float".to_string(), "Exact".into()];
    for bits in [
        "3, internal_bits: 3",
        "7, internal_bits: 8, fraction_bits: 4",
        "8, internal_bits: 8, fraction_bits: 5",
        "14, internal_bits: 16, fraction_bits: 11",
        "6, internal_bits: 20",
        "5, internal_bits: [3, 4, 7, 6]",
    ] {
        formats.extend(
            ["Saturate", "SaturateTwosComplement", "Wrap"]
                .map(|overflow| format!("Fixed(channel_bits: {bits}, overflow: {overflow})")),
        );
    }
    formats.extend(
        ["Floor", "TowardZero", "AwayFromZero"]
            .map(|halve| format!("Fixed(channel_bits: 4, internal_bits: 4, halve_g: {halve})")),
    );
    formats.extend(
        [
            "Pes(First)",
            "Pes(Second), overflow: Wrap",
            "Leaves(Second)",
            "Below(2, Positive)",
            "Off, node_sum_bits: 4",
        ]
        .map(|signs| format!("Fixed(channel_bits: 3, internal_bits: 4, sign_magnitude: {signs})")),
    );
    let codes = [
        "length: 128, construction: Nr(k: 64)",
        "length: 64, construction: Nr(k: 50), systematic: true",
        "construction: Nr(k: 40, e: 100)",
        "construction: Nr(k: 60, e: 90)",
        "construction: Nr(k: 31, e: 300)",
    ];
    let channels = [
        Channel::Awgn(Awgn::EbN0Db(1.0)),
        Channel::Bsc(Bsc::Crossover(0.1)),
        Channel::Bec(Bec::Erasure(0.45)),
    ];
    let mut turn = 0;
    let mut failures = 0;
    for (scheduler, llr) in schedulers
        .iter()
        .flat_map(|scheduler| formats.iter().map(move |llr| (scheduler, llr)))
    {
        // A width of node sums is refused where no node has any.
        let has_sums = scheduler.contains("FastSsc") || scheduler.contains("nodes");
        if llr.contains("node_sum_bits") && !has_sums {
            continue;
        }
        for tie in ["Zero", "One"] {
            turn += 1;
            let fields = format!(
                "code: ({}), scheduler: {scheduler}, llr: {llr}, tie: {tie}",
                codes[(turn + turn / 40) % 5]
            );
            let design = design(&fields);
            let channel = channels[turn % 3];
            let mut random = RandomFrames::default();
            random.count = 90;
            random.channel = Some(channel);
            let stepped = Run::new(&design, &Frames::Random(random), &mut [])
                .unwrap()
                .frames;
            common::assert_decoder_agrees(&design, random, &stepped, &fields);
            let expected: Vec<_> = stepped
                .iter()
                .map(|frame| (frame.frame, frame.bit_errors.unwrap() as u32))
                .filter(|frame| frame.1 > 0)
                .collect();
            for isa in Isa::available() {
                assert_eq!(
                    measure(&design, channel, 90, Some(isa)).failures,
                    expected,
                    "{isa:?} {channel:?} {fields}"
                );
            }
            failures += expected.len();
        }
    }
    assert!(
        failures > 20 * turn,
        "too few frames fail to tell the paths apart"
    );
}

#[test]
fn a_noiseless_channel_gives_no_error_in_any_rate_matching_mode() {
    for (k, e) in [
        (230, 768),
        (100, 700),
        (500, 700),
        (33, 40),
        (100, 2000),
        (31, 8192),
    ] {
        for (llr, systematic, channel) in [
            ("Float", false, Channel::Bec(Bec::Erasure(0.0))),
            ("Exact", true, Channel::Bsc(Bsc::Crossover(0.0))),
            (FIXED, true, Channel::Awgn(Awgn::EbN0Db(60.0))),
        ] {
            let design = design(&format!(
                "code: (construction: Nr(k: {k}, e: {e}), systematic: {systematic}), scheduler: FastSsc, llr: {llr}"
            ));
            assert_eq!(
                measure(&design, channel, 256, None).frame_errors,
                0,
                "K = {k}, E = {e}, {llr}"
            );
        }
    }
}

/// A repetition code's error rate is known on every channel.
#[test]
fn channels_give_the_closed_forms() {
    const FRAMES: u64 = 400_000;
    let pair = "construction: Mask(\"10\")";
    // One bit sent 64 times through a mother code of 32.
    let repeated = "construction: Nr(k: 1, e: 64)";
    for (code, llr, channel, expected) in [
        // Q(√(2·Eb/N0)) at 4 dB.
        (pair, "Float", Channel::Awgn(Awgn::EbN0Db(4.0)), 0.012_500_8),
        (
            repeated,
            "Float",
            Channel::Awgn(Awgn::EbN0Db(4.0)),
            0.012_500_8,
        ),
        (
            pair,
            "Fixed(channel_bits: 7, internal_bits: 8, fraction_bits: 2)",
            Channel::Awgn(Awgn::EbN0Db(4.0)),
            0.012_5,
        ),
        // A tie is wrong for half the data.
        (
            pair,
            FIXED,
            Channel::Bsc(Bsc::Crossover(0.1)),
            0.01 + 0.18 / 2.0,
        ),
        (pair, "Float", Channel::Bec(Bec::Erasure(0.3)), 0.09 / 2.0),
        (
            repeated,
            FIXED,
            Channel::Bec(Bec::Erasure(0.95)),
            0.95f64.powi(64) / 2.0,
        ),
    ] {
        let found = measure(
            &design(&format!("code: ({code}), llr: {llr}")),
            channel,
            FRAMES,
            None,
        )
        .fer;
        assert!(
            (found - expected).abs() < 4.0 * (expected / FRAMES as f64).sqrt(),
            "{code} {llr} {channel:?}: {found}"
        );
    }
}
