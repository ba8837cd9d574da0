//! Plots that can go into a paper as they are.

mod area;
mod axis;
mod legend;
mod series;
mod style;

use self::area::Area;
use self::axis::Axis;
use self::legend::Legend;
pub use self::series::Series;
use self::style::Style;
use crate::font::{SIZE, TITLE_SIZE, wrapped};
use crate::svg::{Svg, escape_markup};

const PADDING: f64 = 6.0;
const NOTE_SIZE: f64 = 10.0;
/// How many times larger a plot is on a screen than in a column of a paper.
const ZOOM: f64 = 1.5;

/// Curves on two axes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plot {
    /// The heading above the plot.
    pub title: String,
    /// The names of the x axis and the y axis.
    pub labels: [String; 2],
    /// For x and for y, the base if the axis is logarithmic. Values that such an axis cannot show are left
    /// out.
    pub log: [Option<f64>; 2],
    /// A note in small print below the plot.
    pub note: String,
    /// The curves.
    pub series: Vec<Series>,
    fronts: Vec<Vec<(f64, f64)>>,
}

impl Plot {
    /// An empty plot with linear axes.
    pub fn new(
        title: impl Into<String>,
        x_label: impl Into<String>,
        y_label: impl Into<String>,
    ) -> Self {
        Self {
            title: title.into(),
            labels: [x_label.into(), y_label.into()],
            ..Self::default()
        }
    }

    /// The curve that has this name. If the plot has no such curve, an empty curve is added.
    pub fn series_named(&mut self, name: &str) -> &mut Series {
        let found = self.series.iter().rposition(|series| series.name == name);
        let index = found.unwrap_or_else(|| {
            self.series.push(Series::new(name, Vec::new()));
            self.series.len() - 1
        });
        &mut self.series[index]
    }

    /// Marks a Pareto front, where less is better on both axes. `points` must come by rising x. They are
    /// numbered from 1 over all fronts. A plot that has a front does not join the points of its curves.
    pub fn add_front(&mut self, points: Vec<(f64, f64)>) {
        self.fronts.push(points);
    }

    /// Draws the plot, and returns the text of an SVG file.
    pub fn svg(&self) -> String {
        let title = wrapped(&self.title, area::WIDTH * SIZE / TITLE_SIZE);
        let all = || self.series.iter().flat_map(Series::extent);
        let [x_base, y_base] = self.log;
        let area = Area::new(
            PADDING + 4.0 + 18.0 * title.len() as f64,
            Axis::new(x_base, all().map(|(x, _)| x)),
            Axis::new(y_base, all().map(|(_, y)| y)),
        );
        let width = area.left + area::WIDTH + 18.0;
        let inner_width = width - 2.0 * PADDING;

        let mut svg = Svg::default();
        for (index, line) in title.iter().enumerate() {
            svg.title((area.left, PADDING + 8.0 + 18.0 * index as f64), line);
        }
        area.grid(&mut svg);
        area.labels(&mut svg, &self.labels);
        let legend = self.draw_data(&mut svg, &area);
        let mut bottom = legend.draw(&mut svg, (PADDING, area.bottom() + 2.0), inner_width);

        let small = format!(r#"font-size="{NOTE_SIZE}""#);
        for line in wrapped(&self.note, inner_width * SIZE / NOTE_SIZE) {
            svg.markup((PADDING, bottom + 10.0), &small, &escape_markup(&line));
            bottom += 13.0;
        }
        svg.finish_zoomed(width, bottom + 4.0 + PADDING, ZOOM)
    }

    fn draw_data(&self, svg: &mut Svg, area: &Area) -> Legend<'_> {
        for front in &self.fronts {
            area.front(svg, front);
        }
        area.numbers(svg, &self.fronts.concat());
        let is_joined = self.fronts.is_empty();
        let has_rings = !is_joined || self.series.iter().any(|series| !series.rings.is_empty());
        let mut entries = Vec::new();
        for (index, series) in self.series.iter().enumerate() {
            let style = Style::of_curve(index, has_rings);
            area.series(svg, series, style, is_joined);
            if !series.name.is_empty() {
                entries.push((series.name.as_str(), style));
            }
        }
        Legend {
            entries,
            has_lines: is_joined,
        }
    }
}

#[test]
fn a_number_that_would_cover_another_is_left_out() {
    let mut plot = Plot::new("", "", "");
    let points = vec![(100.0, 900.0), (900.0, 100.0)];
    plot.series.push(Series::new("", points.clone()));
    plot.add_front(points);
    plot.add_front(vec![(101.0, 899.0), (500.0, 500.0)]);
    let svg = plot.svg();
    let is_shown = |number| svg.contains(&format!(">{number}<"));
    assert_eq!([1, 2, 3, 4].map(is_shown), [true, true, false, true]);
}
