//! The kinds of memory image that polarsim writes.

use files::quoted;
use files::words::ImageFormat;

use crate::{Error, Result};

/// The file format of a memory image.
// Parsing one gives this crate's error, so it cannot be the type of `files` itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WordFormat {
    /// For `$readmemh`: `.hex`.
    Hex,
    /// For `$readmemb`: `.bin`.
    Bin,
    /// Xilinx `.coe`.
    Coe,
    /// Intel `.mif`.
    Mif,
    /// Decimal numbers, a frame a line: `.txt`.
    Text,
}

impl WordFormat {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Hex, Self::Bin, Self::Coe, Self::Mif, Self::Text];

    /// Its file extension.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::Bin => "bin",
            Self::Coe => "coe",
            Self::Mif => "mif",
            Self::Text => "txt",
        }
    }

    pub(crate) fn image(self) -> ImageFormat {
        match self {
            Self::Hex => ImageFormat::Hex,
            Self::Bin => ImageFormat::Bin,
            Self::Coe => ImageFormat::Coe,
            Self::Mif => ImageFormat::Mif,
            Self::Text => ImageFormat::Text,
        }
    }
}

impl std::str::FromStr for WordFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match Self::ALL.iter().find(|format| format.extension() == name) {
            Some(&format) => Ok(format),
            None => Err(Error::new(format!(
                "{} is not a format; use hex, bin, coe, mif or txt",
                quoted(name)
            ))),
        }
    }
}
