//! Choosing part of a trace.

use std::str::FromStr;

use hw_model::Op;

use super::{Cycle, Sink};
use crate::{Error, Result};
use files::quoted;

/// A set of whole numbers, written as `3`, `10:20`, `10:`, `:20`, or a list of those. Ends count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window(Vec<(u64, u64)>);

impl Window {
    /// The numbers from `first` to `last`.
    pub fn new(first: u64, last: u64) -> Self {
        Self(vec![(first, last)])
    }

    /// Whether it holds `number`.
    pub fn contains(&self, number: u64) -> bool {
        self.0
            .iter()
            .any(|&(first, last)| (first..=last).contains(&number))
    }

    /// The greatest number that it names outright.
    pub fn greatest_named(&self) -> u64 {
        self.0
            .iter()
            .map(|&(first, last)| if last == u64::MAX { first } else { last })
            .max()
            .unwrap_or(0)
    }
}

impl FromStr for Window {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let range = |part: &str| {
            let (first, last) = [":", "..=", "..", "-"]
                .iter()
                .find_map(|mark| part.split_once(mark))
                .unwrap_or((part, part));
            let end = |text: &str, open| {
                if text.trim().is_empty() {
                    Some(open)
                } else {
                    text.trim().parse().ok()
                }
            };
            let range = end(first, 0)
                .zip(end(last, u64::MAX))
                .filter(|(first, last)| first <= last && !part.trim().is_empty());
            range.ok_or_else(|| {
                Error::new(format!(
                    "{} is not a range; write 7, 10:20, 10: or :20",
                    quoted(part)
                ))
            })
        };
        text.split(',').map(range).collect::<Result<_>>().map(Self)
    }
}

/// Which cycles to keep. A cycle must meet every condition that is set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filter {
    /// Cycles within a frame.
    pub cycles: Option<Window>,
    /// Frames.
    pub frames: Option<Window>,
    /// Stages.
    pub stages: Option<Window>,
    /// Operations that own the cycle or happen in it. Empty means all.
    pub ops: Vec<Op>,
    /// Whether only stalls are kept.
    pub stalls: bool,
}

impl Filter {
    pub(super) fn keeps(&self, cycle: &Cycle) -> bool {
        let within = |window: &Option<Window>, number| {
            window.as_ref().is_none_or(|window| window.contains(number))
        };
        let mut ops = cycle
            .decided
            .iter()
            .chain(&cycle.partial_sums)
            .map(|bits| bits.op)
            .chain([cycle.op]);
        within(&self.cycles, cycle.cycle)
            && within(&self.frames, cycle.frame)
            && within(&self.stages, cycle.node.stage.into())
            && (self.ops.is_empty() || ops.any(|op| self.ops.contains(&op)))
            && (!self.stalls || cycle.phase.stall().is_some())
    }

    /// A sink that passes only the kept cycles on to `sink`.
    pub fn apply<'a>(&self, sink: Box<dyn Sink + 'a>) -> Box<dyn Sink + 'a> {
        Box::new(Filtered(self.clone(), sink))
    }
}

struct Filtered<'a>(Filter, Box<dyn Sink + 'a>);

impl Sink for Filtered<'_> {
    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        if self.0.keeps(cycle) {
            self.1.cycle(cycle)
        } else {
            Ok(())
        }
    }

    fn frame(&mut self, number: u64, bits: &str) -> Result<()> {
        if self
            .0
            .frames
            .as_ref()
            .is_none_or(|frames| frames.contains(number))
        {
            self.1.frame(number, bits)
        } else {
            Ok(())
        }
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.1.finish()
    }
}
