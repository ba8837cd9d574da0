//! The few SVG elements that the figures need.

use std::fmt::Write;

use crate::font::{FAMILY, SIZE, TITLE_SIZE};
pub use crate::font::{text_width, title_width};

/// The palette of Okabe and Ito, which readers with any common colour blindness can tell apart.
pub const PALETTE: [&str; 8] = [
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555", "#c9b900",
];

/// Escapes text, so that HTML or XML does not take any of it for markup.
pub fn escape_markup(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\n' => escaped.push(c),
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ if c.is_control() => escaped.push(' '),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A drawing in pixels.
#[derive(Debug, Default)]
pub struct Svg(String);

impl Svg {
    /// Draws a rectangle whose top left corner is at (x, y).
    pub fn rect(
        &mut self,
        (x, y): (f64, f64),
        (width, height): (f64, f64),
        fill: &str,
        stroke: &str,
    ) {
        _ = writeln!(
            self.0,
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{fill}" stroke="{stroke}"/>"#
        );
    }

    /// Draws a circle whose centre is at (x, y).
    pub fn circle(&mut self, (x, y): (f64, f64), radius: f64, fill: &str, stroke: &str) {
        _ = writeln!(
            self.0,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{fill}" stroke="{stroke}"/>"#
        );
    }

    /// Draws straight lines through the points.
    pub fn line(&mut self, points: &[(f64, f64)], stroke: &str, width: f64) {
        self.dashed_line(points, stroke, width, "");
    }

    /// Draws dashed lines through the points. `dashes` lists the lengths of strokes and gaps in turn, and is
    /// empty for a solid line.
    pub(crate) fn dashed_line(
        &mut self,
        points: &[(f64, f64)],
        stroke: &str,
        width: f64,
        dashes: &str,
    ) {
        let points = listed(points);
        _ = write!(
            self.0,
            r#"<polyline points="{points}" fill="none" stroke="{stroke}" stroke-width="{width}""#
        );
        if !dashes.is_empty() {
            _ = write!(self.0, r#" stroke-dasharray="{dashes}""#);
        }
        self.0 += "/>\n";
    }

    pub(crate) fn polygon(&mut self, corners: &[(f64, f64)], fill: &str, stroke: &str) {
        let corners = listed(corners);
        _ = writeln!(
            self.0,
            r#"<polygon points="{corners}" fill="{fill}" stroke="{stroke}"/>"#
        );
    }

    /// Draws text. `anchor` says which part of the text lies at `at`: `start`, `middle` or `end`.
    pub fn text(&mut self, at: (f64, f64), anchor: &str, text: &str) {
        self.markup(
            at,
            &format!(r#"text-anchor="{anchor}""#),
            &escape_markup(text),
        );
    }

    /// Draws a heading.
    pub fn title(&mut self, at: (f64, f64), text: &str) {
        self.markup(
            at,
            &format!(r#"font-size="{TITLE_SIZE}""#),
            &escape_markup(text),
        );
    }

    /// Draws text that is already markup. `content` is not escaped here, so a user's text must be escaped
    /// first.
    pub fn markup(&mut self, (x, y): (f64, f64), attributes: &str, content: &str) {
        _ = writeln!(
            self.0,
            r#"<text x="{x:.1}" y="{:.1}" {attributes}>{content}</text>"#,
            y + 4.0
        );
    }

    /// Returns the text of the whole SVG file.
    pub fn finish(self, width: f64, height: f64) -> String {
        self.finish_zoomed(width, height, 1.0)
    }

    /// Returns the text of the whole SVG file, which a viewer shows `zoom` times as large.
    pub(crate) fn finish_zoomed(self, width: f64, height: f64, zoom: f64) -> String {
        let width = width.ceil();
        let height = height.ceil();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"{FAMILY}, Verdana, sans-serif\" font-size=\"{SIZE}\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            zoom * width,
            zoom * height,
            self.0
        )
    }
}

fn listed(points: &[(f64, f64)]) -> String {
    let pairs: Vec<String> = points
        .iter()
        .map(|(x, y)| format!("{x:.1},{y:.1}"))
        .collect();
    pairs.join(" ")
}
