//! `check`, on a dump of the reference RTL and on small dumps that are written here.

use serde_json::Value;

use super::levels::small;
use crate::common::{Folder, column, repository};

fn report(folder: &Folder, status: i32, arguments: &str) -> Value {
    serde_json::from_str(
        &folder
            .exits(status, &format!("check {arguments} --format json"))
            .0,
    )
    .unwrap()
}

fn example() -> Folder {
    let folder = Folder::copy_of("docs/example");
    folder.write(
        "map.ron",
        std::fs::read(repository("tests/rtl/sc_decoder.map.ron")).unwrap(),
    );
    folder
}

#[test]
fn the_reference_rtl_passes_as_vcd_and_fst_and_verdicts_are_apart() {
    let folder = example();
    for dump in ["dump.vcd", "dump.fst"] {
        let passed = report(
            &folder,
            0,
            &format!("decoder.ron {dump} --map map.ron --llr llr.hex"),
        );
        assert_eq!([&passed["timing"], &passed["data"]], ["pass", "pass"]);
        assert_eq!(column(&passed["frames"], "measured_cycles"), [30, 30]);
    }
    let wrong_bits = report(
        &folder,
        1,
        "decoder.ron dump.vcd --map map.ron --llr llr.hex --llr-negated --junit j.xml",
    );
    assert_eq!(
        [&wrong_bits["timing"], &wrong_bits["data"]],
        ["pass", "fail"]
    );
    assert!(folder.read("j.xml").contains(r#"tests="5" failures="2""#));
    let too_fast = report(
        &folder,
        1,
        "decoder.ron dump.vcd --map map.ron --llr llr.hex --set pe.pipeline_cycles=0",
    );
    assert_eq!([&too_fast["timing"], &too_fast["data"]], ["fail", "pass"]);
    assert_eq!(too_fast["frames"][0]["timing_error"]["cycle"], 3);
    assert!(
        too_fast["mismatch"]["hints"]
            .to_string()
            .contains("'pe.pipeline_cycles=1' gives exactly 30")
    );
}

#[test]
fn a_dump_cut_anywhere_before_its_last_frame_ends_never_passes() {
    let folder = example();
    for (name, end) in [("dump.vcd", 97), ("dump.fst", 100)] {
        let whole = std::fs::read(folder.path(name)).unwrap();
        for percent in (0..end).step_by(3) {
            folder.write("cut", &whole[..whole.len() * percent / 100]);
            let done = folder
                .command("check decoder.ron cut --map map.ron --llr llr.hex")
                .output()
                .unwrap();
            assert!(
                matches!(done.status.code(), Some(1 | 2)),
                "{name} at {percent}%"
            );
        }
    }
}

#[test]
fn it_never_passes_on_nothing() {
    for (run, reset, options, part) in [
        ("000000", "000000", "", "no frame begins"),
        ("011000", "111111", "", "no frame begins"),
        ("011001", "000000", "", "the dump ends before"),
        ("011000", "001000", "", "a reset ends"),
        ("0110x0", "000000", "", "X or Z"),
        ("011100", "000000", "", "expected the decode to be over"),
        ("011000", "000000", "--frame 2", "has 1 frame"),
    ] {
        let folder = small(&[("run", run), ("rst", reset)], "reset: \"tb.rst\"");
        assert!(
            folder
                .exits(1, &format!("check c.ron d.vcd --map map.ron {options}"))
                .0
                .contains(part),
            "{run} {reset}"
        );
    }
    let folder = small(&[("run", "0110")], "");
    let whole = folder.read("d.vcd");
    for (text, part) in [
        (whole.replace("1!", "0!"), "never rises"),
        (whole.clone() + "#4", "cut off"),
        (whole.clone() + "b1", "cut off"),
    ] {
        folder.write("d.vcd", text);
        assert!(
            folder
                .exits(1, "check c.ron d.vcd --map map.ron")
                .0
                .contains(part)
        );
    }
    for (damage, part) in [
        ("1?\n", "declared"),
        ("b11 run\n", "width"),
        ("7run\n", "logic level"),
        ("#1\n", "backwards"),
    ] {
        folder.write("d.vcd", whole.clone() + damage);
        folder.refuses(
            "check c.ron d.vcd --map map.ron",
            &[&format!("d.vcd:{}", whole.lines().count() + 1), part],
        );
    }
}

#[test]
fn unknowns_before_the_first_frame_and_in_reset_are_harmless_and_frames_can_be_picked() {
    let folder = small(
        &[("run", "U0x0110111011x0"), ("rst", "z01000000000010")],
        "reset: \"tb.rst\"",
    );
    assert_eq!(
        column(
            &report(&folder, 1, "c.ron d.vcd --map map.ron")["frames"],
            "measured_cycles"
        ),
        [2, 3, 2]
    );
    assert_eq!(
        column(
            &report(&folder, 0, "c.ron d.vcd --map map.ron --frame 1,3")["frames"],
            "frame"
        ),
        [1, 3]
    );
}

#[test]
fn bits_may_come_late_early_or_into_the_next_frame() {
    for (strobe, value, bits, status) in [
        ("01101100", "00100100", "strobe: \"s\", value: \"v\"", 0),
        (
            "01101100",
            "00010010",
            "strobe: \"s\", value: \"$future(v)\"",
            0,
        ),
        (
            "00100100",
            "00100100",
            "strobe: \"s\", value: \"{$past(v), v}\", msb_first: true",
            0,
        ),
        (
            "00011011",
            "00001001",
            "strobe: \"s\", value: \"v\", overlaps_next_frame: true",
            0,
        ),
        ("00011011", "00001001", "strobe: \"s\", value: \"v\"", 1),
        ("01101000", "00100100", "strobe: \"s\", value: \"v\"", 1),
        ("01101110", "00100100", "strobe: \"s\", value: \"v\"", 1),
        ("01101100", "0x100100", "strobe: \"s\", value: \"v\"", 1),
    ] {
        let folder = small(
            &[("run", "01101100"), ("s", strobe), ("v", value)],
            &format!("bits: ({bits}, content: All)"),
        );
        assert_eq!(
            report(&folder, status, "c.ron d.vcd --map map.ron --llr llr.txt")["timing"],
            "pass"
        );
    }
}

#[test]
fn a_regular_difference_is_put_in_words() {
    let folder = Folder::new();
    folder.write("full.ron", r#"(scope: "polarsim", clock: "clk", decoding: "decoding", f: "op == 0", g: "op == 1", stage: "stage")"#);
    folder.write(
        "least.ron",
        r#"(clock: "polarsim.clk", decoding: "polarsim.decoding")"#,
    );
    for (setting, map, hint) in [
        (
            "controller.g.after_cycles=1",
            "full",
            "every g takes 1 more cycle: controller.g.after_cycles",
        ),
        (
            "controller.f.chunk_cycles=3",
            "full",
            "every chunk of f takes 3 times as long: controller.f.chunk_cycles",
        ),
        (
            "controller.f.before_cycles=[0,2,1]",
            "full",
            "controller.f.after_cycles: [0, 2, 1]",
        ),
        ("pe.count=1", "full", "pe.count: 1"),
        (
            "scheduler=Precomputation",
            "least",
            "scheduler=Precomputation",
        ),
    ] {
        folder.run(&format!("run fig3-p2 --set {setting} --trace d.fst"));
        folder.run(&format!(
            "check fig3-p2 d.fst --map {map}.ron --set {setting}"
        ));
        let text = folder
            .exits(1, &format!("check fig3-p2 d.fst --map {map}.ron"))
            .0;
        assert!(text.contains(hint), "{text}");
    }
}

#[test]
fn an_enumerated_state_is_compared_by_name() {
    let folder = small(&[("run", "0110")], "");
    let named = folder
        .read("d.vcd")
        .replace("wire 1 run run", "string 1 run state")
        .replace("0run", "sidle run")
        .replace("1run", "sbusy run");
    folder.write("d.vcd", named);
    folder.write(
        "map.ron",
        r#"(clock: "clk", decoding: "state == \"BUSY\"")"#,
    );
    assert_eq!(
        report(&folder, 0, "c.ron d.vcd --map map.ron")["frames"][0]["measured_cycles"],
        2
    );
}

#[test]
fn a_bad_map_is_refused_at_its_line() {
    for (line, parts) in [
        (
            "\nf: \"tb.rnu\"",
            &["map.ron:2:4", "nearest are: tb.run"][..],
        ),
        ("\nstart: \"tb.run\"", &["map.ron:2", "done"]),
        ("\nstgae: \"1\"", &["`stage`"]),
    ] {
        small(&[("run", "0110")], line).refuses("check c.ron d.vcd --map map.ron", parts);
    }
    small(&[("run", "0110")], "").refuses(
        "check c.ron d.vcd --map map.ron --llr llr.txt",
        &["no bits"],
    );
}

/// `dump` with the time from 10 × `from` to 10 × `to` switched off, as Icarus writes that.
fn switched_off(dump: &str, from: usize, to: usize, run: char) -> String {
    let (before, _) = dump.split_once(&format!("#{}\n", 10 * from)).unwrap();
    let (_, after) = dump.split_once(&format!("#{}\n", 10 * to + 5)).unwrap();
    let off = format!("#{}\n$dumpoff\nx!\nxrun\n$end\n", 10 * from);
    let on = format!(
        "#{}\n$dumpon\n1!\n{run}run\n$end\n#{}\n",
        10 * to,
        10 * to + 5
    );
    [before, &off, &on, after].concat()
}

#[test]
fn a_gap_fails_the_frame_that_it_touches_and_is_reported_between_frames() {
    let folder = small(&[("run", "01111000000110")], "");
    let whole = folder.read("d.vcd");
    // Two edges of the first frame are hidden, which leaves just as many as the model has.
    folder.write("d.vcd", switched_off(&whole, 3, 4, '1'));
    let failed = report(&folder, 1, "c.ron d.vcd --map map.ron");
    assert_eq!(column(&failed["frames"], "timing"), ["fail", "pass"]);

    folder.write("d.vcd", switched_off(&whole, 7, 9, '0'));
    let passed = report(&folder, 0, "c.ron d.vcd --map map.ron --frame 2");
    assert_eq!(
        passed["gaps"][0],
        "the dump is switched off ($dumpoff) from 70 ns to 90 ns"
    );
}

#[test]
fn a_clock_that_is_unknown_within_a_frame_fails_it() {
    for level in ["x", "z"] {
        let folder = small(&[("run", "011100")], "");
        let whole = folder.read("d.vcd");
        folder.write("d.vcd", whole.replace("#25\n0!", &format!("#25\n{level}!")));
        let (text, _) = folder.exits(1, "check c.ron d.vcd --map map.ron");
        assert!(
            text.contains("the clock is X or Z from 25 ns to 30 ns"),
            "{text}"
        );
    }
}

#[test]
fn a_dump_is_sampled_by_period_or_on_either_edge() {
    let folder = small(&[("run", "0110")], "");
    for (sampling, status, cycles) in [
        ("period_ns: 10", 0, 2),
        ("period_ticks: 10", 0, 2),
        ("period_ns: 5", 1, 4),
        ("clock: \"clk\", edge: Falling", 0, 2),
        ("clock: \"clk\", edge: Both", 1, 4),
    ] {
        folder.write("map.ron", format!("({sampling}, decoding: \"run\")"));
        let found = report(&folder, status, "c.ron d.vcd --map map.ron");
        assert_eq!(
            column(&found["frames"], "measured_cycles"),
            [cycles],
            "{sampling}"
        );
    }
    for (sampling, part) in [
        ("period_ns: 40,", "changes twice"),
        ("period_ns: 0,", "period_ns"),
        ("period_ns: 10, clock: \"clk\",", "clock"),
        ("", "period_ns"),
    ] {
        folder.write("map.ron", format!("({sampling} decoding: \"run\")"));
        folder.refuses("check c.ron d.vcd --map map.ron", &[part]);
    }
}

#[test]
fn a_start_that_changes_with_the_clock_gets_its_hint() {
    let signals = [("go", "010000"), ("run", "011000"), ("end", "000100")];
    let folder = small(&signals, "start: \"go\", done: \"end\"");
    let check = "check c.ron d.vcd --map map.ron --set frame.start_cycles=1";
    assert!(folder.exits(1, check).0.contains("$future(start)"));
    folder.write(
        "map.ron",
        folder.read("map.ron").replace("\"go\"", "\"$future(go)\""),
    );
    folder.run(check);
}

#[test]
fn the_dialects_of_migen_and_pymtl_are_read() {
    let folder = small(&[("run", "0110")], "");
    let whole = folder.read("d.vcd");
    for dialect in [
        whole.replace("$enddefinitions $end", "$dumpvars\n0!\n$end"),
        whole.replace("5\n", "2.5\n"),
        whole.replace("1run", "b0b1 run"),
    ] {
        folder.write("d.vcd", dialect);
        let passed = report(&folder, 0, "c.ron d.vcd --map map.ron");
        assert_eq!(column(&passed["frames"], "measured_cycles"), [2]);
    }
}

#[test]
fn a_vector_that_is_dumped_in_parts_is_joined_in_the_order_of_its_declaration() {
    let folder = small(&[("left", "0000"), ("right", "0110")], "");
    let whole = folder.read("d.vcd");
    folder.write("map.ron", r#"(clock: "clk", decoding: "state == 1")"#);
    for (left, right) in [
        ("[1]", "[0]"),
        ("[0]", "[1]"),
        ("[3]", "[2]"),
        ("[5:5]", "[4:4]"),
    ] {
        let named = whole
            .replace("left left", &format!("left state {left}"))
            .replace("right right", &format!("right state {right}"));
        folder.write("d.vcd", named);
        folder.run("check c.ron d.vcd --map map.ron");
    }
}

#[test]
fn a_drafted_map_works_whatever_the_names() {
    for (scope, name) in [
        ("tb", "u_dec/busy"),
        ("gen[0][1]", "busy"),
        ("top::unit", "busy"),
        ("array(0)(0)", "busy"),
        ("tb", "\\a\"b.busy"),
    ] {
        let folder = small(&[("run", "0110")], "");
        let named = folder
            .read("d.vcd")
            .replace("module tb", &format!("module {scope}"))
            .replace("run run", &format!("run {name}"));
        folder.write("d.vcd", named);
        folder.run("signals d.vcd --draft-map draft.ron");
        folder.run("check c.ron d.vcd --map draft.ron");
    }
}

#[test]
fn a_boolean_in_words_is_a_condition_and_other_text_is_not() {
    let folder = small(&[("run", "0110")], "");
    let text = folder.read("d.vcd").replace("wire 1 run", "string 1 run");
    folder.write(
        "d.vcd",
        text.replace("0run", "sfalse run")
            .replace("1run", "strue run"),
    );
    folder.run("check c.ron d.vcd --map map.ron");
    folder.write(
        "d.vcd",
        text.replace("0run", "sidle run")
            .replace("1run", "sbusy run"),
    );
    folder.refuses("check c.ron d.vcd --map map.ron", &["tb.run", "idle"]);
}

#[test]
fn bits_that_come_with_done_are_its_frames_though_the_next_starts_then() {
    let folder = Folder::new();
    let design = "fig3-p2 --set frame.start_cycles=1";
    folder.write(
        "llr.txt",
        "1 -2 3 4 -5 6 7 8\n-1 -2 3 -4 5 6 -7 8\n1 2 3 4 5 6 7 -9\n",
    );
    folder.run(&format!("run {design} --llr llr.txt --trace dump.vcd"));
    let map = |value: &str| {
        format!(
            r#"(clock: "clk", decoding: "decoding", start: "!decoding && $future(decoding) === 1", done: "$fell(decoding) === 1",
                bits: (strobe: "$fell(decoding)", value: "{value}", content: All))"#
        )
    };
    folder.write("right.ron", map("$past(u)"));
    folder.write("wrong.ron", map("$past(u) ^ 128"));
    folder.run(&format!(
        "check {design} dump.vcd --llr llr.txt --map right.ron"
    ));
    folder.exits(
        1,
        &format!("check {design} dump.vcd --llr llr.txt --map wrong.ron"),
    );
}

#[test]
fn only_the_edges_at_which_enable_holds_count() {
    let check = "check c.ron d.vcd --map map.ron";
    let fields = r#"enable: "ce", reset: "rst", f: "$past(run) !== 1""#;
    for (run, enable, reset, status, part) in [
        ("00111100", "01010101", "00000000", 0, "pass"),
        (
            "00111110",
            "01010111",
            "00000000",
            1,
            "expected the decode to be over",
        ),
        (
            "00111100",
            "0101x101",
            "00000000",
            1,
            "`enable` or `reset` is X or Z",
        ),
        // A reset does not wait for the enable.
        ("00111100", "01010101", "00001000", 1, "a reset ends"),
    ] {
        let folder = small(&[("run", run), ("ce", enable), ("rst", reset)], fields);
        let (text, _) = folder.exits(status, check);
        assert!(text.contains(part), "{text}");
    }
    let folder = small(&[("run", "0110")], r#"enable: "$past(run)""#);
    folder.refuses(check, &["map.ron:1", "other edges"]);
}
