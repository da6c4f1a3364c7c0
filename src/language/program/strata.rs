//! Stratification of a dependency graph.

use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

/// Predicate `from` calls predicate `to`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dependency {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) negative: bool,
}

/// The least stratum of each of `count` predicates. If there is none, a cycle through a
/// negation, as positions in `dependencies`, with the negative one first.
pub(crate) fn stratify(
    count: usize,
    dependencies: &[Dependency],
) -> Result<Vec<usize>, Vec<usize>> {
    let mut graph: DiGraph<(), bool> = DiGraph::with_capacity(count, dependencies.len());
    (0..count).for_each(|_| _ = graph.add_node(()));
    for dependency in dependencies {
        graph.add_edge(
            NodeIndex::new(dependency.from),
            NodeIndex::new(dependency.to),
            dependency.negative,
        );
    }
    let mut strata: Vec<Option<usize>> = vec![None; count];
    // Components come after all that they call.
    for component in kosaraju_scc(&graph) {
        let mut stratum = 0;
        for edge in component.iter().flat_map(|node| graph.edges(*node)) {
            match strata[edge.target().index()] {
                Some(below) => stratum = stratum.max(below + usize::from(*edge.weight())),
                None if *edge.weight() => {
                    return Err(cycle(&graph, edge.id().index(), edge.target(), edge.source()));
                }
                None => {}
            }
        }
        component.iter().for_each(|node| strata[node.index()] = Some(stratum));
    }
    Ok(strata.into_iter().flatten().collect())
}

fn cycle(graph: &DiGraph<(), bool>, first: usize, from: NodeIndex, to: NodeIndex) -> Vec<usize> {
    let (_, path) = astar(graph, from, |node| node == to, |_| 1usize, |_| 0).unwrap_or_default();
    let back = path.windows(2).filter_map(|pair| graph.find_edge(pair[0], pair[1]));
    std::iter::once(first).chain(back.map(|edge| edge.index())).collect()
}
