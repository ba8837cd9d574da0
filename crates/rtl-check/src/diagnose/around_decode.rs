//! Explains a difference in the cycles before and after the decode.

use crate::report::FrameReport;

/// The hints for a frame whose cycles around the decode differ from the model's. `lead` is the
/// cycles from start to the first decode cycle.
pub(crate) fn frame_hints(
    frame: &FrameReport,
    lead: Option<u64>,
    started_on_edge: bool,
) -> Vec<String> {
    let (Some(measured), Some(expected)) =
        (frame.measured_start_to_done, frame.expected_start_to_done)
    else {
        return Vec::new();
    };
    let mut hints = Vec::new();
    let decode = lead.and(frame.measured_cycles);
    let (overhead, expected_overhead) = match decode {
        Some(decode) => (
            measured.saturating_sub(decode),
            expected - frame.expected_cycles,
        ),
        None => (measured, expected),
    };
    if overhead == expected_overhead {
        return hints;
    }

    if started_on_edge && overhead + 1 == expected_overhead {
        let began_decode = lead == Some(0);
        let when = if began_decode {
            "the same time step as the decode began"
        } else {
            "the time step of a clock edge"
        };
        hints.push(format!("`start` rose in {when}. If the testbench sets it together with the clock, the RTL takes \
             it an edge sooner than the dump shows: map it as `$future(start)`"));
        if began_decode {
            return hints;
        }
    }
    hints.push(match lead.zip(decode) {
        Some((lead, _)) => format!(
            "the RTL takes {lead} cycles from start to the decode (frame.start_cycles, \
             frame.load_width_llrs, frame.setup_cycles), and {} from there to done \
             (frame.unload_width_bits, frame.finish_cycles)",
            overhead.saturating_sub(lead)
        ),
        None => format!(
            "start to done takes {measured} cycles, not {expected}: put fixed delays in \
             frame.start_cycles and frame.finish_cycles, and a tree that is decided at once in \
             scheduler.leaf_bits and node_units.leaf.latency_cycles"
        ),
    });
    hints
}
