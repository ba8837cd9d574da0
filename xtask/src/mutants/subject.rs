//! A right dump as one map sees it. Each dump is tried with rich maps and with minimal ones.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::dump::{Column, Level, Phase, Row, Shown, Signal, Table};
use super::map;
use super::model::{Llrs, llr_text};
use super::oracle::{Oracle, Spans};
use super::right_dumps::RightDump;

/// Whether `check` gets `--llr`.
enum LlrFile {
    Given,
    UnlessMapped,
    /// A design whose cycles depend on the data gets it all the same, since no dump of it passes without LLRs.
    LeftOut,
}

/// A choice among the signals of a dump.
struct View {
    name: &'static str,
    keeps: fn(Signal) -> bool,
    llr_file: LlrFile,
}

fn is_mark(signal: Signal) -> bool {
    matches!(signal, Signal::Start | Signal::Done)
}

fn is_llrs(signal: Signal) -> bool {
    signal.phase() == Some(Phase::Load)
}

fn is_of_decode(signal: Signal) -> bool {
    signal.phase() == Some(Phase::Decode)
}

/// Without these signals, the dump of a decoder that has them is not right.
fn takes_cycles_out(signal: Signal) -> bool {
    matches!(signal, Signal::Enable | Signal::Waiting)
}

fn is_of_bits(signal: Signal) -> bool {
    signal.phase() == Some(Phase::Unload)
}

const VIEWS: [View; 9] = [
    View {
        name: "all",
        keeps: |_| true,
        llr_file: LlrFile::UnlessMapped,
    },
    View {
        name: "llr-file",
        keeps: |signal| !is_llrs(signal),
        llr_file: LlrFile::Given,
    },
    View {
        name: "ports-and-llr-file",
        keeps: |signal| !is_of_decode(signal),
        llr_file: LlrFile::Given,
    },
    View {
        name: "no-llrs",
        keeps: |signal| !is_llrs(signal) && !signal.is_of_values(),
        llr_file: LlrFile::LeftOut,
    },
    View {
        name: "no-marks",
        keeps: |signal| !is_mark(signal),
        llr_file: LlrFile::UnlessMapped,
    },
    View {
        name: "no-decoding",
        keeps: |signal| !is_of_decode(signal),
        llr_file: LlrFile::UnlessMapped,
    },
    View {
        name: "decoding-and-bits",
        keeps: |signal| signal == Signal::Decoding || is_of_bits(signal),
        llr_file: LlrFile::LeftOut,
    },
    View {
        name: "only-decoding",
        keeps: |signal| signal == Signal::Decoding,
        llr_file: LlrFile::LeftOut,
    },
    View {
        name: "only-marks",
        keeps: is_mark,
        llr_file: LlrFile::LeftOut,
    },
];

/// The dump's table, which runs on for longer than a frame takes, so that phases can move there and a hang can show.
fn with_idle_end(dump: &RightDump) -> Table {
    let mut table = dump.table.clone();
    let idle_level = |column: &Column| match column.signal {
        Signal::Enable => Level::HIGH,
        _ => Level::LOW,
    };
    let idle_row = Row {
        levels: table.columns.iter().map(idle_level).collect(),
        shown: Shown::Yes,
    };
    let idle_cycles = dump.model.lengths.start_to_done() as usize + 4;
    table.rows.extend(vec![idle_row; idle_cycles]);
    table
}

/// A right dump with one map.
pub struct Subject<'a> {
    pub dump: &'a RightDump,
    pub name: String,
    pub table: Table,
    pub spans: Vec<Spans>,
    /// These are the frames of `--llr`.
    pub given_llrs: Option<Vec<Llrs>>,
}

impl<'a> Subject<'a> {
    /// The dump under each view that leaves it a way to show its frames.
    pub fn all_of(dump: &'a RightDump) -> Result<Vec<Self>> {
        let whole = with_idle_end(dump);
        let oracle = Oracle {
            model: &dump.model,
            settings: dump.settings,
            given_llrs: dump.llrs.as_deref(),
        };
        let spans = oracle.spans(&whole)?;
        let llrs: Vec<Llrs> = spans
            .iter()
            .filter_map(|frame| frame.llrs.clone())
            .collect();

        let mut subjects: Vec<Self> = Vec::new();
        for view in VIEWS {
            let table = whole.only(|signal| (view.keeps)(signal) || takes_cycles_out(signal));
            let has_llr_file = match view.llr_file {
                LlrFile::Given => true,
                LlrFile::UnlessMapped => !table.has(Signal::LlrsStrobe),
                LlrFile::LeftOut => dump.model.depends_on_data,
            };
            let given_llrs = has_llr_file.then(|| llrs.clone());
            let shows_frames = table.has(Signal::Start) || table.has(Signal::Decoding);
            let is_new = subjects
                .iter()
                .all(|other| other.table != table || other.given_llrs != given_llrs);
            if shows_frames && is_new {
                let name = format!("{}.{}", dump.name, view.name);
                subjects.push(Self {
                    dump,
                    name,
                    table,
                    spans: spans.clone(),
                    given_llrs,
                });
            }
        }
        Ok(subjects)
    }

    pub fn oracle(&self) -> Oracle<'_> {
        Oracle {
            model: &self.dump.model,
            settings: self.dump.settings,
            given_llrs: self.given_llrs.as_deref(),
        }
    }

    /// Writes config.ron, map.ron and, if LLRs are given, llrs.txt.
    pub fn write_inputs(&self, folder: &Path) -> Result<()> {
        let RightDump {
            model, settings, ..
        } = self.dump;
        fs::create_dir_all(folder)?;
        fs::write(folder.join("config.ron"), &model.config)?;
        fs::write(
            folder.join("map.ron"),
            map::text(&self.table, *settings, model),
        )?;
        if let Some(llrs) = &self.given_llrs {
            fs::write(folder.join("llrs.txt"), llr_text(llrs))?;
        }
        Ok(())
    }
}
