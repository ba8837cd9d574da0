//! Removes the comments of a memory image. Within a comment, the marks of other kinds of comment mean
//! nothing.

use std::path::Path;

use crate::{Error, Result};

/// What opens a comment, and what closes it.
struct Marks {
    open: &'static str,
    close: &'static str,
}

const fn to_line_end(open: &'static str) -> Marks {
    Marks { open, close: "\n" }
}

const LINE_COMMENTS: [Marks; 3] = [to_line_end("//"), to_line_end("--"), to_line_end("#")];

/// The text without its comments, and in lower case. Every line keeps its number.
pub(super) fn without_comments(path: &Path, text: &str) -> Result<String> {
    let extension = crate::extension(path);
    let mut kinds = Vec::from(LINE_COMMENTS);
    kinds.push(match extension.as_str() {
        "mif" => Marks {
            open: "%",
            close: "%",
        },
        _ => Marks {
            open: "/*",
            close: "*/",
        },
    });
    // In a .coe, a semicolon ends a statement and also opens a comment.
    if extension == "coe" {
        kinds.push(to_line_end(";"));
    }

    let mut kept = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(mark) = rest.find(['/', '-', '#', '%', ';']) {
        kept += &rest[..mark];
        rest = &rest[mark..];
        let Some(Marks { open, close }) = kinds.iter().find(|kind| rest.starts_with(kind.open))
        else {
            kept += &rest[..1];
            rest = &rest[1..];
            continue;
        };
        let length = match rest[open.len()..].find(close) {
            Some(inside) => open.len() + inside + close.len(),
            None if *close == "\n" => rest.len(),
            None => {
                let line = 1 + kept.matches('\n').count();
                return Err(Error::at_line(
                    path,
                    line,
                    format!("this comment is never closed; end it with `{close}`"),
                ));
            }
        };
        kept.push(if *open == ";" { ';' } else { ' ' });
        kept.extend(rest[..length].matches('\n'));
        rest = &rest[length..];
    }
    kept += rest;
    kept.make_ascii_lowercase();
    Ok(kept)
}
