//! The timeline of a frame, on dumps that are drawn by hand from `docs/timeline.md`.

use serde_json::json;

use super::drawn::{Case, not_judged, whole};
use super::levels::{dump, small};
use crate::common::{Folder, column};

#[test]
fn a_right_dump_passes_with_any_part_of_its_map() {
    for left_out in [
        &[][..],
        &["start", "done_"],
        &["run__"],
        &["load_"],
        &["valid"],
        &["load_", "valid", "run__"],
        &["load_", "valid", "start", "done_"],
    ] {
        let report = whole().without(left_out).passes();
        assert_eq!(column(&report["frames"], "timing"), ["pass"; 2]);
    }
}

#[test]
fn the_decode_has_its_place_between_start_and_done() {
    let marks = whole().without(&["load_", "valid"]);
    for (run, reason) in [
        (
            "....11........11......",
            "begins 3 cycle(s) after start, and 4",
        ),
        ("......11......11......", "due 4 cycle(s) after start"),
        (".....11.............11", "due 4 cycle(s) after start"),
    ] {
        marks.with("run__", run).fails(reason);
    }
    marks
        .with("done_", ".........1.........1..")
        .fails("done comes 8 cycles after start, and 9");
    marks
        .with("done_", "..........1.........1.")
        .fails("done is due 9 cycles after start");
}

#[test]
fn a_frame_may_not_come_before_the_model_can_take_it() {
    let overlapping = Case {
        frame: whole().frame,
        signals: vec![
            ("start", ".1.......1............"),
            ("run__", ".....11......11......."),
            ("done_", "..........1.......1..."),
        ],
    };
    overlapping.fails("before the one before it is done");
    overlapping
        .without(&["run__"])
        .fails("before the one before it is done");
    overlapping
        .without(&["start", "done_"])
        .fails("this frame needs 4 before its decode");

    // Without `start`, the first word of LLRs shows that the frame came too soon.
    let early_load = whole()
        .without(&["start", "done_"])
        .with("load_", "..11....11............");
    early_load.fails("LLRs come in after the lead, and before done");
}

#[test]
fn a_double_buffer_holds_two_frames() {
    let case = Case {
        frame: "load_width_llrs: 1, finish_cycles: 2, double_buffered: true",
        signals: vec![
            ("start", ".1.1.1............"),
            ("run__", "...11..11..11....."),
            ("done_", ".......1...1...1.."),
        ],
    };
    let report = case.passes();
    assert_eq!(
        column(&report["frames"], "measured_start_to_done"),
        [6, 8, 10]
    );
    case.with("run__", "...11.11...11.....")
        .fails("before the frame before it is done");
    let three_at_once = Case {
        frame: "load_width_llrs: 1, setup_cycles: 1, double_buffered: true",
        signals: vec![("start", ".1.1.1........"), ("done_", "......1..1..1.")],
    };
    three_at_once.fails("3 frames are in flight, and the model holds 2");
}

#[test]
fn decodes_may_follow_at_once_if_the_map_shows_where_one_ends() {
    let case = Case {
        frame: "",
        signals: vec![
            ("start", ".1.1...."),
            ("run__", ".1111..."),
            ("is_f_", ".1.1...."),
            ("done_", "...1.1.."),
        ],
    };
    for left_out in [&[][..], &["is_f_"], &["start", "done_"]] {
        let report = case.without(left_out).passes();
        assert_eq!(column(&report["frames"], "measured_cycles"), [2, 2]);
    }
    // This could as well be one decode at half the speed.
    case.without(&["start", "done_", "is_f_"])
        .fails("expected the decode to be over");
}

