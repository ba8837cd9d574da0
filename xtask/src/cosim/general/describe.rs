//! A case as a config for the model, and as config.vh for the RTL.

use polar_core::NodeKind;

use super::case::{
    Arithmetic, Case, Controller, Cost, Frame, Memory, PartialSums, Scheduler, Signs, Unit,
};
use super::cost_rule::CostRule;
use super::node_rule::{HIGHEST_STAGE, NodeRule, mask_bits};

/// As a Verilog number, with the first in the lowest byte.
fn bytes(values: &[u32]) -> String {
    let digits: Vec<_> = values
        .iter()
        .rev()
        .map(|value| format!("{value:02x}"))
        .collect();
    format!("{}'h{}", 8 * values.len(), digits.concat())
}

/// As a Verilog concatenation of the bytes of each row, with the first row in the lowest.
fn rows(rows: impl DoubleEndedIterator<Item = Vec<u32>>) -> String {
    let numbers: Vec<_> = rows.rev().map(|row| bytes(&row)).collect();
    if numbers.is_empty() {
        return "0".into();
    }
    format!("{{{}}}", numbers.join(", "))
}

impl Cost {
    fn ron(self) -> String {
        let Self {
            before,
            chunk,
            after,
        } = self;
        format!("(before_cycles: {before:?}, chunk_cycles: {chunk:?}, after_cycles: {after:?})")
    }

    fn verilog(self) -> String {
        let at = |entry: usize| [self.before[entry], self.chunk[entry], self.after[entry]];
        bytes(&[at(0), at(1)].concat())
    }
}

impl Controller {
    fn ron(&self) -> String {
        let decision = ["Free", "OwnCycle", "WithNextG", "WithSiblingG"][self.decision as usize];
        let after_last_bit = ["Nothing", "Decision", "Everything"][self.after_last_bit as usize];
        let decide = match self.decide {
            Cost { before, after, .. } if decision == "Free" => {
                format!("(before_cycles: {before:?}, after_cycles: {after:?})")
            }
            cost => cost.ron(),
        };
        let [f, g] = [self.f, self.g].map(Cost::ron);
        let [store, combine, skip] =
            [self.store, self.combine, self.skip].map(|cost| cost.map_or("()".into(), Cost::ron));
        let width = self.partial_sum_width_bits;
        let rules: String = self.rules.iter().map(CostRule::ron).collect();
        format!(
            "controller: (f: {f}, g: {g}, decide: {decide},
                 store: {store}, combine: {combine}, skip: {skip},
                 decision: {decision}, after_last_bit: {after_last_bit}, partial_sum_width_bits: {width:?},
                 rules: [{rules}])"
        )
    }
}

impl Frame {
    fn ron(&self) -> String {
        let Self {
            start_cycles,
            load_width_llrs,
            setup_cycles,
            unload_width_bits,
            finish_cycles,
            double_buffered,
            ..
        } = self;
        let unload = if self.unloads_all {
            "All"
        } else {
            "Information"
        };
        let fills = if self.fills_pes {
            "IdlePes"
        } else {
            "IdleCycles"
        };
        let in_flight = match self.contexts {
            1 => "None".into(),
            frames => format!("Interleaved(frames: {frames}, fills: {fills})"),
        };
        format!("frame: (start_cycles: {start_cycles}, load_width_llrs: {load_width_llrs}, setup_cycles: {setup_cycles},
                 unload_width_bits: {unload_width_bits:?}, unload: {unload}, finish_cycles: {finish_cycles},
                 double_buffered: {double_buffered}),
             in_flight: {in_flight}")
    }
}

impl PartialSums {
    fn ron(&self) -> String {
        let Self {
            read_latency_cycles,
            overlapped,
            ..
        } = self;
        let ports = ["None", "Single", "Dual"][self.ports as usize];
        format!(
            "partial_sums: (read_latency_cycles: {read_latency_cycles}, ports: {ports}, overlapped: {overlapped})"
        )
    }
}

impl Unit {
    fn ron(&self) -> String {
        let pass = self.pass.map_or(String::new(), |pass| {
            format!(
                "width_llrs: {}, chunk_cycles: {}",
                2 * pass.pairs,
                pass.chunk_cycles
            )
        });
        format!(
            "{}: (latency_cycles: {}, {pass}),",
            self.kind.name(),
            self.latency_cycles
        )
    }
}

impl Scheduler {
    fn units(&self) -> impl Iterator<Item = &Unit> {
        self.nodes.iter().chain([&self.leaf])
    }

