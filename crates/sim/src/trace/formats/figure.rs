//! The schedule as a picture like Fig. 3 of Hashemi et al.

use files::{Output, bail};
use hw_model::{Op, Phase};
use render::Picture;
use render::svg::{Svg, text_width, title_width};

use crate::Result;
use crate::io::picture;
use crate::trace::record::{Cycle, Header, span};
use crate::trace::sink::{Extent, Sink};

const MAX_CYCLES: u64 = 512;
const MAX_CELLS: usize = 1 << 15;
const PER_ROW: usize = 24;
const HEIGHT: f64 = 26.0;
const LEFT: f64 = 64.0;

/// A sink that collects cycles, and draws them all when the trace ends.
pub(super) struct Figure {
    output: Output,
    kind: Picture,
    title: String,
    cycles: Vec<Cycle>,
    cells: usize,
}

impl Figure {
    pub(super) fn new(output: Output, kind: Picture, header: &Header) -> Self {
        let title = format!(
            "{}: N = {}, P = {}, {} cycles",
            header.name, header.length, header.pes, header.frame_cycles
        );
        Self {
            output,
            kind,
            title,
            cycles: Vec::new(),
            cells: 0,
        }
    }
}

fn output(cycle: &Cycle) -> String {
    let nodes: Vec<String> = cycle.decided.iter().map(|bits| span(bits.node)).collect();
    nodes.join(" ").replace('u', "û")
}

/// A band of cycles side by side. Its rows are the cycle, the operation, each PE, and the output.
struct Band {
    top: f64,
    column_width: f64,
    pes: usize,
    /// Whether the cycles are numbered by the shared clock, as they are where frames overlap.
    is_by_clock: bool,
}

impl Band {
    const FIRST_PE_ROW: usize = 2;

    fn middle(&self, row: usize) -> f64 {
        self.top + HEIGHT * (row as f64 + 0.5)
    }

    fn output_row(&self) -> usize {
        Self::FIRST_PE_ROW + self.pes
    }

    fn draw_labels(&self, svg: &mut Svg) {
        let time = if self.is_by_clock { "clock" } else { "cycle" };
        let mut labels = vec![time.to_string(), "op".to_string()];
        labels.extend((0..self.pes).map(|pe| format!("PE{pe}")));
        labels.push("output".into());
        for (row, label) in labels.iter().enumerate() {
            svg.text((LEFT - 8.0, self.middle(row)), "end", label);
        }
    }

    fn draw_cells(&self, svg: &mut Svg, left: f64, cycle: &Cycle) {
        let busy = if matches!(cycle.op, Op::F | Op::Fg) {
            "#cde6f7"
        } else {
            "#fbe3b5"
        };
        let idle = if cycle.phase == Phase::Work {
            "white"
        } else {
            "#e8e8e8"
        };
        for row in Self::FIRST_PE_ROW..=self.output_row() {
            let fill = if cycle.lanes().contains(&(row - Self::FIRST_PE_ROW)) {
                busy
            } else if row == self.output_row() && !cycle.decided.is_empty() {
                "#c6ecdf"
            } else {
                idle
            };
            let top = self.middle(row) - HEIGHT / 2.0;
            svg.rect((left, top), (self.column_width, HEIGHT), fill, "#777");
        }
    }

    fn draw_cycle(&self, svg: &mut Svg, column: usize, cycle: &Cycle) {
        let centre = LEFT + self.column_width * (column as f64 + 0.5);
        let number = cycle.clock.unwrap_or(cycle.cycle);
        svg.text((centre, self.middle(0)), "middle", &number.to_string());
        svg.text((centre, self.middle(1)), "middle", &cycle.label());
        self.draw_cells(svg, LEFT + self.column_width * column as f64, cycle);
        if let Some(pes) = &cycle.pes {
            for (pe, index) in cycle.lanes().zip(pes.index..) {
                draw_alpha(
                    svg,
                    (centre, self.middle(Self::FIRST_PE_ROW + pe)),
                    cycle.node.stage,
                    index,
                );
            }
        }
        if let Some(cause) = cycle.phase.stall() {
            for (line, part) in cause.name().split('_').enumerate() {
                let y = self.middle(Self::FIRST_PE_ROW) - 6.0 + 10.0 * line as f64;
                svg.markup((centre, y), r#"text-anchor="middle" font-size="9""#, part);
            }
        }
        svg.text(
            (centre, self.middle(self.output_row())),
            "middle",
            &output(cycle),
        );
    }
}

fn draw_alpha(svg: &mut Svg, (centre, y): (f64, f64), stage: u8, index: u64) {
    const LETTER: &str = r#"text-anchor="end" font-size="15" font-style="italic""#;
    const SMALL: &str = r#"font-size="10""#;
    let index = index.to_string();
    let x = centre - 3.0 * index.len() as f64;
    svg.markup((x + 3.0, y), LETTER, "α");
    svg.markup((x + 4.0, y - 6.0), SMALL, &index);
    svg.markup((x + 4.0, y + 5.0), SMALL, &stage.to_string());
}

/// Draws a band of cycles from the height `top` down, and returns the height at which the next band can
/// start.
fn draw(svg: &mut Svg, cycles: &[Cycle], top: f64, column_width: f64) -> f64 {
    let pes = cycles
        .iter()
        .map(|cycle| cycle.lanes().end)
        .fold(1, usize::max);
    let band = Band {
        top,
        column_width,
        pes,
        is_by_clock: cycles[0].clock.is_some(),
    };
    band.draw_labels(svg);
    for (column, cycle) in cycles.iter().enumerate() {
        band.draw_cycle(svg, column, cycle);
    }
    band.middle(band.output_row() + 1)
}

fn check_size(cycles: u64, cells: usize) -> Result<()> {
    if cycles > MAX_CYCLES || cells > MAX_CELLS {
        bail!(
            "a figure holds up to {MAX_CYCLES} cycles and {MAX_CELLS} busy cells; pick a window, such as --cycles 1:48"
        );
    }
    Ok(())
}

impl Sink for Figure {
    fn expect(&self, extent: &Extent) -> Result<()> {
        check_size(extent.cycles(), 0)
    }

    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        self.cells += cycle.lanes().end;
        check_size(self.cycles.len() as u64 + 1, self.cells)?;
        self.cycles.push(cycle.clone());
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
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
        let right = (width * self.cycles.len().min(PER_ROW) as f64).max(title_width(&self.title));
        picture::write(
            self.output,
            self.kind,
            &svg.finish(LEFT + right + 12.0, bottom),
        )
    }
}
