//! An [`LlrFormat`] as a config has it, where `internal_bits` is a number or a table.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::format::{HalveG, LlrFormat, Overflow, SignMagnitude};
use super::stage_bits::StageBits;

/// The form in which a config writes an [`LlrFormat`].
#[derive(Serialize, Deserialize)]
#[serde(rename = "LlrFormat", deny_unknown_fields)]
enum Written {
    Float,
    Exact,
    Fixed {
        channel_bits: u8,
        internal_bits: Widths,
        #[serde(default)]
        fraction_bits: u8,
        #[serde(default)]
        overflow: Overflow,
        #[serde(default)]
        halve_g: HalveG,
        #[serde(default, skip_serializing_if = "SignMagnitude::is_off")]
        sign_magnitude: SignMagnitude,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        node_sum_bits: Option<u8>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "this is not a width; write 2 to 30, or a table by stage such as [8, 8, 7, 6]"
)]
enum Widths {
    Same(u8),
    ByStage(Vec<u8>),
}

impl Serialize for LlrFormat {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Written::from(*self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for LlrFormat {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Written::deserialize(deserializer)?
            .try_into()
            .map_err(de::Error::custom)
    }
}

impl TryFrom<Written> for LlrFormat {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        match written {
            Written::Float => Ok(Self::Float),
            Written::Exact => Ok(Self::Exact),
            Written::Fixed {
                channel_bits,
                internal_bits,
                fraction_bits,
                overflow,
                halve_g,
                sign_magnitude,
                node_sum_bits,
            } => {
                let (internal_bits, stage_bits) = match internal_bits {
                    Widths::Same(bits) => (bits, None),
                    Widths::ByStage(table) => (
                        table.iter().copied().fold(channel_bits, u8::max),
                        Some(StageBits::new(&table)?),
                    ),
                };
                Ok(Self::Fixed {
                    channel_bits,
                    internal_bits,
                    stage_bits,
                    fraction_bits,
                    overflow,
                    halve_g,
                    sign_magnitude,
                    node_sum_bits,
                })
            }
        }
    }
}

impl From<LlrFormat> for Written {
    fn from(format: LlrFormat) -> Self {
        match format {
            LlrFormat::Float => Self::Float,
            LlrFormat::Exact => Self::Exact,
            LlrFormat::Fixed {
                channel_bits,
                internal_bits,
                stage_bits,
                fraction_bits,
                overflow,
                halve_g,
                sign_magnitude,
                node_sum_bits,
            } => Self::Fixed {
                channel_bits,
                internal_bits: match stage_bits {
                    Some(widths) => Widths::ByStage(widths.table().into()),
                    None => Widths::Same(internal_bits),
                },
                fraction_bits,
                overflow,
                halve_g,
                sign_magnitude,
                node_sum_bits,
            },
        }
    }
}
