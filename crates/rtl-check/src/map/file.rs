//! The signal map as it is written.

use std::path::Path;

use files::Result;
use files::ron::RonFile;
use serde::{Deserialize, Serialize};
use sim::Design;
use waveform::sampling::Edge;

use crate::judge::Class;

const VERSION: u32 = 1;
/// The placeholder that stands for the number of each context in turn, in a name or an expression.
pub(crate) const CONTEXT: &str = "$context";

/// A map as its file has it, with the expressions still as text. `docs/maps.md` describes the fields.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename = "Map")]
pub(crate) struct MapFile {
    #[serde(rename = "version")]
    _version: Option<u32>,
    pub(crate) scope: Option<String>,
    pub(crate) clock: Option<String>,
    pub(crate) edge: Option<Edge>,
    pub(crate) period_ns: Option<f64>,
    pub(crate) period_ticks: Option<f64>,
    pub(crate) enable: Option<String>,
    pub(crate) reset: Option<String>,
    pub(crate) start: Option<String>,
    pub(crate) done: Option<String>,
    pub(crate) decoding: Option<String>,
    pub(crate) waiting: Option<String>,
    pub(crate) f: Option<String>,
    pub(crate) g: Option<String>,
    pub(crate) decide: Option<String>,
    pub(crate) partial_sums: Option<String>,
    pub(crate) sort: Option<String>,
    pub(crate) copy: Option<String>,
    pub(crate) update: Option<String>,
    pub(crate) choose: Option<String>,
    pub(crate) crc: Option<String>,
    pub(crate) restart: Option<String>,
    pub(crate) stage: Option<String>,
    pub(crate) bit_index: Option<String>,
    pub(crate) bits: Option<WrittenBits>,
    pub(crate) llrs: Option<WrittenLlrs>,
    #[serde(default)]
    pub(crate) values: Vec<WrittenValues>,
    #[serde(default)]
    pub(crate) configs: Vec<WrittenConfig>,
    /// Whether a testbench says when the edges are, in place of `clock`.
    #[serde(skip)]
    pub(crate) is_clocked_by_caller: bool,
}

/// A map's `llrs`: the port on which the channel LLRs come in.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename = "Llrs")]
pub(crate) struct WrittenLlrs {
    pub(crate) strobe: String,
    pub(crate) value: String,
    pub(crate) lane_bits: Option<u8>,
    #[serde(default)]
    pub(crate) msb_first: bool,
    pub(crate) sign_magnitude: Option<bool>,
    #[serde(default)]
    pub(crate) negated: bool,
    #[serde(default)]
    pub(crate) bit_reversed: bool,
}

/// One entry of a map's `values`: a bus inside the decoder that is compared with the model.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename = "Values")]
pub(crate) struct WrittenValues {
    pub(crate) of: Quantity,
    pub(crate) when: Option<String>,
    pub(crate) value: String,
    pub(crate) address: Option<String>,
    pub(crate) lane_bits: Option<u8>,
    #[serde(default)]
    pub(crate) msb_first: bool,
    pub(crate) sign_magnitude: Option<bool>,
    #[serde(default)]
    pub(crate) negated: bool,
    #[serde(default)]
    pub(crate) delay_cycles: i16,
    #[serde(default)]
    pub(crate) bank: u16,
}

/// What a bus of the RTL holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) enum Quantity {
    OperandsA,
    OperandsB,
    PartialSums,
    PeResults,
    Writes,
    Decisions,
    Metrics,
}

/// One entry of a map's `configs`: a config for some frames, in place of the config that the check was given.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename = "Config")]
pub(crate) struct WrittenConfig {
    pub(crate) frames: Option<String>,
    pub(crate) when: Option<String>,
    pub(crate) config: Option<String>,
    #[serde(default)]
    pub(crate) set: Vec<String>,
}

