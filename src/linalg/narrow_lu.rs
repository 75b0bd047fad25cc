//! LU factorisation along the diagonal, for matrices with hardly any fill: chains and rings.
//!
//! Their fronts would have two or three rows, so the operations are listed once and then replayed.

use super::Pattern;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A pivot with more neighbours than this, on average, is better served by fronts.
const MEAN_WIDTH: usize = 9;

/// The order of elimination, and where each number lies among the factors.
///
/// Pivot k has one place for itself, then those of its column of L, then those of its row of U.
#[derive(Debug)]
struct Plan {
    /// The unknown that each pivot eliminates.
    order: Vec<usize>,
    /// For each pivot, the unknowns that are eliminated later and coupled to it.
    later: Pattern,
    /// The place of each entry of the matrix.
    places: Vec<u32>,
    /// The place that each product of an entry of L and one of U is taken from.
    targets: Vec<u32>,
}

/// The factors of matrices that share one pattern. Clones share the symbolic work.
#[derive(Clone, Debug)]
pub(super) struct NarrowLu {
    plan: Arc<Plan>,
    /// Each pivot's place holds its reciprocal.
    factors: Vec<f64>,
}

impl NarrowLu {
    /// Orders by minimum degree (W. F. Tinney and J. W. Walker, "Direct solutions of sparse network
    /// equations by optimally ordered triangular factorization", Proc. IEEE 55 (1967), 1801–1809).
    /// `None` if the fill is not small.
    pub(super) fn new(pattern: &Pattern) -> Option<Self> {
        let size = pattern.width;
        let mut allowance = size * MEAN_WIDTH * MEAN_WIDTH / 2;
        if pattern.columns.len() > size * MEAN_WIDTH {
            return None;
        }
        // On a fine grid in two dimensions, finding out by the ordering would take too long.
        if !is_thin(pattern) {
            return None;
        }
        let mut graph = vec![BTreeSet::new(); size];
        for [row, column] in pattern.entries().filter(|[row, column]| row != column) {
            graph[row].insert(column);
            graph[column].insert(row);
        }
        // Of equal degrees the one that has waited longest goes first. So a chain is eliminated from both
        // ends in turn, and the processor can work on two pivots at once.
        let mut changed = vec![0; size];
        let mut queue: BTreeSet<[usize; 3]> = (0..size).map(|i| [graph[i].len(), 0, i]).collect();
        let (mut order, mut entries) = (Vec::new(), Vec::new());
        while let Some([degree, _, pivot]) = queue.pop_first() {
            allowance =
                allowance.checked_sub(degree * degree).filter(|_| degree <= 2 * MEAN_WIDTH)?;
            let neighbours = std::mem::take(&mut graph[pivot]);
            for &next in &neighbours {
                queue.remove(&[graph[next].len(), changed[next], next]);
                changed[next] = order.len() + 1;
                graph[next].remove(&pivot);
                graph[next].extend(neighbours.iter().filter(|&&other| other != next));
                queue.insert([graph[next].len(), changed[next], next]);
                entries.push([order.len(), next]);
            }
            order.push(pivot);
        }
        let later = Pattern::from_sorted(size, size, entries);
        let mut ranks = vec![0; size];
        order.iter().enumerate().for_each(|(rank, &unknown)| ranks[unknown] = rank);
        let place = |[row, column]: [usize; 2]| {
            let k = ranks[row].min(ranks[column]);
            let (first, coupled) = (k + 2 * later.row_starts[k], &later.columns[later.row(k)]);
            let offset = |unknown| first + 1 + coupled.partition_point(|&other| other < unknown);
            (match ranks[row].cmp(&ranks[column]) {
                std::cmp::Ordering::Equal => first,
                std::cmp::Ordering::Greater => offset(row),
                std::cmp::Ordering::Less => offset(column) + coupled.len(),
            }) as u32
        };
        let updates = (0..size).flat_map(|k| {
            let coupled = &later.columns[later.row(k)];
            coupled.iter().flat_map(move |&row| coupled.iter().map(move |&column| [row, column]))
        });
        let (places, targets) =
            (pattern.entries().map(place).collect(), updates.map(place).collect());
        let factors = vec![0.0; size + 2 * later.columns.len()];
        Some(Self { plan: Arc::new(Plan { order, later, places, targets }), factors })
    }

    /// The cost of a factorisation in floating-point operations, overhead included.
    pub(super) fn flops(&self) -> f64 {
        (20 * self.plan.targets.len() + 30 * self.factors.len()) as f64
    }

    /// False if a pivot vanishes.
    pub(super) fn factor(&mut self, values: &[f64]) -> bool {
        let (Plan { later, places, targets, .. }, factors) = (&*self.plan, &mut self.factors[..]);
        factors.fill(0.0);
        places.iter().zip(values).for_each(|(&place, &value)| factors[place as usize] = value);
        let (mut first, mut targets) = (0, targets.iter());
        for ends in later.row_starts.windows(2) {
            let (width, reciprocal) = (ends[1] - ends[0], 1.0 / factors[first]);
            if !reciprocal.is_normal() {
                return false;
            }
            factors[first] = reciprocal;
            let upper = first + 1 + width;
            for lower in first + 1..upper {
                let multiplier = factors[lower] * reciprocal;
                factors[lower] = multiplier;
                for (source, &target) in (upper..upper + width).zip(&mut targets) {
                    factors[target as usize] -= multiplier * factors[source];
                }
            }
            first = upper + width;
        }
        true
    }

    /// Overwrites `rhs` with the solution.
    pub(super) fn solve(&self, rhs: &mut [f64]) {
        let Plan { order, later, .. } = &*self.plan;
        let parts = |k: usize| (&later.columns[later.row(k)], k + 2 * later.row_starts[k]);
        for (k, &unknown) in order.iter().enumerate() {
            let ((coupled, first), known) = (parts(k), rhs[unknown]);
            coupled.iter().zip(&self.factors[first + 1..]).for_each(|(&i, l)| rhs[i] -= l * known);
        }
        for (k, &unknown) in order.iter().enumerate().rev() {
            let (coupled, first) = parts(k);
            let upper = coupled.iter().zip(&self.factors[first + 1 + coupled.len()..]);
            let rest = upper.fold(rhs[unknown], |rest, (&i, u)| rest - u * rhs[i]);
            rhs[unknown] = rest * self.factors[first];
        }
    }

    pub(super) fn positive_pivots(&self) -> usize {
        let starts = &self.plan.later.row_starts;
        (0..self.plan.order.len()).filter(|&k| self.factors[k + 2 * starts[k]] > 0.0).count()
    }
}

/// Whether the first levels of a breadth-first search stay narrow. Long rows and columns, which
/// make everything a neighbour of everything, are passed over.
fn is_thin(pattern: &Pattern) -> bool {
    const LEVELS: usize = 100;
    let is_short = |row: usize| pattern.row(row).len() <= 4 * MEAN_WIDTH;
    let mut level = Vec::from_iter((pattern.width / 2..pattern.width).find(|&row| is_short(row)));
    let mut seen = BTreeSet::from_iter(level.clone());
    (0..LEVELS).all(|_| {
        let reached = level.iter().flat_map(|&row| &pattern.columns[pattern.row(row)]);
        level = reached.copied().filter(|&next| is_short(next) && seen.insert(next)).collect();
        level.len() <= 2 * MEAN_WIDTH
    })
}
