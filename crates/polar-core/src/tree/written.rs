//! A [`NodeRule`] as a config has it, where a pattern's mask is part of its kind: `Pattern("11100000")`.

use std::fmt;

use serde::de::{self, EnumAccess, IntoDeserializer, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::rule::{NodeRule, Place, Side};
use crate::NodeKind;

#[derive(Serialize, Deserialize)]
#[serde(rename = "NodeRule", deny_unknown_fields)]
struct Written {
    kind: WrittenKind,
    #[serde(default)]
    min_size: Option<u64>,
    #[serde(default)]
    max_size: Option<u64>,
    #[serde(default)]
    side: Side,
    #[serde(default)]
    merged: Option<bool>,
    #[serde(default, skip_serializing_if = "Place::is_any")]
    place: Place,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max_sequences: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    name: Option<String>,
}

impl Serialize for NodeRule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            kind,
            min_size,
            max_size,
            side,
            merged,
            place,
            max_sequences,
            pattern,
            name,
        } = self.clone();
        let written = Written {
            kind: WrittenKind { kind, pattern },
            min_size,
            max_size,
            side,
            merged,
            place,
            max_sequences,
            name,
        };
        written.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for NodeRule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let written = Written::deserialize(deserializer)?;
        Ok(Self {
            kind: written.kind.kind,
            min_size: written.min_size,
            max_size: written.max_size,
            side: written.side,
            merged: written.merged,
            place: written.place,
            max_sequences: written.max_sequences,
            pattern: written.kind.pattern,
            name: written.name,
        })
    }
}

/// A kind, with the mask if it is a pattern.
struct WrittenKind {
    kind: NodeKind,
    pattern: Option<String>,
}

/// The name of each kind in a config.
const VARIANTS: [&str; NodeKind::ALL.len()] = {
    let mut variants = [""; NodeKind::ALL.len()];
    let mut index = 0;
    while index < variants.len() {
        variants[index] = NodeKind::ALL[index].description().variant;
        index += 1;
    }
    variants
};

impl Serialize for WrittenKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let index = self.kind as usize;
        match &self.pattern {
            Some(mask) => serializer.serialize_newtype_variant(
                "NodeKind",
                index as u32,
                VARIANTS[index],
                mask,
            ),
            None => self.kind.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for WrittenKind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum("NodeKind", &VARIANTS, KindVisitor)
    }
}

struct KindVisitor;

impl<'de> Visitor<'de> for KindVisitor {
    type Value = WrittenKind;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a kind of node, such as Rep or Pattern(\"11100000\")")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<WrittenKind, A::Error> {
        let (Name(kind), content) = data.variant()?;
        let pattern = if kind == NodeKind::Pattern {
            Some(content.newtype_variant()?)
        } else {
            content.unit_variant()?;
            None
        };
        Ok(WrittenKind { kind, pattern })
    }
}

/// The name of a kind, without what may follow it.
struct Name(NodeKind);

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_identifier(NameVisitor)
    }
}

struct NameVisitor;

impl Visitor<'_> for NameVisitor {
    type Value = Name;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the name of a kind of node")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Name, E> {
        NodeKind::deserialize(name.into_deserializer()).map(Name)
    }
}
