//! Line plots.

use super::svg::{PALETTE, Svg, text_width};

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

struct Axis {
    base: Option<f64>,
    low: f64,
    high: f64,
    step: f64,
}

impl Axis {
    fn new(base: Option<f64>, values: impl Iterator<Item = f64>) -> Self {
        let values = values
            .map(|value| base.map_or(value, |base| value.log2() / base.log2()))
            .filter(|value| value.is_finite());
        let (low, high) = values
            .fold(None, |range, value| {
                Some(range.map_or((value, value), |(low, high): (f64, f64)| {
                    (low.min(value), high.max(value))
                }))
            })
            .unwrap_or((0.0, 1.0));
        let span = if high - low > 1e-9 * high.abs() {
            high - low
        } else {
            high.abs().max(1.0)
        };
        let decade = 10f64.powf((span / 8.0).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|m| m * decade)
            .into_iter()
            .find(|step| span / step <= 9.0)
            .unwrap_or(10.0 * decade);
        let step = if base.is_some() { step.max(1.0) } else { step };
        let low = (low / step + 1e-9).floor() * step;
        Self {
            base,
            low,
            high: ((high / step - 1e-9).ceil() * step).max(low + step),
            step,
        }
    }

    /// From 0 to 1, if the axis can show the value.
    fn place(&self, value: f64) -> Option<f64> {
        let value = self.base.map_or(value, |base| value.log2() / base.log2());
        value
            .is_finite()
            .then(|| (value - self.low) / (self.high - self.low))
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let count = ((self.high - self.low) / self.step).round();
        (0..=count as u32).map(move |i| {
            let value = self.low + f64::from(i) * self.step + 0.0;
            let label = match self.base {
                Some(base) if (0.0..1e5).contains(&base.powf(value)) && value >= 0.0 => {
                    format!("{:.0}", base.powf(value))
                }
                Some(10.0) => format!("1e{value}"),
                Some(base) => format!("{base}^{value}"),
                None => format!("{value:.*}", (-self.step.log10().floor()).max(0.0) as usize),
            };
            (f64::from(i) / count, label)
        })
    }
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

    /// The picture.
    pub fn svg(&self) -> String {
        let (left, top, width, height) = (84.0, 44.0, 520.0, 360.0);
        let all = || {
            self.series.iter().flat_map(|series| {
                let ends = series
                    .bars
                    .iter()
                    .flat_map(|&(x, low, high)| [(x, low), (x, high)]);
                series
                    .points
                    .iter()
                    .chain(&series.rings)
                    .copied()
                    .chain(ends)
            })
        };
        let (xs, ys) = (
            Axis::new(self.log[0], all().map(|p| p.0)),
            Axis::new(self.log[1], all().map(|p| p.1)),
        );
        let at = |x: f64, y: f64| (left + x * width, top + (1.0 - y) * height);
        let place = |&(x, y): &(f64, f64)| Some(at(xs.place(x)?, ys.place(y)?));
        let mut svg = Svg::default();
        svg.title((left, 20.0), &self.title);
        for (x, label) in xs.ticks() {
            svg.line(&[at(x, 0.0), at(x, 1.0)], "#e4e4e4", 1.0);
            svg.text((at(x, 0.0).0, top + height + 14.0), "middle", &label);
        }
        for (y, label) in ys.ticks() {
            svg.line(&[at(0.0, y), at(1.0, y)], "#e4e4e4", 1.0);
            svg.text((left - 6.0, at(0.0, y).1), "end", &label);
        }
        svg.rect((left, top), (width, height), "none", "#666");
        svg.text(
            (left + width / 2.0, top + height + 34.0),
            "middle",
            &self.labels[0],
        );
        let upright = format!(
            r#"text-anchor="middle" transform="rotate(-90 14 {})""#,
            top + height / 2.0
        );
        svg.markup(
            (14.0, top + height / 2.0),
            &upright,
            &super::escape_markup(&self.labels[1]),
        );
        svg.text((left, top + height + 58.0), "start", &self.note);

        for (i, series) in self.series.iter().enumerate() {
            let colour = PALETTE[i % PALETTE.len()];
            let points: Vec<_> = series.points.iter().filter_map(place).collect();
            svg.line(&points, colour, 1.6);
            points
                .iter()
                .for_each(|&point| svg.circle(point, 2.0, colour, "none"));
            series
                .rings
                .iter()
                .filter_map(place)
                .for_each(|point| svg.circle(point, 4.5, "none", colour));
            for &(x, low, high) in &series.bars {
                let Some((x_pixel, y)) = place(&(x, high)) else {
                    continue;
                };
                let end = place(&(x, low)).map(|point| point.1);
                let bottom = end.unwrap_or(y + 14.0);
                let tip = if end.is_some() { 0.0 } else { 5.0 };
                svg.line(
                    &[
                        (x_pixel - 4.0, y),
                        (x_pixel + 4.0, y),
                        (x_pixel, y),
                        (x_pixel, bottom),
                    ],
                    colour,
                    1.0,
                );
                svg.line(
                    &[
                        (x_pixel - 4.0, bottom - tip),
                        (x_pixel, bottom),
                        (x_pixel + 4.0, bottom - tip),
                    ],
                    colour,
                    1.0,
                );
            }
            let y = top + 8.0 + 18.0 * i as f64;
            svg.line(
                &[(left + width + 16.0, y), (left + width + 36.0, y)],
                colour,
                2.5,
            );
            svg.text((left + width + 42.0, y), "start", &series.name);
        }
        let legend = self
            .series
            .iter()
            .map(|series| text_width(&series.name))
            .fold(0.0, f64::max);
        let widest = (width + 56.0 + legend)
            .max(1.2 * text_width(&self.title))
            .max(text_width(&self.note));
        svg.finish(
            left + widest,
            top + (height + 76.0).max(18.0 * self.series.len() as f64 + 16.0),
        )
    }
}
