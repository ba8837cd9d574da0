//! The accesses that the machine reports, judged from its events alone, over every knob.

use std::collections::{HashMap, HashSet};

use hw_model::{
    Access, Architecture, Bank, Event, Instruction, Listener, Machine, Op, Ports, Resources,
};
use polar_core::{Code, LlrFormat, Node, NodeKind, Tie};
use proptest::prelude::*;

use crate::common::architecture;
use crate::common::strategies::{knobs, mask, scheduler, seeded};

struct Auditor {
    architecture: Architecture,
    resources: Resources,
    cycle: u64,
    owner: Option<Instruction>,
    /// By word of the LLR memory: the cycle of its newest write.
    written: HashMap<u64, u64>,
    /// The ports used in this cycle, and whether for a write.
    ports: HashSet<(Bank, bool)>,
    /// The words read for each decision.
    read_for: HashMap<Node, HashSet<u64>>,
    /// The node of the PEs' newest operation, and how many chunks it has had.
    on_pes: Option<(Node, u64)>,
}

impl Auditor {
    fn access(&mut self, access: Access) {
        let memory = &self.architecture.memory;
        let (Bank::Channel(bank) | Bank::Llr(bank)) = access.bank;
        let word = access.address * u64::from(memory.banks) + u64::from(bank);
        let planes = if self.architecture.scheduler.policy().unwrap().precompute {
            3
        } else {
            1
        };
        let words = match access.bank {
            Bank::Channel(_) => self.resources.channel_words,
            Bank::Llr(_) => self.resources.llr_words / planes,
        };
        assert!(
            bank < memory.banks && word < words,
            "{access:?} is out of range"
        );
        let is_write_port = access.write && memory.ports == Ports::Dual;
        assert!(
            self.ports.insert((access.bank, is_write_port)),
            "{access:?} has no port"
        );

        if access.write {
            self.written.insert(word, self.cycle);
            return;
        }
        if let Bank::Llr(_) = access.bank {
            let delay = u64::from(memory.write_latency_cycles) + if memory.bypass { 1 } else { 2 };
            let written = self
                .written
                .get(&word)
                .expect("a word is read that nothing wrote");
            assert!(written + delay <= self.cycle, "{access:?} is early");
        }
        if let Some(Instruction {
            op: Op::Decide(_),
            node,
            ..
        }) = self.owner
        {
            self.read_for.entry(node).or_default().insert(word);
        }
    }

    fn decision(&self, instruction: Instruction) {
        let node = instruction.node;
        let is_root = node.size() == self.resources.rom_bits;
        if instruction.op == Op::Decide(NodeKind::Rate0) || instruction.merged && is_root {
            return;
        }
        if instruction.merged {
            // Its own chunks went by, or the one chunk with its candidates is still there.
            let own = Some((node, node.size().div_ceil(self.resources.pes)));
            let candidates = Some((node.sibling(), 1));
            assert!(
                [own, candidates].contains(&self.on_pes),
                "{node:?} is not bypassed"
            );
        } else if node.stage >= self.architecture.memory.flip_flops_below.unwrap_or(0) || is_root {
            // At most half a chunk stays in an alignment register.
            let in_register = if self.resources.alignment_bits > 0 {
                self.resources.pes / 2
            } else {
                0
            };
            let words = self.read_for.get(&node).expect("nothing is read").len() as u64;
            assert!(
                words * self.resources.word_llrs + in_register >= node.size(),
                "{node:?} is not read"
            );
        }
    }
}

impl Listener for Auditor {
    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Cycle { cycle, activity } => {
                self.cycle = cycle;
                self.owner = Some(activity.instruction);
                self.ports.clear();
            }
            Event::Access(access) => self.access(access),
            Event::Compute { .. } => {
                let node = self.owner.unwrap().node;
                self.on_pes = match self.on_pes {
                    Some((earlier, chunks)) if earlier == node => Some((node, chunks + 1)),
                    // An ancestor is made again between the chunks.
                    Some((earlier, _))
                        if node.stage > earlier.stage
                            && node.range().contains(&earlier.range().start) =>
                    {
                        self.on_pes
                    }
                    _ => Some((node, 1)),
                };
            }
            Event::Decided { instruction, .. } => self.decision(instruction),
            _ => {}
        }
    }
}

fn audit(code: &Code, architecture: Architecture) {
    let mut machine = Machine::new(code, &architecture, LlrFormat::Float, Tie::Zero).unwrap();
    let mut auditor = Auditor {
        resources: Resources::new(&architecture, code.length(), LlrFormat::Float).unwrap(),
        architecture,
        cycle: 0,
        owner: None,
        written: HashMap::new(),
        ports: HashSet::new(),
        read_for: HashMap::new(),
        on_pes: None,
    };
    machine
        .decode(&vec![1.0; code.length().get() as usize], Some(&mut auditor))
        .unwrap();
}

#[test]
fn every_width_of_word_and_of_array_fits_together() {
    let code = Code::from_mask(&"0".repeat(32)).unwrap();
    for pes in 1..=17 {
        for word_llrs in 1..=2 * pes {
            audit(
                &code,
                architecture(&format!(
                    "pe: (count: {pes}), memory: (word_llrs: {word_llrs})"
                )),
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn words_are_written_in_range_and_read_before_use(
        frozen in mask(),
        scheduler in scheduler(),
        knobs in knobs(),
    ) {
        let code = Code::from_frozen(&frozen).unwrap();
        let architecture = architecture(&format!("scheduler: {scheduler}, {knobs}"));
        prop_assume!(architecture.validate(code.length()).is_ok());
        audit(&code, architecture);
    }
}
