//! Trace-event JSON for Perfetto. A cycle is drawn as one microsecond, and frames follow each other.
//! Where they overlap, each frame in flight has a process of its own.

use std::collections::BTreeSet;
use std::io::Write;
use std::ops::Range;

use files::Output;
use serde_json::{Value, json};

use crate::Result;
use crate::trace::record::{Cycle, Header, span};
use crate::trace::sink::Sink;

/// A row of Perfetto's display. Its number is written as the id of a thread.
#[derive(Clone, Copy, PartialEq)]
enum Track {
    Operations = 1,
    Stalls = 2,
    Decisions = 3,
}

fn process(cycle: &Cycle) -> u64 {
    1 + cycle.context.unwrap_or(0)
}

/// A named stretch of time on a track.
struct Slice {
    process: u64,
    track: Track,
    name: String,
    args: Value,
    time: Range<u64>,
}

impl Slice {
    /// A slice of one cycle, for the operation or the stall that owns the cycle.
    fn of_owner(cycle: &Cycle, time: u64) -> Self {
        let (track, name) = match cycle.phase.stall() {
            Some(cause) => (Track::Stalls, cause.name().into()),
            None => (
                Track::Operations,
                format!("{} {}", cycle.label(), cycle.node.stage),
            ),
        };
        let mut args = json!({
            "frame": cycle.frame,
            "op": cycle.op,
            "stage": cycle.node.stage,
            "node": span(cycle.node),
        });
        if let Some(rule) = &cycle.rule {
            args["rule"] = json!(rule);
        }
        Self {
            process: process(cycle),
            track,
            name,
            args,
            time: time..time + 1,
        }
    }

    fn is_continued_by(&self, next: &Self) -> bool {
        self.time.end == next.time.start
            && self.track == next.track
            && self.name == next.name
            && self.args == next.args
    }
}

pub(super) struct Perfetto {
    output: Output,
    frame_cycles: u64,
    frame: Option<u64>,
    /// The time of the current frame's cycle 0.
    origin: u64,
    /// The slice that the next cycle may lengthen.
    open: Option<Slice>,
    busy_pes: Option<usize>,
    /// The processes whose names have been written already.
    named: BTreeSet<u64>,
}

impl Perfetto {
    pub(super) fn new(mut output: Output, header: &Header) -> Result<Self> {
        let process =
            json!({"ph": "M", "pid": 1, "name": "process_name", "args": {"name": header.name}});
        write!(output, "{{\"traceEvents\":[\n{process}")?;
        let mut perfetto = Self {
            output,
            frame_cycles: header.frame_cycles.min(1 << 32),
            frame: None,
            origin: 0,
            open: None,
            busy_pes: None,
            named: BTreeSet::new(),
        };
        perfetto.name_tracks(1)?;
        Ok(perfetto)
    }

    fn name_tracks(&mut self, process: u64) -> Result<()> {
        if !self.named.insert(process) {
            return Ok(());
        }
        if process > 1 {
            let name = format!("context {}", process - 1);
            self.event(
                json!({"ph": "M", "pid": process, "name": "process_name", "args": {"name": name}}),
            )?;
        }
        for (track, name) in [
            (Track::Operations, "operations"),
            (Track::Stalls, "stalls"),
            (Track::Decisions, "decisions"),
        ] {
            self.event(json!({
                "ph": "M", "pid": process, "tid": track as u8, "name": "thread_name", "args": {"name": name},
            }))?;
        }
        Ok(())
    }

    fn event(&mut self, event: Value) -> Result<()> {
        Ok(write!(self.output, ",\n{event}")?)
    }

    fn slice(
        &mut self,
        Slice {
            process,
            track,
            name,
            args,
            time,
        }: Slice,
    ) -> Result<()> {
        self.event(json!({
            "tid": track as u8, "name": name, "args": args,
            "ph": "X", "pid": process, "ts": time.start, "dur": time.end - time.start,
        }))
    }
}

impl Sink for Perfetto {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        if self.frame.is_some_and(|frame| frame != cycle.frame) {
            self.origin += self.frame_cycles;
            if cycle.context.is_some() {
                self.busy_pes = None;
            }
        }
        self.frame = Some(cycle.frame);
        self.name_tracks(process(cycle))?;
        let time = cycle.clock.unwrap_or(self.origin + cycle.cycle);

        let owner = Slice::of_owner(cycle, time);
        if let Some(open) = &mut self.open
            && open.is_continued_by(&owner)
        {
            open.time.end = owner.time.end;
        } else if let Some(done) = self.open.replace(owner) {
            self.slice(done)?;
        }
        for bits in &cycle.decided {
            self.slice(Slice {
                process: process(cycle),
                track: Track::Decisions,
                name: span(bits.node),
                args: json!({"kind": bits.op, "bits": bits.bits}),
                time: time..time + 1,
            })?;
        }
        let busy = cycle.busy_pes();
        if self.busy_pes != Some(busy) {
            self.busy_pes = Some(busy);
            self.event(
                json!({"ph": "C", "pid": process(cycle), "ts": time, "name": "busy", "args": {"PEs": busy}}),
            )?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        if let Some(last) = self.open.take() {
            self.slice(last)?;
        }
        writeln!(self.output, "\n]}}")?;
        Ok(self.output.commit()?)
    }
}
