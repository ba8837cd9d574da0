//! `check`, on a dump of the reference RTL and on small dumps that are written here.

mod common;

use common::{Folder, column, repository};
use serde_json::Value;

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

/// A dump of one-bit signals, a character to a cycle, whose changes share their time with the edge.
fn dump(signals: &[(&str, &str)]) -> String {
    let mut text =
        "$timescale 1 ns $end\n$scope module tb $end\n$var wire 1 ! clk $end\n".to_string();
    signals
        .iter()
        .for_each(|(name, _)| text += &format!("$var wire 1 {name} {name} $end\n"));
    text += "$upscope $end\n$enddefinitions $end\n";
    for cycle in 0..=signals[0].1.len() {
        text += &format!("#{}\n", 10 * cycle);
        signals.iter().for_each(|(name, levels)| {
            text.extend(
                levels
                    .get(cycle..=cycle)
                    .map(|level| format!("{level}{name}\n")),
            )
        });
        text += &format!("1!\n#{}\n0!\n", 10 * cycle + 5);
    }
    text
}

/// A decode of N = 2 takes two cycles, and the LLRs give u = 01.
fn small(signals: &[(&str, &str)], map: &str) -> Folder {
    let folder = Folder::new();
    folder.write("c.ron", "(code: (construction: Mask(\"00\")))");
    folder.write("llr.txt", "-1 -1\n-1 -1");
    folder.write("d.vcd", dump(signals));
    folder.write(
        "map.ron",
        format!("(clock: \"tb.clk\", decoding: \"tb.run\", {map})"),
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
