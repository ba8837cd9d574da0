//! Strips a line of everything but its numbers.

use std::borrow::Cow;

/// A line without its comment and without a leading `name =`.
pub fn content(line: &str) -> &str {
    let end = line.find(['#', '%']).unwrap_or(line.len());
    let line = line[..end].split("//").next().unwrap_or("").trim();
    match line.split_once('=') {
        Some((_, rest)) if rest.contains(['[', '{']) || rest.trim().is_empty() => rest.trim(),
        _ => line,
    }
}

/// Removes what Python and MATLAB put round a list, such as `array(` and `)`. Round brackets about a single
/// number stay, and are refused later, since a spreadsheet writes a negative number that way.
pub(super) fn unwrap(line: &str) -> &str {
    let mut line = line.trim_end_matches("...");
    for call in ["np.array(", "array(", "tensor("] {
        line = line.trim_start_matches(call);
    }
    line = line.split("dtype=").next().unwrap_or("");
    let Some(unclosed) = line.strip_suffix(')') else {
        return line;
    };
    match unclosed.strip_prefix('(') {
        Some(tuple) if tuple.contains([' ', '[']) && !tuple.contains(')') => tuple,
        _ if unclosed.ends_with(']') => unclosed,
        _ => line,
    }
}

/// Turns `np.int64(3)` into `3` and `np.True_` into `True`. NumPy 2 prints the items of a list with their
/// types.
pub(super) fn without_numpy_types(line: &str) -> Cow<'_, str> {
    if !line.contains("np.") {
        return line.into();
    }
    let mut parts = line.split("np.");
    let mut plain = parts.next().unwrap_or("").to_string();
    for part in parts {
        let is_scalar = ["int", "uint", "float"]
            .iter()
            .any(|kind| part.starts_with(kind));
        match part.split_once('(') {
            Some((_, rest)) if is_scalar => plain += &rest.replacen(')', "", 1),
            _ if part.starts_with("True_") || part.starts_with("False_") => {
                plain += &part.replacen('_', "", 1)
            }
            _ => plain.extend(["np.", part]),
        }
    }
    plain.into()
}
