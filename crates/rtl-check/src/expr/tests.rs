use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Names, parse};
use crate::dump::{Kind, Signal};
use crate::sampler::store;

/// Name, declared range and value.
const SIGNALS: [(&str, (i64, i64), &str); 8] = [
    ("TOP.tb.state", (3, 0), "0100"),
    ("TOP.tb.up", (0, 3), "1100"),
    ("TOP.tb.half", (7, 4), "x1U0"),
    ("TOP.tb.wide", (199, 0), "101"),
    ("TOP.tb.gen[1].q", (0, 0), "H"),
    ("TOP.tb.split[1]", (0, 0), "1"),
    ("TOP.tb.split[0]", (0, 0), "0"),
    ("TOP.tb.floating", (3, 0), "z"),
];

fn evaluate(text: &str) -> Result<Option<i128>, String> {
    let signal = |(id, (name, range, _)): (usize, &(&str, (i64, i64), _))| Signal {
        name: (*name).into(),
        width: range.0.abs_diff(range.1) as usize + 1,
        kind: Kind::Bits,
        range: *range,
        id,
    };
    let signals: Vec<_> = SIGNALS.iter().enumerate().map(signal).collect();
    let mut names = Names::new(&signals, Some("tb"));
    let expr = parse(text, &mut names)?.numeric()?;
    let mut sample = vec![0; names.words];
    names
        .slots
        .iter()
        .for_each(|(&id, &slot)| store(&mut sample, slot, SIGNALS[id].2.as_bytes()).unwrap());
    Ok(expr.value(&sample))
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

#[test]
fn bad_expressions_say_how_to_mend_them() {
    for (text, part) in [
        ("stat == 1", "nearest are: TOP.tb.state"),
        ("state = 1", "expected an operator"),
        ("state[4]", "[3:0]"),
        ("up[3:0]", "[0:3]"),
        ("2'd4", "fits its size"),
        ("wide + 1", "take a slice"),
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
