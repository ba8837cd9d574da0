//! The signals of a dump, and a first draft of its map.

use std::path::Path;

use serde::Serialize;
use sim::{Document, Error, Format, Result, Table};

use crate::dump::{Dump, Kind, Signal};

/// Each field of a map, what it means, and the words that a signal for it often has in its name.
const FIELDS: [(&str, &str, &[&str]); 10] = [
    (
        "reset",
        "holds while the decoder is in reset",
        &["rst", "reset"],
    ),
    (
        "decoding",
        "holds in every cycle of the decode",
        &["decoding", "busy", "state"],
    ),
    (
        "start",
        "rises when a frame starts",
        &["start", "input_ready", "_en"],
    ),
    (
        "done",
        "rises when the frame is done",
        &["done", "output_ready", "finish"],
    ),
    (
        "f",
        "holds while the PEs compute f",
        &["f_g", "fg", "flag", "sel"],
    ),
    (
        "g",
        "holds while the PEs compute g",
        &["f_g", "fg", "flag", "sel"],
    ),
    (
        "decide",
        "holds in a decision's own cycle",
        &["decide", "state"],
    ),
    (
        "partial_sums",
        "holds in a partial-sum cycle",
        &["partial", "state"],
    ),
    (
        "stage",
        "s, where the operation produces 2^s LLRs",
        &["stage", "layer", "level", "depth"],
    ),
    (
        "bit_index",
        "the first bit of the node",
        &["bit_index", "phi", "index", "count"],
    ),
];

/// The signals that a dump declares.
#[derive(Clone, Debug, Serialize)]
pub struct Signals {
    signals: Vec<Signal>,
}

impl Signals {
    /// Reads the declarations of a VCD or FST file, and keeps the names that contain `part`.
    pub fn read(dump: &Path, part: &str) -> Result<Self> {
        let mut signals = Dump::open(dump)?.signals;
        signals.retain(|signal| signal.name.to_lowercase().contains(&part.to_lowercase()));
        Ok(Self { signals })
    }

    /// The outermost signal whose own name holds the first of `words` that any does.
    fn guess(&self, words: &[&str]) -> Option<&Signal> {
        let has = |signal: &&Signal, word| {
            signal
                .name
                .rsplit('.')
                .next()
                .is_some_and(|leaf| leaf.to_lowercase().contains(word))
        };
        words.iter().find_map(|word| {
            self.signals
                .iter()
                .filter(|signal| has(signal, word))
                .min_by_key(|signal| (signal.name.matches('.').count(), signal.name.len()))
        })
    }

    /// A commented map, with a guess from the names for each field.
    pub fn draft_map(&self) -> String {
        let clock = self
            .guess(&["clk", "clock"])
            .map_or("CLOCK", |signal| &signal.name);
        let mut text = format!(
            "// A draft from the signals' names. Mend each line, and switch on those that apply.\n(\n    version: 1,\n    clock: {clock:?},\n"
        );
        for (field, meaning, words) in FIELDS {
            let expression =
                self.guess(words)
                    .map_or(String::new(), |Signal { name, width, .. }| match field {
                        "stage" | "bit_index" => name.clone(),
                        "reset" if name.to_lowercase().ends_with('n') => format!("!{name}"),
                        "f" => format!("!{name}"),
                        _ if *width > 1 => format!("{name} == 0"),
                        _ => name.clone(),
                    });
            text += &format!(
                "    {}{field}: {expression:?},  // {meaning}\n",
                if field == "decoding" { "" } else { "// " }
            );
        }
        text + "    // bits: (strobe: \"\", value: \"\", content: Information),  // or All, Codeword\n)\n"
    }
}

impl Document for Signals {
    fn render(&self, format: Format) -> Result<String> {
        let mut table = Table::new(["signal", "bits"]);
        for signal in &self.signals {
            table.row([
                signal.name.clone(),
                if signal.kind == Kind::Bits {
                    signal.width.to_string()
                } else {
                    format!("{:?}", signal.kind).to_lowercase()
                },
            ]);
        }
        match format {
            Format::Text => Ok(table.text()),
            Format::Json => Ok(serde_json::to_string_pretty(self)? + "\n"),
            _ => Err(Error::new("signals are listed as text or json")),
        }
    }
}
