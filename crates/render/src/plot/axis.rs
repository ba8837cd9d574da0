//! One axis of a plot: its range, and its ticks in one notation.

use crate::font::{SIZE, text_width};

/// The share of an axis that stays free at each end, for markers and arrows.
const MARGIN: f64 = 0.055;
/// How far rounding may put a value from its tick.
const SLACK: f64 = 1e-9;
const EXPONENT_SIZE: f64 = 9.0;

/// The number at a tick. It is written as `digits`, or as `digits` to the power of `exponent`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Label {
    digits: String,
    exponent: Option<String>,
}

fn with_minus(number: impl ToString) -> String {
    number.to_string().replace('-', "−")
}

impl Label {
    fn plain(value: f64, decimals: usize) -> Self {
        Self {
            // Adding 0 turns −0 into 0.
            digits: with_minus(format!("{:.decimals$}", value + 0.0)),
            exponent: None,
        }
    }

    fn power(base: f64, exponent: f64) -> Self {
        Self {
            digits: base.to_string(),
            exponent: Some(with_minus(exponent + 0.0)),
        }
    }

    pub(super) fn width(&self) -> f64 {
        let exponent = self.exponent.as_deref().map_or(0.0, text_width);
        text_width(&self.digits) + exponent * EXPONENT_SIZE / SIZE
    }

    pub(super) fn markup(&self) -> String {
        match &self.exponent {
            Some(exponent) => format!(
                r#"{}<tspan dy="-5" font-size="{EXPONENT_SIZE}">{exponent}</tspan>"#,
                self.digits
            ),
            None => self.digits.clone(),
        }
    }
}

pub(super) struct Tick {
    /// The value at the tick. On a logarithmic axis, this is the exponent of the value.
    at: f64,
    /// The tick's label. A minor tick has none.
    pub(super) label: Option<Label>,
}

pub(super) struct Axis {
    /// The base, if the axis is logarithmic. `low` and `high` are then exponents of the base.
    base: Option<f64>,
    low: f64,
    high: f64,
    pub(super) ticks: Vec<Tick>,
    /// The power of ten that each label is to be multiplied by.
    pub(super) factor: Option<Label>,
}

fn scaled(base: Option<f64>, value: f64) -> f64 {
    base.map_or(value, |base| value.log2() / base.log2())
}

/// The least spacing of 1, 2 or 5 times a power of ten that cuts `span` into no more than `parts`.
fn round_spacing(span: f64, parts: f64) -> f64 {
    let decade = 10f64.powf((span / parts).log10().floor());
    let mut spacings = [decade, 2.0 * decade, 5.0 * decade].into_iter();
    spacings
        .find(|spacing| span / spacing <= parts)
        .unwrap_or(10.0 * decade)
}

/// The multiples of `spacing` from `low` to `high`.
fn multiples(spacing: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    let first = (low / spacing - SLACK).ceil() as i64;
    let last = (high / spacing + SLACK).floor() as i64;
    (first..=last)
        .take(1000)
        .map(move |count| count as f64 * spacing)
}

impl Axis {
    pub(super) fn new(base: Option<f64>, values: impl Iterator<Item = f64>) -> Self {
        let shown: Vec<f64> = values
            .map(|value| scaled(base, value))
            .filter(|value| value.is_finite())
            .collect();
        let least = shown.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let most = shown.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let is_one_value = most - least <= SLACK * most.abs();
        let span = if !is_one_value {
            most - least
        } else if base.is_some() || most == 0.0 {
            1.0
        } else {
            4.0 * most.abs()
        };
        let mut axis = Self {
            base,
            low: least - MARGIN * span,
            high: most + MARGIN * span,
            ticks: Vec::new(),
            factor: None,
        };
        let are_whole = shown.iter().all(|value| value.fract() == 0.0);
        // From 1 to 100,000, and under two and a half decades.
        let are_ordinary = span < 2.5 && least >= 0.0 && most < 5.0;
        match base {
            None => axis.add_linear_ticks(are_whole),
            Some(10.0) if are_ordinary => axis.add_round_numbers(),
            Some(base) => axis.add_powers(base, least, most),
        }
        axis
    }

    fn add_linear_ticks(&mut self, are_whole: bool) {
        let mut spacing = round_spacing(self.high - self.low, 8.0);
        if are_whole {
            spacing = spacing.max(1.0);
        }
        let magnitude = self.low.abs().max(self.high.abs()).log10().floor();
        let mut unit = 1.0;
        // Below 0.01 and from 100,000 on, the digits would crowd each other.
        let needs_factor = !(-2.0..5.0).contains(&magnitude);
        if needs_factor {
            unit = 10f64.powf(magnitude);
            self.factor = Some(Label::power(10.0, magnitude));
        }
        let decimals = -((spacing / unit).log10() + SLACK).floor();
        for at in multiples(spacing, self.low, self.high) {
            let label = Some(Label::plain(at / unit, decimals as usize));
            self.ticks.push(Tick { at, label });
        }
    }

    /// Adds a tick at each of the digits 1 to 9 in each decade. `label` is given the digit and the decade.
    fn add_digits(&mut self, label: impl Fn(f64, f64) -> Option<Label>) {
        for decade in multiples(1.0, self.low - 1.0, self.high) {
            for digit in (1..10).map(f64::from) {
                let at = decade + digit.log10();
                if (self.low - SLACK..=self.high + SLACK).contains(&at) {
                    let label = label(digit, decade);
                    self.ticks.push(Tick { at, label });
                }
            }
        }
    }

