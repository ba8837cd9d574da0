//! The model that says how the frames of one config should go.

use hw_model::Machine;
use sim::{Design, Result};

use super::reference::Reference;
use crate::configs::Config;
use crate::judge::Planner;
use crate::map::Bits;

/// The cycles and the bits that are expected of the frames of one config.
pub(crate) struct Model<'a> {
    pub(crate) config: &'a Config,
    pub(crate) planner: Planner<'a>,
    /// The source of the expected bits. It is `None` if the bits are not checked.
    pub(crate) reference: Option<Reference<'a>>,
    /// Machines that have judged the values of earlier frames, and can be used again.
    pub(crate) spare_machines: Vec<Machine<'a>>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(config: &'a Config, checked_bits: Option<&Bits>) -> Result<Self> {
        let reference = checked_bits.map(|bits| Reference::new(&config.design, bits));
        Ok(Self {
            config,
            planner: Planner::new(&config.design)?,
            reference: reference.transpose()?,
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
