//! What each instruction needs, from the decoding equations alone. It knows no scheduler.

use std::collections::HashMap;

use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use polar_core::{BlockLength, Node, NodeKind};

use crate::{Instruction, Op};

/// Something that one instruction makes and another needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Value {
    Llrs(Node),
    Candidates(Node),
    Decision(Node),
    Sums(Node),
}

/// A program or schedule that cannot work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(String);

/// A program's instructions as a graph, with an arc from each producer to its consumers.
#[derive(Clone, Debug)]
pub struct DependencyGraph(DiGraph<Instruction, ()>);

fn needs(Instruction { op, node, .. }: Instruction) -> Vec<Value> {
    match op {
        Op::F | Op::Fg => vec![Value::Llrs(node.parent())],
        Op::G | Op::G0 => vec![Value::Llrs(node.parent()), Value::Sums(node.sibling())],
        Op::Select => vec![Value::Candidates(node), Value::Sums(node.sibling())],
        Op::Skip | Op::Restart | Op::Decide(NodeKind::Rate0) => vec![],
        Op::Sort | Op::Resort | Op::Copy | Op::Update | Op::Stop => vec![Value::Decision(node)],
        Op::Choose | Op::Crc => vec![Value::Sums(node)],
        Op::Decide(_) => vec![Value::Llrs(node)],
        Op::Store => vec![Value::Decision(node)],
        Op::Combine => node.children().map(Value::Sums).to_vec(),
    }
}

fn makes(Instruction { op, node, .. }: Instruction) -> Vec<Value> {
    match op {
        Op::F | Op::G | Op::G0 | Op::Select => vec![Value::Llrs(node)],
        Op::Fg => vec![Value::Llrs(node), Value::Candidates(node.sibling())],
        Op::Decide(_) | Op::Sort | Op::Resort | Op::Copy | Op::Update | Op::Stop => {
            vec![Value::Decision(node)]
        }
        Op::Restart => vec![],
        Op::Skip | Op::Store | Op::Combine | Op::Choose | Op::Crc => vec![Value::Sums(node)],
    }
}

/// The first cycles in which a result may be used.
#[derive(Clone, Copy, Default)]
struct Usable {
    by_pes: u64,
    by_other_units: u64,
}

impl DependencyGraph {
    /// Builds the graph. Fails if an instruction comes before what it needs, or if the program
    /// leaves bits undecided.
    pub fn new(
        length: BlockLength,
        program: impl IntoIterator<Item = Instruction>,
    ) -> Result<Self, Violation> {
        let root = Node {
            stage: length.log2(),
            offset: 0,
        };
        let mut graph = DiGraph::new();
        let mut makers: HashMap<Value, Option<NodeIndex>> =
            HashMap::from([(Value::Llrs(root), None)]);
        for instruction in program {
            let index = graph.add_node(instruction);
            for value in needs(instruction) {
                let maker = makers
                    .get(&value)
                    .ok_or_else(|| Violation(format!("{instruction:?} comes before {value:?}")))?;
                if let Some(maker) = *maker {
                    graph.add_edge(maker, index, ());
                }
            }
            for value in makes(instruction) {
                makers.insert(value, Some(index));
            }
        }
        let complete = makers.contains_key(&Value::Sums(root));
        if complete {
            Ok(Self(graph))
        } else {
            Err(Violation(
                "the program ends before the codeword exists".into(),
            ))
        }
    }

    /// The cycles of the longest chain of instructions in which each needs the one before. `cycles`
    /// gives the cycles of one instruction.
    pub fn critical_path(&self, cycles: impl Fn(&Instruction) -> u64) -> u64 {
        let mut ends = vec![0; self.0.node_count()];
        for index in self.0.node_indices() {
            let makers = self.0.neighbors_directed(index, Incoming);
            let start = makers.map(|maker| ends[maker.index()]).max();
            ends[index.index()] = start.unwrap_or(0) + cycles(&self.0[index]);
        }
        ends.into_iter().max().unwrap_or(0)
    }

    /// Checks a schedule. `span` gives the first and last cycle in which an instruction acts, or `None`
    /// for one that is only wiring. No instruction may start before its producers end.
    pub fn check(
        &self,
        span: impl Fn(&Instruction) -> Option<(u64, u64)>,
    ) -> Result<(), Violation> {
        let mut results = vec![Usable::default(); self.0.node_count()];
        for index in self.0.node_indices() {
            let instruction = self.0[index];
            let mut inputs = Usable::default();
            for maker in self.0.neighbors_directed(index, Incoming) {
                let made = results[maker.index()];
                inputs.by_pes = inputs.by_pes.max(made.by_pes);
                inputs.by_other_units = inputs.by_other_units.max(made.by_other_units);
            }
            let Some((first, last)) = span(&instruction) else {
                results[index.index()] = inputs;
                continue;
            };
            let on_pes = instruction.op.uses_pes();
            let earliest = if on_pes {
                inputs.by_pes
            } else {
                inputs.by_other_units
            };
            if first < earliest {
                return Err(Violation(format!(
                    "{instruction:?} starts in cycle {first}, before its operands exist"
                )));
            }
            results[index.index()] = Usable {
                by_pes: inputs.by_pes.max(last + u64::from(on_pes)),
                by_other_units: last,
            };
        }
        Ok(())
    }
}
