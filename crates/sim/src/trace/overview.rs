//! A frame at a glance: at which stage the decoder is in each cycle, and what it does there.

use std::collections::BTreeMap;

use hw_model::{Op, Phase};
use render::svg::{PALETTE, Svg, text_width};

use super::{Cycle, Header, Sink};
use crate::Result;

const LEFT: f64 = 70.0;
const TOP: f64 = 56.0;
const WIDTH: f64 = 720.0;
const ROW: f64 = 16.0;
/// The most columns in the picture. A frame with more cycles than this has several cycles in each column.
const MAX_COLUMNS: u64 = 720;

/// The kinds of cycle that the picture tells apart by colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Work {
    F,
    G,
    Other,
    Waiting,
}

impl Work {
    const ALL: [Self; 4] = [Self::F, Self::G, Self::Other, Self::Waiting];

    fn of(cycle: &Cycle) -> Self {
        match (cycle.phase, cycle.op) {
            (Phase::Work, Op::F | Op::Fg) => Self::F,
            (Phase::Work, Op::G) => Self::G,
            (Phase::Work, _) => Self::Other,
            _ => Self::Waiting,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::F => "f",
            Self::G => "g",
            Self::Other => "other work",
            Self::Waiting => "stall or overhead",
        }
    }

    fn colour(self) -> &'static str {
        PALETTE[self as usize]
    }
}

/// Draws the first frame of a trace, however long that frame is. To fill it, give `&mut Overview` to a run as
/// a [`Sink`].
#[derive(Debug)]
pub struct Overview {
    title: String,
    top_stage: u8,
    column_cycles: u64,
    frame: Option<u64>,
    cycles: u64,
    /// How many cycles each kind of work takes, for each pair of a column and a stage.
    cells: BTreeMap<(u64, u8), BTreeMap<Work, u64>>,
}

impl Overview {
    /// An overview that has seen no cycle yet.
    pub fn new(header: &Header) -> Self {
        Self {
            title: format!("{}: N = {}, P = {}", header.name, header.length, header.pes),
            top_stage: header.length.max(1).ilog2() as u8,
            column_cycles: header.frame_cycles.div_ceil(MAX_COLUMNS).max(1),
            frame: None,
            cycles: 0,
            cells: BTreeMap::new(),
        }
    }

    fn row_top(&self, stage: u8) -> f64 {
        TOP + ROW * f64::from(self.top_stage.saturating_sub(stage))
    }

    fn draw_key(svg: &mut Svg) {
        let mut left = LEFT;
        for work in Work::ALL {
            svg.rect((left, 34.0), (12.0, 12.0), work.colour(), "none");
            svg.text((left + 16.0, 40.0), "start", work.name());
            left += 32.0 + text_width(work.name());
        }
    }

    /// The picture as SVG. Each cell has the colour of the kind of work that takes most of its cycles.
    pub fn svg(&self) -> String {
        let mut svg = Svg::default();
        let title = format!("{}, {} cycles", self.title, self.cycles);
        svg.title((LEFT, 16.0), &title);
        Self::draw_key(&mut svg);
        for stage in 0..=self.top_stage {
            let top = self.row_top(stage);
            svg.rect((LEFT, top), (WIDTH, ROW - 2.0), "#f2f2f2", "none");
            let label = format!("stage {stage}");
            svg.text((LEFT - 6.0, top + ROW / 2.0 - 1.0), "end", &label);
        }
        let width = WIDTH / self.cycles.div_ceil(self.column_cycles).max(1) as f64;
        for (&(column, stage), works) in &self.cells {
            if let Some((work, _)) = works.iter().max_by_key(|(_, cycles)| **cycles) {
                let corner = (LEFT + width * column as f64, self.row_top(stage));
                svg.rect(corner, (width, ROW - 2.0), work.colour(), "none");
            }
        }
        let axis = self.row_top(0) + ROW + 8.0;
        svg.text((LEFT, axis), "start", "cycle 1");
        svg.text((LEFT + WIDTH, axis), "end", &self.cycles.to_string());
        svg.finish(LEFT + WIDTH + 12.0, axis + 14.0)
    }
}

impl Sink for &mut Overview {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        if *self.frame.get_or_insert(cycle.frame) == cycle.frame {
            self.cycles = cycle.cycle;
            let column = (cycle.cycle - 1) / self.column_cycles;
            let works = self.cells.entry((column, cycle.node.stage)).or_default();
            *works.entry(Work::of(cycle)).or_default() += 1;
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Frames, RandomFrames, Run, Source};

    /// Fig. 3 of Hashemi et al. with P = 2 has eight cycles of f and eight of g.
    #[test]
    fn a_short_frame_has_a_cell_for_each_cycle() {
        let design = Source::open("fig3-p2").unwrap().design().unwrap();
        let mut overview = Overview::new(&Header::new(&design).unwrap());
        let frames = Frames::Random(RandomFrames {
            count: 2,
            ..RandomFrames::default()
        });
        Run::new(&design, &frames, &mut [Box::new(&mut overview)]).unwrap();

        let svg = overview.svg();
        let cells = |work: Work| svg.matches(work.colour()).count() - 1;
        assert_eq!(Work::ALL.map(cells), [8, 8, 0, 0]);
        assert!(svg.contains("16 cycles"));
    }
}
