//! The rules of costs that are out of range, or that can match nothing.

use polar_core::{BlockLength, Invalid, NodeKind, Place, Side};

use super::ranges::{table, within};
use crate::{Charged, CostRule};

const MAX_RULES: usize = 32;
const MAX_NAME_CHARACTERS: usize = 64;

pub(super) fn validate_rules(rules: &[CostRule]) -> Result<(), Invalid> {
    let message = format!("there are {} rules; use up to {MAX_RULES}", rules.len());
    Invalid::unless(rules.len() <= MAX_RULES, "controller.rules", message)?;
    for (index, rule) in rules.iter().enumerate() {
        let place = format!("controller.rules.{index}");
        validate_costs(rule, &place)?;
        validate_conditions(rule, &place)?;

        let label = rule.label(index);
        let is_printable = !label.trim().is_empty() && !label.contains(char::is_control);
        let field = format!("{place}.name");
        Invalid::unless(
            is_printable && label.chars().count() <= MAX_NAME_CHARACTERS,
            &field,
            format!("a name is 1 to {MAX_NAME_CHARACTERS} printable characters"),
        )?;
        let is_taken = (0..index).any(|earlier| rules[earlier].label(earlier) == label);
        Invalid::unless(
            !is_taken,
            &field,
            "an earlier rule has this name; choose another",
        )?;
    }
    Ok(())
}

fn validate_costs(rule: &CostRule, place: &str) -> Result<(), Invalid> {
    let least_per_chunk = u64::from(matches!(rule.op, Charged::F | Charged::G));
    let costs = [
        ("before_cycles", &rule.before_cycles, 0),
        ("chunk_cycles", &rule.chunk_cycles, least_per_chunk),
        ("after_cycles", &rule.after_cycles, 0),
    ];
    for (name, cycles, least) in costs {
        if let Some(cycles) = cycles {
            table(&format!("{place}.{name}"), cycles, least)?;
        }
    }
    Invalid::unless(
        costs.iter().any(|(_, cycles, _)| cycles.is_some()),
        place,
        "the rule has no cost; give it before_cycles, chunk_cycles or after_cycles",
    )
}

fn validate_conditions(rule: &CostRule, place: &str) -> Result<(), Invalid> {
    let field = |name| format!("{place}.{name}");
    let highest = u64::from(BlockLength::MAX_LOG2);
    let min_stage = rule.min_stage.map_or(0, u64::from);
    within(&field("min_stage"), min_stage, 0..=highest)?;
    within(
        &field("max_stage"),
        rule.max_stage.map(u64::from),
        min_stage..=highest,
    )?;

    let is_on_other_side = matches!(
        (rule.op, rule.side),
        (Charged::F, Side::Right) | (Charged::G, Side::Left)
    );
    let message = "f makes left children, and g right ones; remove this";
    Invalid::unless(!is_on_other_side, &field("side"), message)?;

    let is_right = rule.op == Charged::G || rule.side == Side::Right;
    let message = "no right child is on the left edge; remove this";
    Invalid::unless(
        !is_right || rule.place != Place::LeftEdge,
        &field("place"),
        message,
    )?;

    let has_kind = match rule.op {
        Charged::Combine => rule.kind.is_none(),
        Charged::Skip => rule.kind.is_none_or(|kind| kind == NodeKind::Rate0),
        Charged::F | Charged::G | Charged::Decide | Charged::Store => true,
    };
    let message = "a combined node has no kind, and a skipped one is Rate0; remove this";
    Invalid::unless(has_kind, &field("kind"), message)?;

    let looks_at_sums = rule.after.is_some_and(Charged::makes_partial_sums);
    Invalid::unless(
        !looks_at_sums || rule.op.makes_partial_sums(),
        &field("after"),
        "this operation looks past Store and Combine; write Decide or Skip",
    )
}
