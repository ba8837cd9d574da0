//! Splitting a job over machines, and joining the parts.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Document, Error, Result, ber, sweep};
use files::text::read_text;
use files::{bail, quoted};

/// The version of both result files.
const VERSION: u32 = 1;

/// Part `index` of `count`, written `I/N` and counted from 1.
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
        match text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()))
        {
            Some((index, count)) if (1..=count).contains(&index) && count <= 100_000 => {
                Ok(Self { index, count })
            }
            _ => bail!(
                "{} is not a shard; write I/N, with I from 1 to N and N up to 100000",
                quoted(text)
            ),
        }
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

/// What every result file opens with.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stamp {
    format: String,
    version: u32,
    pub(crate) shard: Shard,
    /// All that the results depend on.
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

/// The path of the first value in which two jobs differ. A field that only one has came with a later
/// polarsim, and is passed over.
pub(crate) fn first_difference(a: &Value, b: &Value) -> Option<String> {
    let below = |key: String, a, b| first_difference(a, b).map(|rest| format!(".{key}{rest}"));
    match (a, b) {
        (Value::Object(a), Value::Object(b)) if a.keys().any(|key| b.contains_key(key)) => a
            .iter()
            .find_map(|(key, value)| below(key.clone(), value, b.get(key)?)),
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => a
            .iter()
            .zip(b)
            .enumerate()
            .find_map(|(i, (a, b))| below(i.to_string(), a, b)),
        _ => (a != b).then(String::new),
    }
}

/// What a design's results depend on: its config, and the frozen set that a file gave it.
pub(crate) fn identity(design: &crate::Design) -> Result<Value> {
    let listed = matches!(
        design.config.code.construction,
        crate::config::Construction::File { .. }
    );
    let digest = |frozen: Vec<bool>| {
        frozen.iter().fold(0xcbf2_9ce4_8422_2325_u64, |hash, &bit| {
            (hash ^ u64::from(bit))
                .wrapping_mul(0x100_0000_01b3)
                .rotate_left(5)
        })
    };
    let set = listed
        .then(|| design.frozen())
        .transpose()?
        .map(|frozen| format!("{:016x}", digest(frozen)));
    Ok(serde_json::json!({"config": design.config, "frozen_set": set}))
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

/// Joins the result files of all shards of one `ber` or `sweep` job.
pub fn merge(paths: &[PathBuf]) -> Result<Box<dyn Document>> {
    let Some(first_path) = paths.first() else {
        bail!("there is nothing to merge; name the shards' result files")
    };
    let first: Stamp = read(first_path)?;
    let mut ordered = vec![None; first.shard.count as usize];
    for path in paths {
        let Stamp {
            format, shard, job, ..
        } = read(path)?;
        let fail = |message: String| Err(Error::new(message).within(path.display()));
        let differing = if format != first.format {
            Some(".format".into())
        } else if shard.count != first.shard.count {
            Some(".shard".into())
        } else {
            first_difference(&first.job, &job)
        };
        if let Some(field) = differing {
            return fail(format!(
                "this is from another job than {}: `{}` differs; leave it out",
                first_path.display(),
                field.trim_start_matches('.')
            ));
        }
        if let Some(other) = ordered[shard.index as usize - 1].replace(path.as_path()) {
            return fail(format!(
                "shard {} is also in {}; leave one out",
                String::from(shard),
                other.display()
            ));
        }
    }
    let missing: Vec<String> = (1..)
        .zip(&ordered)
        .filter(|(_, path)| path.is_none())
        .map(|(i, _)| format!("{i}/{}", ordered.len()))
        .collect();
    if !missing.is_empty() {
        bail!(
            "{} shard(s) are missing: {}; run them, and name their files too",
            missing.len(),
            missing[..missing.len().min(20)].join(", ")
        );
    }
    let ordered: Vec<&Path> = ordered.into_iter().flatten().collect();
    Ok(match first.format.as_str() {
        ber::FORMAT => Box::new(ber::Results::merge(&ordered)?),
        sweep::FORMAT => Box::new(sweep::Results::merge(&ordered)?),
        other => bail!(
            "{}: {} is not a result of `ber` or `sweep`",
            first_path.display(),
            quoted(other)
        ),
    })
}
