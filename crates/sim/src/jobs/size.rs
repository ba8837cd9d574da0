//! The fewest PEs that meet a target.

use files::bail;
use hw_model::FrameCycles;
use render::printable;
use serde::Serialize;

use super::grid::{ALL_FORBIDDEN, Grid};
use crate::design::CountCache;
use crate::io::render;
use crate::{Design, Document, Format, Report, Result, Source};

/// Where more PEs can be slower, up to so many counts are tried one by one.
const MAX_TRIED: u64 = 4096;
/// All are held in memory at once.
const MAX_CODES: usize = 20_000;

/// What a design has to reach.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Target {
    /// At most so many cycles from start to done.
    Cycles(u64),
    /// At most so many microseconds from start to done.
    LatencyUs(f64),
    /// At least so many megabits of payload a second.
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
    /// Where the code varies, or a target is for several decodes.
    #[serde(flatten)]
    worst: Option<Worst>,
    /// The design at that P, or else the fastest.
    report: Report,
}

/// The code that comes nearest to the target, or misses it furthest.
#[derive(Clone, Debug, Serialize)]
struct Worst {
    codes: usize,
    /// Those that the standard does not allow.
    skipped: usize,
    /// Its settings.
    worst_case: String,
    decodes: u64,
    /// From the start of the first decode until the last is done.
    worst_cycles: u64,
}

/// The least P in `low..=high` for which a monotone test holds, or `high` + 1.
fn least(mut low: u64, high: u64, holds: impl Fn(u64) -> Result<bool>) -> Result<u64> {
    let mut end = high + 1;
    while low < end {
        let middle = low.midpoint(end);
        if holds(middle)? {
            end = middle
        } else {
            low = middle + 1
        }
    }
    Ok(low)
}

/// One of the codes that must meet the target.
struct Candidate {
    design: Design,
    settings: String,
    information_bits: u64,
    /// The decode cycles with P = N/2.
    parallel_cycles: u64,
}

/// Some designs and a target, at any P.
struct Search {
    cache: CountCache,
    target: Target,
    decodes: u64,
}

/// Whether a search leaves out what can make more PEs slower.
#[derive(Clone, Copy)]
enum Hazards {
    Kept,
    LeftOut,
}

/// The slack forgives only the rounding of a decimal target.
fn at_most(found: f64, limit: f64) -> bool {
    found <= limit * (1.0 + 1e-14)
}

impl Search {
    fn candidate(&self, design: Design, settings: String) -> Result<Candidate> {
        check(&design, self.target)?;
        let mut candidate = Candidate {
            information_bits: design.information_bits(&self.cache)?,
            parallel_cycles: 0,
            settings,
            design,
        };
        let parallel = candidate.design.length().get() / 2;
        candidate.parallel_cycles = self.cycles(&candidate, Hazards::Kept, parallel)?.decode;
        Ok(candidate)
    }

    /// Of one frame.
    fn cycles(&self, candidate: &Candidate, hazards: Hazards, pes: u64) -> Result<FrameCycles> {
        let design = &candidate.design;
        let mut sized = match hazards {
            Hazards::Kept => design.architecture().clone(),
            Hazards::LeftOut => design.architecture().without_hazards(),
        };
        sized.pe.count = Some(pes);
        let decode = design.tally_on(&sized, &self.cache)?.total();
        let cycles = sized
            .frame
            .cycles(design.length().get(), candidate.information_bits, decode);
        Ok(cycles.times(design.segments()))
    }

    /// From the start of the first decode until the last is done.
    fn total(&self, cycles: FrameCycles) -> u64 {
        cycles
            .total
            .saturating_add(cycles.interval.saturating_mul(self.decodes - 1))
    }

    /// What a design takes, and what the target allows it.
    fn use_and_limit(&self, candidate: &Candidate, cycles: FrameCycles) -> [f64; 2] {
        let clock_mhz = candidate.design.core().clock_mhz.unwrap_or(1.0);
        let payload_bits = candidate.design.payload_bits(candidate.information_bits);
        match self.target {
            Target::Cycles(limit) => [self.total(cycles) as f64, limit as f64],
            Target::LatencyUs(limit) => [self.total(cycles) as f64, limit * clock_mhz],
            Target::ThroughputMbps(rate) => [
                rate * cycles.interval as f64,
                payload_bits as f64 * clock_mhz,
            ],
            Target::WithinPercent(percent) => [
                cycles.decode as f64,
                candidate.parallel_cycles as f64 * (1.0 + percent / 100.0),
            ],
        }
    }

