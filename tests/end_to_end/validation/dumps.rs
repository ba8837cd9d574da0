//! `check` on the dumps of real simulators in `tests/dumps`, or in `POLARSIM_DUMPS` if that is set.

use std::fs;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::common::{BINARY, Folder, column, repository};

fn folder() -> Folder {
    let folder = Folder::copy_of("tests/vhdl");
    let dumps = std::env::var_os("POLARSIM_DUMPS").map_or(repository("tests/dumps"), Into::into);
    for entry in dumps.read_dir().unwrap().map(Result::unwrap) {
        let name = entry.file_name();
        folder.write(name.to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    folder.write(
        "n4.ron",
        r#"(code: (construction: Mask("1000")), pe: (count: 2))"#,
    );
    folder.write(
        "fsm.ron",
        r#"(scope: "fsm", clock: "clk", decoding: "cycle >= 0", f: "state == 1", g: "state == 2")"#,
    );
    folder
}

fn report(folder: &Folder, status: i32, arguments: &str) -> Value {
    let (stdout, _) = folder.exits(status, &format!("check {arguments} --format json"));
    serde_json::from_str(&stdout).unwrap()
}

#[test]
fn ghdls_three_formats_pass_on_every_cycle_and_bit() {
    let folder = folder();
    for kind in ["fst", "ghw", "vcd"] {
        let arguments = format!("config.ron ghdl.{kind} --map {kind}.map.ron --llr llr.txt");
        let passed = report(&folder, 0, &arguments);
        assert_eq!(column(&passed["frames"], "measured_cycles"), [30, 30]);
        assert_eq!(column(&passed["frames"], "data"), ["pass", "pass"]);
        assert_eq!(
            report(&folder, 1, &format!("{arguments} --set pe.count=4"))["timing"],
            "fail"
        );

        let negated = report(&folder, 1, &format!("{arguments} --llr-negated"));
        assert!(
            negated["data_hint"]
                .as_str()
                .unwrap()
                .contains("--llr-negated")
        );
    }
}

#[test]
fn an_integer_that_ghdl_2_cuts_to_one_bit_is_refused() {
    let folder = Folder::copy_of("tests/vhdl");
    folder.write(
        "ghdl.fst",
        fs::read(repository("tests/dumps/ghdl.fst")).unwrap(),
    );
    folder.refuses(
        "check config.ron ghdl.fst --map ghw.map.ron",
        &["lowest bit", "dut.stage"],
    );
}

#[test]
fn every_packing_of_fst_passes_and_an_integer_is_signed() {
    let folder = folder();
    for dump in [
        "icarus.vcd",
        "icarus-space.fst",
        "icarus-speed.fst",
        "gtkwave-fastlz.fst",
        "gtkwave-wrapped.fst",
        "verilator.fst",
    ] {
        let passed = report(&folder, 0, &format!("n4.ron {dump} --map fsm.ron"));
        assert_eq!(
            column(&passed["frames"], "measured_cycles"),
            [6, 6],
            "{dump}"
        );
    }
}

#[test]
fn a_name_is_compared_through_the_table_of_an_enumeration_and_refused_without_one() {
    let folder = folder();
    let by_name =
        r#"(scope: "fsm", clock: "clk", decoding: "state != \"IDLE\"", f: "state == \"DO_F\"")"#;
    folder.write("names.ron", by_name);
    report(&folder, 0, "n4.ron verilator.fst --map names.ron");
    folder.refuses(
        "check n4.ron icarus.vcd --map names.ron",
        &["names.ron:1", "text"],
    );

    folder.write("names.ron", by_name.replace("DO_F", "DO_H"));
    folder.refuses("check n4.ron verilator.fst --map names.ron", &["DO_F"]);
}

#[test]
fn a_frame_that_the_dump_hides_in_part_fails() {
    let folder = folder();
    for dump in ["icarus-off.vcd", "icarus-off.fst"] {
        let failed = report(&folder, 1, &format!("n4.ron {dump} --map fsm.ron"));
        assert_eq!(column(&failed["frames"], "timing"), ["pass", "fail"]);
        let error = &failed["frames"][1]["timing_error"]["message"];
        assert!(error.as_str().unwrap().contains("$dumpoff"), "{error}");
        assert_eq!(failed["frames"][1]["measured_cycles"], Value::Null);
    }
}

#[cfg(unix)]
#[test]
fn a_damaged_dump_ends_in_a_verdict_or_a_message_within_2_gb() {
    let folder = folder();
    let rounds = std::env::var("POLARSIM_ROUNDS").map_or(40, |rounds| rounds.parse().unwrap());
    let mut random = ChaCha8Rng::seed_from_u64(12);
    let mut refused = 0;
    for (dump, arguments) in [
        ("ghdl.fst", "config.ron --map fst.map.ron"),
        ("verilator.fst", "n4.ron --map fsm.ron"),
        ("icarus-speed.fst", "n4.ron --map fsm.ron"),
        ("gtkwave-fastlz.fst", "n4.ron --map fsm.ron"),
        ("ghdl.ghw", "config.ron --map ghw.map.ron"),
    ] {
        let whole = fs::read(folder.path(dump)).unwrap();
        for round in 0..rounds {
            let mut bytes = whole.clone();
            let at = random.random_range(0..bytes.len() - 4);
            match round % 3 {
                0 => bytes[at] = random.random(),
                1 => bytes[at] ^= 1 << random.random_range(0..8),
                _ => bytes[at..at + 4].copy_from_slice(&[0xff, 0xff, 0xff, 0x7f]),
            }
            folder.write("damaged", bytes);
            let done = folder.shell(&format!(
                "ulimit -v 2000000; '{BINARY}' check {arguments} damaged"
            ));
            let stderr = String::from_utf8_lossy(&done.stderr);
            let is_refused = done.status.code() == Some(2) && stderr.starts_with("error: ");
            assert!(
                is_refused || matches!(done.status.code(), Some(0 | 1)),
                "{dump}, round {round}, byte {at}: {done:?}"
            );
            refused += u32::from(is_refused);
        }
    }
    assert!(refused > rounds);
}

const CAPTURES: [&str; 2] = ["ila.csv", "signal-tap.csv"];

/// Both captures were made from one simulation of two frames.
#[test]
fn a_logic_analysers_capture_passes_by_its_period_and_by_its_added_clock() {
    let folder = Folder::copy_of("tests/captures");
    let by_period = folder.read("map.ron");
    let by_clock = by_period.replace("period_ticks: 1", r#"clock: "capture_clock""#);
    folder.write("clock.ron", by_clock);
    for capture in CAPTURES {
        for map in ["map.ron", "clock.ron"] {
            let arguments = format!("config.ron {capture} --map {map} --llr llrs.txt");
            let passed = report(&folder, 0, &arguments);
            assert_eq!(column(&passed["frames"], "measured_cycles"), [62, 62]);
            assert_eq!(column(&passed["frames"], "data"), ["pass", "pass"]);
            report(
                &folder,
                1,
                &format!("{arguments} --set frame.start_cycles=2"),
            );
        }
    }
}

#[test]
fn a_frame_that_spans_two_windows_of_a_capture_fails() {
    const WINDOW_SIZE: usize = 40;
    let folder = Folder::copy_of("tests/captures");
    let mut capture = String::new();
    for line in folder.read("ila.csv").lines() {
        let mut cells: Vec<String> = line.split(',').map(String::from).collect();
        if let Ok(sample @ WINDOW_SIZE..) = cells[0].parse::<usize>() {
            cells[1] = (sample - WINDOW_SIZE).to_string();
        }
        capture += &(cells.join(",") + "\n");
    }
    folder.write("windows.csv", capture);
    let failed = report(&folder, 1, "config.ron windows.csv --map map.ron");
    assert_eq!(failed["frames"][0]["timing"], "fail");
    assert_eq!(failed["frames"][0]["measured_cycles"], Value::Null);
}

#[test]
fn the_signals_of_a_capture_are_found_and_fitted_without_a_map() {
    let folder = Folder::copy_of("tests/captures");
    folder.write("code.ron", "(code: (length: 32, construction: Nr(k: 16)))");
    for capture in CAPTURES {
        assert!(
            folder
                .run(&format!("signals {capture}"))
                .contains("u_dec.stage")
        );
        folder.run(&format!(
            "fit code.ron {capture} --write-map found.ron -o fitted.ron"
        ));
        let passed = report(&folder, 0, &format!("fitted.ron {capture} --map found.ron"));
        assert_eq!(column(&passed["frames"], "measured_cycles"), [62, 62]);
    }
}

#[test]
fn a_start_in_a_captures_first_sample_fails_with_either_clock() {
    let folder = Folder::new();
    folder.write("c.ron", r#"(code: (construction: Mask("00")))"#);
    for (starts, status) in [([0, 1, 0, 0], 0), ([1, 1, 0, 0], 1)] {
        let mut capture = String::from(
            "Sample in Buffer,Sample in Window,TRIGGER,start,done\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX\n",
        );
        // Where the first sample has start, done comes two cycles after that sample.
        let done = 3 - starts[0];
        for (sample, start) in starts.iter().enumerate() {
            let is_done = u8::from(sample == done);
            capture += &format!("{sample},{sample},0,{start},{is_done}\n");
        }
        folder.write("d.csv", capture);
        for clock in ["period_ticks: 1", r#"clock: "capture_clock""#] {
            folder.write(
                "map.ron",
                format!(r#"({clock}, start: "start", done: "done")"#),
            );
            report(&folder, status, "c.ron d.csv --map map.ron");
        }
    }
}
