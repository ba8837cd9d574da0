//! The listener that makes a trace's records from the machine's events.

use hw_model::{Activity, Event, Instruction, Listener, Phase, Turn, Values};

use super::record::{Bits, Cycle, Paths, Pes, Producer, Value};
use super::sent_path::SentPath;
use crate::Design;
use crate::io::bit_string;

fn recorded(values: Values, has_minus_zero: bool) -> Vec<Value> {
    // Adding 0 turns −0 into 0.
    let value = |value| Value(if has_minus_zero { value } else { value + 0.0 });
    values.to_vec().into_iter().map(value).collect()
}

fn bits(Instruction { op, node, .. }: Instruction, bits: &[u8], llrs: Vec<Value>) -> Bits {
    Bits {
        op,
        node,
        bits: bit_string(bits),
        llrs,
    }
}

/// Gathers the events of one cycle into a [`Cycle`] record.
pub(crate) struct Recorder<'a> {
    /// This frame's place among the frames in flight, if frames overlap.
    turn: Option<&'a Turn>,
    frame: u64,
    rule_names: Vec<String>,
    /// Whether −0 is recorded apart from +0. That is so only in fixed point: in floating point, the sign of a
    /// 0 means nothing.
    has_minus_zero: bool,
    /// The record of the cycle that is under way.
    open: Option<Cycle>,
    /// The newest instruction that has worked.
    newest: Option<Producer>,
    /// The instruction that worked before `newest`.
    previous: Option<Producer>,
    /// The tracker of the sent path, if the decoder has a list and the transmitted bits are known.
    sent: Option<SentPath<'a>>,
    /// The slot that the next event belongs to.
    slot: usize,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(
        frame: u64,
        sent_u: Option<&'a [u8]>,
        design: &Design,
        turn: Option<&'a Turn>,
    ) -> Self {
        let has_list = design.architecture().list.is_some();
        let rules = design.architecture().controller.rules.iter().enumerate();
        Self {
            turn,
            frame,
            rule_names: rules.map(|(index, rule)| rule.label(index)).collect(),
            sent: sent_u.filter(|_| has_list).map(SentPath::new),
            slot: 0,
            has_minus_zero: design.fixed_point().is_some(),
            open: None,
            newest: None,
            previous: None,
        }
    }

    pub(crate) fn take(&mut self) -> Option<Cycle> {
        self.open.take()
    }

    fn begin_cycle(&mut self, cycle: u64, activity: Activity) {
        let Instruction { op, node, .. } = activity.instruction;
        let has_worked = self
            .newest
            .is_some_and(|newest| newest.op == op && newest.node == node);
        let before_it = if has_worked {
            self.previous
        } else {
            self.newest
        };
        let mut waits_for = None;
        match activity.phase {
            Phase::Work => {
                self.newest = Some(Producer { op, node, cycle });
                self.previous = before_it;
            }
            Phase::WaitLlrs(_) | Phase::WaitBits(_) => waits_for = before_it,
            _ => {}
        }
        self.open = Some(Cycle {
            frame: self.frame,
            cycle,
            clock: self.turn.map(|turn| turn.offset + cycle),
            context: self.turn.map(|turn| turn.context),
            op,
            node,
            chunk: activity.chunk,
            phase: activity.phase,
            rule: activity
                .rule
                .map(|index| self.rule_names[usize::from(index)].clone()),
            sums_beside: activity.sums_beside,
            waits_for,
            pes: None,
            accesses: Vec::new(),
            decided: Vec::new(),
            partial_sums: Vec::new(),
            paths: Vec::new(),
        });
    }

    fn follow_sent_path(&mut self, slot: usize, event: Event) {
        let paths = self.open.as_mut().and_then(|open| open.paths.last_mut());
        let (Some(sent), Some(paths)) = (&mut self.sent, paths) else {
            return;
        };
        match event {
            Event::Paths { .. } => sent.fork(&paths.parents),
            Event::Decided {
                instruction, bits, ..
            } => paths.sent = sent.decide(slot as u8, instruction.node, bits),
            _ => {}
        }
    }

    fn record(&mut self, event: Event) {
        let Some(open) = &mut self.open else { return };
        let values = |values: Values| recorded(values, self.has_minus_zero);
        match event {
            Event::Access(access) => open.accesses.push(access),
            Event::Compute {
                index,
                operands: [lower, upper],
                sums,
                results,
                candidates,
                bypassed,
                ..
            } => {
                let results = values(results);
                open.pes = Some(Pes {
                    first: self.turn.map_or(0, |turn| turn.first_pe(open.cycle)) as usize,
                    index,
                    busy: results.len(),
                    a: values(lower),
                    b: values(upper),
                    sums: bit_string(sums),
                    results,
                    candidates: candidates.map(|both| both.map(values)),
                    bypassed,
                });
            }
            Event::Decided {
                instruction,
                llrs,
                bits: decided,
                ..
            } => open.decided.push(bits(instruction, decided, values(llrs))),
            Event::PartialSums {
                instruction,
                bits: sums,
                ..
            } => open.partial_sums.push(bits(instruction, sums, Vec::new())),
            Event::Paths {
                survivors,
                metrics,
                copies,
                ..
            } => open.paths.push(Paths {
                parents: survivors.iter().map(|survivor| survivor / 2).collect(),
                branches: survivors
                    .iter()
                    .map(|survivor| char::from(b'0' + survivor % 2))
                    .collect(),
                metrics: Value::metrics(metrics),
                copies,
                sent: None,
            }),
            _ => {}
        }
    }
}

impl Listener for Recorder<'_> {
    fn event(&mut self, event: Event<'_>) {
        let slot = std::mem::take(&mut self.slot);
        match event {
            Event::Cycle { cycle, activity } => self.begin_cycle(cycle, activity),
            Event::Slot(next) => self.slot = next,
            _ if slot == 0 => self.record(event),
            _ => {}
        }
        self.follow_sent_path(slot, event);
    }

    fn hears_all_slots(&self) -> bool {
        self.sent.is_some()
    }
}
