use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Names, Sample, parse};
use crate::dump::{Kind, Literal, Signal};

/// A declaration, its width and its value.
const SIGNALS: [(&str, usize, &str); 24] = [
    ("state[3:0]", 4, "0100"),
    ("up[0:3]", 4, "1100"),
    ("half[7:4]", 4, "x1U0"),
    ("wide", 200, "101"),
    ("gen[1].q", 1, "H"),
    ("split[1]", 1, "1"),
    ("split[0]", 1, "0"),
    ("floating", 4, "z"),
    ("rising [2]", 1, "0"),
    ("rising [3]", 1, "1"),
    ("parts [5:4]", 2, "10"),
    ("parts [3]", 1, "1"),
    ("parts [2:1]", 2, "01"),
    ("holed[0]", 1, "1"),
    ("holed[2]", 1, "1"),
    ("u_dec/busy", 1, "1"),
    ("pe[0][1].en", 1, "1"),
    ("top::sig(0)(1)", 2, "11"),
    ("$auto$x.v:12$3", 1, "1"),
    ("level", 8, "11111111"),
    ("fsm", 2, "10"),
    ("named", 1, "Decode"),
    ("flag", 1, "FALSE"),
    ("real", 1, "-3"),
];

fn signals() -> Vec<Signal> {
    let scopes = ["TOP".into(), "tb".into()];
    let mut signals = Vec::new();
    for (id, (reference, width, _)) in SIGNALS.into_iter().enumerate() {
        let mut signal = Signal::new(&scopes, reference, width, id);
        let literal = |(name, digits): (&str, &str)| Literal {
            name: name.into(),
            digits: digits.into(),
        };
        match reference {
            "level" => signal.signed = true,
            "fsm" => signal.literals = [("IDLE", "00"), ("DO_G", "10")].map(literal).into(),
            "named" | "flag" => signal.kind = Kind::Text,
            "real" => signal.kind = Kind::Real,
            _ => {}
        }
        signals.push(signal);
    }
    signals
}

fn evaluate(text: &str) -> Result<Option<i128>, String> {
    let signals = signals();
    let mut names = Names::new(&signals, Some("tb"));
    let expr = parse(text, &mut names)?;
    let expr = names.number(expr)?;
    let mut sample = Sample::new(names.layout.limbs);
    for (&id, placement) in &names.layout.placements {
        let (_, _, value) = SIGNALS[id];
        sample
            .store(placement, value.as_bytes())
            .map_err(|error| error.to_string())?;
    }
    Ok(expr.value(&sample))
}

#[track_caller]
fn assert_values(cases: &[(&str, i128)]) {
    for &(text, expected) in cases {
        assert_eq!(evaluate(text), Ok(Some(expected)), "{text}");
    }
}

#[test]
fn an_operand_is_widened_before_it_is_inverted() {
    assert_values(&[
        ("8'hf0 & ~4'd5", 240),
        ("~2'b11 & state", 4),
        ("~state ^ 8'h00", 0xfb),
        ("~state & 255", 0xfb),
        ("(1 ? ~2'b01 : state)", 14),
        ("~state == 8'hfb", 1),
        ("(state ~^ 2'b00) + 6'd0", 59),
        ("{~state} | 8'h00", 11),
        ("~&state | 8'h00", 1),
        // A released map may rely on these.
        ("~state == 11", 1),
        ("~state + 1", 12),
    ]);
}

#[test]
fn every_form_of_literal_and_operator_is_read() {
    assert_values(&[
        ("{2{2'b10, 1'b1}}", 0b101_101),
        ("{65{2'b01}}[129:126]", 0b0101),
        ("3'sd3 + 3'sb111", 2),
        ("2 'b 11 + 'h 1", 4),
        ("state <<< 1", 8),
        ("half === half && half === 4'bx1x0 && half !== 4'bx", 1),
        ("$unsigned(level)", 255),
        ("(half & 4'b0101) | (half | 4'b1010)", 14),
    ]);
}

#[test]
fn a_signal_has_the_sign_and_the_names_of_its_type() {
    assert_values(&[
        ("level + real", -4),
        ("level >= 0", 0),
        ("level == 8'hff", 1),
        ("level[7:4]", 15),
        ("fsm == \"DO_G\" && \"idle\" != fsm && fsm == 2", 1),
        ("named == \"decode\"", 1),
        ("flag", 0),
        ("!flag && flag == \"false\" && flag == 0", 1),
    ]);
}

#[test]
fn parts_are_joined_with_the_first_declared_on_the_left() {
    assert_values(&[
        ("rising", 0b01),
        ("rising[2:3]", 0b01),
        ("parts", 0b10101),
        ("parts[4:2]", 0b010),
        ("holed[2]", 1),
    ]);
}

#[test]
fn every_name_that_a_dump_declares_can_be_written() {
    assert_values(&[
        ("u_dec/busy+pe[0][1].en", 2),
        ("state/2", 2),
        ("top::sig(0)(1)[1]", 1),
        ("!$auto$x.v:12$3", 0),
        ("\\u_dec/busy ", 1),
    ]);
    for signal in signals() {
        assert_eq!(
            evaluate(&format!(
                "$isunknown({0}) || {0} == {0}",
                signal
                    .name
                    .replace("wide", "wide[0]")
                    .replace("named", "flag")
            )),
            Ok(Some(1))
        );
    }
}

