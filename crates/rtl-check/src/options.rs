//! What to check, beyond the map.

use sim::files::LlrFile;
use sim::trace::Window;

/// What to check, beyond the map.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The frames' channel LLRs, for checking the bits.
    pub llrs: Option<LlrFile>,
    /// The frames to check, from 1. By default, all.
    pub frames: Option<Window>,
}

impl Options {
    pub(crate) fn picks(&self, frame: u64) -> bool {
        self.frames
            .as_ref()
            .is_none_or(|picked| picked.contains(frame))
    }

    fn llr_lines(&self) -> u64 {
        self.llrs
            .as_ref()
            .map_or(0, |file| file.frames().len() as u64)
    }

    /// How many frames the dump must have.
    pub(crate) fn frames_wanted(&self) -> u64 {
        self.frames
            .as_ref()
            .map_or(self.llr_lines(), Window::greatest_named)
    }

    /// Where a picked frame is in the LLR file. The file holds every frame of the dump if it is
    /// long enough for that, and else only the picked ones.
    pub(crate) fn llr_index(&self, frame: u64, picked_before: usize) -> usize {
        if self.frames_wanted() > self.llr_lines() {
            picked_before
        } else {
            frame as usize - 1
        }
    }
}
