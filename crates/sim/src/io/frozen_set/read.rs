//! Reads a frozen-set file.

use std::path::Path;

use files::rows::{self, Expect, Rows};
use files::words::{self, Layout, Packing, Width};
use files::{bail, npy, text};
use polar_core::BlockLength;

use super::content::SetContent;
use super::meaning::{Meaning, Numbers};
use super::slips::warning_on_file;
use crate::Result;

/// A frozen-set file, and what the config says about it.
pub(crate) struct SetFile<'a> {
    pub(crate) path: &'a Path,
    pub(crate) meaning: Meaning,
    pub(crate) radix: Option<u32>,
    pub(crate) packing: Packing,
}

impl<'a> SetFile<'a> {
    /// Reads whether each bit of u is frozen. Anything that looks like a mistake is added to `warnings`.
    pub(crate) fn read(mut self, warnings: &mut Vec<String>) -> Result<Vec<bool>> {
        let path = self.path.display();
        let mut numbers = self.numbers().map_err(|error| error.within(&path))?;
        let frozen = self
            .meaning
            .frozen(&numbers)
            .map_err(|error| error.within(&path))?;
        warnings.append(&mut numbers.rows.notes);
        let warning = warning_on_file(&frozen, self.meaning, &numbers, self.packing);
        warnings.extend(warning.map(|warning| format!("{path}: {warning}")));
        Ok(frozen)
    }

    fn numbers(&mut self) -> Result<Numbers<'a>> {
        let path = self.path;
        let unpadded = |rows: Rows| Numbers {
            path,
            rows,
            padding: 0,
        };
        let bytes = text::read_bytes(path)?;
        if bytes.starts_with(npy::MAGIC) {
            return Ok(unpadded(npy::parse(&bytes)?));
        }
        let mut text = text::decode(path, &bytes)?;
        let stamp = Layout::stamped(&text)?;
        if let Some(stamp) = stamp {
            self.meaning.bit_reversed |= stamp.packing.bit_reversed;
        }
        let is_mask = self.meaning.content.is_mask();
        if let Some(radix) = words::radix_of(path, &text, self.radix)? {
            let layout = match stamp {
                Some(stamp) => stamp,
                None => Layout::unsigned(if is_mask { 1 } else { 32 }, self.packing)?,
            };
            let rows = words::parse(path, &text, radix, layout, Width::Expected)?;
            return Ok(Numbers {
                path,
                rows,
                padding: layout.per_word() - 1,
            });
        }
        if self.packing.per_word.is_some() || self.packing.msb_first {
            bail!(
                "per_word and msb_first apply to hex and binary words; add `radix`, or remove them"
            );
        }
        if self.meaning.content == SetContent::Aff3ct {
            self.take_aff3ct_header(&mut text)?;
        }
        let expect = if is_mask {
            Expect::Bits
        } else {
            Expect::Indices
        };
        Ok(unpadded(rows::parse(path, &text, expect)?))
    }

    /// Takes N from the header of a `.pc` file, and blanks the header so that the line numbers stay the same.
    fn take_aff3ct_header(&mut self, text: &mut String) -> Result<()> {
        let header: Vec<&str> = text
            .lines()
            .map(rows::content)
            .flat_map(str::split_whitespace)
            .take(3)
            .collect();
        let stated = header.first().and_then(|length| length.parse().ok());
        let (Some(stated), [_, _, noise]) = (stated, &header[..]) else {
            bail!("a .pc file starts with N, a channel and a noise value")
        };
        let stated = BlockLength::new(stated)?;
        if self.meaning.length.is_some_and(|length| length != stated) {
            bail!(
                "the file is for N = {}; set code.length to that",
                stated.get()
            );
        }
        self.meaning.length = Some(stated);
        let end = noise.as_ptr().addr() - text.as_ptr().addr() + noise.len();
        text.replace_range(..end, &"\n".repeat(text[..end].matches('\n').count()));
        Ok(())
    }
}
