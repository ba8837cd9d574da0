//! Costs that differ from stage to stage. They are the last resort, since they say nothing of higher stages.

use super::climb::{Found, Knob, bracket};
use super::target::{Target, View};
use crate::fit::guess::Guess;

/// The shortest form of a table.
fn text(table: &[u64]) -> String {
    let mut table = table.to_vec();
    while table.len() > 1 && table[table.len() - 1] == table[table.len() - 2] {
        table.pop();
    }
    match table[..] {
        [only] => only.to_string(),
        _ => format!("{table:?}"),
    }
}

/// Whether a config may give the knob's field as a table by stage.
pub(super) fn takes_table(knob: &Knob) -> bool {
    let is_by_stage = knob.path.starts_with("controller.") || knob.path.starts_with("node_units.");
    is_by_stage && knob.path.ends_with("_cycles") && !knob.values.is_empty()
}

/// Raises each knob's entry of each stage as far as the dump allows, from stage 0 upwards.
pub(super) fn fill<'a>(
    target: &Target,
    view: View,
    start: &Guess<'a>,
    knobs: &[&Knob],
) -> Option<Found<'a>> {
    let stages = usize::from(target.code.length().log2()) + 1;
    let mut found = Found::new(target, view, start.clone())?;
    let mut tables: Vec<Vec<u64>> = knobs
        .iter()
        .map(|knob| vec![knob.values[0] - 1; stages])
        .collect();
    // An entry that nothing in the dump depends on is later given its neighbour's value.
    let mut is_free = vec![vec![false; stages]; knobs.len()];
    for stage in 0..stages {
        for (index, knob) in knobs.iter().enumerate() {
            if target.is_spent() {
                return Some(found);
            }
            let attempt = |cycles: u64| {
                let mut table = tables[index].clone();
                table[stage] = cycles;
                Found::new(target, view, found.guess.with(&knob.path, text(&table)))
            };
            let most = attempt(knob.values[knob.values.len() - 1]);
            is_free[index][stage] =
                most.is_some_and(|most| most.measure.print == found.measure.print);
            if is_free[index][stage] {
                continue;
            }
            let highest =
                bracket(knob.values.len(), |level| attempt(knob.values[level])).pop_last();
            if let Some((level, raised)) =
                highest.filter(|(_, raised)| raised.measure.print != found.measure.print)
            {
                tables[index][stage] = knob.values[level];
                found = raised;
            }
        }
    }

    for (index, knob) in knobs.iter().enumerate() {
        let table = &mut tables[index];
        let first_known = is_free[index]
            .iter()
            .position(|is_free| !is_free)
            .unwrap_or(0);
        for stage in (0..stages).filter(|&stage| is_free[index][stage]) {
            table[stage] = table[if stage <= first_known {
                first_known
            } else {
                stage - 1
            }];
        }
        found.guess = found.guess.with(&knob.path, text(table));
    }
    Found::new(target, view, found.guess)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_table_ends_with_its_last_change() {
        assert_eq!(super::text(&[2, 1, 0, 0, 0]), "[2, 1, 0]");
        assert_eq!(super::text(&[3, 3]), "3");
    }
}
