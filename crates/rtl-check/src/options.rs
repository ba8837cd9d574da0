//! What to check, beyond the map.

use std::path::PathBuf;

use sim::Design;
use sim::files::{LlrFile, LlrOptions};
use sim::trace::Window;

/// What to check, beyond the map.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The frames' channel LLRs, for checking the bits. They take the place of a map's `llrs`.
    pub llrs: Option<LlrFile>,
    /// The channel LLRs as a file that is still to be read, in place of `llrs`. Its lines may be for codes of
    /// several lengths.
    pub llr_file: Option<(PathBuf, LlrOptions)>,
    /// The frames to check, numbered from 1. By default, all frames are checked.
    pub frames: Option<Window>,
    /// Frames that have a design of their own. These entries take precedence over the map's `configs`.
    pub configs: Vec<(Window, Design)>,
}

impl Options {
    pub(crate) fn picks(&self, frame: u64) -> bool {
        self.frames
            .as_ref()
            .is_none_or(|picked| picked.contains(frame))
    }

    pub(crate) fn has_llrs(&self) -> bool {
        self.llrs.is_some() || self.llr_file.is_some()
    }
}
