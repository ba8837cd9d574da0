//! Parses text into rows of numbers.

use std::path::Path;

use super::commas::{has_decimal_commas, with_quoted_points};
use super::line::{content, unwrap, without_numpy_types};
use super::numbers::{Expect, MAX_VALUES, Row, Rows, TOO_MANY};
use crate::{Error, Result, bail, quoted};

/// The error values of spreadsheets. They start with `#`, so they would otherwise be taken for comments.
const SPREADSHEET_ERRORS: [&str; 7] = [
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!",
];
const BRACKETS: [char; 4] = ['[', ']', '{', '}'];

/// How a file writes its numbers.
#[derive(Clone, Copy)]
struct Notation {
    expect: Expect,
    decimal_comma: bool,
}

impl Notation {
    fn is_separator(self, c: char) -> bool {
        c == ';' || (c == ',' && !self.decimal_comma)
    }

    fn tokens(self, text: &str) -> impl Iterator<Item = &str> {
        let ends_token = move |c: char| {
            c.is_whitespace()
                || self.is_separator(c)
                || BRACKETS.contains(&c)
                || c == '"'
                || c == '\''
        };
        text.split(ends_token).filter(|token| !token.is_empty())
    }

    fn number(self, token: &str) -> Option<f64> {
        if let Ok(number) = token.parse() {
            return Some(number);
        }
        let plain = token.to_lowercase().replace('−', "-").replace('∞', "inf");
        match plain.as_str() {
            "true" if self.expect == Expect::Bits => Some(1.0),
            "false" if self.expect == Expect::Bits => Some(0.0),
            _ if self.decimal_comma => plain.replacen(',', ".", 1).parse().ok(),
            _ => plain.parse().ok(),
        }
    }

    /// Whether a line before the first numbers is a title, or the names of columns.
    fn is_header(self, line: &str) -> bool {
        let is_name =
            |token: &&str| token.starts_with(char::is_alphabetic) && self.number(token).is_none();
        let starts_with_number = self
            .tokens(line)
            .take(1)
            .any(|token| self.number(token).is_some());
        if starts_with_number && line.contains([',', ';', '\t']) {
            return false;
        }
        let names = self.tokens(line).filter(is_name).count();
        let starts_with_names = self.tokens(line).take(2).filter(is_name).count() == 2;
        names > 0 && (2 * names >= self.tokens(line).count() || starts_with_names)
    }

    /// Quickly counts the numbers outside comments. The count may be too low, but is never too high.
    fn count_numbers(self, text: &str) -> usize {
        let mut numbers = 0;
        let mut in_comment = false;
        let mut in_token = false;
        for byte in text.bytes() {
            match byte {
                b'\n' => {
                    in_comment = false;
                    in_token = false;
                }
                b'#' | b'%' | b'/' => in_comment = true,
                _ if byte == b' ' || byte == b'\t' || self.is_separator(byte.into()) => {
                    in_token = false
                }
                b'0'..=b'9' if !in_token && !in_comment => {
                    numbers += 1;
                    in_token = true;
                }
                _ => {}
            }
        }
        numbers
    }
}

struct Parser<'a> {
    path: &'a Path,
    notation: Notation,
    rows: Rows,
    open_brackets: u32,
    /// How many brackets have opened so far.
    brackets: u32,
    /// The number and the text of the first line that was skipped as a header.
    header: Option<(u32, String)>,
}

