//! An expression, bound to the signals of one dump.

use super::operator::{Binary, Reduction, Unary};
use super::value::Value;
use crate::dump::{Indices, Literal};

/// An expression whose names have been bound to the signals of one dump.
#[derive(Clone, Debug)]
pub struct Expr {
    pub(super) term: Term,
    /// The number of bits in the expression's value.
    pub width: usize,
    /// The width that the expression would have if each number without a size, such as `11`, had no bits.
    pub(super) sized_width: usize,
    pub(super) indices: Indices,
    pub(super) meaning: Meaning,
}

/// What an expression's bits stand for.
#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Unsigned,
    Signed,
    /// An unsigned number whose values have names.
    Enumeration(Vec<Literal>),
    /// Text in quotes.
    Quoted(String),
    /// The text of the signals with these ids.
    Text(Vec<usize>),
}

/// The outermost operation of an expression, with its operands.
#[derive(Clone, Debug)]
pub(super) enum Term {
    Constant(Value),
    Signal {
        first_limb: usize,
    },
    /// Some bits of `whole`. The rightmost of them has the declared index `rightmost`.
    Slice {
        whole: Box<Expr>,
        rightmost: Box<Expr>,
    },
    /// A concatenation, with the leftmost part first. The parts are repeated to fill the expression's width.
    Concat(Vec<Expr>),
    Invert(Box<Expr>),
    Unary(Unary, Box<Expr>),
    Reduction(Reduction, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
    Choice {
        condition: Box<Expr>,
        yes: Box<Expr>,
        no: Box<Expr>,
    },
    /// The operand's value this many edges later, or earlier if the number is negative.
    Shifted(Box<Expr>, i64),
}

impl Expr {
    /// Makes an unsigned expression whose bits are numbered from `width` − 1 down to 0.
    pub(super) fn new(term: Term, width: usize) -> Self {
        Self {
            term,
            width,
            sized_width: width,
            indices: Indices::plain(width),
            meaning: Meaning::Unsigned,
        }
    }

    pub(super) fn is_signed(&self) -> bool {
        matches!(self.meaning, Meaning::Signed)
    }

    pub(super) fn signed_if(mut self, is_signed: bool) -> Self {
        if is_signed {
            self.meaning = Meaning::Signed;
        }
        self
    }
}
