//! Rows of numbers, as MATLAB, NumPy, spreadsheets and testbenches print them.

use std::path::Path;

use crate::error::quoted;
use crate::{Error, Result};

/// No file may hold more numbers than this.
pub const MAX_VALUES: usize = 1 << 25;
pub const TOO_MANY: &str = "the file has more than 2^25 numbers; split it";

/// These would pass for comments.
const SPREADSHEET_ERRORS: [&str; 7] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
];

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub line: u32,
    pub length: u32,
    /// Rows between the same pair of brackets share a number other than 0.
    pub bracket: u32,
}

#[derive(Debug, Default)]
pub struct Rows {
    pub values: Vec<f64>,
    pub rows: Vec<Row>,
    pub notes: Vec<String>,
}

/// What the caller knows about the numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expect {
    /// Digits may be run together, as in `0110`.
    Bits,
    Indices,
    /// Real numbers, so many to a frame.
    Frames(usize),
}

impl Rows {
    /// Every value with its line.
    pub fn each(&self) -> impl Iterator<Item = (u32, f64)> {
        let lines = self
            .rows
            .iter()
            .flat_map(|row| std::iter::repeat_n(row.line, row.length as usize));
        lines.zip(self.values.iter().copied())
    }
}

/// A line without its comment and without a leading `name =`.
pub fn content(line: &str) -> &str {
    let end = line.find(['#', '%']).unwrap_or(line.len());
    let line = line[..end].split("//").next().unwrap_or("").trim();
    match line.split_once('=') {
        Some((_, rest)) if rest.contains(['[', '{']) || rest.trim().is_empty() => rest.trim(),
        _ => line,
    }
}

fn number(token: &str, decimal_comma: bool, expect: Expect) -> Option<f64> {
    token
        .parse()
        .ok()
        .or_else(|| match token.to_lowercase().as_str() {
            "true" if expect == Expect::Bits => Some(1.0),
            "false" if expect == Expect::Bits => Some(0.0),
            other => {
                let plain = other.replace('−', "-").replace('∞', "inf");
                if decimal_comma {
                    plain.replacen(',', ".", 1)
                } else {
                    plain
                }
                .parse()
                .ok()
            }
        })
}

/// Commas are decimal if something else separates the numbers, or in a single column that could not
/// be frames of two.
fn has_decimal_commas(text: &str, expect: Expect) -> bool {
    let numeric = |line: &&str| {
        !line.is_empty()
            && line
                .chars()
                .all(|c| !c.is_alphabetic() || "eEinfINF".contains(c))
    };
    let lines = || {
        text.lines()
            .map(content)
            .filter(numeric)
            .map(|line| line.trim_end_matches(';'))
    };
    let is_decimal = |cell: &str| {
        let parts = cell.split_once(',');
        parts.is_none_or(|(whole, rest)| {
            !whole.is_empty()
                && rest.starts_with(|c: char| c.is_ascii_digit())
                && !rest.contains(',')
        })
    };
    lines().any(|line| line.contains(','))
        && lines()
            .all(|line| !line.contains(['.', '[']) && line.split([';', '\t', ' ']).all(is_decimal))
        && (lines().any(|line| line.contains([';', '\t', ' ']))
            || matches!(expect, Expect::Frames(n) if n > 2 && lines().count() % n == 0
                && !lines().zip(0..).all(|(line, i)| [i, i + 1].iter().any(|i| line.starts_with(&format!("{i},"))))))
}

/// A line without what Python and MATLAB put round a list. Brackets round a single number stay, and
/// are refused, since a spreadsheet writes a negative number that way.
fn unwrap(line: &str) -> &str {
    let line = line
        .trim_end_matches("...")
        .trim_start_matches("np.")
        .trim_start_matches("array(");
    let line = line.split("dtype=").next().unwrap_or("");
    let tuple = line
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .filter(|inner| inner.contains([' ', '[']) && !inner.contains(')'));
    tuple
        .or(line.strip_suffix(')').filter(|rest| rest.ends_with(']')))
        .unwrap_or(line)
}

/// A comma within a quoted number is its decimal point.
fn unquote(text: &str) -> String {
    let line = |line: &str| {
        let parts = line.split('"').enumerate().map(|(i, part)| {
            let pointed = part.replacen(',', ".", 1);
            if i % 2 == 1 && pointed.parse::<f64>().is_ok() {
                pointed
            } else {
                part.into()
            }
        });
        parts.collect::<Vec<_>>().join("\"")
    };
    text.split_inclusive('\n').map(line).collect()
}

