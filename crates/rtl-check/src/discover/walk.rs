//! Finds the signal of the stage, and the conditions of f and g, by looking for a walk of a binary tree.
//!
//! Each signal that may count stages is paired with each condition that may hold while the PEs work. A pair
//! is kept if its operations come in an order that a decoder could take. A *level* is a stage plus a constant,
//! which is not known until [`Walk::offset`] works it out.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::condition::{Condition, compound, simple, term};
use super::names::hint;
use super::samples::{Column, Samples, UNKNOWN};
use super::stage::{Stage, candidates};

/// The first look at a pair of a stage and a condition ends after this many changes of level.
const FIRST_LOOK: usize = 200;
/// At most this many pairs are followed through all the samples.
const MAX_PAIRS: usize = 200;
/// This many of the best walks are tried again with a second condition.
const NARROWED: usize = 4;

// The regularity of a walk is a reward for each operation, less a charge for each departure from plain SC.
const OPERATION_REWARD: i64 = 2;
/// The charge for a g without its f. It is low, since many decoders skip a frozen left child.
const SKIPPED_F_CHARGE: i64 = 1;
/// The charge for an f without its g. Few decoders skip a right child.
const SKIPPED_G_CHARGE: i64 = 3;
/// The charge for each operation that is not one level down, in a walk that has no g.
const JUMP_CHARGE: i64 = 3;
/// The charge for beginning a frame, in a walk that has g's.
const NEW_FRAME_CHARGE: i64 = 6;
/// The charge for each g that is still awaited when the next frame begins.
const ABANDONED_G_CHARGE: i64 = 12;

/// From this many operations on, a walk with g's is given up as soon as it looks wrong.
const OPERATIONS_BEFORE_GIVING_UP: usize = 24;
/// A walk looks wrong if it has more than this many operations for each g.
const MAX_OPERATIONS_PER_G: usize = 8;
/// The growth of an operation's length is a ratio, which is counted in sixteenths.
const GROWTH_SCALE: usize = 16;

/// One f or g.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    /// The first edge at which the operation shows.
    pub(super) first: usize,
    /// The last edge at which the operation shows.
    pub(super) last: usize,
    pub(super) level: u32,
    pub(super) is_g: bool,
    pub(super) begins_frame: bool,
    /// The number of edges at which the operation shows, which leaves out any pause within it.
    cycles: usize,
}

/// A way to tell a g from an f.
#[derive(Clone, Copy)]
enum Side<'a> {
    /// With precomputation there is no g.
    Never,
    /// The operation is a g while this condition holds.
    When(&'a Condition),
    /// A vector has a bit for each stage. The operation is a g if the present stage's bit is `g_value`.
    Bit { vector: &'a Column, g_value: u32 },
}

impl Side<'_> {
    /// Whether the operation at `edge` is a g, or `None` if a signal that tells is unknown.
    #[inline]
    fn is_g(self, stage: &Stage, edge: usize) -> Option<bool> {
        match self {
            Self::Never => Some(false),
            Self::When(condition) => Some(condition.holds(edge)),
            Self::Bit { vector, g_value } => {
                let bits = vector.values[edge];
                if bits == UNKNOWN {
                    return None;
                }
                let bit_of_stage = (bits >> stage.count(edge)?) & 1;
                Some(bit_of_stage == g_value)
            }
        }
    }
}

/// Signals that show a walk of the tree, and the operations of that walk.
pub(super) struct Walk<'a> {
    pub(super) stage: Stage<'a>,
    /// The condition that holds in each cycle of an f or g.
    pub(super) active: Condition,
    /// The condition of an f, as a map writes it.
    pub(super) f: String,
    /// The condition of a g, or `None` if the walk has no g.
    pub(super) g: Option<String>,
    /// The condition of a decision, if decisions show as a stage of their own.
    pub(super) decide: Option<String>,
    pub(super) operations: Vec<Operation>,
    /// A reward for each operation, less a charge for each departure from plain SC.
    regularity: i64,
}

/// How long an operation of one level and side takes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Length {
    level: u32,
    is_g: bool,
    cycles: usize,
}

/// How regular a walk is, and then how alike in length its like operations are. Greater is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Evenness {
    regularity: i64,
    distinct_lengths: Reverse<usize>,
}

