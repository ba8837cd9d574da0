//! Finds and replaces values in RON text by path. `ron::Value` drops variant names, so edits are made
//! on the text, which also keeps every line where it was.

use std::ops::Range;

use crate::Result;
use crate::{bail, quoted};

/// The end of the string or comment that starts at `at`, if one does.
fn skip_opaque(text: &str, at: usize) -> Option<usize> {
    let rest = &text.as_bytes()[at..];
    let until = |from: usize, end: &str| {
        text[at + from..]
            .find(end)
            .map_or(text.len(), |found| at + from + found + end.len())
    };
    match rest {
        [b'/', b'/', ..] => Some(until(2, "\n")),
        [b'/', b'*', ..] => {
            let (mut depth, mut i) = (1, 2);
            while depth > 0 && i < rest.len() {
                let step = i32::from(rest[i..].starts_with(b"/*"))
                    - i32::from(rest[i..].starts_with(b"*/"));
                (depth, i) = (depth + step, i + if step == 0 { 1 } else { 2 });
            }
            Some(at + i)
        }
        [b'"', ..] => {
            let mut i = 1;
            while i < rest.len() && rest[i] != b'"' {
                i += if rest[i] == b'\\' { 2 } else { 1 };
            }
            Some(text.len().min(at + i + 1))
        }
        [b'r', b'#' | b'"', ..] => {
            let hashes = rest[1..].iter().take_while(|&&byte| byte == b'#').count();
            (rest.get(1 + hashes) == Some(&b'"'))
                .then(|| until(2 + hashes, &format!("\"{}", "#".repeat(hashes))))
        }
        _ => None,
    }
}

/// The tokens of a range, without space and comments, each with the depth of brackets outside it.
fn tokens(text: &str, range: Range<usize>) -> impl Iterator<Item = (Range<usize>, i64)> {
    let (mut at, mut depth) = (range.start, 0);
    std::iter::from_fn(move || {
        while at < range.end {
            let (start, c) = (at, text[at..].chars().next()?);
            let opaque = skip_opaque(text, at);
            at = opaque.unwrap_or(at + c.len_utf8());
            if !(c.is_whitespace() || c == '/' && opaque.is_some()) {
                let outside = depth - i64::from(")]}".contains(c));
                depth = outside + i64::from("([{".contains(c));
                return Some((start..at, outside));
            }
        }
        None
    })
}

struct Item {
    name: Option<Range<usize>>,
    value: Range<usize>,
}

/// The comma-separated items of a range.
fn items(text: &str, range: Range<usize>, named: bool) -> Vec<Item> {
    let (mut items, mut name, mut value) = (Vec::new(), None, None::<Range<usize>>);
    for (token, depth) in tokens(text, range) {
        match (&text[token.clone()], depth) {
            (",", 0) => items.extend(value.take().map(|value| Item {
                name: name.take(),
                value,
            })),
            (":", 0) if named && name.is_none() => name = value.take(),
            _ => value = Some(value.map_or(token.start, |value| value.start)..token.end),
        }
    }
    items.extend(value.map(|value| Item { name, value }));
    items
}

/// Splits `a, B(c, d), e` at its outer commas.
pub fn split_list(text: &str) -> Vec<&str> {
    items(text, 0..text.len(), false)
        .into_iter()
        .map(|item| &text[item.value])
        .collect()
}

/// What lies between the value's last pair of outer brackets. That passes over `#![enable(..)]`.
fn inside(text: &str, value: Range<usize>) -> Option<Range<usize>> {
    let outer = tokens(text, value)
        .filter(|(token, depth)| *depth == 0 && "()[]".contains(&text[token.clone()]));
    let (open, close) = outer.fold((None, None), |(_, last), (token, _)| (last, Some(token)));
    Some(open?.end..close?.start)
}

/// The deepest value on `path`, and the part of the path that is not there.
fn descend<'a>(text: &str, path: &'a [&'a str]) -> (Range<usize>, &'a [&'a str]) {
    let mut value = 0..text.len();
    for (depth, key) in path.iter().enumerate() {
        let found = inside(text, value.clone()).and_then(|inside| {
            let mut items = items(text, inside, true).into_iter().enumerate();
            items.find(|(i, item)| {
                item.name
                    .clone()
                    .map_or(i.to_string() == *key, |name| text[name] == **key)
            })
        });
        match found {
            Some((_, item)) => value = item.value,
            None => return (value, &path[depth..]),
        }
    }
    (value, &[])
}

/// Where the value at `path` is, or else the nearest one around it.
pub fn locate(text: &str, path: &str) -> Range<usize> {
    let value = descend(text, &path.split('.').collect::<Vec<_>>()).0;
    tokens(text, value.clone())
        .next()
        .map_or(value.start, |(token, _)| token.start)..value.end
}

/// The text with the value at `path` replaced or added.
pub fn set(text: &str, path: &str, value: &str) -> Result<String> {
    let keys: Vec<&str> = path.split('.').collect();
    if keys.len() > 16
        || keys.iter().any(|key| {
            key.is_empty() || !key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        })
    {
        bail!(
            "{} is not a path; write field names joined by dots, such as pe.count",
            quoted(path)
        );
    }
    let padded = format!("{value},");
    let last = tokens(&padded, 0..padded.len()).try_fold(None, |_, (token, depth)| {
        (depth >= 0).then_some(Some((token.start, depth)))
    });
    if last != Some(Some((value.len(), 0))) || split_list(value).len() != 1 {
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

/// The text of the value at `path`, if it is there.
pub fn get<'a>(text: &'a str, path: &str) -> Option<&'a str> {
    let keys: Vec<&str> = path.split('.').collect();
    let (value, missing) = descend(text, &keys);
    missing.is_empty().then(|| &text[value])
}
