//! The order of elimination, and the fill that it causes.

use std::iter::repeat_n;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::linalg::Ordering;
use crate::sdp::interior::lists::Lists;
use crate::sdp::memory::check_memory;

/// The pattern of the Newton system. Unknowns are numbered variables first, then equalities.
#[derive(Debug)]
pub struct Structure {
    /// Sorted sets of variables that are all coupled to each other.
    pub cliques: Lists<usize>,
    /// The variables of each equality.
    pub equalities: Lists<usize>,
    /// The nonzeros of each variable. Within a node the densest variables come first, which
    /// makes the Schur complement cheapest to form.
    pub weights: Vec<usize>,
}

/// Unknowns that are eliminated together, as a sequence of dense nodes.
#[derive(Debug)]
pub(super) struct Nodes {
    /// The unknowns of each node: all variables, or all equalities.
    pub(super) members: Lists<usize>,
    /// The later nodes that each is coupled to.
    pub(super) later: Lists<usize>,
}

impl Structure {
    /// The pattern of the factor, refused if it would take more than `memory_limit` bytes.
    pub(super) fn eliminate(&self, memory_limit: u64) -> Result<Nodes> {
        let variables = self.weights.len();
        let largest = self.cliques.iter().map(<[_]>::len).max().unwrap_or(0);
        check_memory(4.0 * (largest as f64).powi(2), memory_limit)?;
        let mut nodes = Nodes { members: Lists::new(), later: Lists::new() };
        if variables > 48 && 10 * largest < 8 * variables {
            nodes = self.ordered_groups(memory_limit)?.filled(memory_limit)?;
        }
        if variables > 0 && (nodes.members.len() == 0 || nodes.is_nearly_dense(variables)) {
            nodes = Nodes { members: Lists::new(), later: Lists::new() };
            nodes.members.push(0..variables);
            nodes.later.push([]);
        }
        if self.equalities.len() > 0 {
            nodes = self.with_equalities(&nodes).filled(memory_limit)?;
        }
        Ok(nodes)
    }

    /// For each variable, the cliques that hold it and lie within no other.
    fn maximal_cliques(&self) -> Vec<Vec<usize>> {
        let mut by_size: Vec<usize> = (0..self.cliques.len()).collect();
        by_size.sort_by_key(|&clique| std::cmp::Reverse(self.cliques[clique].len()));
        let mut holders = vec![Vec::new(); self.weights.len()];
        for index in by_size {
            let clique = &self.cliques[index];
            let Some(&rarest) = clique.iter().min_by_key(|&&v| holders[v].len()) else { break };
            let covers = |&other: &usize| {
                clique.iter().all(|variable| self.cliques[other].binary_search(variable).is_ok())
            };
            // A cover that is missed only costs a little speed, so the search is kept short.
            if !holders[rarest].iter().take(32).any(covers) {
                clique.iter().for_each(|&variable| holders[variable].push(index));
            }
        }
        holders
    }

    /// Groups the variables that lie in the same cliques, and orders the groups by minimum degree.
    fn ordered_groups(&self, memory_limit: u64) -> Result<Nodes> {
        let holders = self.maximal_cliques();
        let (mut known, mut cliques_of) = (FxHashMap::default(), Vec::<&[usize]>::new());
        let mut group_of = Vec::with_capacity(holders.len());
        for cliques in &holders {
            let fresh = cliques_of.len();
            // Variables in no clique are not coupled to each other.
            let group =
                if cliques.is_empty() { fresh } else { *known.entry(cliques).or_insert(fresh) };
            if group == fresh {
                cliques_of.push(cliques);
            }
            group_of.push(group);
        }
        let count = cliques_of.len();
        let incidences = cliques_of.iter().enumerate();
        let incidences = incidences.flat_map(|(group, list)| list.iter().map(move |&c| (c, group)));
        let groups_in = Lists::dealt(self.cliques.len(), incidences);

        let (mut earlier, mut seen_by) = (Lists::new(), vec![usize::MAX; count]);
        for (group, cliques) in cliques_of.iter().enumerate() {
            let neighbours = cliques.iter().flat_map(|&clique| &groups_in[clique]).copied();
            let is_new = |&other: &usize| std::mem::replace(&mut seen_by[other], group) != group;
            earlier.push(neighbours.filter(|&other| other < group).filter(is_new)).sort_unstable();
            check_memory(48.0 * earlier.items().len() as f64, memory_limit)?;
        }

        let rank = Ordering::minimum_degree(earlier.starts(), earlier.items()).places;
        let members = group_of.iter().enumerate().map(|(variable, &group)| (rank[group], variable));
        let edges = earlier.iter().enumerate().flat_map(|(group, others)| {
            let rank = &rank;
            others.iter().map(move |&o| (rank[group].min(rank[o]), rank[group].max(rank[o])))
        });
        Ok(Nodes { members: Lists::dealt(count, members), later: Lists::dealt(count, edges) })
    }

