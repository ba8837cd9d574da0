//! What the model does, as `polarsim latency` and a JSON Lines trace tell it to any user.

use std::collections::HashMap;
use std::fs;
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};
use serde_json::Value;
use sim::files::{LlrFile, LlrOptions};
use sim::trace::{self, Header};
use sim::{Design, Frames, Run, Source};

use super::dump::{Class, Quantity};
use crate::tools::{Polarsim, items, json};

/// The channel LLRs of one frame.
pub type Llrs = Vec<i64>;

/// How frames may overlap.
#[derive(Clone, Copy, PartialEq)]
pub enum Overlap {
    OneAtATime,
    DoubleBuffered,
    Interleaved,
    Unrolled { interval: isize },
}

/// The cycles of each phase of a frame. `decode` is the worst case of a frame alone.
pub struct Lengths {
    pub start: isize,
    pub load: isize,
    pub setup: isize,
    pub decode: isize,
    pub unload: isize,
    pub finish: isize,
}

impl Lengths {
    pub fn lead(&self) -> isize {
        self.start + self.load + self.setup
    }

    pub fn tail(&self) -> isize {
        self.unload + self.finish
    }

    pub fn start_to_done(&self) -> isize {
        self.lead() + self.decode + self.tail()
    }
}

/// One cycle of a decode.
pub struct Cycle {
    /// This is the operation that works or waits in the cycle.
    pub class: Class,
    /// It is false in a stall and in an overhead cycle.
    pub works: bool,
    pub stage: usize,
    pub bit_index: usize,
}

impl Cycle {
    /// Whether the PEs work in this cycle.
    pub fn uses_pes(&self) -> bool {
        self.works && matches!(self.class, Class::F | Class::G)
    }
}

/// The busy lanes of a bus inside the decoder, in one cycle of the decode, which counts from 0.
pub struct Lanes {
    pub quantity: Quantity,
    pub cycle: isize,
    pub first_lane: usize,
    pub values: Vec<i64>,
}

/// What the model does with one frame.
#[derive(Default)]
pub struct Decode {
    /// Where frames are interleaved, this is how much later than the first frame this one begins.
    pub delay: isize,
    pub cycles: Vec<Cycle>,
    pub lanes: Vec<Lanes>,
    pub information_bits: Vec<bool>,
}

/// A design, and the decodes that have been asked of it.
pub struct Model {
    pub config: String,
    pub design: Design,
    pub lengths: Lengths,
    pub overlap: Overlap,
    pub frozen: Vec<bool>,
    pub channel_bits: u32,
    pub internal_bits: u32,
    /// Whether the cycles of a decode depend on its LLRs.
    pub depends_on_data: bool,
    read_latency: isize,
    pipeline: isize,
    decodes: Mutex<HashMap<Vec<Llrs>, Arc<Vec<Decode>>>>,
}

/// A count in JSON. A key that is left out counts as 0.
fn count(value: &Value) -> isize {
    value.as_i64().unwrap_or(0) as isize
}

/// The numbers of a JSON list, or the digits of a text of bits.
fn numbers(value: &Value) -> Vec<i64> {
    match value.as_str() {
        Some(bits) => bits.chars().map(|bit| i64::from(bit == '1')).collect(),
        None => items(value).filter_map(Value::as_i64).collect(),
    }
}

fn bits(value: &Value) -> Vec<bool> {
    numbers(value).iter().map(|&bit| bit == 1).collect()
}

fn class(op: &str) -> Class {
    match op {
        "f" | "fg" => Class::F,
        "g" | "g0" => Class::G,
        "store" | "combine" | "skip" => Class::PartialSums,
        "sort" | "resort" => Class::Sort,
        "copy" => Class::Copy,
        "update" => Class::Update,
        "choose" => Class::Choose,
        "crc" => Class::Crc,
        "restart" => Class::Restart,
        // Every other operation that takes a cycle is named after the kind of node that it decides.
        _ => Class::Decide,
    }
}

/// The text of an LLR file, with a line for each frame.
pub fn llr_text(frames: &[Llrs]) -> String {
    let line = |llrs: &Llrs| {
        let words: Vec<String> = llrs.iter().map(i64::to_string).collect();
        words.join(" ") + "\n"
    };
    frames.iter().map(line).collect()
}

/// The records of the trace of some frames.
fn records(design: &Design, frames: &[Llrs]) -> Result<Vec<Value>> {
    let folder = tempfile::tempdir()?;
    let llr_path = folder.path().join("llrs.txt");
    let trace_path = folder.path().join("trace.jsonl");
    fs::write(&llr_path, llr_text(frames))?;
    let llrs = LlrFile::read(&llr_path, design, LlrOptions::default())?;

    let mut sinks = [trace::create(&trace_path, &Header::new(design)?)?];
    Run::new(design, &Frames::File(llrs), &mut sinks)?;
    sinks.into_iter().try_for_each(|sink| sink.finish())?;
    let text = fs::read_to_string(trace_path)?;
    text.lines()
        .map(|line| Ok(serde_json::from_str(line)?))
        .collect()
}

