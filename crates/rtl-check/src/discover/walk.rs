//! Finds the stage, and the conditions of f and g, as those under which the dump walks a binary tree.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::condition::{Condition, compound, simple, term};
use super::names::hint;
use super::samples::{Column, Samples, UNKNOWN};
use super::stage::{Stage, candidates};

/// So many changes of stage are looked at before a pair of signals is taken further.
const FIRST_LOOK: usize = 200;
const MAX_PAIRS: usize = 200;
/// So many of the best walks are tried with a second condition.
const NARROWED: usize = 4;

/// One f or g.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    /// Its first edge and its last.
    pub(super) first: usize,
    pub(super) last: usize,
    pub(super) level: u32,
    pub(super) is_g: bool,
    pub(super) begins_frame: bool,
    cycles: usize,
}

/// What tells g from f.
#[derive(Clone, Copy)]
enum Side<'a> {
    /// With precomputation there is no g.
    Never,
    When(&'a Condition),
    /// The stage's bit of a vector has this value.
    Bit(&'a Column, u32),
}

impl Side<'_> {
    #[inline]
    fn is_g(self, stage: &Stage, edge: usize) -> Option<bool> {
        match self {
            Self::Never => Some(false),
            Self::When(condition) => Some(condition.holds(edge)),
            Self::Bit(column, bit) => {
                let value = Some(column.values[edge]).filter(|&value| value != UNKNOWN)?;
                Some(value >> stage.count(edge)? & 1 == bit)
            }
        }
    }
}

pub(super) struct Walk<'a> {
    pub(super) stage: Stage<'a>,
    /// Holds in each cycle of an f or g.
    pub(super) active: Condition,
    /// The conditions of f, of g, and of a decision that shows as a stage of its own.
    pub(super) f: String,
    pub(super) g: Option<String>,
    pub(super) decide: Option<String>,
    pub(super) operations: Vec<Operation>,
    /// The operations, less a charge for each that plain SC would not take.
    regularity: i64,
}

/// How long an operation of one level and side takes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Length {
    level: u32,
    is_g: bool,
    cycles: usize,
}

/// The better walk has the greater. Like operations should be alike in length.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Evenness {
    regularity: i64,
    distinct_lengths: Reverse<usize>,
}

/// The better walk has the greater. Each field counts only where those before it are equal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// Where a walk holds under two signals that are called f and g, that settles it.
    is_called_so: bool,
    evenness: Evenness,
    /// How many times as long the highest operation is as the lowest, on the side where that is less.
    /// A wait that is counted in, or a chunk that is left out, lowers it.
    least_growth: Option<usize>,
    /// The first f may have the load counted in, and then it outgrows g.
    most_growth: Reverse<Option<usize>>,
    are_own_signals: bool,
    active_cycles: usize,
    stage_is_named: bool,
}

/// How often the stage changes at first, if it only ever falls by one, and rises to more than one level.
fn first_look(stage: &Stage, active: &Condition) -> Option<usize> {
    let mut edges = active.edges();
    let mut level = stage.level(edges.next()?)?;
    let mut peaks = 0u32;
    let mut changes = 0;
    for edge in edges {
        let next = stage.level(edge).filter(|next| next + 1 >= level)?;
        peaks |= u32::from(next > level) << next;
        changes += usize::from(next != level);
        level = next;
        if changes == FIRST_LOOK {
            break;
        }
    }
    (peaks.count_ones() > 1).then_some(changes)
}