#[test]
fn expressions_mean_what_they_do_in_verilog() {
    for (text, expected) in [
        ("1 + 2 * 3 << 1 == 14 && 1 | 2 & 0", 1),
        ("tb.state == 4'b01_00 ? 8'hff : 'd3", 255),
        ("1 - state", -3),
        ("(1 - state)[3:0]", 13),
        ("~state", 11),
        ("$index(state) + $clog2(5) + $countones(wide)", 7),
        ("$signed(up)", -4),
        ("{up[0], up[1:2], state[3 -: 2], up[0 +: 2]}", 0b110_0111),
        ("state[1 + 1] + wide[state - 2 +: 4]", 2),
        ("half[6] && !half[4] && |half && !(&half)", 1),
        ("0 && half", 0),
        ("half || 1", 1),
        ("half === 3 || $isunknown(floating[3]) == 0", 0),
        ("gen[1].q + split + split[1]", 4),
        (
            "$index({state, wide[199:3]}) + $countones(~wide) + {wide, state}[6:1]",
            199 + 198 + 0b10_1010,
        ),
        // Each level is evaluated once, or this would never end.
        (
            &format!("{}state{}", "(".repeat(30), " + 1)[7:0]".repeat(30)),
            34,
        ),
    ] {
        assert_eq!(evaluate(text), Ok(Some(expected)), "{text}");
    }
    for text in [
        "half == 3",
        "half ? 1 : 0",
        "1 && half",
        "$index(up)",
        "state / 0",
        "state[state]",
        "$past(state)",
        "1 << 200",
    ] {
        assert_eq!(evaluate(text), Ok(None), "{text}");
    }
}

/// `state` is 0100, `half` is x1x0, and `wide` is 5 in 200 bits.
#[test]
fn a_reduction_of_a_replication_has_its_closed_form() {
    const MOST: i128 = 1 << 24;
    assert_values(&[
        ("|{16777216{state[2]}}", 1),
        ("|{16777216{state[0]}}", 0),
        ("&{16777216{state[2]}}", 1),
        ("^{16777215{state[2]}}", 1),
        ("$countones({4194304{state}})", MOST / 4),
        ("$countones(~{2048{{2048{state}}}})", 3 * MOST / 4),
        ("$countones({4194304{state}}[16777213:3])", MOST / 4 - 2),
        ("$countones({80000{~wide}})", 80_000 * 198),
        (
            "$countones(state[2] ? {100{state}} : {4194304{state}})",
            100,
        ),
        ("$countones(state[2] ? level : {4194304{state}})", MOST),
        ("$index({{999{4'd0}}, state, {4000000{4'd0}}})", 16_000_002),
        ("$index(~{{999{1'b1}}, state[0], {70000{1'b1}}})", 70_000),
        ("|{4194304{half}} && !(&{4194304{half}})", 1),
        ("$isunknown({4194304{half}})", 1),
        ("$isunknown({{99{state}}, half}[399:4])", 0),
        ("$countones({1000{state}}[state +: 3000])", 750),
        ("$isunknown({1000{state}}[state +: 3997])", 1),
        ("$isunknown({1000{state}}[state - 5 +: 3000])", 1),
        ("{4194304{state}}[16777214 -: 6]", 0b100_010),
    ]);
    for text in [
        "^{4194304{half}}",
        "&{999{$past(state)}}",
        "$index({999{state}})",
    ] {
        assert_eq!(evaluate(text), Ok(None), "{text}");
    }
}

/// If any level were evaluated for each of its copies, these would never end.
#[test]
fn nested_replications_are_evaluated_once() {
    let nested = |before: &str, core: &str, after: &str| {
        format!("{}{core}{}", before.repeat(12), after.repeat(12))
    };
    // Each level rotates the bits one place to the right, and twelve places are three whole turns.
    let rotated = nested("{30{", "{100{state}}", "}}[400:1]");
    assert_values(&[
        (&nested("|{126{", "state", "}}"), 1),
        (&nested("^{16777215{", "state[2]", "}}"), 1),
        (&nested("{99{", "state[2]", "}}[98:0] != 0"), 1),
        (&format!("{rotated}[7:0]"), 0x44),
        (&format!("$countones({rotated})"), 100),
    ]);
}

#[test]
fn bad_expressions_say_how_to_mend_them() {
    for (text, part) in [
        ("stat == 1", "nearest are: TOP.tb.state"),
        ("state = 1", "expected an operator"),
        ("state[4]", "[3:0]"),
        ("up[3:0]", "[0:3]"),
        ("2'd4", "fits its size"),
        ("wide + 1", "take a slice"),
        ("state == \"IDLE\"", "write the value's number"),
        ("fsm == \"DO_F\"", "IDLE, DO_G"),
        ("named", "is text, such as `Decode`"),
        ("named == 2", "is text"),
        ("holed", "do not meet"),
        ("$onehot(state)", "$index"),
        (&"(".repeat(100_000), "nests"),
        (&"1+".repeat(100_000), "operators"),
    ] {
        let message = evaluate(text).unwrap_err();
        assert!(message.contains(part), "{message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_soup_of_tokens_is_refused_or_keeps_its_value_in_brackets(tokens in prop::collection::vec(prop::sample::select(vec![
        "state", "up", "wide", "half", "0", "1", "127", "2147483647", "126'h3fffffffffffffffffffffffffffffff", "'", "é", "(", ")", "[", "]",
        "{", "}", ",", ":", "+:", "-:", "?", "-", "~", "<<", ">>", "**", "*", "/", "&", "$signed(", "$past(", "$index(", "$clog2(", "\"",
    ]), 1..9)) {
        let text = tokens.join(" ");
        match evaluate(&text) {
            Ok(value) => prop_assert_eq!(evaluate(&format!("({text})")), Ok(value)),
            Err(message) => prop_assert!(!message.is_empty()),
        }
    }
}
