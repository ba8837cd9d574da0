//! What stays the same throughout a check.

use sim::Design;
use waveform::dump::Timescale;

use super::feed::Feed;
use crate::configs::Configs;
use crate::map::Map;
use crate::options::Options;

/// The designs, the map and the options of a check.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub(crate) design: &'a Design,
    /// The map of each context.
    pub(crate) maps: &'a [Map],
    pub(crate) options: &'a Options,
    pub(crate) configs: &'a Configs,
    pub(crate) timescale: Timescale,
    /// Whether the first edge may come at any time, perhaps within a frame.
    pub(crate) is_capture: bool,
    pub(crate) feed: Feed,
}
