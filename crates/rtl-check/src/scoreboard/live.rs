//! The judge of `check`, live in a testbench.

use std::path::Path;

use files::{bail, quoted};
use self_cell::self_cell;
use sim::files::LlrFile;
use sim::{Design, Llrs, Result};
use waveform::dump::{Changes, Time};

use super::testbench::{Clocking, Testbench};
use crate::checker::{Feed, Judge, Session};
use crate::configs::Configs;
use crate::map::MapFile;
use crate::options::Options;
use crate::report::Report;
use crate::timeline;

/// The map, the designs and the options that a running judge borrows.
struct Bound {
    session: Session,
    options: Options,
}

self_cell!(
    /// The judge, with the map and the designs that it borrows.
    struct Running {
        owner: Bound,
        #[not_covariant]
        dependent: Judge,
    }
);

/// Holds a running simulation against the model, and fails at the first wrong cycle or value.
///
/// ```
/// use rtl_check::{Scoreboard, Testbench, Wire};
///
/// let map = tempfile::NamedTempFile::new()?;
/// std::fs::write(&map, r#"(clock: "clk", decoding: "busy")"#)?;
/// let design = sim::Source::open("fig3-p2")?.design()?;
/// let mut testbench = Testbench::new(vec![Wire::new("busy", 1)]);
/// testbench.timing_only = true;
/// let mut scoreboard = Scoreboard::new(&design, map.path(), testbench)?;
///
/// // The model takes 16 cycles, and this RTL is still busy in the 17th.
/// for cycle in 1..=17 {
///     scoreboard.set(0, "1")?;
///     let failure = scoreboard.step(cycle * 1000)?;
///     assert_eq!(failure.is_some(), cycle == 17);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Scoreboard {
    running: Running,
    testbench: Testbench,
    /// Whether the map needs LLRs, from the testbench or from the RTL's port.
    uses_llrs: bool,
    /// For each wire, its digits in the coming time step. They are empty if the wire has not been set.
    coming: Vec<Vec<u8>>,
    used: Vec<usize>,
    time: u64,
    notes: Vec<String>,
    /// The final report, once the check has failed or finished.
    verdict: Option<Report>,
}

impl Scoreboard {
    /// Binds `map` to the testbench's wires.
    pub fn new(design: &Design, map: &Path, testbench: Testbench) -> Result<Self> {
        let (mut written, file) = MapFile::read(map)?;
        written.is_clocked_by_caller = testbench.clocking == Clocking::Edges;
        let options = Options::default();
        let configs = Configs::new(design, &written, &file, &options)?;

        let uses_llrs =
            written.bits.is_some() || !written.values.is_empty() || configs.depend_on_data();
        let gives_llrs = uses_llrs && !testbench.timing_only;
        let has_llrs = gives_llrs || written.llrs.is_some();
        let unchecked = configs.unchecked(&written, has_llrs);
        let freedoms = timeline::of_map(&written, design, has_llrs);
        let empty = Report::new(design.name(), "the testbench".into(), unchecked, freedoms);

        let feed = Feed::Testbench { gives_llrs };
        let session = Session::new(configs, &written, &file, &testbench.declarations()?, feed)?;
        let used = session.layout.placements.keys().copied().collect();
        let running = Running::try_new(Bound { session, options }, |bound| {
            bound.session.judge(&bound.options, empty, true)
        })?;
        Ok(Self {
            running,
            uses_llrs,
            coming: vec![Vec::new(); testbench.wires.len()],
            used,
            testbench,
            time: 0,
            notes: Vec::new(),
            verdict: None,
        })
    }

    /// The numbers of the wires that the map uses. No other wire need be set.
    pub fn used_wires(&self) -> &[usize] {
        &self.used
    }

    /// The number of LLRs in a frame of `design`, and then in a frame of each of the map's `configs`.
    pub fn frame_lengths(design: &Design, map: &Path) -> Result<Vec<u64>> {
        let (written, file) = MapFile::read(map)?;
        let configs = Configs::new(design, &written, &file, &Options::default())?;
        let designs = configs.all.iter().rev().map(|config| &config.design);
        Ok(designs
            .map(|design| design.length().get() * design.segments())
            .collect())
    }

