//! Turns the numbers of a file into a frozen set.

use std::path::Path;

use files::bail;
use files::rows::Rows;
use polar_core::{BlockLength, bit_reverse};

use super::content::SetContent;
use crate::{Error, Result};

/// What the config says about the meaning of a frozen-set file's numbers.
#[derive(Clone, Copy)]
pub(crate) struct Meaning {
    pub(crate) content: SetContent,
    pub(crate) length: Option<BlockLength>,
    pub(crate) k: Option<u64>,
    pub(crate) first_index: Option<u8>,
    pub(crate) bit_reversed: bool,
}

/// The numbers that were read from a frozen-set file.
pub(super) struct Numbers<'a> {
    pub(super) path: &'a Path,
    pub(super) rows: Rows,
    /// How many of the last numbers may be padding that fills up the last word.
    pub(super) padding: usize,
}

impl Meaning {
    /// The error message, if the config lacks a field that this content needs, or has one that cannot apply.
    pub(crate) fn contradiction(&self) -> Option<&'static str> {
        let is_order = !self.content.is_mask() && !self.content.is_list();
        if self.content.is_list() && self.first_index.is_none() {
            Some("say whether the indices count from 0 or 1: add `first_index: 0`")
        } else if self.content.is_list() && self.length.is_none() {
            Some("a list of indices does not give N; add code.length")
        } else if self.first_index > Some(1) {
            Some("first_index is 0 or 1")
        } else if self.content.is_mask() && self.first_index.is_some() {
            Some("first_index has no effect on a mask; remove it")
        } else if is_order && self.k.is_none() {
            Some("a reliability order does not give K; add `k`")
        } else {
            None
        }
    }

    /// Whether each bit is frozen.
    pub(super) fn frozen(&self, numbers: &Numbers) -> Result<Vec<bool>> {
        let mut frozen = if self.content.is_mask() {
            self.of_mask(numbers)?
        } else {
            self.of_indices(numbers)?
        };
        if self.bit_reversed {
            bit_reverse(&mut frozen);
        }
        let found = frozen.iter().filter(|frozen| !**frozen).count() as u64;
        if let Some(k) = self.k
            && k != found
        {
            bail!("the set has {found} information bits, and k is {k}; mend k, or check `content`");
        }
        Ok(frozen)
    }

    fn of_mask(
        &self,
        Numbers {
            path,
            rows,
            padding,
        }: &Numbers,
    ) -> Result<Vec<bool>> {
        if let Some((line, value)) = rows.each().find(|(_, value)| ![0.0, 1.0].contains(value)) {
            let message = format!(
                "a mask holds 0 and 1, not {value}; check `content`, which is FrozenIndices or \
                 InformationIndices for a list"
            );
            return Err(Error::at_line(path, line, message));
        }
        let found = rows.values.len();
        let length = match self.length {
            Some(length) => length,
            None => BlockLength::new(found as u64)
                .map_err(|invalid| Error::new(format!("the mask's length: {}", invalid.message)))?,
        };
        let length = length.listed()?;
        if !(length..=length + padding).contains(&found) || rows.values[length..].contains(&1.0) {
            bail!("the mask has {found} bits, and code.length is {length}; mend one of them");
        }
        let frozen_digit = if self.content == SetContent::FrozenMask {
            1.0
        } else {
            0.0
        };
        Ok(rows.values[..length]
            .iter()
            .map(|&digit| digit == frozen_digit)
            .collect())
    }

    fn of_indices(&self, numbers: &Numbers) -> Result<Vec<bool>> {
        let values = &numbers.rows.values;
        let count = values.len();
        let length = match self.length {
            Some(length) => length.listed()?,
            None => BlockLength::new(count as u64)?.listed()?,
        };
        if count == length && count > 2 && values.iter().all(|value| [0.0, 1.0].contains(value)) {
            bail!(
                "these N values of 0 and 1 are a mask; set `content` to FrozenMask or \
                 InformationMask, and remove first_index"
            );
        }
        if self.content.is_list() {
            let lists_frozen = self.content == SetContent::FrozenIndices;
            let mut frozen = vec![!lists_frozen; length];
            for index in self.indices(numbers, length)? {
                frozen[index] = lists_frozen;
            }
            return Ok(frozen);
        }

        // A longer order is nested, as the 5G sequence is.
        let may_be_nested = !self.bit_reversed && self.content != SetContent::Aff3ct;
        if count < length || (count > length && !may_be_nested) {
            bail!("the order has {count} indices, and N is {length}; mend one of them");
        }
        let mut order = self.indices(numbers, count)?;
        order.retain(|&index| index < length);
        if self.content == SetContent::LeastReliableFirst {
            order.reverse();
        }
        let k = self.k.unwrap_or(0) as usize;
        let Some(best) = order.get(..k) else {
            bail!("K = {k} is more than N = {length}; lower k")
        };
        let mut frozen = vec![true; length];
        for &index in best {
            frozen[index] = false;
        }
        Ok(frozen)
    }

    /// The numbers as indices that count from 0. Each index must be below `end`, and none may be repeated.
    fn indices(&self, Numbers { path, rows, .. }: &Numbers, end: usize) -> Result<Vec<usize>> {
        // An order names every index, so its least one shows where it counts from.
        let first = match self.first_index {
            Some(first) => usize::from(first),
            None if rows.values.contains(&0.0) => 0,
            None => 1,
        };
        let mut line_of = vec![None; end];
        let mut indices = Vec::new();
        for (line, value) in rows.each() {
            let index = value - first as f64;
            if index.fract() != 0.0 || !(0.0..end as f64).contains(&index) {
                let last = end - 1 + first;
                let message = format!(
                    "{value} is not an index from {first} to {last}; check first_index and code.length"
                );
                return Err(Error::at_line(path, line, message));
            }
            if let Some(earlier) = line_of[index as usize].replace(line) {
                return Err(Error::at_line(
                    path,
                    line,
                    format!("index {value} is repeated from line {earlier}; remove one"),
                ));
            }
            indices.push(index as usize);
        }
        Ok(indices)
    }
}
