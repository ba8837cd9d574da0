//! Gives the bits that come out to the frame that they belong to.

use sim::Result;
use waveform::expr::Expr;
use waveform::sampling::Edges;

use super::edges::Checker;
use super::frame::Frame;
use crate::judge::Strobe;
use crate::map::Bits;

impl Checker<'_> {
    pub(super) fn bits_overlap(&self) -> bool {
        self.setup.maps[0]
            .bits
            .as_ref()
            .is_some_and(|bits| bits.overlaps_next_frame)
    }

    #[inline]
    pub(super) fn take_bits(&mut self, context: usize, edges: &Edges) -> Result<()> {
        let Some(bits) = self.setup.maps[context]
            .bits
            .as_ref()
            .filter(|_| self.models[0].reference.is_some())
        else {
            return Ok(());
        };
        // An X on the strobe gives no bits, so the frame fails if it needed them.
        if self.open.is_empty() || bits.strobe.holds(edges) != Some(true) {
            return Ok(());
        }
        let is_own = |frame: &Frame| bits.is_shared || frame.place.context == context;
        // The next frame may start at the very edge that has this one's `done` and its bits.
        let is_done_now =
            |frame: &Frame| self.last_done == Some(self.now.edge) && frame.timing.is_done();
        let waits = |frame: &Frame| {
            let may_be_older = bits.overlaps_next_frame || is_done_now(frame);
            is_own(frame) && may_be_older && (!frame.has_inputs || frame.awaits_bits())
        };
        let waiting = self.open.iter().position(waits);
        let Some(index) = waiting.or(self.open.iter().rposition(is_own)) else {
            return Ok(());
        };
        self.choose_model(index, edges)?;
        self.find_inputs(index)?;
        let frame = &mut self.open[index];
        let Some(data) = &mut frame.data else {
            return Ok(());
        };
        let strobe = read_strobe(bits, edges, data.position());
        let bit = |index: usize| {
            bits.value.bit(
                edges,
                if bits.msb_first {
                    bits.value.width - 1 - index
                } else {
                    index
                },
            )
        };
        if let Err(message) = data.take(strobe, bit) {
            frame.fail_data(self.now, &message);
        }
        Ok(())
    }
}

fn read_strobe(bits: &Bits, edges: &Edges, next_position: usize) -> Strobe {
    let number = |expr: &Option<Expr>, default: usize| match expr {
        Some(expr) => expr.value(edges)?.try_into().ok(),
        None => Some(default),
    };
    Strobe {
        position: number(&bits.index, next_position),
        count: number(&bits.count, bits.value.width),
        bus_width: bits.value.width,
    }
}
