//! Counts one instruction, however many chunks it has.

use std::collections::HashMap;
use std::ops::Range;

use crate::Instruction;
use crate::timing::rules::{Plan, Rules};
use crate::timing::sequencer::Sequencer;
use crate::timing::tally::Tally;

/// Issues one instruction. Its chunks soon fall into a repeating pattern, and whole periods of that
/// are added without issuing them.
pub(super) fn issue(sequencer: &mut Sequencer, rules: &Rules, instruction: Instruction) -> Tally {
    let plan = sequencer.plan(rules, instruction);
    let mut tally = Tally::default();
    sequencer.begin(rules, instruction, &plan, &mut tally);
    let mut issuer = Issuer {
        sequencer,
        rules,
        instruction,
        plan,
        tally,
    };

    let mut next = 0;
    for run in issuer.regular_runs() {
        // The first chunk has the instruction's overhead.
        let first = run.start.max(1);
        if first < run.end {
            issuer.one_by_one(next..first);
            issuer.by_periods(first..run.end);
            next = run.end;
        }
    }
    issuer.one_by_one(next..plan.chunks);

    let mut tally = issuer.tally;
    sequencer.end(rules, instruction, &plan, &mut tally);
    sequencer.rebase(rules);
    tally
}

/// Issues the chunks of one instruction, and keeps their tally.
struct Issuer<'a> {
    sequencer: &'a mut Sequencer,
    rules: &'a Rules,
    instruction: Instruction,
    plan: Plan,
    tally: Tally,
}

/// The tally as it stood before the chunk with this number.
struct Snapshot {
    chunk: u64,
    tally: Tally,
}

impl Issuer<'_> {
    /// The runs of chunks that read and write full rows, each chunk like the one before.
    fn regular_runs(&self) -> Vec<Range<u64>> {
        let layout = &self.rules.layout;
        let stage = self.instruction.node.stage;
        let all_but_last = self.plan.chunks.saturating_sub(1);
        if self.instruction.op.uses_pes() {
            // What is made again for the last two chunks may reach into a short row.
            let regular = if layout.is_stored(stage + 1) {
                all_but_last
            } else {
                all_but_last.saturating_sub(1)
            };
            let lower_halves = 0..layout.full_rows(stage).min(regular);
            let upper_halves = layout.rows(stage).min(regular)..regular;
            return vec![lower_halves, upper_halves];
        }
        let regular = match self.instruction.operand() {
            Some(_) => layout.full_rows(stage) * layout.pes / self.plan.width,
            None => self.plan.chunks,
        };
        std::iter::once(0..regular).collect()
    }

    /// The number of chunks after which the same lanes of the same banks come round again.
    fn stride(&self) -> u64 {
        let layout = &self.rules.layout;
        match self.instruction.operand() {
            Some(_) => layout.banks * (layout.pes / gcd(layout.pes, self.plan.width)),
            None => 1,
        }
    }

    fn one_by_one(&mut self, chunks: Range<u64>) {
        for chunk in chunks {
            self.sequencer.chunk(
                self.rules,
                self.instruction,
                &self.plan,
                chunk,
                &mut self.tally,
            );
        }
    }

    fn by_periods(&mut self, run: Range<u64>) {
        let stride = self.stride();
        let mut seen: HashMap<Sequencer, Snapshot> = HashMap::new();
        let mut chunk = run.start;
        while run.end - chunk > 2 * stride {
            self.sequencer.rebase(self.rules);
            if self.sequencer.has_operands() {
                if let Some(earlier) = seen.get(self.sequencer) {
                    let period = chunk - earlier.chunk;
                    let periods = (run.end - chunk) / period;
                    self.tally.repeat_since(&earlier.tally, periods);
                    chunk += periods * period;
                    break;
                }
                let tally = self.tally.clone();
                seen.insert(self.sequencer.clone(), Snapshot { chunk, tally });
            }
            self.one_by_one(chunk..chunk + stride);
            chunk += stride;
        }
        self.one_by_one(chunk..run.end);
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
