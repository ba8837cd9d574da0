//! The lead of a frame: the cycles of start, loading and set-up.

use super::{Course, Fault, Phase};
use crate::timeline::Sighting;

impl Course<'_> {
    fn is_queued(&self, seen: &Sighting) -> bool {
        self.timeline.is_double_buffered
            && seen.is_behind
            && self.elapsed == self.timeline.until_loaded()
    }

    fn is_decode_due(&self, seen: &Sighting) -> bool {
        self.elapsed >= self.timeline.lead() && !self.is_queued(seen)
    }

    /// Whether this edge ends the first cycle of the decode. The plan of the decode must be final by then.
    #[inline]
    pub(crate) fn begins_decode(&self, seen: &Sighting) -> bool {
        if self.phase != Phase::Lead {
            return false;
        }
        seen.cycle.is_some() || (!self.sees_decode() && self.is_decode_due(seen))
    }

    pub(super) fn lead_cycle(&mut self, seen: &Sighting) {
        if self.is_decode_due(seen) && self.fault.is_none() {
            let lead = self.timeline.lead() + self.queued_cycles;
            let message =
                format!("the decode is due {lead} cycle(s) after start, and does not begin");
            self.fault = Some(Fault {
                at: seen.at,
                cycle: 1,
                message: message + &self.uncounted(),
            });
        }
        if seen.bits.is_some() {
            self.has_bits_in_lead = true;
            self.fail(seen.at, "bits come out before the decode begins".into());
        }

        let is_open = !seen.takes_llrs && self.loading.is_open(self.elapsed);
        let waits = self.waits(seen.at, seen.waits.input, is_open);
        if seen.takes_llrs {
            if self.loading.is_complete() {
                let words = self.loading.words();
                self.fail(
                    seen.at,
                    format!("more than the frame's {words} words of LLRs come in"),
                );
            }
            self.loading.passed += 1;
        } else if self.loading.is_under_way() && !waits {
            self.fail(seen.at, self.pause("LLRs come in", &self.loading));
        }

        if self.is_queued(seen) && !waits {
            self.queued_cycles += 1;
        } else if !waits {
            self.elapsed += 1;
        }
        if seen.is_done {
            self.early_done(seen.at);
        }
    }

    pub(super) fn begin_decode(&mut self, seen: &Sighting) {
        self.edges.first_cycle = Some(seen.at.edge);
        if self.edges.start.is_some() {
            self.judge_lead(seen);
        }
        self.phase = Phase::Decode;
        self.elapsed = 0;
    }

    fn judge_lead(&mut self, seen: &Sighting) {
        self.lead_cycles = self.sees_decode().then_some(self.elapsed);
        if self.elapsed < self.timeline.lead() {
            let message = format!(
                "the decode begins {} cycle(s) after start, and {} in the model",
                self.elapsed + self.queued_cycles,
                self.timeline.lead() + self.queued_cycles
            );
            self.fail(seen.at, message + &self.uncounted());
        }
        if self.is_queued(seen) {
            let message = "the decode begins before the frame before it is done";
            self.fail(seen.at, message.into());
        }
        if self.loading.lacks_words() {
            let message = format!(
                "the decode begins, and {} of the {} words of LLRs have come in since start",
                self.loading.passed,
                self.loading.words()
            );
            self.fail(seen.at, message);
        }
    }
}
