//! One pass over as many frames as fit in a row.

use hw_model::{Facts, Pass};
use polar_core::{Arithmetic, Invalid, Node, NodeKind, OuterCode, Tie, decode_rows};

use super::lane::{PathLane, SAME_LANES, cost_of_all};
use super::metrics::Metrics;
use super::nodes::Nodes;
use crate::decoders::flat::{FlatInstruction, FlatOp, flat_program};
use crate::setup::Setup;
use crate::simd::{Permute, Reach, Row, gather, rows};

/// The check register of each lane. It is kept only if a decision or a stop depends on it.
#[derive(Clone)]
struct Checks {
    outer: OuterCode,
    /// What each bit of each decided node's codeword adds to the register.
    columns: Vec<u64>,
    registers: Row<u64>,
}

impl Checks {
    fn new(outer: &OuterCode, program: &[FlatInstruction], length: usize) -> Self {
        let mut columns = vec![0; length];
        for instruction in program
            .iter()
            .filter(|instruction| matches!(instruction.op, FlatOp::Decide(_)))
        {
            columns[instruction.node().range()]
                .copy_from_slice(&outer.codeword_columns(instruction.node()));
        }
        Self {
            outer: outer.clone(),
            columns,
            registers: [0; 64],
        }
    }

    /// Moves each register to its path's new lane, and adds the node's codeword to it.
    #[inline(always)]
    fn take(&mut self, node: Node, codewords: &[Row<u8>], origins: &Row<u8>, reach: Reach) {
        self.registers = gather(&self.registers, origins, reach);
        for (&column, bits) in self.columns[node.range()].iter().zip(codewords) {
            for (register, &bit) in self.registers.iter_mut().zip(bits) {
                *register ^= column & u64::from(bit).wrapping_neg();
            }
        }
    }

    fn parity_bits(&self, node: Node) -> Row<u8> {
        let place = self.outer.parity_place(node).unwrap_or(0);
        self.registers.map(|register| (register >> place & 1) as u8)
    }
}

/// The decoder of one list size, for the frames of one row.
#[derive(Clone)]
pub(super) struct RowPass<A: Arithmetic> {
    pub(super) timing: Pass,
    /// The number of lanes of one frame: L, rounded up to a power of two.
    pub(super) width: usize,
    pub(super) nodes: Nodes<A::Llr>,
    /// What the pass did for each frame of the row. The caller fills in the tries.
    pub(super) facts: Vec<Facts>,
    arithmetic: A,
    tie: Tie,
    reach: Reach,
    has_list: bool,
    decides_by_forks: bool,
    program: Vec<FlatInstruction>,
    frozen: Vec<bool>,
    checks: Option<Checks>,
    /// For each stage, the lane in which each path that left the newest left child had entered that child.
    left_origins: Vec<Row<u8>>,
}

impl<A: Arithmetic<Llr: PathLane>> RowPass<A> {
    pub(super) fn new(arithmetic: A, setup: Setup, timing: Pass) -> Result<Self, Invalid> {
        let code = setup.code;
        let tie = setup.core.tie;
        let architecture = &timing.architecture;
        let length = code.length();
        let policy = architecture.policy(length)?;
        let program = flat_program(code, &policy)?;
        let width = architecture.paths().next_power_of_two();
        let reach = match width {
            1 => Reach::Nowhere,
            2..=16 => Reach::Near,
            _ => Reach::Far,
        };
        let largest_sum = setup
            .core
            .llr
            .fixed_point()?
            .map(|fixed| length.get() << (fixed.internal_bits() - 1));
        let metrics = Metrics::new(architecture, largest_sum);
        let needs_checks = |instruction: &FlatInstruction| {
            matches!(
                instruction.op,
                FlatOp::Stop | FlatOp::Decide(NodeKind::Leaf)
            )
        };
        let followed = code.outer().filter(|_| program.iter().any(needs_checks));
        Ok(Self {
            width,
            nodes: Nodes::new(tie, reach, policy.forks.unwrap_or_default(), metrics),
            facts: Vec::new(),
            arithmetic,
            tie,
            reach,
            has_list: architecture.list.is_some(),
            decides_by_forks: policy.forks.is_some(),
            checks: followed.map(|outer| Checks::new(outer, &program, length.get() as usize)),
            program,
            frozen: code.frozen()?,
            left_origins: vec![SAME_LANES; length.log2().into()],
            timing,
        })
    }

