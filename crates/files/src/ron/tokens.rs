//! RON text as tokens, enough to find where its values begin and end.

use std::ops::Range;

/// A whole string, or any other single character.
pub(super) struct Token {
    pub(super) span: Range<usize>,
    /// How many brackets are open around the token. A bracket does not count itself.
    pub(super) depth: i64,
}

/// The length of `text` up to and including the first `end` after byte `from`, or its whole length without an
/// `end`.
fn length_through(text: &str, from: usize, end: &str) -> usize {
    match text[from..].find(end) {
        Some(found) => from + found + end.len(),
        None => text.len(),
    }
}

/// The length of the comment that `text` starts with. Block comments nest.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(length_through(text, 2, "\n"));
    }
    let mut rest = text.as_bytes().strip_prefix(b"/*")?;
    let mut depth = 1;
    while depth > 0 {
        rest = match rest {
            [b'/', b'*', after @ ..] => {
                depth += 1;
                after
            }
            [b'*', b'/', after @ ..] => {
                depth -= 1;
                after
            }
            [_, after @ ..] => after,
            [] => break,
        };
    }
    Some(text.len() - rest.len())
}

/// The length of the string that `text` starts with.
fn string_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix('r') {
        let hashes = &raw[..raw.len() - raw.trim_start_matches('#').len()];
        let is_string = raw[hashes.len()..].starts_with('"');
        return is_string.then(|| length_through(text, 2 + hashes.len(), &format!("\"{hashes}")));
    }
    let mut rest = text.as_bytes().strip_prefix(b"\"")?;
    loop {
        rest = match rest {
            [b'"', after @ ..] => return Some(text.len() - after.len()),
            [b'\\', _, after @ ..] | [_, after @ ..] => after,
            [] => return Some(text.len()),
        };
    }
}

/// The tokens of a range, without space and comments.
pub(super) fn tokens(text: &str, range: Range<usize>) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut depth = 0;
    let mut at = range.start;
    while at < range.end
        && let Some(c) = text[at..].chars().next()
    {
        if let Some(length) = comment_length(&text[at..]) {
            at += length;
            continue;
        }
        let span = at..at + string_length(&text[at..]).unwrap_or(c.len_utf8());
        at = span.end;
        if matches!(c, ')' | ']' | '}') {
            depth -= 1;
        }
        if !c.is_whitespace() {
            tokens.push(Token { span, depth });
        }
        if matches!(c, '(' | '[' | '{') {
            depth += 1;
        }
    }
    tokens
}

/// The bytes of the string, name or number that begins at `start`. The range is empty if anything else begins
/// there.
pub(super) fn name_or_literal_at(text: &str, start: usize) -> Range<usize> {
    let rest = &text[start..];
    let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_.+-".contains(c));
    start..start + string_length(rest).unwrap_or(rest.len() - after.len())
}
