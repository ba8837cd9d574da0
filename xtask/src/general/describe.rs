//! A case as a config for the model, and as config.vh for the RTL.

use polar_core::NodeKind;

use super::case::{Arithmetic, Case, Cost, Memory, Scheduler, Unit};

/// As a Verilog number, with the first in the lowest byte.
fn bytes(values: &[u32]) -> String {
    let digits: Vec<_> = values
        .iter()
        .rev()
        .map(|value| format!("{value:02x}"))
        .collect();
    format!("{}'h{}", 8 * values.len(), digits.concat())
}

impl Cost {
    fn ron(self) -> String {
        let Self {
            before,
            chunk,
            after,
        } = self;
        format!("(before_cycles: {before}, chunk_cycles: {chunk}, after_cycles: {after})")
    }

    fn verilog(self) -> String {
        bytes(&[self.before, self.chunk, self.after])
    }
}

impl Unit {
    fn rule(&self) -> String {
        let sizes = match self.kind {
            NodeKind::RepSpc => "min_size: 8, max_size: 8",
            _ => "",
        };
        format!(
            "(kind: {:?}, merged: {}, {sizes}),",
            self.kind,
            self.pass.is_none()
        )
    }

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
        let rules: String = self.nodes.iter().map(Unit::rule).collect();
        let units: String = self.units().map(Unit::ron).collect();
        let merge_leaf = match leaf_bits {
            1 => "None".into(),
            _ => self.leaf.pass.is_none().to_string(),
        };
        format!(
            "scheduler: Custom(nodes: [(kind: Rate0), {rules}], leaf_bits: {leaf_bits},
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
            ..
        } = self;
        let ports = if self.is_single_port {
            "Single"
        } else {
            "Dual"
        };
        format!(
            "memory: (banks: {banks}, word_llrs: {word_llrs}, ports: {ports}, bypass: {bypass},
                 read_latency_cycles: {read_latency_cycles}, write_latency_cycles: {write_latency_cycles})"
        )
    }
}

impl Arithmetic {
    fn ron(&self) -> String {
        let Self {
            channel_bits,
            widths,
            ..
        } = self;
        let overflow = ["Saturate", "SaturateTwosComplement", "Wrap"][self.overflow as usize];
        let halve_g = ["Off", "Floor", "TowardZero", "AwayFromZero"][self.halve_g as usize];
        let signs = match (self.pe_signs, self.leaf_signs) {
            (1, _) => "Pes(First)",
            (2, _) => "Pes(Second)",
            (_, 1) => "Leaves(First)",
            (_, 2) => "Leaves(Second)",
            _ => "Off",
        };
        let tie = if self.tie_is_one { "One" } else { "Zero" };
        format!(
            "llr: Fixed(channel_bits: {channel_bits}, internal_bits: {widths:?}, overflow: {overflow},
                 halve_g: {halve_g}, sign_magnitude: {signs}),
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
        let skip = self.skip.map_or("()".into(), Cost::ron);
        let sections = [
            format!("code: (construction: Mask(\"{mask}\"))"),
            format!("pe: (count: {pes}, pipeline_cycles: {pipeline_cycles})"),
            self.scheduler.ron(),
            self.memory.ron(),
            self.arithmetic.ron(),
            format!(
                "controller: (f: {}, g: {}, skip: {skip})",
                self.f.ron(),
                self.g.ron()
            ),
            format!("frame: (start_cycles: 1, load_width_llrs: {})", mask.len()),
            "channel: Awgn(Sigma(0.9))".into(),
        ];
        format!("({})", sections.join(",\n"))
    }

    pub fn header(&self, instructions: u64) -> String {
        let Self {
            scheduler,
            memory,
            arithmetic,
            ..
        } = self;
        let mut widths = arithmetic.widths.clone();
        widths.resize(8, widths[widths.len() - 1]);
        let first_bit = self
            .mask
            .find('0')
            .filter(|_| scheduler.skip_leading_frozen);
        let numbers = [
            ("N", self.mask.len() as u32),
            ("P", self.pes),
            ("INSTRUCTIONS", instructions as u32),
            ("FIRST_BIT", first_bit.unwrap_or(0) as u32),
            ("CHANNEL_BITS", arithmetic.channel_bits),
            ("OVERFLOW", arithmetic.overflow),
            ("HALVE_G", arithmetic.halve_g),
            ("PE_SIGNS", arithmetic.pe_signs),
            ("LEAF_SIGNS", arithmetic.leaf_signs),
            ("TIE_IS_ONE", arithmetic.tie_is_one.into()),
            ("LEAF_BITS", scheduler.leaf_bits),
            ("BANKS", memory.banks),
            ("WORD_LLRS", memory.word_llrs),
            ("SINGLE_PORT", memory.is_single_port.into()),
            ("READ_LATENCY", memory.read_latency_cycles),
            ("PE_PIPELINE", self.pipeline_cycles),
            (
                "WRITE_LATENCY",
                memory.write_latency_cycles + u32::from(!memory.bypass),
            ),
        ];
        let tables = [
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
            ("F_COST", self.f.verilog()),
            ("G_COST", self.g.verilog()),
            ("SKIP_COST", self.skip.map_or(bytes(&[0; 3]), Cost::verilog)),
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
