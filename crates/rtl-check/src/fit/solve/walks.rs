//! Finds the schedulers that walk the tree as the dump does. Only the order of the f's and g's counts here.

use std::collections::HashSet;

use polar_core::{NodeKind, NodeRule, Side};

use super::scheduler::Parts;
use super::target::{Target, View};
use crate::fit::guess::Guess;

const MAX_MENDS: usize = 60;
/// Stands for the count of runs where a scheduler has all of them right.
pub(super) const WHOLE_WALK: usize = usize::MAX;

pub(crate) fn with_scheduler<'a>(guess: &Guess<'a>, parts: &Parts) -> Guess<'a> {
    match parts.text().as_str() {
        "Sc" => guess.clone(),
        text => guess.with("scheduler", text),
    }
}

/// How many runs the scheduler `parts` has right, or `WHOLE_WALK` if it has all of them right.
pub(super) fn walked(target: &Target, guess: &Guess, parts: &Parts) -> usize {
    target
        .compare(&with_scheduler(guess, parts), View::Walk)
        .err()
        .unwrap_or(WHOLE_WALK)
}

/// The named schedulers and their options, the simplest first.
pub(crate) fn named(stages: u8) -> Vec<Parts> {
    let mut all = vec![
        Parts::new("Sc"),
        Parts::new("Ssc"),
        Parts::new("FastSsc"),
        Parts::new("Ssc").changed(|parts| parts.skip_rate0 = Some(true)),
        Parts::new("FastSsc").changed(|parts| parts.skip_rate0 = Some(false)),
    ];
    for parts in all.clone() {
        all.extend((1..=stages).map(|stage| parts.changed(|parts| parts.leaf_bits = 1 << stage)));
    }
    for parts in all.clone() {
        all.push(parts.changed(|parts| parts.precompute = true));
    }
    for parts in all.clone() {
        all.push(parts.changed(|parts| parts.skip_leading_frozen = true));
    }
    all.sort_by_key(|parts| parts.text().matches(':').count());
    all
}

/// Where stages are recomputed, the order of the f's and g's depends on P, so that comes first.
pub(super) fn with_pes_of_walk<'a>(target: &Target, guess: &Guess<'a>) -> Guess<'a> {
    if !guess.is_stated("memory.recompute") {
        return guess.clone();
    }
    let schedulers = named(1);
    let most_walked = |guess: &Guess| {
        schedulers
            .iter()
            .map(|parts| walked(target, guess, parts))
            .max()
    };
    let counts =
        (0..target.code.length().log2()).map(|power| guess.with("pe.count", 1u64 << power));
    counts.max_by_key(most_walked).unwrap_or(guess.clone())
}

/// The schedulers that differ in one rule or option.
fn neighbours(parts: &Parts, stages: u8) -> Vec<Parts> {
    let sizes = || (0..stages).map(|stage| 1u64 << stage);
    let mut all = Vec::new();
    // A leaf needs no rule, and a pattern needs a mask that only the user knows.
    let has_plain_rule = |kind: &&NodeKind| !matches!(kind, NodeKind::Leaf | NodeKind::Pattern);
    for &kind in NodeKind::ALL.iter().filter(has_plain_rule) {
        let others = parts.changed(|parts| parts.nodes.retain(|rule| rule.kind != kind));
        let own = parts.nodes.iter().find(|rule| rule.kind == kind).cloned();
        let own = own.unwrap_or(NodeRule::new(kind));
        let place = others.nodes.partition_point(|rule| rule.kind < kind);
        let mut add = |change: &dyn Fn(&mut NodeRule)| {
            let mut rule = own.clone();
            change(&mut rule);
            all.push(others.changed(|parts| parts.nodes.insert(place, rule)));
        };
        for side in [Side::Both, Side::Left, Side::Right] {
            add(&|rule| rule.side = side);
        }
        for size in sizes().rev().map(Some).chain([None]) {
            add(&|rule| rule.max_size = size);
        }
        for size in sizes().skip(1).take(4).map(Some).chain([None]) {
            add(&|rule| rule.min_size = size);
        }
        all.push(others);
    }
    all.extend(sizes().map(|size| parts.changed(|parts| parts.leaf_bits = size)));
    all.push(parts.changed(|parts| parts.skip_rate0 = parts.skip_rate0.xor(Some(true))));
    all.push(parts.changed(|parts| parts.skip_leading_frozen ^= true));
    all.push(parts.changed(|parts| parts.precompute ^= true));
    all
}

/// Mends the rules at the first node that they get wrong, again and again. Returns the best, and how far it walks.
pub(super) fn solve_rules(target: &Target, guess: &Guess) -> (Parts, usize) {
    let stages = target.code.length().log2();
    let rank = |parts: &Parts| {
        (
            WHOLE_WALK - walked(target, guess, parts),
            parts.text().matches(':').count(),
        )
    };
    let plain = Parts::new("Sc");
    let simplified = plain.changed(|parts| {
        parts.nodes = [NodeKind::Rate0, NodeKind::Rate1].map(NodeRule::new).into()
    });
    let skipping = simplified.changed(|parts| parts.skip_rate0 = Some(true));
    let mut queue = Vec::from([plain, simplified, skipping].map(|parts| (rank(&parts), parts)));
    let mut best = queue[0].clone();
    let mut seen = HashSet::new();
    for _ in 0..MAX_MENDS {
        queue.sort_by_key(|(rank, _)| *rank);
        if queue.is_empty() || target.is_spent() {
            break;
        }
        let (own_rank, parts) = queue.remove(0);
        // Once all is right, it goes on only while the rules get simpler.
        if best.0.0 == 0 && own_rank >= best.0 {
            break;
        }
        for other in neighbours(&parts, stages) {
            if !seen.contains(&other.text()) {
                let other_rank = rank(&other);
                if other_rank < own_rank {
                    seen.insert(other.text());
                    queue.push((other_rank, other));
                }
            }
        }
        if own_rank < best.0 {
            best = (own_rank, parts);
        }
    }
    (best.1, WHOLE_WALK - best.0.0)
}
