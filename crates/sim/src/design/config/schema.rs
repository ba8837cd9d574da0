//! The fields of a config.

use std::path::PathBuf;

use hw_model::{
    Architecture, Controller, CrcCheck, Frame, InFlight, List, Memory, NodeUnits, PartialSums,
    PeArray, Scheduler,
};
use polar_core::{Awgn, Bound, Channel, Crc, Link, LlrFormat, ParityCheck, Tie};
use serde::{Deserialize, Serialize};

use crate::io::SetContent;

pub(super) const VERSION: u32 = 1;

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
    pub(crate) llr: LlrFormat,
    #[serde(default)]
    pub(crate) tie: Tie,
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
    pub(crate) clock_mhz: Option<f64>,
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
    pub(crate) fn architecture(&self) -> Architecture {
        let mut architecture = Architecture::default();
        architecture.pe = self.pe.clone();
        architecture.scheduler = self.scheduler.clone();
        architecture.memory = self.memory.clone();
        architecture.partial_sums = self.partial_sums.clone();
        architecture.node_units = self.node_units.clone();
        architecture.controller = self.controller.clone();
        architecture.frame = self.frame.clone();
        architecture.in_flight = self.in_flight;
        architecture.list = self.list.clone();
        architecture.crc_check = self.crc_check.clone();
        architecture
    }

    /// Writes in the defaults that depend on the code.
    pub(crate) fn resolve(&mut self, name: &str, length: u64) {
        self.name.get_or_insert_with(|| name.into());
        self.code.length = Some(length);
        self.pe.count.get_or_insert(length / 2);
    }
}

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