    fn meets(&self, candidates: &[Candidate], hazards: Hazards, pes: u64) -> Result<bool> {
        for candidate in candidates {
            let cycles = self.cycles(candidate, hazards, pes)?;
            let [used, limit] = self.use_and_limit(candidate, cycles);
            let is_met = match self.target {
                Target::Cycles(limit) => self.total(cycles) <= limit,
                _ => at_most(used, limit),
            };
            if !is_met {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The first of those that use most of what the target allows them.
    fn worst<'a>(&self, candidates: &'a [Candidate], pes: u64) -> Result<&'a Candidate> {
        let mut worst = &candidates[0];
        let mut greatest_share = 0.0;
        for candidate in candidates {
            let [used, limit] =
                self.use_and_limit(candidate, self.cycles(candidate, Hazards::Kept, pes)?);
            let share = used / limit.max(1.0);
            if share > greatest_share {
                worst = candidate;
                greatest_share = share;
            }
        }
        Ok(worst)
    }

    /// Searches P from 1 to half the greatest N. There is at least one candidate.
    fn run(&self, candidates: &[Candidate], skipped: usize) -> Result<Sizing> {
        let designs = || candidates.iter().map(|candidate| &candidate.design);
        let most = designs()
            .map(|design| design.length().get() / 2)
            .fold(1, u64::max);

        // Without hazards more PEs never cost cycles, and hazards only add to that bound.
        let floor = least(1, most, |pes| self.meets(candidates, Hazards::LeftOut, pes))?;
        let mut found = least(floor, most, |pes| {
            self.meets(candidates, Hazards::Kept, pes)
        })?;
        let mut proven = true;
        if designs().any(|design| design.architecture().without_hazards() != *design.architecture())
        {
            let work: u64 = candidates
                .iter()
                .map(|candidate| candidate.parallel_cycles)
                .sum();
            let affordable = MAX_TRIED.min((1 << 26) / work.max(1));
            for pes in floor..found.min(floor + affordable) {
                if self.meets(candidates, Hazards::Kept, pes)? {
                    found = pes;
                    break;
                }
            }
            proven = found - floor <= affordable;
        }

        let pes = found.min(most);
        let worst = self.worst(candidates, pes)?;
        let sized = worst.design.with("pe.count", &pes.to_string())?;
        let report = Report::with(&sized, &self.cache)?;
        let has_several = !worst.settings.is_empty() || self.decodes > 1;
        Ok(Sizing {
            target: self.target,
            pes: (found <= most).then_some(found),
            proven,
            worst: has_several.then(|| Worst {
                codes: candidates.len(),
                skipped,
                worst_case: worst.settings.clone(),
                decodes: self.decodes,
                worst_cycles: self.total(report.cycles),
            }),
            report,
        })
    }
}

fn check(design: &Design, target: Target) -> Result<()> {
    if design.architecture().in_flight.is_some() {
        bail!(
            "`size` is for one frame at a time; remove in_flight, or use `sweep --vary pe.count=...`"
        );
    }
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
    if needs_clock && design.core().clock_mhz.is_none() {
        bail!("this target needs a clock; pass --set clock_mhz=500");
    }
    Ok(())
}

impl Sizing {
    /// Searches P from 1 to N/2, with all else as in `design`.
    pub fn new(design: &Design, target: Target) -> Result<Self> {
        let search = Search {
            cache: CountCache::default(),
            target,
            decodes: 1,
        };
        search.run(&[search.candidate(design.clone(), String::new())?], 0)
    }

    /// The same for every design of a grid at once; `vary` is as for a [`Sweep`](super::sweep::Sweep),
    /// and may be empty. A target in cycles or microseconds is for `decodes` frames, one after the other.
    pub fn over(
        source: Source,
        vary: &[impl AsRef<str>],
        target: Target,
        decodes: u64,
    ) -> Result<Self> {
        let is_deadline = matches!(target, Target::Cycles(_) | Target::LatencyUs(_));
        if decodes == 0 || decodes > 1 && !is_deadline {
            bail!("--decodes counts from 1, and goes with --cycles or --latency-us");
        }
        let search = Search {
            cache: CountCache::default(),
            target,
            decodes,
        };
        if vary.is_empty() {
            return search.run(&[search.candidate(source.design()?, String::new())?], 0);
        }
        let grid = Grid::new(source, vary)?;
        if grid.points() > MAX_CODES || grid.settings(0).iter().any(|(path, _)| *path == "pe.count")
        {
            bail!(
                "`size` varies any field but pe.count, over up to {MAX_CODES} points; use `sweep` for more"
            );
        }
        let mut candidates = Vec::new();
        for point in grid.allowed_designs() {
            let (index, design) = point?;
            let settings: Vec<String> = grid
                .settings(index)
                .iter()
                .map(|(path, value)| format!("{path}={value}"))
                .collect();
            candidates.push(search.candidate(design, settings.join(", "))?);
        }
        if candidates.is_empty() {
            bail!("{ALL_FORBIDDEN}");
        }
        search.run(&candidates, grid.points() - candidates.len())
    }
}

impl Worst {
    fn text(&self) -> String {
        let mut text = String::new();
        if !self.worst_case.is_empty() {
            text += &format!(
                "\nOf {} codes, the worst is at {}.",
                self.codes,
                printable(&self.worst_case)
            );
        }
        if self.skipped > 0 {
            text += &format!(
                "\n{} more are skipped, since the standard forbids them.",
                self.skipped
            );
        }
        if self.decodes > 1 {
            text += &format!(
                "\n{} decodes take up to {} cycles.",
                self.decodes, self.worst_cycles
            );
        }
        text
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
        let worst = self.worst.as_ref().map_or(String::new(), Worst::text);
        Ok(format!("{verdict}{worst}{doubt}\n\n{}", self.report.text()))
    }
}
