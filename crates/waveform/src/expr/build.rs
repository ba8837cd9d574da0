//! Puts expressions together: their widths, their signs, and where text may stand.

use super::literal::{INTEGER_BITS, digits_value};
use super::names::Names;
use super::operator::{Binary, Family, Reduction, Unary};
use super::sample::text_number;
use super::tree::{Expr, Meaning, Term};
use super::value::{MAX_NUMBER_BITS, Value};
use crate::dump::{Literal, MAX_WIDTH};

/// An expression, or a message that tells the user why it cannot be built.
pub(super) type Built = Result<Expr, String>;

fn constant(value: Value, width: usize) -> Expr {
    Expr::new(Term::Constant(value), width)
}

pub(super) fn quoted(text: &str) -> Expr {
    let number = Value::known(text_number(text.as_bytes()).into());
    Expr {
        meaning: Meaning::Quoted(text.into()),
        ..constant(number, 64)
    }
}

fn is_text(expr: &Expr) -> bool {
    matches!(expr.meaning, Meaning::Text(_) | Meaning::Quoted(_))
}

/// The constant that `name` stands for in an enumeration.
fn named(literals: &[Literal], name: &str, width: usize) -> Built {
    let exact = literals.iter().find(|literal| literal.name == name);
    let found = exact.or_else(|| {
        literals
            .iter()
            .find(|literal| literal.name.eq_ignore_ascii_case(name))
    });
    match found.and_then(|literal| digits_value(&literal.digits, 2)) {
        Some(value) => Ok(constant(value, width)),
        None => {
            let names: Vec<&str> = literals
                .iter()
                .map(|literal| literal.name.as_str())
                .collect();
            Err(format!(
                "the enumeration has no name {name:?}; its names are {}",
                names.join(", ")
            ))
        }
    }
}

/// Prepares `expr` for a comparison with `other`. A name of an enumeration becomes its value. An unsigned
/// literal becomes signed if `other` is signed and has the same width.
fn comparable(expr: Expr, other: &Expr) -> Built {
    match (&expr.meaning, &expr.term, &other.meaning) {
        (Meaning::Quoted(name), _, Meaning::Enumeration(literals)) => {
            named(literals, name, other.width)
        }
        (Meaning::Unsigned, Term::Constant(value), Meaning::Signed)
            if expr.width == other.sized_width =>
        {
            Ok(constant(value.signed(expr.width), expr.width).signed_if(true))
        }
        _ => Ok(expr),
    }
}

impl Expr {
    /// Widens the inversions within the expression to at least `width` bits. Verilog widens an operand before
    /// it inverts it. No other operator depends on the width, since numbers do not wrap here.
    fn widen(&mut self, width: usize) {
        match &mut self.term {
            Term::Invert(operand) => {
                operand.widen(width);
                self.width = self.width.max(width);
            }
            Term::Unary(Unary::Negate, operand) => operand.widen(width),
            Term::Binary(operator, left, right) => match operator.family() {
                Family::Bitwise | Family::Arithmetic => {
                    left.widen(width);
                    right.widen(width);
                }
                Family::Scaling => left.widen(width),
                Family::Logical | Family::Equality | Family::Order => {}
            },
            Term::Choice { yes, no, .. } => {
                yes.widen(width);
                no.widen(width);
            }
            _ => {}
        }
    }

    /// Builds a term of one operand, with the width and the sign of that operand.
    fn like(operand: Expr, term: impl FnOnce(Box<Expr>) -> Term) -> Self {
        let Expr {
            width, sized_width, ..
        } = operand;
        let is_signed = operand.is_signed();
        Self {
            sized_width,
            ..Self::new(term(Box::new(operand)), width)
        }
        .signed_if(is_signed)
    }

    /// Builds a term of two operands. It is as wide as the wider operand, and signed if both are.
    fn like_both(left: Expr, right: Expr, term: impl FnOnce(Box<Expr>, Box<Expr>) -> Term) -> Self {
        let width = left.width.max(right.width);
        let sized_width = left.sized_width.max(right.sized_width);
        let is_signed = left.is_signed() && right.is_signed();
        Self {
            sized_width,
            ..Self::new(term(Box::new(left), Box::new(right)), width)
        }
        .signed_if(is_signed)
    }

    pub(super) fn shifted(self, edges: i64) -> Self {
        Self {
            width: self.width,
            sized_width: self.sized_width,
            indices: self.indices,
            meaning: self.meaning.clone(),
            term: Term::Shifted(Box::new(self), edges),
        }
    }
}

