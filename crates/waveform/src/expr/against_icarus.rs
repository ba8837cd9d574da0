//! Seeded random expressions, evaluated here and by Icarus Verilog.
//!
//! The expressions keep clear of the differences that the manual lists: bit operators get unsigned
//! operands of any width, and arithmetic gets signed ones that are too wide to wrap. With an X among
//! its operands, an expression may be unknown here in more bits than in Verilog, but never in fewer.

use std::process::Command;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Names, Sample, parse};
use crate::dump::Signal;

/// Name, range and width.
const VECTORS: [(&str, &str, usize); 5] = [
    ("a", "[0:0]", 1),
    ("b", "[2:0]", 3),
    ("c", "[7:0]", 8),
    ("d", "[0:4]", 5),
    ("e", "[15:4]", 12),
];
const NUMBERS: [&str; 3] = ["i", "j", "k"];
const SELECTS: [&str; 8] = [
    "c[5:2]",
    "c[b]",
    "d[1:3]",
    "d[4]",
    "e[9:4]",
    "e[6 +: 3]",
    "c[4 -: 2]",
    "d[1 +: 2]",
];
const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

struct Writer {
    random: ChaCha8Rng,
    has_unknowns: bool,
}

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.random).unwrap()
    }

    fn digits(&mut self, width: usize) -> String {
        let choices = ["0", "1", "0", "1", "0", "1", "0", "1", "x"];
        let usable = choices.len() - usize::from(!self.has_unknowns);
        (0..width).map(|_| self.pick(&choices[..usable])).collect()
    }

    fn vector(&mut self) -> String {
        match self.random.random_range(0..4) {
            0 => self.pick(&SELECTS).into(),
            1 => {
                let width = self.random.random_range(1..10);
                format!("{width}'b{}", self.digits(width))
            }
            _ => self.pick(&VECTORS.map(|(name, ..)| name)).into(),
        }
    }

    /// Operators are left without brackets, so that their precedence is tested too.
    fn bits(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.vector();
        }
        let left = self.bits(depth - 1);
        let lower = self.random.random_range(0..depth);
        let right = self.bits(lower);
        match self.random.random_range(0..12) {
            0..4 => format!(
                "{left} {} {right}",
                self.pick(&["&", "|", "^", "~^", "&&", "||"])
            ),
            4 | 5 => format!("{left} {} {right}", self.pick(&COMPARISONS)),
            6 | 7 => format!(
                "({}({left}))",
                self.pick(&["~", "~", "~", "!", "&", "|", "^", "~&", "~|", "~^"])
            ),
            8 => format!("{{{left}, {{2{{{right}}}}}}}"),
            9 => format!("(({left}) >> {})", self.pick(&["b", "1", "2'd3"])),
            10 => format!(
                "({} {} {})",
                self.vector(),
                self.pick(&["===", "!=="]),
                self.vector()
            ),
            _ => format!("({} ? {left} : {right})", self.bits(lower)),
        }
    }

    fn number(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self
                .pick(&["i", "j", "k", "i", "j", "k", "64'sd3", "64'sd7"])
                .into();
        }
        let left = self.number(depth - 1);
        let lower = self.random.random_range(0..depth);
        let right = self.number(lower);
        match self.random.random_range(0..10) {
            0..6 => format!(
                "{left} {} {right}",
                self.pick(&["+", "-", "*", "/", "%", "&", "|", "^"])
            ),
            6 => format!("({}({left}))", self.pick(&["-", "+"])),
            7 => format!("({left} {} 2)", self.pick(&["<<", "<<<", ">>>"])),
            8 => format!("{left} + {} ** 2", self.pick(&NUMBERS)),
            _ => format!(
                "(({left}) {} ({right}) ? {left} : {right})",
                self.pick(&COMPARISONS)
            ),
        }
    }
}

struct Case {
    text: String,
    has_unknowns: bool,
    /// The digits of each vector, and then of each number.
    values: Vec<String>,
}

