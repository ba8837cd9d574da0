//! Splits a job over several computers.

use files::{bail, quoted};
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// One part of a job. It is written `I/N` for part I of N, where I counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Shard {
    pub(crate) fn share(self) -> monte_carlo::Share {
        monte_carlo::Share {
            turn: self.index - 1,
            parts: self.count,
        }
    }
}

impl Default for Shard {
    /// The whole job.
    fn default() -> Self {
        Self { index: 1, count: 1 }
    }
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some((index, count)) = text.split_once('/')
            && let Ok(count @ ..=100_000) = count.parse()
            && let Ok(index) = index.parse()
            && (1..=count).contains(&index)
        {
            return Ok(Self { index, count });
        }
        bail!(
            "{} is not a shard; write I/N, with I from 1 to N and N up to 100000",
            quoted(text)
        )
    }
}

impl TryFrom<String> for Shard {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        format!("{}/{}", shard.index, shard.count)
    }
}
