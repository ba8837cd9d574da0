use std::path::PathBuf;

use sim::files::{extension, write_file};
use sim::trace::{self, Header, Sink, Window};
use sim::{Design, Error, Format, Result};

use crate::args::{Emit, FilterArgs, Forms, FrameArgs, Settings, grid};

/// The most cycles of a frame whose schedule is printed without `--schedule`. N must also be at most half of
/// this number.
const SMALL: u64 = 128;

/// Decode frames on the stepped machine, and show the schedule and the latency
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  polarsim run fig3-p2\n  polarsim run nr-ssc --frames 10 --trace ssc.html"
)]
pub struct Run {
    /// A RON file, or the name of a preset
    config: String,
    #[command(flatten)]
    settings: Settings,
    /// Write a trace: .txt, .csv, .jsonl, .html, .svg, .png, .pdf, .vcd, .fst, or .json for Perfetto; may be repeated
    #[arg(long, value_name = "FILE")]
    trace: Vec<PathBuf>,
    /// Write the map with which `check` reads the .vcd or .fst trace, which then also shows the ports
    #[arg(long, value_name = "FILE")]
    write_map: Option<PathBuf>,
    /// Print the schedule, whatever its size
    #[arg(long)]
    schedule: bool,
    /// Never print the schedule
    #[arg(long, conflicts_with = "schedule")]
    no_schedule: bool,
    #[command(flatten)]
    emit: Emit,
    #[command(flatten)]
    frames: FrameArgs,
    #[command(flatten)]
    filter: FilterArgs,
}

impl Run {
    /// Opens the files of `--trace`.
    fn trace_files(&self, design: &Design) -> Result<Vec<Box<dyn Sink>>> {
        let is_waveform = |path: &PathBuf| ["vcd", "fst"].contains(&extension(path).as_str());
        if self.write_map.is_some() && !self.trace.iter().any(is_waveform) {
            return Err(Error::new(
                "--write-map writes the map of a waveform; add --trace with a .vcd or .fst file",
            ));
        }
        if self.trace.is_empty() {
            return Ok(Vec::new());
        }
        let header = Header::new(design)?;
        let mut sinks = Vec::new();
        for path in &self.trace {
            let sink = if self.write_map.is_some() {
                trace::create_with_ports(path, design)?
            } else {
                trace::create(path, &header)?
            };
            sinks.push(self.filter.filter().apply(sink));
        }
        Ok(sinks)
    }

    pub fn run(self) -> Result<()> {
        self.emit.offer(Forms::Table)?;
        let design = self.settings.design(&self.config)?;
        let outputs = self.trace.iter().chain(&self.write_map);
        self.emit
            .prepare(outputs, self.frames.file.inputs(&design))?;
        let frames = self.frames.frames(&design)?;
        let filters_without_trace = self.filter.is_set() && self.trace.is_empty();
        let asked = self.schedule || filters_without_trace;
        let printable = self.emit.format == Format::Text && !self.no_schedule;
        if asked && !printable {
            return Err(Error::new(
                "the schedule is printed as text only; write it with --trace FILE",
            ));
        }
        let mut traces = self.trace_files(&design)?;
        let mut filter = self.filter.filter();
        let is_small = design.length().get() <= SMALL / 2 && design.tally()?.total() <= SMALL;
        if asked || (printable && is_small) {
            // One frame is enough to show the schedule.
            let first = if let sim::Frames::Random(random) = &frames {
                random
                    .first
                    .saturating_sub(1)
                    .saturating_mul(design.segments())
                    .saturating_add(1)
            } else {
                1
            };
            filter.frames.get_or_insert(Window::new(first, first));
            traces.push(grid(
                &filter,
                self.trace.is_empty() && self.emit.output.is_empty(),
            ));
        }
        let run = sim::Run::new(&design, &frames, &mut traces)?;
        for trace in traces {
            trace.finish()?;
        }
        if let Some(path) = &self.write_map {
            write_file(path, &trace::waveform_map(&design)?)?;
        }
        self.emit.emit(&run)
    }
}
