//! A rule of the scheduler, for the model and for the RTL.

use hw_model::Op;
use polar_core::{NodeKind, Place, Side};

/// No design has a node above this stage.
pub const HIGHEST_STAGE: u32 = 8;

#[derive(Debug)]
pub struct NodeRule {
    pub kind: NodeKind,
    /// The mask of a pattern, of up to 16 bits. It is empty for other kinds.
    pub pattern: String,
    pub min_stage: u32,
    pub max_stage: u32,
    pub side: Side,
    pub place: Place,
    pub max_sequences: Option<u32>,
    pub is_merged: bool,
    /// Whether the rule is in `add_nodes`.
    pub is_added: bool,
}

/// A mask as the RTL has it, with u0 in the lowest bit.
pub fn mask_bits(mask: &str) -> u64 {
    let frozen = mask.match_indices('1');
    frozen.map(|(bit, _)| 1 << bit).sum()
}

pub fn kind_code(kind: NodeKind) -> u32 {
    Op::Decide(kind).code() as u32
}

pub fn side_code(side: Side) -> u32 {
    match side {
        Side::Both => 0,
        Side::Left => 1,
        Side::Right => 2,
    }
}

pub fn place_code(place: Place) -> u32 {
    match place {
        Place::LeftEdge => 1,
        Place::Last => 2,
        _ => 0,
    }
}

impl NodeRule {
    /// A merged rule for every node of this kind.
    pub fn new(kind: NodeKind) -> Self {
        Self {
            kind,
            pattern: String::new(),
            min_stage: 0,
            max_stage: HIGHEST_STAGE,
            side: Side::Both,
            place: Place::Any,
            max_sequences: None,
            is_merged: true,
            is_added: false,
        }
    }

    pub fn ron(&self) -> String {
        let Self {
            kind,
            pattern,
            side,
            place,
            max_sequences,
            is_merged,
            ..
        } = self;
        let nodes = if pattern.is_empty() {
            let [min_size, max_size] = [1 << self.min_stage, 1 << self.max_stage];
            format!("kind: {kind:?}, min_size: {min_size}, max_size: {max_size}")
        } else {
            format!("kind: Pattern({pattern:?})")
        };
        format!(
            "({nodes}, side: {side:?}, place: {place:?}, max_sequences: {max_sequences:?}, merged: {is_merged}),"
        )
    }

    /// The bytes that tree.vh names.
    pub fn bytes(&self) -> Vec<u32> {
        let mask = mask_bits(&self.pattern) as u32;
        vec![
            kind_code(self.kind),
            self.min_stage,
            self.max_stage,
            side_code(self.side),
            place_code(self.place),
            self.max_sequences.unwrap_or(0),
            self.is_merged.into(),
            self.is_added.into(),
            mask % 256,
            mask / 256,
        ]
    }
}
