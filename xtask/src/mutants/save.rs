//! Saves mutants as files, to be looked at or to be played in a simulator.

use std::fs;
use std::path::Path;

use anyhow::Result;
use serde_json::json;

use super::dump::{Signal, Table, as_text, as_vcd};
use super::mutation::Mutation;
use super::oracle::Ruling;
use super::subject::Subject;

/// Saves a mutant in the subject's folder below `folder`, and returns the command that checks it.
///
/// NUMBER.vcd is its dump, and NUMBER.json says what it is. NUMBER.table has its rows, if a simulator can play them.
pub fn save(
    folder: &Path,
    subject: &Subject,
    number: usize,
    mutation: Option<&Mutation>,
    mutant: &Table,
    ruling: Ruling,
) -> Result<String> {
    let folder = folder.join(&subject.name);
    subject.write_inputs(&folder)?;
    let path = |extension| folder.join(format!("{number}.{extension}"));
    fs::write(path("vcd"), as_vcd(mutant))?;
    if let Some(text) = as_text(mutant) {
        fs::write(path("table"), text)?;
    }
    let about = json!({
        "mutation": format!("{mutation:?}"),
        "ruling": format!("{ruling:?}"),
        "changes_reset": mutation.and_then(Mutation::signal) == Some(Signal::Reset),
    });
    fs::write(path("json"), about.to_string())?;

    let llrs = if subject.given_llrs.is_some() {
        " --llr llrs.txt"
    } else {
        ""
    };
    let folder = folder.display();
    Ok(format!(
        "cd {folder} && polarsim check config.ron {number}.vcd --map map.ron{llrs}"
    ))
}
