//! Cycles that a controller charges for an operation.

use serde::de::{Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

/// A number of cycles, or a table by stage from stage 0 whose last entry serves all higher stages.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ByStage(Vec<u32>);

impl ByStage {
    /// The cycles that the table gives for `stage`.
    pub fn at(&self, stage: u8) -> u64 {
        let entry = self.0.get(usize::from(stage)).or(self.0.last());
        entry.map_or(0, |&cycles| cycles.into())
    }

    pub(crate) fn entries(&self) -> &[u32] {
        &self.0
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.iter().all(|&cycles| cycles == 0)
    }
}

impl From<Vec<u32>> for ByStage {
    fn from(table: Vec<u32>) -> Self {
        Self(if table == [0] { Vec::new() } else { table })
    }
}

impl Serialize for ByStage {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.len() > 1 {
            self.0.serialize(serializer)
        } else {
            serializer.serialize_u64(self.at(0))
        }
    }
}

impl<'de> Deserialize<'de> for ByStage {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Cycles;
        impl<'de> Visitor<'de> for Cycles {
            type Value = Vec<u32>;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a number of cycles, or a table by stage such as [2, 1, 0]")
            }

            fn visit_u64<E: serde::de::Error>(self, cycles: u64) -> Result<Vec<u32>, E> {
                match u32::try_from(cycles) {
                    Ok(cycles) => Ok(vec![cycles]),
                    Err(_) => Err(E::custom("too many cycles; the limit is 10000")),
                }
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<Vec<u32>, A::Error> {
                let mut table = Vec::new();
                while let Some(cycles) = entries.next_element()? {
                    table.push(cycles);
                }
                if table.is_empty() {
                    Err(serde::de::Error::invalid_length(0, &self))
                } else {
                    Ok(table)
                }
            }
        }
        deserializer.deserialize_any(Cycles).map(Self::from)
    }
}

/// The cycles that the controller charges for an operation. The operation takes `before_cycles` +
/// chunks × `chunk_cycles` + `after_cycles`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Cost {
    /// Cycles before the first chunk.
    pub before_cycles: ByStage,
    /// Cycles per chunk. The default is 0 for partial sums and a skipped node, and 1 otherwise.
    pub chunk_cycles: Option<ByStage>,
    /// Cycles after the last chunk.
    pub after_cycles: ByStage,
}

impl Cost {
    pub(crate) fn is_default(&self) -> bool {
        *self == Self::default()
    }
    pub(crate) fn has_chunk_cycles(&self) -> bool {
        self.chunk_cycles
            .as_ref()
            .is_some_and(|table| !table.is_zero())
    }

    pub(crate) fn is_free(&self) -> bool {
        let Self {
            before_cycles,
            chunk_cycles: _,
            after_cycles,
        } = self;
        before_cycles.is_zero() && after_cycles.is_zero() && !self.has_chunk_cycles()
    }
}
