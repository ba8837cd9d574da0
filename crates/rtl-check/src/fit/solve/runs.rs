//! A decode as the runs of its operations. These are what the solver makes equal.

use crate::judge::Class;

/// The cycles from where an operation first shows to where the next does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Run {
    pub(super) class: Class,
    pub(super) stage: Option<i32>,
    /// How many cycles show the operation.
    pub(super) shown: u64,
    /// The cycles from the first that shows the operation to the last.
    pub(super) span: u64,
    pub(super) period: u64,
}

impl Run {
    /// The run before the first operation.
    pub(super) const LEAD: Self = Self {
        class: Class::Other,
        stage: None,
        shown: 0,
        span: 0,
        period: 0,
    };

    /// Takes a cycle. If that begins another run, it returns the one that has ended.
    #[inline]
    pub(super) fn take(&mut self, class: Class, stage: Option<i32>) -> Option<Self> {
        if matches!(class, Class::Other | Class::Unknown) {
            self.period += 1;
            return None;
        }
        let stage = stage.filter(|_| class.has_stage());
        let next = Self {
            class,
            stage,
            ..Self::LEAD
        };
        let ended = (!self.is_like(&next)).then(|| std::mem::replace(self, next));
        self.period += 1;
        self.shown += 1;
        self.span = self.period;
        ended
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.class == other.class && self.stage == other.stage
    }
}

pub(super) fn runs(cycles: impl Iterator<Item = (Class, Option<i32>)>) -> Vec<Run> {
    let mut open = Run::LEAD;
    let mut runs: Vec<Run> = cycles
        .filter_map(|(class, stage)| open.take(class, stage))
        .collect();
    runs.push(open);
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stall_between_chunks_is_within_the_run() {
        let cycles = "-ff-f--gg".chars().map(|cycle| match cycle {
            'f' => (Class::F, Some(3)),
            'g' => (Class::G, Some(3)),
            _ => (Class::Other, Some(7)),
        });
        let counts: Vec<_> = runs(cycles)
            .iter()
            .map(|run| (run.shown, run.span, run.period))
            .collect();
        assert_eq!(counts, [(0, 0, 1), (3, 4, 6), (2, 2, 2)]);
    }
}
