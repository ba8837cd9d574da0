//! Joining the parts of a job.

use std::path::{Path, PathBuf};

use files::{bail, quoted};

use crate::stamp::{Stamp, first_difference, read};
use crate::{Document, Error, Result, ber, sweep};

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