    /// Adds ticks with labels such as 100, 200 and 500, which read best over a few decades of ordinary
    /// numbers.
    fn add_round_numbers(&mut self) {
        // From one label to the next is up to 0.4 decades, so this much holds two.
        let lacking = (0.8 - (self.high - self.low)).max(0.0);
        self.low -= lacking / 2.0;
        self.high += lacking / 2.0;
        self.add_digits(|digit, decade| {
            let is_labelled = [1.0, 2.0, 5.0].contains(&digit) && decade >= 0.0;
            is_labelled.then(|| Label::plain(digit * 10f64.powf(decade), 0))
        });
    }

    fn add_powers(&mut self, base: f64, least: f64, most: f64) {
        let first = (least + SLACK).floor();
        let last = (most - SLACK).ceil().max(first + 1.0);
        self.low = self.low.min(first);
        self.high = self.high.max(last);
        let spacing = round_spacing(last - first, 10.0).max(1.0);
        if base == 10.0 && spacing == 1.0 {
            return self
                .add_digits(|digit, decade| (digit == 1.0).then(|| Label::power(base, decade)));
        }
        let are_short = base == 2.0 && self.low > -1.0 && self.high < 13.0;
        let minor_spacing = if spacing > 5.0 { spacing } else { 1.0 };
        for at in multiples(minor_spacing, self.low, self.high) {
            let label = if at % spacing != 0.0 {
                None
            } else if are_short {
                Some(Label::plain(base.powf(at), 0))
            } else {
                Some(Label::power(base, at))
            };
            self.ticks.push(Tick { at, label });
        }
    }

    fn share(&self, at: f64) -> f64 {
        (at - self.low) / (self.high - self.low)
    }

    /// How far along the axis `value` lies, from 0 to 1. Returns `None` if the axis cannot show the value.
    pub(super) fn place(&self, value: f64) -> Option<f64> {
        Some(self.share(scaled(self.base, value))).filter(|share| share.is_finite())
    }

    pub(super) fn place_of(&self, tick: &Tick) -> f64 {
        self.share(tick.at)
    }

    /// Each label, with how far along the axis it lies.
    pub(super) fn labels(&self) -> impl Iterator<Item = (f64, &Label)> {
        let ticks = self.ticks.iter();
        ticks.filter_map(|tick| Some((self.place_of(tick), tick.label.as_ref()?)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(label: &Label) -> String {
        match &label.exponent {
            Some(exponent) => format!("{}^{exponent}", label.digits),
            None => label.digits.clone(),
        }
    }

    fn value(label: &Label) -> f64 {
        let number = |text: &str| text.replace('−', "-").parse::<f64>().unwrap();
        number(&label.digits).powf(label.exponent.as_deref().map_or(1.0, number))
    }

    #[test]
    fn the_labels_are_those_of_a_printed_plot() {
        for (base, ends, expected) in [
            (Some(10.0), [2e-3, 1.0], "10^−3 10^−2 10^−1 10^0"),
            (Some(10.0), [190.0, 2080.0], "200 500 1000 2000"),
            (Some(10.0), [2e3, 3e6], "10^3 10^4 10^5 10^6 10^7"),
            (Some(2.0), [1.0, 32.0], "1 2 4 8 16 32"),
            (
                Some(2.0),
                [4096.0, 131_072.0],
                "2^12 2^13 2^14 2^15 2^16 2^17",
            ),
            (None, [3.0, 6.0], "3 4 5 6"),
            (None, [-1.0, 1.5], "−1.0 −0.5 0.0 0.5 1.0 1.5"),
            (None, [1e6, 4e6], "1.0 1.5 2.0 2.5 3.0 3.5 4.0"),
        ] {
            let axis = Axis::new(base, ends.into_iter());
            let labels: Vec<String> = axis.labels().map(|(_, label)| text(label)).collect();
            assert_eq!(labels.join(" "), expected);
        }
    }

    #[test]
    fn a_decade_has_eight_minor_lines() {
        let axis = Axis::new(Some(10.0), [0.02, 0.5].into_iter());
        let minor = axis.ticks.iter().filter(|tick| tick.label.is_none());
        assert_eq!(minor.count(), 16);
    }

    #[test]
    fn any_range_has_one_notation_and_each_label_stands_at_its_value() {
        for base in [None, Some(2.0), Some(10.0)] {
            for start in (-40..40).map(|power| 1.9f64.powi(power)) {
                for ratio in [1.0, 1.0001, 1.3, 4.0, 17.0, 400.0, 1e7, 1e30] {
                    let ends = [start, start * ratio];
                    let axis = Axis::new(base, ends.into_iter());
                    let labels: Vec<_> = axis.labels().collect();
                    let least = if ratio == 1.0 { 1 } else { 2 };
                    assert!((least..=13).contains(&labels.len()), "{base:?} {ends:?}");
                    for &(place, label) in &labels {
                        assert_eq!(label.exponent.is_some(), labels[0].1.exponent.is_some());
                        let meant = value(label) * axis.factor.as_ref().map_or(1.0, value);
                        assert!(
                            (axis.place(meant).unwrap() - place).abs() < 1e-6,
                            "{base:?} {ends:?}"
                        );
                    }
                    for end in ends {
                        assert!((0.0..=1.0).contains(&axis.place(end).unwrap()));
                    }
                }
            }
        }
    }
}
