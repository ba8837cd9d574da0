//! Stages on demand and stages in flip-flops, against schedules that are worked out by hand.

use hw_model::{Resources, latency};
use polar_core::{BlockLength, Code, HalveG, LlrFormat, Overflow};

use crate::common::architecture;
use crate::common::owners::owners;

fn skipping(largest: u32, memory: &str) -> String {
    format!(
        "scheduler: Custom(nodes: [(kind: Rate0, max_size: {largest})], skip_rate0: true),
         controller: (skip: (chunk_cycles: 1)), memory: ({memory})"
    )
}

#[test]
fn a_stage_on_demand_is_made_after_the_skips_that_do_not_need_it() {
    let mask = "11101100";
    assert_eq!(
        owners(mask, &skipping(2, "")),
        "f2 skip1 g01 skip0 g00 g2 skip1 g01 f0 g0"
    );
    assert_eq!(
        owners(mask, &skipping(2, "on_demand: [2]")),
        "skip1 f2 g01 skip0 g00 skip1 g2 g01 f0 g0"
    );
}

#[test]
fn a_stage_on_demand_that_nothing_needs_is_never_made() {
    let mask = "11110000";
    let rest = "g2 f1 f0 g0 g1 f0 g0";
    assert_eq!(
        owners(mask, &skipping(2, "")),
        format!("f2 skip1 skip1 {rest}")
    );
    assert_eq!(
        owners(mask, &skipping(2, "on_demand: [2]")),
        format!("skip1 skip1 {rest}")
    );
}

#[test]
fn flip_flops_have_neither_a_read_latency_nor_a_write_latency() {
    let slow = "read_latency_cycles: 1, write_latency_cycles: 1, bypass: false";
    let fields = |below| format!("memory: ({slow}, flip_flops_below: {below})");
    assert_eq!(
        owners("0000", &fields("None")),
        "f1 . . . f0 . g0 . g1 . . . f0 . g0 ."
    );
    // Only the channel is still read with a latency.
    assert_eq!(owners("0000", &fields("2")), "f1 . f0 g0 g1 . f0 g0");
}

#[test]
fn operands_from_flip_flops_do_not_overtake_those_from_memory() {
    // The first chunk of f1 needs the first three of f2, and the fourth is still on its way to the PE.
    let fields = "pe: (count: 1), memory: (read_latency_cycles: 2, flip_flops_below: 3)";
    assert!(owners("00000000", fields).starts_with("f2 f2 f2 f2 . . f1 f1 f0"));
}

#[test]
fn flip_flops_take_no_port_and_are_counted_at_their_true_size() {
    let length = BlockLength::new(1024).unwrap();
    let format = LlrFormat::fixed(5, 6, 0, Overflow::Saturate, HalveG::Off);
    let design = architecture("pe: (count: 64), memory: (flip_flops_below: 7)");
    let resources = Resources::new(&design, length, format).unwrap();
    assert_eq!(resources.llr_flip_flop_bits, 127 * 6);
    assert_eq!(resources.memory_bits, 1024 * 5 + 1023 * 6 + 1024);
    assert_eq!(resources.llr_bits, (128 + 256 + 512) * 6);

    // Stages 7 to 9 are written 1024 / 64 chunks each, and they and the channel are read as often.
    let tally = latency(&Code::nr(length, 512).unwrap(), &design).unwrap();
    let accesses: u64 = tally.accesses().map(|(.., count)| count).sum();
    assert_eq!(accesses, (3 + 4) * 16);
}