/// A map's `bits`: the port on which the decoded bits come out.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename = "Bits")]
pub(crate) struct WrittenBits {
    pub(crate) strobe: String,
    pub(crate) value: String,
    pub(crate) content: Content,
    #[serde(default)]
    pub(crate) msb_first: bool,
    pub(crate) count: Option<String>,
    pub(crate) index: Option<String>,
    #[serde(default)]
    pub(crate) overlaps_next_frame: bool,
}

/// Which bits a decoder puts out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(crate) enum Content {
    Information,
    Payload,
    All,
    Codeword,
}

impl MapFile {
    pub(crate) fn read(path: &Path) -> Result<(Self, RonFile)> {
        Self::parse(RonFile::read(path)?)
    }

    pub(crate) fn parse(file: RonFile) -> Result<(Self, RonFile)> {
        let map: Self = file.parse(VERSION)?;
        match map.fault() {
            Some((field, message)) => Err(file.error_in(field, message)),
            None => Ok((map, file)),
        }
    }

    /// The condition of each kind of cycle, in order of precedence.
    pub(crate) fn conditions(&self) -> [(Class, &Option<String>); 10] {
        [
            (Class::F, &self.f),
            (Class::G, &self.g),
            (Class::Decide, &self.decide),
            (Class::PartialSums, &self.partial_sums),
            (Class::Sort, &self.sort),
            (Class::Copy, &self.copy),
            (Class::Update, &self.update),
            (Class::Choose, &self.choose),
            (Class::Crc, &self.crc),
            (Class::Restart, &self.restart),
        ]
    }

    /// Whether any of `fields`, or the scope, contains `$context`.
    pub(crate) fn is_by_context<'a>(
        &'a self,
        fields: impl IntoIterator<Item = &'a String>,
    ) -> bool {
        fields
            .into_iter()
            .chain(&self.scope)
            .any(|text| text.contains(CONTEXT))
    }

    /// Finds a field that does not go with the others. Returns the field's name and a message.
    fn fault(&self) -> Option<(&'static str, &'static str)> {
        let has_conditions = self
            .conditions()
            .iter()
            .any(|(_, condition)| condition.is_some());
        let needs_decoding = self.start.is_none()
            || has_conditions
            || self.stage.is_some()
            || self.bit_index.is_some()
            || !self.values.is_empty();
        match (&self.start, &self.done, &self.decoding) {
            (Some(_), None, _) => Some(("start", "start and done go together; add the other")),
            (None, Some(_), _) => Some(("done", "start and done go together; add the other")),
            (_, _, None) if needs_decoding => Some((
                "decoding",
                "add the condition that holds in every decode cycle; or map only start, done and bits",
            )),
            _ if self.edge.is_some() && self.clock.is_none() => Some((
                "edge",
                "only a clock has edges; add `clock`, or leave this out",
            )),
            _ => None,
        }
    }

    /// What this map leaves unchecked.
    pub(crate) fn unchecked(&self, has_llrs: bool, design: &Design) -> Vec<&'static str> {
        let fields = [
            (&self.start, "start to done (map `start` and `done`)"),
            (&self.decoding, "the length of the decode (map `decoding`)"),
            (&self.f, "which cycles are f (map `f`)"),
            (&self.g, "which cycles are g (map `g`)"),
            (&self.stage, "the stage (map `stage`)"),
            (&self.bit_index, "the bit index (map `bit_index`)"),
        ];
        let mut unchecked = Vec::new();
        // An unrolled decoder has nothing but its start and its done.
        for (field, what) in fields {
            if field.is_none() && !design.architecture().is_unrolled() {
                unchecked.push(what);
            }
        }
        if self.bits.is_none() {
            unchecked.push("the decoded bits (map `bits`, and pass --llr)");
        } else if !has_llrs {
            unchecked.push("the decoded bits (pass --llr)");
        }
        if !self.values.is_empty() && !has_llrs {
            unchecked.push("the values (map `llrs`, or pass --llr)");
        }
        unchecked
    }
}
