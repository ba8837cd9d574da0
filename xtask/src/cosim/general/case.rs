//! A random design that both the model and the general decoder can describe.

use polar_core::NodeKind;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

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
    /// Rate-0 has a rule too, and no unit.
    pub nodes: Vec<Unit>,
    pub skip_rate0: bool,
    pub skip_leading_frozen: bool,
    pub precompute: bool,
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
}

/// `overflow`, `halve_g` and the signs are numbered as in config.vh.
#[derive(Debug)]
pub struct Arithmetic {
    pub channel_bits: u32,
    pub widths: Vec<u32>,
    pub overflow: u32,
    pub halve_g: u32,
    pub pe_signs: u32,
    pub leaf_signs: u32,
    pub tie_is_one: bool,
}

/// Each part is for stage 0, and then for all higher stages.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub before: [u32; 2],
    pub chunk: [u32; 2],
    pub after: [u32; 2],
}

impl Controller {
    fn sums_have_chunks(&self) -> bool {
        let mut costs = self.store.iter().chain(&self.combine);
        costs.any(|cost| cost.chunk != [0, 0])
    }

    fn shares_g(&self) -> bool {
        self.decision >= 2
    }
}

struct Dice(ChaCha8Rng);

impl Dice {
    fn among(&mut self, choices: &[u32]) -> u32 {
        choices[self.0.random_range(0..choices.len())]
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.0.random_ratio(1, count)
    }

    /// Most delays are 0, since one can hide another.
    fn delay(&mut self) -> u32 {
        self.among(&[0, 0, 0, 1, 2])
    }

    /// Halves of halves, down to pieces that are mostly of some special kind.
    fn mask(&mut self, size: usize, may_be_whole: bool) -> String {
        let is_whole = may_be_whole && (size == 4 || size <= 16 && self.one_in(2));
        if !is_whole {
            return self.mask(size / 2, true) + &self.mask(size / 2, true);
        }
        if self.one_in(8) {
            let digit = |_| if self.one_in(2) { '1' } else { '0' };
            return (0..size).map(digit).collect();
        }
        if size >= 8 && self.one_in(4) {
            return "1".repeat(size - 5) + "01000";
        }
        let few = self.among(&[0, 0, 1, 2, 3]) as usize;
        let frozen = if self.one_in(2) { few } else { size - few };
        "1".repeat(frozen) + &"0".repeat(size - frozen)
    }

    fn unit(&mut self, kind: NodeKind, pes: u32, is_merged: bool) -> Unit {
        let pass = Pass {
            pairs: self.among(&[pes, pes, 1, 2, 3, 2 * pes]),
            chunk_cycles: self.among(&[1, 1, 1, 2]),
        };
        Unit {
            kind,
            latency_cycles: self.delay(),
            pass: (!is_merged).then_some(pass),
        }
    }

    fn scheduler(&mut self, pes: u32) -> Scheduler {
        let leaf_bits = self.among(&[1, 1, 2, 2, 4]);
        let merges_leaf = leaf_bits == 1 || self.one_in(2);
        let mut nodes = Vec::new();
        let is_pruned = !self.one_in(6);
        for &kind in NodeKind::ALL {
            let has_unit = !matches!(kind, NodeKind::Leaf | NodeKind::Rate0);
            if has_unit && is_pruned && !self.one_in(3) {
                let is_merged = self.one_in(2);
                nodes.push(self.unit(kind, pes, is_merged));
            }
        }
        // Of the rules that fit a node, the first decides it.
        nodes.shuffle(&mut self.0);
        Scheduler {
            leaf_bits,
            leaf: self.unit(NodeKind::Leaf, pes, merges_leaf),
            nodes,
            skip_rate0: self.one_in(2),
            skip_leading_frozen: self.one_in(4),
            precompute: self.one_in(3),
        }
    }

    fn memory(&mut self, pes: u32, length: u32, scheduler: &Scheduler) -> Memory {
        let mut unstored_stages = Vec::new();
        if !scheduler.precompute && self.one_in(3) {
            // Without any memory, a long code takes too long to simulate.
            let has_none = length == 16 && self.one_in(2);
            unstored_stages.extend((0..length.ilog2()).filter(|_| has_none || self.one_in(2)));
        }
        let narrow = self.0.random_range(1..=2 * pes);
        Memory {
            banks: self.among(&[1, 1, 2, 3, 4]),
            word_llrs: self.among(&[2 * pes, narrow, narrow]),
            is_single_port: self.one_in(2),
            read_latency_cycles: self.delay(),
            write_latency_cycles: self.delay(),
            bypass: !self.one_in(4),
            unstored_stages,
        }
    }

