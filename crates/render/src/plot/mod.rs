//! Line plots.

mod axis;

use self::axis::Axis;
use crate::svg::{PALETTE, Svg, escape_markup, text_width};

// The area within the axes, in pixels.
const LEFT: f64 = 84.0;
const TOP: f64 = 44.0;
const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 360.0;
const LEGEND_ROW: f64 = 18.0;

/// One curve.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Series {
    /// Its entry in the legend.
    pub name: String,
    /// Dots, joined by a line.
    pub points: Vec<(f64, f64)>,
    /// Points that get a ring.
    pub rings: Vec<(f64, f64)>,
    /// Vertical bars: x, low, high. A low of 0 on a log axis makes an arrow, for an upper bound.
    pub bars: Vec<(f64, f64, f64)>,
}

impl Series {
    /// Every point that the axes must reach.
    fn extent(&self) -> impl Iterator<Item = (f64, f64)> {
        let bar_ends = self
            .bars
            .iter()
            .flat_map(|&(x, low, high)| [(x, low), (x, high)]);
        self.points
            .iter()
            .chain(&self.rings)
            .copied()
            .chain(bar_ends)
    }

    /// A curve without rings or bars.
    pub fn new(name: impl Into<String>, points: Vec<(f64, f64)>) -> Self {
        Self {
            name: name.into(),
            points,
            ..Self::default()
        }
    }
}

/// Curves on two axes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plot {
    /// Above the plot.
    pub title: String,
    /// Of the x and y axis.
    pub labels: [String; 2],
    /// The base of each axis that is logarithmic. Values that it cannot show are left out.
    pub log: [Option<f64>; 2],
    /// Below the plot.
    pub note: String,
    /// The curves.
    pub series: Vec<Series>,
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

    /// The curve of this name. It is added if there is none.
    pub fn series_named(&mut self, name: &str) -> &mut Series {
        let found = self.series.iter().rposition(|series| series.name == name);
        let index = found.unwrap_or_else(|| {
            self.series.push(Series::new(name, Vec::new()));
            self.series.len() - 1
        });
        &mut self.series[index]
    }

    /// The picture.
    pub fn svg(&self) -> String {
        let all = || self.series.iter().flat_map(Series::extent);
        let [x_base, y_base] = self.log;
        let mut canvas = Canvas {
            svg: Svg::default(),
            x: Axis::new(x_base, all().map(|(x, _)| x)),
            y: Axis::new(y_base, all().map(|(_, y)| y)),
        };
        canvas.svg.title((LEFT, 20.0), &self.title);
        canvas.axes(&self.labels);
        canvas
            .svg
            .text((LEFT, TOP + HEIGHT + 58.0), "start", &self.note);
        for (index, series) in self.series.iter().enumerate() {
            let colour = PALETTE[index % PALETTE.len()];
            canvas.curve(series, colour);
            canvas.legend_entry(index, &series.name, colour);
        }

        let names = self.series.iter().map(|series| text_width(&series.name));
        let with_legend = WIDTH + 56.0 + names.fold(0.0, f64::max);
        let width = with_legend
            .max(1.2 * text_width(&self.title))
            .max(text_width(&self.note));
        let height = (HEIGHT + 76.0).max(LEGEND_ROW * self.series.len() as f64 + 16.0);
        canvas.svg.finish(LEFT + width, TOP + height)
    }
}

/// The pixel at these fractions of the axes.
fn pixel(x: f64, y: f64) -> (f64, f64) {
    (LEFT + x * WIDTH, TOP + (1.0 - y) * HEIGHT)
}

struct Canvas {
    svg: Svg,
    x: Axis,
    y: Axis,
}

impl Canvas {
    fn place(&self, (x, y): (f64, f64)) -> Option<(f64, f64)> {
        Some(pixel(self.x.place(x)?, self.y.place(y)?))
    }

    fn axes(&mut self, [x_label, y_label]: &[String; 2]) {
        const GRID: &str = "#e4e4e4";
        for tick in self.x.ticks() {
            let (x, bottom) = pixel(tick.place, 0.0);
            self.svg.line(&[(x, bottom), (x, TOP)], GRID, 1.0);
            self.svg.text((x, bottom + 14.0), "middle", &tick.label);
        }
        for tick in self.y.ticks() {
            let (_, y) = pixel(0.0, tick.place);
            self.svg.line(&[(LEFT, y), (LEFT + WIDTH, y)], GRID, 1.0);
            self.svg.text((LEFT - 6.0, y), "end", &tick.label);
        }
        self.svg.rect((LEFT, TOP), (WIDTH, HEIGHT), "none", "#666");
        self.svg
            .text((LEFT + WIDTH / 2.0, TOP + HEIGHT + 34.0), "middle", x_label);
        let middle = TOP + HEIGHT / 2.0;
        let upright = format!(r#"text-anchor="middle" transform="rotate(-90 14 {middle})""#);
        self.svg
            .markup((14.0, middle), &upright, &escape_markup(y_label));
    }

    fn curve(&mut self, series: &Series, colour: &str) {
        let points: Vec<_> = series
            .points
            .iter()
            .filter_map(|&point| self.place(point))
            .collect();
        self.svg.line(&points, colour, 1.6);
        for point in points {
            self.svg.circle(point, 2.0, colour, "none");
        }
        for &ring in &series.rings {
            if let Some(centre) = self.place(ring) {
                self.svg.circle(centre, 4.5, "none", colour);
            }
        }
        for &(x, low, high) in &series.bars {
            self.bar(x, low, high, colour);
        }
    }

    fn bar(&mut self, at: f64, low: f64, high: f64, colour: &str) {
        let Some((x, top)) = self.place((at, high)) else {
            return;
        };
        // A low end that the axis cannot show becomes an arrow.
        let (bottom, barb) = match self.place((at, low)) {
            Some((_, bottom)) => (bottom, 0.0),
            None => (top + 14.0, 5.0),
        };
        let stem = [(x - 4.0, top), (x + 4.0, top), (x, top), (x, bottom)];
        let foot = [
            (x - 4.0, bottom - barb),
            (x, bottom),
            (x + 4.0, bottom - barb),
        ];
        self.svg.line(&stem, colour, 1.0);
        self.svg.line(&foot, colour, 1.0);
    }

    fn legend_entry(&mut self, index: usize, name: &str, colour: &str) {
        let x = LEFT + WIDTH;
        let y = TOP + 8.0 + LEGEND_ROW * index as f64;
        self.svg.line(&[(x + 16.0, y), (x + 36.0, y)], colour, 2.5);
        self.svg.text((x + 42.0, y), "start", name);
    }
}