impl Model {
    /// `config` is the text of a config with fixed-point LLRs of one internal width.
    pub fn new(polarsim: &Polarsim, config: &str) -> Result<Self> {
        let design = Source::from_text("config", config)?.design()?;
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("config.ron"), config)?;
        let latency = json(
            &mut polarsim.command(folder.path(), "latency config.ron"),
            0,
        )?;
        let cycles = &latency["cycles"];

        let any_frame = vec![1; count(&latency["code"]["length"]) as usize];
        let records = records(&design, &[any_frame])?;
        let header = &records[0];
        let resolved = &header["config"];
        let in_flight = &resolved["in_flight"];
        let overlap = if in_flight["Unrolled"].is_object() {
            let interval = count(&in_flight["Unrolled"]["interval_cycles"]);
            Overlap::Unrolled { interval }
        } else if in_flight["Interleaved"].is_object() {
            Overlap::Interleaved
        } else if resolved["frame"]["double_buffered"] == true {
            Overlap::DoubleBuffered
        } else {
            Overlap::OneAtATime
        };
        // Of interleaved frames, `latency` gives the slowest. The trace has a frame alone.
        let decode = match overlap {
            Overlap::Interleaved => records
                .iter()
                .filter(|record| record["type"] == "cycle")
                .count() as isize,
            _ => count(&cycles["decode"]),
        };
        Ok(Self {
            config: config.into(),
            design,
            lengths: Lengths {
                start: count(&cycles["start"]),
                load: count(&cycles["load"]),
                setup: count(&cycles["setup"]),
                decode,
                unload: count(&cycles["unload"]),
                finish: count(&cycles["finish"]),
            },
            overlap,
            frozen: bits(&header["mask"]),
            channel_bits: count(&resolved["llr"]["Fixed"]["channel_bits"]) as u32,
            internal_bits: count(&header["llr_bits"]) as u32,
            depends_on_data: count(&resolved["list"]["copy_cycles"]) > 0,
            read_latency: count(&resolved["memory"]["read_latency_cycles"]),
            pipeline: count(&resolved["pe"]["pipeline_cycles"]),
            decodes: Mutex::default(),
        })
    }

    /// The decodes of these frames, when each frame comes as soon as the model allows.
    pub fn decodes(&self, frames: &[Llrs]) -> Result<Arc<Vec<Decode>>> {
        let known = || self.decodes.lock().expect("no thread panics with the lock");
        if let Some(decodes) = known().get(frames) {
            return Ok(Arc::clone(decodes));
        }
        let mut decodes = Vec::new();
        let mut decode = Decode::default();
        for record in records(&self.design, frames)? {
            if record["type"] == "cycle" {
                self.add_cycle(&mut decode, &record)?;
            } else if record["type"] == "frame" {
                decode.information_bits = bits(&record["bits"]);
                decodes.push(std::mem::take(&mut decode));
            }
        }
        let decodes = Arc::new(decodes);
        known().insert(frames.to_vec(), Arc::clone(&decodes));
        Ok(decodes)
    }

    fn add_cycle(&self, decode: &mut Decode, record: &Value) -> Result<()> {
        let cycle = decode.cycles.len() as isize;
        if cycle == 0 {
            decode.delay = count(&record["clock"]) - 1;
        }
        decode.cycles.push(Cycle {
            class: class(record["op"].as_str().context("a cycle has no op")?),
            works: record["phase"] == "work",
            stage: count(&record["node"]["stage"]) as usize,
            bit_index: count(&record["node"]["offset"]) as usize,
        });

        // The trace has the PEs' values in the cycle of their issue. docs/maps.md says when a bus has them.
        let pes = &record["pes"];
        let in_pes = cycle + self.read_latency;
        let buses = [
            (Quantity::OperandsA, in_pes, &pes["a"]),
            (Quantity::PartialSums, in_pes, &pes["sums"]),
            (Quantity::PeResults, in_pes + self.pipeline, &pes["results"]),
            (Quantity::Decisions, cycle, &record["decided"][0]["bits"]),
        ];
        for (quantity, cycle, values) in buses {
            if !values.is_null() {
                let first_lane = match quantity {
                    Quantity::Decisions => 0,
                    _ => count(&pes["first"]) as usize,
                };
                decode.lanes.push(Lanes {
                    quantity,
                    cycle,
                    first_lane,
                    values: numbers(values),
                });
            }
        }
        Ok(())
    }
}
