//! The decode that is to be explained, and how near a guess comes to it.

use std::cell::Cell;

use hw_model::{Phase, Schedule};
use polar_core::Code;

use super::runs::{Run, runs};
use crate::fit::guess::Guess;
use crate::judge::{Class, Expected, Probe, Seen};

/// Setting up a schedule takes about as long as so many of its cycles.
const SETUP_CYCLES: u64 = 1200;

/// What is compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum View {
    /// Only the order of the f's and g's.
    Walk,
    /// The order of all operations.
    Order,
    /// How many cycles show one class, where `F` stands for g too. Some RTL shows its `after_cycles`.
    Work { class: Class, shows_after: bool },
    /// Every cycle. Some RTL shows an f or g while it waits.
    Cycles { shows_waiting: bool },
}

impl View {
    pub(super) const PLAIN: Self = Self::Cycles {
        shows_waiting: false,
    };

    fn has_only_pes(self) -> bool {
        matches!(
            self,
            Self::Walk
                | Self::Work {
                    class: Class::F,
                    ..
                }
        )
    }

    fn counts(self, class: Class) -> bool {
        match self {
            Self::Work {
                class: Class::F, ..
            } => class.has_stage(),
            Self::Work { class: own, .. } => class == own,
            _ => false,
        }
    }

    fn shows(self, class: Class, phase: Phase) -> bool {
        match self {
            _ if self.has_only_pes() && !class.has_stage() => false,
            _ if phase == Phase::Work => true,
            Self::Work { shows_after, .. } => {
                shows_after && phase == Phase::After && self.counts(class)
            }
            Self::Cycles { shows_waiting } => shows_waiting && class.has_stage(),
            _ => false,
        }
    }

    /// By how many cycles the model's run is off, and whether it is too long in any way.
    fn distance(self, model: Run, seen: Run) -> (u64, bool) {
        match self {
            Self::Cycles { .. } => {
                let idle = |run: Run| run.period - run.span;
                let is_too_long = model.shown > seen.shown
                    || model.span > seen.span
                    || model.period > seen.period
                    || idle(model) + model.shown > idle(seen) + seen.shown;
                (
                    model.period.abs_diff(seen.period) + model.span.abs_diff(seen.span),
                    is_too_long,
                )
            }
            _ if self.counts(seen.class) => {
                (model.shown.abs_diff(seen.shown), model.shown > seen.shown)
            }
            _ => (0, false),
        }
    }
}

/// How near a guess comes. Only a guess whose operations come in the right order, and take no longer than the
/// dump's, has a measure.
#[derive(Clone, Copy, Debug)]
pub(super) struct Measure {
    /// The cycles that the guess leaves unexplained.
    pub(super) deficit: u64,
    /// Whether the guess leaves nothing to explain, as far as the view goes.
    pub(super) is_exact: bool,
    /// A fingerprint, which is equal for guesses that look alike in every cycle.
    pub(super) print: u64,
}

pub(crate) struct Target<'a> {
    pub(crate) code: &'a Code,
    pub(super) probe: &'a Probe,
    cycles: &'a [Seen],
    all: Vec<Run>,
    /// The runs of the f's and g's alone.
    walk: Vec<Run>,
    /// Whether the decode goes on after these cycles, in a way that is not to be explained.
    is_cut: bool,
    /// How many runs of a guess may be too long.
    pub(super) tolerance: usize,
    /// The cycles that may still be simulated. A count, unlike a time, gives the same result everywhere.
    budget: Cell<u64>,
    /// The cycles that all rounds together may still simulate.
    reserve: Cell<u64>,
}

impl<'a> Target<'a> {
    pub(crate) fn new(code: &'a Code, probe: &'a Probe, cycles: &'a [Seen]) -> Self {
        let of_pes = |seen: &Seen| {
            if seen.class.has_stage() {
                seen.class
            } else {
                Class::Other
            }
        };
        Self {
            code,
            probe,
            cycles,
            all: runs(cycles.iter().map(|seen| (seen.class, seen.stage))),
            walk: runs(cycles.iter().map(|seen| (of_pes(seen), seen.stage))),
            is_cut: false,
            tolerance: 0,
            budget: Cell::new(0),
            reserve: Cell::new(0),
        }
    }

