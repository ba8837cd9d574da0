//! What each instruction needs, from the decoding equations alone. It knows no scheduler.

use std::collections::HashMap;

use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use polar_core::{BlockLength, Node, NodeKind};

use crate::{Instruction, Op};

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

/// A program's instructions, with an edge from each producer to its consumers.
#[derive(Clone, Debug)]
pub struct DependencyGraph(DiGraph<Instruction, ()>);

fn needs_and_makes(Instruction { op, node, .. }: Instruction) -> (Vec<Value>, Vec<Value>) {
    use Value::{Candidates, Decision, Llrs, Sums};
    match op {
        Op::F => (vec![Llrs(node.parent())], vec![Llrs(node)]),
        Op::G | Op::G0 => (
            vec![Llrs(node.parent()), Sums(node.sibling())],
            vec![Llrs(node)],
        ),
        Op::Fg => (
            vec![Llrs(node.parent())],
            vec![Llrs(node), Candidates(node.sibling())],
        ),
        Op::Select => (
            vec![Candidates(node), Sums(node.sibling())],
            vec![Llrs(node)],
        ),
        Op::Skip => (vec![], vec![Sums(node)]),
        Op::Decide(NodeKind::Rate0) => (vec![], vec![Decision(node)]),
        Op::Decide(_) => (vec![Llrs(node)], vec![Decision(node)]),
        Op::Store => (vec![Decision(node)], vec![Sums(node)]),
        Op::Combine => (node.children().map(Sums).to_vec(), vec![Sums(node)]),
    }
}

impl DependencyGraph {
    /// Fails if an instruction comes before what it needs, or if the program leaves bits undecided.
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
            let (needs, makes) = needs_and_makes(instruction);
            for value in needs {
                let maker = makers
                    .get(&value)
                    .ok_or_else(|| Violation(format!("{instruction:?} comes before {value:?}")))?;
                if let Some(maker) = *maker {
                    graph.add_edge(maker, index, ());
                }
            }
            makers.extend(makes.into_iter().map(|value| (value, Some(index))));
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

    /// The heaviest chain of instructions.
    pub fn critical_path(&self, cycles: impl Fn(&Instruction) -> u64) -> u64 {
        let mut ends = vec![0; self.0.node_count()];
        for index in self.0.node_indices() {
            let start = self
                .0
                .neighbors_directed(index, Incoming)
                .map(|maker| ends[maker.index()])
                .max();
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
        // For each instruction, the first cycle in which the PEs may use its result, and any other unit.
        let mut usable = vec![(0, 0); self.0.node_count()];
        for index in self.0.node_indices() {
            let instruction = self.0[index];
            let makers = self
                .0
                .neighbors_directed(index, Incoming)
                .map(|maker| usable[maker.index()]);
            let (by_pes, by_others) = makers.fold((0, 0), |a, b| (a.0.max(b.0), a.1.max(b.1)));
            usable[index.index()] = match span(&instruction) {
                None => (by_pes, by_others),
                Some((first, _))
                    if first
                        < if instruction.op.uses_pes() {
                            by_pes
                        } else {
                            by_others
                        } =>
                {
                    return Err(Violation(format!(
                        "{instruction:?} starts in cycle {first}, before its operands exist"
                    )));
                }
                Some((_, last)) => (
                    by_pes.max(last + u64::from(instruction.op.uses_pes())),
                    last,
                ),
            };
        }
        Ok(())
    }
}