pub fn parse(path: &Path, text: &str, expect: Expect) -> Result<Rows> {
    let unquoted = text.contains('"').then(|| unquote(text));
    let text = unquoted.as_deref().unwrap_or(text);
    let decimal_comma = has_decimal_commas(text, expect);
    let is_separator = |c: char| c == ';' || c == ',' && !decimal_comma;
    let mut rows = Rows::default();
    if decimal_comma {
        rows.notes.push(format!(
            "{}: commas are read as decimal points",
            path.display()
        ));
    }
    let (mut depth, mut bracket) = (0u32, 0);
    for (line, text) in (1..).zip(text.lines()) {
        let fail = |message: &str| Error::at_line(path, line, message);
        if let Some(error) = SPREADSHEET_ERRORS.iter().find(|error| {
            text.contains('#')
                && text
                    .split([',', ';', '\t', ' ', '"'])
                    .any(|cell| cell == **error)
        }) {
            return Err(fail(&format!(
                "a cell holds the spreadsheet error {error}; mend its formula"
            )));
        }
        let text = unwrap(content(text));
        let words = |part| tokens(part, &is_separator);
        if rows.rows.is_empty() && depth == 0 {
            let is_name = |word: &&str| {
                word.starts_with(char::is_alphabetic) && number(word, false, expect).is_none()
            };
            let (names, all) = (words(text).filter(is_name).count(), words(text).count());
            if names > 0 && (2 * names >= all || words(text).take(2).filter(is_name).count() == 2) {
                rows.notes.push(format!(
                    "{}:{line}: skipped as a header: {}",
                    path.display(),
                    quoted(text)
                ));
                continue;
            }
        }
        // Within brackets a semicolon ends a row, as in MATLAB.
        let bracketed = depth > 0 || text.contains(['[', '{']);
        for part in text.split_inclusive(|c| "[]{}".contains(c) || bracketed && c == ';') {
            let cells = part.trim_end_matches(|c: char| {
                is_separator(c) || c.is_whitespace() || "[]{}".contains(c)
            });
            if !cells.is_empty() && cells.split(is_separator).any(|cell| cell.trim().is_empty()) {
                return Err(fail(
                    "a cell is empty; fill it in, or remove the row or column",
                ));
            }
            let before = rows.values.len();
            for word in words(part) {
                if expect == Expect::Bits && word.bytes().all(|byte| b"01_".contains(&byte)) {
                    rows.values.extend(
                        word.bytes()
                            .filter(|&byte| byte != b'_')
                            .take(MAX_VALUES + 1)
                            .map(|byte| f64::from(byte - b'0')),
                    );
                } else {
                    match number(word, decimal_comma, expect) {
                        Some(value) if value.is_nan() => {
                            return Err(fail("NaN is not a value; write 0 for an erased LLR"));
                        }
                        Some(value) => rows.values.push(value),
                        None => {
                            let mend = "mend it, start a comment with #, or give the radix of hex or binary words";
                            return Err(fail(&format!("{} is not a number; {mend}", quoted(word))));
                        }
                    }
                }
                if rows.values.len() > MAX_VALUES {
                    return Err(fail(TOO_MANY));
                }
            }
            if rows.values.len() > before {
                let length = (rows.values.len() - before) as u32;
                rows.rows.push(Row {
                    line,
                    length,
                    bracket: if depth > 0 { bracket } else { 0 },
                });
            }
            if part.ends_with(['[', '{']) {
                (depth, bracket) = (depth + 1, bracket + 1);
            } else if part.ends_with([']', '}']) {
                depth = depth
                    .checked_sub(1)
                    .ok_or_else(|| fail("a bracket closes that was never opened; remove it"))?;
            }
        }
    }
    if depth > 0 {
        return Err(Error::at_line(
            path,
            text.lines().count(),
            "a bracket is never closed; the file may be cut off",
        ));
    }
    Ok(rows)
}

fn tokens<'a>(
    text: &'a str,
    is_separator: &'a impl Fn(char) -> bool,
) -> impl Iterator<Item = &'a str> {
    text.split(|c: char| c.is_whitespace() || is_separator(c) || "[]{}\"'".contains(c))
        .filter(|word| !word.is_empty())
}
