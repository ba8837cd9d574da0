//! The channel LLRs, as a dump shows them on their way into the decoder.

use std::collections::VecDeque;

use files::Result;
use polar_core::bit_reverse;
use sim::Design;
use waveform::expr::Expr;
use waveform::sampling::Edges;

use super::binder::Binder;
use super::bus::{Coding, Format, Signals};
use super::file::WrittenLlrs;

/// The most LLRs that are queued, so that a strobe that never falls cannot fill the memory.
const MAX_QUEUED: usize = 1 << 25;

/// The port on which the channel LLRs come in, bound to the signals of a dump.
pub(crate) struct LlrPort {
    pub(crate) strobe: Expr,
    signals: Signals,
    format: Format,
    is_bit_reversed: bool,
}

impl LlrPort {
    pub(crate) fn bind(
        binder: &mut Binder,
        written: &WrittenLlrs,
        design: &Design,
    ) -> Result<Self> {
        let length = design.length().get() as usize;
        let fixed = design.fixed_point();
        let signals = Signals::bind(binder, "llrs.value", &written.value, 0, length)?;
        let usual = fixed.map(|fixed| fixed.channel_bits().into());
        let lane_bits = written
            .lane_bits
            .map(usize::from)
            .or(signals.lane_bits(usual, length));
        let lane_bits = signals
            .checked_lane_bits(lane_bits)
            .map_err(|message| binder.file.error_in("llrs.value", message))?;
        let coding = match written
            .sign_magnitude
            .or(fixed.map(|fixed| fixed.stores_signs()))
        {
            Some(true) => Coding::SignMagnitude,
            _ => Coding::TwosComplement,
        };
        Ok(Self {
            strobe: binder.number("llrs.strobe", &written.strobe)?,
            signals,
            format: Format {
                lane_bits,
                coding,
                is_negated: written.negated,
                is_reversed: written.msb_first,
            },
            is_bit_reversed: written.bit_reversed,
        })
    }

    /// How many LLRs a word holds.
    pub(crate) fn lanes(&self) -> usize {
        match &self.signals {
            Signals::Packed(bus) => bus.width / self.format.lane_bits,
            Signals::Array(elements) => elements.len(),
        }
    }

    /// How many bits come in at this edge. None do if the strobe is low or X.
    pub(crate) fn bits_at(&self, edges: &Edges) -> usize {
        if self.strobe.holds(edges) == Some(true) {
            self.signals.width()
        } else {
            0
        }
    }
}

/// The LLRs that have come in, and that no frame has taken yet. An LLR of `None` is X.
#[derive(Clone, Default)]
pub(crate) struct LlrQueue {
    llrs: VecDeque<Option<f64>>,
    /// For how many edges no word has come in, though the decoder did not wait for one.
    pub(crate) idle_cycles: u64,
}

impl LlrQueue {
    /// Takes the word that is on the port at this edge.
    pub(crate) fn push(&mut self, port: &LlrPort, edges: &Edges) {
        self.idle_cycles = 0;
        if self.llrs.len() < MAX_QUEUED {
            let lanes = port.signals.read(edges, port.format.lane_bits);
            self.llrs
                .extend((0..lanes.len()).map(|lane| port.format.number(&lanes, lane)));
        }
    }

    /// How many LLRs are queued.
    pub(crate) fn count(&self) -> u64 {
        self.llrs.len() as u64
    }

    /// Takes the LLRs of the oldest frame, whose last word may be partly empty. With `takes_all`, it is an
    /// error if more LLRs are queued behind that frame.
    pub(crate) fn take(
        &mut self,
        port: &LlrPort,
        design: &Design,
        takes_all: bool,
    ) -> std::result::Result<Vec<f64>, String> {
        let length = design.length().get() as usize;
        let wanted = length.next_multiple_of(port.lanes());
        let count = if takes_all {
            self.llrs.len()
        } else {
            wanted.min(self.llrs.len())
        };
        let taken: Vec<_> = self.llrs.drain(..count).collect();
        if count != wanted {
            return Err(format!(
                "{count} LLRs come in before the decode, and N is {length}; check `llrs` in the map"
            ));
        }
        let range = design.fixed_point().map(|fixed| fixed.channel_range());
        let mut llrs = Vec::new();
        for (index, llr) in taken[..length].iter().enumerate() {
            let Some(llr) = *llr else {
                return Err(format!("input LLR {index} is X"));
            };
            if let Some((least, most)) =
                range.filter(|&(least, most)| llr < least.into() || llr > most.into())
            {
                return Err(format!(
                    "input LLR {index} is {llr}, and the channel holds {least} to {most}; check llr.channel_bits and llr.overflow"
                ));
            }
            // Adding 0 turns −0 into 0.
            llrs.push(llr + 0.0);
        }
        if port.is_bit_reversed {
            bit_reverse(&mut llrs);
        }
        Ok(llrs)
    }
}
