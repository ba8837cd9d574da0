//! The blocks of one data path, or of a list's.

use polar_core::{Arithmetic, Code, Invalid, Node, NodeKind, OuterCode, Tie};

use crate::Policy;
use crate::machine::blocks::{
    ChannelMemory, ListUnits, LlrBanks, NodeUnits, OperandRegister, OverflowCounter,
    PartialSumUnit, PathState, PathStates, PeArray, SumsPlace,
};
use crate::timing::Rules;

/// The node that a list is deciding.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct OpenNode {
    pub(super) decision: Option<(NodeKind, Node)>,
    /// How many of its forks have taken effect.
    pub(super) forks_made: usize,
    /// The slot in which the path that ends in slot 0 entered it.
    pub(super) first_origin: usize,
}

/// Cycles in which all else holds still.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hold {
    /// The copies, tries or restarts that have just come up.
    pub(super) count: u64,
    pub(super) cycles_done: u64,
}

impl Hold {
    pub(super) fn of(count: u64) -> Self {
        Self {
            count,
            cycles_done: 0,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Datapath<'a, A: Arithmetic> {
    /// The frozen-bit ROM.
    pub(super) frozen: Vec<bool>,
    pub(super) outer: Option<&'a OuterCode>,
    pub(super) channel: ChannelMemory<A::Llr>,

    // Each of these is there once for each slot.
    pub(super) banks: Vec<LlrBanks<A::Llr>>,
    pub(super) operands: Vec<OperandRegister<A::Llr>>,
    pub(super) pes: Vec<PeArray<A>>,
    pub(super) node_units: NodeUnits<A>,
    pub(super) partial_sums: PartialSumUnit,
    pub(super) paths: PathStates,
    /// What a skipped node costs each path, as far as its sibling's pass has got.
    pub(super) skipped_costs: Vec<f64>,

    /// Set where decisions are made as forks.
    pub(super) list_units: Option<ListUnits<A>>,
    /// Whether each fork has an instruction of its own, as it does in a list.
    pub(super) sorts: bool,
    pub(super) open_node: OpenNode,
    pub(super) hold: Hold,
    /// The slot whose path is put out.
    pub(super) output: usize,

    /// Set once overflows are asked for.
    pub(crate) overflows: Option<OverflowCounter>,

    /// Whether the pass has ended early.
    pub(crate) has_stopped: bool,
    /// The decided bits of u.
    pub(crate) bits: Vec<u8>,
    pub(crate) cycle: u64,
}

impl<'a, A: Arithmetic> Datapath<'a, A> {
    pub(crate) fn new(
        arithmetic: A,
        tie: Tie,
        code: &'a Code,
        rules: &Rules,
        policy: &Policy,
    ) -> Result<Self, Invalid> {
        let Rules {
            architecture,
            layout,
            ..
        } = rules;
        let length = code.length().listed()?;
        let paths = architecture.paths();
        let precompute = policy.precompute;
        Ok(Self {
            frozen: code.frozen()?,
            outer: code.outer(),
            channel: ChannelMemory::new(layout),
            banks: vec![LlrBanks::new(layout, precompute); paths],
            operands: vec![OperandRegister::new(length, precompute); paths],
            pes: vec![PeArray::new(arithmetic, precompute); paths],
            node_units: NodeUnits::new(arithmetic, tie, length, paths),
            partial_sums: PartialSumUnit::new(layout.channel_stage, paths),
            paths: PathStates::new(paths),
            skipped_costs: vec![0.0; paths],
            list_units: policy
                .forks
                .map(|limits| ListUnits::new(arithmetic, tie, architecture, limits)),
            sorts: architecture.list.is_some(),
            open_node: OpenNode::default(),
            hold: Hold::default(),
            output: 0,
            overflows: None,
            has_stopped: false,
            bits: vec![0; length],
            cycle: 0,
        })
    }

    /// Starts an attempt at a frame. `cycles_before` is `None` unless it is a retry.
    pub(crate) fn begin(&mut self, llrs: &[f64], attempt: u32, cycles_before: Option<u64>) {
        self.cycle = cycles_before.unwrap_or(0);
        self.hold = Hold::of(cycles_before.is_some().into());
        self.has_stopped = false;
        self.output = 0;
        self.channel.load(llrs);
        self.skipped_costs.fill(0.0);
        self.paths.slots.fill(PathState {
            checks: self.outer.map_or(0, OuterCode::start),
            ..PathState::default()
        });
        if let Some(units) = &mut self.list_units {
            units.metrics.begin(attempt);
        }
    }

    pub(crate) fn count_overflows(&mut self) {
        self.overflows = Some(OverflowCounter::new(self.root().stage));
    }

    pub(super) fn root(&self) -> SumsPlace {
        SumsPlace::left(self.bits.len().ilog2() as u8)
    }

    /// The codeword in the partial-sum unit, once the frame is decoded.
    pub(crate) fn codeword(&self) -> &[u8] {
        self.partial_sums.get(self.root(), self.output)
    }

    /// By slot, if there is a list.
    pub(crate) fn metrics(&self) -> &[f64] {
        match &self.list_units {
            Some(units) if self.sorts => units.metrics.metrics(),
            _ => &[],
        }
    }
}
