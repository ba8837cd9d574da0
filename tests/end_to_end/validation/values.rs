//! The values inside a decoder, on dumps that are written by hand from a frame worked by hand.

use std::fmt::Write;

use serde_json::{Value, json};

use crate::common::{Folder, column};

const CONFIG: &str = r#"(
    code: (construction: Mask("0000")),
    pe: (count: 2),
    llr: Fixed(channel_bits: 4, internal_bits: 4),
)"#;
const LLRS: [i32; 4] = [5, -2, 6, 3];
/// What the two PEs put out in each cycle. The fourth has 5 + 6, which saturates.
const RESULTS: [[Option<i32>; 2]; 6] = [
    [Some(5), Some(-2)],
    [Some(-2), None],
    [Some(-7), None],
    [Some(7), Some(5)],
    [Some(5), None],
    [Some(7), None],
];

/// One frame: an edge that loads it, and its six cycles.
#[derive(Clone)]
struct Dump {
    llrs: [i32; 4],
    results: [[Option<i32>; 2]; 6],
    delay: usize,
    is_sign_magnitude: bool,
}

const SOUND: Dump = Dump {
    llrs: LLRS,
    results: RESULTS,
    delay: 0,
    is_sign_magnitude: false,
};

impl Dump {
    fn digits(&self, value: Option<i32>) -> String {
        match value {
            None => "xxxx".into(),
            Some(value) if self.is_sign_magnitude && value < 0 => format!("1{:03b}", -value),
            Some(value) => format!("{:04b}", value & 15),
        }
    }

    fn vcd(&self) -> String {
        let mut text = String::from(
            "$var wire 1 c clk $end $var wire 2 s state $end $var wire 16 i data_in $end $var wire 8 o pe_out $end
             $var wire 4 a pe[0] $end $var wire 4 b pe[1] $end $enddefinitions $end\n",
        );
        let llrs: String = self
            .llrs
            .iter()
            .rev()
            .map(|&llr| self.digits(Some(llr)))
            .collect();
        for edge in 0..12usize {
            let state = match edge {
                1 => 1,
                2..=7 => 2,
                _ => 0,
            };
            let lanes = edge
                .checked_sub(2 + self.delay)
                .and_then(|cycle| self.results.get(cycle));
            let [low, high] = lanes.unwrap_or(&[None; 2]).map(|value| self.digits(value));
            writeln!(
                text,
                "#{}\n0c\nb{state:b} s\nb{llrs} i\nb{high}{low} o\nb{low} a\nb{high} b\n#{}\n1c",
                10 * edge,
                10 * edge + 5
            )
            .unwrap();
        }
        text
    }

