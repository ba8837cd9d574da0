//! Counts one instruction, however many chunks it has.

use std::collections::HashMap;

use super::sequencer::Sequencer;
use super::{Rules, Tally};
use crate::Instruction;
use crate::layout::pairs;

/// Issues one instruction. Its chunks soon fall into a repeating pattern within each half of the
/// node, and whole periods of that are added without issuing them.
pub(super) fn issue(sequencer: &mut Sequencer, rules: &Rules, instruction: Instruction) -> Tally {
    let plan = rules.plan(instruction);
    let mut tally = Tally::of_instruction(instruction.op, instruction.node.stage);
    let pes = rules.layout.pes;
    // After so many chunks the same banks come round again.
    let stride = if instruction.operand().is_some() {
        rules.layout.banks * (pes / gcd(pes, plan.width))
    } else {
        1
    };
    let middle = pairs(instruction.node.stage) / pes;
    let mut seen: HashMap<_, (u64, Tally)> = HashMap::new();
    sequencer.begin(instruction, &plan, &mut tally);
    let mut chunk = 0;
    while chunk < plan.chunks {
        let limit = if chunk < middle {
            middle.min(plan.chunks - 1)
        } else {
            plan.chunks - 1
        };
        if chunk % stride == 0 && chunk != middle && limit - chunk > 2 * stride {
            sequencer.rebase();
            if sequencer.has_operands()
                && let Some((first, earlier)) =
                    seen.insert((limit, sequencer.clone()), (chunk, tally.clone()))
            {
                let periods = (limit - chunk) / (chunk - first);
                tally.repeat_since(&earlier, periods);
                chunk += periods * (chunk - first);
                seen.clear();
            }
        }
        sequencer.chunk(rules, instruction, &plan, chunk, &mut tally);
        chunk += 1;
    }
    sequencer.end(instruction, &plan, &mut tally);
    sequencer.rebase();
    tally
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
