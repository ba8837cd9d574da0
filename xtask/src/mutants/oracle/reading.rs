//! One reading of a whole table, rule by rule.

use std::ops::Range;

use anyhow::{Result, anyhow};

use super::bits::{Output, is_output_port};
use super::edges::{Edge, Edges, Kind};
use super::frames::{self, Frame, Sighting, Stretch, Timelines};
use super::llrs::{self, Words, is_input_port};
use super::ruling::{Ruling, Step, require};
use super::{decode, unknowns};
use crate::mutants::dump::{Phase, Signal, Table};
use crate::mutants::map::{Settings, quantities};
use crate::mutants::model::{Decode, Llrs, Model};

/// Where one frame lies in a table, and what it decodes.
#[derive(Clone)]
pub struct Spans {
    pub context: usize,
    /// These are the rows of each phase that the table shows.
    pub phases: Vec<(Phase, Range<usize>)>,
    /// These are the frame's LLRs, if they are known.
    pub llrs: Option<Llrs>,
}

/// All that `check` is given besides the dump.
#[derive(Clone, Copy)]
pub struct Oracle<'a> {
    pub model: &'a Model,
    pub settings: Settings,
    /// These are the frames of `--llr`.
    pub given_llrs: Option<&'a [Llrs]>,
}

/// The frames of a table, and the words that came in, before the model is asked about them.
struct Arrivals {
    sightings: Vec<Sighting>,
    /// These are the words of each frame. There are none if the map's `llrs` are missing, or an LLR file takes their place.
    inputs: Vec<Words>,
    /// These are the LLRs of each frame, from the LLR file or from the words.
    llrs: Option<Vec<Llrs>>,
}

