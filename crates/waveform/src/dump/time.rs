//! Times in a dump, and their unit. A tick is the unit in which the dump writes its times.

/// The decimal places that are kept of a number of ticks. Some tools write times such as 2.5.
const DECIMALS: u32 = 9;
const PARTS: u128 = 10u128.pow(DECIMALS);

/// A time, or a length of time, in billionths of a tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub u128);

impl Time {
    /// The time that is a whole number of ticks.
    #[inline]
    pub fn ticks(ticks: u64) -> Self {
        Self(u128::from(ticks) * PARTS)
    }

    /// The time that is nearest to a number of ticks, or `None` unless the number is from 0 to below 2^64.
    pub fn nearest(ticks: f64) -> Option<Self> {
        (0.0..u64::MAX as f64).contains(&ticks).then(|| {
            let fraction = (ticks.fract() * PARTS as f64).round();
            Self(Self::ticks(ticks as u64).0 + fraction as u128)
        })
    }

    /// Reads a number of ticks, such as `25`, `2.5` or `2.5e3`.
    #[inline]
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let mut ticks: u64 = 0;
        for byte in text {
            if !byte.is_ascii_digit() {
                return Self::nearest(str::from_utf8(text).ok()?.parse().ok()?);
            }
            ticks = ticks.checked_mul(10)?.checked_add((byte - b'0').into())?;
        }
        (!text.is_empty()).then(|| Self::ticks(ticks))
    }
}

/// The length of a tick as a power of ten of a second, so that −9 is 1 ns. It is `None` if the dump does not
/// say.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timescale(pub Option<i8>);

/// Writes `number` times 10 to the power `shift`, without needless zeros.
fn decimal(number: u128, shift: i32) -> String {
    let Ok(places) = usize::try_from(-shift) else {
        return if number == 0 {
            "0".into()
        } else {
            format!("{number}{}", "0".repeat(shift as usize))
        };
    };
    let digits = format!("{number:0width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    match fraction.trim_end_matches('0') {
        "" => whole.into(),
        fraction => format!("{whole}.{fraction}"),
    }
}

impl Timescale {
    /// Reads a timescale such as `10ns`. Any text that is not understood gives an unknown timescale.
    pub(crate) fn parse(text: &str) -> Self {
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = &text[..text.len() - unit.len()];
        let zeros = ["1", "10", "100"].iter().position(|known| *known == number);
        let thousandths = ["s", "ms", "us", "ns", "ps", "fs"]
            .iter()
            .position(|known| *known == unit);
        match (zeros, thousandths) {
            (Some(zeros), Some(thousandths)) => Self(Some(zeros as i8 - 3 * thousandths as i8)),
            _ => Self(None),
        }
    }

    /// How many ticks make a nanosecond, or `None` if the dump does not state its timescale.
    pub fn ticks_per_ns(self) -> Option<f64> {
        self.0.map(|exponent| 10f64.powi(-9 - i32::from(exponent)))
    }

    /// Writes a time in the largest of ns, ps and fs in which it is a whole number. Without a timescale, the
    /// time is written in ticks, as in `#25`.
    pub fn show(self, time: Time) -> String {
        let to_ticks = -(DECIMALS as i32);
        let Some(exponent @ -15..=2) = self.0 else {
            return format!("#{}", decimal(time.0, to_ticks));
        };
        let in_unit = |power: i32| decimal(time.0, to_ticks + i32::from(exponent) - power);
        for (power, unit) in [(-9, "ns"), (-12, "ps")] {
            if !in_unit(power).contains('.') {
                return format!("{} {unit}", in_unit(power));
            }
        }
        format!("{} fs", in_unit(-15))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_shown_in_the_largest_whole_unit() {
        for (timescale, time, shown) in [
            ("1ps", "115000", "115 ns"),
            ("10ns", "0", "0 ns"),
            ("1s", "2", "2000000000 ns"),
            ("1ns", "2.5", "2500 ps"),
            ("1fs", "1.25", "1.25 fs"),
            ("", "7.50", "#7.5"),
            ("", "1e3", "#1000"),
        ] {
            assert_eq!(
                Timescale::parse(timescale).show(Time::parse(time.as_bytes()).unwrap()),
                shown
            );
        }
        for text in ["", "-1", "1x", "inf", "99999999999999999999"] {
            assert_eq!(Time::parse(text.as_bytes()), None);
        }
    }
}