/// The rank of a walk, where greater is better. Each field counts only if the fields before it are equal.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// Whether f and g have signals of their own that are called f and g. Such names settle the choice.
    is_called_so: bool,
    evenness: Evenness,
    /// How many times as long the highest operation is as the lowest, for whichever of f and g grows less. A
    /// wait that is counted in, or a chunk that is left out, lowers the growth.
    least_growth: Option<usize>,
    /// The same ratio for whichever of f and g grows more. Less is better, since f outgrows g if the loading
    /// of the frame is counted into the first f.
    most_growth: Reverse<Option<usize>>,
    /// Whether the condition of f stands by itself, without an `&&`.
    are_own_signals: bool,
    active_cycles: usize,
    stage_is_named: bool,
}

/// A set of levels, each from 0 to 31.
#[derive(Clone, Copy, Default)]
struct LevelSet(u64);

impl LevelSet {
    fn insert(&mut self, level: u32) {
        self.0 |= 1 << level;
    }

    fn contains(self, level: u32) -> bool {
        self.0 & (1 << level) != 0
    }

    fn count(self) -> i64 {
        self.0.count_ones().into()
    }

    /// The members that are lower than `level`.
    fn below(self, level: u32) -> Self {
        let lower_levels = (1 << level) - 1;
        Self(self.0 & lower_levels)
    }

    /// The members that are higher than `level`.
    fn above(self, level: u32) -> Self {
        let higher_levels = u64::MAX << (level + 1);
        Self(self.0 & higher_levels)
    }
}

/// A quick test of whether `stage` may follow a walk in the cycles in which `active` holds.
///
/// In a walk, the level falls by only one at a time, and rises to more than one level. Returns how many changes
/// of level were seen, up to `FIRST_LOOK`, or `None` if the test fails.
fn first_look(stage: &Stage, active: &Condition) -> Option<usize> {
    let mut edges = active.edges();
    let mut level = stage.level(edges.next()?)?;
    let mut risen_to = LevelSet::default();
    let mut changes = 0;
    for edge in edges {
        let next = stage.level(edge)?;
        let falls_too_far = next + 1 < level;
        if falls_too_far {
            return None;
        }
        if next > level {
            risen_to.insert(next);
        }
        if next != level {
            changes += 1;
        }
        level = next;
        if changes == FIRST_LOOK {
            break;
        }
    }
    (risen_to.count() > 1).then_some(changes)
}

/// How a walk gets from one operation to the next.
#[derive(Clone, Copy, PartialEq)]
enum Move {
    /// The operation is one level lower, and so makes the LLRs of a child.
    Down,
    /// The operation is the g that an earlier f has left to do.
    ToRightChild,
    /// The operation is the first of a frame.
    NewFrame,
    /// In a walk without g, the operation is at some other level of the same frame.
    Jump,
}

/// Follows a walk through the tree, one operation at a time, and scores it.
struct Follower {
    has_g: bool,
    operations: Vec<Operation>,
    regularity: i64,
    /// The levels whose f has been seen, and whose g is still to come.
    awaits_g: LevelSet,
    highest_level: u32,
    g_count: usize,
}

impl Follower {
    /// The move that leads to the next operation, or `None` if no walk of a tree makes such a move.
    fn move_to(&self, level: u32, is_g: bool) -> Option<Move> {
        let previous_level = self.operations.last().map(|operation| operation.level);
        if previous_level == Some(level + 1) {
            return Some(Move::Down);
        }
        if !self.has_g {
            let is_at_top = level >= self.highest_level;
            return Some(if is_at_top {
                Move::NewFrame
            } else {
                Move::Jump
            });
        }
        let Some(previous_level) = previous_level else {
            return Some(Move::NewFrame);
        };
        if is_g && self.awaits_g.contains(level) && level >= previous_level {
            return Some(Move::ToRightChild);
        }
        // Frames may differ in length, so a frame need not begin at the highest level.
        let rises_far = level > previous_level + 1;
        if level == self.highest_level || rises_far {
            return Some(Move::NewFrame);
        }
        None
    }

