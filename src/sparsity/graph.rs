//! Undirected graphs, and the graph of a problem's variables.

use crate::{Error, Problem, Result};
use std::collections::BTreeSet;

/// The most edges of a graph or of its chordal extension.
const MAX_EDGES: usize = 25_000_000;

/// An undirected graph without loops.
#[derive(Clone, Debug)]
pub(super) struct Graph {
    /// Ascending, for each vertex.
    pub(super) neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// Joins the variables that share a constraint or a term of the objective.
    pub(super) fn of_variables(problem: &Problem) -> Result<Self> {
        let terms = problem.objective().terms();
        let constraints = problem.equalities().iter().chain(problem.inequalities());
        let mut groups: Vec<Vec<usize>> = terms
            .map(|(monomial, _)| Vec::from_iter(BTreeSet::from_iter(monomial.variables())))
            .chain(constraints.map(|constraint| constraint.variables()))
            .collect();
        groups.sort_unstable();
        groups.dedup();
        Self::joining(problem.variable_count(), &groups)
    }

    /// The graph in which each group of vertices is complete.
    pub(super) fn joining(vertices: usize, groups: &[impl AsRef<[usize]>]) -> Result<Self> {
        let mut groups_of = vec![Vec::new(); vertices];
        for group in groups.iter().map(AsRef::as_ref) {
            check_edges(group.len() * group.len() / 2)?;
            group.iter().for_each(|&vertex| groups_of[vertex].push(group));
        }
        let mut neighbours = vec![Vec::new(); vertices];
        let mut last_seen_from = vec![usize::MAX; vertices];
        let mut ends = 0;
        for (vertex, adjacent) in neighbours.iter_mut().enumerate() {
            last_seen_from[vertex] = vertex;
            for &other in groups_of[vertex].iter().copied().flatten() {
                if std::mem::replace(&mut last_seen_from[other], vertex) != vertex {
                    adjacent.push(other);
                } else if adjacent.len() + 1 == vertices {
                    break;
                }
            }
            adjacent.sort_unstable();
            ends += adjacent.len();
            check_edges(ends / 2)?;
        }
        Ok(Self { neighbours })
    }

    pub(super) fn vertices(&self) -> usize {
        self.neighbours.len()
    }
}

pub(super) fn check_edges(edges: usize) -> Result<()> {
    Error::check_size("the number of edges in the sparsity graph", edges as u64, MAX_EDGES as u64)
}
