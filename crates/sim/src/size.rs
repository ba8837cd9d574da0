//! The fewest PEs that meet a target.

use hw_model::{Architecture, FrameCycles};
use serde::Serialize;

use crate::output::render;
use crate::walks::Walks;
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

/// One design and target, at any P.
struct Search<'a> {
    design: &'a Design,
    walks: Walks,
    target: Target,
    clock_mhz: f64,
    information_bits: u64,
    payload_bits: u64,
    /// The decode cycles with P = N/2.
    parallel_cycles: u64,
}

/// The slack forgives only the rounding of a decimal target.
fn at_most(found: f64, limit: f64) -> bool {
    found <= limit * (1.0 + 1e-14)
}

impl Search<'_> {
    fn cycles(&self, architecture: &Architecture, pes: u64) -> Result<FrameCycles> {
        let mut sized = architecture.clone();
        sized.pe.count = Some(pes);
        let decode = self.design.tally_on(&sized, &self.walks)?.total();
        Ok(sized
            .frame
            .cycles(self.design.length().get(), self.information_bits, decode))
    }

    fn meets(&self, architecture: &Architecture, pes: u64) -> Result<bool> {
        let cycles = self.cycles(architecture, pes)?;
        Ok(match self.target {
            Target::Cycles(limit) => cycles.total <= limit,
            Target::LatencyUs(limit) => at_most(cycles.total as f64, limit * self.clock_mhz),
            Target::ThroughputMbps(rate) => at_most(
                rate * cycles.interval as f64,
                self.payload_bits as f64 * self.clock_mhz,
            ),
            Target::WithinPercent(percent) => at_most(
                cycles.decode as f64,
                self.parallel_cycles as f64 * (1.0 + percent / 100.0),
            ),
        })
    }
}

fn check(design: &Design, target: Target) -> Result<()> {
    if design.architecture().memory.word_llrs.is_some() {
        bail!(
            "memory.word_llrs ties the memory to one P; remove it, or use `sweep --vary pe.count=...`"
        );
    }
    if let Target::LatencyUs(value) | Target::ThroughputMbps(value) | Target::WithinPercent(value) =
        target
        && !(0.0..1e30).contains(&value)
    {
        bail!("the target is {value}; use a number from 0 up");
    }
    let needs_clock = matches!(target, Target::LatencyUs(_) | Target::ThroughputMbps(_));
    if needs_clock && design.config.clock_mhz.is_none() {
        bail!("this target needs a clock; pass --set clock_mhz=500");
    }
    Ok(())
}

fn without_hazards(architecture: &Architecture) -> Architecture {
    let mut ideal = architecture.clone();
    ideal.pe.pipeline_cycles = 0;
    ideal.memory = hw_model::Memory::default();
    ideal.memory.banks = architecture.memory.banks;
    ideal
}

impl Sizing {
    /// Searches P from 1 to N/2, with all else as in `design`.
    pub fn new(design: &Design, target: Target) -> Result<Self> {
        check(design, target)?;
        let real = design.architecture();
        let most = design.length().get() / 2;
        let walks = Walks::default();
        let information_bits = design.information_bits(&walks)?;
        let mut search = Search {
            design,
            target,
            clock_mhz: design.config.clock_mhz.unwrap_or(1.0),
            information_bits,
            payload_bits: design.payload_bits(information_bits),
            walks,
            parallel_cycles: 0,
        };
        search.parallel_cycles = search.cycles(real, most)?.decode;

        // Without hazards more PEs never cost cycles, and hazards only add to that bound.
        let ideal = without_hazards(real);
        let floor = least(1, most, |pes| search.meets(&ideal, pes))?;
        let mut found = least(floor, most, |pes| search.meets(real, pes))?;
        let mut proven = true;
        if ideal != *real {
            let affordable = MAX_SCAN.min((1 << 26) / search.parallel_cycles.max(1));
            for pes in floor..found.min(floor + affordable) {
                if search.meets(real, pes)? {
                    found = pes;
                    break;
                }
            }
            proven = found - floor <= affordable;
        }

        let sized = design.with("pe.count", &found.min(most).to_string())?;
        Ok(Self {
            target,
            pes: (found <= most).then_some(found),
            proven,
            report: Report::with(&sized, &search.walks)?,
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
