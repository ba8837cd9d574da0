//! Takes actions, and counts the cycles.

use polar_core::{Arithmetic, Node};

use super::state::Datapath;
use super::view::Viewed;
use crate::Listener;
use crate::machine::blocks::Action;
use crate::machine::tape::Pending;

impl<A: Arithmetic<Llr: Viewed>> Datapath<A> {
    /// Takes actions up to the end of `last_cycle`, or until the pass stops. Returns how many it took.
    pub(super) fn run(
        &mut self,
        pending: &Pending,
        last_cycle: u64,
        listener: &mut Option<&mut dyn Listener>,
    ) -> usize {
        let Some(listener) = listener else {
            return self.take_actions(pending.actions, last_cycle);
        };
        let mut done = 0;
        while done < pending.actions.len() && !self.has_stopped {
            // A hold is taken a cycle at a time, so that the listener hears of each cycle.
            let before = self.cycle;
            let taken =
                self.take_actions(&pending.actions[done..=done], last_cycle.min(before + 1));
            let has_ticked = self.cycle > before;
            if taken == 0 && !has_ticked {
                break;
            }
            self.report(
                pending.actions[done],
                pending.orders[done],
                has_ticked,
                *listener,
            );

            done += taken;
        }
        done
    }

    fn take_actions(&mut self, actions: &[Action], last_cycle: u64) -> usize {
        if self.sorts {
            self.take::<true>(actions, last_cycle)
        } else {
            self.take::<false>(actions, last_cycle)
        }
    }

    fn take<const LIST: bool>(&mut self, actions: &[Action], last_cycle: u64) -> usize {
        for (done, &action) in actions.iter().enumerate() {
            #[expect(
                clippy::wildcard_enum_match_arm,
                reason = "`move_to_units` names the rest"
            )]
            match action {
                Action::Cycle if self.cycle == last_cycle => return done,
                Action::Cycle => self.cycle += 1,
                Action::Decide {
                    kind,
                    stage,
                    offset,
                    resorts,
                    ..
                } => {
                    self.decide(
                        kind,
                        Node {
                            stage,
                            offset: offset.into(),
                        },
                        resorts,
                    );
                }
                Action::Fork => self.fork(),
                Action::Try => self.try_paths(),
                Action::Stop { decided } => {
                    self.stop_if_hopeless(decided.into());
                    if self.has_stopped {
                        return done + 1;
                    }
                }
                Action::Hold { cycles_each } => {
                    let left = self.hold.count * u64::from(cycles_each) - self.hold.cycles_done;
                    let cycles = left.min(last_cycle - self.cycle);
                    self.cycle += cycles;
                    self.hold.cycles_done += cycles;
                    if cycles < left {
                        return done;
                    }
                }
                _ => self.move_values::<LIST>(action),
            }
        }
        actions.len()
    }
}