fn case(seed: u64) -> Case {
    let has_unknowns = seed.is_multiple_of(3);
    let mut writer = Writer {
        random: ChaCha8Rng::seed_from_u64(seed),
        has_unknowns,
    };
    let mut values = VECTORS.map(|(_, _, width)| writer.digits(width)).to_vec();
    for _ in NUMBERS {
        let low = writer.digits(4);
        values.push(low[..1].repeat(60) + &low);
    }
    let text = if seed.is_multiple_of(4) {
        writer.number(3)
    } else {
        writer.bits(3)
    };
    Case {
        text,
        has_unknowns,
        values,
    }
}

fn names() -> impl Iterator<Item = &'static str> {
    VECTORS.map(|(name, ..)| name).into_iter().chain(NUMBERS)
}

/// The digits of each case, the highest first.
fn by_icarus(cases: &[Case]) -> Vec<String> {
    let mut source = String::from("module t;\nreg signed [63:0] i, j, k;\n");
    for (name, range, _) in VECTORS {
        source += &format!("reg {range} {name};\n");
    }
    source += "initial begin\n";
    for case in cases {
        for (name, digits) in names().zip(&case.values) {
            source += &format!("{name} = {}'b{digits}; ", digits.len());
        }
        source += &format!("$display(\"%b\", {{{}}});\n", case.text);
    }
    source += "end\nendmodule\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.v"), source).unwrap();
    let line = "iverilog -g2005 -gstrict-expr-width t.v && vvp -n a.out";
    let done = Command::new("sh")
        .args(["-c", line])
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert!(
        done.status.success(),
        "{}",
        String::from_utf8_lossy(&done.stderr)
    );
    String::from_utf8(done.stdout)
        .unwrap()
        .lines()
        .map(String::from)
        .collect()
}

fn by_us(case: &Case) -> String {
    let mut signals = Vec::new();
    for (name, range, width) in VECTORS {
        signals.push(Signal::new(
            &[],
            &format!("{name}{range}"),
            width,
            signals.len(),
        ));
    }
    for name in NUMBERS {
        signals.push(Signal {
            signed: true,
            ..Signal::new(&[], name, 64, signals.len())
        });
    }
    let mut names = Names::new(&signals, None);
    let expr =
        parse(&case.text, &mut names).unwrap_or_else(|error| panic!("{}: {error}", case.text));
    let mut sample = Sample::new(names.layout.limbs);
    for (&id, placement) in &names.layout.placements {
        sample.store(placement, case.values[id].as_bytes()).unwrap();
    }
    let digit = |index| match expr.bit(&sample, index) {
        Some(true) => '1',
        Some(false) => '0',
        None => 'x',
    };
    (0..expr.width).rev().map(digit).collect()
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn random_expressions_agree_with_icarus() {
    let cases: Vec<Case> = (0..30_000).map(case).collect();
    let answers = by_icarus(&cases);
    assert_eq!(answers.len(), cases.len());
    let mut differing = Vec::new();
    let mut more_unknown = 0;
    for (case, theirs) in cases.iter().zip(answers) {
        let ours = by_us(case);
        // A division by zero gives an X too.
        let may_be_unknown = case.has_unknowns || case.text.contains(['/', '%']);
        let agrees = |(ours, theirs): (char, char)| ours == theirs || ours == 'x' && may_be_unknown;
        if ours.len() != theirs.len() || !ours.chars().zip(theirs.chars()).all(agrees) {
            differing.push(format!(
                "{} is {ours}, not {theirs}, for {:?}",
                case.text,
                &case.values[..5]
            ));
        }
        more_unknown += usize::from(ours != theirs);
    }
    differing.sort_by_key(String::len);
    assert!(
        differing.is_empty(),
        "{} differ, such as {:#?}",
        differing.len(),
        &differing[..differing.len().min(8)]
    );
    assert!(
        more_unknown < cases.len() / 10,
        "{more_unknown} are unknown in more bits"
    );
}
