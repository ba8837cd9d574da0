//! Chooses which cycles of a trace to keep.

use std::ops::RangeInclusive;
use std::str::FromStr;

use files::{bail, quoted};
use hw_model::Op;

use super::{Cycle, Extent, Sink};
use crate::{Error, Result};

/// A set of whole numbers, written as `3`, `10:20`, `10:`, `:20`, or several of these with commas between. A
/// range includes both its ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window(Vec<RangeInclusive<u64>>);

impl Window {
    /// The numbers from `first` to `last`.
    pub fn new(first: u64, last: u64) -> Self {
        Self(vec![first..=last])
    }

    /// Whether the window holds `number`.
    pub fn contains(&self, number: u64) -> bool {
        self.0.iter().any(|range| range.contains(&number))
    }

    /// How many of `numbers` the window holds.
    pub fn count(&self, numbers: &RangeInclusive<u64>) -> u64 {
        let mut ranges = self.0.clone();
        ranges.sort_by_key(|range| *range.start());
        let mut uncounted = *numbers.start();
        let mut count = 0;
        for range in ranges {
            let end = (*range.end()).min(*numbers.end()).saturating_add(1);
            count += end.saturating_sub(uncounted.max(*range.start()));
            uncounted = uncounted.max(end);
        }
        count
    }

    /// The greatest number that is written in the window. For an open range such as `10:`, its start counts.
    pub fn greatest_named(&self) -> u64 {
        let named = |range: &RangeInclusive<u64>| match *range.end() {
            u64::MAX => *range.start(),
            last => last,
        };
        self.0.iter().map(named).max().unwrap_or(0)
    }
}

fn range(text: &str) -> Option<RangeInclusive<u64>> {
    if text.trim().is_empty() {
        return None;
    }
    let ends = [":", "..=", "..", "-"]
        .iter()
        .find_map(|mark| text.split_once(mark));
    let (first, last) = ends.unwrap_or((text, text));
    let end = |text: &str, open: u64| match text.trim() {
        "" => Some(open),
        number => number.parse().ok(),
    };
    let range = end(first, 0)?..=end(last, u64::MAX)?;
    (!range.is_empty()).then_some(range)
}

impl FromStr for Window {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut ranges = Vec::new();
        for part in text.split(',') {
            let Some(range) = range(part) else {
                bail!(
                    "{} is not a range; write 7, 10:20, 10: or :20",
                    quoted(part)
                );
            };
            ranges.push(range);
        }
        Ok(Self(ranges))
    }
}

/// Which cycles to keep. A cycle must meet every condition that is set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filter {
    /// The cycles to keep, counted within each frame.
    pub cycles: Option<Window>,
    /// The frames to keep.
    pub frames: Option<Window>,
    /// The stages to keep.
    pub stages: Option<Window>,
    /// The operations to keep, whether they own the cycle or only happen in it. An empty list keeps all.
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
        let is_in_windows = within(&self.cycles, cycle.cycle)
            && within(&self.frames, cycle.frame)
            && within(&self.stages, cycle.node.stage.into());
        if !is_in_windows {
            return false;
        }
        if self.stalls && cycle.phase.stall().is_none() {
            return false;
        }
        self.ops.is_empty() || ops.any(|op| self.ops.contains(&op))
    }

    /// The least that the filter is sure to keep of a trace of size `extent`.
    pub(crate) fn least_of(&self, extent: &Extent) -> Extent {
        let count = |window: &Option<Window>, numbers: &RangeInclusive<u64>| {
            window
                .as_ref()
                .unwrap_or(&Window::new(0, u64::MAX))
                .count(numbers)
        };
        let goes_by_content = self.stages.is_some() || !self.ops.is_empty() || self.stalls;
        Extent {
            frames: 1..=count(&self.frames, &extent.frames),
            frame_cycles: if goes_by_content {
                0
            } else {
                count(&self.cycles, &(1..=extent.frame_cycles))
            },
        }
    }

    /// Wraps `sink` so that it receives only the cycles that the filter keeps.
    pub fn apply<'a>(&self, sink: Box<dyn Sink + 'a>) -> Box<dyn Sink + 'a> {
        Box::new(Filtered {
            filter: self.clone(),
            sink,
        })
    }
}

/// A sink behind a filter.
struct Filtered<'a> {
    filter: Filter,
    sink: Box<dyn Sink + 'a>,
}

impl Sink for Filtered<'_> {
    fn expect(&self, extent: &Extent) -> Result<()> {
        self.sink.expect(&self.filter.least_of(extent))
    }

    fn channel_llrs(&mut self, number: u64, llrs: &[f64]) {
        self.sink.channel_llrs(number, llrs);
    }

    fn all_bits(&mut self, number: u64, u: &[u8]) {
        self.sink.all_bits(number, u);
    }

    fn cycle(&mut self, cycle: &Cycle) -> Result<()> {
        if self.filter.keeps(cycle) {
            self.sink.cycle(cycle)
        } else {
            Ok(())
        }
    }

    fn frame(&mut self, number: u64, bits: &str) -> Result<()> {
        if self
            .filter
            .frames
            .as_ref()
            .is_none_or(|frames| frames.contains(number))
        {
            self.sink.frame(number, bits)
        } else {
            Ok(())
        }
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.sink.finish()
    }
}
