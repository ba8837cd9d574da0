//! Which results of the PEs are still on their way to memory, and which have left the pipeline.

use std::collections::VecDeque;
use std::ops::Range;

use polar_core::Node;

use crate::Fault;

/// Results that wait are moved back to the start of their queue once they are this many cells into it.
const MAX_DRIFT: u32 = 1 << 12;

/// A chunk of results.
#[derive(Clone, Debug)]
pub(super) struct Chunk {
    pub(super) node: Node,
    /// The chunk's cells in the queue of results.
    pub(super) cells: Range<u32>,
    /// The cycle in which the chunk comes out of the pipeline.
    pub(super) arrival: u64,
}

/// The monitor's record of the PEs' pipeline and of their queue of results.
#[derive(Debug)]
pub(super) struct Pipeline {
    /// Cycles from the arrival of a chunk's operands to its results.
    latency: u64,
    /// The cells of the results that are still to be written.
    waiting: Range<u32>,
    in_flight: VecDeque<Chunk>,
    /// The chunk that the PEs' output register holds, until the next one replaces it.
    pub(super) newest: Option<Chunk>,
}

impl Pipeline {
    pub(super) fn new(latency: u64) -> Self {
        Self {
            latency,
            waiting: 0..0,
            in_flight: VecDeque::new(),
            newest: None,
        }
    }

    /// Starts the queue at cell 0 again, if it is empty or has drifted far enough. Returns the
    /// cells that must move there.
    pub(super) fn rewind(&mut self) -> Range<u32> {
        let Range { start, end } = self.waiting;
        let has_results = start < end;
        if has_results && start < MAX_DRIFT.max(end - start) {
            return 0..0;
        }
        for chunk in &mut self.in_flight {
            chunk.cells = chunk.cells.start - start..chunk.cells.end - start;
        }
        self.waiting = 0..end - start;
        start..end
    }

    /// Whether operands that arrive in `cycle` would be no later than those of the chunk before.
    pub(super) fn would_overtake(&self, cycle: u64) -> bool {
        let newest = self.newest.as_ref();
        newest.is_some_and(|newest| cycle + self.latency <= newest.arrival)
    }

    /// Issues a chunk of `count` results, whose operands arrive in `cycle`. Unless [`Self::keep`] follows, the next chunk takes their cells.
    pub(super) fn issue(&mut self, node: Node, count: u32, cycle: u64) -> Chunk {
        let chunk = Chunk {
            node,
            cells: self.waiting.end..self.waiting.end + count,
            arrival: cycle + self.latency,
        };
        self.newest = Some(chunk.clone());
        chunk
    }

    /// Keeps the chunk that has just been issued until it is written. If the PEs took the chunk in parts,
    /// `earlier` counts the results of the parts before this one, which the output register holds too.
    pub(super) fn keep(&mut self, chunk: &Chunk, earlier: u32) {
        if let Some(newest) = &mut self.newest {
            newest.cells.start -= earlier;
        }
        self.waiting.end = chunk.cells.end;
        self.in_flight.push_back(chunk.clone());
    }

    /// Takes the oldest `count` results, which must have left the pipeline. Returns their first cell.
    pub(super) fn pop(&mut self, node: Node, count: u32, cycle: u64) -> Result<u32, Fault> {
        while self
            .in_flight
            .pop_front_if(|chunk| chunk.arrival <= cycle)
            .is_some()
        {}
        let arrived = self
            .in_flight
            .front()
            .map_or(self.waiting.end, |chunk| chunk.cells.start);
        let first = self.waiting.start;
        if first + count > arrived {
            return Err(Fault::ResultsNotReady(cycle, node));
        }
        self.waiting.start += count;
        Ok(first)
    }
}