/// The operations and their regularity, unless one of them is impossible in a tree.
fn follow(stage: &Stage, active: &Condition, side: Side) -> Option<(Vec<Operation>, i64)> {
    let mut operations: Vec<Operation> = Vec::new();
    let mut regularity = 0;
    // A bit for each level at which the path is a left child.
    let mut awaits_g = 0u64;
    let mut top = 0;
    let mut g_count = 0;
    for edge in active.edges() {
        let (level, is_g) = (stage.level(edge)?, side.is_g(stage, edge)?);
        let before = operations.last_mut();
        let previous = before.as_ref().map(|before| before.level);
        if let Some(before) = before.filter(|before| (before.level, before.is_g) == (level, is_g)) {
            before.last = edge;
            before.cycles += 1;
            continue;
        }
        let descends = previous == Some(level + 1);
        let is_sibling = is_g && awaits_g >> level & 1 == 1 && previous <= Some(level);
        let has_no_g = matches!(side, Side::Never);
        let begins_frame = !descends && !is_sibling && (!has_no_g || level >= top);
        let skipped = match (begins_frame, is_sibling) {
            _ if has_no_g => u32::from(!descends),
            (true, _) if level != top && previous.is_some_and(|previous| level <= previous + 1) => {
                return None;
            }
            (true, _) => 2 + 4 * awaits_g.count_ones(),
            (_, true) => (awaits_g & ((1 << level) - 1)).count_ones(),
            _ => 0,
        };
        // Many decoders skip a frozen left child, and few a right one.
        regularity += 2 - i64::from(descends && is_g) - 3 * i64::from(skipped);
        awaits_g &= if begins_frame {
            0
        } else {
            u64::MAX << level << 1
        };
        awaits_g |= u64::from(!is_g) << level;
        top = top.max(level);
        g_count += usize::from(is_g);
        operations.push(Operation {
            first: edge,
            last: edge,
            level,
            is_g,
            begins_frame,
            cycles: 1,
        });
        if operations.len() >= 24 && !has_no_g && (regularity < 0 || 8 * g_count < operations.len())
        {
            return None;
        }
    }
    (regularity > 0 && (g_count > 0 || matches!(side, Side::Never)))
        .then_some((operations, regularity))
}

impl<'a> Walk<'a> {
    fn new(stage: Stage<'a>, active: &Condition, side: Side) -> Option<Self> {
        let (operations, regularity) = follow(&stage, active, side)?;
        let both = term(&active.text);
        let count = stage.count_text();
        let (f, g) = match side {
            Side::Never => (active.text.clone(), None),
            Side::When(is_g) => match active
                .text
                .split_once(" || ")
                .filter(|_| !active.text.contains("&&"))
            {
                Some((f, g) | (g, f)) if g == is_g.text && !f.contains("||") => {
                    (f.into(), Some(g.into()))
                }
                _ => (
                    format!("{both} && {}", inverse(&is_g.text)),
                    Some(format!("{both} && {}", is_g.text)),
                ),
            },
            Side::Bit(column, bit) => {
                let is = |bit| format!("{both} && ({} >> {count} & 1) == {bit}", column.name());
                (is(1 - bit), Some(is(bit)))
            }
        };
        Some(Self {
            stage,
            active: active.clone(),
            f,
            g,
            decide: None,
            operations,
            regularity,
        })
    }

    fn lengths(&self) -> BTreeSet<Length> {
        let length = |operation: &Operation| Length {
            level: operation.level,
            is_g: operation.is_g,
            cycles: operation.cycles,
        };
        self.operations.iter().map(length).collect()
    }

    fn evenness(&self) -> Evenness {
        Evenness {
            regularity: self.regularity,
            distinct_lengths: Reverse(self.lengths().len()),
        }
    }

    fn merit(&self) -> Merit {
        let lengths = self.lengths();
        let growth_of = |is_g: bool| {
            let mut cycles = lengths
                .iter()
                .filter(|length| length.is_g == is_g)
                .map(|length| length.cycles);
            let lowest = cycles.next()?;
            Some(16 * cycles.next_back().unwrap_or(lowest) / lowest)
        };
        let growths = || [false, true].into_iter().filter_map(growth_of);
        let says = |text: &str, word: &str| {
            text.to_lowercase()
                .split(|c: char| !c.is_alphanumeric())
                .any(|own| own == word)
        };
        let are_own_signals = !self.f.contains("&&");
        Merit {
            is_called_so: are_own_signals
                && says(&self.f, "f")
                && self.g.as_ref().is_some_and(|g| says(g, "g")),
            evenness: self.evenness(),
            least_growth: growths().min(),
            most_growth: Reverse(growths().max()),
            are_own_signals,
            active_cycles: self.active.count(),
            stage_is_named: hint(&self.stage.column.signal, "stage").is_some(),
        }
    }

    fn is_whole_tree(&self) -> bool {
        self.g.is_some()
            && self
                .frames()
                .all(|frame| (frame.len() + 2).is_power_of_two())
    }

    /// The operations of each frame.
    pub(super) fn frames(&self) -> impl Iterator<Item = &[Operation]> {
        self.operations.chunk_by(|_, next| !next.begins_frame)
    }