    fn folder(&self, llrs: &str, entry: &str) -> Folder {
        let folder = Folder::new();
        folder.write("c.ron", CONFIG);
        folder.write("dump.vcd", self.vcd());
        folder.write(
            "map.ron",
            format!(r#"(clock: "clk", decoding: "state == 2", llrs: (strobe: "state == 1", value: "data_in", {llrs}), values: [(of: PeResults, {entry})])"#),
        );
        folder
    }

    fn check(&self, status: i32, llrs: &str, entry: &str) -> Value {
        let (report, _) = self
            .folder(llrs, entry)
            .exits(status, &format!("{CHECK} --format json"));
        serde_json::from_str(&report).unwrap()
    }

    fn hint(&self, entry: &str) -> String {
        self.check(1, "", entry)["data_hint"]
            .as_str()
            .unwrap()
            .into()
    }

    fn with(&self, cycle: usize, lane: usize, value: Option<i32>) -> Self {
        let mut changed = self.clone();
        changed.results[cycle - 1][lane] = value;
        changed
    }
}

const CHECK: &str = "check c.ron dump.vcd --map map.ron";
const PACKED: &str = r#"value: "pe_out""#;

#[test]
fn the_right_values_pass_in_every_form_and_idle_lanes_may_be_x() {
    let late = Dump { delay: 2, ..SOUND };
    let signs = Dump {
        is_sign_magnitude: true,
        ..SOUND
    };
    let cases = [
        (&SOUND, "", PACKED),
        (&SOUND, "", r#"value: "pe""#),
        (&SOUND, "", r#"value: "pe[$lane]", when: "state == 2""#),
        (&SOUND, "", r#"value: "{pe[0], pe[1]}", msb_first: true"#),
        (&late, "", r#"value: "pe_out", delay_cycles: 2"#),
        (
            &signs,
            "sign_magnitude: true",
            r#"value: "pe_out", sign_magnitude: true"#,
        ),
        (
            &Dump {
                llrs: [-3, -6, 2, -5],
                ..SOUND
            },
            "msb_first: true, negated: true",
            PACKED,
        ),
        (
            &Dump {
                llrs: [5, 6, -2, 3],
                ..SOUND
            },
            "bit_reversed: true",
            PACKED,
        ),
    ];
    for (dump, llrs, entry) in cases {
        let report = dump.check(0, llrs, entry);
        assert_eq!(report["values_checked"], 8, "{entry}");
        assert_eq!(report["data"], "pass");
        assert_eq!(column(&report["frames"], "value_error"), [Value::Null]);
    }
}

#[test]
fn the_first_wrong_value_is_named_with_its_operands() {
    let report = SOUND
        .with(4, 1, Some(1))
        .with(6, 0, Some(0))
        .check(1, "", PACKED);
    let wrong = &report["frames"][0]["value_error"];
    assert_eq!(
        (
            &wrong["cycle"],
            &wrong["index"],
            &wrong["expected"],
            &wrong["seen"]
        ),
        (&json!(4), &json!(1), &json!(5), &json!(1))
    );
    assert_eq!(
        wrong["message"],
        "α_1^3 in PE 1 is 1 in the RTL and 5 in the model; it is g of a = -2 and b = 3, with partial sum 1"
    );
    assert_eq!(
        (&report["timing"], &report["data"]),
        (&json!("pass"), &json!("fail"))
    );
    assert!(
        report["data_hint"]
            .as_str()
            .unwrap()
            .starts_with("no other arithmetic")
    );
}

#[test]
fn an_x_in_a_busy_lane_or_on_when_fails() {
    let report = SOUND.with(5, 0, None).check(1, "", PACKED);
    assert_eq!(report["frames"][0]["value_error"]["cycle"], 5);
    assert_eq!(report["frames"][0]["value_error"]["seen"], Value::Null);
    let report = SOUND.check(1, "", r#"value: "pe_out", when: "pe[1] != 0""#);
    assert_eq!(report["frames"][0]["value_error"]["cycle"], 2);
}

#[test]
fn a_setting_that_explains_every_value_is_named() {
    // 11 wraps to −5, which decides u2 = 1; then g is 5 + 5, which wraps to −6.
    let wrapped = SOUND
        .with(4, 0, Some(-5))
        .with(5, 0, Some(-5))
        .with(6, 0, Some(-6));
    assert!(wrapped.hint(PACKED).contains("--set 'llr.overflow=Wrap'"));
    assert!(
        Dump {
            llrs: [-5, 2, -6, -3],
            ..SOUND
        }
        .hint(PACKED)
        .contains("with the opposite sign")
    );
    assert!(
        Dump {
            llrs: [5, 6, -2, 3],
            ..SOUND
        }
        .hint(PACKED)
        .contains("in bit-reversed order")
    );
    assert!(
        Dump { delay: 1, ..SOUND }
            .hint(PACKED)
            .contains("+1 on `delay_cycles`")
    );
    assert!(
        SOUND
            .hint(r#"value: "{pe[0], pe[1]}""#)
            .contains("`msb_first`")
    );

    let (text, _) = SOUND
        .folder("", r#"value: "pe_out", lane_bits: 4"#)
        .exits(1, &format!("{CHECK} --set llr.internal_bits=5"));
    assert!(text.contains("--set 'llr.internal_bits=4'"), "{text}");
}

#[test]
fn what_is_not_seen_does_not_pass() {
    let report = SOUND.check(1, "", r#"value: "pe_out", when: "state == 3""#);
    assert!(report["problems"][0].as_str().unwrap().contains("values.0"));
    let report = SOUND.check(0, "", r#"value: "pe[0]""#);
    assert_eq!(report["values_checked"], 6);
    assert!(
        report["not_checked"]
            .to_string()
            .contains("a bus has no lane")
    );

    let folder = SOUND.folder("", PACKED);
    for (strobe, message) in [
        ("state == 3", "0 LLRs come in"),
        ("state != 2", "8 LLRs come in"),
    ] {
        let map = folder.read("map.ron").replace("state == 1", strobe);
        folder.write("other.ron", map);
        assert!(
            folder
                .exits(1, "check c.ron dump.vcd --map other.ron")
                .0
                .contains(message)
        );
    }
    let report = Dump {
        llrs: [5, -8, 6, 3],
        ..SOUND
    }
    .check(1, "", PACKED);
    assert!(
        report["frames"][0]["data_error"]["message"]
            .as_str()
            .unwrap()
            .contains("input LLR 1 is -8")
    );
}

#[test]
fn an_entry_that_cannot_work_is_refused_at_its_place() {
    let cases = [
        (
            r#"value: "pe_out", lane_bits: 3"#,
            "",
            "do not hold lanes of 3",
        ),
        (r#"value: "pe_out", address: "state""#, "", "only Writes"),
        (r#"value: "pe_in""#, "", "no signal `pe_in`"),
        (PACKED, "--set llr=Float", "fixed point"),
    ];
    for (entry, settings, message) in cases {
        SOUND
            .folder("", entry)
            .refuses(&format!("{CHECK} {settings}"), &["map.ron", message]);
    }
}

/// Frames of N = 8, 4 and 8 on four PEs, with their length in a register.
fn changing_lengths(folder: &Folder) {
    let mut text = String::from(
        "$var wire 1 c clk $end $var wire 1 d busy $end $var wire 4 n n $end $var wire 8 u u $end $enddefinitions $end\n",
    );
    let mut edges = Vec::new();
    for (length, cycles, bits) in [(8, 14, 0x80), (4, 6, 0x08), (8, 14, 0x00)] {
        edges.extend(vec![(1, length, 0); cycles]);
        edges.extend([(0, length, bits); 2]);
    }
    for (edge, (busy, length, bits)) in edges.into_iter().enumerate() {
        writeln!(
            text,
            "#{}\n0c\n{busy}d\nb{length:b} n\nb{bits:b} u\n#{}\n1c",
            2 * edge,
            2 * edge + 1
        )
        .unwrap();
    }
    folder.write("dump.vcd", text);
    folder.write(
        "llr.txt",
        "-1 -1 -1 -1 -1 -1 -1 -1\n-1 -1 -1 -1\n1 1 1 1 1 1 1 1\n",
    );
    folder.write("short.ron", r#"(code: (construction: Mask("1000")))"#);
}

#[test]
fn each_frame_has_the_config_that_the_map_or_the_command_line_gives_it() {
    let folder = Folder::new();
    changing_lengths(&folder);
    let check = |status, configs: &str, options: &str| {
        let bits = r#"bits: (strobe: "$fell(busy) === 1", value: "u", content: All)"#;
        folder.write(
            "map.ron",
            format!(r#"(clock: "clk", decoding: "busy", {bits}, configs: [{configs}])"#),
        );
        folder.exits(
            status,
            &format!("check fig3-p4 dump.vcd --map map.ron {options} --format json"),
        )
    };
    let ways = [
        ("", "--frame-config 2=short.ron"),
        (r#"(frames: "2", config: "short.ron")"#, ""),
        (
            r#"(when: "n == 4", set: ["code=(construction: Mask(\"1000\"))"])"#,
            "",
        ),
    ];
    for (configs, options) in ways {
        let report: Value =
            serde_json::from_str(&check(0, configs, &format!("{options} --llr llr.txt")).0)
                .unwrap();
        assert_eq!(column(&report["frames"], "expected_cycles"), [14, 6, 14]);
        assert_eq!(column(&report["frames"], "data"), ["pass"; 3]);
    }
    check(1, "", "");
    check(1, "", "--frame-config 3=short.ron");
    assert!(
        check(2, r#"(config: "short.ron")"#, "")
            .1
            .contains("`frames` and `when`")
    );
    assert!(
        check(2, r#"(frames: "2", set: ["list.size=2"])"#, "")
            .1
            .contains("may differ only")
    );
}

#[test]
fn a_setting_reaches_the_configs_that_a_map_names() {
    let folder = Folder::new();
    changing_lengths(&folder);
    folder.write(
        "map.ron",
        r#"(clock: "clk", decoding: "busy", configs: [(frames: "2", config: "short.ron")])"#,
    );
    let (report, _) = folder.exits(
        1,
        "check fig3-p4 dump.vcd --map map.ron --set pe.count=1 --format json",
    );
    // One PE takes N·log2 N cycles.
    let report: Value = serde_json::from_str(&report).unwrap();
    assert_eq!(column(&report["frames"], "expected_cycles"), [24, 8, 24]);
}

#[test]
fn picked_frames_find_their_lines_among_those_of_other_lengths() {
    let folder = Folder::new();
    changing_lengths(&folder);
    let bits = r#"bits: (strobe: "$fell(busy) === 1", value: "u", content: All)"#;
    folder.write(
        "map.ron",
        format!(r#"(clock: "clk", decoding: "busy", {bits})"#),
    );
    let check = "check fig3-p4 dump.vcd --map map.ron --llr llr.txt";
    // The first and the third frame have different bits, so each must get its own line.
    for picked in ["1", "3", "1,3"] {
        let report = folder.json(&format!("{check} --frame {picked}"));
        assert_eq!(report["data"], "pass");
    }
    let (text, _) = folder.exits(1, &format!("{check} --frame 2"));
    assert!(text.contains("has 4 LLRs in the LLR file"), "{text}");
    folder.refuses(check, &["llr.txt:2"]);

    folder.write("llr.txt", folder.read("llr.txt") + "1 1 1 1 1 1 1 1\n");
    let (text, _) = folder.exits(1, &format!("{check} --frame 3:"));
    assert!(text.contains("the dump has 3 frame(s)"), "{text}");
}
