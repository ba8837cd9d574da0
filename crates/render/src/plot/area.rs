//! The box between a plot's axes, and what is drawn within it.

use super::axis::Axis;
use super::series::Series;
use super::style::Style;
use crate::font::text_width;
use crate::svg::{Svg, escape_markup};

// With these, the text is 7 points high once the plot is as wide as a column of a paper.
pub(super) const WIDTH: f64 = 360.0;
const HEIGHT: f64 = 260.0;

const INK: &str = "#333333";
const RING: f64 = 4.2;
/// The most markers on one curve. A longer curve marks only some of its points.
const MAX_MARKERS: usize = 40;

/// The box in which the data is drawn. `left` and `top` are the pixel of its top left corner.
pub(super) struct Area {
    pub(super) left: f64,
    top: f64,
    x: Axis,
    y: Axis,
}

fn heading(name: &str, axis: &Axis) -> String {
    match &axis.factor {
        Some(factor) => format!("{}, ×{}", escape_markup(name), factor.markup()),
        None => escape_markup(name),
    }
}

impl Area {
    pub(super) fn new(top: f64, x: Axis, y: Axis) -> Self {
        let widest = y
            .labels()
            .map(|(_, label)| label.width())
            .fold(0.0, f64::max);
        let left = (widest + 32.0).ceil();
        Self { left, top, x, y }
    }

    /// The y coordinate just below the name of the x axis.
    pub(super) fn bottom(&self) -> f64 {
        self.top + HEIGHT + 42.0
    }

    /// The pixel that lies at the fractions `x` and `y` of the axes, each from 0 to 1.
    fn pixel(&self, x: f64, y: f64) -> (f64, f64) {
        (self.left + x * WIDTH, self.top + (1.0 - y) * HEIGHT)
    }

    fn place(&self, &(x, y): &(f64, f64)) -> Option<(f64, f64)> {
        Some(self.pixel(self.x.place(x)?, self.y.place(y)?))
    }

    fn places(&self, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
        points
            .iter()
            .filter_map(|point| self.place(point))
            .collect()
    }

    pub(super) fn grid(&self, svg: &mut Svg) {
        for (is_major, colour, width) in [(false, "#e2e2e2", 0.4), (true, "#c4c4c4", 0.6)] {
            for tick in self
                .x
                .ticks
                .iter()
                .filter(|tick| tick.label.is_some() == is_major)
            {
                let x = self.x.place_of(tick);
                svg.line(&[self.pixel(x, 0.0), self.pixel(x, 1.0)], colour, width);
            }
            for tick in self
                .y
                .ticks
                .iter()
                .filter(|tick| tick.label.is_some() == is_major)
            {
                let y = self.y.place_of(tick);
                svg.line(&[self.pixel(0.0, y), self.pixel(1.0, y)], colour, width);
            }
        }
        svg.rect((self.left, self.top), (WIDTH, HEIGHT), "none", INK);
    }

    pub(super) fn labels(&self, svg: &mut Svg, [x_name, y_name]: &[String; 2]) {
        const CENTRED: &str = r#"text-anchor="middle""#;
        let mut free_from = 0.0;
        for (place, label) in self.x.labels() {
            let (x, y) = self.pixel(place, 0.0);
            if x - label.width() / 2.0 >= free_from {
                svg.markup((x, y + 13.0), CENTRED, &label.markup());
                free_from = x + label.width() / 2.0 + 4.0;
            }
        }
        for (place, label) in self.y.labels() {
            let (x, y) = self.pixel(0.0, place);
            svg.markup((x - 5.0, y), r#"text-anchor="end""#, &label.markup());
        }
        let (x, y) = self.pixel(0.5, 0.0);
        svg.markup((x, y + 31.0), CENTRED, &heading(x_name, &self.x));
        let (_, y) = self.pixel(0.0, 0.5);
        let upright = format!(r#"{CENTRED} transform="rotate(-90 12 {y})""#);
        svg.markup((12.0, y), &upright, &heading(y_name, &self.y));
    }

    pub(super) fn series(&self, svg: &mut Svg, series: &Series, style: Style, is_joined: bool) {
        for &bar in &series.bars {
            self.bar(svg, bar, style.colour);
        }
        let points = self.places(&series.points);
        let mut stride = 1;
        if is_joined {
            style.line(svg, &points);
            stride = points.len().div_ceil(MAX_MARKERS).max(1);
        }
        for point in points.into_iter().step_by(stride) {
            style.mark(svg, point);
        }
        for centre in self.places(&series.rings) {
            svg.circle(centre, RING, "none", style.colour);
        }
    }

    fn bar(&self, svg: &mut Svg, (at, low, high): (f64, f64, f64), colour: &str) {
        const ARM: f64 = 2.5;
        let Some((x, top)) = self.place(&(at, high)) else {
            return;
        };
        // A low end that the axis cannot show becomes an arrow.
        let (bottom, barb) = match self.place(&(at, low)) {
            Some((_, bottom)) => (bottom, 0.0),
            None => (top + 12.0, 4.0),
        };
        let stem = [(x - ARM, top), (x + ARM, top), (x, top), (x, bottom)];
        let foot = [
            (x - ARM, bottom - barb),
            (x, bottom),
            (x + ARM, bottom - barb),
        ];
        svg.line(&stem, colour, 0.7);
        svg.line(&foot, colour, 0.7);
    }

    /// Draws the staircase of a Pareto front, with a ring at each of its points.
    pub(super) fn front(&self, svg: &mut Svg, points: &[(f64, f64)]) {
        let corners = self.places(points);
        let mut stairs = Vec::from_iter(corners.first().map(|&(x, _)| (x, self.top)));
        for (index, &(x, y)) in corners.iter().enumerate() {
            let next_x = corners
                .get(index + 1)
                .map_or(self.left + WIDTH, |&(x, _)| x);
            stairs.extend([(x, y), (next_x, y)]);
            svg.circle((x, y), RING + 1.0, "none", INK);
        }
        svg.dashed_line(&stairs, INK, 0.8, "3 2");
    }

    /// Numbers the points of the Pareto fronts. Each number stands below and left of its point, where the
    /// front has no other point. A number that would cover another number is left out.
    pub(super) fn numbers(&self, svg: &mut Svg, points: &[(f64, f64)]) {
        let mut taken: Vec<(f64, f64)> = Vec::new();
        for (number, point) in (1..).zip(points) {
            let Some((x, y)) = self.place(point) else {
                continue;
            };
            let number = format!("{number}");
            let width = text_width(&number) + 2.0;
            let is_clear =
                |other: &(f64, f64)| (x - other.0).abs() > width || (y - other.1).abs() > 10.0;
            if taken.iter().all(is_clear) {
                svg.markup(
                    (x - 5.0, y + 7.0),
                    r#"text-anchor="end" font-size="10""#,
                    &number,
                );
                taken.push((x, y));
            }
        }
    }
}
