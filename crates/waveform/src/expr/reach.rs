//! How far an expression looks beyond the edge that is being judged.

use super::names::Reach;
use super::operator::Unary;
use super::tree::{Expr, Term};

impl Reach {
    /// The reach of several operands together.
    fn of_all<'a>(operands: impl IntoIterator<Item = &'a Expr>) -> Self {
        let mut all = Self::default();
        for operand in operands {
            let own = operand.reach();
            all.back = all.back.max(own.back);
            all.ahead = all.ahead.max(own.ahead);
        }
        all
    }
}

impl Expr {
    /// How many edges the expression looks back, and ahead, at most.
    pub(crate) fn reach(&self) -> Reach {
        match &self.term {
            Term::Constant(_) | Term::Signal { .. } => Reach::default(),
            Term::Slice { whole, rightmost } => Reach::of_all([&**whole, rightmost]),
            Term::Concat(parts) => Reach::of_all(parts),
            Term::Unary(Unary::Rose | Unary::Fell, operand) => {
                let mut reach = operand.reach();
                reach.back += 1;
                reach
            }
            Term::Invert(operand) | Term::Unary(_, operand) | Term::Reduction(_, operand) => {
                operand.reach()
            }
            Term::Binary(_, left, right) => Reach::of_all([&**left, right]),
            Term::Choice { condition, yes, no } => Reach::of_all([&**condition, yes, no]),
            Term::Shifted(operand, edges) => {
                let mut reach = operand.reach();
                if *edges < 0 {
                    reach.back -= edges;
                } else {
                    reach.ahead += edges;
                }
                reach
            }
        }
    }

    /// Whether the expression needs any edge but the one that is being judged.
    pub fn looks_at_other_edges(&self) -> bool {
        let Reach { back, ahead } = self.reach();
        back > 0 || ahead > 0
    }
}
