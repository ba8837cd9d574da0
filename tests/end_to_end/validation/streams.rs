//! Clock enables, and ports that wait for their neighbours.

use serde_json::json;

use super::drawn::{Case, not_judged, whole};
use crate::common::{Folder, column};

#[test]
fn waiting_counts_only_while_a_frame_is_loaded_or_unloaded() {
    let case = Case {
        frame: whole().frame,
        signals: vec![
            ("start", ".1................"),
            ("load_", "...1..1..........."),
            ("run__", "........11........"),
            ("valid", "...........1.1...."),
            ("bit__", ".............1...."),
            ("done_", "...............1.."),
            ("wait_", "..1.11....1.1....."),
        ],
    };
    // In the second, it also holds in the cycles of start, set-up, decode and finish, and between frames.
    for wait in ["..1.11....1.1.....", "111.11.1111.1.1111"] {
        for left_out in [&[][..], &["load_", "valid"], &["run__"]] {
            let report = case.with("wait_", wait).without(left_out).passes();
            let frame = &report["frames"][0];
            assert_eq!(frame["waiting_cycles"], 5);
            assert_eq!(frame["measured_start_to_done"], 9);
        }
    }
    case.with("wait_", "..1.1x....1.1.....")
        .fails("`waiting` is X");
    case.with("wait_", "..1.1.....1.1.....")
        .fails("no LLRs come in");

    // A wait does not excuse a longer decode, or a longer set-up.
    let slow = whole()
        .without(&["load_", "valid"])
        .with("wait_", "................1.....");
    slow.with("run__", ".....11.......111.....")
        .fails("the decode to be over");
    let slow = slow.with("wait_", ".............1........");
    slow.with("run__", ".....11........11.....")
        .fails("is due 4");
}

#[test]
fn a_wait_on_one_port_does_not_excuse_a_pause_on_the_other() {
    // The second buffer is free, so the input waits from the first frame's decode on.
    let case = Case {
        frame: "load_width_llrs: 1, unload_width_bits: 1, double_buffered: true",
        signals: vec![
            ("start", ".1........"),
            ("s_val", ".11......."),
            ("s_rdy", "1111111111"),
            ("run__", "...11....."),
            ("m_val", ".....111.."),
            ("m_rdy", "111111.111"),
            ("bit__", ".......1.."),
            ("done_", "........1."),
        ],
    };
    let report = case.passes();
    assert_eq!(report["frames"][0]["waiting_cycles"], 1);
    assert!(!not_judged(&report, "waiting").contains("which port"));
    case.with("m_val", ".....1.1..")
        .fails("no bits come out after 1 of 2 words");

    let unsplit = whole().with("wait_", "......................").passes();
    assert!(not_judged(&unsplit, "waiting").contains("which port"));
}

#[test]
fn a_late_output_may_wait_beyond_the_models_cycles_of_unloading() {
    let registered = Case {
        frame: "unload_width_bits: 1",
        signals: vec![
            ("start", ".1......."),
            ("run__", ".11......"),
            ("late_", "....1..1."),
            ("bit__", ".......1."),
            ("wait_", ".....11.."),
            ("done_", ".......1."),
        ],
    };
    assert_eq!(registered.passes()["frames"][0]["waiting_cycles"], 2);
    registered.with("wait_", ".....1...").fails("done is due");
}

#[test]
fn a_decoder_with_streams_and_a_clock_enable_passes_and_is_fitted() {
    let folder = Folder::copy_of("tests/streams");
    folder.write("code.ron", "(code: (length: 16, construction: Nr(k: 8)))");
    // Without `waiting`, these frames take 51 and 55, and 53 and 48, cycles from start to done.
    for (dump, waits) in [
        ("input-waits.vcd", [4, 8]),
        ("output-waits.vcd", [6, 1]),
        ("every-other.vcd", [0, 0]),
    ] {
        let report = folder.json(&format!("check decoder.ron {dump} --map map.ron"));
        assert_eq!(report["not_checked"], json!([]));
        assert_eq!(column(&report["frames"], "measured_cycles"), [30, 30]);
        assert_eq!(
            column(&report["frames"], "measured_start_to_done"),
            [47, 47]
        );
        assert_eq!(column(&report["frames"], "waiting_cycles"), waits);

        folder.run(&format!("fit code.ron {dump} --map map.ron -o fitted.ron"));
        let cycles = folder.json("latency fitted.ron")["cycles"].take();
        assert_eq!(
            cycles,
            folder.json("latency decoder.ron")["cycles"],
            "{dump}"
        );
    }
}