    /// Decodes `frames` of a block. Their channel LLRs must be in the upper half of `llrs`.
    #[inline(always)]
    pub(super) fn decode(
        &mut self,
        simd: impl Permute,
        frames: &[usize],
        attempt: u32,
        llrs: &mut [Row<A::Llr>],
        sums: &mut [Row<u8>],
    ) {
        self.begin(frames, attempt);
        let reach = self.reach;
        // The lane in which each path entered the subtree that has just ended.
        let mut origins = SAME_LANES;
        let mut stops = 0;
        for index in 0..self.program.len() {
            let instruction = self.program[index];
            let pe = instruction.arithmetic(self.arithmetic);
            let node = instruction.node();
            let bits = node.range();
            let stage = usize::from(node.stage);
            match instruction.op {
                FlatOp::F => rows::f(pe, llrs, bits.len()),
                FlatOp::G | FlatOp::G0 => {
                    if instruction.op == FlatOp::G0 && self.has_list {
                        // The skipped node's metric comes from its f.
                        rows::f(pe, llrs, bits.len());
                        self.nodes
                            .metrics
                            .add::<A::Llr>(&cost_of_all::<_, 0>(rows::of_size(llrs, bits.len())));
                    }
                    self.left_origins[stage] = origins;
                    let left = &sums[node.sibling().range()];
                    rows::g(
                        pe,
                        llrs,
                        left,
                        #[inline(always)]
                        |row| PathLane::moved(simd, row, &origins, reach),
                    );
                }
                FlatOp::Decide(kind) => {
                    if self.decides_by_forks {
                        rows::weigh(pe, llrs, bits.len());
                    }
                    origins = self.decide(
                        simd,
                        kind,
                        node,
                        rows::of_size(llrs, bits.len()),
                        &mut sums[bits],
                    )
                }
                FlatOp::Combine => {
                    rows::combine(
                        &mut sums[bits],
                        #[inline(always)]
                        |row| simd.bytes(row, &origins, reach),
                    );
                    origins = simd.bytes(&self.left_origins[stage - 1], &origins, reach);
                }
                FlatOp::Resort => self.nodes.resort_is_due = true,
                FlatOp::Stop => {
                    if self.stop_hopeless_frames(stops, bits.end as u64) {
                        break;
                    }
                    stops += 1;
                }
                FlatOp::Skip => {
                    sums[bits].fill([0; 64]);
                    origins = SAME_LANES;
                }
            }
        }
        for (facts, &copies) in self.facts.iter_mut().zip(&self.nodes.metrics.copies) {
            if facts.stop.is_none() {
                facts.copies = copies;
            }
        }
    }

    fn begin(&mut self, frames: &[usize], attempt: u32) {
        self.nodes.metrics.begin(frames, attempt);
        self.facts.clear();
        self.facts.resize(frames.len(), Facts::default());
        if let Some(checks) = &mut self.checks {
            checks.registers = [checks.outer.start(); 64];
        }
    }

    #[inline(always)]
    fn decide(
        &mut self,
        simd: impl Permute,
        kind: NodeKind,
        node: Node,
        llrs: &[Row<A::Llr>],
        codewords: &mut [Row<u8>],
    ) -> Row<u8> {
        let mut origins = SAME_LANES;
        if let (NodeKind::Leaf, Some(checks)) = (kind, &self.checks) {
            codewords[0] = checks.parity_bits(node);
            self.nodes.weigh_known(&llrs[0], &codewords[0]);
        } else if self.decides_by_forks {
            origins = self.nodes.decide(simd, kind, llrs, codewords);
        } else {
            simd.apart(
                #[inline(always)]
                || {
                    decode_rows(
                        self.arithmetic,
                        self.tie,
                        kind,
                        llrs,
                        &self.frozen[node.range()],
                        codewords,
                    )
                },
            );
        }
        if let Some(checks) = &mut self.checks {
            checks.take(node, codewords, &origins, self.reach);
        }
        origins
    }

    /// Stops each frame in which every path has a wrong CRC bit, and says whether all frames have
    /// stopped. The lanes of a stopped frame run on, and are ignored.
    #[inline(never)]
    fn stop_hopeless_frames(&mut self, stop: usize, decided: u64) -> bool {
        let Some(checks) = &self.checks else {
            return false;
        };
        let settled = checks.outer.settled(decided);
        let metrics = &self.nodes.metrics;
        for (index, facts) in self.facts.iter_mut().enumerate() {
            let is_lost = |lane: usize| checks.registers[lane] & settled != 0;
            if facts.stop.is_none() && metrics.ranking(index).into_iter().all(is_lost) {
                facts.stop = Some(stop);
                facts.copies = metrics.copies[index];
            }
        }
        self.facts.iter().all(|facts| facts.stop.is_some())
    }
}
