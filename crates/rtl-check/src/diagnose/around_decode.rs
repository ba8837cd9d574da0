//! Explains a difference in the cycles before and after the decode.

use crate::timeline::Course;

/// The hints for a frame whose cycles around the decode differ from the model's. `started_on_edge` is whether
/// `start` rose in the time step of a clock edge.
pub(crate) fn frame_hints(course: &Course, started_on_edge: bool) -> Vec<String> {
    let Some(start_to_done) = course.start_to_done() else {
        return Vec::new();
    };
    let total = start_to_done.saturating_sub(course.queued_cycles);
    match (course.lead_cycles, course.decode_cycles()) {
        (Some(lead), Some(decode)) => {
            let tail = total as i64 - (lead + decode) as i64;
            of_lead_and_tail(course, lead, tail, started_on_edge)
        }
        (None, None) if course.timeline.decode.is_exact() => {
            of_total(total, course.timeline.total(), started_on_edge)
        }
        _ => Vec::new(),
    }
}

/// The hint for a `start` that the RTL seems to take an edge early. `when` says in which time step it rose.
fn early_start(when: &str) -> String {
    format!(
        "`start` rose in {when}. If the testbench sets it together with the clock, the RTL takes \
         it an edge sooner than the dump shows: map it as `$future(start)`"
    )
}

/// The RTL's `tail` is negative if its done comes before the decode is over.
fn of_lead_and_tail(course: &Course, lead: u64, tail: i64, started_on_edge: bool) -> Vec<String> {
    let timeline = &course.timeline;
    let mut hints = Vec::new();
    if lead == timeline.lead() && tail == timeline.tail() as i64 {
        return hints;
    }
    if started_on_edge && lead + 1 == timeline.lead() {
        if lead == 0 {
            return vec![early_start("the same time step as the decode began")];
        }
        hints.push(early_start("the time step of a clock edge"));
    }
    hints.push(match tail {
        0.. => format!(
            "the RTL takes {lead} cycles from start to the decode (frame.start_cycles, \
             frame.load_width_llrs, frame.setup_cycles), and {tail} from there to done \
             (frame.unload_width_bits, frame.finish_cycles)"
        ),
        -1 => format!(
            "the RTL takes {lead} cycles from start to the decode, and `done` rises in the last decode \
             cycle. The model is done an edge later at the soonest: map it as `$past(done)`"
        ),
        _ => format!(
            "the decode begins {lead} cycles after start, and goes on for {} cycles after done",
            -tail - 1
        ),
    });
    hints
}

fn of_total(measured: u64, expected: u64, started_on_edge: bool) -> Vec<String> {
    let mut hints = Vec::new();
    if measured == expected {
        return hints;
    }
    if started_on_edge && measured + 1 == expected {
        hints.push(early_start("the time step of a clock edge"));
    }
    hints.push(format!(
        "start to done takes {measured} cycles, not {expected}: put fixed delays in \
         frame.start_cycles and frame.finish_cycles, and a tree that is decided at once in \
         scheduler.leaf_bits and node_units.leaf.latency_cycles"
    ));
    hints
}