#[test]
fn the_words_of_a_port_pass_in_one_burst_within_their_range() {
    for load in [".11.......11..........", "...11.......11........"] {
        whole().with("load_", load).passes();
    }
    for (load, reason) in [
        (
            "11.........11.........",
            "no LLRs come in after 1 of 2 words",
        ),
        ("....11.....11.........", "1 of the 2 words of LLRs"),
        ("..111......11.........", "more than the frame's 2 words"),
        (
            "..1.1......11.........",
            "no LLRs come in after 1 of 2 words",
        ),
    ] {
        whole().with("load_", load).fails(reason);
    }

    let stray = whole().with("load_", "..11.......11..1......");
    stray.fails("LLRs come in after the lead");
    stray
        .without(&["start", "done_"])
        .fails("LLRs come in after the lead");

    let unloaded = |valid, bit| whole().with("valid", valid).with("bit__", bit);
    let latest = unloaded(".........11.......11..", "..........1........1..").passes();
    assert!(not_judged(&latest, "bits.strobe").contains("0 to 2 idle"));
    unloaded(".......11......11.....", "........1.......1.....").fails("unloading begins before");
    unloaded(".......11.......1.1...", "........1.........1...").fails("no bits come out after 1");
    unloaded(".......11..........11.", "........1...........1.").fails("not all its bits");
}

#[test]
fn bits_without_a_port_come_out_once_they_are_decided() {
    let portless = whole().with_frame("start_cycles: 4, finish_cycles: 3");
    let unloaded = |valid, bit| portless.with("valid", valid).with("bit__", bit);
    unloaded(".....11.......11......", "......1........1......").passes();
    let late = unloaded(".....11.............11", "......1..............1").passes();
    assert!(not_judged(&late, "bits.strobe").contains("after done"));
    unloaded("...11.........11......", "....1..........1......").fails("before the decode begins");

    // The same decisions beside a port that the map does not show.
    whole()
        .with("valid", ".....11.......11......")
        .with("bit__", "......1........1......")
        .passes();
}

#[test]
fn bits_that_are_right_but_late_or_too_many_are_not_blamed_on_the_arithmetic() {
    let portless = whole().with_frame("start_cycles: 4, finish_cycles: 3");
    let unloaded = |valid, bit| portless.with("valid", valid).with("bit__", bit);
    let late = unloaded("..........11.......11.", "...........1........1.");
    let report = late.check(1);
    assert_eq!(report["problems"], json!([]));
    let hint = report["data_hint"].as_str().unwrap();
    assert!(hint.contains("bits.overlaps_next_frame"), "{hint}");
    late.without(&["valid"])
        .with("late_", "..........11.......11.")
        .passes();

    let extra = unloaded(".....111......11......", "......1........1......").check(1);
    assert!(!extra["data_hint"].to_string().contains("widths"));
}

#[test]
fn a_hint_does_not_ask_for_what_the_map_has() {
    let stalled = whole()
        .with("done_", "..........1.........1.")
        .with("wait_", "......................");
    let hints = stalled.check(1)["mismatch"]["hints"].to_string();
    assert!(hints.contains("differ from frame to frame"), "{hints}");
    assert!(!hints.contains("map `waiting`"), "{hints}");
}