impl Names<'_> {
    /// Prepares an expression for use as bits of any width. A text signal must then be a VHDL boolean.
    pub fn bus(&mut self, expr: Expr) -> Built {
        match &expr.meaning {
            Meaning::Quoted(text) => Err(format!(
                "the text {text:?} is used as bits, or compared with bits whose names the dump \
                 does not give; write the value's number"
            )),
            Meaning::Text(ids) => {
                self.use_as_booleans(ids);
                Ok(Expr::new(
                    Term::Binary(Binary::Equal, Box::new(expr), Box::new(quoted("true"))),
                    1,
                ))
            }
            _ => Ok(expr),
        }
    }

    /// Prepares an expression for use as a number or a condition. Fails if the expression is too wide for
    /// that.
    pub fn number(&mut self, expr: Expr) -> Built {
        let expr = self.bus(expr)?;
        match expr.width {
            ..=MAX_NUMBER_BITS => Ok(expr),
            width => Err(format!(
                "a value of {width} bits is too wide for a number; take a slice of up to {MAX_NUMBER_BITS}"
            )),
        }
    }

    pub(super) fn invert(&mut self, operand: Expr) -> Built {
        Ok(Expr::like(self.bus(operand)?, Term::Invert))
    }

    pub(super) fn unary(&mut self, function: Unary, operand: Expr) -> Built {
        let operand = self.number(operand)?;
        let width = operand.width;
        let term = |operand| Term::Unary(function, operand);
        Ok(match function {
            Unary::Negate => Expr::like(operand, term),
            Unary::Signed | Unary::Unsigned => {
                Expr::new(term(Box::new(operand)), width).signed_if(function == Unary::Signed)
            }
            Unary::Clog2 => Expr {
                sized_width: 0,
                ..Expr::new(term(Box::new(operand)), INTEGER_BITS).signed_if(true)
            },
            Unary::Not | Unary::Rose | Unary::Fell => Expr::new(term(Box::new(operand)), 1),
        })
    }

    pub(super) fn reduction(&mut self, function: Reduction, operand: Expr) -> Built {
        let term = Term::Reduction(function, Box::new(self.bus(operand)?));
        Ok(match function {
            Reduction::Index | Reduction::CountOnes => Expr {
                sized_width: 0,
                ..Expr::new(term, INTEGER_BITS).signed_if(true)
            },
            _ => Expr::new(term, 1),
        })
    }

    pub(super) fn binary(&mut self, operator: Binary, mut left: Expr, mut right: Expr) -> Built {
        if operator == Binary::BitXnor {
            let differing = self.binary(Binary::BitXor, left, right)?;
            return self.invert(differing);
        }
        let family = operator.family();
        if family == Family::Equality {
            left = comparable(left, &right)?;
            right = comparable(right, &left)?;
        }
        let compares_text = family == Family::Equality && is_text(&left) && is_text(&right);
        if !compares_text {
            left = self.number(left)?;
            right = self.number(right)?;
        }
        // Only in a mask does a number without a size widen an inversion, so `~a == 11` can hold.
        let context = match family {
            Family::Bitwise => left.width.max(right.width),
            Family::Equality | Family::Order | Family::Arithmetic => {
                left.sized_width.max(right.sized_width)
            }
            Family::Logical | Family::Scaling => 0,
        };
        left.widen(context);
        right.widen(context);
        let term = |left, right| Term::Binary(operator, left, right);
        Ok(match family {
            Family::Logical | Family::Equality | Family::Order => {
                Expr::new(term(Box::new(left), Box::new(right)), 1)
            }
            Family::Scaling => Expr::like(left, |left| term(left, Box::new(right))),
            Family::Bitwise | Family::Arithmetic => Expr::like_both(left, right, term),
        })
    }

    pub(super) fn choice(&mut self, condition: Expr, mut yes: Expr, mut no: Expr) -> Built {
        let condition = Box::new(self.number(condition)?);
        let term = |yes, no| Term::Choice { condition, yes, no };
        if is_text(&yes) && is_text(&no) {
            let ids = |branch: &Expr| match &branch.meaning {
                Meaning::Text(ids) => ids.clone(),
                _ => Vec::new(),
            };
            let meaning = Meaning::Text([ids(&yes), ids(&no)].concat());
            return Ok(Expr {
                meaning,
                ..Expr::like_both(yes, no, term)
            });
        }
        yes = self.bus(yes)?;
        no = self.bus(no)?;
        let context = yes.sized_width.max(no.sized_width);
        yes.widen(context);
        no.widen(context);
        Ok(Expr::like_both(yes, no, term))
    }

    /// Builds the concatenation of `parts`, repeated `copies` times.
    pub(super) fn concat(&mut self, parts: Vec<Expr>, copies: i64) -> Built {
        let parts = parts
            .into_iter()
            .map(|part| self.bus(part))
            .collect::<Result<Vec<_>, _>>()?;
        let once: usize = parts.iter().map(|part| part.width).sum();
        match once.saturating_mul(copies.max(0) as usize) {
            width @ 1..=MAX_WIDTH => Ok(Expr::new(Term::Concat(parts), width)),
            _ => Err("a bus has 1 to 2^24 bits".into()),
        }
    }

    /// Builds a slice of `width` bits of `whole`. The slice's rightmost bit has the declared index
    /// `rightmost`.
    pub(super) fn slice(&mut self, whole: Expr, rightmost: Expr, width: i64) -> Built {
        let whole = self.bus(whole)?;
        let low = rightmost
            .constant()
            .map_or(0, |index| whole.indices.position(index));
        if width < 1 || low < 0 || low + width > whole.width as i64 {
            return Err(format!(
                "the slice is outside, or against the direction of, [{}:{}]",
                whole.indices.left, whole.indices.right
            ));
        }
        Ok(Expr::new(
            Term::Slice {
                whole: Box::new(whole),
                rightmost: Box::new(rightmost),
            },
            width as usize,
        ))
    }
}
