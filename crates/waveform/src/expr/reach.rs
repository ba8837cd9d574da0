//! How far an expression looks beyond the edge that is being judged.

use super::names::Reach;
use super::operator::Unary;
use super::tree::{Expr, Term};

impl Expr {
    /// How many edges the expression looks back, and ahead, at most.
    pub(crate) fn reach(&self) -> Reach {
        let mut reach = Reach::default();
        for operand in self.operands() {
            let own = operand.reach();
            reach.back = reach.back.max(own.back);
            reach.ahead = reach.ahead.max(own.ahead);
        }
        match self.term {
            Term::Unary(Unary::Rose | Unary::Fell, _) => reach.back += 1,
            Term::Shifted(_, edges) if edges < 0 => reach.back -= edges,
            Term::Shifted(_, edges) => reach.ahead += edges,
            _ => {}
        }
        reach
    }

    /// Whether the expression needs any edge but the one that is being judged.
    pub fn looks_at_other_edges(&self) -> bool {
        let Reach { back, ahead } = self.reach();
        back > 0 || ahead > 0
    }
}