    /// What makes a level a stage. With the code's `stages`, a frame begins at the highest.
    pub(super) fn offset(&self, stages: Option<u8>) -> i64 {
        let lowest = self
            .operations
            .iter()
            .map(|operation| i64::from(operation.level))
            .min()
            .unwrap_or(0);
        let usual = match self.stage.is_from_root() {
            true => i64::from(self.decide.is_some()) - lowest,
            false => 0,
        };
        let tops = self.frames().map(|frame| i64::from(frame[0].level));
        let offsets = tops.filter_map(|top| Some(i64::from(stages?) - 1 - top));
        offsets
            .filter(|offset| lowest + offset >= 0)
            .min_by_key(|offset| offset.abs_diff(usual))
            .unwrap_or(usual)
    }
}

fn inverse(text: &str) -> String {
    match (
        text.strip_prefix('!'),
        text.split_once(" == "),
        text.split_once(" != "),
    ) {
        (_, Some((name, value)), _) => format!("{name} != {value}"),
        (_, _, Some((name, value))) => format!("{name} == {value}"),
        (Some(name), ..) => name.into(),
        _ => format!("!{text}"),
    }
}

/// `active` without its lowest level, and the condition of that level.
fn above_leaves(stage: &Stage, active: &Condition, edges: usize) -> Option<(Condition, String)> {
    let leaf = active.edges().min_by_key(|&edge| stage.level(edge))?;
    let (both, name, value) = (
        term(&active.text),
        stage.column.name(),
        stage.column.values[leaf],
    );
    let holds = |edge| active.holds(edge) && stage.column.values[edge] != value;
    let mut above = Condition::new(format!("{both} && {name} != {value}"), edges, holds);
    above.state = active.state;
    Some((above, format!("{both} && {name} == {value}")))
}

/// The best walk that a stage and an activity make, with any of `sides`.
fn best_reading<'a>(
    stage: Stage<'a>,
    active: &Condition,
    sides: &[Side],
    edges: usize,
) -> Option<Walk<'a>> {
    // Any counter that runs down looks like a walk without g.
    let never = hint(&stage.column.signal, "stage").map(|_| Side::Never);
    let sides = || sides.iter().copied().chain(never);
    let mut walks: Vec<Walk> = sides()
        .filter_map(|side| Walk::new(stage, active, side))
        .collect();
    if let Some((above, leaf)) = above_leaves(&stage, active, edges) {
        // A pruned tree, too, looks more regular without its lowest level.
        let whole = sides()
            .filter_map(|side| Walk::new(stage, &above, side))
            .filter(Walk::is_whole_tree);
        walks.extend(whole.map(|walk| Walk {
            decide: Some(leaf.clone()),
            ..walk
        }));
    }
    walks.into_iter().rev().max_by_key(Walk::merit)
}

/// The best reading of each stage and activity, and of those the best first.
pub(super) fn find(samples: &Samples) -> Vec<Walk<'_>> {
    let simple = simple(samples);
    let compound = compound(samples, &simple);
    let mut pairs = Vec::new();
    for stage in candidates(samples) {
        pairs.extend(
            compound
                .iter()
                .filter_map(|active| Some((first_look(&stage, active)?, stage, active))),
        );
    }
    pairs.sort_by_key(|(changes, ..)| Reverse(*changes));
    pairs.truncate(MAX_PAIRS);

    let mut sides: Vec<Side> = simple.iter().map(Side::When).collect();
    let vectors = samples.columns.iter().filter(|column| column.is_number());
    sides.extend(vectors.flat_map(|column| [1, 0].map(|bit| Side::Bit(column, bit))));
    let read = |stage, active: &Condition| best_reading(stage, active, &sides, samples.edges);
    let mut walks: Vec<Walk> = pairs
        .into_iter()
        .filter_map(|(_, stage, active)| read(stage, active))
        .collect();
    walks.sort_by_cached_key(|walk| Reverse(walk.merit()));

    // A second condition may keep out the stalls, or the passes of a node unit.
    let mut narrowed = Vec::new();
    for walk in walks.iter().take(NARROWED) {
        let flags = simple.iter().filter(|condition| condition.is_flag());
        let narrower = flags
            .map(|flag| walk.active.and(flag))
            .filter(|active| active.count() < walk.active.count());
        let walkable = narrower.filter(|active| first_look(&walk.stage, active).is_some());
        let readings = walkable.filter_map(|active| read(walk.stage, &active));
        narrowed.extend(readings.filter(|other| other.evenness() > walk.evenness()));
    }
    walks.extend(narrowed);
    walks.sort_by_cached_key(|walk| Reverse(walk.merit()));
    walks
}
