//! The signal map: how to read a user's own signals.

use std::path::Path;

use files::Result;
use files::ron::RonFile;
use serde::Deserialize;

use crate::expr::{Expr, Names, parse};

const VERSION: u32 = 1;

/// A map with its expressions as `E`: text when read, [`Expr`] when bound to a dump.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Map<E> {
    version: Option<u32>,
    pub(crate) scope: Option<String>,
    pub(crate) clock: E,
    pub(crate) reset: Option<E>,
    pub(crate) start: Option<E>,
    pub(crate) done: Option<E>,
    pub(crate) decoding: Option<E>,
    pub(crate) f: Option<E>,
    pub(crate) g: Option<E>,
    pub(crate) decide: Option<E>,
    pub(crate) partial_sums: Option<E>,
    pub(crate) stage: Option<E>,
    pub(crate) bit_index: Option<E>,
    pub(crate) bits: Option<Bits<E>>,
}

/// How the decoded bits come out.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Bits<E> {
    pub(crate) strobe: E,
    pub(crate) value: E,
    pub(crate) content: Content,
    #[serde(default)]
    pub(crate) msb_first: bool,
    pub(crate) count: Option<E>,
    pub(crate) index: Option<E>,
    /// Whether a frame's bits may still come out after the next frame has begun.
    #[serde(default)]
    pub(crate) overlaps_next_frame: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(crate) enum Content {
    Information,
    All,
    Codeword,
}

impl Map<String> {
    pub(crate) fn read(path: &Path) -> Result<(Self, RonFile)> {
        let file = RonFile::read(path)?;
        let map: Self = file.parse(VERSION)?;
        let per_cycle = [
            ("f", &map.f),
            ("g", &map.g),
            ("decide", &map.decide),
            ("partial_sums", &map.partial_sums),
            ("stage", &map.stage),
            ("bit_index", &map.bit_index),
        ];
        if map.start.is_some() != map.done.is_some() {
            return Err(file.error_in(
                if map.start.is_some() { "start" } else { "done" },
                "start and done go together; add the other",
            ));
        }
        if map.decoding.is_none()
            && (map.start.is_none() || per_cycle.iter().any(|(_, expr)| expr.is_some()))
        {
            return Err(file.error_in(
                "decoding",
                "add the condition that holds in every decode cycle; or map only start, done and bits",
            ));
        }
        Ok((map, file))
    }

    pub(crate) fn bind(&self, file: &RonFile, names: &mut Names) -> Result<Map<Expr>> {
        let mut bus = |field: &str, text: &String| {
            parse(text, names).map_err(|message| file.error_in(field, message))
        };
        let value = self
            .bits
            .as_ref()
            .map(|bits| bus("bits.value", &bits.value))
            .transpose()?;
        let mut number = |field: &str, text: &String| {
            bus(field, text)?
                .numeric()
                .map_err(|message| file.error_in(field, message))
        };
        let clock = number("clock", &self.clock)?;
        let strobe = self
            .bits
            .as_ref()
            .map(|bits| number("bits.strobe", &bits.strobe))
            .transpose()?;
        let mut optional = |field: &str, text: &Option<String>| {
            text.as_ref().map(|text| number(field, text)).transpose()
        };
        let bits = match (&self.bits, strobe, value) {
            (Some(bits), Some(strobe), Some(value)) => {
                let Bits {
                    content,
                    msb_first,
                    overlaps_next_frame,
                    ..
                } = *bits;
                let (count, index) = (
                    optional("bits.count", &bits.count)?,
                    optional("bits.index", &bits.index)?,
                );
                Some(Bits {
                    strobe,
                    value,
                    content,
                    msb_first,
                    count,
                    index,
                    overlaps_next_frame,
                })
            }
            _ => None,
        };
        Ok(Map {
            version: self.version,
            scope: None,
            clock,
            reset: optional("reset", &self.reset)?,
            start: optional("start", &self.start)?,
            done: optional("done", &self.done)?,
            decoding: optional("decoding", &self.decoding)?,
            f: optional("f", &self.f)?,
            g: optional("g", &self.g)?,
            decide: optional("decide", &self.decide)?,
            partial_sums: optional("partial_sums", &self.partial_sums)?,
            stage: optional("stage", &self.stage)?,
            bit_index: optional("bit_index", &self.bit_index)?,
            bits,
        })
    }
}

impl<E> Map<E> {
    /// What this map leaves unchecked.
    pub(crate) fn unchecked(&self, has_llrs: bool) -> Vec<&'static str> {
        [
            (
                self.start.is_none(),
                "start to done (map `start` and `done`)",
            ),
            (
                self.decoding.is_none(),
                "the length of the decode (map `decoding`)",
            ),
            (self.f.is_none(), "which cycles are f (map `f`)"),
            (self.g.is_none(), "which cycles are g (map `g`)"),
            (self.stage.is_none(), "the stage (map `stage`)"),
            (self.bit_index.is_none(), "the bit index (map `bit_index`)"),
            (
                self.bits.is_none(),
                "the decoded bits (map `bits`, and pass --llr)",
            ),
            (
                self.bits.is_some() && !has_llrs,
                "the decoded bits (pass --llr)",
            ),
        ]
        .into_iter()
        .filter_map(|(missing, what)| missing.then_some(what))
        .collect()
    }
}
