//! Small captures, against the values that were worked out for them.

use std::collections::BTreeMap;

use files::Result;

use super::radix::Radix;
use crate::dump::{Changes, Dump, Ending, Time};

/// Notes the values of the wanted signals at each rising edge of the clock, and each gap.
#[derive(Default)]
struct Cycles {
    values: BTreeMap<usize, String>,
    seen: Vec<String>,
}

const CLOCK_ID: usize = 0;

impl Changes for Cycles {
    fn wants(&self, id: usize) -> bool {
        id == CLOCK_ID || self.values.contains_key(&id)
    }

    fn time(&mut self, _: Time) -> Result<()> {
        Ok(())
    }

    fn change(&mut self, id: usize, value: &[u8]) -> Result<()> {
        if id != CLOCK_ID {
            self.values
                .insert(id, String::from_utf8_lossy(value).into());
        } else if value == b"1" {
            let values: Vec<&str> = self.values.values().map(String::as_str).collect();
            self.seen.push(values.join(" "));
        }
        Ok(())
    }

    fn switch(&mut self, is_on: bool) {
        if !is_on {
            self.seen.push("gap".into());
        }
    }
}

/// The cycles of the signals that are named in `wanted`, or the error, in one line.
fn read(capture: impl AsRef<[u8]>, wanted: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), capture).unwrap();
    let mut cycles = Cycles::default();
    let ending = Dump::open(file.path()).and_then(|(declared, dump)| {
        for name in wanted.split(' ') {
            let signal = declared.signals.iter().find(|signal| signal.name == name);
            cycles.values.insert(signal.expect(name).id, String::new());
        }
        dump.stream(&mut cycles)
    });
    match ending {
        Ok(Ending::Whole) => cycles.seen.join(", "),
        Ok(Ending::CutOff(message)) => message,
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn assert_refused(capture: &str, wanted: &str, parts: &[&str]) {
    let message = read(capture, wanted);
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

/// An ILA's capture with one probe, which has these values in one window.
fn ila(heading: &str, radix: &str, values: &[&str]) -> String {
    let mut text = format!("Sample in Buffer,Sample in Window,TRIGGER,{heading}\n");
    text += &format!("Radix - UNSIGNED,UNSIGNED,UNSIGNED,{radix}\n");
    for (sample, value) in values.iter().enumerate() {
        text += &format!("{sample},{sample},0,{value}\n");
    }
    text
}

const SIGNAL_TAP: &str = "\
Groups:
dec:u|n[2..0] =, dec:u|n[2], dec:u|n[1], dec:u|n[0],  hex

Data:
time unit: ns, dec:u|go, dec:u|n[2..0], dec:u|n[2], dec:u|n[1], dec:u|n[0], 
0, X, X, X, X, X, 
20, 1, 6, 1, 1, 0, 
40, 0, 1, 0, 0, 1, 
60, 0, 4, 1, 0, 0, 
80, 0, 4, 1, 0, 0, 
";

#[test]
fn every_radix_reads_what_rust_formats() {
    for width in 1..=9 {
        for value in 0..1_i32 << width {
            let signed = value << (32 - width) >> (32 - width);
            for (radix, text) in [
                (Radix::Binary, format!("{value:b}")),
                (Radix::Octal, format!("{value:o}")),
                (Radix::Hex, format!("{value:X}")),
                (Radix::Unsigned, value.to_string()),
                (Radix::Signed, signed.to_string()),
            ] {
                let expected = format!("{value:0width$b}").into_bytes();
                assert_eq!(radix.digits(&text, width), Some(expected), "{text}");
            }
        }
    }
    let digits = Radix::Signed.digits(&(-10_i128.pow(37)).to_string(), 128);
    assert_eq!(digits, Some(format!("{:b}", -10_i128.pow(37)).into_bytes()));
    assert_eq!(Radix::Hex.digits("Xa", 6), Some(b"xx1010".into()));
    assert_eq!(Radix::Unsigned.digits("X", 3), Some(b"xxx".into()));
}

#[test]
fn a_value_that_does_not_fit_its_width_or_radix_is_refused() {
    for (radix, value) in [
        ("HEX", "20"),
        ("HEX", "001"),
        ("HEX", "1.00E+03"),
        ("OCTAL", "8"),
        ("BINARY", "2"),
        ("UNSIGNED", "32"),
        ("UNSIGNED", "-1"),
        ("SIGNED", "16"),
        ("SIGNED", "-17"),
        ("SIGNED", "1.5"),
    ] {
        let capture = ila("u/n[4:0]", radix, &[value]);
        assert_refused(&capture, "u.n", &[":3:4: u.n is", value, "export"]);
    }
}

#[test]
fn a_column_without_a_readable_radix_is_refused_only_where_it_is_used() {
    let ascii = ila("c[7:0],go", "ASCII,HEX", &["\",\",1", "\"\"\",0", "\"\",1"]);
    assert_eq!(read(&ascii, "go"), "1, 0, 1");
    assert_refused(&ascii, "c", &[":3:4:", "`ASCII`", "to hex"]);

    let legacy = "Sample in Buffer,Sample in Window,TRIGGER,go,n[7:0]\n0,0,1,1,10\n";
    assert_eq!(read(legacy, "go"), "1");
    assert_refused(legacy, "n", &[":2:5:", "-csv_file"]);
    let without_groups = SIGNAL_TAP.split_once("Data:").unwrap().1;
    assert_refused(without_groups, "u.n", &["`Groups:`"]);
}

#[test]
fn the_name_of_a_value_is_never_taken_for_hex() {
    let named = ila("op[11:0]", "HEX", &["\"IDLE\"", "\"ADD\""]);
    assert_eq!(read(named, "op"), "IDLE, ADD");
    let mixed = ila("op[11:0]", "HEX", &["001", "\"ADD\""]);
    assert_refused(&mixed, "op", &[":4:4:", "names"]);
}

#[test]
fn a_value_that_a_spreadsheet_may_have_changed_is_refused() {
    assert_eq!(read(ila("n[7:0]", "HEX", &["7"]), "n"), "00000111");
    assert_eq!(read(ila("n[3:0]", "BINARY", &["10"]), "n"), "0010");
    assert_eq!(read(ila("n[8:0]", "HEX", &["100"]), "n"), "100000000");
    // These were 1e2, 5e0, and seventeen ones.
    for (heading, radix, values) in [
        ("n[8:0]", "HEX", ["100", "17"]),
        ("n[11:0]", "HEX", ["5", "abc"]),
        ("n[16:0]", "BINARY", ["11111111111111100", "1"]),
    ] {
        assert_refused(
            &ila(heading, radix, &values),
            "n",
            &[":3:4:", "spreadsheet"],
        );
    }
}

#[test]
fn windows_and_marked_samples_are_gaps() {
    let windows = ila("go", "HEX", &["1", "0"]) + "2,0,0,0\n3,1,1,1\n";
    assert_eq!(read(&windows, "go"), "1, 0, gap, 0, 1");
    assert_refused(
        &(windows + "4,0,0,1\n"),
        "go",
        &[":7:", "cut off", "window"],
    );

    let marked = ila("GAP,go", "HEX", &["0,1", "1,X", "1,X", "0,0"]);
    assert_eq!(read(marked, "go"), "1, gap, 0");
}

#[test]
fn a_row_of_an_ila_that_is_missing_repeated_or_cut_is_noticed() {
    let whole = ila("n[3:0]", "UNSIGNED", &["1", "2", "12"]);
    assert_eq!(read(whole.replace("0,0,0,1\n", ""), "n"), "gap, 0010, 1100");
    for (damaged, part) in [
        (
            whole.replace("1,1,0,2\n", ""),
            ":4:1: sample 2 follows sample 0",
        ),
        (
            whole.clone() + "2,2,0,12\n",
            ":6:1: sample 2 follows sample 2",
        ),
        (
            whole.replace("1,1,0,2", "1,1,2"),
            ":4:4: this row has 3 cells",
        ),
        (
            whole.replace("1,1,0,2", "1,5,0,2"),
            ":4:2: sample 5 follows",
        ),
        (whole.replace("12\n", "1"), ":5: the capture is cut off"),
        (whole.replace(",0,12\n", ""), ":5: the capture is cut off"),
        (ila("n", "HEX", &[]), "no samples"),
        (ila("n,n", "HEX,HEX", &["0,1"]), ":1:5: n has two columns"),
    ] {
        assert_refused(&damaged, "n", &[part]);
    }
}

#[test]
fn signal_taps_first_and_last_rows_are_no_cycles() {
    assert_eq!(read(SIGNAL_TAP, "u.go u.n"), "1 110, 0 001, 0 100");
    let without_end = SIGNAL_TAP.split_once("80,").unwrap().0;
    assert_refused(without_end, "u.go", &[":9:", "cut off"]);
}

#[test]
fn signal_taps_unknown_rows_and_jumps_in_time_are_gaps() {
    let row = "40, 0, 1, 0, 0, 1, \n";
    for in_its_place in ["40, X, X, X, X, X, \n", ""] {
        let capture = SIGNAL_TAP.replace(row, in_its_place);
        assert_eq!(read(capture, "u.n"), "110, gap, 100");
    }
    assert_refused(
        &SIGNAL_TAP.replace(row, &row.repeat(2)),
        "u.n",
        &[":9:1:", "repeated"],
    );
    let without_first = SIGNAL_TAP.replace("20, 1, 6, 1, 1, 0, \n", "");
    assert_refused(&without_first, "u.n", &[":8:1:", "missing"]);
}

#[test]
fn a_bus_of_signal_tap_is_read_from_its_bits_or_else_in_its_radix() {
    let ascii = SIGNAL_TAP.replace(" hex", " ascii").replace(", 6,", ", ?,");
    assert_eq!(read(ascii, "u.n"), "110, 001, 100");
    let rising = SIGNAL_TAP.replace("[2..0]", "[0..2]");
    assert_eq!(read(rising, "u.n"), "011, 100, 001");
    assert_refused(
        &SIGNAL_TAP.replace(", 6,", ", 7,"),
        "u.n",
        &[":7:3:", "`110`"],
    );

    let without_bits = "Groups:\npair =, a, b,  signed decimal\n\nData:\n\
                        time unit: s, pair, \n0, X, \n1, -2, \n2, 1, \n3, 1, \n";
    assert_eq!(read(without_bits, "pair"), "10, 01");
}

#[test]
fn two_rows_are_one_cycle_where_a_clock_column_shows_that() {
    let capture = |values: [u8; 6]| {
        let mut text = String::from("Groups:\n\nData:\ntime unit: ps, clk, go, \n");
        for (row, value) in values.iter().enumerate() {
            text += &format!("{}, {}, {value}, \n", 500 * row, row % 2);
        }
        text + &format!("3000, 1, {}, \n", values[5])
    };
    assert_eq!(read(capture([1, 1, 0, 0, 1, 1]), "go"), "1, 0, 1");
    // Here `clk` is a signal like any other, since `go` changes at both of its edges.
    assert_eq!(read(capture([1, 0, 0, 0, 1, 1]), "go"), "1, 0, 0, 0, 1, 1");
}

#[test]
fn single_bits_are_declared_with_the_highest_first() {
    let capture = ila("u/n[0],u/go,u/n[1]", "HEX,HEX,HEX", &["1,1,0"]);
    assert_eq!(read(capture, "u.n[1] u.n[0] u.go"), "0 1 1");
}

#[test]
fn a_capture_reads_alike_however_it_was_saved() {
    let vivado = ila("u/go,u/n[2:0]", "HEX,BINARY", &["1,110", "0,001", "0,100"]);
    for capture in [vivado.as_str(), SIGNAL_TAP] {
        let in_quotes = |line: &str| format!("\"{}\"\n", line.replace(',', "\",\""));
        let utf_16 = format!("\u{feff}{capture}");
        for saved in [
            capture.replace('\n', "\r\n").into_bytes(),
            capture.replace('\n', "\r").into_bytes(),
            capture.replace('\n', ",,\n\n").into_bytes(),
            capture.replace(',', ";").into_bytes(),
            capture.replace(',', "\t").into_bytes(),
            capture.trim_end().into(),
            capture
                .lines()
                .map(in_quotes)
                .collect::<String>()
                .into_bytes(),
            format!("\u{feff}Board 2, run 7\n{capture}").into_bytes(),
            utf_16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ] {
            let text = String::from_utf8_lossy(&saved);
            assert_eq!(read(&saved, "u.go u.n"), "1 110, 0 001, 0 100", "{text}");
        }
    }
}
