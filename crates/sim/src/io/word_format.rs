//! The kinds of memory image that polarsim writes.

use files::quoted;
use files::words::ImageFormat;

use crate::{Error, Result};

/// The file format of a memory image.
// Parsing one gives this crate's error, so it cannot be the type of `files` itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WordFormat {
    /// Hexadecimal words for `$readmemh`, in a `.hex` file.
    Hex,
    /// Binary words for `$readmemb`, in a `.bin` file.
    Bin,
    /// A Xilinx `.coe` file.
    Coe,
    /// An Intel `.mif` file.
    Mif,
    /// Decimal numbers with one frame on each line, in a `.txt` file.
    Text,
}

impl WordFormat {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Hex, Self::Bin, Self::Coe, Self::Mif, Self::Text];

    /// The format's file extension, without the dot.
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
