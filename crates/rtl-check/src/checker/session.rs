//! What a check needs from its first edge to its report, whether a dump or a testbench gives the edges.

use files::ron::RonFile;
use sim::Result;
use waveform::dump::{Declarations, Timescale};
use waveform::expr::{Layout, Names};
use waveform::sampling::{Sampler, Sampling};

use super::edges::Checker;
use super::feed::Feed;
use super::findings::Findings;
use super::setup::Setup;
use crate::configs::Configs;
use crate::map::{Map, MapFile};
use crate::options::Options;
use crate::report::Report;

/// Takes the signals' changes, and judges each edge.
pub(crate) type Judge<'a> = Sampler<'a, Checker<'a>>;

/// A map that is bound to signals, and the designs that it is for.
pub(crate) struct Session {
    pub(crate) configs: Configs,
    maps: Vec<Map>,
    pub(crate) layout: Layout,
    timescale: Timescale,
    is_capture: bool,
    feed: Feed,
}

impl Session {
    pub(crate) fn new(
        configs: Configs,
        written: &MapFile,
        file: &RonFile,
        declared: &Declarations,
        feed: Feed,
    ) -> Result<Self> {
        let mut names = Names::new(&declared.signals, written.scope.as_deref());
        names.shown_by = feed.shown_by();
        let maps = Map::bind(written, file, &mut names, declared.timescale, configs.own())?;
        Ok(Self {
            is_capture: declared.is_capture || matches!(maps[0].sampling, Sampling::Period(_)),
            configs,
            maps,
            layout: names.layout,
            timescale: declared.timescale,
            feed,
        })
    }

    /// Builds the judge of this session. `explains` is whether a failure gets its tables and hints.
    pub(crate) fn judge<'a>(
        &'a self,
        options: &'a Options,
        empty: Report,
        explains: bool,
    ) -> Result<Judge<'a>> {
        let setup = Setup {
            design: self.configs.own(),
            maps: &self.maps,
            options,
            configs: &self.configs,
            timescale: self.timescale,
            is_capture: self.is_capture,
            feed: self.feed,
        };
        let findings = Findings::new(empty, setup, explains);
        let checker = Checker::new(setup, findings)?;
        let map = &self.maps[0];
        Ok(Sampler::new(
            &map.sampling,
            map.gate.as_ref(),
            &self.layout,
            self.timescale,
            checker,
        )?)
    }
}
