//! The maximal cliques of a chordal extension, and their tree.
//!
//! L. Vandenberghe and M. S. Andersen, "Chordal graphs and semidefinite optimization", Found.
//! Trends Optim. 1 (2015), 241–433.

use super::graph::{Graph, check_edges};
use super::order::fill_reducing;
use crate::{Problem, Result};

/// Groups of variables, one of which holds each constraint and each term of the objective.
///
/// They come in an order with the running-intersection property: what a clique shares with all
/// earlier ones lies in one of them, its [`parent`](Self::parent).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cliques {
    members: Vec<Vec<usize>>,
    parents: Vec<Option<usize>>,
}

impl Cliques {
    /// The maximal cliques of the problem's variable graph, made chordal by a fill-reducing order.
    ///
    /// # Errors
    /// If the chordal graph would have more than 25 million edges.
    pub fn of(problem: &Problem) -> Result<Self> {
        Self::of_graph(&Graph::of_variables(problem)?)
    }

    /// One clique of all variables.
    pub(crate) fn dense(variables: usize) -> Self {
        Self { members: vec![(0..variables).collect()], parents: vec![None] }
    }

    pub(super) fn of_graph(graph: &Graph) -> Result<Self> {
        let order = fill_reducing(graph);
        let mut step_of = vec![0; order.len()];
        order.iter().enumerate().for_each(|(step, &vertex)| step_of[vertex] = step);

        // From here on a vertex goes by its step. `later` holds its neighbours when it is
        // eliminated; the first of them, its parent in the elimination tree, inherits the rest.
        let mut later: Vec<Vec<usize>> = vec![Vec::new(); order.len()];
        let mut children: Vec<Vec<usize>> = vec![Vec::new(); order.len()];
        // The first vertex of the maximal clique that each one is eliminated in.
        let mut founder: Vec<usize> = Vec::new();
        let mut edges = 0;
        for (step, &vertex) in order.iter().enumerate() {
            let own = graph.neighbours[vertex].iter().map(|&other| step_of[other]);
            let inherited = children[step].iter().flat_map(|&child| later[child].iter().copied());
            let mut set: Vec<usize> = own.chain(inherited).filter(|&other| other > step).collect();
            set.sort();
            set.dedup();
            set.shrink_to_fit();
            edges += set.len();
            check_edges(edges)?;
            let wider = children[step].iter().find(|&&child| later[child].len() > set.len());
            founder.push(wider.map_or(step, |&child| founder[child]));
            if let Some(&parent) = set.first() {
                children[parent].push(step);
            }
            later[step] = set;
        }

        let mut cliques = Self { members: Vec::new(), parents: Vec::new() };
        let mut index_of = vec![None; order.len()];
        for step in (0..order.len()).rev() {
            let first = founder[step];
            if index_of[first].is_none() {
                index_of[first] = Some(cliques.len());
                let mut members: Vec<_> =
                    later[first].iter().chain([&first]).map(|&other| order[other]).collect();
                members.sort_unstable();
                cliques.members.push(members);
                cliques.parents.push(later[step].first().and_then(|&up| index_of[founder[up]]));
            }
        }
        Ok(cliques)
    }

    /// Merges each clique into its parent where that does not raise the sum of `cost(size)`.
    #[must_use]
    pub fn merged(&self, cost: impl Fn(usize) -> f64) -> Self {
        let mut merged = Self { members: Vec::new(), parents: Vec::new() };
        let mut index_of: Vec<usize> = Vec::new();
        for (index, members) in self.iter().enumerate() {
            let parent = self.parents[index].map(|parent| index_of[parent]);
            if let Some(parent) = parent {
                let target = &mut merged.members[parent];
                let union = target.len() + members.len() - self.separator(index).count();
                if cost(union) <= cost(target.len()) + cost(members.len()) {
                    target.extend(members);
                    target.sort();
                    target.dedup();
                    index_of.push(parent);
                    continue;
                }
            }
            index_of.push(merged.len());
            merged.members.push(members.to_vec());
            merged.parents.push(parent);
        }
        merged
    }

    /// The number of cliques.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether there are none, as for a problem without variables.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The variables of each clique, ascending.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[usize]> {
        self.members.iter().map(Vec::as_slice)
    }

    /// The earlier clique that holds all that this one shares with earlier ones, if it shares any.
    pub fn parent(&self, clique: usize) -> Option<usize> {
        self.parents.get(clique).copied().flatten()
    }

    pub(crate) fn members(&self, clique: usize) -> &[usize] {
        &self.members[clique]
    }

    /// The variables that a clique shares with its parent.
    pub(crate) fn separator(&self, clique: usize) -> impl Iterator<Item = usize> {
        let parent = self.parents[clique].map_or(&[][..], |parent| self.members(parent));
        self.members[clique].iter().copied().filter(|member| parent.binary_search(member).is_ok())
    }
}

/// Finds the cliques that hold a set of variables.
#[derive(Debug)]
pub(crate) struct Incidence<'a> {
    cliques: &'a Cliques,
    of_variable: Vec<Vec<usize>>,
}

impl<'a> Incidence<'a> {
    pub(crate) fn new(cliques: &'a Cliques, variables: usize) -> Self {
        let mut of_variable = vec![Vec::new(); variables];
        for (clique, members) in cliques.iter().enumerate() {
            members.iter().for_each(|&variable| of_variable[variable].push(clique));
        }
        Self { cliques, of_variable }
    }

    /// The cliques that hold all of `variables`. For no variables, just the first clique.
    pub(crate) fn holding(&self, variables: &[usize]) -> impl Iterator<Item = usize> {
        let lists = variables.iter().map(|&variable| self.of_variable[variable].as_slice());
        let candidates = lists.min_by_key(|list| list.len()).unwrap_or(&[0]);
        candidates.iter().copied().filter(move |&clique| {
            let members = self.cliques.members(clique);
            variables.iter().all(|variable| members.binary_search(variable).is_ok())
        })
    }
}
