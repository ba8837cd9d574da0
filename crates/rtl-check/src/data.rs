//! Holds the bits that the RTL puts out against the model's.

use hw_model::Machine;
use sim::{Design, Result};

use crate::expr::Expr;
use crate::map::{Bits, Content};
use crate::sampler::Edges;

/// The bits of one frame that are still to come.
pub(crate) struct Awaited {
    /// Each bit, its index in u or x, and whether it is frozen.
    bits: Vec<(bool, u32, bool)>,
    letter: char,
    next: usize,
}

impl Awaited {
    pub(crate) fn new(
        design: &Design,
        machine: &mut Machine,
        llrs: &[f64],
        content: Content,
    ) -> Result<Self> {
        machine.decode(llrs, None)?;
        let from_codeword = content == Content::Codeword
            || content == Content::Information && design.is_systematic();
        let (source, letter) = if from_codeword {
            (machine.codeword(), 'x')
        } else {
            (machine.bits(), 'u')
        };
        let all = source
            .iter()
            .zip(0..)
            .zip(design.frozen()?)
            .filter(|(_, frozen)| content != Content::Information || !frozen);
        Ok(Self {
            bits: all
                .map(|((&bit, index), frozen)| (bit == 1, index, frozen && !from_codeword))
                .collect(),
            letter,
            next: 0,
        })
    }

    /// The first bit before `end` that has not come. With an index, frozen bits need not.
    fn missing(&self, map: &Bits<Expr>, end: usize) -> Option<String> {
        let (_, index, _) = self.bits[self.next..end]
            .iter()
            .find(|(.., frozen)| !frozen || map.index.is_none())?;
        Some(format!(
            "{}{index} never comes out; the RTL gave {} of {} bits before it",
            self.letter,
            self.next,
            self.bits.len()
        ))
    }

    /// What is missing, if the frame ends now.
    pub(crate) fn incomplete(&self, map: &Bits<Expr>) -> Option<String> {
        self.missing(map, self.bits.len())
    }

    /// Takes the bits of a strobe, and returns the first thing that is wrong with them.
    pub(crate) fn take(&mut self, map: &Bits<Expr>, edges: &Edges) -> Option<String> {
        let number = |expr: &Option<Expr>, default| {
            expr.as_ref()
                .map_or(Some(default), |expr| expr.value(edges)?.try_into().ok())
        };
        let (Some(count), Some(first)) = (
            number(&map.count, map.value.width),
            number(&map.index, self.next),
        ) else {
            return Some("bits.count or bits.index is X or negative".into());
        };
        if count > map.value.width
            || first < self.next
            || first >= self.bits.len() && count > 0 && !self.bits.is_empty()
        {
            return Some(format!(
                "a strobe gives {count} bit(s) at position {first}, after {} of the frame's {}",
                self.next,
                self.bits.len()
            ));
        }
        // A word may reach past the end of the frame.
        let (first, end) = (
            first.min(self.bits.len()),
            first.saturating_add(count).min(self.bits.len()),
        );
        let skipped = self.missing(map, first);
        self.next = end;
        skipped.or_else(|| {
            self.bits[first..end]
                .iter()
                .enumerate()
                .find_map(|(i, &(expected, index, _))| {
                    let seen = map.value.bit(
                        edges,
                        if map.msb_first {
                            map.value.width - 1 - i
                        } else {
                            i
                        },
                    );
                    let shown = seen.map_or('X', |bit| if bit { '1' } else { '0' });
                    (seen != Some(expected)).then(|| {
                        format!(
                            "{}{index} is {shown} in the RTL and {} in the model",
                            self.letter,
                            u8::from(expected)
                        )
                    })
                })
        })
    }
}