    /// Puts each equality after the last supernode that holds one of its variables.
    fn with_equalities(&self, nodes: &Nodes) -> Nodes {
        let variables = self.weights.len();
        let mut node_of = vec![0; variables];
        for (node, members) in nodes.members.iter().enumerate() {
            members.iter().for_each(|&variable| node_of[variable] = node);
        }
        let nodes_of = |equality: usize| self.equalities[equality].iter().map(|&v| node_of[v]);
        let supernodes = nodes.supernodes(variables).into_iter();
        let last_of: Vec<_> = supernodes.flat_map(|run| repeat_n(run.end - 1, run.len())).collect();
        let ends = |equality| nodes_of(equality).map(|node| last_of[node]);
        let mut spans: Vec<_> = (0..self.equalities.len())
            .map(|equality| (ends(equality).max(), ends(equality).min(), equality))
            .collect();
        spans.sort_unstable();
        let mut bundles = spans.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).peekable();

        let (mut members, mut edges, mut renamed) = (Lists::new(), Vec::new(), Vec::new());
        for node in std::iter::once(None).chain((0..nodes.members.len()).map(Some)) {
            if let Some(node) = node {
                renamed.push(members.len());
                members.push(nodes.members[node].iter().copied());
            }
            while let Some(bundle) = bundles.next_if(|bundle| bundle[0].0 == node) {
                let coupled = bundle.iter().flat_map(|span| nodes_of(span.2));
                edges.extend(coupled.map(|node| (renamed[node], members.len())));
                members.push(bundle.iter().map(|span| variables + span.2));
            }
        }
        for (node, later) in nodes.later.iter().enumerate() {
            edges.extend(later.iter().map(|&other| (renamed[node], renamed[other])));
        }
        Nodes { later: Lists::dealt(members.len(), edges.into_iter()), members }
    }
}

impl Nodes {
    /// How many unknowns these nodes hold.
    pub(super) fn size(&self, nodes: &[usize]) -> usize {
        nodes.iter().map(|&node| self.members[node].len()).sum()
    }

    /// Whether the factor saves too little work to pay for its indexing.
    fn is_nearly_dense(&self, variables: usize) -> bool {
        let work = self.members.iter().zip(self.later.iter()).map(|(members, later)| {
            let below = self.size(later) as f64;
            (below + members.len() as f64).powi(3) - below.powi(3)
        });
        work.sum::<f64>() > 0.7 * (variables as f64).powi(3)
    }

    /// Adds the fill.
    fn filled(&self, memory_limit: u64) -> Result<Self> {
        let count = self.members.len();
        let mut filled = Self { members: self.members.clone(), later: Lists::new() };
        let (mut children, mut seen_by) = (vec![Vec::new(); count], vec![usize::MAX; count]);
        let (mut pattern, mut numbers) = (Vec::new(), 0.0);
        for node in 0..count {
            seen_by[node] = node;
            let inherited = children[node].iter().flat_map(|&child| &filled.later[child]);
            let is_new = |&other: &usize| std::mem::replace(&mut seen_by[other], node) != node;
            pattern.extend(self.later[node].iter().chain(inherited).copied().filter(is_new));
            pattern.sort_unstable();
            if let Some(&parent) = pattern.first() {
                children[parent].push(node);
            }
            numbers += self.members[node].len() as f64 * self.size(&pattern) as f64;
            check_memory(8.0 * numbers, memory_limit)?;
            filled.later.push(pattern.drain(..));
        }
        Ok(filled)
    }

    /// Cuts the filled nodes into runs that can share one pattern at the price of few zeros.
    pub(super) fn supernodes(&self, variables: usize) -> Vec<Range<usize>> {
        let count = self.members.len();
        let is_variable = |node: usize| self.members[node][0] < variables;
        let (mut runs, mut first, mut width, mut zeros) = (Vec::new(), 0, 0, 0);
        for node in 0..count {
            width += self.members[node].len();
            let next = node + 1;
            if self.later[node].first() == Some(&next) && is_variable(node) == is_variable(next) {
                let height = self.members[next].len() + self.size(&self.later[next]);
                zeros += width * (height - self.size(&self.later[node]));
                if zeros <= 64 + width * (width / 2 + height) / 10 {
                    continue;
                }
            }
            runs.push(first..next);
            (first, width, zeros) = (next, 0, 0);
        }
        runs
    }
}
