//! Holds the starts of overlapping frames against what the model can take.

/// The judge of how closely frames follow each other. It is told of each frame at the edge of the
/// frame's start, or of its first cycle if that is all the map shows.
pub(crate) struct OverlapJudge {
    least_gap: u64,
    most_frames: u64,
    last_start: Option<u64>,
    closest_gap: Option<u64>,
    has_overlapped: bool,
}

impl OverlapJudge {
    pub(crate) fn new(least_gap: u64, most_frames: u64) -> Self {
        Self {
            least_gap,
            most_frames,
            last_start: None,
            closest_gap: None,
            has_overlapped: false,
        }
    }

    /// Forgets the last start, since the dump does not show what comes before the next frame.
    pub(crate) fn forget(&mut self) {
        self.last_start = None;
    }

    /// Judges a frame that starts at `edge`. `frames` is the number in flight, this frame included.
    pub(crate) fn start(&mut self, edge: u64, frames: u64) -> Result<(), String> {
        self.has_overlapped |= frames > 1;
        if let Some(gap) = self.last_start.replace(edge).map(|last| edge - last) {
            self.closest_gap = Some(self.closest_gap.map_or(gap, |closest| closest.min(gap)));
            if gap < self.least_gap {
                return Err(format!(
                    "the frame starts {gap} cycle(s) after the one before, and the model needs {}",
                    self.least_gap
                ));
            }
        }
        if frames > self.most_frames {
            return Err(format!(
                "{frames} frames are in flight, and the model holds {}",
                self.most_frames
            ));
        }
        Ok(())
    }

    /// What the dump has not put to the test. `has_interval` is whether the least gap is the
    /// design's throughput.
    pub(crate) fn unchecked(&self, has_interval: bool) -> Option<&'static str> {
        if has_interval && self.closest_gap.is_none_or(|gap| gap > self.least_gap) {
            Some("the initiation interval (no two frames start that close together)")
        } else if !self.has_overlapped && self.most_frames > 1 {
            Some("frames in flight (no two frames overlap)")
        } else {
            None
        }
    }
}
