//! Writes pictures to .svg, .png and .pdf files.

use std::io::Write;
use std::path::Path;

use files::Output;
use render::Picture;

use crate::{Error, Result};

/// The kind of picture that a file's extension names.
pub(crate) fn kind(path: &Path) -> Option<Picture> {
    Picture::of(&files::extension(path))
}

pub(crate) fn write(mut output: Output, kind: Picture, svg: &str) -> Result<()> {
    output.write_all(&kind.encode(svg).map_err(Error::new)?)?;
    Ok(output.commit()?)
}

/// Refuses a file name that does not end in .svg, .png or .pdf. A job calls this before it starts its work.
pub fn check_picture_name(path: &Path) -> Result<()> {
    named_kind(path).map(|_| ())
}

fn named_kind(path: &Path) -> Result<Picture> {
    kind(path).ok_or_else(|| {
        Error::new("a picture is written as .svg, .png or .pdf; rename the file")
            .within(path.display())
    })
}

/// Writes one of polarsim's drawings as .svg, .png or .pdf.
pub fn write_picture(path: &Path, svg: &str) -> Result<()> {
    let kind = named_kind(path)?;
    write(Output::create(path)?, kind, svg).map_err(|error| error.within(path.display()))
}
