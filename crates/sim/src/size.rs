//! The fewest PEs that meet a target.

use hw_model::{Architecture, FrameCycles};
use serde::Serialize;

use crate::design::Walks;
use crate::output::render;
use crate::{Design, Document, Format, Report, Result};
use files::bail;

/// Where more PEs can be slower, up to so many counts are tried one by one.
const MAX_SCAN: u64 = 4096;

/// What a design has to reach.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Target {
    /// At most so many cycles from start to done.
    Cycles(u64),
    /// At most so many microseconds from start to done.
    LatencyUs(f64),
    /// At least so many information megabits a second.
    ThroughputMbps(f64),
    /// A decode at most so many per cent longer than with P = N/2.
    WithinPercent(f64),
}

/// The answer of `polarsim size`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sizing {
    target: Target,
    /// The smallest P that meets the target, if any does.
    pub pes: Option<u64>,
    /// Whether every other P is ruled out.
    proven: bool,
    /// The design at that P, or else the fastest.
    report: Report,
}

/// The least P in `low..=high` that passes a monotone test, or `high` + 1.
fn least(mut low: u64, high: u64, passes: impl Fn(u64) -> Result<bool>) -> Result<u64> {
    let mut end = high + 1;
    while low < end {
        let middle = low.midpoint(end);
        if passes(middle)? {
            end = middle
        } else {
            low = middle + 1
        }
    }
    Ok(low)
}

impl Sizing {
    /// Searches P from 1 to N/2, with all else as in `design`.
    pub fn new(design: &Design, target: Target) -> Result<Self> {
        let (walks, base, most) = (
            Walks::default(),
            design.architecture(),
            design.length().get() / 2,
        );
        if base.memory.word_llrs.is_some() {
            bail!(
                "memory.word_llrs ties the memory to one P; remove it, or use `sweep --vary pe.count=...`"
            );
        }
        let mhz = match (target, design.config.clock_mhz) {
            (
                Target::LatencyUs(value)
                | Target::ThroughputMbps(value)
                | Target::WithinPercent(value),
                _,
            ) if !(0.0..1e30).contains(&value) => {
                bail!("the target is {value}; use a number from 0 up")
            }
            (Target::LatencyUs(_) | Target::ThroughputMbps(_), None) => {
                bail!("this target needs a clock; pass --set clock_mhz=500")
            }
            (_, mhz) => mhz.unwrap_or(1.0),
        };
        let k = design.information_bits(&walks)?;
        let cycles = |architecture: &Architecture, pes| -> Result<FrameCycles> {
            let mut sized = architecture.clone();
            sized.pe.count = Some(pes);
            Ok(base
                .frame
                .cycles(2 * most, k, design.tally_on(&sized, &walks)?.total()))
        };
        let parallel = cycles(base, most)?;
        // The slack forgives only the rounding of a decimal target.
        let at_most = |found: f64, limit: f64| found <= limit * (1.0 + 1e-14);
        let meets = |cycles: FrameCycles| match target {
            Target::Cycles(limit) => cycles.total <= limit,
            Target::LatencyUs(limit) => at_most(cycles.total as f64, limit * mhz),
            Target::ThroughputMbps(rate) => at_most(rate * cycles.interval as f64, k as f64 * mhz),
            Target::WithinPercent(percent) => at_most(
                cycles.decode as f64,
                parallel.decode as f64 * (1.0 + percent / 100.0),
            ),
        };

        // Without hazards more PEs never cost cycles, and hazards only add to that bound.
        let mut ideal = base.clone();
        (ideal.memory, ideal.pe.pipeline_cycles) = (hw_model::Memory::default(), 0);
        ideal.memory.banks = base.memory.banks;
        let floor = least(1, most, |pes| Ok(meets(cycles(&ideal, pes)?)))?;
        let mut found = least(floor, most, |pes| Ok(meets(cycles(base, pes)?)))?;
        let doubtful = if ideal == *base { 0 } else { found - floor };
        let affordable = MAX_SCAN.min((1 << 26) / parallel.decode.max(1));
        for pes in floor..floor + doubtful.min(affordable) {
            if meets(cycles(base, pes)?) {
                found = pes;
                break;
            }
        }
        let pes = (found <= most).then_some(found);
        let report = Report::with(
            &design.with("pe.count", &pes.unwrap_or(most).to_string())?,
            &walks,
        )?;
        Ok(Self {
            target,
            pes,
            proven: ideal == *base || found - floor <= affordable,
            report,
        })
    }
}

impl Document for Sizing {
    fn render(&self, format: Format) -> Result<String> {
        if format != Format::Text {
            return render(self, || self.report.table(), format);
        }
        let verdict = match self.pes {
            Some(pes) => format!("P = {pes} is the smallest that meets the target."),
            None => "No P meets the target. The fully parallel design gives:".into(),
        };
        let doubt = if self.proven {
            ""
        } else {
            "\n(With hazards a smaller P can be faster, and not every one was tried.)"
        };
        Ok(format!("{verdict}{doubt}\n\n{}", self.report.text()))
    }
}
