//! The one error of the library: a file's error, or the model's.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// A result with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, or a failed read or write.
// It wraps the error of `files`, which cannot know the model's errors that convert into this one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(files::Error);

impl Error {
    /// An error that has no place yet.
    pub fn new(message: impl Display) -> Self {
        Self(files::Error::new(message))
    }

    /// Names the file or option at fault, unless one is named already.
    pub fn within(self, place: impl Display) -> Self {
        Self(self.0.within(place))
    }

    /// An error on a line of a file, counted from 1.
    pub fn at_line(path: &Path, line: impl Display, message: impl Display) -> Self {
        Self(files::Error::at_line(path, line, message))
    }

    /// A failed read or write of `path`.
    pub fn io(path: &Path, error: io::Error) -> Self {
        Self(files::Error::io(path, error))
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// Its text, with a terminal's colours.
    pub fn in_colour(&self) -> String {
        self.0.in_colour()
    }

    /// Whether the reader of the output went away, as `head` does.
    pub fn is_broken_pipe(&self) -> bool {
        self.0.is_broken_pipe()
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<files::Error> for Error {
    fn from(error: files::Error) -> Self {
        Self(error)
    }
}

impl From<Error> for files::Error {
    fn from(error: Error) -> Self {
        error.0
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self(error.into())
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self(error.into())
    }
}

impl From<polar_core::Invalid> for Error {
    fn from(invalid: polar_core::Invalid) -> Self {
        Self::new(invalid)
    }
}

impl From<hw_model::Fault> for Error {
    fn from(fault: hw_model::Fault) -> Self {
        Self::new(fault)
    }
}
