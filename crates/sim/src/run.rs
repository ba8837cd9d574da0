//! Steps the machine over frames.

use hw_model::Machine;
use serde::Serialize;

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
        let (mut machine, information) = (design.machine()?, design.information_set()?);
        let mut results = Vec::new();
        for frame in frames.iter(design)? {
            let mut recorder = Recorder::new(frame.number);
            if traces.is_empty() {
                machine.decode(&frame.llrs, None)?;
            } else {
                machine.load(&frame.llrs)?;
                let mut running = true;
                while running {
                    running = machine.tick(Some(&mut recorder))?;
                    if let Some(record) = recorder.take() {
                        traces
                            .iter_mut()
                            .try_for_each(|trace| trace.cycle(&record))?;
                    }
                }
            }
            if machine.cycle() != report.cycles.decode {
                bail!(
                    "the machine took {} cycles and the count is {}; this is a bug in polarsim",
                    machine.cycle(),
                    report.cycles.decode
                );
            }
            let bits = decoded(design, &machine, &information);
            let bit_errors = frame.sent.map(|sent| {
                sent.iter()
                    .zip(&bits)
                    .filter(|(sent, bit)| sent != bit)
                    .count()
            });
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
            traces
                .iter_mut()
                .try_for_each(|trace| trace.frame(result.frame, &result.bits))?;
            results.push(result);
        }
        let (random, file) = match frames {
            Frames::Random(random) => (Some(random), None),
            Frames::File(file) => (None, Some(file)),
        };
        Ok(Self {
            report,
            seed: random.map(|random| random.seed),
            channel: random.map(|random| ron_text(&random.channel.unwrap_or(design.channel()))),
            saturated_llrs: file.map(|file| file.saturated()),
            frame_errors: random.map(|_| {
                results
                    .iter()
                    .filter(|frame| frame.correct == Some(false))
                    .count()
            }),
            frames: results,
        })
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