    /// What a move to the next operation takes off the regularity.
    fn charge(&self, next_move: Move, level: u32, is_g: bool) -> i64 {
        match next_move {
            Move::Down if is_g => SKIPPED_F_CHARGE,
            Move::Down => 0,
            Move::ToRightChild => SKIPPED_G_CHARGE * self.awaits_g.below(level).count(),
            Move::NewFrame if self.has_g => {
                NEW_FRAME_CHARGE + ABANDONED_G_CHARGE * self.awaits_g.count()
            }
            Move::NewFrame | Move::Jump => JUMP_CHARGE,
        }
    }

    /// Adds the operation that begins at `edge`, and that `next_move` leads to.
    fn begin_operation(&mut self, next_move: Move, edge: usize, level: u32, is_g: bool) {
        self.regularity += OPERATION_REWARD - self.charge(next_move, level, is_g);
        let begins_frame = next_move == Move::NewFrame;
        self.awaits_g = if begins_frame {
            LevelSet::default()
        } else {
            self.awaits_g.above(level)
        };
        if is_g {
            self.g_count += 1;
        } else {
            self.awaits_g.insert(level);
        }
        self.highest_level = self.highest_level.max(level);
        self.operations.push(Operation {
            first: edge,
            last: edge,
            level,
            is_g,
            begins_frame,
            cycles: 1,
        });
    }

    /// Whether the operations so far are so unlike a walk that the rest need not be looked at.
    fn is_hopeless(&self) -> bool {
        if !self.has_g || self.operations.len() < OPERATIONS_BEFORE_GIVING_UP {
            return false;
        }
        let has_too_few_g = self.operations.len() > MAX_OPERATIONS_PER_G * self.g_count;
        self.regularity < 0 || has_too_few_g
    }
}

/// Follows all the cycles in which `active` holds. Returns `None` if they are not a walk of a tree.
fn follow(stage: &Stage, active: &Condition, side: Side) -> Option<Follower> {
    let mut follower = Follower {
        has_g: !matches!(side, Side::Never),
        operations: Vec::new(),
        regularity: 0,
        awaits_g: LevelSet::default(),
        highest_level: 0,
        g_count: 0,
    };
    for edge in active.edges() {
        let level = stage.level(edge)?;
        let is_g = side.is_g(stage, edge)?;
        if let Some(current) = follower.operations.last_mut()
            && current.level == level
            && current.is_g == is_g
        {
            current.last = edge;
            current.cycles += 1;
            continue;
        }
        let next_move = follower.move_to(level, is_g)?;
        follower.begin_operation(next_move, edge, level, is_g);
        if follower.is_hopeless() {
            return None;
        }
    }
    let lacks_g = follower.has_g && follower.g_count == 0;
    if follower.regularity <= 0 || lacks_g {
        return None;
    }
    Some(follower)
}

/// If the condition `active` is `f || g` or `g || f`, for the given `g`, returns the text of `f`.
fn other_alternative<'t>(active: &'t str, g: &str) -> Option<&'t str> {
    if active.contains("&&") {
        return None;
    }
    let (left, right) = active.split_once(" || ")?;
    if right == g && !left.contains("||") {
        return Some(left);
    }
    if left == g && !right.contains("||") {
        return Some(right);
    }
    None
}

/// The conditions of f and of g, as a map writes them.
struct SideTexts {
    f: String,
    g: Option<String>,
}

impl SideTexts {
    fn new(stage: &Stage, active: &Condition, side: Side) -> Self {
        let is_active = term(&active.text);
        match side {
            Side::Never => Self {
                f: active.text.clone(),
                g: None,
            },
            Side::When(is_g) => match other_alternative(&active.text, &is_g.text) {
                Some(is_f) => Self {
                    f: is_f.into(),
                    g: Some(is_g.text.clone()),
                },
                None => Self {
                    f: format!("{is_active} && {}", inverse(&is_g.text)),
                    g: Some(format!("{is_active} && {}", is_g.text)),
                },
            },
            Side::Bit { vector, g_value } => {
                let bit_of_stage = format!("({} >> {} & 1)", vector.name(), stage.count_text());
                let f_value = 1 - g_value;
                Self {
                    f: format!("{is_active} && {bit_of_stage} == {f_value}"),
                    g: Some(format!("{is_active} && {bit_of_stage} == {g_value}")),
                }
            }
        }
    }
}

