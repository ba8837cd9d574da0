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
    /// Its number, from 1.
    pub frame: u64,
    /// The ticks that it took.
    pub cycles: u64,
    /// Where frames overlap: the cycle of the clock that is its cycle 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_clock: Option<u64>,
    /// The decoded information bits in the order of u, of each segment in turn.
    pub bits: String,
    /// The payload that they carry.
    pub payload: String,
    /// Whether they pass the CRC, if there is one.
    pub crc_passed: Option<bool>,
    /// How many passes it took, if the decoder can retry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passes: Option<u32>,
    /// Whether it ended early and without an output, if the decoder can.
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
    /// Whether there is an output, and none does. A frame that is not for the decoder should fail the CRC.
    pub correct: Option<bool>,
}

/// Some bits of the frame that the machine has decoded.
pub(crate) fn decoded(design: &Design, machine: &Machine, positions: &[u32]) -> Vec<u8> {
    let bits = if design.is_systematic() {
        machine.codeword()
    } else {
        machine.bits()
    };
    positions.iter().map(|&i| bits[i as usize]).collect()
}

/// Reads results off a design's machine.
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
            are_foreign: are_random && !design.config.traffic.is_own(),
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
            // A false alarm needs both segments to pass.
            None => self.correct.max(next.correct),
        };
    }

    pub(crate) fn line(&self, shows_cycles: bool) -> String {
        let cut = if self.payload.len() > 64 { "…" } else { "" };
        let mut parts = vec![format!("frame {}: {:.64}{cut}", self.frame, self.payload)];
        parts.extend(match (self.stopped, self.bit_errors) {
            (Some(true), _) => Some("stopped early".into()),
            (_, Some(0)) => Some("equal to the sent bits".into()),
            (_, errors) => errors.map(|errors| format!("{errors} bit errors")),
        });
        parts.extend(
            self.crc_passed
                .map(|passed| if passed { "CRC passes" } else { "CRC fails" }.into()),
        );
        parts.extend(shows_cycles.then(|| format!("{} cycles", self.cycles)));
        parts.extend(self.first_clock.map(|clock| format!("from clock {clock}")));
        parts.extend(
            self.passes
                .filter(|&passes| passes > 1)
                .map(|passes| format!("in {passes} passes")),
        );
        parts.join("  ") + "\n"
    }
}
