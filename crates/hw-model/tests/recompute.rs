//! Stages that are not stored, against closed forms and schedules worked by hand.

use hw_model::{Resources, latency};
use polar_core::{BlockLength, Code, LlrFormat};

use crate::common::architecture;
use crate::common::owners::owners;

fn code(log2: u32) -> Code {
    Code::last_bits(BlockLength::new(1 << log2).unwrap(), 1).unwrap()
}

fn cycles(log2: u32, fields: &str) -> u64 {
    latency(&code(log2), &architecture(fields)).unwrap().total()
}

#[test]
fn without_any_memory_each_bit_walks_down_from_the_channel() {
    for log2 in 1..=9 {
        let length = 1 << log2;
        let serial = "pe: (count: 1), memory: (recompute: All)";
        assert_eq!(cycles(log2, serial), length * (length - 1));
        let parallel = "memory: (recompute: All)";
        assert_eq!(cycles(log2, parallel), length * u64::from(log2));
    }
}

#[test]
fn the_top_stage_costs_one_more_pass_over_the_channel() {
    // Leroux's 2N + (N/P)·log2(N/4P), and both halves of N LLRs once more.
    let fields = "pe: (count: 64), memory: (recompute: Top(1))";
    assert_eq!(cycles(10, fields), 2080 + 1024 / 64);
    assert_eq!(cycles(20, fields), (2 << 20) + (12 + 1) * (1 << 14));
}

#[test]
fn a_chunk_has_its_lower_and_upper_llrs_made_just_before_it() {
    let fields = "pe: (count: 1), memory: (recompute: Stages([2]))";
    assert!(
        owners("00000000", fields)
            .starts_with("f2 f2 f1 f2 f2 f1 f0 g0 f2 f2 g1 f2 f2 g1 f0 g0 g2")
    );
}

#[test]
fn a_register_has_the_pipeline_but_no_write_latency() {
    let fields = "pe: (pipeline_cycles: 1), memory: (recompute: Top(1), write_latency_cycles: 5)";
    assert!(owners("0000", fields).starts_with("f1 . f0 . f1 . g0 . g1"));
}

#[test]
fn an_operation_has_its_overhead_each_time_that_it_runs() {
    let fields = "pe: (count: 1), memory: (recompute: All),
                  controller: (f: (after_cycles: [0, 1]), g: (before_cycles: 1))";
    assert!(owners("0000", fields).starts_with("f1 f1 - f0 f1 f1 - - g0 - g1 g1 f0"));
}

#[test]
fn an_unstored_stage_trades_its_words_for_one_row_of_registers() {
    let resources = |recompute| {
        let fields = format!("pe: (count: 4), memory: (recompute: {recompute})");
        Resources::new(&architecture(&fields), code(6).length(), LlrFormat::Float).unwrap()
    };
    // Stages 0 to 5 take 1, 1, 1, 1, 2 and 4 words of 8 LLRs.
    assert_eq!(resources("None").llr_words, 10);
    assert_eq!(resources("Top(1)").llr_words, 6);
    assert_eq!(resources("Top(1)").recompute_bits, 8 * 64);
    assert_eq!(resources("All").llr_bits, 0);
    assert_eq!(resources("All").recompute_bits, (3 * 8 + 4) * 64);
}

#[test]
fn what_cannot_be_recomputed_is_refused() {
    let cases = [
        ("memory: (recompute: Stages([14]))", "use 0 to 13"),
        ("memory: (recompute: Stages([]))", "name a stage"),
        ("memory: (recompute: Top(0))", "use 1 to 14"),
        ("memory: (recompute: All)", "12 stages in a row"),
        (
            "memory: (recompute: Top(1)), scheduler: Precomputation",
            "precomputation",
        ),
    ];
    for (fields, part) in cases {
        let invalid = latency(&code(14), &architecture(fields)).unwrap_err();
        assert!(invalid.message.contains(part), "{invalid}");
    }
}
