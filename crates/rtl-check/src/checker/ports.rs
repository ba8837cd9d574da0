//! Gives the words of `llrs` and of `bits` to the frames that they belong to.

use sim::Result;
use waveform::expr::Expr;
use waveform::sampling::Edges;

use super::edges::{Checker, Context};
use super::frame::Frame;
use crate::judge::Strobe;
use crate::map::Bits;
use crate::timeline::{BitsOut, Moment, NotJudged};

impl Checker<'_> {
    /// Whether a strobe of `context` must be known at this edge. Its register may stay unknown until the first
    /// frame sets it, so the edge of that frame's start does not count.
    fn must_be_known(&self, context: usize, strobe: &Expr, edges: &Edges) -> bool {
        let Context {
            finder, was_live, ..
        } = &self.contexts[context];
        let is_decoding = finder.decoding_frame().is_some();
        (*was_live || is_decoding) && !edges.end_hides(strobe)
    }

    #[inline]
    pub(super) fn follow_llrs(&mut self, context: usize, edges: &Edges) {
        let map = &self.setup.maps[context];
        let Some(port) = &map.llrs else {
            return;
        };
        let level = port.strobe.holds(edges);
        let is_loading = self.inputs.llr_queues[context].count() > 0;
        if level.is_none() && (is_loading || self.must_be_known(context, &port.strobe, edges)) {
            self.problem("`llrs.strobe` is X or Z");
        }

        let is_read = self.inputs.reads_port();
        let queue = &mut self.inputs.llr_queues[context];
        if level != Some(true) {
            let is_decoding = self.open.iter().any(|frame| !frame.course().is_done());
            if !is_decoding && map.waiting.at(edges).input != Some(true) {
                queue.idle_cycles += 1;
            }
            return;
        }
        if is_read {
            queue.push(port, edges);
        }

        // A frame whose context has no port of its own is loaded through the first.
        let is_own = |frame: &Frame| frame.map.llrs.is_none() || frame.place.context == context;
        let oldest_unloaded = self.open.iter().position(|frame| {
            is_own(frame) && frame.model.is_some() && frame.course().awaits_llrs()
        });
        let newest = self.open.iter().rposition(is_own);
        if let Some(index) = oldest_unloaded.or(newest) {
            self.open[index].sighting.takes_llrs = true;
        }
    }

    /// Judges the LLRs that have come in and that no frame has taken, at a reset or at the end. A reset is
    /// how a part of a frame is thrown away.
    pub(super) fn judge_unclaimed_llrs(&mut self, is_reset: bool) {
        // A frame that has begun and not taken its LLRs fails by itself, as does one that took other LLRs.
        let is_loading = self.open.iter().any(|frame| !frame.has_llrs);
        if is_loading
            || self.inputs.is_out_of_step
            || !self.setup.options.picks(self.frames_begun + 1)
        {
            return;
        }
        let longest_frame = self.inputs.own_timeline().total();
        for context in 0..self.contexts.len() {
            let queue = &self.inputs.llr_queues[context];
            let count = queue.count();
            if count == 0 {
                continue;
            }
            let has_hung = !is_reset && queue.idle_cycles > longest_frame;
            if self.inputs.holds_whole_frame(queue) || has_hung {
                let problem = format!("{count} LLRs came in and were never decoded");
                self.findings.lasting_problem(problem);
            } else {
                let what = format!(
                    "{count} LLRs of a frame that was still being loaded at a reset, or at the end"
                );
                self.findings
                    .not_judged(NotJudged::new("llrs.strobe", what));
            }
        }
    }

    /// Whether a frame's bits may come out after its done, when later frames have begun.
    pub(super) fn bits_may_be_late(&self) -> bool {
        let bits = self.setup.maps[0].bits.as_ref();
        bits.is_some_and(|bits| bits.overlaps_next_frame || bits.is_shared)
    }

    /// The index of the open frame whose turn it is on the port `bits` of `context`. That is the oldest frame
    /// that lacks bits and may still give them, or else the newest frame.
    fn owner_of_bits(&self, context: usize, bits: &Bits) -> Option<usize> {
        let may_be_late = self.bits_may_be_late();
        let is_own = |frame: &Frame| bits.is_shared || frame.place.context == context;
        // No frame has stepped yet, so one whose done rises at this very edge does not count as done.
        let is_next = |frame: &Frame| {
            let lacks_bits = !frame.has_llrs || frame.awaits_bits();
            is_own(frame) && lacks_bits && (may_be_late || !frame.course().is_done())
        };
        let oldest = self.open.iter().position(is_next);
        oldest.or(self.open.iter().rposition(is_own))
    }

    #[inline]
    pub(super) fn follow_bits(&mut self, context: usize, edges: &Edges) -> Result<()> {
        let Some(bits) = &self.setup.maps[context].bits else {
            return Ok(());
        };
        let level = bits.strobe.holds(edges);
        let gives_none = |count: &Expr| level.is_some() && count.value(edges) == Some(0);
        let is_low = level == Some(false) || bits.count.as_ref().is_some_and(gives_none);
        let was_low = std::mem::replace(&mut self.contexts[context].strobe_was_low, is_low);
        if is_low || (level.is_none() && !self.must_be_known(context, &bits.strobe, edges)) {
            return Ok(());
        }
        let Some(index) = self.owner_of_bits(context, bits) else {
            self.stray_strobe(context, level, was_low, edges);
            return Ok(());
        };

        let now = self.sight.now;
        let frame = &mut self.open[index];
        if level.is_none() {
            frame.fail_data(now, "`bits.strobe` is X or Z");
            return Ok(());
        }
        self.inputs.choose_model(frame, edges);
        self.inputs.find_llrs(frame, now)?;
        take_bits(frame, bits, edges);
        Ok(())
    }

    /// Judges a `bits.strobe` that is not low while its context has no open frame.
    fn stray_strobe(&mut self, context: usize, level: Option<bool>, was_low: bool, edges: &Edges) {
        // Before its first frame, a design may hold `done` high, and with it a strobe that is made of `done`.
        let is_idle_level = !was_low || self.setup.maps[context].levels(edges).done == Some(true);
        let is_live = self.contexts[context].finder.is_live();
        let is_set_up =
            self.sight.follows_reset || self.contexts.iter().any(|other| other.was_live);
        if level.is_none() {
            self.problem("`bits.strobe` is X or Z");
        } else if is_live || (is_set_up && !is_idle_level) {
            self.problem("bits come out, and no frame has any to give");
        } else {
            let what = "that it holds before the first frame";
            self.findings
                .not_judged(NotJudged::new("bits.strobe", what));
        }
    }
}

/// Gives the bits that are on the port to `frame`.
fn take_bits(frame: &mut Frame, bits: &Bits, edges: &Edges) {
    let Some(data) = &mut frame.data else {
        return;
    };
    let number = |expr: &Option<Expr>, default: usize| match expr {
        Some(expr) => expr.value(edges)?.try_into().ok(),
        None => Some(default),
    };
    let width = bits.value.width;
    let before = data.position();
    let strobe = Strobe {
        position: number(&bits.index, before),
        count: number(&bits.count, width),
        bus_width: width,
    };
    let bit = |index: usize| {
        let place = if bits.msb_first {
            width - 1 - index
        } else {
            index
        };
        bits.value.bit(edges, place)
    };

    let outcome = data.take(strobe, bit);
    if data.position() > before {
        frame.sighting.bits = Some(BitsOut {
            needed_bit: data.needed_since(before),
        });
    }
    if let Err(message) = outcome {
        frame.fail_data(Moment::of(edges), &message);
    }
}
