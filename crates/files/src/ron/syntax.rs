//! Finds and replaces values in RON text by path. `ron::Value` drops variant names, so edits are made
//! on the text, which also keeps every line where it was.

use std::ops::Range;

use super::tokens::{Token, tokens};
use crate::{Result, bail, quoted};

/// Where one item of a list or a struct lies in the text.
struct Item {
    name: Option<Range<usize>>,
    value: Range<usize>,
}

/// The comma-separated items of a range. An item is `name: value`, or only a value.
fn items(text: &str, range: Range<usize>) -> Vec<Item> {
    let mut items = Vec::new();
    let mut name = None;
    let mut value: Option<Range<usize>> = None;
    for Token { span, depth } in tokens(text, range) {
        match &text[span.clone()] {
            "," if depth == 0 => {
                if let Some(value) = value.take() {
                    items.push(Item {
                        name: name.take(),
                        value,
                    });
                }
            }
            ":" if depth == 0 && name.is_none() => name = value.take(),
            _ => value.get_or_insert(span.clone()).end = span.end,
        }
    }
    items.extend(value.map(|value| Item { name, value }));
    items
}

/// Splits `a, B(c, d), e` at its outer commas.
pub fn split_list(text: &str) -> Vec<&str> {
    let tokens = tokens(text, 0..text.len());
    let is_outer_comma = |token: &Token| token.depth == 0 && &text[token.span.clone()] == ",";
    let mut parts = Vec::new();
    for part in tokens.split(is_outer_comma) {
        if let (Some(first), Some(last)) = (part.first(), part.last()) {
            parts.push(&text[first.span.start..last.span.end]);
        }
    }
    parts
}

/// The text between a value's last pair of outer brackets. Taking the last pair skips `#![enable(..)]`.
fn inside(text: &str, value: Range<usize>) -> Option<Range<usize>> {
    let mut brackets = tokens(text, value);
    brackets.retain(|token| token.depth == 0 && "()[]".contains(&text[token.span.clone()]));
    let [open, close] = brackets.last_chunk()?;
    Some(open.span.end..close.span.start)
}

/// The part of `value` that has `key` as its name or, without a name, as its index.
fn part(text: &str, value: Range<usize>, key: &str) -> Option<Range<usize>> {
    for (index, item) in items(text, inside(text, value)?).into_iter().enumerate() {
        let has_key = match item.name {
            Some(name) => text[name] == *key,
            None => index.to_string() == key,
        };
        if has_key {
            return Some(item.value);
        }
    }
    None
}

/// Follows `path` as far as the text has it. Returns the deepest value found, and the rest of the path.
fn descend<'a>(text: &str, path: &'a [&'a str]) -> (Range<usize>, &'a [&'a str]) {
    let mut value = 0..text.len();
    for (depth, key) in path.iter().enumerate() {
        match part(text, value.clone(), key) {
            Some(found) => value = found,
            None => return (value, &path[depth..]),
        }
    }
    (value, &[])
}

/// The bytes of the value at `path`. If that value is missing, the bytes of the nearest value that would hold
/// it.
pub fn locate(text: &str, path: &str) -> Range<usize> {
    let keys: Vec<&str> = path.split('.').collect();
    let (mut value, _) = descend(text, &keys);
    if let Some(first) = tokens(text, value.clone()).first() {
        value.start = first.span.start;
    }
    value
}

fn is_key(key: &str) -> bool {
    !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// Whether `value` is a single value that closes all its brackets and quotes.
fn is_one_value(value: &str) -> bool {
    let with_comma = format!("{value},");
    let tokens = tokens(&with_comma, 0..with_comma.len());
    let comma_is_outside = tokens
        .last()
        .is_some_and(|last| last.span.start == value.len() && last.depth == 0);
    comma_is_outside && tokens.iter().all(|token| token.depth >= 0) && split_list(value).len() == 1
}

/// The text with the value at `path` replaced or added.
pub fn set(text: &str, path: &str, value: &str) -> Result<String> {
    let keys: Vec<&str> = path.split('.').collect();
    if keys.len() > 16 || !keys.iter().all(|key| is_key(key)) {
        bail!(
            "{} is not a path; write field names joined by dots, such as pe.count",
            quoted(path)
        );
    }
    if !is_one_value(value) {
        bail!(
            "{} is not one value; write a single RON value, with its brackets and quotes closed",
            quoted(value)
        );
    }
    let (found, missing) = descend(text, &keys);
    let Some((first, deeper)) = missing.split_first() else {
        return Ok(format!(
            "{}{value}{}",
            &text[..found.start],
            &text[found.end..]
        ));
    };
    let parent = keys[..keys.len() - missing.len()].join(".");
    let Some(inside) =
        inside(text, found.clone()).filter(|_| !first.starts_with(|c: char| c.is_ascii_digit()))
    else {
        bail!(
            "{parent} is {}, which has no part `{first}`; set {parent} as a whole first",
            quoted(&text[found])
        );
    };
    if let Some(number) = deeper
        .iter()
        .position(|key| key.starts_with(|c: char| c.is_ascii_digit()))
    {
        let list = keys[..keys.len() - deeper.len() + number].join(".");
        bail!(
            "{list} is not written in the config, so it has no part `{}`; set {list} as a whole first",
            deeper[number]
        );
    }
    let nested = deeper
        .iter()
        .rev()
        .fold(value.to_string(), |inner, key| format!("({key}: {inner})"));
    Ok(format!(
        "{}{first}: {nested}, {}",
        &text[..inside.start],
        &text[inside.start..]
    ))
}

/// The text without any top-level field but `key`. What stands before the fields stays, since an attribute
/// such as `#![enable(..)]` changes how they are read. If `key` is not found, nothing is left out.
pub fn keep_only(text: &str, key: &str) -> String {
    let whole = 0..text.len();
    match (inside(text, whole.clone()), part(text, whole, key)) {
        (Some(fields), Some(value)) => format!("{}{key}: {})", &text[..fields.start], &text[value]),
        _ => text.into(),
    }
}

/// The text of the value at `path`, if it is there.
pub fn get<'a>(text: &'a str, path: &str) -> Option<&'a str> {
    let keys: Vec<&str> = path.split('.').collect();
    let (value, missing) = descend(text, &keys);
    missing.is_empty().then(|| &text[value])
}
