//! The schedule as a picture like Fig. 3.

use std::io::Write;

use hw_model::{Op, Phase};

use super::record::span;
use super::{Cycle, Header, Sink};
use crate::Result;
use files::Output;
use files::bail;
use render::svg::{Svg, text_width};

const MAX_CYCLES: usize = 512;
const MAX_CELLS: usize = 1 << 15;
const PER_ROW: usize = 24;
const HEIGHT: f64 = 26.0;
const LEFT: f64 = 64.0;

pub(super) struct Figure {
    output: Output,
    title: String,
    cycles: Vec<Cycle>,
    cells: usize,
}

impl Figure {
    pub(super) fn new(output: Output, header: &Header) -> Self {
        let title = format!(
            "{}: N = {}, P = {}, {} cycles",
            header.name, header.length, header.pes, header.frame_cycles
        );
        Self {
            output,
            title,
            cycles: Vec::new(),
            cells: 0,
        }
    }
}

fn output(cycle: &Cycle) -> String {
    cycle
        .decided
        .iter()
        .map(|bits| span(bits.node).replace('u', "û"))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Draws a row of cycles from `top`, and returns its bottom.
fn draw(svg: &mut Svg, cycles: &[Cycle], top: f64, width: f64) -> f64 {
    let pes = cycles.iter().map(Cycle::busy_pes).max().unwrap_or(0).max(1);
    let middle = |row: usize| top + HEIGHT * (row as f64 + 0.5);
    let labels = ["cycle".into(), "op".into()]
        .into_iter()
        .chain((0..pes).map(|pe| format!("PE{pe}")))
        .chain(["output".into()]);
    labels
        .enumerate()
        .for_each(|(row, label): (_, String)| svg.text((LEFT - 8.0, middle(row)), "end", &label));
    for (column, cycle) in cycles.iter().enumerate() {
        let (left, centre) = (
            LEFT + width * column as f64,
            LEFT + width * (column as f64 + 0.5),
        );
        svg.text((centre, middle(0)), "middle", &cycle.cycle.to_string());
        svg.text((centre, middle(1)), "middle", &cycle.label());
        let (busy, idle) = (
            if matches!(cycle.op, Op::F | Op::Fg) {
                "#cde6f7"
            } else {
                "#fbe3b5"
            },
            if cycle.phase == Phase::Work {
                "white"
            } else {
                "#e8e8e8"
            },
        );
        for pe in 0..=pes {
            let fill = if pe < cycle.busy_pes() {
                busy
            } else if pe == pes && !cycle.decided.is_empty() {
                "#c6ecdf"
            } else {
                idle
            };
            svg.rect(
                (left, middle(2 + pe) - HEIGHT / 2.0),
                (width, HEIGHT),
                fill,
                "#777",
            );
        }
        for (pe, index) in cycle
            .pes
            .iter()
            .flat_map(|pes| (0..pes.busy).zip(pes.index..))
        {
            let x = centre - 3.0 * index.to_string().len() as f64;
            svg.markup(
                (x + 3.0, middle(2 + pe)),
                r#"text-anchor="end" font-size="15" font-style="italic""#,
                "α",
            );
            svg.markup(
                (x + 4.0, middle(2 + pe) - 6.0),
                r#"font-size="10""#,
                &index.to_string(),
            );
            svg.markup(
                (x + 4.0, middle(2 + pe) + 5.0),
                r#"font-size="10""#,
                &cycle.node.stage.to_string(),
            );
        }
        for (line, word) in cycle
            .phase
            .stall()
            .iter()
            .flat_map(|cause| cause.name().split('_'))
            .enumerate()
        {
            svg.markup(
                (centre, middle(2) - 6.0 + 10.0 * line as f64),
                r#"text-anchor="middle" font-size="9""#,
                word,
            );
        }
        svg.text((centre, middle(2 + pes)), "middle", &output(cycle));
    }
    middle(3 + pes)
}

impl Sink for Figure {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.cells += cycle.busy_pes();
        if self.cycles.len() == MAX_CYCLES || self.cells > MAX_CELLS {
            bail!(
                "a figure holds up to {MAX_CYCLES} cycles and {MAX_CELLS} busy cells; pick a window, such as --cycles 1:48"
            );
        }
        self.cycles.push(cycle.clone());
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        let width = self
            .cycles
            .iter()
            .map(|cycle| text_width(&output(cycle)).max(text_width(&cycle.label())) + 6.0)
            .fold(44.0, f64::max);
        let mut svg = Svg::default();
        svg.title((LEFT, 18.0), &self.title);
        let rows = self
            .cycles
            .chunk_by(|a, b| a.frame == b.frame)
            .flat_map(|frame| frame.chunks(PER_ROW));
        let bottom = rows.fold(34.0, |top, cycles| draw(&mut svg, cycles, top, width));
        let right =
            (width * self.cycles.len().min(PER_ROW) as f64).max(1.2 * text_width(&self.title));
        self.output
            .write_all(svg.finish(LEFT + right + 12.0, bottom).as_bytes())?;
        Ok(self.output.commit()?)
    }
}