    /// The same target, cut off after its first `walked` runs of f and g.
    pub(super) fn cut(&self, walked: usize) -> Self {
        let cycles: u64 = self.walk.iter().take(walked).map(|run| run.period).sum();
        Self {
            is_cut: true,
            ..Self::new(self.code, self.probe, &self.cycles[..cycles as usize])
        }
    }

    /// Begins a search, which may simulate this many cycles in all.
    pub(super) fn reserve(&self, cycles: u64) {
        self.reserve.set(cycles);
    }

    /// Begins a round of the search, which may simulate this many cycles.
    pub(super) fn grant(&self, cycles: u64) {
        self.budget.set(cycles);
    }

    pub(super) fn is_spent(&self) -> bool {
        self.budget.get() == 0 || self.reserve.get() == 0
    }

    pub(crate) fn shows(&self, class: Class) -> bool {
        self.all.iter().any(|run| run.class == class)
    }

    pub(super) fn is_mapped(&self, class: Class) -> bool {
        self.probe.conditions.iter().any(|(own, _)| *own == class)
    }

    /// The cycles of the longest run. No single cost can be greater.
    pub(super) fn longest_run(&self) -> u64 {
        self.all.iter().map(|run| run.period).max().unwrap_or(0)
    }

    pub(super) fn measure(&self, guess: &Guess, view: View) -> Option<Measure> {
        self.compare(guess, view).ok()
    }

    pub(crate) fn is_met_by(&self, guess: &Guess) -> bool {
        let views = [false, true].map(|shows_waiting| View::Cycles { shows_waiting });
        views.iter().any(|&view| {
            self.measure(guess, view)
                .is_some_and(|measure| measure.is_exact)
        })
    }

    /// Measures a guess. The error is the number of runs before the first run that does not fit.
    pub(super) fn compare(&self, guess: &Guess, view: View) -> Result<Measure, usize> {
        let mut cycles = 0;
        let outcome = self.follow(guess, view, &mut cycles);
        for left in [&self.budget, &self.reserve] {
            left.set(left.get().saturating_sub(SETUP_CYCLES + cycles as u64));
        }
        outcome
    }

    fn follow(&self, guess: &Guess, view: View, cycles: &mut usize) -> Result<Measure, usize> {
        let architecture = guess.architecture().ok_or(0usize)?;
        let schedule = Schedule::new(self.code, &architecture).map_err(|_| 0usize)?;
        let first_bit = Expected::first_bit(self.code, &architecture);
        let seen_runs = if view.has_only_pes() {
            &self.walk
        } else {
            &self.all
        };
        let mut measure = Measure {
            deficit: 0,
            is_exact: true,
            print: 0,
        };
        let mut too_long = 0;
        let mut close = |measure: &mut Measure, run: Run, index: usize| {
            let (distance, is_too_long) = view.distance(run, seen_runs[index]);
            measure.deficit += distance;
            too_long += usize::from(is_too_long);
            if too_long > self.tolerance {
                Err(index)
            } else {
                Ok(())
            }
        };

        let mut open = Run::LEAD;
        let mut index = 0;
        for activity in schedule {
            let expected = Expected::new(activity, first_bit);
            let agrees = |&seen| self.probe.agrees(expected, seen);
            measure.is_exact &= self.cycles.get(*cycles).map_or(self.is_cut, agrees);
            *cycles += 1;

            let class = self.probe.visible(expected.op);
            let class = if view.shows(class, expected.phase) {
                class
            } else {
                Class::Other
            };
            measure.print = (measure.print ^ (1 + class as u64))
                .wrapping_mul(0x100_0000_01b3)
                .rotate_left(7);
            let stage = self.probe.stage.as_ref().map(|_| expected.stage.into());
            if let Some(ended) = open.take(class, stage) {
                if self.is_cut && index + 1 == seen_runs.len() {
                    open = ended;
                    *cycles -= 1;
                    break;
                }
                close(&mut measure, ended, index)?;
                index += 1;
                if !seen_runs.get(index).is_some_and(|seen| seen.is_like(&open)) {
                    return Err(index);
                }
            }
        }
        if index + 1 < seen_runs.len() {
            return Err(index + 1);
        }
        close(&mut measure, open, index)?;
        measure.is_exact = match view {
            View::Cycles { .. } => measure.is_exact && *cycles == self.cycles.len(),
            _ => measure.deficit == 0,
        };
        Ok(measure)
    }
}