    fn ron(&self) -> String {
        let Self {
            leaf_bits,
            skip_rate0,
            skip_leading_frozen,
            precompute,
            ..
        } = self;
        let rules = |are_added: bool| -> String {
            let chosen = self.rules.iter().filter(|rule| rule.is_added == are_added);
            chosen.map(NodeRule::ron).collect()
        };
        let (nodes, add_nodes) = (rules(false), rules(true));
        let units: String = self.units().map(Unit::ron).collect();
        let merge_leaf = match leaf_bits {
            1 => "None".into(),
            _ => self.leaf.pass.is_none().to_string(),
        };
        format!(
            "scheduler: Custom(nodes: [{nodes}],
                 add_nodes: [{add_nodes}], leaf_bits: {leaf_bits},
                 merge_leaf: {merge_leaf}, skip_rate0: {skip_rate0},
                 skip_leading_frozen: {skip_leading_frozen}, precompute: {precompute}),
             node_units: ({units})"
        )
    }

    /// A byte for each kind.
    fn by_kind(&self, default: u32, field: fn(&Unit) -> Option<u32>) -> String {
        let of = |kind: &NodeKind| {
            let unit = self.units().find(|unit| unit.kind == *kind);
            unit.and_then(field).unwrap_or(default)
        };
        bytes(&NodeKind::ALL.iter().map(of).collect::<Vec<_>>())
    }
}

impl Memory {
    fn ron(&self) -> String {
        let Self {
            banks,
            word_llrs,
            read_latency_cycles,
            write_latency_cycles,
            bypass,
            on_demand,
            flip_flops_below,
            ..
        } = self;
        let ports = if self.is_single_port {
            "Single"
        } else {
            "Dual"
        };
        let recompute = match &self.unstored_stages[..] {
            [] => "None".into(),
            stages => format!("Stages({stages:?})"),
        };
        format!(
            "memory: (banks: {banks}, word_llrs: {word_llrs}, ports: {ports}, bypass: {bypass},
                 read_latency_cycles: {read_latency_cycles}, write_latency_cycles: {write_latency_cycles},
                 recompute: {recompute}, on_demand: {on_demand:?}, flip_flops_below: {flip_flops_below:?})"
        )
    }
}

impl Arithmetic {
    fn ron(&self) -> String {
        let Self {
            channel_bits,
            widths,
            node_sum_bits,
            ..
        } = self;
        let overflow = [
            "Saturate",
            "SaturateTwosComplement",
            "Wrap",
            "SaturateMagnitudes",
        ][self.overflow as usize];
        let halve_g = ["Off", "Floor", "TowardZero", "AwayFromZero"][self.halve_g as usize];
        let cancelled = ["First", "Second", "Positive"][self.cancelled_sign as usize - 1];
        let signs = match self.signs {
            Signs::Off => "Off".into(),
            Signs::Pes => format!("Pes({cancelled})"),
            Signs::Leaves => format!("Leaves({cancelled})"),
            Signs::Below(stage) => format!("Below({stage}, {cancelled})"),
        };
        let tie = if self.tie_is_one { "One" } else { "Zero" };
        format!(
            "llr: Fixed(channel_bits: {channel_bits}, internal_bits: {widths:?}, overflow: {overflow},
                 halve_g: {halve_g}, sign_magnitude: {signs}, node_sum_bits: {node_sum_bits:?}),
             tie: {tie}"
        )
    }
}

impl Case {
    pub fn config(&self) -> String {
        let Self {
            mask,
            pes,
            pipeline_cycles,
            ..
        } = self;

        let sections = [
            format!("code: (construction: Mask(\"{mask}\"))"),
            format!("pe: (count: {pes}, pipeline_cycles: {pipeline_cycles})"),
            self.scheduler.ron(),
            self.memory.ron(),
            self.arithmetic.ron(),
            self.controller.ron(),
            self.partial_sums.ron(),
            self.frame.ron(),
            "channel: Awgn(Sigma(0.9))".into(),
        ];
        format!("({})", sections.join(",\n"))
    }

