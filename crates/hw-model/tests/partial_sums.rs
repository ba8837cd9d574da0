//! The partial-sum memory and its overlap, in schedules worked by hand.

use crate::common::owners::owners;

/// Four bits on one PE, whose partial sums are combined a bit a cycle.
fn serial(partial_sums: &str) -> String {
    let controller = "controller: (combine: (chunk_cycles: 1), partial_sum_width_bits: 1)";
    owners(
        "0000",
        &format!("pe: (count: 1), {controller}, partial_sums: ({partial_sums})"),
    )
}

#[test]
fn a_read_latency_delays_each_reader_but_hides_behind_a_later_chunk() {
    assert_eq!(serial(""), "f1 f1 f0 g0 combine1 combine1 g1 g1 f0 g0");
    assert_eq!(
        serial("read_latency_cycles: 1"),
        "f1 f1 f0 . g0 . combine1 combine1 g1 g1 f0 . g0"
    );
}

#[test]
fn a_single_port_reads_and_writes_by_turns() {
    assert_eq!(
        serial("ports: Single"),
        "f1 f1 f0 g0 . combine1 . combine1 g1 g1 f0 g0"
    );
}

#[test]
fn an_overlapped_g_follows_its_partial_sums_chunk_by_chunk() {
    assert_eq!(serial("overlapped: true"), "f1 f1 f0 g0 .+ g1+ g1 f0 g0");
}

#[test]
fn an_overlapped_unit_keeps_the_one_read_port_until_its_last_read() {
    assert_eq!(
        serial("overlapped: true, ports: Dual"),
        "f1 f1 f0 g0 .+ .+ g1 g1 f0 g0"
    );
}

#[test]
fn the_decode_waits_for_the_last_partial_sums_only_if_they_are_charged() {
    let with = |after_last_bit| {
        let controller =
            format!("controller: (store: (chunk_cycles: 1), after_last_bit: {after_last_bit})");
        owners(
            "00",
            &format!("{controller}, partial_sums: (overlapped: true)"),
        )
    };
    assert_eq!(with("Decision"), "f0 .+ g0");
    assert_eq!(with("Everything"), "f0 .+ g0 .+");
}
