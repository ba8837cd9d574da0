//! Draws a design from a seed.

use hw_model::Charged;
use polar_core::{NodeKind, Place, Side};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::case::{
    Arithmetic, Case, Controller, Cost, Frame, Memory, PartialSums, Pass, Scheduler, Signs, Unit,
};
use super::cost_rule::CostRule;
use super::node_rule::NodeRule;

/// The RTL tries every codeword of a pattern, which is slow with more information bits than this.
const MAX_PATTERN_INFORMATION_BITS: usize = 6;

struct Dice(ChaCha8Rng);

impl Dice {
    fn among<T: Copy>(&mut self, choices: &[T]) -> T {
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
        if size >= 8 && self.one_in(4) {
            return self.sequence_repetition(size);
        }
        if self.one_in(8) {
            let digit = |_| if self.one_in(2) { '1' } else { '0' };
            return (0..size).map(digit).collect();
        }
        if size >= 8 && self.one_in(4) {
            return "1".repeat(size - 5) + "01000";
        }
        let few = self.among(&[0, 0, 0, 1, 2, 3, 4]);
        let frozen = if self.one_in(2) { few } else { size - few };
        "1".repeat(frozen) + &"0".repeat(size - frozen)
    }

    /// Left children that are Rate-0 or repetitions, and then a source.
    fn sequence_repetition(&mut self, size: usize) -> String {
        let half = size / 2;
        let left = "1".repeat(half - 1) + if self.one_in(4) { "1" } else { "0" };
        if half >= 4 && self.one_in(2) {
            return left + &self.sequence_repetition(half);
        }
        let frozen = half.min(self.among(&[0, 0, 1, 1, 2, 3, 8]));
        left + &"1".repeat(frozen) + &"0".repeat(half - frozen)
    }

    /// The mask of one of the code's nodes, so that the pattern turns up.
    fn pattern(&mut self, mask: &str) -> String {
        let mut size = self.among(&[4, 8, 8, 16]);
        let first = self.0.random_range(0..mask.len() / size) * size;
        while mask[first..first + size].matches('0').count() > MAX_PATTERN_INFORMATION_BITS {
            size /= 2;
        }
        mask[first..first + size].into()
    }

    fn place(&mut self) -> Place {
        if self.one_in(2) {
            Place::LeftEdge
        } else {
            Place::Last
        }
    }

    fn side(&mut self) -> Side {
        if self.one_in(2) {
            Side::Left
        } else {
            Side::Right
        }
    }

