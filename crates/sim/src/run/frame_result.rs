//! What one frame decoded to.

use hw_model::Machine;
use serde::Serialize;

use super::frames::Frame;
use crate::io::bit_string;
use crate::trace::Value;
use crate::{Design, Result};

/// One decoded frame.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FrameResult {
    /// The frame's number, counted from 1.
    pub frame: u64,
    /// The cycles that the frame's decode took.
    pub cycles: u64,
    /// The cycle of the shared clock in which this frame has its cycle 1, if frames overlap.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_clock: Option<u64>,
    /// The decoded information bits in the order of u, of each segment in turn.
    pub bits: String,
    /// The payload that the decoded bits carry.
    pub payload: String,
    /// Whether the decoded bits have the right CRC, if the code has a CRC.
    pub crc_passed: Option<bool>,
    /// How many passes the frame took, if the decoder can retry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passes: Option<u32>,
    /// Whether the decode ended early and without an output, if the decoder can stop early.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<bool>,
    /// The final metric in each slot of a list. An empty slot has none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    metrics: Vec<Option<Value>>,
    /// How many results saturated or wrapped, in fixed point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overflows: Option<u64>,
    /// How many bits of the payload differ from the sent ones, if those are known.
    pub bit_errors: Option<usize>,
    /// Whether the decoder gave an output without any bit error, if the sent bits are known. A frame that is
    /// not meant for the decoder is correct if it fails the CRC.
    pub correct: Option<bool>,
}

/// The decoded bits at `positions`. They are bits of x for a systematic code, and otherwise bits of u.
pub(crate) fn decoded(design: &Design, machine: &Machine, positions: &[u32]) -> Vec<u8> {
    let bits = if design.is_systematic() {
        machine.codeword()
    } else {
        machine.bits()
    };
    positions.iter().map(|&i| bits[i as usize]).collect()
}

/// Reads the result of each decode from a design's machine.
pub(crate) struct Readout<'a> {
    design: &'a Design,
    information: Vec<u32>,
    payload: Vec<u32>,
    filler_bits: usize,
    /// Whether the frames are known not to be for the decoder.
    are_foreign: bool,
}

impl<'a> Readout<'a> {
    pub(crate) fn new(design: &'a Design, are_random: bool) -> Result<Self> {
        Ok(Self {
            design,
            information: design.information_set()?,
            payload: design.payload_set()?,
            filler_bits: design.code()?.filler_bits() as usize,
            are_foreign: are_random && !design.source().traffic().is_own(),
        })
    }

    /// The result of the segment that `machine` has just decoded.
    pub(crate) fn segment(&self, machine: &Machine, frame: &Frame) -> FrameResult {
        let design = self.design;
        let check = &design.architecture().crc_check;
        let is_first = (frame.number - 1).is_multiple_of(design.segments());
        let filler_bits = if is_first { self.filler_bits } else { 0 };
        let payload = decoded(design, machine, &self.payload[filler_bits..]);
        let differences = |sent: &Vec<u8>| {
            sent[filler_bits..]
                .iter()
                .zip(&payload)
                .filter(|(a, b)| a != b)
                .count()
        };
        let bit_errors = frame.sent.as_ref().map(differences);
        let correct = if self.are_foreign {
            machine.crc_passed().map(|passed| !passed)
        } else {
            bit_errors.map(|errors| errors == 0 && !machine.has_stopped())
        };
        FrameResult {
            frame: frame.number.div_ceil(design.segments()),
            cycles: machine.cycle(),
            first_clock: None,
            bits: bit_string(&decoded(design, machine, &self.information)),
            payload: bit_string(&payload),
            crc_passed: machine.crc_passed(),
            passes: check.retry.map(|_| machine.passes()),
            stopped: check.stop_early.then(|| machine.has_stopped()),
            metrics: Value::metrics(machine.metrics()),
            overflows: None,
            bit_errors,
            correct,
        }
    }
}

impl FrameResult {
    /// Adds the frame's next segment.
    pub(crate) fn join(&mut self, next: Self) {
        self.cycles += next.cycles;
        self.bits += &next.bits;
        self.payload += &next.payload;
        self.crc_passed = self.crc_passed.zip(next.crc_passed).map(|(a, b)| a && b);
        self.passes = self.passes.zip(next.passes).map(|(a, b)| a + b);
        self.stopped = self.stopped.max(next.stopped);
        self.metrics.extend(next.metrics);
        self.overflows = self.overflows.zip(next.overflows).map(|(a, b)| a + b);
        self.bit_errors = self.bit_errors.zip(next.bit_errors).map(|(a, b)| a + b);
        self.correct = match self.bit_errors {
            Some(_) => self.correct.min(next.correct),
            // A false alarm needs the right CRC in both segments.
            None => self.correct.max(next.correct),
        };
    }

    pub(crate) fn line(&self, shows_cycles: bool) -> String {
        let cut = if self.payload.len() > 64 { "…" } else { "" };
        let mut parts = vec![format!("frame {}: {:.64}{cut}", self.frame, self.payload)];
        match (self.stopped, self.bit_errors) {
            (Some(true), _) => parts.push("stopped early".into()),
            (_, Some(0)) => parts.push("equal to the sent bits".into()),
            (_, Some(errors)) => parts.push(format!("{errors} bit errors")),
            (_, None) => {}
        }
        match self.crc_passed {
            Some(true) => parts.push("CRC passes".into()),
            Some(false) => parts.push("CRC fails".into()),
            None => {}
        }
        if shows_cycles {
            parts.push(format!("{} cycles", self.cycles));
        }
        if let Some(clock) = self.first_clock {
            parts.push(format!("from clock {clock}"));
        }
        if let Some(passes) = self.passes
            && passes > 1
        {
            parts.push(format!("in {passes} passes"));
        }
        parts.join("  ") + "\n"
    }
}
