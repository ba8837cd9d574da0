//! An error that says what is wrong, where, and how to mend it.

use std::fmt::{self, Display};
use std::io;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::Renderer;

use crate::excerpt::Excerpt;

/// A result with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, or a failed read or write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    place: Option<String>,
    message: String,
    excerpt: Option<Box<Excerpt>>,
    broken_pipe: bool,
}

impl Error {
    /// Makes an error that does not yet name a file or an option.
    pub fn new(message: impl Display) -> Self {
        Self {
            place: None,
            message: message.to_string(),
            excerpt: None,
            broken_pipe: false,
        }
    }

    /// Names the file or option at fault, unless the error already names a place.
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

    /// An error at some bytes of `text`, shown with their line.
    pub(crate) fn at_span(
        name: &str,
        text: &str,
        span: Range<usize>,
        message: impl Display,
    ) -> Self {
        let excerpt = Excerpt::new(text, span);
        let place = format!("{name}:{}:{}", excerpt.line, excerpt.column);
        Self {
            excerpt: Some(Box::new(excerpt)),
            ..Self::new(message).within(place)
        }
    }

    fn text(&self, renderer: Renderer) -> String {
        let mut text = match &self.place {
            Some(place) => format!("{place}: {}", self.message),
            None => self.message.clone(),
        };
        if let Some(excerpt) = &self.excerpt {
            text += "\n";
            text += &excerpt.render(renderer);
        }
        text
    }

    /// The error's text, with a terminal's colours.
    pub fn in_colour(&self) -> String {
        self.text(Renderer::styled())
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
        f.write_str(&self.text(Renderer::plain()))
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

/// Returns " Did you mean `x`?" if a choice `x` is close to `name`, and otherwise an empty string.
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
