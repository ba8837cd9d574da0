//! Several frames in flight: turns worked by hand, and random decoders held to the limits of their PEs.

use std::collections::HashMap;

use hw_model::{Event, Flight, Listener, Machine, Resources, Schedule, latency};
use polar_core::{Code, LlrFormat, Tie};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::architecture;
use crate::common::strategies::{knobs, mask, scheduler, seeded};

const TWO: &str = "in_flight: Interleaved(frames: 2)";

/// The offset and the cycles of the first frames.
fn turns(mask: &str, fields: &str, count: usize) -> Vec<(u64, u64)> {
    let code = Code::from_mask(mask).unwrap();
    let mut flight = Flight::new(&code, &architecture(fields)).unwrap().unwrap();
    let turns = std::iter::repeat_with(|| flight.next_turn());
    turns
        .map(|turn| (turn.offset, turn.cycles))
        .take(count)
        .collect()
}

#[test]
fn a_younger_frame_takes_the_pes_that_are_left() {
    // Alone, four bits take 2 1 1 2 1 1 PEs. Of two, that leaves 1 1 0 1 1 from the second cycle on:
    // the next frame's f takes two cycles, and its first leaf waits for one.
    assert_eq!(
        turns("0000", &format!("pe: (count: 2), {TWO}"), 2),
        [(0, 6), (1, 8)]
    );
    assert_eq!(
        turns("0000", &format!("pe: (count: 3), {TWO}"), 4),
        [(0, 6), (1, 6), (6, 6), (7, 6)]
    );
}

#[test]
fn a_frame_that_needs_the_whole_array_waits_for_an_idle_cycle() {
    let fields = "pe: (count: 3), in_flight: Interleaved(frames: 2, fills: IdleCycles)";
    assert_eq!(turns("0000", fields, 2), [(0, 6), (1, 11)]);
}

#[test]
fn a_second_frame_fills_the_stalls_of_a_pipeline() {
    let fields = format!("pe: (count: 1, pipeline_cycles: 1), {TWO}");
    assert_eq!(turns("00", &fields, 4), [(0, 4), (1, 4), (4, 4), (5, 4)]);
    let code = Code::from_mask("00").unwrap();
    let pace = Flight::new(&code, &architecture(&fields))
        .unwrap()
        .unwrap()
        .pace();
    assert!(pace.repeats);
    assert_eq!(pace.cycles, 2 * pace.frames);
}

#[test]
fn frames_are_loaded_one_after_the_other() {
    let fields = format!("pe: (count: 4), frame: (load_width_llrs: 1), {TWO}");
    assert_eq!(
        turns("0000", &fields, 4),
        [(0, 6), (4, 6), (10, 6), (14, 6)]
    );
}

#[test]
fn an_unrolled_decoder_holds_each_value_in_a_register_for_each_interval() {
    let code = Code::from_mask("0000").unwrap();
    let resources = |interval| {
        let unrolled = architecture(&format!("in_flight: Unrolled(interval_cycles: {interval})"));
        Resources::for_code(&unrolled, &code, LlrFormat::Float).unwrap()
    };
    // The channel is read until cycle 4, and each half for 2 cycles. The partial sums of u0 and u2
    // wait for 1 cycle, those of the left half for 3, and the codeword for 1.
    let deep = resources(1);
    assert_eq!(
        (deep.channel_bits, deep.llr_bits),
        (4 * 4 * 64, 2 * 2 * 2 * 64)
    );
    assert_eq!(deep.partial_sum_bits, 1 + 1 + 3 * 2 + 4);
    let in_flight = deep.in_flight.unwrap();
    assert_eq!((in_flight.frames, in_flight.pes), (6, 8));

    let partial = resources(3);
    assert_eq!(
        (partial.channel_bits, partial.llr_bits),
        (2 * 4 * 64, 2 * 2 * 64)
    );
    assert_eq!(partial.partial_sum_bits, 1 + 1 + 2 + 4);
}

#[test]
fn what_cannot_overlap_is_refused() {
    let unrolled = "in_flight: Unrolled(interval_cycles: 1)";
    let cases = [
        (
            format!("pe: (count: 1), {unrolled}"),
            "f at stage 2 takes 4 cycles",
        ),
        (
            format!("frame: (load_width_llrs: 4), {unrolled}"),
            "loading takes 2 cycles",
        ),
        (
            format!("memory: (banks: 2), {unrolled}"),
            "registers in place of memories",
        ),
        (
            format!("list: (size: 2, copy_cycles: 1), {TWO}"),
            "holds the whole decoder still",
        ),
        ("in_flight: Interleaved(frames: 1)".into(), "use 2 to 16"),
    ];
    for (fields, part) in cases {
        let invalid = latency(
            &Code::from_mask("11101000").unwrap(),
            &architecture(&fields),
        )
        .unwrap_err();
        assert!(invalid.message.contains(part), "{invalid}");
    }
}

/// The PEs that work in each cycle of the clock, over all frames.
#[derive(Default)]
struct Load {
    offset: u64,
    clock: u64,
    busy: HashMap<u64, u64>,
}

impl Listener for Load {
    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Cycle { cycle, .. } => self.clock = self.offset + cycle,
            Event::Compute { results, .. } => {
                *self.busy.entry(self.clock).or_default() += results.to_vec().len() as u64
            }
            _ => {}
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn interleaved_frames_keep_their_bits_and_never_take_too_many_pes(
        frozen in mask().prop_filter("many frames are stepped", |frozen| frozen.len() <= 32),
        scheduler in scheduler(),
        knobs in knobs(),
        frames in 2..5u64,
        fills in prop::sample::select(vec!["IdlePes", "IdlePes", "IdleCycles"]),
        list in prop::sample::select(vec!["None", "None", "(size: 2)"]),
        llrs in vec(-9.0..9.0, 32),
    ) {
        let code = Code::from_frozen(&frozen).unwrap();
        let llrs = &llrs[..frozen.len()];
        let alone = format!("scheduler: {scheduler}, list: {list}, {knobs}");
        let shared = architecture(&format!("{alone}, in_flight: Interleaved(frames: {frames}, fills: {fills})"));
        prop_assume!(shared.validate(code.length()).is_ok());
        let mut single = Machine::new(&code, &architecture(&alone), LlrFormat::Float, Tie::Zero).unwrap();
        let least = single.decode(llrs, None).unwrap();

        let mut flight = Flight::new(&code, &shared).unwrap().unwrap();
        let pace = flight.clone().pace();
        prop_assert!(pace.cycles * frames >= least * pace.frames || !pace.repeats);
        let mut machine = Machine::new(&code, &shared, LlrFormat::Float, Tie::Zero).unwrap();
        let mut load = Load::default();
        for _ in 0..8 {
            let turn = flight.next_turn();
            load.offset = turn.offset;
            machine.take_turn(&turn);
            prop_assert_eq!(machine.decode(llrs, Some(&mut load)).unwrap(), turn.cycles);
            prop_assert_eq!(Schedule::in_turn(&code, &shared, &turn).unwrap().count() as u64, turn.cycles);
            prop_assert!(turn.cycles <= pace.slowest.total());
            prop_assert_eq!(machine.bits(), single.bits());
        }
        prop_assert!(load.busy.values().all(|&pes| pes <= shared.pes(code.length())));
    }
}
