//! The map of a table.

use super::dump::{Quantity, Signal, Table};
use super::model::Model;

/// Which bits come out. The names are those of the map's `bits.content`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    Information,
    All,
    Codeword,
}

/// What a map says besides its signals.
#[derive(Clone, Copy)]
pub struct Settings {
    pub content: Content,
    pub overlaps_next_frame: bool,
}

impl Settings {
    /// The settings of a map that states only its `bits.content`.
    pub fn of(content: Content) -> Self {
        Self {
            content,
            overlaps_next_frame: false,
        }
    }
}

/// The width of one lane of a bus inside the decoder.
pub fn lane_bits(quantity: Quantity, model: &Model) -> u32 {
    match quantity {
        Quantity::OperandsA | Quantity::PeResults => model.internal_bits,
        Quantity::PartialSums | Quantity::Decisions => 1,
    }
}

/// What the entries of the map's `values` show, in their order.
pub fn quantities(table: &Table) -> Vec<Quantity> {
    let quantity = |signal| match signal {
        Signal::Bus(quantity) => Some(quantity),
        _ => None,
    };
    table.signals().filter_map(quantity).collect()
}

/// The fields of one group of the map, such as `bits`. The group "" has the fields that stand alone.
fn fields(table: &Table, group: &str) -> String {
    let context = if table.contexts() > 1 {
        "$context"
    } else {
        "0"
    };
    let mut text = String::new();
    for signal in table.signals() {
        let field = signal.field();
        let (own_group, name) = field.split_once('.').unwrap_or(("", &field));
        if own_group == group {
            text += &format!("{name}: \"{}\", ", signal.wire(context));
        }
    }
    text
}

/// The text of a map that names every signal of `table`.
pub fn text(table: &Table, settings: Settings, model: &Model) -> String {
    let Settings {
        content,
        overlaps_next_frame,
    } = settings;
    let mut map = format!("(\n    clock: \"clk\", {}\n", fields(table, ""));
    if table.has(Signal::LlrsStrobe) {
        let signals = fields(table, "llrs");
        map += &format!(
            "    llrs: ({signals}lane_bits: {}, sign_magnitude: false),\n",
            model.channel_bits
        );
    }
    if table.has(Signal::BitsStrobe) {
        let signals = fields(table, "bits");
        map += &format!(
            "    bits: ({signals}content: {content:?}, overlaps_next_frame: {overlaps_next_frame}),\n"
        );
    }
    map += "    values: [\n";
    for quantity in quantities(table) {
        let signals = fields(table, &format!("{quantity:?}"));
        let width = lane_bits(quantity, model);
        map += &format!("        (of: {quantity:?}, {signals}lane_bits: {width}),\n");
    }
    map + "    ],\n)\n"
}
