//! The rules of "Unknown values" for the signals that mark a frame. Each other signal is judged where it is read.

use super::edges::{Edge, Edges, Kind};
use super::frames::Sighting;
use super::ruling::{Step, require};
use crate::mutants::dump::Signal;

const MARKS: [Signal; 5] = [
    Signal::Start,
    Signal::Done,
    Signal::Decoding,
    Signal::LlrsStrobe,
    Signal::BitsStrobe,
];

/// Whether a signal was 0 or 1 in any row before that of `edge`, in reset or not.
fn was_ever_known(edges: &Edges, signal: Signal, context: usize, edge: Edge) -> bool {
    let earlier_rows = &edges.table.rows[..edges.row(edge)];
    let column = edges.table.find(signal, context);
    column.is_some_and(|column| earlier_rows.iter().any(|row| row.levels[column].is_known()))
}

fn judge_signal(edges: &Edges, signal: Signal, context: usize, begins: &[Edge]) -> Step {
    let mut matters = false;
    for edge in edges.all() {
        if edges.kind(edge) == Some(Kind::Reset) {
            matters = false;
        }
        if !edges.level(signal, context, edge).is_known() {
            require(
                !matters,
                "a mark or a strobe is known once a frame has begun",
            )?;
            let marks_a_frame = matches!(signal, Signal::Start | Signal::Decoding)
                && edges.holds(signal, context, edge + 1);
            let is_undriven_start =
                signal == Signal::Start && !was_ever_known(edges, signal, context, edge);
            require(
                !marks_a_frame || is_undriven_start,
                "a frame's mark is known just before it rises",
            )?;
        }
        let takes_llrs = signal == Signal::LlrsStrobe && edges.holds(signal, context, edge);
        matters |= takes_llrs || begins.contains(&edge);
    }
    Ok(())
}

/// Judges each context from its own first frame on.
pub fn judge(edges: &Edges, sightings: &[Sighting]) -> Step {
    for context in 0..edges.table.contexts() {
        let in_context = sightings.iter().filter(|seen| seen.context == context);
        let begins: Vec<Edge> = in_context.map(|seen| seen.edge).collect();
        for signal in MARKS {
            judge_signal(edges, signal, context, &begins)?;
        }
    }
    Ok(())
}

/// The manual makes no promise about the very edge at which a context's first frame begins. This says whether
/// a mark or a strobe is unknown there, or another context's `done` rises.
pub fn is_first_edge_in_doubt(edges: &Edges, sightings: &[Sighting]) -> bool {
    let contexts = 0..edges.table.contexts();
    for own in contexts.clone() {
        let Some(first) = sightings.iter().find(|seen| seen.context == own) else {
            continue;
        };
        for context in contexts.clone() {
            let is_unknown =
                |&signal: &Signal| !edges.level(signal, context, first.edge).is_known();
            let is_other_done = context != own && edges.rises(Signal::Done, context, first.edge);
            if MARKS.iter().any(is_unknown) || is_other_done {
                return true;
            }
        }
    }
    false
}
