//! Steps the machine over frames.

use files::{Stop, bail};
use hw_model::{Flight, Machine, Turn};
use serde::Serialize;

use super::frame_result::{FrameResult, Readout};
use super::frames::Frame;
use super::overflows::OverflowTotals;
use crate::io::{render, ron_text};
use crate::trace::{Recorder, Sink};
use crate::{Design, Document, Format, Frames, Report, Result};

/// The most cycles that a frame may have if the machine is to be stepped through it.
const MAX_CYCLES: u64 = 1 << 32;

/// The result of `polarsim run`: the latency report, and what each frame decoded to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The design's latency report, which is for the worst case.
    #[serde(flatten)]
    pub report: Report,
    seed: Option<u64>,
    channel: Option<String>,
    saturated_llrs: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    overflows: Option<OverflowTotals>,
    frame_errors: Option<usize>,
    /// The result of each frame, in order.
    pub frames: Vec<FrameResult>,
}

/// Decodes a frame, and sends every cycle to `traces`.
fn step(
    design: &Design,
    machine: &mut Machine,
    frame: &Frame,
    turn: Option<&Turn>,
    traces: &mut [Box<dyn Sink + '_>],
) -> Result<()> {
    if let Some(turn) = turn {
        machine.take_turn(turn);
    }
    if traces.is_empty() {
        machine.decode(&frame.llrs, None)?;
        return Ok(());
    }
    machine.load(&frame.llrs)?;
    for trace in traces.iter_mut() {
        trace.channel_llrs(frame.number, &frame.llrs);
    }
    let mut recorder = Recorder::new(frame.number, frame.sent_u.as_deref(), design, turn);
    let mut running = true;
    while running {
        Stop::check()?;
        running = machine.tick(Some(&mut recorder))?;
        if let Some(record) = recorder.take() {
            for trace in traces.iter_mut() {
                trace.cycle(&record)?;
            }
        }
    }
    Ok(())
}

impl Run {
    /// Decodes `frames`, and sends every cycle to `traces`. The caller finishes the traces.
    pub fn new(
        design: &Design,
        frames: &Frames,
        traces: &mut [Box<dyn Sink + '_>],
    ) -> Result<Self> {
        design
            .length()
            .listed()
            .map_err(|invalid| design.explain(invalid))?;
        let report = Report::new(design)?;
        if report.cycles.decode > MAX_CYCLES {
            bail!(
                "a frame takes {} cycles, and at most 2^32 are stepped; use `latency`",
                report.cycles.decode
            );
        }
        if matches!(frames, Frames::File(_))
            && !frames.count(design).is_multiple_of(design.segments())
        {
            bail!(
                "a frame of this code has two segments, and the LLR file has an odd number; give each segment a line"
            );
        }
        let extent = frames.extent(design)?;
        for trace in traces.iter() {
            trace.expect(&extent)?;
        }
        let mut machine = design.machine()?;
        let mut overflows = None;
        if design.fixed_point().is_some() {
            machine.count_overflows();
            overflows = Some(OverflowTotals::new(design.length().log2()));
        }
        let readout = Readout::new(design, matches!(frames, Frames::Random(_)))?;
        let mut flight = design.flight()?;
        let mut results: Vec<FrameResult> = Vec::new();
        for (done, frame) in (1u64..).zip(frames.iter(design)?) {
            Stop::check()?;
            let turn = flight.as_mut().map(Flight::next_turn);
            step(design, &mut machine, &frame, turn.as_ref(), traces)?;
            let mut result = readout.segment(&machine, &frame);
            result.first_clock = turn.as_ref().map(|turn| turn.offset + 1);
            result.overflows = overflows
                .as_mut()
                .map(|totals| totals.add(&machine.overflows()));
            let bounds = match turn {
                Some(turn) => turn.cycles..=turn.cycles,
                None => extent.frame_cycles..=report.cycles.decode / design.segments(),
            };
            if !bounds.contains(&result.cycles) {
                bail!(
                    "the machine took {} cycles and the count is {bounds:?}; this is a bug in polarsim",
                    result.cycles
                );
            }
            tracing::debug!(result.frame, result.cycles, ?result.bit_errors, "decoded");
            for trace in traces.iter_mut() {
                trace.all_bits(frame.number, machine.bits());
                trace.frame(frame.number, &result.bits)?;
            }
            match results.last_mut() {
                Some(earlier) if earlier.frame == result.frame => earlier.join(result),
                _ => results.push(result),
            }
            tracing::trace!(target: "progress", done, total = frames.count(design));
        }
        let mut run = Self {
            report,
            seed: None,
            channel: None,
            saturated_llrs: None,
            overflows,
            frame_errors: None,
            frames: results,
        };
        match frames {
            Frames::Random(random) => {
                let wrong = run
                    .frames
                    .iter()
                    .filter(|frame| frame.correct == Some(false));
                run.frame_errors = Some(wrong.count());
                run.seed = Some(random.seed);
                run.channel = Some(ron_text(&random.channel.unwrap_or(design.channel())));
            }
            Frames::File(file) => run.saturated_llrs = Some(file.saturated()),
        }
        Ok(run)
    }

    fn text(&self) -> String {
        const SHOWN: usize = 16;
        let mut text = self.report.text() + "\n";
        let cycles_vary = self
            .report
            .least_cycles
            .is_some_and(|least| least != self.report.cycles);
        for frame in self.frames.iter().take(SHOWN) {
            text += &frame.line(cycles_vary);
        }
        if self.frames.len() > SHOWN || self.frames.iter().any(|frame| frame.payload.len() > 64) {
            text += "(--format json has every bit of every frame)\n";
        }
        if let (Some(errors), Some(channel), Some(seed)) =
            (self.frame_errors, &self.channel, self.seed)
        {
            text += &format!(
                "{errors} of {} frames wrong over {channel}, seed {seed}\n",
                self.frames.len()
            );
        }
        if let Some(overflows) = &self.overflows {
            text += &overflows.text();
        }
        text
    }
}

impl Document for Run {
    fn render(&self, format: Format) -> Result<String> {
        if format == Format::Text {
            Ok(self.text())
        } else {
            render(self, || self.report.table(), format)
        }
    }
}