/// Whether `name` stands by itself in `text`, as `f` does in `do_f` but not in `fifo`.
fn mentions(text: &str, name: &str) -> bool {
    text.to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .any(|part| part == name)
}

impl<'a> Walk<'a> {
    /// The walk that these signals show, or `None` if they do not show one.
    fn new(stage: Stage<'a>, active: &Condition, side: Side) -> Option<Self> {
        let follower = follow(&stage, active, side)?;
        let SideTexts { f, g } = SideTexts::new(&stage, active, side);
        Some(Self {
            stage,
            active: active.clone(),
            f,
            g,
            decide: None,
            operations: follower.operations,
            regularity: follower.regularity,
        })
    }

    /// The distinct lengths of the operations, from the lowest level up.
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
            let at_lowest_level = cycles.next()?;
            let at_highest_level = cycles.next_back().unwrap_or(at_lowest_level);
            Some(GROWTH_SCALE * at_highest_level / at_lowest_level)
        };
        let growths = || [false, true].into_iter().filter_map(growth_of);
        let are_own_signals = !self.f.contains("&&");
        let f_is_called_f = mentions(&self.f, "f");
        let g_is_called_g = self.g.as_ref().is_some_and(|g| mentions(g, "g"));
        Merit {
            is_called_so: are_own_signals && f_is_called_f && g_is_called_g,
            evenness: self.evenness(),
            least_growth: growths().min(),
            most_growth: Reverse(growths().max()),
            are_own_signals,
            active_cycles: self.active.count(),
            stage_is_named: hint(&self.stage.column.signal, "stage").is_some(),
        }
    }

    /// Whether each frame has as many operations as a tree without pruning, which is 2N − 2.
    fn is_whole_tree(&self) -> bool {
        let is_whole = |frame: &[Operation]| (frame.len() + 2).is_power_of_two();
        self.g.is_some() && self.frames().all(is_whole)
    }

    /// The operations of each frame.
    pub(super) fn frames(&self) -> impl Iterator<Item = &[Operation]> {
        self.operations.chunk_by(|_, next| !next.begins_frame)
    }

    /// The number to add to a level to get its stage. `stages` is log2 N, if the code is known.
    pub(super) fn offset(&self, stages: Option<u8>) -> i64 {
        let levels = self.operations.iter().map(|operation| operation.level);
        let lowest_level = i64::from(levels.min().unwrap_or(0));
        let usual_offset = if self.stage.is_from_root() {
            // If decisions show as a stage of their own, they take stage 0.
            let lowest_stage = if self.decide.is_some() { 1 } else { 0 };
            lowest_stage - lowest_level
        } else {
            0
        };
        let Some(stages) = stages else {
            return usual_offset;
        };

        // A frame of this code begins at the stage below the root. The dump may have frames of other lengths
        // too, so take the offset that is nearest to the usual one, and that makes no stage negative.
        let first_stage = i64::from(stages) - 1;
        self.frames()
            .map(|frame| first_stage - i64::from(frame[0].level))
            .filter(|offset| lowest_level + offset >= 0)
            .min_by_key(|offset| offset.abs_diff(usual_offset))
            .unwrap_or(usual_offset)
    }
}

/// The text of the condition that holds when the simple condition `text` does not.
fn inverse(text: &str) -> String {
    if let Some((name, value)) = text.split_once(" == ") {
        return format!("{name} != {value}");
    }
    if let Some((name, value)) = text.split_once(" != ") {
        return format!("{name} == {value}");
    }
    match text.strip_prefix('!') {
        Some(name) => name.into(),
        None => format!("!{text}"),
    }
}

/// The active cycles, split on the assumption that those at the lowest level are decisions.
struct LeafSplit {
    /// The condition of the active cycles above the lowest level.
    above_leaves: Condition,
    /// The condition of the active cycles at the lowest level, as a map writes it.
    decide: String,
}

