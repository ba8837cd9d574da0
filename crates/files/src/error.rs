//! An error that says what is wrong, where, and how to mend it.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// A result with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, or a failed read or write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    place: Option<String>,
    message: String,
    excerpt: Option<String>,
    broken_pipe: bool,
}

impl Error {
    /// An error that has no place yet.
    pub fn new(message: impl Display) -> Self {
        Self {
            place: None,
            message: message.to_string(),
            excerpt: None,
            broken_pipe: false,
        }
    }

    /// Names the file or option at fault, unless one is named already.
    pub fn within(mut self, place: impl Display) -> Self {
        self.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// An error on a line of a file, counted from 1.
    pub fn at_line(path: &Path, line: impl Display, message: impl Display) -> Self {
        Self::new(message).within(format_args!("{}:{line}", path.display()))
    }

    /// A failed read or write of `path`.
    pub fn io(path: &Path, error: io::Error) -> Self {
        Self::from(error).within(path.display())
    }

    /// An error at a byte of `text`, shown with its line.
    pub fn at_byte(name: &str, text: &str, byte: usize, message: impl Display) -> Self {
        /// Of a long line, so many characters are shown before the place, and in all.
        const BEFORE: usize = 70;
        const SHOWN: usize = 110;
        let before = &text[..text.floor_char_boundary(byte)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.matches('\n').count() + 1;
        let column = before[line_start..].chars().count();

        let hidden = column.saturating_sub(BEFORE);
        let whole_line = text[line_start..].lines().next().unwrap_or("");
        let shown: String = whole_line.chars().skip(hidden).take(SHOWN).collect();
        let shown = shown.replace(char::is_control, " ");
        let indent = " ".repeat(column - hidden);
        Self {
            excerpt: Some(format!("{line:>5} | {shown}\n      | {indent}^")),
            ..Self::new(message).within(format_args!("{name}:{line}:{}", column + 1))
        }
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether the reader of the output went away, as `head` does.
    pub fn is_broken_pipe(&self) -> bool {
        self.broken_pipe
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(excerpt) = &self.excerpt {
            write!(f, "\n{excerpt}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self {
            broken_pipe: error.kind() == io::ErrorKind::BrokenPipe,
            ..Self::new(error)
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        if error.is_io() {
            io::Error::from(error).into()
        } else {
            Self::new(error)
        }
    }
}

/// Returns an [`Error`] with a formatted message.
#[macro_export]
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::Error::new(format!($($message)*)).into()) };
}

/// " Did you mean `x`?" if one of `choices` is close to `name`, and otherwise nothing.
pub fn did_you_mean<S: AsRef<str>>(name: &str, choices: impl IntoIterator<Item = S>) -> String {
    let name: String = name.to_lowercase().chars().take(200).collect();
    let scored = choices.into_iter().map(|choice| {
        (
            strsim::jaro_winkler(&name, &choice.as_ref().to_lowercase()),
            choice,
        )
    });
    let best = scored
        .filter(|(score, _)| *score > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(String::new(), |(_, choice)| {
        format!(" Did you mean `{}`?", choice.as_ref())
    })
}

/// A piece of a user's file, short and safe enough to quote in a message.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::new();
    for c in text.chars().take(SHOWN) {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    if text.chars().nth(SHOWN).is_some() {
        shown.push('…');
    }
    format!("`{shown}`")
}
