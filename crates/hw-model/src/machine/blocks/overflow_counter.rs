//! Counts the results of f and g that did not fit. It only watches, and changes no value.

use polar_core::{Arithmetic, InnerOperation};
use serde::Serialize;

use crate::Op;

/// How many results at one stage were saturated or wrapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Overflows {
    /// The number of results of f that did not fit.
    pub f: u64,
    /// The number of results of g that did not fit.
    pub g: u64,
}

impl std::ops::AddAssign for Overflows {
    fn add_assign(&mut self, other: Self) {
        self.f += other.f;
        self.g += other.g;
    }
}

/// The counts of overflows at every stage.
#[derive(Clone, Debug)]
pub(crate) struct OverflowCounter {
    pub(crate) by_stage: Vec<Overflows>,
}

impl OverflowCounter {
    pub(crate) fn new(stages: u8) -> Self {
        Self {
            by_stage: vec![Overflows::default(); stages.into()],
        }
    }

    /// Counts the overflows in one chunk of an operation. Only a g uses `sums`.
    #[inline(never)]
    pub(crate) fn chunk<A: Arithmetic>(
        &mut self,
        arithmetic: A,
        op: Op,
        stage: u8,
        [lower, upper]: [&[A::Llr]; 2],
        sums: &[u8],
    ) {
        let pe = arithmetic.at_stage(stage);
        let counts = &mut self.by_stage[usize::from(stage)];
        let pairs = || lower.iter().zip(upper);
        let of_f = || pairs().filter(|&(&a, &b)| pe.f_overflows(a, b)).count() as u64;
        let of_g = |sum| {
            pairs()
                .filter(|&(&a, &b)| pe.g_overflows(a, b, sum))
                .count() as u64
        };
        #[expect(
            clippy::wildcard_enum_match_arm,
            reason = "no other operation uses the PEs"
        )]
        match op {
            Op::G => {
                for ((&a, &b), &sum) in pairs().zip(sums) {
                    counts.g += u64::from(pe.g_overflows(a, b, sum));
                }
            }
            Op::G0 => counts.g += of_g(0),
            Op::Fg => {
                counts.f += of_f();
                counts.g += of_g(0) + of_g(1);
            }
            Op::F => counts.f += of_f(),
            other => unreachable!("the PEs do not compute {other:?}"),
        }
    }

    /// Counts the overflows of an f or a g inside a node unit.
    pub(crate) fn inner<A: Arithmetic>(&mut self, operation: InnerOperation<A>) {
        let stage = operation.operands[0].len().ilog2() as u8;
        let (op, sums) = match operation.sums {
            Some(sums) => (Op::G, sums),
            None => (Op::F, [].as_slice()),
        };
        self.chunk(operation.arithmetic, op, stage, operation.operands, sums);
    }
}