    pub fn header(&self) -> String {
        let Self {
            scheduler,
            memory,
            arithmetic,
            controller,
            partial_sums,
            frame,
            ..
        } = self;
        let mut widths = arithmetic.widths.clone();
        widths.resize(8, widths[widths.len() - 1]);
        let first_bit = self
            .mask
            .find('0')
            .filter(|_| scheduler.skip_leading_frozen);
        let signs_below = match arithmetic.signs {
            Signs::Off | Signs::Leaves => 0,
            Signs::Pes => HIGHEST_STAGE,
            Signs::Below(stage) => stage,
        };
        let numbers = [
            ("N", self.mask.len() as u32),
            ("P", self.pes),
            ("NODE_RULE_COUNT", scheduler.rules.len() as u32),
            ("SKIP_RATE0", scheduler.skip_rate0.into()),
            ("MERGE_LEAF", scheduler.leaf.pass.is_none().into()),
            ("PRECOMPUTE", scheduler.precompute.into()),
            ("FIRST_BIT", first_bit.unwrap_or(0) as u32),
            ("CHANNEL_BITS", arithmetic.channel_bits),
            ("OVERFLOW", arithmetic.overflow),
            ("HALVE_G", arithmetic.halve_g),
            ("SIGNS_BELOW", signs_below),
            (
                "SIGNS_IN_LEAVES",
                (arithmetic.signs == Signs::Leaves).into(),
            ),
            ("CANCELLED_SIGN", arithmetic.cancelled_sign),
            ("NODE_SUM_BITS", arithmetic.node_sum_bits.unwrap_or(0)),
            ("TIE_IS_ONE", arithmetic.tie_is_one.into()),
            ("LEAF_BITS", scheduler.leaf_bits),
            ("BANKS", memory.banks),
            ("WORD_LLRS", memory.word_llrs),
            ("SINGLE_PORT", memory.is_single_port.into()),
            ("READ_LATENCY", memory.read_latency_cycles),
            ("PE_PIPELINE", self.pipeline_cycles),
            (
                "UNSTORED_STAGES",
                memory.unstored_stages.iter().map(|stage| 1 << stage).sum(),
            ),
            (
                "ON_DEMAND_STAGES",
                memory.on_demand.iter().map(|stage| 1 << stage).sum(),
            ),
            ("FLIP_FLOPS_BELOW", memory.flip_flops_below.unwrap_or(0)),
            ("START_CYCLES", frame.start_cycles),
            ("LOAD_WIDTH", frame.load_width_llrs),
            ("SETUP_CYCLES", frame.setup_cycles),
            ("UNLOAD_WIDTH", frame.unload_width_bits.unwrap_or(0)),
            ("UNLOADS_ALL", frame.unloads_all.into()),
            ("FINISH_CYCLES", frame.finish_cycles),
            ("DOUBLE_BUFFERED", frame.double_buffered.into()),
            ("CONTEXTS", frame.contexts),
            ("FILLS_PES", frame.fills_pes.into()),
            ("PAUSE", frame.pause),
            ("COST_RULE_COUNT", controller.rules.len() as u32),
            ("DECISION", controller.decision),
            ("AFTER_LAST_BIT", controller.after_last_bit),
            (
                "SUMS_WIDTH",
                controller
                    .partial_sum_width_bits
                    .unwrap_or(self.mask.len() as u32),
            ),
            ("SUMS_LATENCY", partial_sums.read_latency_cycles),
            ("SUMS_PORTS", partial_sums.ports),
            ("OVERLAPPED", partial_sums.overlapped.into()),
            (
                "WRITE_LATENCY",
                memory.write_latency_cycles + u32::from(!memory.bypass),
            ),
        ];
        let tables = [
            (
                "FROZEN",
                format!("{}'h{:x}", self.mask.len(), mask_bits(&self.mask)),
            ),
            (
                "NODE_RULES",
                rows(scheduler.rules.iter().map(NodeRule::bytes)),
            ),
            ("WIDTHS", bytes(&widths)),
            (
                "UNIT_PAIRS",
                scheduler.by_kind(self.pes, |unit| Some(unit.pass?.pairs)),
            ),
            (
                "UNIT_CHUNK_CYCLES",
                scheduler.by_kind(1, |unit| Some(unit.pass?.chunk_cycles)),
            ),
            (
                "UNIT_LATENCIES",
                scheduler.by_kind(0, |unit| Some(unit.latency_cycles)),
            ),
            (
                "COST_RULES",
                rows(controller.rules.iter().map(CostRule::bytes)),
            ),
            ("F_COST", controller.f.verilog()),
            ("G_COST", controller.g.verilog()),
            ("DECIDE_COST", controller.decide.verilog()),
            ("STORE_COST", controller.store.unwrap_or_default().verilog()),
            (
                "COMBINE_COST",
                controller.combine.unwrap_or_default().verilog(),
            ),
            ("SKIP_COST", controller.skip.unwrap_or_default().verilog()),
        ];
        let mut text = String::new();
        for (name, value) in numbers {
            text += &format!("`define {name} {value}\n");
        }
        for (name, value) in tables {
            text += &format!("`define {name} {value}\n");
        }
        text
    }
}
