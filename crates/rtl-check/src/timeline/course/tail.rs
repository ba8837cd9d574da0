//! The tail of a frame: the cycles of unloading and finish, up to the edge of done.

use super::Course;
use crate::timeline::Sighting;
use crate::timeline::expected::Port;

impl Course<'_> {
    /// How many of the cycles that the tail has counted may still have been the decode's.
    fn uncertain_cycles(&self) -> u64 {
        let bounds = &self.timeline.decode.bounds;
        if self.sees_decode() {
            0
        } else {
            bounds.end() - bounds.start()
        }
    }

    pub(super) fn tail_cycle(&mut self, seen: &Sighting) {
        if seen.cycle.is_some() {
            self.fail(seen.at, "`decoding` holds after the decode".into());
        }
        if self.is_done() {
            return;
        }

        let latest = self.timeline.tail() + self.uncertain_cycles();
        let may_wait = !seen.is_done && seen.bits.is_none() && self.is_output_open(seen, latest);
        if self.waits(seen.at, seen.waits.output, may_wait) {
            return;
        }
        if seen.bits.is_some() {
            self.unloading.passed += 1;
        } else if self.unloading.is_under_way() && !seen.is_done {
            self.fail(seen.at, self.pause("bits come out", &self.unloading));
        }

        let is_due = self.elapsed >= latest;
        if seen.is_done || (is_due && self.map.done.is_none()) {
            self.done(seen);
        } else if is_due && self.fault.is_none() {
            let expected = self.expected_start_to_done();
            let message = format!("done is due {expected} cycles after start, and does not come");
            self.fail(seen.at, message + &self.uncounted());
        }
        self.elapsed += 1;
    }

    /// Whether the output may keep the frame waiting in this cycle. `latest` is the last cycle for done.
    fn is_output_open(&self, seen: &Sighting, latest: u64) -> bool {
        let least_elapsed = self.elapsed.saturating_sub(self.uncertain_cycles());
        match self.unloading.port {
            // The last word may pass at the edge of done, which then waits with it.
            Port::Seen => self.unloading.is_open(self.elapsed),
            Port::Unseen => {
                let holds_up_done =
                    self.map.done.is_some() && self.map.bits.is_some() && seen.lacks_bits;
                self.unloading.is_open(least_elapsed) || holds_up_done
            }
            Port::Undescribed => self.map.done.is_some() || self.elapsed < latest,
        }
    }

    fn done(&mut self, seen: &Sighting) {
        self.edges.done = Some(seen.at.edge);
        if self.elapsed < self.timeline.tail() {
            self.fail_early_done(seen.at);
        }
        if self.timeline.has_bits_by_done && seen.lacks_bits {
            let message = "the frame is due to be done, and not all its bits have come out; if they may come \
                           later, set bits.overlaps_next_frame in the map";
            self.fail(seen.at, message.into());
        }
    }
}
