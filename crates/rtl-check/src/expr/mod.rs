//! Verilog-style expressions over a dump's signals.
//!
//! Numbers are signed and do not wrap, so `9 - stage` means what it says. A value with an X, Z or U in
//! it is unknown, and so is whatever depends on it.

mod eval;
mod names;
mod parse;

pub(crate) use eval::{History, text_value};
pub(crate) use names::{Names, Slot};
pub(crate) use parse::parse;

/// A value this wide, or narrower, is a number. A wider one can only be sliced, or read as a bus of bits.
const MAX_NUMBER_BITS: usize = 126;

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    term: Term,
    pub(crate) width: usize,
    /// The declared index of the leftmost and the rightmost bit.
    range: (i64, i64),
}

#[derive(Clone, Debug)]
enum Term {
    Number(i128),
    Signal(Slot),
    /// `width` bits, whose rightmost has the given declared index.
    Slice(Box<Expr>, Box<Expr>),
    Concat(Vec<Expr>),
    Unary(&'static str, Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    Choice(Box<[Expr; 3]>),
    /// So many edges later, or earlier if negative.
    Shifted(Box<Expr>, i64),
}

impl Expr {
    fn new(term: Term, width: usize) -> Self {
        Self {
            term,
            width,
            range: (width as i64 - 1, 0),
        }
    }

    /// Refuses a bus where a number is needed.
    pub(crate) fn numeric(self) -> Result<Self, String> {
        match self.width {
            ..=MAX_NUMBER_BITS => Ok(self),
            width => Err(format!(
                "a value of {width} bits is too wide for a number; take a slice of up to {MAX_NUMBER_BITS}"
            )),
        }
    }
}

#[cfg(test)]
mod tests;
