//! The fields of a config.

use std::path::PathBuf;

use hw_model::{
    Controller, Core, CrcCheck, Frame, InFlight, List, Memory, NodeUnits, PartialSums, PeArray,
    Scheduler,
};
use polar_core::{Awgn, Bound, Channel, Crc, Link, LlrFormat, ParityCheck, Tie};
use serde::{Deserialize, Serialize};

use crate::io::SetContent;

pub(super) const VERSION: u32 = 1;

/// A config as it is written. It names the sections of an [`Architecture`](hw_model::Architecture) again,
/// because serde's `flatten` would take the place out of every error.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Config {
    /// A file without one is version 1, for good.
    #[serde(default = "first_version")]
    version: u32,
    #[serde(default)]
    pub(crate) name: Option<String>,
    pub(crate) code: CodeSection,
    #[serde(default)]
    pe: PeArray,
    #[serde(default)]
    scheduler: Scheduler,
    #[serde(default)]
    llr: LlrFormat,
    #[serde(default)]
    tie: Tie,
    #[serde(default)]
    memory: Memory,
    #[serde(default, skip_serializing_if = "PartialSums::is_default")]
    partial_sums: PartialSums,
    #[serde(default)]
    node_units: NodeUnits,
    #[serde(default)]
    controller: Controller,
    #[serde(default)]
    frame: Frame,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    in_flight: Option<InFlight>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    list: Option<List>,
    #[serde(default, skip_serializing_if = "CrcCheck::is_default")]
    crc_check: CrcCheck,
    #[serde(default)]
    clock_mhz: Option<f64>,
    #[serde(default = "default_channel")]
    pub(crate) channel: Channel,
    #[serde(default, skip_serializing_if = "Traffic::is_own")]
    pub(crate) traffic: Traffic,
}

/// What random frames hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Traffic {
    #[default]
    Own,
    Noise,
    /// A DCI for this other receiver.
    Rnti(u16),
}

impl Traffic {
    pub(crate) fn is_own(&self) -> bool {
        *self == Self::Own
    }
}

fn first_version() -> u32 {
    1
}

fn default_channel() -> Channel {
    Channel::Awgn(Awgn::EbN0Db(5.0))
}

impl Config {
    /// The hardware that the config describes.
    pub(super) fn core(&self) -> Core {
        let Self {
            pe,
            scheduler,
            memory,
            partial_sums,
            node_units,
            controller,
            frame,
            in_flight,
            list,
            crc_check,
            llr,
            tie,
            clock_mhz,
            // These are no part of the hardware.
            version: _,
            name: _,
            code: _,
            channel: _,
            traffic: _,
        } = self.clone();
        let mut core = Core::default();
        core.architecture.pe = pe;
        core.architecture.scheduler = scheduler;
        core.architecture.memory = memory;
        core.architecture.partial_sums = partial_sums;
        core.architecture.node_units = node_units;
        core.architecture.controller = controller;
        core.architecture.frame = frame;
        core.architecture.in_flight = in_flight;
        core.architecture.list = list;
        core.architecture.crc_check = crc_check;
        core.llr = llr;
        core.tie = tie;
        core.clock_mhz = clock_mhz;
        core
    }

    /// Writes in the design's name, and the N and P that it turned out to have.
    pub(crate) fn resolve(&mut self, name: &str, length: u64, pes: u64) {
        self.name = Some(name.into());
        self.code.length = Some(length);
        self.pe.count = Some(pes);
    }
}

/// The `code` of a config.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CodeSection {
    #[serde(default)]
    pub(crate) length: Option<u64>,
    pub(crate) construction: Construction,
    #[serde(default)]
    pub(crate) systematic: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) crc: Option<Crc>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) parity_checks: Vec<ParityCheck>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) enum Construction {
    Mask(String),
    Nr {
        k: u64,
        #[serde(default)]
        e: Option<u64>,
        #[serde(default)]
        link: Option<Link>,
    },
    Uci {
        a: u64,
        e: u64,
    },
    Dci {
        a: u64,
        e: u64,
        #[serde(default)]
        rnti: u16,
    },
    Bch,
    Threshold {
        channel: Channel,
        error_probability: f64,
        #[serde(default)]
        bound: Bound,
    },
    Bhattacharyya {
        k: u64,
        channel: Channel,
    },
    GaussianApproximation {
        k: u64,
        channel: Channel,
    },
    PolarisationWeight {
        k: u64,
    },
    ReedMuller {
        k: u64,
    },
    File {
        path: PathBuf,
        content: SetContent,
        #[serde(default)]
        k: Option<u64>,
        #[serde(default)]
        first_index: Option<u8>,
        #[serde(default)]
        bit_reversed: bool,
        #[serde(default)]
        radix: Option<u32>,
        #[serde(default)]
        per_word: Option<u32>,
        #[serde(default)]
        msb_first: bool,
    },
}

#[cfg(test)]
mod tests {
    use files::ron::field_names;

    /// The compiler finds a field that `Config::core` forgets. This finds a section that `Config` lacks.
    #[test]
    fn a_config_has_every_section_of_an_architecture() {
        let sections = field_names::<hw_model::Architecture>();
        assert!(sections.contains(&"pe"));
        for section in sections {
            assert!(
                field_names::<super::Config>().contains(section),
                "{section}"
            );
        }
    }
}
