//! Gives one mutant to `check`, and holds the verdict against the oracle's ruling.

use std::fs;

use anyhow::Result;
use rtl_check::Options;
use serde_json::Value;
use sim::files::LlrOptions;
use tempfile::{NamedTempFile, TempDir};

use super::dump::{Signal, Table, as_vcd};
use super::map::quantities;
use super::oracle::{Ruling, running_rows};
use super::subject::Subject;
use crate::tools::items;

/// A way in which `check` and the manual can disagree.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Disagreement {
    /// The mutant passes, although it breaks this rule.
    FalsePass(&'static str),
    /// The mutant fails, although it keeps every rule.
    FalseFailure,
    /// The mutant passes, and the report does not say that this signal, which was changed, has any freedom.
    NotListed(String),
}

/// What became of one mutant.
pub struct Outcome {
    pub ruling: Ruling,
    pub passed: bool,
    pub disagreement: Option<Disagreement>,
}

/// A subject, with the files that `check` needs for it.
pub struct Trial<'a> {
    subject: &'a Subject<'a>,
    folder: TempDir,
    options: Options,
}

impl<'a> Trial<'a> {
    pub fn new(subject: &'a Subject) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        subject.write_inputs(folder.path())?;
        let mut options = Options::default();
        if subject.given_llrs.is_some() {
            options.llr_file = Some((folder.path().join("llrs.txt"), LlrOptions::default()));
        }
        Ok(Self {
            subject,
            folder,
            options,
        })
    }

    /// The report of `check` as JSON, if the table passes. A dump that `check` refuses to read does not pass.
    fn report_of_pass(&self, table: &Table) -> Result<Option<Value>> {
        let dump = NamedTempFile::with_suffix_in(".vcd", self.folder.path())?;
        fs::write(dump.path(), as_vcd(table))?;
        let map = self.folder.path().join("map.ron");
        match rtl_check::check(
            &self.subject.dump.model.design,
            dump.path(),
            &map,
            &self.options,
        ) {
            Ok(report) if report.passed => Ok(Some(serde_json::to_value(report)?)),
            _ => Ok(None),
        }
    }

    /// The name under which the report's `not_judged` must list a change to `signal`.
    fn name_in_report(&self, signal: Signal, mutant: &Table) -> String {
        if signal.phase().is_some() || signal == Signal::Waiting {
            let right_rows = &self.subject.table.rows;
            let is_unchanged = |&row: &usize| mutant.rows[row] == right_rows[row];
            if running_rows(mutant).iter().all(is_unchanged) {
                // The report lists the edges that do not count under the signal that takes them out.
                let taker = if mutant.has(Signal::Enable) {
                    Signal::Enable
                } else {
                    Signal::Reset
                };
                return taker.field();
            }
        }
        match signal {
            Signal::When(quantity) | Signal::Bus(quantity) => {
                let entries = quantities(&self.subject.table);
                let entries_before = entries.iter().take_while(|&&entry| entry != quantity);
                format!("values.{}", entries_before.count())
            }
            _ => signal.field(),
        }
    }

    /// `changed` is the signal in which the mutant differs from the right dump, if there is only one.
    pub fn run(&self, mutant: &Table, changed: Option<Signal>) -> Result<Outcome> {
        let ruling = self.subject.oracle().rule(mutant)?;
        let report = self.report_of_pass(mutant)?;
        let disagreement = match (ruling, &report) {
            (Ruling::Wrong(rule), Some(_)) => Some(Disagreement::FalsePass(rule)),
            (Ruling::Right, None) => Some(Disagreement::FalseFailure),
            (Ruling::Wrong(_) | Ruling::Open(_), None) => None,
            (Ruling::Right | Ruling::Open(_), Some(report)) => {
                let is_listed = |name: &String| {
                    items(&report["not_judged"]).any(|free| free["signal"] == *name)
                };
                let name = changed.map(|signal| self.name_in_report(signal, mutant));
                name.filter(|name| !is_listed(name))
                    .map(Disagreement::NotListed)
            }
        };
        Ok(Outcome {
            ruling,
            passed: report.is_some(),
            disagreement,
        })
    }
}
