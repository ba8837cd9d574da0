//! Writes a table for `check`, or for a testbench to play.

use super::table::{Row, Shown, Table};

const PERIOD_NS: usize = 10;

/// The table as a VCD. Signals change while the clock is low, and row r has its edge at 10 r + 5 ns.
pub fn as_vcd(table: &Table) -> String {
    let mut vcd =
        String::from("$timescale 1ns $end\n$scope module player $end\n$var wire 1 ! clk $end\n");
    let wires: Vec<String> = table.columns.iter().map(|column| column.wire()).collect();
    for (column, wire) in table.columns.iter().zip(&wires) {
        vcd += &format!("$var wire {} {wire} {wire} $end\n", column.width);
    }
    vcd += "$upscope $end\n$enddefinitions $end\n";

    let mut previous: Option<&Row> = None;
    for (index, row) in table.rows.iter().enumerate() {
        let was_off = previous.is_some_and(|row| row.shown == Shown::SwitchedOff);
        vcd += &format!("#{}\n", PERIOD_NS * index);
        if row.shown == Shown::SwitchedOff {
            if !was_off {
                vcd += "$dumpoff\nx!\n$end\n";
            }
        } else {
            vcd += if was_off {
                "$dumpon\n0!\n$end\n"
            } else {
                "0!\n"
            };
            for (place, level) in row.levels.iter().enumerate() {
                if was_off || previous.is_none_or(|row| row.levels[place] != *level) {
                    let digits = level.digits(table.columns[place].width);
                    vcd += &format!("b{digits} {}\n", wires[place]);
                }
            }
            vcd += &format!(
                "#{}\n{}!\n",
                PERIOD_NS * index + PERIOD_NS / 2,
                clock_digit(row)
            );
        }
        previous = Some(row);
    }
    if table.is_torn {
        vcd += "b0";
    }
    vcd
}

/// What the clock goes to at the edge of a row.
fn clock_digit(row: &Row) -> char {
    match row.shown {
        Shown::Yes => '1',
        Shown::SwitchedOff | Shown::ClockUnknown => 'x',
    }
}

/// The table as a line of names, and a line of digits for each row. The clock comes first.
/// Damage that only a file can have, and no simulation, gives `None`.
pub fn as_text(table: &Table) -> Option<String> {
    if table.is_torn || table.rows.iter().any(|row| row.shown == Shown::SwitchedOff) {
        return None;
    }
    let mut text = String::from("clk");
    for column in &table.columns {
        text += &format!(" {}", column.wire());
    }
    for row in &table.rows {
        text += &format!("\n{}", clock_digit(row));
        for (column, level) in table.columns.iter().zip(&row.levels) {
            text += &format!(" {}", level.digits(column.width));
        }
    }
    Some(text + "\n")
}
