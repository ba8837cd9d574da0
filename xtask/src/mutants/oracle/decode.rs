//! The rules for each cycle of a decode: its operation, its stage and bit, and the values inside the decoder.

use super::edges::{Edge, Edges};
use super::frames::Frame;
use super::ruling::{Step, require};
use crate::mutants::dump::{Class, Quantity, Signal};
use crate::mutants::map::lane_bits;
use crate::mutants::model::{Cycle, Decode, Model};

/// The operations that the map has a condition for, in the order in which they name a cycle.
fn mapped_classes(edges: &Edges) -> Vec<Class> {
    let class = |signal| match signal {
        Signal::Condition(class) => Some(class),
        _ => None,
    };
    let mut classes: Vec<Class> = edges.table.signals().filter_map(class).collect();
    classes.sort();
    classes
}

fn judge_cycle(
    edges: &Edges,
    classes: &[Class],
    context: usize,
    edge: Edge,
    cycle: &Cycle,
) -> Step {
    let mut shown = None;
    for &class in classes {
        let condition = Signal::Condition(class);
        if edges.holds(condition, context, edge) {
            shown = Some(class);
            break;
        }
        let is_known = edges.level(condition, context, edge).is_known();
        require(is_known, "a condition is known unless an earlier one holds")?;
    }
    let is_mapped = classes.contains(&cycle.class);
    let expected = is_mapped.then_some(cycle.class);
    let is_idle_in_stall = !cycle.works && shown.is_none();
    require(
        shown == expected || is_idle_in_stall,
        "each cycle's operation is the model's",
    )?;

    let agrees = |signal, expected| {
        !edges.table.has(signal) || edges.level(signal, context, edge).number() == Some(expected)
    };
    if cycle.uses_pes() {
        require(agrees(Signal::Stage, cycle.stage), "`stage` is the model's")?;
    }
    let is_mapped_decision = cycle.works && cycle.class == Class::Decide && is_mapped;
    if cycle.uses_pes() || is_mapped_decision {
        require(
            agrees(Signal::BitIndex, cycle.bit_index),
            "`bit_index` is the model's",
        )?;
    }
    Ok(())
}

/// Holds the conditions, `stage` and `bit_index` against each cycle of each frame.
pub fn judge_cycles(edges: &Edges, frames: &[Frame], decodes: &[Decode]) -> Step {
    let classes = mapped_classes(edges);
    for (frame, decode) in frames.iter().zip(decodes) {
        for (edge, cycle) in frame.decode.clone().zip(&decode.cycles) {
            judge_cycle(edges, &classes, frame.context, edge, cycle)?;
        }
    }
    Ok(())
}

/// Holds one entry of `values` against the model, as "The first wrong value" in docs/maps.md has it.
pub fn judge_values(
    edges: &Edges,
    model: &Model,
    quantity: Quantity,
    frames: &[Frame],
    decodes: &[Decode],
) -> Step {
    let (when, bus) = (Signal::When(quantity), Signal::Bus(quantity));
    let width = lane_bits(quantity, model);
    let lanes_of_bus = (edges.table.width(bus) / width) as usize;
    let mut has_shown_a_value = false;
    for (frame, decode) in frames.iter().zip(decodes) {
        for lanes in decode
            .lanes
            .iter()
            .filter(|lanes| lanes.quantity == quantity)
        {
            let edge = frame.decode.start + lanes.cycle;
            let is_when_known = edges.level(when, frame.context, edge).is_known();
            require(is_when_known, "`when` is known where the model has a value")?;
            if edges.table.has(when) && !edges.holds(when, frame.context, edge) {
                continue;
            }
            for (lane, &expected) in (lanes.first_lane..lanes_of_bus).zip(&lanes.values) {
                let level = edges.level(bus, frame.context, edge).lane(lane, width);
                let seen = match quantity {
                    Quantity::OperandsA | Quantity::PeResults => level.signed(width),
                    Quantity::PartialSums | Quantity::Decisions => {
                        level.number().map(|bit| bit as i64)
                    }
                };
                require(
                    seen == Some(expected),
                    "each busy lane has the model's value",
                )?;
                has_shown_a_value = true;
            }
        }
    }
    require(has_shown_a_value, "an entry of `values` shows some value")
}
