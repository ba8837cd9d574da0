//! The signals of the model's waveform.

use hw_model::{Op, Phase};

use super::frames::Framing;
use crate::trace::record::{Cycle, Header};

/// The greatest N for which the waveform has a `u` bus.
pub(super) const MAX_BUS: u64 = 1024;
/// The most PEs that get a signal.
const MAX_PES: u64 = 256;
/// The most frames in flight that get signals.
const MAX_CONTEXTS: u64 = 16;

/// Where a signal's value comes from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Clock,
    /// A number from the cycle's record. It is 0 between frames.
    Record(fn(&Cycle) -> u64),
    /// The bits of u that are decided so far.
    DecidedBits,
    /// The result of the PE with this number.
    Pe(usize),
    /// The metric of the path in this slot. The signal keeps its value until the metric next changes.
    Metric(usize),
    /// The slot from which this slot took its path. The signal keeps its value until the next fork.
    Parent(usize),
    Start,
    Done,
    /// Whether a word of LLRs comes in.
    Load,
    /// The newest word of LLRs, in lanes of so many bits.
    Llrs(usize),
    /// Whether a word of bits comes out.
    Unload,
    /// The newest word of bits.
    Bits,
}

pub(super) struct Signal {
    pub(super) name: String,
    pub(super) width: usize,
    pub(super) origin: Origin,
    /// The number of the context, or frame in flight, that the signal shows.
    pub(super) context: usize,
}

fn working(cycle: &Cycle, is_wanted: fn(Op) -> bool) -> u64 {
    u64::from(cycle.phase == Phase::Work && is_wanted(cycle.op))
}

fn read_address(cycle: &Cycle) -> Option<u64> {
    cycle
        .accesses
        .iter()
        .find(|access| !access.write)
        .map(|access| access.address)
}

fn write_address(cycle: &Cycle) -> Option<u64> {
    cycle
        .accesses
        .iter()
        .find(|access| access.write)
        .map(|access| access.address)
}

/// The signals that show one frame in flight.
fn of_context(header: &Header, context: usize) -> Vec<Signal> {
    let signal = |name: &str, width, origin| Signal {
        name: match header.contexts {
            Some(_) => format!("context{context}_{name}"),
            None => name.into(),
        },
        context,
        width,
        origin,
    };
    let probe = |name, width, value| signal(name, width, Origin::Record(value));
    let mut signals = vec![
        probe("decoding", 1, |_| 1),
        probe("frame", 64, |cycle| cycle.frame),
        probe("cycle", 64, |cycle| cycle.cycle),
        probe("op", 8, |cycle| cycle.op.code() as u64),
        probe("f", 1, |cycle| {
            working(cycle, |op| matches!(op, Op::F | Op::Fg))
        }),
        probe("g", 1, |cycle| {
            working(cycle, |op| matches!(op, Op::G | Op::G0))
        }),
        probe("decide", 1, |cycle| {
            working(cycle, |op| matches!(op, Op::Decide(_)))
        }),
        probe("partial_sums", 1, |cycle| {
            working(cycle, |op| matches!(op, Op::Store | Op::Combine))
                | u64::from(cycle.sums_beside)
        }),
        probe("stall", 4, |cycle| {
            cycle.phase.stall().map_or(0, |cause| 1 + cause as u64)
        }),
        probe("stage", 8, |cycle| cycle.node.stage.into()),
        probe("bit_index", 32, |cycle| cycle.node.offset),
        probe("chunk", 32, |cycle| cycle.chunk),
        probe("busy_pes", 32, |cycle| cycle.busy_pes() as u64),
        probe("read", 1, |cycle| read_address(cycle).is_some().into()),
        probe("read_address", 32, |cycle| read_address(cycle).unwrap_or(0)),
        probe("write", 1, |cycle| write_address(cycle).is_some().into()),
        probe("write_address", 32, |cycle| {
            write_address(cycle).unwrap_or(0)
        }),
        probe("decided_bits", 32, |cycle| {
            cycle.decided.iter().map(|bits| bits.node.size()).sum()
        }),
    ];
    if let Some(paths) = header.paths {
        signals.extend([
            probe("sort", 1, |cycle| {
                working(cycle, |op| matches!(op, Op::Sort | Op::Resort))
            }),
            probe("copy", 1, |cycle| working(cycle, |op| op == Op::Copy)),
            probe("copies", 8, |cycle| {
                cycle
                    .paths
                    .iter()
                    .map(|paths| paths.copies)
                    .fold(0, u64::saturating_add)
            }),
        ]);
        for slot in 0..paths.min(128) as usize {
            signals.push(signal(&format!("parent{slot}"), 8, Origin::Parent(slot)));
            if header.llr_bits.is_some() {
                signals.push(signal(&format!("metric{slot}"), 64, Origin::Metric(slot)));
            }
        }
    }
    if header.length <= MAX_BUS {
        signals.push(signal("u", header.length as usize, Origin::DecidedBits));
    }
    if let Some(bits) = header.llr_bits {
        let width = usize::from(bits).clamp(2, 32);
        for pe in 0..header.pes.min(header.length / 2).min(MAX_PES) as usize {
            signals.push(signal(&format!("pe{pe}"), width, Origin::Pe(pe)));
        }
    }
    signals
}

/// The start, the done and the ports of `context`. Only an interleaved decoder has more than one set of them.
fn around_decode(framing: &Framing, context: usize) -> Vec<Signal> {
    let signal = |name: &str, width, origin| Signal {
        name: if framing.is_by_context() {
            format!("context{context}_{name}")
        } else {
            name.into()
        },
        context,
        width,
        origin,
    };
    let mut signals = vec![
        signal("start", 1, Origin::Start),
        signal("done", 1, Origin::Done),
    ];
    let Some(ports) = framing.ports else {
        return signals;
    };
    if let Some(bus) = ports.llrs {
        signals.push(signal("load", 1, Origin::Load));
        signals.push(signal(
            "llrs",
            bus.lanes * bus.lane_bits,
            Origin::Llrs(bus.lane_bits),
        ));
    }
    signals.push(signal("unload", 1, Origin::Unload));
    signals.push(signal("bits", ports.output_bits, Origin::Bits));
    signals
}

pub(super) fn contexts(header: &Header) -> usize {
    header.contexts.unwrap_or(1).clamp(1, MAX_CONTEXTS) as usize
}

/// All the signals of the waveform, with the clock first.
pub(super) fn signals(header: &Header, framing: &Framing) -> Vec<Signal> {
    let mut signals = vec![Signal {
        name: "clk".into(),
        width: 1,
        origin: Origin::Clock,
        context: 0,
    }];
    for context in 0..contexts(header) {
        signals.extend(of_context(header, context));
        if context == 0 || framing.is_by_context() {
            signals.extend(around_decode(framing, context));
        }
    }
    signals
}
