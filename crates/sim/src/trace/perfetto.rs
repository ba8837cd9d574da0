//! Trace-event JSON for Perfetto. A cycle is drawn as one microsecond, and frames follow each other.

use std::io::Write;

use serde_json::{Value, json};

use super::record::span;
use super::{Cycle, Header, Sink};
use crate::Result;
use files::Output;

const TRACKS: [&str; 3] = ["operations", "stalls", "decisions"];

pub(super) struct Perfetto {
    output: Output,
    frame_cycles: u64,
    /// The frame, and the time of its cycle 0.
    frame: Option<(u64, u64)>,
    /// The slice that the next cycle may lengthen: its event, start and end.
    open: Option<(Value, u64, u64)>,
    busy: Option<usize>,
}

impl Perfetto {
    pub(super) fn new(mut output: Output, header: &Header) -> Result<Self> {
        write!(
            output,
            "{{\"traceEvents\":[\n{}",
            json!({"ph": "M", "pid": 1, "name": "process_name", "args": {"name": header.name}})
        )?;
        for (track, name) in (1..).zip(TRACKS) {
            write!(
                output,
                ",\n{}",
                json!({"ph": "M", "pid": 1, "tid": track, "name": "thread_name", "args": {"name": name}})
            )?;
        }
        Ok(Self {
            output,
            frame_cycles: header.frame_cycles,
            frame: None,
            open: None,
            busy: None,
        })
    }

    fn slice(&mut self, slice: Option<(Value, u64, u64)>) -> Result<()> {
        let Some((mut event, start, end)) = slice else {
            return Ok(());
        };
        (event["ph"], event["pid"], event["ts"], event["dur"]) =
            (json!("X"), json!(1), json!(start), json!(end - start));
        Ok(write!(self.output, ",\n{event}")?)
    }
}

impl Sink for Perfetto {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        let origin = match self.frame {
            Some((frame, origin)) if frame != cycle.frame => {
                origin + self.frame_cycles.min(1 << 32)
            }
            other => other.map_or(0, |(_, origin)| origin),
        };
        self.frame = Some((cycle.frame, origin));
        let time = origin + cycle.cycle;
        let (track, name) = cycle.phase.stall().map_or(
            (1, format!("{} {}", cycle.label(), cycle.node.stage)),
            |cause| (2, cause.name().into()),
        );
        let args = json!({"frame": cycle.frame, "op": cycle.op, "stage": cycle.node.stage, "node": span(cycle.node)});
        let event = json!({"tid": track, "name": name, "args": args});
        match &mut self.open {
            Some((open, _, end)) if *open == event && *end == time => *end += 1,
            open => {
                let done = open.replace((event, time, time + 1));
                self.slice(done)?;
            }
        }
        for bits in &cycle.decided {
            self.slice(Some((
                json!({"tid": 3, "name": span(bits.node), "args": {"kind": bits.op, "bits": bits.bits}}),
                time,
                time + 1,
            )))?;
        }
        if self.busy.replace(cycle.busy_pes()) != self.busy {
            write!(
                self.output,
                ",\n{}",
                json!({"ph": "C", "pid": 1, "ts": time, "name": "busy", "args": {"PEs": cycle.busy_pes()}})
            )?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        let last = self.open.take();
        self.slice(last)?;
        writeln!(self.output, "\n]}}")?;
        Ok(self.output.commit()?)
    }
}
