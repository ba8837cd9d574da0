//! The parts that an expression is made of.

use std::collections::BTreeSet;

use super::operator::Binary;
use super::tree::{Expr, Term};

impl Expr {
    /// The operands of the outermost operation.
    pub(super) fn operands(&self) -> Vec<&Expr> {
        match &self.term {
            Term::Constant(_) | Term::Signal { .. } => Vec::new(),
            Term::Slice { whole, rightmost } => vec![whole, rightmost],
            Term::Concat(parts) => parts.iter().collect(),
            Term::Invert(operand)
            | Term::Unary(_, operand)
            | Term::Reduction(_, operand)
            | Term::Shifted(operand, _) => vec![operand],
            Term::Binary(_, left, right) => vec![left, right],
            Term::Choice { condition, yes, no } => vec![condition, yes, no],
        }
    }

    /// The conditions that the expression joins with OR. It holds exactly if one of them does.
    pub fn alternatives(&self) -> Vec<&Expr> {
        match &self.term {
            Term::Binary(Binary::Or | Binary::BitOr, left, right) if self.width == 1 => {
                [left.alternatives(), right.alternatives()].concat()
            }
            _ => vec![self],
        }
    }

    /// The signals that the expression names, each as a number that is its own within the dump.
    pub fn signals(&self) -> BTreeSet<usize> {
        match self.term {
            Term::Signal { first_limb } => BTreeSet::from([first_limb]),
            _ => self
                .operands()
                .into_iter()
                .flat_map(Expr::signals)
                .collect(),
        }
    }
}
