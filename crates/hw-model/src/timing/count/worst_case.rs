//! Latency without data and without unrolling the schedule.

use polar_core::{Code, Invalid};

use super::automaton::Automaton;
use super::census::Census;
use crate::timing::rules::Rules;
use crate::timing::tally::Tally;
use crate::{Architecture, Op, Program};

/// The decode of a frame that has the PEs to itself, with every pass in full and the most copies and tries.
pub(crate) fn worst_case(code: &Code, architecture: &Architecture) -> Result<Tally, Invalid> {
    let mut total = Tally::default();
    let mut passes_made = 0;
    for pass in architecture.passes() {
        let mut tally = fixed_part(code, &pass)?;
        add_worst_holds(&mut tally, code, &pass)?;
        total.add(&tally, pass.attempts().into());
        passes_made += u64::from(pass.attempts());
    }
    let restarts = (passes_made - 1) * architecture.hold_cycles(Op::Restart);
    total.add_work(Op::Restart, code.length().log2(), restarts);
    Ok(total)
}

/// The cycles of one pass that are the same for every frame.
pub(crate) fn fixed_part(code: &Code, pass: &Architecture) -> Result<Tally, Invalid> {
    let rules = Rules::new(pass, code.length())?;
    let policy = pass.policy(code.length())?;
    Ok(if pass.is_additive(code.length()) && policy.is_plain() {
        Census::new(code, &policy).sum(&rules)
    } else {
        Automaton::run(code, &policy, &rules)
    })
}

/// Adds the most cycles that the copies and tries of one pass can take. A path is copied if both
/// its branches survive, so at most half the survivors are copies.
fn add_worst_holds(tally: &mut Tally, code: &Code, pass: &Architecture) -> Result<(), Invalid> {
    let mut paths = 1;
    if let Some(list) = &pass.list {
        paths = list.live_after(tally.instructions_of(Op::Sort));
        if pass.hold_cycles(Op::Copy) > 0 {
            let program = Program::new(code, &pass.policy(code.length())?);
            for (fork, copy) in (1..).zip(program.filter(|instruction| instruction.op == Op::Copy))
            {
                let copies = list.live_after(fork) / 2;
                tally.add_work(
                    Op::Copy,
                    copy.node.stage,
                    copies * pass.hold_cycles(Op::Copy),
                );
            }
        }
    }
    tally.add_work(
        Op::Crc,
        code.length().log2(),
        paths * pass.hold_cycles(Op::Crc),
    );
    Ok(())
}
