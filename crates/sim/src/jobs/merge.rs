//! Joins the results of a job's shards.

use std::path::{Path, PathBuf};

use files::{bail, quoted};

use super::stamp::{Stamp, first_difference, read};
use crate::jobs::{ber, sweep};
use crate::{Document, Error, Result};

/// Joins the result files of all shards of one `ber` or `sweep` job.
pub fn merge(paths: &[PathBuf]) -> Result<Box<dyn Document>> {
    let Some(first_path) = paths.first() else {
        bail!("there is nothing to merge; name the shards' result files")
    };
    let first: Stamp = read(first_path)?;
    let ordered = in_order(paths, &first)?;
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

/// The first field that shows two result files to be of different jobs, if there is one.
fn job_difference(a: &Stamp, b: &Stamp) -> Option<String> {
    if a.format != b.format {
        Some("format".into())
    } else if a.shard.count != b.shard.count {
        Some("shard".into())
    } else {
        first_difference(&a.job, &b.job)
    }
}

/// Sorts the files by shard. They must hold each shard of the first file's job exactly once.
fn in_order<'a>(paths: &'a [PathBuf], first: &Stamp) -> Result<Vec<&'a Path>> {
    let count = first.shard.count as usize;
    let mut ordered = vec![None; count];
    for path in paths {
        let stamp: Stamp = read(path)?;
        let fail = |message: String| Err(Error::new(message).within(path.display()));
        if let Some(field) = job_difference(first, &stamp) {
            let first_path = paths[0].display();
            return fail(format!(
                "this is from another job than {first_path}: `{field}` differs; leave it out"
            ));
        }
        if let Some(other) = ordered[stamp.shard.index as usize - 1].replace(path.as_path()) {
            let shard = String::from(stamp.shard);
            return fail(format!(
                "shard {shard} is also in {}; leave one out",
                other.display()
            ));
        }
    }
    let missing: Vec<String> = (1..=count)
        .filter(|index| ordered[index - 1].is_none())
        .map(|index| format!("{index}/{count}"))
        .collect();
    if !missing.is_empty() {
        let named = missing[..missing.len().min(20)].join(", ");
        bail!(
            "{} shard(s) are missing: {named}; run them, and name their files too",
            missing.len()
        );
    }
    Ok(ordered.into_iter().flatten().collect())
}
