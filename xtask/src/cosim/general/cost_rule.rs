//! A rule of the controller's costs, for the model and for the RTL.

use hw_model::{Charged, Op};
use polar_core::{NodeKind, Place, Side};

use super::node_rule::{HIGHEST_STAGE, kind_code, place_code, side_code};

/// What stands in the RTL's table for a condition or a cost that the rule leaves out.
const UNNAMED: u32 = 255;

/// Each cost is for stage 0, and then for all higher stages.
#[derive(Debug)]
pub struct CostRule {
    pub op: Charged,
    pub min_stage: Option<u32>,
    pub max_stage: Option<u32>,
    pub side: Side,
    pub kind: Option<NodeKind>,
    pub place: Place,
    pub after: Option<Charged>,
    pub before_cycles: Option<[u32; 2]>,
    pub chunk_cycles: Option<[u32; 2]>,
    pub after_cycles: Option<[u32; 2]>,
}

/// The code of a leaf stands for every decision.
fn op_code(op: Charged) -> u32 {
    let example = match op {
        Charged::F => Op::F,
        Charged::G => Op::G,
        Charged::Decide => Op::Decide(NodeKind::Leaf),
        Charged::Store => Op::Store,
        Charged::Combine => Op::Combine,
        Charged::Skip => Op::Skip,
        _ => unreachable!("no design has a rule for {op:?}"),
    };
    example.code() as u32
}

impl CostRule {
    pub fn ron(&self) -> String {
        let Self {
            op,
            min_stage,
            max_stage,
            side,
            kind,
            place,
            after,
            before_cycles,
            chunk_cycles,
            after_cycles,
        } = self;
        format!(
            "(op: {op:?}, min_stage: {min_stage:?}, max_stage: {max_stage:?}, side: {side:?}, kind: {kind:?}, place: {place:?}, after: {after:?},
                 before_cycles: {before_cycles:?}, chunk_cycles: {chunk_cycles:?}, after_cycles: {after_cycles:?}),"
        )
    }

    /// The bytes that cost_rules.vh names.
    pub fn bytes(&self) -> Vec<u32> {
        let mut bytes = vec![
            op_code(self.op),
            self.min_stage.unwrap_or(0),
            self.max_stage.unwrap_or(HIGHEST_STAGE),
            side_code(self.side),
            self.kind.map_or(UNNAMED, kind_code),
            place_code(self.place),
            self.after.map_or(UNNAMED, op_code),
        ];
        for entry in 0..2 {
            for cycles in [self.before_cycles, self.chunk_cycles, self.after_cycles] {
                bytes.push(cycles.map_or(UNNAMED, |cycles| cycles[entry]));
            }
        }
        bytes
    }
}
