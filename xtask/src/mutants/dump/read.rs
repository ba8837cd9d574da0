//! Samples a simulator's VCD into a table. It shares no code with the reader that `check` uses.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use super::signal::{Column, Signal};
use super::table::{Level, Row, Shown, Table};

/// A stage, an index or a count keeps only this many digits, which are enough for a short code.
const NUMBER_WIDTH: u32 = 6;

/// A signal, and the expression that gives it. The expression has names, `name == number`, `!`, `&&` and `||`,
/// without brackets. Names with commas between them are joined, with the first on the left.
pub type Probe = (Signal, &'static str);

/// The digits of each wire at one moment, by the wire's full name.
type Moment<'a> = HashMap<&'a str, String>;

/// A wire's full name, its width, and the code by which the VCD's changes name it.
struct Wire<'a> {
    name: String,
    width: usize,
    code: &'a str,
}

fn wires(header: &str) -> Result<Vec<Wire<'_>>> {
    let mut scopes = Vec::new();
    let mut wires = Vec::new();
    for line in header.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["$scope", _, name, ..] => scopes.push(name),
            ["$upscope", ..] => drop(scopes.pop()),
            ["$var", _, width, code, name, ..] => wires.push(Wire {
                name: format!("{}.{name}", scopes.join(".")),
                width: width.parse()?,
                code,
            }),
            _ => {}
        }
    }
    Ok(wires)
}

/// The wires as they are just before each rise of `clock`.
fn moments<'a>(wires: &'a [Wire], body: &str, clock: &str) -> Vec<Moment<'a>> {
    let mut now = Moment::new();
    let mut before = Moment::new();
    let mut moments = Vec::new();
    for line in body.lines() {
        let (digits, code) = match line.split(' ').collect::<Vec<_>>()[..] {
            [vector, code] if vector.starts_with('b') => (&vector[1..], code),
            [scalar] if scalar.starts_with(['0', '1', 'x', 'z']) => scalar.split_at(1),
            [time] if time.starts_with('#') => {
                before = now.clone();
                continue;
            }
            _ => continue,
        };
        for wire in wires.iter().filter(|wire| wire.code == code) {
            if wire.name == clock && digits == "1" {
                moments.push(before.clone());
            }
            let fill = if digits.starts_with(['x', 'z']) {
                "x"
            } else {
                "0"
            };
            now.insert(&wire.name, fill.repeat(wire.width - digits.len()) + digits);
        }
    }
    moments
}

/// The wires of one scope at one moment.
struct Scope<'a> {
    name: &'a str,
    moment: &'a Moment<'a>,
}

impl Scope<'_> {
    /// The digits of an expression, with the highest first.
    fn digits(&self, expression: &str) -> Result<String> {
        // A known operand can settle `||` and `&&`, even if the other is X.
        for (operator, settles, otherwise) in [(" || ", "1", "0"), (" && ", "0", "1")] {
            if let Some((left, right)) = expression.split_once(operator) {
                let operands = [self.digits(left)?, self.digits(right)?];
                if operands.iter().any(|operand| operand == settles) {
                    return Ok(settles.into());
                }
                let are_known = operands.iter().all(|operand| operand == otherwise);
                return Ok(if are_known { otherwise } else { "x" }.into());
            }
        }
        if let Some(operand) = expression.strip_prefix('!') {
            return self.digits(&format!("{operand} == 0"));
        }
        if let Some((name, number)) = expression.split_once(" == ") {
            return Ok(match u64::from_str_radix(&self.digits(name)?, 2) {
                Ok(value) => u8::from(value == number.parse::<u64>()?).to_string(),
                Err(_) => "x".into(),
            });
        }
        if let Some((left, right)) = expression.split_once(", ") {
            return Ok(self.digits(left)? + &self.digits(right)?);
        }
        let name = format!("{}{expression}", self.name);
        let digits = self.moment.get(name.as_str());
        digits
            .cloned()
            .with_context(|| format!("the dump has no {name}"))
    }
}

fn level(digits: &str, width: u32) -> Level {
    let mut level = Level::LOW;
    for (place, digit) in (0..width).zip(digits.chars().rev()) {
        match digit {
            '0' => {}
            '1' => level.ones |= 1 << place,
            _ => level.unknown |= 1 << place,
        }
    }
    level
}

/// Samples `probes` at each rise of `clock`. `scopes` has what stands before the names of each context.
pub fn read(vcd: &str, clock: &str, scopes: &[&str], probes: &[Probe]) -> Result<Table> {
    let (header, body) = vcd
        .split_once("$enddefinitions")
        .context("the dump is no VCD")?;
    let wires = wires(header)?;
    let moments = moments(&wires, body, clock);
    ensure!(!moments.is_empty(), "{clock} never rises");

    let empty_row = Row {
        levels: Vec::new(),
        shown: Shown::Yes,
    };
    let mut table = Table {
        columns: Vec::new(),
        rows: vec![empty_row; moments.len()],
        is_torn: false,
    };
    for (context, name) in scopes.iter().enumerate() {
        for &(signal, expression) in probes {
            if context > 0 && signal.phase().is_none() {
                continue;
            }
            let digits_at = |moment| Scope { name, moment }.digits(expression);
            let width = match signal {
                Signal::Stage | Signal::BitIndex | Signal::BitsCount | Signal::BitsIndex => {
                    NUMBER_WIDTH
                }
                _ => digits_at(&moments[0])?.len() as u32,
            };
            ensure!(width <= u128::BITS, "{expression} is too wide for a table");
            table.columns.push(Column {
                signal,
                context,
                width,
            });
            for (row, moment) in table.rows.iter_mut().zip(&moments) {
                row.levels.push(level(&digits_at(moment)?, width));
            }
        }
    }
    Ok(table)
}
