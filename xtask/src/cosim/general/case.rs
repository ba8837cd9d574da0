//! A design that both the model and the general decoder can describe.

use polar_core::NodeKind;

use super::cost_rule::CostRule;
use super::node_rule::NodeRule;

#[derive(Debug)]
pub struct Case {
    /// 1 is frozen.
    pub mask: String,
    pub pes: u32,
    pub pipeline_cycles: u32,
    pub scheduler: Scheduler,
    pub memory: Memory,
    pub arithmetic: Arithmetic,
    pub controller: Controller,
    pub partial_sums: PartialSums,
    pub frame: Frame,
}

#[derive(Debug)]
pub struct Frame {
    pub start_cycles: u32,
    pub load_width_llrs: u32,
    pub setup_cycles: u32,
    pub unload_width_bits: Option<u32>,
    pub unloads_all: bool,
    pub finish_cycles: u32,
    pub double_buffered: bool,
    /// The frames that are interleaved.
    pub contexts: u32,
    pub fills_pes: bool,
    /// With 0, the testbench starts each frame as early as it can.
    pub pause: u32,
}

/// `decision` and `after_last_bit` are numbered as in config.vh. A cost that is `None` is free.
#[derive(Debug)]
pub struct Controller {
    pub f: Cost,
    pub g: Cost,
    pub decide: Cost,
    pub store: Option<Cost>,
    pub combine: Option<Cost>,
    pub skip: Option<Cost>,
    pub decision: u32,
    pub after_last_bit: u32,
    pub partial_sum_width_bits: Option<u32>,
    pub rules: Vec<CostRule>,
}

#[derive(Debug, Default)]
pub struct PartialSums {
    pub read_latency_cycles: u32,
    /// 0 is as many as are wanted.
    pub ports: u32,
    pub overlapped: bool,
}

#[derive(Debug)]
pub struct Scheduler {
    pub leaf_bits: u32,
    pub leaf: Unit,
    /// In the order in which they are tried, so the added rules come last.
    pub rules: Vec<NodeRule>,
    /// The unit of each rule's kind. Rate-0 has none.
    pub nodes: Vec<Unit>,
    pub skip_rate0: bool,
    pub skip_leading_frozen: bool,
    pub precompute: bool,
}

impl Scheduler {
    pub fn skips(&self) -> bool {
        self.skip_rate0 || self.skip_leading_frozen
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Unit {
    pub kind: NodeKind,
    pub latency_cycles: u32,
    /// `None` if it is merged.
    pub pass: Option<Pass>,
}

#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub pairs: u32,
    pub chunk_cycles: u32,
}

#[derive(Debug)]
pub struct Memory {
    pub banks: u32,
    pub word_llrs: u32,
    pub is_single_port: bool,
    pub read_latency_cycles: u32,
    pub write_latency_cycles: u32,
    pub bypass: bool,
    pub unstored_stages: Vec<u32>,
    pub on_demand: Vec<u32>,
    pub flip_flops_below: Option<u32>,
}

/// `overflow`, `halve_g` and `cancelled_sign` are numbered as in config.vh.
#[derive(Debug)]
pub struct Arithmetic {
    pub channel_bits: u32,
    pub widths: Vec<u32>,
    pub overflow: u32,
    pub halve_g: u32,
    pub signs: Signs,
    pub cancelled_sign: u32,
    pub node_sum_bits: Option<u32>,
    pub tie_is_one: bool,
}

/// Where f and g work on signs and magnitudes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signs {
    Off,
    Pes,
    Leaves,
    Below(u32),
}

/// Each part is for stage 0, and then for all higher stages.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub before: [u32; 2],
    pub chunk: [u32; 2],
    pub after: [u32; 2],
}

impl Controller {
    pub fn sums_have_chunks(&self) -> bool {
        let mut costs = self.store.iter().chain(&self.combine);
        costs.any(|cost| cost.chunk != [0, 0])
    }

    pub fn shares_g(&self) -> bool {
        self.decision >= 2
    }
}

impl Case {
    /// The names of the design's settings that the judge counts.
    pub fn settings(&self) -> Vec<&'static str> {
        let Self {
            memory, arithmetic, ..
        } = self;
        let has_flip_flops = memory.flip_flops_below.is_some();
        let is_slow = memory.read_latency_cycles > 0 && memory.write_latency_cycles > 0;
        let has_signs_in_pes = matches!(arithmetic.signs, Signs::Pes | Signs::Below(_));
        let settings = [
            ("node_sum_bits", arithmetic.node_sum_bits.is_some()),
            ("signs_below", matches!(arithmetic.signs, Signs::Below(_))),
            (
                "positive",
                has_signs_in_pes && arithmetic.cancelled_sign == 3,
            ),
            ("saturate_magnitudes", arithmetic.overflow == 3),
            ("flip_flops", has_flip_flops),
            ("flip_flops_behind_slow_memory", has_flip_flops && is_slow),
        ];
        let present = settings.into_iter().filter(|&(_, is_set)| is_set);
        present.map(|(name, _)| name).collect()
    }
}
