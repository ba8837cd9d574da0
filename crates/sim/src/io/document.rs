//! Results as text, tables, JSON and pictures.

use std::path::Path;

use files::{bail, quoted};
use render::Table;
use serde::Serialize;

use crate::io::picture;
use crate::{Chart, Error, Plot, Result};

/// A way to write a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text, for a terminal.
    Text,
    /// One JSON document.
    Json,
    /// The main table, for a spreadsheet.
    Csv,
    /// The main table, for a document.
    Markdown,
    /// A picture.
    Svg,
}

impl Format {
    /// The format that a file's extension names.
    pub fn of(path: &Path) -> Result<Self> {
        files::extension(path).parse().map_err(|_: Error| {
            Error::new("the extension names no format; use .txt, .json, .csv, .md or .svg")
                .within(path.display())
        })
    }

    /// The format that [`Document::save`] renders for a file. A .png or .pdf is made from the SVG.
    pub fn to_save(path: &Path) -> Result<Self> {
        if picture::kind(path).is_some() {
            return Ok(Self::Svg);
        }
        Self::of(path).map_err(|_| {
            Error::new(
                "the extension names no format; use .txt, .json, .csv, .md, .svg, .png or .pdf",
            )
            .within(path.display())
        })
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "text" | "txt" => Self::Text,
            "json" => Self::Json,
            "csv" => Self::Csv,
            "markdown" | "md" => Self::Markdown,
            "svg" => Self::Svg,
            "png" | "pdf" => bail!("a {name} is not text; write it to a file named .{name}"),
            _ => bail!(
                "{} is not a format; use text, json, csv, markdown or svg",
                quoted(name)
            ),
        })
    }
}

/// A result that can be written.
pub trait Document {
    /// The result in `format`, if it has that form.
    fn render(&self, format: Format) -> Result<String>;

    /// The plot that `chart` names, or an error if the result has no such plot.
    fn plot(&self, chart: Chart) -> Result<Plot> {
        Err(chart.missing())
    }

    /// Writes the result to a file, in the format that its extension names.
    fn save(&self, path: &Path) -> Result<()> {
        let format = Format::to_save(path)?;
        let text = self
            .render(format)
            .map_err(|error| error.within(path.display()))?;
        match format {
            Format::Svg => picture::write_picture(path, &text),
            _ => Ok(files::write_file(path, &text)?),
        }
    }
}

pub(crate) fn json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string_pretty(value)? + "\n")
}

/// Renders a result that has no picture. Its JSON comes from `value`, and every other format from `table`.
pub(crate) fn render(
    value: &impl Serialize,
    table: impl FnOnce() -> Table,
    format: Format,
) -> Result<String> {
    Ok(match format {
        Format::Json => json(value)?,
        Format::Text => table().text(),
        Format::Csv => table().csv()?,
        Format::Markdown => table().markdown(),
        Format::Svg => bail!("this result has no picture; use text, json, csv or markdown"),
    })
}

/// A value as it is written in a config.
pub(crate) fn ron_text(value: &impl Serialize) -> String {
    let style = ron::ser::PrettyConfig::new()
        .compact_structs(true)
        .compact_arrays(true);
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options.to_string_pretty(value, style).unwrap_or_default()
}

/// Bits as a string of 0 and 1.
pub(crate) fn bit_string<T: Copy + Into<u8>>(bits: &[T]) -> String {
    bits.iter()
        .map(|&bit| char::from(b'0' + bit.into()))
        .collect()
}

/// As JSON, a table is a list of rows with the header's cells as keys.
impl Document for Table {
    fn render(&self, format: Format) -> Result<String> {
        let mut objects = Vec::new();
        for row in self.body() {
            let mut object = serde_json::Map::new();
            for (key, cell) in self.header().iter().zip(row) {
                object.insert(key.clone(), cell.as_str().into());
            }
            objects.push(object);
        }
        render(&objects, || self.clone(), format)
    }
}

impl Document for Plot {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Svg => Ok(self.svg()),
            _ => bail!("a plot is a picture; use svg, png or pdf"),
        }
    }
}
