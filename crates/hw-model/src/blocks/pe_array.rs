//! The processing elements, and their results on the way to memory.
//!
//! A chunk is worked out as it issues, and then waits in order: first in the pipeline, then for a
//! write port or in an alignment register.

use std::collections::VecDeque;
use std::ops::Range;

use polar_core::{Arithmetic, Node};

use super::operand_register::Operands;
use super::planes::Planes;
use crate::{Fault, Op};

/// A chunk in the pipeline.
#[derive(Clone, Copy, Debug)]
struct InFlight {
    results: usize,
    /// The cycle in which it comes out.
    arrival: u64,
}

/// The chunk that the PEs' output register holds, until the next one replaces it.
#[derive(Clone, Debug)]
pub(crate) struct Newest {
    pub(crate) node: Node,
    pub(crate) cells: Range<usize>,
    pub(crate) arrival: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct PeArray<A: Arithmetic> {
    arithmetic: A,
    /// Cycles from an issue to its results: the read latency and the pipeline.
    latency: u64,
    pub(crate) results: Planes<A::Llr>,
    /// The cells of `results` that are still to be written.
    waiting: Range<usize>,
    in_flight: VecDeque<InFlight>,
    /// How many of the waiting results are in flight.
    results_in_flight: usize,
    pub(crate) newest: Newest,
}

impl<A: Arithmetic> PeArray<A> {
    pub(crate) fn new(arithmetic: A, latency: u64, root: Node, precompute: bool) -> Self {
        Self {
            arithmetic,
            latency,
            results: Planes::new(0, precompute),
            waiting: 0..0,
            in_flight: VecDeque::new(),
            results_in_flight: 0,
            newest: Newest {
                node: root,
                cells: 0..0,
                arrival: 0,
            },
        }
    }

    pub(crate) fn reset(&mut self) {
        self.waiting = 0..0;
        self.in_flight.clear();
        self.results_in_flight = 0;
        self.newest.cells = 0..0;
    }

    /// Cells for `count` more results, behind those that wait.
    #[inline(always)]
    fn allocate(&mut self, count: usize) -> Range<usize> {
        if self.waiting.is_empty() {
            self.waiting = 0..0;
        }
        if self.waiting.end + count > self.results.llrs.len() {
            let waiting = self.waiting.len();
            self.results
                .shift(self.waiting.start, 4 * (waiting + count));
            self.waiting = 0..waiting;
        }
        self.waiting.end += count;
        self.waiting.end - count..self.waiting.end
    }

    /// Issues a chunk of `node`. Only a g has `sums`.
    #[inline(always)]
    pub(crate) fn compute(
        &mut self,
        op: Op,
        node: Node,
        operands: &Operands<A::Llr>,
        sums: &[u8],
        cycle: u64,
    ) {
        let pe = self.arithmetic;
        let cells = self.allocate(operands.lower.len());
        let pairs = || operands.lower.iter().zip(operands.upper);
        let lanes = self.results.llrs[cells.clone()].iter_mut().zip(pairs());
        match op {
            Op::G => {
                for ((result, (&a, &b)), &sum) in lanes.zip(sums) {
                    *result = pe.g(a, b, sum);
                }
            }
            Op::G0 => lanes.for_each(|(result, (&a, &b))| *result = pe.g(a, b, 0)),
            _ => lanes.for_each(|(result, (&a, &b))| *result = pe.f(a, b)),
        }
        if let (Op::Fg, Some(candidates)) = (op, &mut self.results.candidates) {
            for (sum, plane) in (0..).zip(candidates) {
                for (result, (&a, &b)) in plane[cells.clone()].iter_mut().zip(pairs()) {
                    *result = pe.g(a, b, sum);
                }
            }
        }

        let arrival = cycle + self.latency;
        if self.latency > 0 {
            self.in_flight.push_back(InFlight {
                results: cells.len(),
                arrival,
            });
            self.results_in_flight += cells.len();
        }
        self.newest = Newest {
            node,
            cells,
            arrival,
        };
    }

    /// The cells of the oldest `count` results, which must have come out of the pipeline.
    #[inline(always)]
    pub(crate) fn pop(
        &mut self,
        node: Node,
        count: usize,
        cycle: u64,
    ) -> Result<Range<usize>, Fault> {
        while let Some(chunk) = self.in_flight.pop_front_if(|chunk| chunk.arrival <= cycle) {
            self.results_in_flight -= chunk.results;
        }
        if count + self.results_in_flight > self.waiting.len() {
            return Err(Fault::ResultsNotReady(cycle, node));
        }
        self.waiting.start += count;
        Ok(self.waiting.start - count..self.waiting.start)
    }
}
