//! The processing elements, and their results on the way to memory.
//!
//! A chunk is worked out as it issues, and then waits in a queue: first in the pipeline, then for a
//! write port or in an alignment register.

use polar_core::Arithmetic;

use super::planes::Planes;
use crate::Op;

/// The PEs of one slot, and their queue of results.
#[derive(Clone, Debug)]
pub(crate) struct PeArray<A: Arithmetic> {
    pub(crate) arithmetic: A,
    pub(crate) results: Planes<A::Llr>,
}

impl<A: Arithmetic> PeArray<A> {
    pub(crate) fn new(arithmetic: A, precompute: bool) -> Self {
        Self {
            arithmetic,
            results: Planes::new(0, precompute),
        }
    }

    /// Computes a chunk, and puts its results into the queue from cell `first` on. Only a g uses `sums`.
    #[inline(always)]
    pub(crate) fn compute(
        &mut self,
        op: Op,
        stage: u8,
        [lower, upper]: [&[A::Llr]; 2],
        sums: &[u8],
        first: usize,
    ) {
        let pe = self.arithmetic.at_stage(stage);
        let cells = first..first + lower.len();
        if cells.end > self.results.llrs.len() {
            self.results.grow(cells.end);
        }
        let results = &mut self.results.llrs[cells.clone()];
        let pairs = || lower.iter().zip(upper);
        #[expect(
            clippy::wildcard_enum_match_arm,
            reason = "no other operation uses the PEs"
        )]
        match op {
            // Half of SC's chunks are one LLR, for which setting up a loop costs more than the work.
            Op::F if results.len() == 1 => results[0] = pe.f(lower[0], upper[0]),
            Op::G if results.len() == 1 => results[0] = pe.g(lower[0], upper[0], sums[0]),
            Op::G => {
                for ((result, (&a, &b)), &sum) in results.iter_mut().zip(pairs()).zip(sums) {
                    *result = pe.g(a, b, sum);
                }
            }
            Op::G0 => {
                for (result, (&a, &b)) in results.iter_mut().zip(pairs()) {
                    *result = pe.g(a, b, 0);
                }
            }
            Op::F | Op::Fg => {
                for (result, (&a, &b)) in results.iter_mut().zip(pairs()) {
                    *result = pe.f(a, b);
                }
            }
            other => unreachable!("the PEs do not compute {other:?}"),
        }
        if let (Op::Fg, Some(candidates)) = (op, &mut self.results.candidates) {
            for (sum, plane) in (0..).zip(candidates) {
                for (result, (&a, &b)) in plane[cells.clone()].iter_mut().zip(pairs()) {
                    *result = pe.g(a, b, sum);
                }
            }
        }
    }
}
