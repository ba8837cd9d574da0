//! Tells what the other cycles of a decode do, by where in the walk they come.

use std::collections::{BTreeMap, BTreeSet};

use super::condition::Condition;
use super::names::hint;
use super::samples::Samples;
use super::walk::{Operation, Walk};

/// The fields of a map that name the cycles other than f and g.
pub(super) const LABELS: [&str; 8] = [
    "decide",
    "partial_sums",
    "sort",
    "copy",
    "update",
    "choose",
    "crc",
    "restart",
];

/// The cycles after a leaf, until the next g.
struct Gap<'a> {
    leaf_level: u32,
    next_level: u32,
    states: &'a [u32],
}

/// What a state does, by its cycles in each gap.
fn role(gaps: &[Gap], state: u32) -> Option<&'static str> {
    let cycles = |gap: &Gap| gap.states.iter().filter(|&&own| own == state).count();
    let follows = |key: fn(&Gap) -> (u32, u32)| {
        let mut by_key = BTreeMap::new();
        gaps.iter()
            .all(|gap| *by_key.entry(key(gap)).or_insert(cycles(gap)) == cycles(gap))
    };
    let counts: BTreeSet<usize> = gaps.iter().map(cycles).collect();
    let is_whole_tree = gaps.iter().all(|gap| gap.leaf_level == gaps[0].leaf_level);
    if follows(|gap| (gap.leaf_level, 0)) {
        gaps.iter()
            .all(|gap| gap.states.first() == Some(&state))
            .then_some("decide")
    } else if follows(|gap| (gap.leaf_level, gap.next_level)) {
        Some("partial_sums")
    } else if !is_whole_tree || !counts.contains(&0) {
        None
    } else if counts.len() == 2 {
        // The same for each information bit, and none for a frozen one.
        Some("sort")
    } else {
        Some("copy")
    }
}

/// The values of the controller's state, by their roles.
fn by_behaviour(samples: &Samples, walk: &Walk, index: usize) -> BTreeMap<&'static str, Vec<u32>> {
    let column = &samples.columns[index];
    let mut gaps = Vec::new();
    let mut elsewhere: BTreeSet<u32> = walk
        .active
        .edges()
        .map(|edge| column.values[edge])
        .collect();
    for [before, next] in walk.frames().flat_map(<[Operation]>::array_windows) {
        let states = &column.values[before.last + 1..next.first];
        if next.level >= before.level {
            gaps.push(Gap {
                leaf_level: before.level,
                next_level: next.level,
                states,
            });
        } else {
            elsewhere.extend(states);
        }
    }
    let mut roles: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
    for &state in column
        .distinct
        .iter()
        .filter(|state| !elsewhere.contains(state))
    {
        if let Some(role) =
            role(&gaps, state).filter(|_| gaps.iter().any(|gap| gap.states.contains(&state)))
        {
            roles.entry(role).or_default().push(state);
        }
    }

    // With two paths, a sort has one copy or none. It is then the rarer of the two.
    let rarity = |state: &u32| gaps.iter().filter(|gap| gap.states.contains(state)).count();
    let sorts = roles.remove("sort").unwrap_or_default();
    let most = sorts.iter().map(rarity).max();
    for state in sorts {
        roles
            .entry(if Some(rarity(&state)) == most {
                "sort"
            } else {
                "copy"
            })
            .or_default()
            .push(state);
    }
    if !roles.contains_key("sort") {
        roles.remove("copy");
    }
    roles.values_mut().for_each(|states| states.sort_unstable());
    roles
}

/// Each field that could be found, and its condition.
pub(super) fn find(
    samples: &Samples,
    walk: &Walk,
    decoding: &Condition,
) -> BTreeMap<&'static str, String> {
    let mut labels = BTreeMap::new();
    if let Some(index) = decoding.state.or(walk.active.state) {
        for (role, states) in by_behaviour(samples, walk, index) {
            labels.insert(role, Condition::states(samples, index, &states).text);
        }
    }
    // A flag of a controller without a state has only its name to go by.
    let has_state = !labels.is_empty();
    for field in LABELS.into_iter().filter(|_| !has_state) {
        let flags = samples
            .columns
            .iter()
            .filter(|column| column.is_flag() && hint(&column.signal, field).is_some());
        let mut flags = flags.map(|column| Condition::flag(column, 1));
        let owns_cycles = |flag: &Condition| {
            flag.edges().all(|edge| decoding.holds(edge))
                && flag.edges().any(|edge| !walk.active.holds(edge))
        };
        labels.extend(flags.find(owns_cycles).map(|flag| (field, flag.text)));
    }
    labels.extend(walk.decide.clone().map(|decide| ("decide", decide)));
    labels
}

/// The signal that has the first bit of the node in each f and g.
pub(super) fn bit_index(samples: &Samples, walk: &Walk, offset: i64) -> Option<String> {
    let mut first_bits = Vec::new();
    let mut first_bit = 0u64;
    for operation in &walk.operations {
        let stage = (i64::from(operation.level) + offset).clamp(0, 62);
        first_bit = if operation.begins_frame {
            0
        } else {
            first_bit >> stage >> 1 << stage << 1
        };
        first_bit |= u64::from(operation.is_g) << stage;
        first_bits.push(first_bit);
    }
    let mut numbers = samples.columns.iter().filter(|column| column.is_number());
    let column = numbers.find(|column| {
        walk.operations
            .iter()
            .zip(&first_bits)
            .all(|(operation, &bit)| {
                let mut edges =
                    (operation.first..=operation.last).filter(|&edge| walk.active.holds(edge));
                edges.all(|edge| u64::from(column.values[edge]) == bit)
            })
    })?;
    walk.g.as_ref().map(|_| column.name())
}
