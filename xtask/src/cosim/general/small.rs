//! One small design of the general decoder, whose dumps are short enough to be mutated at every edge.

use polar_core::NodeKind;

use super::case::{
    Arithmetic, Case, Controller, Cost, Frame, Memory, PartialSums, Pass, Scheduler, Signs, Unit,
};
use super::node_rule::NodeRule;

impl Case {
    /// A short code with scans, stalls, overheads and both ports. With one context, it has a double buffer.
    pub fn small(contexts: u32) -> Self {
        let one_cycle = Cost {
            chunk: [1, 1],
            ..Cost::default()
        };
        let unit = |kind, pass| Unit {
            kind,
            latency_cycles: 0,
            pass,
        };
        let scan = Pass {
            pairs: 2,
            chunk_cycles: 1,
        };
        let scanned_repetition = NodeRule {
            is_merged: false,
            ..NodeRule::new(NodeKind::Rep)
        };
        Self {
            mask: "11101000".into(),
            pes: 2,
            pipeline_cycles: 1,
            scheduler: Scheduler {
                leaf_bits: 1,
                leaf: unit(NodeKind::Leaf, None),
                rules: vec![scanned_repetition, NodeRule::new(NodeKind::Rate1)],
                nodes: vec![unit(NodeKind::Rep, Some(scan)), unit(NodeKind::Rate1, None)],
                skip_rate0: false,
                skip_leading_frozen: false,
                precompute: false,
            },
            memory: Memory {
                banks: 1,
                word_llrs: 4,
                is_single_port: false,
                read_latency_cycles: 0,
                write_latency_cycles: 0,
                bypass: true,
                unstored_stages: Vec::new(),
                on_demand: Vec::new(),
                flip_flops_below: None,
            },
            arithmetic: Arithmetic {
                channel_bits: 5,
                widths: vec![6],
                overflow: 0,
                halve_g: 0,
                signs: Signs::Off,
                cancelled_sign: 1,
                node_sum_bits: None,
                tie_is_one: false,
            },
            controller: Controller {
                f: one_cycle,
                g: Cost {
                    before: [1, 1],
                    ..one_cycle
                },
                decide: one_cycle,
                store: None,
                combine: Some(one_cycle),
                skip: None,
                decision: 0,
                after_last_bit: 1,
                partial_sum_width_bits: None,
                rules: Vec::new(),
            },
            partial_sums: PartialSums::default(),
            frame: Frame {
                start_cycles: 1,
                load_width_llrs: 4,
                setup_cycles: 1,
                unload_width_bits: Some(3),
                unloads_all: false,
                finish_cycles: 1,
                double_buffered: contexts == 1,
                contexts,
                fills_pes: true,
                pause: 0,
            },
        }
    }
}