    fn node_rule(&mut self, kind: NodeKind, mask: &str) -> NodeRule {
        let mut rule = NodeRule::new(kind);
        rule.is_merged = self.one_in(2);
        rule.is_added = self.one_in(5);
        if kind == NodeKind::RepSpc {
            (rule.min_stage, rule.max_stage) = (3, 3);
        }
        if kind == NodeKind::Pattern {
            rule.pattern = self.pattern(mask);
            rule.min_stage = rule.pattern.len().ilog2();
            rule.max_stage = rule.min_stage;
        }
        if kind == NodeKind::Sr && self.one_in(2) {
            rule.max_sequences = Some(self.among(&[1, 1, 2, 4]));
        }
        if self.one_in(6) {
            rule.place = self.place();
        } else if self.one_in(10) {
            rule.side = self.side();
        }
        rule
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

    fn scheduler(&mut self, pes: u32, mask: &str) -> Scheduler {
        let leaf_bits: u32 = self.among(&[1, 1, 2, 2, 4]);
        let merges_leaf = leaf_bits == 1 || self.one_in(2);
        let mut nodes = Vec::new();
        let mut rules = Vec::new();
        let is_pruned = !self.one_in(6);
        for &kind in NodeKind::ALL {
            let has_unit = !matches!(kind, NodeKind::Leaf | NodeKind::Rate0);
            if has_unit && is_pruned && !self.one_in(3) {
                let rule = self.node_rule(kind, mask);
                nodes.push(self.unit(kind, pes, rule.is_merged));
                rules.push(rule);
            }
        }
        // Of the rules that fit a node, the first decides it.
        rules.shuffle(&mut self.0);
        // With a limit on Rate-0 nodes, both children of a node may be skipped.
        let mut rate0 = NodeRule::new(NodeKind::Rate0);
        if self.one_in(3) {
            rate0.max_stage = leaf_bits.ilog2() + self.among(&[0, 0, 1]);
        }
        rules.insert(0, rate0);
        rules.sort_by_key(|rule| rule.is_added);
        Scheduler {
            leaf_bits,
            leaf: self.unit(NodeKind::Leaf, pes, merges_leaf),
            rules,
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
        let mut on_demand = Vec::new();
        if scheduler.skips() && !scheduler.precompute && !self.one_in(3) {
            let stored = (0..length.ilog2()).filter(|stage| !unstored_stages.contains(stage));
            on_demand.extend(stored.filter(|_| !self.one_in(4)));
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
            on_demand,
            flip_flops_below: self.one_in(3).then(|| self.among(&[1, 2, 3, 3, 4, 4, 6])),
        }
    }

    fn arithmetic(&mut self, scheduler: &Scheduler) -> Arithmetic {
        let has_sums = scheduler.rules.iter().any(|rule| rule.kind.may_fold());
        let stages = self.among(&[1, 3, 5]);
        let below = Signs::Below(self.among(&[1, 2, 3]));
        let signs = self.among(&[Signs::Off, Signs::Off, Signs::Pes, Signs::Leaves, below]);
        Arithmetic {
            channel_bits: self.among(&[3, 4, 5]),
            widths: (0..stages).map(|_| self.among(&[3, 4, 5, 6])).collect(),
            overflow: self.among(if signs == Signs::Pes {
                &[0, 2]
            } else {
                &[0, 1, 2, 3]
            }),
            halve_g: self.among(&[0, 0, 0, 1, 2, 3]),
            signs,
            cancelled_sign: self.among(&[1, 2, 3]),
            node_sum_bits: self
                .one_in(2)
                .then(|| self.among(&[3, 4, 5, 6]))
                .filter(|_| has_sums),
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
        let skips = scheduler.skips();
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
            rules: Vec::new(),
        };
        if controller.sums_have_chunks() && !self.one_in(4) {
            controller.partial_sum_width_bits = Some(self.among(&[1, 2, 3, 4, 8]));
        }
        // Nothing may take a cycle between a decision and the g whose cycle it shares.
        let mut ops = vec![Charged::F, Charged::G, Charged::Decide];
        if decision < 2 {
            ops.push(Charged::Store);
        }
        if decision != 2 {
            ops.push(Charged::Combine);
        }
        if decision < 2 && skips {
            ops.push(Charged::Skip);
        }
        for _ in 0..self.among(&[0, 0, 3, 6, 9]) {
            let op = self.among(&ops);
            controller.rules.push(self.cost_rule(op, scheduler));
        }
        controller
    }

    /// A rule has few conditions, so that it often matches.
    fn cost_rule(&mut self, op: Charged, scheduler: &Scheduler) -> CostRule {
        use Charged::{Combine, Decide, F, G, Skip, Store};

        let side = match op {
            F => Side::Left,
            G => Side::Right,
            _ => self.side(),
        };
        let kind = match op {
            Combine => None,
            Skip => Some(NodeKind::Rate0),
            _ if self.one_in(3) => Some(self.among(&[NodeKind::Leaf, NodeKind::Rate0])),
            _ => scheduler.rules.choose(&mut self.0).map(|rule| rule.kind),
        };
        let after = match op {
            F => self.among(&[F, G]),
            G | Decide | Skip => self.among(&[F, G, Decide, Skip]),
            Store => self.among(&[Decide, Decide, Combine]),
            _ => self.among(&[Store, Combine, Skip]),
        };
        let chunk_cycles: &[u32] = match op {
            F | G => &[1, 2, 2, 3],
            _ => &[0, 0, 1, 2, 3],
        };
        let min_stage = self.one_in(5).then(|| self.among(&[1, 2, 3]));
        let max_stage = min_stage.unwrap_or(0) + self.among(&[0, 1, 2]);
        let mut rule = CostRule {
            op,
            min_stage,
            max_stage: self.one_in(5).then_some(max_stage),
            side: if self.one_in(5) { side } else { Side::Both },
            kind: kind.filter(|_| self.one_in(4)),
            place: if self.one_in(4) {
                self.place()
            } else {
                Place::Any
            },
            after: self.one_in(2).then_some(after),
            before_cycles: self.one_in(3).then(|| self.by_stage(&[0, 1, 2])),
            chunk_cycles: None,
            after_cycles: self.one_in(3).then(|| self.by_stage(&[0, 1, 2])),
        };
        // No right child is on the left edge.
        if rule.place == Place::LeftEdge && (op == G || rule.side == Side::Right) {
            rule.place = Place::Last;
        }
        let has_no_cost = rule.before_cycles.is_none() && rule.after_cycles.is_none();
        if has_no_cost || self.one_in(2) {
            rule.chunk_cycles = Some(self.by_stage(chunk_cycles));
        }
        rule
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
    pub fn random(seed: u64) -> Self {
        let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed));
        let length: u32 = dice.among(&[16, 32, 32, 64]);
        let pes = dice.among(&[1, 2, 2, 3, 4, 4, 5, 7, 8]);
        let mask = dice.mask(length as usize, false);
        let scheduler = dice.scheduler(pes, &mask);
        let controller = dice.controller(&scheduler);
        let frame = dice.frame(length);
        let mut memory = dice.memory(pes, length, &scheduler);
        // Frames that share the PEs must all reach them with the same read latency.
        if frame.contexts > 1 && memory.flip_flops_below.is_some() {
            memory.read_latency_cycles = 0;
        }
        Self {
            mask,
            pes,
            pipeline_cycles: dice.delay(),
            memory,
            arithmetic: dice.arithmetic(&scheduler),
            partial_sums: dice.partial_sums(&scheduler, &controller),
            frame,
            scheduler,
            controller,
        }
    }
}
