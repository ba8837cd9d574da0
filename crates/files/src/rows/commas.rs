//! Decides whether the commas of a file are decimal points or separators.

use super::line::content;
use super::numbers::Expect;

const OTHER_SEPARATORS: [char; 3] = [';', '\t', ' '];

fn is_numeric(line: &str) -> bool {
    !line.is_empty()
        && line
            .chars()
            .all(|c| !c.is_alphabetic() || "eEinfINF".contains(c))
}

/// Whether a cell has no comma, or a single comma that could be a decimal point.
fn may_be_decimal(cell: &str) -> bool {
    let Some((whole, fraction)) = cell.split_once(',') else {
        return true;
    };
    !whole.is_empty()
        && fraction.starts_with(|c: char| c.is_ascii_digit())
        && !fraction.contains(',')
}

/// Whether line `index` starts with its own number, counted from 0 or 1, and a comma.
fn is_numbered(line: &str, index: usize) -> bool {
    line.starts_with(&format!("{index},")) || line.starts_with(&format!("{},", index + 1))
}

/// Whether the file's commas are decimal points. They are if something else separates the numbers. They also
/// are if the lines make whole frames of three or more when each line is read as one number.
pub(super) fn has_decimal_commas(text: &str, expect: Expect) -> bool {
    let lines = || {
        let numeric = text.lines().map(content).filter(|line| is_numeric(line));
        numeric.map(|line| line.trim_end_matches(';'))
    };
    if !text.contains(',') || !lines().any(|line| line.contains(',')) {
        return false;
    }
    let allows_it =
        |line: &str| !line.contains(['.', '[']) && line.split(OTHER_SEPARATORS).all(may_be_decimal);
    if !lines().all(allows_it) {
        return false;
    }
    if lines().any(|line| line.contains(OTHER_SEPARATORS)) {
        return true;
    }
    let Expect::Frames(length @ 3..) = expect else {
        return false;
    };
    let has_index_column = lines()
        .enumerate()
        .all(|(index, line)| is_numbered(line, index));
    lines().count() % length == 0 && !has_index_column
}

/// Replaces the comma within each quoted number, such as `"1,5"`, by a decimal point.
pub(super) fn with_quoted_points(text: &str) -> String {
    let mut pointed = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        for (index, part) in line.split('"').enumerate() {
            if index > 0 {
                pointed.push('"');
            }
            let is_quoted = index % 2 == 1;
            let with_point = part.replacen(',', ".", 1);
            pointed += if is_quoted && with_point.parse::<f64>().is_ok() {
                &with_point
            } else {
                part
            };
        }
    }
    pointed
}
