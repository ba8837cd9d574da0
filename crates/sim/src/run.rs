//! Steps the machine over frames.

use hw_model::Machine;
use serde::Serialize;

use crate::frames::Frame;
use crate::output::{bit_string, render, ron_text};
use crate::trace::{Recorder, Sink};
use crate::{Design, Document, Format, Frames, Report, Result};
use files::bail;

/// No frame of more cycles than this is stepped.
const MAX_CYCLES: u64 = 1 << 32;

/// The report, and what each frame decoded to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The timing, which is the same for every frame.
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
    /// How many differ from the sent ones, if those are known.
    pub bit_errors: Option<usize>,
    /// Whether none does.
    pub correct: Option<bool>,
}

/// The information bits of the frame that the machine has decoded.
pub(crate) fn decoded(design: &Design, machine: &Machine, information: &[u32]) -> Vec<u8> {
    let bits = if design.is_systematic() {
        machine.codeword()
    } else {
        machine.bits()
    };
    information.iter().map(|&i| bits[i as usize]).collect()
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
        let mut results = Vec::new();
        for frame in frames.iter(design)? {
            step(&mut machine, &frame, traces)?;
            if machine.cycle() != report.cycles.decode {
                bail!(
                    "the machine took {} cycles and the count is {}; this is a bug in polarsim",
                    machine.cycle(),
                    report.cycles.decode
                );
            }
            let bits = decoded(design, &machine, &information);
            let bit_errors = frame.sent.map(|sent| differences(&sent, &bits));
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
                bit_errors,
                correct: bit_errors.map(|errors| errors == 0),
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
        for frame in self.frames.iter().take(SHOWN) {
            let cut = if frame.bits.len() > 64 { "…" } else { "" };
            let verdict = match frame.bit_errors {
                Some(0) => "  equal to the sent bits".into(),
                Some(errors) => format!("  {errors} bit errors"),
                None => String::new(),
            };
            text += &format!(
                "frame {}: {}{cut}{verdict}\n",
                frame.frame,
                &frame.bits[..frame.bits.len().min(64)]
            );
        }
        if self.frames.len() > SHOWN || self.frames.iter().any(|frame| frame.bits.len() > 64) {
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