impl Parser<'_> {
    fn line(&mut self, line: u32, text: &str) -> Result<()> {
        if text.contains('#')
            && let Some(error) = text
                .split([',', ';', '\t', ' ', '"'])
                .find(|cell| SPREADSHEET_ERRORS.contains(cell))
        {
            bail!("a cell holds the spreadsheet error {error}; mend its formula");
        }
        let text = without_numpy_types(content(text));
        // MATLAB goes on to the next line with `...`, and NumPy leaves numbers out with it.
        if text.starts_with("...") || text.trim_end_matches("...").contains("...") {
            bail!(
                "`...` stands for numbers that were left out; save the array instead of printing it"
            );
        }
        let text = unwrap(&text);
        if self.rows.rows.is_empty() && self.open_brackets == 0 && self.notation.is_header(text) {
            self.skip_header(line, text);
            return Ok(());
        }
        // Within brackets a semicolon ends a row, as in MATLAB.
        let is_bracketed = self.open_brackets > 0 || text.contains(['[', '{']);
        let ends_row = |c: char| BRACKETS.contains(&c) || (is_bracketed && c == ';');
        for part in text.split_inclusive(ends_row) {
            self.row(line, part)?;
            if part.ends_with(['[', '{']) {
                self.open_brackets += 1;
                self.brackets += 1;
            } else if part.ends_with([']', '}']) {
                if self.open_brackets == 0 {
                    bail!("a bracket closes that was never opened; remove it");
                }
                self.open_brackets -= 1;
            }
        }
        Ok(())
    }

    fn skip_header(&mut self, line: u32, text: &str) {
        let shown = quoted(text);
        let path = self.path.display();
        self.rows
            .notes
            .push(format!("{path}:{line}: skipped as a header: {shown}"));
        self.header.get_or_insert((line, shown));
    }

    fn row(&mut self, line: u32, text: &str) -> Result<()> {
        let notation = self.notation;
        let cells = text.trim_end_matches(|c: char| {
            notation.is_separator(c) || c.is_whitespace() || BRACKETS.contains(&c)
        });
        let is_empty = |cell: &str| cell.trim().is_empty();
        if !cells.is_empty() && cells.split(|c| notation.is_separator(c)).any(is_empty) {
            bail!("a cell is empty; fill it in, or remove the row or column");
        }
        let before = self.rows.values.len();
        for (column, token) in (1..).zip(notation.tokens(text)) {
            self.token(column, token)?;
            if self.rows.values.len() > MAX_VALUES {
                bail!("{TOO_MANY}");
            }
        }
        if self.rows.values.len() > before {
            self.rows.rows.push(Row {
                line,
                length: (self.rows.values.len() - before) as u32,
                bracket: if self.open_brackets > 0 {
                    self.brackets
                } else {
                    0
                },
            });
        }
        Ok(())
    }

    fn token(&mut self, column: usize, token: &str) -> Result<()> {
        if self.notation.expect == Expect::Bits && token.bytes().all(|byte| b"01_".contains(&byte))
        {
            let digits = token
                .bytes()
                .filter(|&byte| byte != b'_')
                .take(MAX_VALUES + 1);
            self.rows
                .values
                .extend(digits.map(|digit| f64::from(digit - b'0')));
            return Ok(());
        }
        match self.notation.number(token) {
            Some(value) if value.is_nan() => bail!("NaN is not a value; write 0 for an erased LLR"),
            Some(value) => self.rows.values.push(value),
            None => bail!(
                "{} in column {column} is not a number; mend it, remove a column of remarks, \
                 start a comment with #, or give the radix of hex or binary words",
                quoted(token)
            ),
        }
        self.rows.has_floats |= token.contains(['.', ',', 'e', 'E']);
        Ok(())
    }
}

/// Reads every number of a text. A text whose every line was skipped is an error.
pub fn parse(path: &Path, text: &str, expect: Expect) -> Result<Rows> {
    let pointed = text.contains('"').then(|| with_quoted_points(text));
    let text = pointed.as_deref().unwrap_or(text);
    let notation = Notation {
        expect,
        decimal_comma: has_decimal_commas(text, expect),
    };
    if text.len() > 2 * MAX_VALUES && notation.count_numbers(text) > MAX_VALUES {
        bail!("{TOO_MANY}");
    }

    let mut parser = Parser {
        path,
        notation,
        rows: Rows::default(),
        open_brackets: 0,
        brackets: 0,
        header: None,
    };
    if notation.decimal_comma {
        parser.rows.notes.push(format!(
            "{}: commas are read as decimal points",
            path.display()
        ));
    }
    // MATLAB's block comments open and close on lines of their own.
    let mut open_comments: u32 = 0;
    for (line, text) in (1..).zip(text.lines()) {
        match text.trim() {
            "%{" => open_comments += 1,
            "%}" => open_comments = open_comments.saturating_sub(1),
            _ if open_comments > 0 => {}
            _ => parser
                .line(line, text)
                .map_err(|error| Error::at_line(path, line, error))?,
        }
    }
    if parser.open_brackets > 0 || open_comments > 0 {
        let message = "a bracket or a comment is never closed; the file may be cut off";
        return Err(Error::at_line(path, text.lines().count(), message));
    }
    match parser.header {
        _ if !parser.rows.values.is_empty() || parser.brackets > 0 => Ok(parser.rows),
        Some((line, shown)) => {
            let message = format!(
                "the file has no numbers: each line, such as {shown}, looks like a header; \
                 write only numbers below the header"
            );
            Err(Error::at_line(path, line, message))
        }
        None if matches!(expect, Expect::Frames(_)) => Ok(parser.rows),
        None => bail!("the file has no numbers; export it again, or write [] for an empty list"),
    }
}
