//! The pruned tree with its edge weights, as in Figs. 4 and 5 of Hashemi et al.

use files::bail;
use petgraph::Direction::Outgoing;
use petgraph::dot::Dot;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use polar_core::{Code, NodeKind, Role, Tree, Visit};
use render::svg::{PALETTE, Svg, text_width, title_width};

use crate::{Design, Result};

const MAX_NODES: usize = 4096;
const WHITE: &str = "#ffffff";
const BLACK: &str = "#000000";

/// The pruned tree as a graph, in which parents are numbered before their children. The weight of an edge is
/// the number of chunks of P LLRs that cross it.
fn graph(design: &Design, tree: &Tree) -> Result<DiGraph<Visit, u64>> {
    let mut graph = DiGraph::new();
    let mut pending = vec![(tree.root(), None)];
    while let Some((visit, parent)) = pending.pop() {
        let index = graph.add_node(visit);
        if graph.node_count() > MAX_NODES {
            bail!(
                "the tree has over {MAX_NODES} nodes, too many to draw; use a shorter code, or a \
                 scheduler that prunes"
            );
        }
        if let Some(parent) = parent {
            let chunks = match visit.role {
                Role::Skipped => 0,
                _ => visit.subtree.node.size().div_ceil(design.pes()),
            };
            graph.add_edge(parent, index, chunks);
        }
        if visit.role == Role::Split {
            let fork = tree.fork(visit.subtree);
            pending.push((fork.right, Some(index)));
            pending.push((fork.left, Some(index)));
        }
    }
    Ok(graph)
}

/// The colour of a node. As in the paper, it is white if all bits are frozen, and black if none is.
fn fill(code: &Code, Visit { subtree, role }: Visit) -> &'static str {
    if code.is(subtree, NodeKind::Rate0) {
        WHITE
    } else if code.is(subtree, NodeKind::Rate1) {
        BLACK
    } else if role == Role::Split {
        "#aaaaaa"
    } else {
        PALETTE[1]
    }
}

/// The tree in Graphviz's language.
pub fn tree_dot(design: &Design) -> Result<String> {
    let code = design.code()?;
    let tree = Tree::new(design.code()?, &design.policy().pruning);
    let graph = graph(design, &tree)?;
    let label =
        |_, visit: &Visit| format!("{} {}", tree.name_of(*visit), visit.subtree.node.size());
    let labelled = graph.map(label, |_, chunks| *chunks);
    let node_style = |_, (index, _): (NodeIndex, _)| {
        let fill = fill(code, graph[index]);
        let ink = if fill == BLACK { "white" } else { "black" };
        format!("style=filled fillcolor=\"{fill}\" fontcolor={ink} ")
    };
    let edge_style = |_, _| String::new();
    Ok(Dot::with_attr_getters(&labelled, &[], &edge_style, &node_style).to_string())
}

/// The x coordinate of each node, and the right edge of the whole tree. Nodes that are not split stand side
/// by side, and each parent is midway between its children.
fn lay_out(graph: &DiGraph<Visit, u64>, tree: &Tree) -> (Vec<f64>, f64) {
    let mut xs = vec![0.0; graph.node_count()];
    let mut right = 70.0;
    for index in graph.node_indices() {
        if graph[index].role != Role::Split {
            let width = (text_width(tree.name_of(graph[index])) + 6.0).max(44.0);
            xs[index.index()] = right + width / 2.0;
            right += width;
        }
    }
    for index in graph.node_indices().rev() {
        if graph[index].role == Role::Split {
            let children = graph.neighbors_directed(index, Outgoing);
            xs[index.index()] = children.map(|child| xs[child.index()] / 2.0).sum();
        }
    }
    (xs, right)
}

/// The tree as a picture.
pub fn tree_svg(design: &Design) -> Result<String> {
    let tree = Tree::new(design.code()?, &design.policy().pruning);
    let graph = graph(design, &tree)?;
    let (xs, right) = lay_out(&graph, &tree);
    let row = |stage: u8| 60.0 + 60.0 * f64::from(design.length().log2() - stage);
    let at = |index: NodeIndex| (xs[index.index()], row(graph[index].subtree.node.stage));

    let mut svg = Svg::default();
    let edge_sum: u64 = graph.edge_weights().sum();
    let title = format!(
        "{}: P = {}, the edges sum to {edge_sum}",
        design.name(),
        design.pes()
    );
    svg.title((10.0, 18.0), &title);
    for stage in 0..=design.length().log2() {
        svg.text((10.0, row(stage)), "start", &format!("s = {stage}"));
    }
    for edge in graph.edge_references() {
        let (parent_x, parent_y) = at(edge.source());
        let (child_x, child_y) = at(edge.target());
        svg.line(&[(parent_x, parent_y), (child_x, child_y)], "#444", 1.0);
        let x = parent_x.midpoint(child_x);
        let y = parent_y.midpoint(child_y) - 6.0;
        let chunks = edge.weight().to_string();
        if child_x < parent_x {
            svg.text((x - 6.0, y), "end", &chunks);
        } else {
            svg.text((x + 6.0, y), "start", &chunks);
        }
    }
    for index in graph.node_indices() {
        let visit = graph[index];
        let (x, y) = at(index);
        svg.circle((x, y), 8.0, fill(design.code()?, visit), "#000");
        if visit.role != Role::Split {
            svg.text((x, y + 18.0), "middle", tree.name_of(visit));
        }
    }
    let width = (right + 10.0).max(title_width(&title) + 20.0);
    Ok(svg.finish(width, row(0) + 36.0))
}
