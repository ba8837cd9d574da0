//! Holds the cycles of one frame against the model's.

use std::sync::Arc;

use super::cycle::{Probe, Seen};
use super::plan::Plan;

/// The judge of the timing of one frame. It is told the number of each edge at which something
/// happens, and says what is wrong there.
pub(crate) struct TimingJudge<'a> {
    pub(crate) plan: Arc<Plan>,
    probe: &'a Probe,
    start: Option<u64>,
    first_cycle: Option<u64>,
    /// The first edge after the decode.
    decode_end: Option<u64>,
    done: Option<u64>,
    /// The cycles that the frame waits in the second buffer.
    waited: u64,
}

impl<'a> TimingJudge<'a> {
    pub(crate) fn new(plan: Arc<Plan>, probe: &'a Probe) -> Self {
        Self {
            plan,
            probe,
            start: None,
            first_cycle: None,
            decode_end: None,
            done: None,
            waited: 0,
        }
    }

    pub(crate) fn start(&mut self, edge: u64) {
        self.start = Some(edge);
    }

    #[inline]
    pub(crate) fn cycle(&mut self, edge: u64, seen: Seen) -> Result<(), String> {
        let index = edge - *self.first_cycle.get_or_insert(edge);
        let expected = match self.plan.cycles.get(index as usize) {
            Some(expected) if self.probe.agrees(*expected, seen) => return Ok(()),
            Some(expected) => expected.to_string(),
            None if index < *self.plan.bounds.end() => return Ok(()),
            None => "the decode to be over".into(),
        };
        Err(format!(
            "expected {expected}; seen {}",
            self.probe.describe(seen)
        ))
    }

    pub(crate) fn end_decode(&mut self, edge: u64) -> Result<(), String> {
        self.decode_end = Some(edge);
        let cycles = edge - *self.first_cycle.get_or_insert(edge);
        match self.plan.cycles.get(cycles as usize) {
            Some(expected) => Err(format!("expected {expected}; seen the decode is over")),
            None if cycles < *self.plan.bounds.start() => Err(format!(
                "the decode is over, and no frame takes fewer than {} cycles",
                self.plan.bounds.start()
            )),
            None => Ok(()),
        }
    }

    /// Notes that the frame, which is loaded `loading` cycles after its start, waits for the done
    /// of the frame before it. Returns the cycles of that wait.
    pub(crate) fn wait_for(&mut self, earlier_done: u64, loading: u64) -> u64 {
        self.waited = self
            .start
            .map_or(0, |start| earlier_done.saturating_sub(start + loading));
        self.waited
    }

    pub(crate) fn done(&mut self, edge: u64) -> Result<(), String> {
        self.done = Some(edge);
        let Some(measured) = self.start_to_done() else {
            return Ok(());
        };
        // Where only bounds are known, the decode that was seen narrows them.
        let seen = self.decode_cycles().filter(|_| !self.plan.is_exact());
        let least = self.plan.overhead + self.waited + seen.unwrap_or(*self.plan.bounds.start());
        let most = self.plan.overhead + self.waited + seen.unwrap_or(*self.plan.bounds.end());
        if (least..=most).contains(&measured) {
            return Ok(());
        }
        let expected = if least == most {
            most.to_string()
        } else {
            format!("{least} to {most}")
        };
        Err(format!(
            "done comes {measured} cycles after start, and {expected} in the model"
        ))
    }

    pub(crate) fn has_start(&self) -> bool {
        self.start.is_some()
    }

    pub(crate) fn is_decoding(&self) -> bool {
        self.first_cycle.is_some() && self.decode_end.is_none()
    }

    pub(crate) fn is_done(&self) -> bool {
        self.done.is_some()
    }

    /// Whether the model's decode is just over at this edge.
    pub(crate) fn should_end_at(&self, edge: u64) -> bool {
        self.first_cycle
            .is_some_and(|first| self.plan.bounds.contains(&(edge - first)))
    }

    /// The cycle that an edge ends, counted from the first decode cycle, or else from start.
    pub(crate) fn cycle_at(&self, edge: u64) -> u64 {
        match (self.first_cycle, self.start) {
            (Some(first), _) => edge + 1 - first,
            (None, Some(start)) => edge - start,
            (None, None) => 0,
        }
    }

    pub(crate) fn decode_cycles(&self) -> Option<u64> {
        Some(self.decode_end? - self.first_cycle?)
    }

    pub(crate) fn start_to_done(&self) -> Option<u64> {
        Some(self.done? - self.start?)
    }

    /// The cycles from start to the first decode cycle.
    pub(crate) fn lead(&self) -> Option<u64> {
        Some(self.first_cycle? - self.start?)
    }
}

#[cfg(test)]
mod tests {
    use waveform::dump::Time;

    use super::*;
    use crate::judge::cycle::Class;

    const SEEN: Seen = Seen {
        time: Time(0),
        class: Class::Other,
        stage: None,
        bit: None,
        sums_beside: None,
    };

    #[test]
    fn only_the_models_sixteen_cycles_pass() {
        let design = sim::Source::open("fig3-p2").unwrap().design().unwrap();
        let plan = crate::judge::plan::Planner::new(&design)
            .unwrap()
            .plan(None)
            .unwrap();
        let probe = Probe::default();
        for cycles in 14..=18 {
            let mut judge = TimingJudge::new(plan.clone(), &probe);
            let wrong = (100..100 + cycles)
                .filter(|&edge| judge.cycle(edge, SEEN).is_err())
                .count();
            assert_eq!(wrong as u64, cycles.saturating_sub(16));
            assert_eq!(judge.end_decode(100 + cycles).is_ok(), cycles >= 16);
            assert_eq!(judge.decode_cycles(), Some(cycles));
        }
    }

    #[test]
    fn done_is_neither_early_nor_late() {
        let plan = Arc::new(Plan {
            cycles: Vec::new(),
            bounds: 4..=5,
            overhead: 3,
        });
        let probe = Probe::default();
        for done in 10..16 {
            let mut judge = TimingJudge::new(plan.clone(), &probe);
            judge.start(5);
            assert_eq!(judge.done(done).is_ok(), done == 12 || done == 13);
        }
    }
}
