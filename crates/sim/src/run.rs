//! Steps the machine over frames.

use hw_model::Machine;
use serde::Serialize;

use crate::frames::Frame;
use crate::output::{bit_string, render, ron_text};
use crate::trace::{Recorder, Sink, Value};
use crate::{Design, Document, Format, Frames, Report, Result};
use files::bail;

/// No frame of more cycles than this is stepped.
const MAX_CYCLES: u64 = 1 << 32;

/// The report, and what each frame decoded to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The timing, in the worst case.
    #[serde(flatten)]
    pub report: Report,
    seed: Option<u64>,
    channel: Option<String>,
    saturated_llrs: Option<u64>,
    frame_errors: Option<usize>,
    /// The frames, in order.
    pub frames: Vec<FrameResult>,
}

/// One decoded frame.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FrameResult {
    /// Its number, from 1.
    pub frame: u64,
    /// The ticks that it took.
    pub cycles: u64,
    /// The decoded information bits.
    pub bits: String,
    /// Those of them that are not the CRC.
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
    /// How many bits of the payload differ from the sent ones, if those are known.
    pub bit_errors: Option<usize>,
    /// Whether there is an output, and none does.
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

fn differences(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}

/// Decodes a frame, and sends every cycle to `traces`.
fn step(machine: &mut Machine, frame: &Frame, traces: &mut [Box<dyn Sink + '_>]) -> Result<()> {
    if traces.is_empty() {
        machine.decode(&frame.llrs, None)?;
        return Ok(());
    }
    machine.load(&frame.llrs)?;
    let mut recorder = Recorder::new(frame.number);
    let mut running = true;
    while running {
        running = machine.tick(Some(&mut recorder))?;
        if let Some(record) = recorder.take() {
            for trace in traces.iter_mut() {
                trace.cycle(&record)?;
            }
        }
    }
    Ok(())
}

impl FrameResult {
    fn line(&self, shows_cycles: bool) -> String {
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
        parts.extend(
            self.passes
                .filter(|&passes| passes > 1)
                .map(|passes| format!("in {passes} passes")),
        );
        parts.join("  ") + "\n"
    }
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
        let extent = frames.extent(design)?;
        for trace in traces.iter() {
            trace.expect(&extent)?;
        }
        let mut machine = design.machine()?;
        let information = design.information_set()?;
        let payload_set = design.payload_set()?;
        let check = &design.architecture().crc_check;
        let bounds = extent.frame_cycles..=report.cycles.decode;
        let mut results = Vec::new();
        for frame in frames.iter(design)? {
            step(&mut machine, &frame, traces)?;
            if !bounds.contains(&machine.cycle()) {
                bail!(
                    "the machine took {} cycles and the count is {bounds:?}; this is a bug in polarsim",
                    machine.cycle()
                );
            }
            let bits = decoded(design, &machine, &information);
            let payload = decoded(design, &machine, &payload_set);
            let bit_errors = frame.sent.map(|sent| differences(&sent, &payload));
            tracing::debug!(
                frame = frame.number,
                cycles = machine.cycle(),
                ?bit_errors,
                "decoded"
            );
            let result = FrameResult {
                frame: frame.number,
                cycles: machine.cycle(),
                bits: bit_string(&bits),
                payload: bit_string(&payload),
                crc_passed: machine.crc_passed(),
                passes: check.retry.map(|_| machine.passes()),
                stopped: check.stop_early.then(|| machine.has_stopped()),
                metrics: Value::metrics(machine.metrics()),
                bit_errors,
                correct: bit_errors.map(|errors| errors == 0 && !machine.has_stopped()),
            };
            for trace in traces.iter_mut() {
                trace.frame(result.frame, &result.bits)?;
            }
            results.push(result);
            tracing::trace!(target: "progress", done = results.len(), total = frames.count());
        }
        let mut run = Self {
            report,
            seed: None,
            channel: None,
            saturated_llrs: None,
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
