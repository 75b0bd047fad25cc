//! The assembly tree: which unknowns each front eliminates, and where its entries come from.

use super::{dissection, matching};
use crate::linalg::{Pace, Pattern};
use faer::perm::PermRef;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, SymbolicSupernodalParams};
use std::ops::Range;

/// Below this many operations a second ordering, or a second thread, costs more than it saves.
const SMALL: f64 = 5e6;

/// Fronts are merged up to these sizes while their shares of zeros stay below these limits.
const MERGING: [(usize, f64); 4] = [(4, 1.0), (16, 0.3), (48, 0.1), (usize::MAX, 0.05)];

/// An entry of the matrix and its place in a front.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) source: u32,
    pub(super) row: u32,
    pub(super) column: u32,
}

/// One front, as it is when no pivot is delayed.
#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    /// The columns that it eliminates, then those that it updates.
    pub(super) columns: Vec<usize>,
    /// How many it eliminates.
    pub(super) own: usize,
    /// The place in the parent of each column that it updates, ascending.
    pub(super) in_parent: Vec<usize>,
    pub(super) children: Vec<usize>,
    pub(super) entries: Vec<Entry>,
}

impl Node {
    fn flops(&self) -> f64 {
        let cube = |size: usize| (size as f64).powi(3);
        (cube(self.columns.len()) - cube(self.columns.len() - self.own)) * 2.0 / 3.0
    }
}

#[derive(Debug)]
pub(super) struct Tree {
    /// In postorder.
    pub(super) nodes: Vec<Node>,
    /// The row matched to each column.
    pub(super) row_of: Vec<usize>,
    pub(super) row_starts: Vec<usize>,
    /// Ascending, disjoint ranges of nodes that can be factored side by side.
    pub(super) subtrees: Vec<Range<usize>>,
    pub(super) flops: f64,
    /// The diagonal entry is the pivot if it has this share of the largest in its column.
    pub(super) preference: f64,
}

impl Tree {
    /// `None` if the pattern is structurally singular or too large, or the work is abandoned.
    pub(super) fn new(pattern: &Pattern, preference: f64, pace: Pace<'_>) -> Option<Self> {
        let go_on = || (!pace.should_stop()).then_some(());
        go_on()?;
        u32::try_from(pattern.columns.len()).ok()?;
        let row_of = matching::rows_by_column(pattern, pace)?;
        let column_of = inverse(&row_of);
        let graph = symmetric_graph(pattern, &column_of);
        let flops = |nodes: &[Node]| nodes.iter().map(Node::flops).sum::<f64>();
        go_on()?;
        let mut nodes = supernodes(&graph, SymmetricOrdering::Amd)?;
        if flops(&nodes) > SMALL {
            let order = dissection::order(&graph, pace)?;
            let ranks = inverse(&order);
            let order = PermRef::new_checked(&order, &ranks, order.len());
            let dissected = supernodes(&graph, SymmetricOrdering::Custom(order))?;
            log::debug!(
                "LU flops: {:.2e} by AMD, {:.2e} dissected",
                flops(&nodes),
                flops(&dissected)
            );
            if flops(&dissected) < flops(&nodes) {
                nodes = dissected;
            }
        }
        go_on()?;
        let mut nodes = postordered(nodes, &graph);
        go_on()?;
        place_entries(&mut nodes, pattern, &column_of);
        let (flops, row_starts) = (flops(&nodes), pattern.row_starts.clone());
        Some(Self {
            subtrees: subtrees(&nodes, flops),
            nodes,
            row_of,
            row_starts,
            flops,
            preference,
        })
    }
}

fn inverse(permutation: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().enumerate().for_each(|(from, &to)| inverse[to] = from);
    inverse
}

/// The pattern of A + Aᵀ once each row has moved to its matched column.
fn symmetric_graph(pattern: &Pattern, column_of: &[usize]) -> Pattern {
    let mut neighbours = vec![Vec::new(); pattern.width];
    for [row, column] in pattern.entries() {
        neighbours[column_of[row]].push(column);
        neighbours[column].push(column_of[row]);
    }
    let mut graph = Pattern { width: pattern.width, row_starts: vec![0], columns: Vec::new() };
    for mut row in neighbours {
        row.sort_unstable();
        row.dedup();
        graph.columns.extend(row);
        graph.row_starts.push(graph.columns.len());
    }
    graph
}