    fn arithmetic(&mut self) -> Arithmetic {
        let stages = self.among(&[1, 3, 5]);
        let leaf_signs = self.among(&[0, 0, 1, 2]);
        let pe_signs = self.among(&[0, leaf_signs]);
        Arithmetic {
            channel_bits: self.among(&[3, 4, 5]),
            widths: (0..stages).map(|_| self.among(&[3, 4, 5, 6])).collect(),
            overflow: self.among(if pe_signs == 0 { &[0, 1, 2] } else { &[0, 2] }),
            halve_g: self.among(&[0, 0, 0, 1, 2, 3]),
            pe_signs,
            leaf_signs,
            tie_is_one: self.one_in(4),
        }
    }

    /// Mostly the same at every stage.
    fn by_stage(&mut self, choices: &[u32]) -> [u32; 2] {
        let lowest = self.among(choices);
        let higher = self.among(choices);
        [lowest, self.among(&[lowest, lowest, higher])]
    }

    fn cost(&mut self, chunk_cycles: &[u32]) -> Cost {
        let overheads = [0, 0, 0, 0, 0, 1, 2];
        Cost {
            before: self.by_stage(&overheads),
            chunk: self.by_stage(chunk_cycles),
            after: self.by_stage(&overheads),
        }
    }

    fn cost_or_none(&mut self, is_allowed: bool) -> Option<Cost> {
        (is_allowed && !self.one_in(3)).then(|| self.cost(&[0, 1, 1, 1, 2]))
    }

    fn controller(&mut self, scheduler: &Scheduler) -> Controller {
        let decision = self.among(if scheduler.precompute {
            &[0, 1]
        } else {
            &[0, 0, 0, 1, 1, 2, 3]
        });
        let skips = scheduler.skip_rate0 || scheduler.skip_leading_frozen;
        let mut controller = Controller {
            f: self.cost(&[1, 1, 1, 1, 2]),
            g: self.cost(&[1, 1, 1, 1, 2]),
            decide: self.cost(&[1, 1, 2]),
            store: self.cost_or_none(decision < 2),
            combine: self.cost_or_none(decision != 2),
            skip: self.cost_or_none(skips && decision < 2),
            decision,
            after_last_bit: self.among(&[0, 1, 2]),
            partial_sum_width_bits: None,
        };
        if controller.sums_have_chunks() && !self.one_in(4) {
            controller.partial_sum_width_bits = Some(self.among(&[1, 2, 3, 4, 8]));
        }
        controller
    }

    fn partial_sums(&mut self, scheduler: &Scheduler, controller: &Controller) -> PartialSums {
        if scheduler.precompute || controller.shares_g() || self.one_in(5) {
            return PartialSums::default();
        }
        let has_chunks = controller.sums_have_chunks();
        let overlapped = has_chunks && !self.one_in(3);
        let ports = match (has_chunks, overlapped) {
            (false, _) => 0,
            (true, false) => self.among(&[0, 1]),
            (true, true) => self.among(&[0, 1, 2]),
        };
        PartialSums {
            read_latency_cycles: self.among(&[0, 1, 2]),
            ports,
            overlapped,
        }
    }

    fn frame(&mut self, length: u32) -> Frame {
        let contexts = self.among(&[1, 1, 1, 1, 2, 2, 3]);
        let double_buffered = contexts == 1 && self.one_in(3);
        let unloads = double_buffered || self.one_in(2);
        Frame {
            start_cycles: self.among(&[1, 1, 2]),
            load_width_llrs: self.among(&[length, length, 1, 5, 8]),
            setup_cycles: self.delay().max(double_buffered.into()),
            unload_width_bits: unloads.then(|| self.among(&[1, 3, 8])),
            unloads_all: unloads && self.one_in(2),
            finish_cycles: self.delay(),
            double_buffered,
            contexts,
            fills_pes: !self.one_in(3),
            pause: self.among(&[0, 0, 7]),
        }
    }
}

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
        Self {
            mask: "11101000".into(),
            pes: 2,
            pipeline_cycles: 1,
            scheduler: Scheduler {
                leaf_bits: 1,
                leaf: unit(NodeKind::Leaf, None),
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
            },
            arithmetic: Arithmetic {
                channel_bits: 5,
                widths: vec![6],
                overflow: 0,
                halve_g: 0,
                pe_signs: 0,
                leaf_signs: 0,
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

    pub fn random(seed: u64) -> Self {
        let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed));
        let length = dice.among(&[16, 32, 32, 64]);
        let pes = dice.among(&[1, 2, 2, 3, 4, 4, 5, 7, 8]);
        let scheduler = dice.scheduler(pes);
        let controller = dice.controller(&scheduler);
        Self {
            mask: dice.mask(length as usize, false),
            pes,
            pipeline_cycles: dice.delay(),
            memory: dice.memory(pes, length, &scheduler),
            arithmetic: dice.arithmetic(),
            partial_sums: dice.partial_sums(&scheduler, &controller),
            frame: dice.frame(length),
            scheduler,
            controller,
        }
    }
}
