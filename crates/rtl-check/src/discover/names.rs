//! What a signal's name suggests.

use waveform::dump::{Kind, Signal};

/// Each field of a map, what it means, and the keywords that a signal for it often has in its name.
pub(super) const FIELDS: [(&str, &str, &[&str]); 17] = [
    (
        "clock",
        "a cycle ends at each rising edge",
        &["clk", "clock"],
    ),
    (
        "reset",
        "holds while the decoder is in reset",
        &["rst", "reset"],
    ),
    (
        "start",
        "rises when a frame starts",
        &["start", "input_ready", "go", "_en", "in_valid"],
    ),
    (
        "done",
        "rises when the frame is done",
        &["done", "output_ready", "finish", "out_valid"],
    ),
    (
        "decoding",
        "holds in every cycle of the decode",
        &["decoding", "busy", "state"],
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
    ("decide", "holds in a decision's own cycle", &["decide"]),
    (
        "partial_sums",
        "holds in a partial-sum cycle",
        &["partial", "psum", "combin"],
    ),
    ("sort", "holds while a list is sorted", &["sort"]),
    ("copy", "holds while a path is copied", &["copy"]),
    (
        "update",
        "holds while the paths take a decision",
        &["update"],
    ),
    ("choose", "holds while the paths are ranked", &["choose"]),
    ("crc", "holds while a CRC is tried", &["crc"]),
    ("restart", "holds between two passes", &["restart"]),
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

fn keywords(field: &str) -> &'static [&'static str] {
    FIELDS
        .iter()
        .find(|(own, ..)| *own == field)
        .map_or(&[], |(.., keywords)| keywords)
}

/// Splits a signal's full name into its scope and its own name.
pub(super) fn split(signal: &Signal) -> (&str, &str) {
    signal.name.rsplit_once('.').unwrap_or(("", &signal.name))
}

/// The index of the first of the field's keywords that the signal's own name contains.
pub(super) fn hint(signal: &Signal, field: &str) -> Option<usize> {
    let own_name = split(signal).1.to_lowercase();
    keywords(field)
        .iter()
        .position(|keyword| own_name.contains(keyword))
}

/// A key for sorting signals. Signals with a telling name come first, and then signals of outer scopes.
pub(super) fn prominence(signal: &Signal) -> (bool, usize, usize) {
    let is_telling = FIELDS
        .iter()
        .any(|(field, ..)| hint(signal, field).is_some());
    (
        !is_telling,
        signal.name.matches('.').count(),
        signal.name.len(),
    )
}

/// Writes a signal's name for a map. A name that could be misread is escaped, as in Verilog.
pub(super) fn as_expression(name: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_.".contains(c);
    if name.chars().all(is_plain) && name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        name.into()
    } else {
        format!("\\{name} ")
    }
}

/// A guess at a field from the names alone.
pub(super) fn guess(signals: &[Signal], field: &str) -> Option<String> {
    let max_width = if field == "clock" { 1 } else { 64 };
    let fits = |signal: &&Signal| {
        !signal.is_truncated && (signal.width <= max_width || signal.kind == Kind::Text)
    };
    let named = signals
        .iter()
        .filter(fits)
        .filter_map(|signal| Some((hint(signal, field)?, signal)));
    let (_, signal) = named.min_by_key(|(place, signal)| (*place, prominence(signal)))?;

    let name = as_expression(&signal.name);
    let is_active_low = field == "f" || field == "reset" && signal.name.ends_with(['n', 'N']);
    Some(match signal.literals.last() {
        _ if signal.kind == Kind::Text => format!("{name} == \"true\""),
        _ if matches!(field, "stage" | "bit_index") => name,
        Some(literal) if signal.width > 1 => format!("{name} == {:?}", literal.name),
        _ if is_active_low => format!("!{name}"),
        _ if signal.width > 1 => format!("{name} == 0"),
        _ => name,
    })
}
