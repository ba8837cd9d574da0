//! The fitted config as short, commented RON.

use files::ron::syntax::split_list;
use sim::Result;

use super::guess::{Guess, is_hardware, section};

const LINE_WIDTH: usize = 100;

/// The order of the top-level fields of a fitted config. Fields of one place keep the order of the schema.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Head,
    Decode,
    AroundTheDecode,
    Rest,
}

impl Place {
    fn of(field: &str) -> Self {
        match field {
            "name" | "code" => Self::Head,
            "frame" | "in_flight" => Self::AroundTheDecode,
            _ if is_hardware(field) => Self::Decode,
            _ => Self::Rest,
        }
    }
}

/// Within a section these come first, and the others by name.
const INNER: [&str; 20] = [
    "size",
    "count",
    "channel_bits",
    "internal_bits",
    "decision",
    "f",
    "g",
    "decide",
    "store",
    "combine",
    "width_llrs",
    "before_cycles",
    "chunk_cycles",
    "after_cycles",
    "start_cycles",
    "load_width_llrs",
    "setup_cycles",
    "unload_width_bits",
    "unload",
    "finish_cycles",
];

/// The comment that a fitted field gets, by its path. A field that is not here gets none.
const MEANINGS: [(&str, &str); 29] = [
    (
        "pe.count",
        "P: an f or g of 2^s LLRs is ceil(2^s / P) chunks",
    ),
    ("pe.pipeline_cycles", "from a chunk's issue to its results"),
    ("scheduler", "which nodes are visited"),
    ("memory.read_latency_cycles", "from an address to its data"),
    (
        "memory.write_latency_cycles",
        "from a result to where it can be read",
    ),
    ("memory.ports", "a write holds up a read of its bank"),
    ("memory.word_llrs", "a chunk takes several words"),
    (
        "partial_sums.read_latency_cycles",
        "g waits for its partial sums",
    ),
    (
        "controller.decision",
        "when a node is decided, once its LLRs are made",
    ),
    ("controller.f", "the cycles of each f"),
    ("controller.g", "the cycles of each g"),
    ("controller.decide", "the cycles of each decision"),
    ("controller.store", "decided bits enter the partial sums"),
    ("controller.combine", "each stage of partial sums"),
    ("controller.skip", "each frozen node that is passed over"),
    (
        "controller.partial_sum_width_bits",
        "bits in a chunk of store and combine",
    ),
    (
        "controller.after_last_bit",
        "what is charged after the last LLR",
    ),
    ("list.size", "L"),
    ("list.sort_cycles", "each fork"),
    ("list.copy_cycles", "each path that is copied"),
    ("list.update_cycles", "after each decision"),
    ("list.choose_cycles", "ranking the paths at the end"),
    ("list.sorter", "the order of equal metrics"),
    ("list.slots", "where a survivor goes"),
    ("frame.load_width_llrs", "LLRs loaded per cycle"),
    ("frame.setup_cycles", "until the decode begins"),
    ("frame.unload_width_bits", "bits put out per cycle"),
    ("frame.finish_cycles", "until done"),
    ("llr.overflow", "what becomes of a sum that is too wide"),
];

fn line(depth: usize, path: &str, text: &str, guess: &Guess) -> String {
    let is_fitted = guess
        .settings
        .iter()
        .any(|(own, _)| own == path || own.starts_with(&format!("{path}.")));
    let meaning = MEANINGS.iter().find(|(own, _)| is_fitted && *own == path);
    let comment = meaning.map_or(String::new(), |(_, meaning)| format!("  // {meaning}"));
    format!("{}{text},{comment}\n", "    ".repeat(depth))
}

/// The head of `Fixed(a: 1, b: 2)`, and its fields in order.
fn fields(value: &str) -> Option<(&str, Vec<(&str, &str)>)> {
    let (head, inside) = value.strip_suffix(')')?.split_once('(')?;
    let mut fields = Vec::new();
    for field in split_list(inside) {
        let (name, value) = field.split_once(':')?;
        fields.push((name.trim(), value.trim()));
    }
    fields.sort_by_key(|(name, _)| {
        (
            INNER
                .iter()
                .position(|own| own == name)
                .unwrap_or(INNER.len()),
            *name,
        )
    });
    Some((head, fields))
}

fn in_one_line(value: &str) -> String {
    match fields(value).filter(|_| !value.contains('/')) {
        Some((head, fields)) => {
            let fields: Vec<String> = fields
                .iter()
                .map(|(name, value)| format!("{name}: {}", in_one_line(value)))
                .collect();
            format!("{head}({})", fields.join(", "))
        }
        None => value.into(),
    }
}

/// A note as comments that keep within the width of a line.
fn bullet(note: &str) -> String {
    let mut lines = vec![String::from("// -")];
    for token in format!("{note}.").split(' ') {
        match lines
            .last_mut()
            .filter(|line| line.len() + token.len() < LINE_WIDTH)
        {
            Some(line) => *line += &format!(" {token}"),
            None => lines.push(format!("//   {token}")),
        }
    }
    lines.join("\n") + "\n"
}

/// `heading` and `notes` become comments. A section that nothing was added to stays as it was written.
pub(super) fn config(guess: &Guess, heading: &str, notes: &[String]) -> Result<String> {
    let source = guess.source()?;
    let mut text = format!("// {}\n", heading.replace(char::is_control, " "));
    if !notes.is_empty() {
        text += "// The dump leaves open:\n";
        text.extend(notes.iter().map(|note| bullet(note)));
    }
    text += "(\n    version: 1,\n";
    let mut stated = Vec::from_iter(
        source
            .stated_fields()
            .filter(|(name, _)| *name != "version"),
    );
    stated.sort_by_key(|(name, _)| Place::of(name));
    for (name, value) in stated {
        let has_parts = guess
            .settings
            .iter()
            .any(|(path, _)| section(path) == name && path != name);
        match fields(value).filter(|_| has_parts) {
            Some((head, fields)) => {
                text += &format!("    {name}: {head}(\n");
                for (field, value) in fields {
                    text += &line(
                        2,
                        &format!("{name}.{field}"),
                        &format!("{field}: {}", in_one_line(value)),
                        guess,
                    );
                }
                text += "    ),\n";
            }
            None => text += &line(1, name, &format!("{name}: {value}"), guess),
        }
    }
    Ok(text + ")\n")
}