#[test]
fn a_bit_cannot_come_out_before_its_llr_is_made() {
    let folder = Folder::new();
    folder.write("c.ron", r#"(code: (construction: Mask("10")))"#);
    folder.write(
        "map.ron",
        r#"(clock: "clk", decoding: "run", bits: (strobe: "valid", value: "run", content: Information))"#,
    );
    for (valid, status) in [("0010", 0), ("0100", 1)] {
        folder.write("d.vcd", dump(&[("run", "0110"), ("valid", valid)]));
        folder.exits(status, "check c.ron d.vcd --map map.ron");
    }
}

#[test]
fn a_config_that_no_frame_uses_needs_no_line_of_llrs() {
    let folder = small(
        &[("run", "0110110"), ("one", "0010010")],
        r#"bits: (strobe: "run", value: "one", content: All),
           configs: [(frames: "7", set: ["code.construction=Mask(\"0000\")"])]"#,
    );
    folder.run("check c.ron d.vcd --map map.ron --llr llr.txt");
    folder.write("llr.txt", "1 1 1 1");
    let (report, _) = folder.exits(1, "check c.ron d.vcd --map map.ron --llr llr.txt");
    assert!(report.contains("no line for this frame"), "{report}");
}

#[test]
fn a_strobe_may_be_unknown_only_until_the_first_frame_has_begun() {
    whole().with("valid", "xx.....11.......11....").passes();
    whole().with("load_", "xx11.......11.........").passes();
    for (name, levels, reason) in [
        ("valid", "xxx....11.......11....", "`bits.strobe` is X"),
        ("valid", ".......11.......11..x.", "`bits.strobe` is X"),
        ("load_", "..11..x....11.........", "`llrs.strobe` is X"),
        ("done_", "xxxxxxxxxx1........1..", "`done` is X"),
    ] {
        whole().with(name, levels).fails(reason);
    }
}

#[test]
fn bits_before_the_first_frame_fail_after_a_reset_and_are_listed_without_one() {
    let case = Case {
        frame: "",
        signals: vec![
            ("run__", "....11.."),
            ("valid", "..1.11.."),
            ("bit__", ".....1.."),
        ],
    };
    assert!(not_judged(&case.passes(), "bits.strobe").contains("before the first frame"));
    case.with("reset", "1.......")
        .fails("no frame has any to give");
}

#[test]
fn a_done_that_shows_an_idle_decoder_may_rise_with_each_reset() {
    let case = Case {
        frame: "",
        signals: vec![
            ("reset", "1......1....."),
            ("start", "..1.......1.."),
            ("done_", ".1..1...11..1"),
        ],
    };
    case.passes();
    case.with("done_", "....1...11..1")
        .fails("`done` rises without a frame");
}

#[test]
fn llrs_that_are_never_decoded_fail() {
    let one_frame = |load| Case {
        frame: "",
        signals: vec![("load_", load), ("run__", "...11.......")],
    };
    one_frame(".11...11....").fails("2 LLRs came in and were never decoded");
    one_frame(".11...1.....").fails("1 LLRs came in and were never decoded");
    one_frame(".11...11....")
        .with("reset", ".........1..")
        .fails("never decoded");
    one_frame(".11...1.....")
        .with("reset", "...........1")
        .passes();
    let cut = one_frame(".11.......1.").passes();
    assert!(not_judged(&cut, "llrs.strobe").contains("still being loaded"));
}

#[test]
fn a_context_that_has_no_frame_yet_may_not_finish_one() {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        r#"(code: (construction: Mask("00")), in_flight: Interleaved(frames: 2))"#,
    );
    folder.write(
        "map.ron",
        r#"(clock: "clk", start: "start$context", done: "done$context")"#,
    );
    for (done, status) in [
        ("000000", 0),
        ("111111", 0),
        ("xxxxxx", 0),
        ("000x00", 0),
        ("000010", 1),
    ] {
        let signals = [
            ("start0", "010000"),
            ("done0", "000100"),
            ("start1", "000000"),
            ("done1", done),
        ];
        folder.write("d.vcd", dump(&signals));
        folder.exits(status, "check c.ron d.vcd --map map.ron");
    }
}

#[test]
fn a_context_may_strobe_no_bits_once_a_frame_has_begun_in_another() {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        r#"(code: (construction: Mask("10")), in_flight: Interleaved(frames: 2))"#,
    );
    folder.write(
        "map.ron",
        r#"(clock: "clk", decoding: "run$context",
            bits: (strobe: "valid$context", value: "run0", content: Information))"#,
    );
    for (valid, status) in [("01000", 0), ("00100", 1)] {
        let signals = [
            ("run0", "01100"),
            ("valid0", "00100"),
            ("run1", "00000"),
            ("valid1", valid),
        ];
        folder.write("d.vcd", dump(&signals));
        folder.exits(status, "check c.ron d.vcd --map map.ron");
    }
}
