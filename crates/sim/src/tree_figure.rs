//! The pruned tree with its edge weights, as in Figs. 4 and 5 of Hashemi et al.

use petgraph::Direction::Outgoing;
use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use polar_core::{Node, Role, Tree, Visit};

use crate::{Design, Result};
use files::bail;
use render::svg::{PALETTE, Svg, text_width};

const MAX_NODES: usize = 4096;

/// Parents come before their children. An edge weighs the chunks of P LLRs that cross it.
fn graph(design: &Design) -> Result<DiGraph<(Node, Role), u64>> {
    let tree = Tree::new(design.code()?, &design.policy().pruning);
    let mut graph = DiGraph::new();
    let mut pending = vec![(tree.root(), None)];
    while let Some((Visit { subtree, role }, parent)) = pending.pop() {
        let index = graph.add_node((subtree.node, role));
        if graph.node_count() > MAX_NODES {
            bail!(
                "the tree has over {MAX_NODES} nodes, too many to draw; use a shorter code, or a scheduler that prunes"
            );
        }
        if let Some(parent) = parent {
            graph.add_edge(
                parent,
                index,
                if role == Role::Skipped {
                    0
                } else {
                    subtree.node.size().div_ceil(design.pes())
                },
            );
        }
        if role == Role::Split {
            let fork = tree.fork(subtree);
            pending.push((fork.right, Some(index)));
            pending.push((fork.left, Some(index)));
        }
    }
    Ok(graph)
}

/// White for frozen bits and black for information, as in the paper.
fn fill(design: &Design, (node, role): (Node, Role)) -> Result<&'static str> {
    let code = design.code()?;
    let mut subtree = code.root();
    while subtree.node.stage > node.stage {
        subtree = code.children(subtree)[(node.offset >> (subtree.node.stage - 1) & 1) as usize];
    }
    Ok(match role {
        _ if code.is(subtree, polar_core::NodeKind::Rate0) => "#ffffff",
        _ if code.is(subtree, polar_core::NodeKind::Rate1) => "#000000",
        Role::Split => "#aaaaaa",
        _ => PALETTE[1],
    })
}

/// The tree in Graphviz's language.
pub fn tree_dot(design: &Design) -> Result<String> {
    let graph = graph(design)?;
    let fills = graph
        .node_weights()
        .map(|&node| fill(design, node))
        .collect::<Result<Vec<_>>>()?;
    let labelled = graph.map(
        |_, (node, role)| format!("{} {}", role.name(), node.size()),
        |_, weight| *weight,
    );
    let style = |_, (index, _): (NodeIndex, _)| {
        let fill = fills[index.index()];
        format!(
            "style=filled fillcolor=\"{fill}\" fontcolor={} ",
            if fill == "#000000" { "white" } else { "black" }
        )
    };
    Ok(
        Dot::with_attr_getters(&labelled, &[] as &[Config], &|_, _| String::new(), &style)
            .to_string(),
    )
}

/// The tree as a picture.
pub fn tree_svg(design: &Design) -> Result<String> {
    let graph = graph(design)?;
    let mut xs = vec![0.0; graph.node_count()];
    let mut right = 70.0;
    for index in graph
        .node_indices()
        .filter(|&index| graph[index].1 != Role::Split)
    {
        let width = (text_width(graph[index].1.name()) + 6.0).max(44.0);
        (xs[index.index()], right) = (right + width / 2.0, right + width);
    }
    for index in graph
        .node_indices()
        .rev()
        .filter(|&index| graph[index].1 == Role::Split)
    {
        xs[index.index()] = graph
            .neighbors_directed(index, Outgoing)
            .map(|child| xs[child.index()] / 2.0)
            .sum();
    }
    let row = |stage: u8| 60.0 + 60.0 * f64::from(design.length().log2() - stage);
    let at = |index: NodeIndex| (xs[index.index()], row(graph[index].0.stage));
    let mut svg = Svg::default();
    let title = format!(
        "{}: P = {}, the edges sum to {}",
        design.name(),
        design.pes(),
        graph.edge_weights().sum::<u64>()
    );
    svg.title((10.0, 18.0), &title);
    (0..=design.length().log2())
        .for_each(|stage| svg.text((10.0, row(stage)), "start", &format!("s = {stage}")));
    for edge in graph.edge_references() {
        let (from, to) = (at(edge.source()), at(edge.target()));
        svg.line(&[from, to], "#444", 1.0);
        let (shift, anchor) = if to.0 < from.0 {
            (-6.0, "end")
        } else {
            (6.0, "start")
        };
        svg.text(
            (from.0.midpoint(to.0) + shift, from.1.midpoint(to.1) - 6.0),
            anchor,
            &edge.weight().to_string(),
        );
    }
    for index in graph.node_indices() {
        svg.circle(at(index), 8.0, fill(design, graph[index])?, "#000");
        if graph[index].1 != Role::Split {
            svg.text(
                (at(index).0, at(index).1 + 18.0),
                "middle",
                graph[index].1.name(),
            );
        }
    }
    Ok(svg.finish(
        (right + 10.0).max(1.2 * text_width(&title) + 20.0),
        row(0) + 36.0,
    ))
}
