//! What tells one curve from another: colour, marker and dashes.

use crate::svg::{PALETTE, Svg};

/// The colours of the curves: blue, vermilion, green, black, purple, orange and sky blue. Neighbours in this
/// order look unlike each other.
const COLOURS: [&str; 7] = [
    PALETTE[0], PALETTE[5], PALETTE[2], "#000000", PALETTE[3], PALETTE[1], PALETTE[4],
];

/// The corners of each marker, relative to its point. The first marker has no corners, and is a circle.
const MARKERS: [&[(f64, f64)]; 6] = [
    &[],
    &[(-2.7, -2.7), (2.7, -2.7), (2.7, 2.7), (-2.7, 2.7)],
    &[(0.0, -3.9), (3.5, 2.3), (-3.5, 2.3)],
    &[(0.0, -3.9), (3.2, 0.0), (0.0, 3.9), (-3.2, 0.0)],
    &[(0.0, 3.9), (3.5, -2.3), (-3.5, -2.3)],
    &[(-3.0, -3.0), (3.0, -3.0), (-3.0, 3.0), (3.0, 3.0)],
];

/// The dash patterns of the curves. Dashes let one curve show through another, and survive printing in grey.
const DASHES: [&str; 5] = ["", "6 2", "2 1.5", "7 2 1.5 2", "4 3"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    pub(super) colour: &'static str,
    marker: &'static [(f64, f64)],
    dashes: &'static str,
    /// Whether the markers are filled. A hollow marker lets another show through, and a filled marker stands
    /// out within a ring.
    is_filled: bool,
}

impl Style {
    pub(super) fn of_curve(index: usize, is_filled: bool) -> Self {
        Self {
            colour: COLOURS[index % COLOURS.len()],
            marker: MARKERS[index % MARKERS.len()],
            dashes: DASHES[index % DASHES.len()],
            is_filled,
        }
    }

    pub(super) fn line(self, svg: &mut Svg, points: &[(f64, f64)]) {
        svg.dashed_line(points, self.colour, 1.2, self.dashes);
    }

    pub(super) fn mark(self, svg: &mut Svg, (x, y): (f64, f64)) {
        let (fill, size) = if self.is_filled {
            (self.colour, 0.7)
        } else {
            ("none", 1.0)
        };
        if self.marker.is_empty() {
            return svg.circle((x, y), 3.0 * size, fill, self.colour);
        }
        let corner = |(right, down): &(f64, f64)| (x + size * right, y + size * down);
        let corners: Vec<_> = self.marker.iter().map(corner).collect();
        svg.polygon(&corners, fill, self.colour);
    }
}

#[test]
fn forty_two_curves_differ_and_neighbours_in_colour_and_marker() {
    let styles: Vec<Style> = (0..42).map(|index| Style::of_curve(index, false)).collect();
    for (index, style) in styles.iter().enumerate() {
        for (distance, later) in styles[index + 1..].iter().enumerate() {
            let differences = [style.colour != later.colour, style.marker != later.marker];
            assert!(differences.contains(&true));
            assert!(distance >= 5 || differences == [true, true]);
        }
    }
}
