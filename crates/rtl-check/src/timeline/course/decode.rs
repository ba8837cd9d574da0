//! The decode of a frame.

use super::{Course, Phase};
use crate::judge::Seen;
use crate::timeline::expected::Port;
use crate::timeline::{BitsOut, Moment, Sighting};

impl Course<'_> {
    /// Whether the decode has ended before this edge.
    #[inline]
    pub(super) fn ends_decode(&self, seen: &Sighting) -> bool {
        if self.phase != Phase::Decode {
            return false;
        }
        if self.sees_decode() {
            return seen.cycle.is_none();
        }
        // Where only the bounds are known, the tail takes up the cycles that are uncertain.
        self.elapsed == *self.timeline.decode.bounds.start()
    }

    #[inline]
    pub(super) fn decode_cycle(&mut self, seen: &Sighting) {
        if let Some(cycle) = seen.cycle
            && self.decode_fault.is_none()
        {
            self.judge_cycle(seen.at, cycle);
        }
        if let Some(bits) = seen.bits {
            self.judge_early_bits(seen.at, bits);
        }
        self.elapsed += 1;
        if seen.is_done {
            self.early_done(seen.at);
        }
    }

    #[inline]
    fn judge_cycle(&mut self, at: Moment, seen: Seen) {
        let plan = &self.timeline.decode;
        let probe = &self.map.probe;
        let expected = match plan.cycles.get(self.elapsed as usize) {
            Some(expected) if probe.agrees(*expected, seen) => return,
            Some(expected) => expected.to_string(),
            None if self.elapsed < *plan.bounds.end() => return,
            None => "the decode to be over".into(),
        };
        let message = format!("expected {expected}; seen {}", probe.describe(seen));
        self.fail_decode(at, message);
    }

    /// Judges bits that come out within the decode.
    fn judge_early_bits(&mut self, at: Moment, bits: BitsOut) {
        if self.unloading.port == Port::Seen {
            let cycles_left = self
                .timeline
                .decode
                .bounds
                .end()
                .saturating_sub(self.elapsed);
            if self.unloading.passed > 0 || cycles_left < self.unloading.words() {
                self.unloading.passed += 1;
                self.fail(at, "unloading begins before the decode is over".into());
                return;
            }
            // A burst that began this early would be over before the last decision. So the map shows the bits
            // as they are decided, and not the port.
            self.unloading.port = Port::Unseen;
        }
        let Some(bit) = bits.needed_bit else {
            return;
        };
        let earliest = self.timeline.decode.first_cycle_of(bit);
        if self.elapsed + 1 < earliest {
            let message = format!(
                "bits come out that need u{bit}, and the model does not begin on that bit before cycle {earliest} of the decode"
            );
            self.fail(at, message);
        }
    }

    /// Ends the decode before the edge `at`.
    pub(crate) fn end_decode(&mut self, at: Moment) {
        if self.sees_decode() && self.decode_fault.is_none() {
            let plan = &self.timeline.decode;
            let least = *plan.bounds.start();
            if let Some(expected) = plan.cycles.get(self.elapsed as usize) {
                self.fail_decode(at, format!("expected {expected}; seen the decode is over"));
            } else if self.elapsed < least {
                let message =
                    format!("the decode is over, and no frame takes fewer than {least} cycles");
                self.fail_decode(at, message);
            }
        }
        self.edges.decode_end = Some(at.edge);
        self.phase = Phase::Tail;
        self.elapsed = 0;
    }
}