impl LeafSplit {
    /// Returns `None` if `active` never holds. `edges` is the number of edges that were sampled.
    fn new(stage: &Stage, active: &Condition, edges: usize) -> Option<Self> {
        let leaf_edge = active.edges().min_by_key(|&edge| stage.level(edge))?;
        let leaf_value = stage.column.values[leaf_edge];
        let is_active = term(&active.text);
        let name = stage.column.name();

        let text = format!("{is_active} && {name} != {leaf_value}");
        let holds = |edge| active.holds(edge) && stage.column.values[edge] != leaf_value;
        let mut above_leaves = Condition::new(text, edges, holds);
        above_leaves.state = active.state;
        Some(Self {
            above_leaves,
            decide: format!("{is_active} && {name} == {leaf_value}"),
        })
    }
}

/// The best walk that `stage` and `active` show, with any of `sides` to tell g from f.
fn best_reading<'a>(
    stage: Stage<'a>,
    active: &Condition,
    sides: &[Side],
    edges: usize,
) -> Option<Walk<'a>> {
    // Any counter that runs down looks like a walk without g. So only a signal that is named like a stage
    // is tried without g.
    let without_g = hint(&stage.column.signal, "stage").map(|_| Side::Never);
    let sides = || sides.iter().copied().chain(without_g);
    let mut walks: Vec<Walk> = sides()
        .filter_map(|side| Walk::new(stage, active, side))
        .collect();
    if let Some(split) = LeafSplit::new(&stage, active, edges) {
        for side in sides() {
            // A pruned tree, too, looks more regular without its lowest level. So only a whole tree counts.
            if let Some(mut walk) = Walk::new(stage, &split.above_leaves, side)
                && walk.is_whole_tree()
            {
                walk.decide = Some(split.decide.clone());
                walks.push(walk);
            }
        }
    }
    // `max_by_key` takes the last of equals, so going backwards gives the first.
    walks.into_iter().rev().max_by_key(Walk::merit)
}

/// A stage and a condition of activity that have stood up to the first look.
struct Pair<'a, 'c> {
    stage: Stage<'a>,
    active: &'c Condition,
    /// How many changes of level the first look saw.
    changes: usize,
}

/// The pairs that are worth following, with those whose level changes most often first.
fn likely_pairs<'a, 'c>(samples: &'a Samples, conditions: &'c [Condition]) -> Vec<Pair<'a, 'c>> {
    let mut pairs = Vec::new();
    for stage in candidates(samples) {
        for active in conditions {
            if let Some(changes) = first_look(&stage, active) {
                pairs.push(Pair {
                    stage,
                    active,
                    changes,
                });
            }
        }
    }
    pairs.sort_by_key(|pair| Reverse(pair.changes));
    pairs.truncate(MAX_PAIRS);
    pairs
}

/// Every way to tell g from f: by each of the `simple` conditions, and by the bits of each vector.
fn possible_sides<'a>(samples: &'a Samples, simple: &'a [Condition]) -> Vec<Side<'a>> {
    let mut sides: Vec<Side> = simple.iter().map(Side::When).collect();
    for vector in samples.columns.iter().filter(|column| column.is_number()) {
        sides.push(Side::Bit { vector, g_value: 1 });
        sides.push(Side::Bit { vector, g_value: 0 });
    }
    sides
}

/// Finds the walks that the samples may show, and returns them with the best first.
pub(super) fn find(samples: &Samples) -> Vec<Walk<'_>> {
    let simple = simple(samples);
    let compound = compound(samples, &simple);
    let sides = possible_sides(samples, &simple);
    let mut walks: Vec<Walk> = likely_pairs(samples, &compound)
        .into_iter()
        .filter_map(|pair| best_reading(pair.stage, pair.active, &sides, samples.edges))
        .collect();
    walks.sort_by_cached_key(|walk| Reverse(walk.merit()));

    // A second condition may keep out the stalls, or the scans of a node unit.
    let mut narrowed = Vec::new();
    for walk in walks.iter().take(NARROWED) {
        for flag in simple.iter().filter(|condition| condition.is_flag()) {
            let active = walk.active.and(flag);
            let is_narrower = active.count() < walk.active.count();
            if !is_narrower || first_look(&walk.stage, &active).is_none() {
                continue;
            }
            if let Some(other) = best_reading(walk.stage, &active, &sides, samples.edges)
                && other.evenness() > walk.evenness()
            {
                narrowed.push(other);
            }
        }
    }
    walks.extend(narrowed);
    walks.sort_by_cached_key(|walk| Reverse(walk.merit()));
    walks
}
