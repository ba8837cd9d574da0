//! One axis of a plot: its range and its ticks.

pub(crate) struct Axis {
    /// The base, if it is logarithmic. The other fields then count powers of that.
    base: Option<f64>,
    low: f64,
    high: f64,
    step: f64,
}

pub(crate) struct Tick {
    /// From 0 to 1.
    pub(crate) place: f64,
    pub(crate) label: String,
}

fn scaled(base: Option<f64>, value: f64) -> f64 {
    base.map_or(value, |base| value.log2() / base.log2())
}

/// The step of 1, 2 or 5 times a power of ten that cuts `span` into up to nine parts.
fn round_step(span: f64) -> f64 {
    let decade = 10f64.powf((span / 8.0).log10().floor());
    let mut steps = [decade, 2.0 * decade, 5.0 * decade].into_iter();
    steps
        .find(|step| span / step <= 9.0)
        .unwrap_or(10.0 * decade)
}

impl Axis {
    pub(crate) fn new(base: Option<f64>, values: impl Iterator<Item = f64>) -> Self {
        const SLACK: f64 = 1e-9;
        let shown: Vec<f64> = values
            .map(|value| scaled(base, value))
            .filter(|value| value.is_finite())
            .collect();
        let least = shown.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let most = shown.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let is_one_value = most - least <= SLACK * most.abs();
        let span = if is_one_value {
            most.abs().max(1.0)
        } else {
            most - least
        };
        let step = if base.is_some() {
            round_step(span).max(1.0)
        } else {
            round_step(span)
        };
        let low = (least / step + SLACK).floor() * step;
        let high = ((most / step - SLACK).ceil() * step).max(low + step);
        Self {
            base,
            low,
            high,
            step,
        }
    }

    /// From 0 to 1, if the axis can show the value.
    pub(crate) fn place(&self, value: f64) -> Option<f64> {
        let value = scaled(self.base, value);
        value
            .is_finite()
            .then(|| (value - self.low) / (self.high - self.low))
    }

    fn label(&self, value: f64) -> String {
        match self.base {
            Some(base) if value >= 0.0 && base.powf(value) < 1e5 => {
                format!("{:.0}", base.powf(value))
            }
            Some(10.0) => format!("1e{value}"),
            Some(base) => format!("{base}^{value}"),
            None => {
                let decimals = (-self.step.log10().floor()).max(0.0) as usize;
                format!("{value:.decimals$}")
            }
        }
    }

    pub(crate) fn ticks(&self) -> impl Iterator<Item = Tick> {
        let steps = ((self.high - self.low) / self.step).round();
        (0..=steps as u32).map(f64::from).map(move |index| Tick {
            place: index / steps,
            // Adding 0 turns −0 into 0.
            label: self.label(self.low + index * self.step + 0.0),
        })
    }
}
