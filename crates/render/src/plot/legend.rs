//! The legend. It stands below the plot, so that it covers nothing.

use super::style::Style;
use crate::font::{text_width, wrapped};
use crate::svg::Svg;

const LINE: f64 = 16.0;
/// The width of the sample of a curve, which stands before the curve's name.
const SAMPLE: f64 = 28.0;
const GAP: f64 = 12.0;

pub(super) struct Legend<'a> {
    pub(super) entries: Vec<(&'a str, Style)>,
    pub(super) has_lines: bool,
}

impl Legend<'_> {
    /// Draws the legend in as many columns as fit, centred in `width`. Returns the y coordinate of its
    /// bottom.
    pub(super) fn draw(&self, svg: &mut Svg, (left, top): (f64, f64), width: f64) -> f64 {
        let names = self.entries.iter().map(|(name, _)| text_width(name));
        let name_width = names.fold(0.0, f64::max).min(width - SAMPLE);
        let pitch = SAMPLE + name_width + GAP;
        let most_columns = (((width + GAP) / pitch) as usize).max(1);
        let rows = self.entries.len().div_ceil(most_columns).max(1);
        let columns = self.entries.chunks(rows);
        let mut x = left + (width + GAP - pitch * columns.len() as f64) / 2.0;
        let mut bottom = top;
        for column in columns {
            let mut y = top + LINE / 2.0;
            for &(name, style) in column {
                if self.has_lines {
                    style.line(svg, &[(x, y), (x + 22.0, y)]);
                }
                style.mark(svg, (x + 11.0, y));
                for line in wrapped(name, width - SAMPLE) {
                    svg.text((x + SAMPLE, y), "start", &line);
                    y += LINE;
                }
            }
            bottom = bottom.max(y - LINE / 2.0);
            x += pitch;
        }
        bottom
    }
}
