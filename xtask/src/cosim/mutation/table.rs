//! A dump as a row of values for each rising clock edge.

use std::collections::{BTreeMap, HashMap};

/// The signals that the maps of the reference RTL use.
const MAPPED: [&str; 14] = [
    "reset",
    "start",
    "done",
    "decoding",
    "issue",
    "is_g",
    "is_pass",
    "op",
    "stage",
    "bit_index",
    "bits_valid",
    "bits",
    "bits_count",
    "bits_index",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    Yes,
    SwitchedOff,
    ClockUnknown,
}

#[derive(Clone)]
pub struct Row {
    /// Each signal's digits, the highest first.
    pub values: BTreeMap<&'static str, Vec<u8>>,
    pub shown: Shown,
}

impl Row {
    /// `None` if any digit is unknown.
    pub fn number(&self, name: &str) -> Option<u64> {
        u64::from_str_radix(str::from_utf8(&self.values[name]).ok()?, 2).ok()
    }

    pub fn is_high(&self, name: &str) -> Option<bool> {
        self.number(name).map(|level| level == 1)
    }
}

/// Reads a VCD as Icarus writes it.
pub fn read(vcd: &str) -> Vec<Row> {
    let mut names: HashMap<&str, Vec<&'static str>> = HashMap::new();
    let mut clock = String::new();
    let mut now = Row {
        values: BTreeMap::new(),
        shown: Shown::Yes,
    };
    let mut before = now.clone();
    let mut rows = Vec::new();
    for line in vcd.lines() {
        let (digits, code) = match line.split(' ').collect::<Vec<_>>()[..] {
            ["$var", _, width, code, name, ..] => {
                if let Some(&name) = MAPPED.iter().find(|&&mapped| mapped == name) {
                    names.entry(code).or_default().push(name);
                    now.values
                        .insert(name, vec![b'x'; width.parse().unwrap_or(1)]);
                } else if name == "clk" {
                    clock = format!("1{code}");
                }
                continue;
            }
            [vector, code] if vector.starts_with('b') => (&vector[1..], code),
            [scalar] if scalar.starts_with(['0', '1', 'x', 'z']) => scalar.split_at(1),
            _ => {
                before = now.clone();
                continue;
            }
        };
        if line == clock {
            rows.push(before.clone());
        }
        for name in names.get(code).into_iter().flatten() {
            let fill = if digits.starts_with('x') { "x" } else { "0" };
            let whole = fill.repeat(now.values[name].len() - digits.len()) + digits;
            now.values.insert(name, whole.into_bytes());
        }
    }
    rows
}

/// Writes a VCD, and returns it with its length at the end of each row.
pub fn write(rows: &[Row]) -> (String, Vec<usize>) {
    let mut vcd = String::from(
        "$timescale 1ns $end\n$scope module tb.rtl.dut $end\n$var wire 1 ! clk $end\n",
    );
    for (name, digits) in &rows[0].values {
        vcd += &format!("$var wire {} {name} {name} $end\n", digits.len());
    }
    vcd += "$upscope $end\n$enddefinitions $end\n";
    let mut ends = Vec::new();
    let mut previous: Option<&Row> = None;
    for (index, row) in rows.iter().enumerate() {
        let was_off = previous.is_some_and(|row| row.shown == Shown::SwitchedOff);
        vcd += &format!("#{}\n", 10 * index);
        if row.shown == Shown::SwitchedOff {
            vcd += if was_off { "" } else { "$dumpoff\nx!\n$end\n" };
        } else {
            vcd += if was_off {
                "$dumpon\n0!\n$end\n"
            } else {
                "0!\n"
            };
            for (name, digits) in &row.values {
                if was_off || previous.is_none_or(|row| row.values[name] != *digits) {
                    vcd += &format!("b{} {name}\n", String::from_utf8_lossy(digits));
                }
            }
            let level = if row.shown == Shown::Yes { '1' } else { 'x' };
            vcd += &format!("#{}\n{level}!", 10 * index + 5);
        }
        ends.push(vcd.len());
        vcd += "\n";
        previous = Some(row);
    }
    (vcd, ends)
}
