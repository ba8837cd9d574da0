//! The model that says how the frames of one config should go.

use hw_model::Machine;
use sim::{Design, Result};

use super::reference::Reference;
use crate::configs::Config;
use crate::judge::Planner;
use crate::map::Map;
use crate::timeline::Timeline;

/// The cycles and the bits that are expected of the frames of one config.
pub(crate) struct Model<'a> {
    pub(crate) config: &'a Config,
    pub(crate) planner: Planner<'a>,
    /// The timeline of a frame whose LLRs and neighbours in flight are not known yet.
    pub(crate) timeline: Timeline,
    /// The source of the expected bits. It is `None` if the map has no bits.
    pub(crate) reference: Option<Reference<'a>>,
    /// Machines that have judged the values of earlier frames, and can be used again.
    pub(crate) spare_machines: Vec<Machine<'a>>,
}

impl<'a> Model<'a> {
    /// The model of `config`. `map` is the map that has the ports of the LLRs and the bits.
    pub(crate) fn new(config: &'a Config, map: &Map) -> Result<Self> {
        let design = &config.design;
        let mut planner = Planner::new(design)?;
        let reference = map.bits.as_ref().map(|bits| Reference::new(design, bits));
        let reference = reference.transpose()?;
        let wanted = reference.as_ref().map(Reference::wanted);
        Ok(Self {
            config,
            timeline: Timeline::new(design, planner.plan(None)?, map, wanted)?,
            planner,
            reference,
            spare_machines: Vec::new(),
        })
    }

    pub(crate) fn design(&self) -> &'a Design {
        &self.config.design
    }

    pub(crate) fn machine(&mut self) -> Result<Machine<'a>> {
        self.spare_machines
            .pop()
            .map_or_else(|| self.design().machine(), Ok)
    }
}