/// The supernodes of the graph's Cholesky factor, with `columns` and `own` filled in.
fn supernodes(graph: &Pattern, ordering: SymmetricOrdering<'_, usize>) -> Option<Vec<Node>> {
    let Pattern { width, row_starts, columns } = graph;
    if *width == 0 {
        return Some(Vec::new());
    }
    let matrix = SymbolicSparseColMatRef::new_checked(*width, *width, row_starts, None, columns);
    let parameters = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
        supernodal_params: SymbolicSupernodalParams { relax: Some(&MERGING) },
        ..Default::default()
    };
    let symbolic = factorize_symbolic_cholesky(matrix, faer::Side::Upper, ordering, parameters);
    let symbolic = symbolic.ok()?;
    let order = symbolic.perm()?.arrays().0;
    let node = |own: Range<usize>, updated: &[usize]| Node {
        own: own.len(),
        columns: own.chain(updated.iter().copied()).map(|rank| order[rank]).collect(),
        ..Node::default()
    };
    Some(match symbolic.raw() {
        SymbolicCholeskyRaw::Supernodal(factor) => (0..factor.n_supernodes())
            .map(|s| {
                let own = factor.supernode_begin()[s]..factor.supernode_end()[s];
                node(own, factor.supernode(s).pattern())
            })
            .collect(),
        SymbolicCholeskyRaw::Simplicial(factor) => (0..*width)
            .map(|c| node(c..c + 1, &factor.factor().row_idx_of_col_raw(c)[1..]))
            .collect(),
    })
}

/// The node that eliminates each column.
fn owners(nodes: &[Node], size: usize) -> Vec<usize> {
    let mut owners = vec![0; size];
    for (index, node) in nodes.iter().enumerate() {
        node.columns[..node.own].iter().for_each(|&column| owners[column] = index);
    }
    owners
}

/// Links each node to its children, and renumbers them so that every subtree is a range.
fn postordered(mut nodes: Vec<Node>, graph: &Pattern) -> Vec<Node> {
    let owners = owners(&nodes, graph.width);
    let mut pending = Vec::new();
    for index in 0..nodes.len() {
        match nodes[index].columns.get(nodes[index].own) {
            Some(&first_updated) => nodes[owners[first_updated]].children.push(index),
            None => pending.push(index),
        }
    }
    let mut order = Vec::new();
    while let Some(index) = pending.pop() {
        order.push(index);
        pending.extend(&nodes[index].children);
    }
    order.reverse();
    let ranks = inverse(&order);
    nodes.iter_mut().flat_map(|node| &mut node.children).for_each(|child| *child = ranks[*child]);
    order.into_iter().map(|index| std::mem::take(&mut nodes[index])).collect()
}

/// Gives each entry to the first front that eliminates its row or column, and fills `in_parent`.
fn place_entries(nodes: &mut [Node], pattern: &Pattern, column_of: &[usize]) {
    let owners = owners(nodes, pattern.width);
    for (source, [row, column]) in pattern.entries().enumerate() {
        let row = column_of[row];
        let entry = Entry { source: source as u32, row: row as u32, column: column as u32 };
        nodes[owners[row].min(owners[column])].entries.push(entry);
    }
    let mut places = vec![0; pattern.width];
    for index in 0..nodes.len() {
        let (earlier, later) = nodes.split_at_mut(index);
        let node = &mut later[0];
        node.columns.iter().enumerate().for_each(|(place, &column)| places[column] = place);
        for entry in &mut node.entries {
            entry.row = places[entry.row as usize] as u32;
            entry.column = places[entry.column as usize] as u32;
        }
        for &child in &node.children {
            let child = &mut earlier[child];
            child.in_parent = child.columns[child.own..].iter().map(|&c| places[c]).collect();
        }
    }
}

/// The largest subtrees that each hold at most an eighth of the work.
fn subtrees(nodes: &[Node], total: f64) -> Vec<Range<usize>> {
    let (mut firsts, mut work) = (Vec::<usize>::new(), Vec::<f64>::new());
    let mut ranges = Vec::<Range<usize>>::new();
    for (index, node) in nodes.iter().enumerate().filter(|_| total > SMALL) {
        firsts.push(node.children.iter().map(|&child| firsts[child]).min().unwrap_or(index));
        work.push(node.flops() + node.children.iter().map(|&child| work[child]).sum::<f64>());
        if work[index] <= total / 8.0 {
            ranges.truncate(ranges.len() - node.children.len());
            ranges.push(firsts[index]..index + 1);
        }
    }
    ranges
}