    /// Gives the LLRs of the next frames, each before its decode begins. They take the place of the map's
    /// `llrs`. Returns what the user should know about how they were taken.
    pub fn expect(&mut self, llrs: Llrs) -> Result<Vec<String>> {
        if self.testbench.timing_only {
            bail!(
                "this scoreboard checks the timing only; give it no LLRs, or open it for data too"
            );
        }
        let configs = &self.running.borrow_owner().session.configs;
        let mut designs = configs.all.iter().map(|config| &config.design);
        let of_this_length =
            designs.rfind(|design| design.length().get() == llrs.numbers.count() as u64);
        let file = LlrFile::from_memory(of_this_length.unwrap_or(configs.own()), llrs)?;
        if self.uses_llrs {
            self.running.with_dependent_mut(|_, judge| {
                for frame in file.frames() {
                    judge.observer.inputs.given.push(frame);
                }
            });
        }
        if self.notes.is_empty() {
            self.notes = file.notes().into();
        }
        Ok(file.notes().into())
    }

    /// Drops the LLRs of the frames that have not begun.
    pub fn discard(&mut self) {
        self.running
            .with_dependent_mut(|_, judge| judge.observer.discard_llrs());
    }

    /// Gives a wire's value for the coming time step: a digit for each bit, the leftmost first.
    pub fn set(&mut self, wire: usize, digits: &str) -> Result<()> {
        let Some(declared) = self.testbench.wires.get(wire) else {
            bail!(
                "there is no wire {wire}; the testbench has {}",
                self.testbench.wires.len()
            );
        };
        let is_level = |digit: u8| b"01xzuwlh-".contains(&digit.to_ascii_lowercase());
        if digits.len() != declared.width || !digits.bytes().all(is_level) {
            bail!(
                "{} has {} bit(s), and its value is {}; give 0, 1, x or z for each",
                quoted(&declared.name),
                declared.width,
                quoted(digits)
            );
        }
        self.coming[wire].clear();
        self.coming[wire].extend(digits.as_bytes());
        Ok(())
    }

    /// Judges what has been set, at `time` in ticks. Returns the report if anything has gone wrong,
    /// now or before.
    pub fn step(&mut self, time: u64) -> Result<Option<&Report>> {
        match &self.verdict {
            None => self.judge(time)?,
            Some(report) if report.passed => {
                bail!("the scoreboard has finished; open another for more frames")
            }
            Some(_) => {}
        }
        Ok(self.verdict.as_ref())
    }

    fn judge(&mut self, time: u64) -> Result<()> {
        if time < self.time {
            bail!(
                "the time goes back from tick {} to {time}; give the steps in order",
                self.time
            );
        }
        let missing = self.used.iter().find(|&&wire| self.coming[wire].is_empty());
        if let (Clocking::Edges, Some(&wire)) = (self.testbench.clocking, missing) {
            bail!(
                "{} has no value at this edge; set every signal of the map before each",
                quoted(&self.testbench.wires[wire].name)
            );
        }
        self.time = time;
        let has_failed = self
            .running
            .with_dependent_mut(|_, judge| -> Result<bool> {
                judge.time(Time::ticks(time))?;
                for &wire in &self.used {
                    if !self.coming[wire].is_empty() {
                        judge.change(wire, &self.coming[wire])?;
                        self.coming[wire].clear();
                    }
                }
                judge.settle(Time::ticks(time))?;
                Ok(judge.observer.has_failed())
            })?;
        if has_failed {
            self.running
                .with_dependent_mut(|_, judge| judge.observer.stop())?;
            self.verdict = Some(self.report());
        }
        Ok(())
    }

    fn report(&self) -> Report {
        let mut report = self
            .running
            .with_dependent(|_, judge| judge.observer.findings.report());
        report.warnings = self.notes.clone();
        report
    }

    /// Whether a frame is under way, so that it is too early to finish.
    pub fn is_busy(&self) -> bool {
        self.verdict.is_none()
            && self
                .running
                .with_dependent(|_, judge| judge.observer.is_within_frame())
    }

    /// Ends the check. The RTL agrees only if a whole frame was seen, and no frame is unfinished or
    /// still awaited.
    pub fn finish(&mut self) -> Result<&Report> {
        let report = match self.verdict.take() {
            Some(report) => report,
            None => self.last_report()?,
        };
        Ok(self.verdict.insert(report))
    }

    fn last_report(&mut self) -> Result<Report> {
        let (edges, awaited) = self.running.with_dependent_mut(|_, judge| -> Result<_> {
            let edges = judge.finish()?;
            judge.observer.finish()?;
            Ok((edges, judge.observer.frames_awaited()))
        })?;
        let mut report = self.report();
        if report.frames.is_empty() {
            report.problems.push(format!(
                "no whole frame is seen in {edges} clock edges; check `clock`, `decoding`, `start` and `reset` in the map"
            ));
        } else if awaited > 0 {
            report.problems.push(format!(
                "{awaited} frame(s) were given LLRs and never began; run on, or discard them"
            ));
        }
        report.conclude();
        Ok(report)
    }
}
