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
    /// How many of the node's forks have taken effect.
    pub(super) forks_made: usize,
    /// The slot in which the path that ends up in slot 0 entered the node.
    pub(super) first_origin: usize,
}

/// Where a pass stands among the passes of its frame. The default is the first pass.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PassStart {
    /// Whether an earlier pass has failed the CRC.
    pub(crate) is_retry: bool,
    /// Which decision a flip decoder flips. Attempt 0 flips none.
    pub(crate) attempt: u32,
    /// The cycles that the earlier passes took.
    pub(crate) cycles_before: u64,
}

/// The progress of a hold, in which the whole decoder stands still.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hold {
    /// The number of copies, tries or restarts that have just come up.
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

/// All the blocks that hold or compute values, in the arithmetic `A`.
pub(super) struct Datapath<A: Arithmetic> {
    /// The frozen-bit ROM.
    pub(super) frozen: Vec<bool>,
    pub(super) outer: Option<OuterCode>,
    pub(super) channel: ChannelMemory<A::Llr>,

    // Each of these is there once for each slot.
    pub(super) banks: Vec<LlrBanks<A::Llr>>,
    pub(super) operands: Vec<OperandRegister<A::Llr>>,
    pub(super) pes: Vec<PeArray<A>>,
    pub(super) node_units: NodeUnits<A>,
    pub(super) partial_sums: PartialSumUnit,
    pub(super) paths: PathStates,
    /// What a skipped node costs each path, as far as the scan of its sibling's `g0` has got.
    pub(super) skipped_costs: Vec<f64>,

    /// The node units that make decisions as forks. Only a list decoder or a flip decoder has them.
    pub(super) list_units: Option<ListUnits<A>>,
    /// Whether each fork has an instruction of its own, as it does in a list.
    pub(super) sorts: bool,
    pub(super) open_node: OpenNode,
    pub(super) hold: Hold,
    /// The slot whose path is put out.
    pub(super) output: usize,

    /// The counts of overflows. It is `None` until they are asked for.
    pub(super) overflows: Option<OverflowCounter>,

    /// Whether the pass has ended early.
    pub(super) has_stopped: bool,
    /// The decided bits of u.
    pub(super) bits: Vec<u8>,
    pub(super) cycle: u64,
}

impl<A: Arithmetic> Datapath<A> {
    pub(super) fn new(
        arithmetic: A,
        tie: Tie,
        code: &Code,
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
            outer: code.outer().cloned(),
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

    pub(super) fn begin(&mut self, llrs: &[f64], start: PassStart) {
        self.cycle = start.cycles_before;
        self.hold = Hold::of(if start.is_retry { 1 } else { 0 });
        self.has_stopped = false;
        self.output = 0;
        self.channel.load(llrs);
        self.skipped_costs.fill(0.0);
        self.paths.slots.fill(PathState {
            checks: self.outer.as_ref().map_or(0, OuterCode::start),
            ..PathState::default()
        });
        if let Some(units) = &mut self.list_units {
            units.metrics.begin(start.attempt);
        }
    }

    pub(super) fn root(&self) -> SumsPlace {
        SumsPlace::left(self.bits.len().ilog2() as u8)
    }
}
