//! What a result file says of the job that made it.

use std::path::Path;

use files::text::read_text;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::design::Construction;
use crate::{Design, Error, Result, Shard};

/// The version of the result files of `ber` and `sweep`.
const VERSION: u32 = 1;

/// The fields at the start of every result file, which say what job and shard made it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stamp {
    pub(crate) format: String,
    version: u32,
    pub(crate) shard: Shard,
    /// Every input that the results depend on. Two files are of the same job if this is equal.
    pub(crate) job: Value,
}

impl Stamp {
    pub(crate) fn new(format: &str, shard: Shard, job: Value) -> Self {
        Self {
            format: format.into(),
            version: VERSION,
            shard,
            job,
        }
    }
}

/// The path of the first value in which two jobs differ, such as `limits.seed`.
///
/// A field that came with a later polarsim is written only where it is set, so a missing field counts as not
/// set.
pub(crate) fn first_difference(a: &Value, b: &Value) -> Option<String> {
    let below = |key: &str, a, b| {
        let rest = first_difference(a, b)?;
        Some(if rest.is_empty() {
            key.into()
        } else {
            format!("{key}.{rest}")
        })
    };
    match (a, b) {
        (Value::Object(first), Value::Object(second)) => {
            let mut keys = first.keys().chain(second.keys());
            keys.find_map(|key| below(key, &a[key], &b[key]))
        }
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            (0..a.len()).find_map(|index| below(&index.to_string(), &a[index], &b[index]))
        }
        _ => (a != b).then(String::new),
    }
}

/// What a design's results depend on: its config, and the frozen set that a file gave it.
pub(crate) fn identity(design: &Design) -> Result<Value> {
    let frozen_set = match design.source().code().construction {
        Construction::File { .. } => Some(digest(&design.frozen()?)),
        _ => None,
    };
    Ok(serde_json::json!({"config": design.config(), "frozen_set": frozen_set}))
}

/// A hash of a frozen set. Result files store the hash, so this function must never change.
fn digest(frozen: &[bool]) -> String {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for &bit in frozen {
        hash = (hash ^ u64::from(bit))
            .wrapping_mul(0x100_0000_01b3)
            .rotate_left(5);
    }
    format!("{hash:016x}")
}

/// Reads a result file, as `T` or as its [`Stamp`] alone.
pub(crate) fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let text = read_text(path)?;
    let fail = |error: serde_json::Error| {
        let what = if error.is_eof() {
            "the file is cut off"
        } else {
            "this is not a result of `ber` or `sweep`"
        };
        Error::at_line(
            path,
            error.line().max(1),
            format!("{what} ({error}); run that job again"),
        )
    };
    let Stamp { version, .. } = serde_json::from_str(&text).map_err(fail)?;
    if version > VERSION {
        return Err(Error::new(format!(
            "the file has version {version}, and this polarsim reads up to {VERSION}; upgrade it"
        ))
        .within(path.display()));
    }
    serde_json::from_str(&text).map_err(fail)
}