impl Oracle<'_> {
    /// What the manual makes of `table`.
    pub fn rule(&self, table: &Table) -> Result<Ruling> {
        Ok(self.read(table)?.err().unwrap_or(Ruling::Right))
    }

    /// The frames of a table that is right.
    pub fn spans(&self, table: &Table) -> Result<Vec<Spans>> {
        let spans = self.read(table)?;
        spans.map_err(|ruling| anyhow!("the oracle does not call the dump right: {ruling:?}"))
    }

    fn read(&self, table: &Table) -> Result<Step<Vec<Spans>>> {
        let edges = Edges::new(table);
        let arrivals = match self.arrivals(&edges) {
            Ok(arrivals) => arrivals,
            Err(ruling) => return Ok(Err(ruling)),
        };
        // Without LLRs no value is judged, and any LLRs give the same cycles.
        let any_llrs = vec![vec![1; self.model.frozen.len()]; arrivals.sightings.len()];
        let decodes = self
            .model
            .decodes(arrivals.llrs.as_ref().unwrap_or(&any_llrs))?;
        Ok(self.judge(&edges, &arrivals, &decodes))
    }

    fn arrivals(&self, edges: &Edges) -> Step<Arrivals> {
        require(
            !edges.table.is_torn,
            "the file is not cut off within a line",
        )?;
        let sightings = frames::sightings(edges, self.model);
        unknowns::judge(edges, &sightings)?;
        frames::judge_count(edges, self.model, &sightings)?;

        let mut inputs = Vec::new();
        let mut llrs = None;
        if let Some(given) = self.given_llrs {
            require(
                given.len() == sightings.len(),
                "the dump has as many frames as the LLR file",
            )?;
            llrs = Some(given.to_vec());
        } else if edges.table.has(Signal::LlrsStrobe) {
            inputs = llrs::deal(edges, self.model, &sightings)?;
            let mut frames = Vec::new();
            for (seen, words) in sightings.iter().zip(&inputs) {
                frames.push(llrs::values(edges, self.model, seen.context, words)?);
            }
            llrs = Some(frames);
        }
        Ok(Arrivals {
            sightings,
            inputs,
            llrs,
        })
    }

    fn timelines<'a>(&'a self, edges: &'a Edges) -> Timelines<'a> {
        let model = self.model;
        let lengths = &model.lengths;
        let lead = Stretch {
            cycles: lengths.lead(),
            port_cycles: lengths.start..lengths.start + lengths.load,
            strobe: Signal::LlrsStrobe,
            is_port_mapped: is_input_port(edges.table, model),
        };
        let tail = Stretch {
            cycles: lengths.tail(),
            port_cycles: 0..lengths.unload,
            strobe: Signal::BitsStrobe,
            is_port_mapped: is_output_port(edges.table, model, self.settings.content),
        };
        Timelines {
            edges,
            model,
            lead,
            tail,
        }
    }

    fn judge(&self, edges: &Edges, arrivals: &Arrivals, decodes: &[Decode]) -> Step<Vec<Spans>> {
        let Self {
            model, settings, ..
        } = *self;
        let Arrivals {
            sightings,
            inputs,
            llrs,
        } = arrivals;
        let frames = self.timelines(edges).lay(sightings, decodes)?;
        let mut inputs = inputs.clone();
        if self.given_llrs.is_some() && is_input_port(edges.table, model) {
            inputs = llrs::deal_from_starts(edges, model, &frames)?;
        }
        llrs::judge(edges, model, &frames, &inputs)?;
        decode::judge_cycles(edges, &frames, decodes)?;
        for quantity in quantities(edges.table) {
            decode::judge_values(edges, model, quantity, &frames, decodes)?;
        }
        let mut outputs = vec![Vec::new(); frames.len()];
        if edges.table.has(Signal::BitsStrobe) {
            let knows_values = llrs.is_some();
            let output = Output {
                edges,
                model,
                settings,
                knows_values,
            };
            outputs = output.judge(&frames, decodes)?;
        }

        if unknowns::is_first_edge_in_doubt(edges, sightings) {
            return Err(Ruling::Open(
                "a mark or a strobe is in doubt at the edge of a first frame",
            ));
        }

        let mut spans = Vec::new();
        for (index, frame) in frames.iter().enumerate() {
            let words_in = inputs.get(index).map_or(&[][..], Vec::as_slice);
            if is_break_at_rim(edges, frame, words_in, &outputs[index]) {
                return Err(Ruling::Open("a gap or a reset is at the rim of a frame"));
            }
            spans.push(Spans {
                context: frame.context,
                phases: rows_of_phases(edges, frame, words_in, &outputs[index]),
                llrs: llrs.as_ref().map(|frames| frames[index].clone()),
            });
        }
        Ok(spans)
    }
}

/// The manual fails a frame that a gap "touches", or that a reset is "within". It does not say whether that takes
/// in the edge next to a frame, or the edges between a frame and its words.
fn is_break_at_rim(edges: &Edges, frame: &Frame, words_in: &[Edge], words_out: &[Edge]) -> bool {
    let mut extent = frame.shown.clone();
    for &word in words_in.iter().chain(words_out) {
        extent = extent.start.min(word)..extent.end.max(word + 1);
    }
    edges.any_is(Kind::Gap, extent.start - 1..extent.end + 1) || edges.any_is(Kind::Reset, extent)
}

fn rows_of_phases(
    edges: &Edges,
    frame: &Frame,
    words_in: &[Edge],
    words_out: &[Edge],
) -> Vec<(Phase, Range<usize>)> {
    let edges_of_phases: [&[Edge]; 5] = [
        &[frame.start],
        words_in,
        &[frame.decode.start, frame.decode.end - 1],
        words_out,
        &[frame.done],
    ];
    let mut phases = Vec::new();
    for (phase, own_edges) in Phase::ALL.into_iter().zip(edges_of_phases) {
        if let (Some(&first), Some(&last)) = (own_edges.first(), own_edges.last()) {
            // A start or a done that the map does not show may lie outside the dump.
            if edges.all().contains(&first) && edges.all().contains(&last) {
                phases.push((phase, edges.row(first)..edges.row(last) + 1));
            }
        }
    }
    phases
}
