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

/// Where a name is safe in a map. Others are written as Verilog's escaped names are.
fn as_expression(name: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_.".contains(c);
    if name.chars().all(is_plain) && name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        name.into()
    } else {
        format!("\\{name} ")
    }
}

/// A first guess at how a field is made from a signal.
fn draft_field(field: &str, signal: &Signal) -> String {
    let name = as_expression(&signal.name);
    let is_number = matches!(field, "stage" | "bit_index");
    let is_active_low = field == "f" || field == "reset" && signal.name.ends_with(['n', 'N']);
    if signal.kind == Kind::Text {
        return format!("{name} == \"true\"");
    }
    match signal.literals.last() {
        _ if is_number => name,
        Some(literal) if signal.width > 1 => format!("{name} == {:?}", literal.name),
        _ if is_active_low => format!("!{name}"),
        _ if signal.width > 1 => format!("{name} == 0"),
        _ => name,
    }
}

impl Signals {
    /// Reads the declarations of a VCD, FST or GHW file, and keeps the names that contain `part`.
    pub fn read(dump: &Path, part: &str) -> Result<Self> {
        let (declared, _) = Dump::open(dump)?;
        let mut signals = declared.signals;
        let part = part.to_lowercase();
        signals.retain(|signal| signal.name.to_lowercase().contains(&part));
        Ok(Self { signals })
    }

    /// The outermost signal whose own name holds the first of `words` that any does.
    fn guess(&self, words: &[&str], max_width: usize) -> Option<&Signal> {
        words.iter().find_map(|word| {
            let fits = |signal: &&Signal| {
                let own_name = signal.name.rsplit('.').next().unwrap_or_default();
                own_name.to_lowercase().contains(word)
                    && !signal.is_truncated
                    && (signal.width <= max_width || signal.kind == Kind::Text)
            };
            let depth = |signal: &&Signal| (signal.name.matches('.').count(), signal.name.len());
            self.signals.iter().filter(fits).min_by_key(depth)
        })
    }

    /// A commented map, with a guess from the names for each field.
    pub fn draft_map(&self) -> String {
        let mut text = String::from(
            "// A draft from the signals' names. Mend each line, and switch on those that apply.\n",
        );
        text += "(\n    version: 1,\n";
        text += &match self.guess(&["clk", "clock"], 1) {
Some(clock) => format!("    clock: {:?},\n", draft_field("clock", clock)),
None => "    // clock: \"\",  // or, for a dump without one, the time between two samples:\n    \
                     // period_ns: 10.0,\n".into(),
};
        for (field, meaning, words) in FIELDS {
            let expression = self
                .guess(words, 64)
                .map_or(String::new(), |signal| draft_field(field, signal));
            let comment = if field == "decoding" { "" } else { "// " };
            text += &format!("    {comment}{field}: {expression:?},  // {meaning}\n");
        }
        text += "    // bits: (strobe: \"\", value: \"\", content: Information),  // or All, Codeword\n";
        text + ")\n"
    }

    fn table(&self) -> Table {
        let mut table = Table::new(["signal", "bits"]);
        for signal in &self.signals {
            let bits = match signal.kind {
                Kind::Bits => signal.width.to_string(),
                Kind::Text => "text".into(),
                Kind::Real => "real".into(),
            };
            table.row([signal.name.clone(), bits]);
        }
        table
    }
}

impl Document for Signals {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Text => Ok(self.table().text()),
            Format::Json => Ok(serde_json::to_string_pretty(self)? + "\n"),
            _ => Err(Error::new("signals are listed as text or json")),
        }
    }
}
