//! Steps the machine beside one frame of the dump, and stops at the first wrong value.

use std::sync::Arc;

use hw_model::{Machine, Turn};
use sim::{Design, Result};
use waveform::sampling::Edges;

use super::compare::{Comparer, Coverage};
use super::explain::Recording;
use super::wrong::WrongValue;
use crate::map::{Shown, ValueProbe, reads_flip_flops};

/// The most lanes that are recorded of a frame. A frame with more is judged, but not compared again under
/// other settings.
const MAX_RECORDED_LANES: usize = 1 << 24;

/// Judges the values of one frame, cycle by cycle.
pub(crate) struct ValueJudge<'a> {
    design: &'a Design,
    probes: &'a [ValueProbe],
    machine: Machine<'a>,
    comparer: Comparer<'a>,
    is_running: bool,
    recording: Option<Recording>,
    recorded_lanes: usize,
}

impl<'a> ValueJudge<'a> {
    pub(crate) fn new(
        design: &'a Design,
        mut machine: Machine<'a>,
        probes: &'a [ValueProbe],
        llrs: Arc<[f64]>,
        turn: Turn,
    ) -> Result<Self> {
        machine.take_turn(&turn);
        machine.load(&llrs)?;
        let readings: Vec<_> = probes.iter().map(|probe| probe.reading).collect();
        Ok(Self {
            design,
            probes,
            machine,
            comparer: Comparer::new(design, turn.clone(), readings.clone()),
            is_running: true,
            recording: Some(Recording {
                llrs,
                turn,
                readings,
                cycles: Vec::new(),
            }),
            recorded_lanes: 0,
        })
    }

    /// Stops comparing. Once the frame's timing differs from the model's, its values cannot be matched to
    /// cycles.
    pub(crate) fn stop(&mut self) {
        self.is_running = false;
    }

    /// Compares the next cycle of the decode. Returns the frame's first wrong value, if it is in this cycle.
    /// `stage` is that of the model's operation in this cycle.
    pub(crate) fn cycle(&mut self, edges: &Edges, stage: Option<u8>) -> Result<Option<WrongValue>> {
        let is_sooner = stage.is_some_and(|stage| reads_flip_flops(self.design, stage));
        let shown: Vec<Shown> = self
            .probes
            .iter()
            .map(|probe| probe.observe(edges, is_sooner))
            .collect();
        self.record(&shown);
        if !self.is_running {
            return Ok(None);
        }
        self.comparer.shown = shown;
        let has_more = self.machine.tick(Some(&mut self.comparer))?;
        self.comparer.end_cycle();
        self.is_running = has_more && self.comparer.wrong.is_none();
        Ok(self.comparer.wrong.clone())
    }

    fn record(&mut self, shown: &[Shown]) {
        for entry in shown {
            self.recorded_lanes += match entry {
                Shown::Lanes { buses, .. } => buses.iter().map(Vec::len).sum(),
                _ => 1,
            };
        }
        match &mut self.recording {
            Some(recording) if self.recorded_lanes <= MAX_RECORDED_LANES => {
                recording.cycles.push(shown.into())
            }
            _ => self.recording = None,
        }
    }

    /// How many values each entry has shown so far.
    pub(crate) fn coverage(&self) -> &[Coverage] {
        &self.comparer.coverage
    }

    /// Gives the machine back, with the coverage of each entry and the recording of the frame.
    pub(crate) fn finish(self) -> (Machine<'a>, Vec<Coverage>, Option<Recording>) {
        (self.machine, self.comparer.coverage, self.recording)
    }
}
