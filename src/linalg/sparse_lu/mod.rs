//! A multifrontal LU factorisation for the Jacobians of large square systems.
//!
//! faer's sparse LU orders for AᵀA, whose separators on a grid are twice as wide as those of
//! A + Aᵀ and cost eight times the work. Here the rows are matched to columns, A + Aᵀ is ordered
//! once, and a pivot that proves too small is handed on to the parent front.

mod dissection;
mod front;
mod kernels;
mod matching;
mod tree;

use super::pace::Pace;
use crate::linalg::Pattern;
use front::{Front, LaneSubstitution, Substitution};
use rayon::prelude::*;
use std::sync::{Arc, Mutex, PoisonError};
use tree::Tree;

pub(crate) use kernels::Lanes;

/// The factors of matrices that share one pattern. Clones share the symbolic work.
///
/// The result depends neither on earlier factorisations nor on the number of threads.
#[derive(Clone, Debug)]
pub(crate) struct SparseLu {
    symbolic: Arc<Mutex<Symbolic>>,
    /// One for each node of the tree.
    fronts: Vec<Front>,
    /// The factor on each row that makes its largest entry 1.
    row_scales: Vec<f64>,
    scaled: Vec<f64>,
    work: Vec<f64>,
    gathered: Vec<f64>,
}

/// The symbolic work, which waits for the first factorisation so that it can be abandoned too.
#[derive(Debug)]
enum Symbolic {
    Pending {
        pattern: Pattern,
        preference: f64,
    },
    /// `None` if the pattern is singular whatever its values.
    Done(Option<Arc<Tree>>),
}

impl SparseLu {
    /// For a square pattern.
    pub(crate) fn new(pattern: &Pattern) -> Self {
        Self::preferring(0.1, pattern)
    }

    /// Keeps to the diagonal for all but vanishing pivots, so that [`positive_pivots`](Self::positive_pivots)
    /// has an answer. The price is some accuracy in indefinite matrices.
    pub(crate) fn along_diagonal(pattern: &Pattern) -> Self {
        Self::preferring(1e-9, pattern)
    }

    fn preferring(preference: f64, pattern: &Pattern) -> Self {
        Self {
            symbolic: Arc::new(Mutex::new(Symbolic::Pending {
                pattern: pattern.clone(),
                preference,
            })),
            fronts: Vec::new(),
            row_scales: vec![1.0; pattern.width],
            scaled: Vec::new(),
            work: vec![0.0; pattern.width],
            gathered: Vec::new(),
        }
    }

    /// Factors the matrix with these values, in the pattern's order. False if it is singular or
    /// not finite, or the work is abandoned.
    pub(crate) fn factor<'a>(&mut self, values: &[f64], pace: impl Into<Pace<'a>>) -> bool {
        self.factor_at(values, pace.into())
    }

    /// `None` if the pattern is singular or the work is abandoned. A later call then starts again.
    fn tree(&self, pace: Pace<'_>) -> Option<Arc<Tree>> {
        let mut symbolic = self.symbolic.lock().unwrap_or_else(PoisonError::into_inner);
        let tree = match &*symbolic {
            Symbolic::Done(tree) => return tree.clone(),
            Symbolic::Pending { pattern, preference } => {
                Tree::new(pattern, *preference, pace).map(Arc::new)
            }
        };
        if tree.is_some() || !pace.should_stop() {
            *symbolic = Symbolic::Done(tree.clone());
        }
        tree
    }

    fn factor_at(&mut self, values: &[f64], pace: Pace<'_>) -> bool {
        let Some(tree) = &self.tree(pace) else { return false };
        self.fronts.resize_with(tree.nodes.len(), Front::default);
        self.scaled.clear();
        for (scale, ends) in self.row_scales.iter_mut().zip(tree.row_starts.windows(2)) {
            let row = &values[ends[0]..ends[1]];
            *scale = 1.0 / row.iter().fold(0.0, |largest, value| value.abs().max(largest));
            self.scaled.extend(row.iter().map(|value| value * *scale));
        }
        if !self.scaled.iter().all(|value| value.is_finite()) {
            return false;
        }
        let values = &self.scaled;
        let mut done = vec![false; tree.nodes.len()];
        if pace.par.degree() > 1 {
            let (mut rest, mut subtrees) = (&mut self.fronts[..], Vec::new());
            for range in tree.subtrees.iter().rev() {
                let (before, from) = rest.split_at_mut(range.start);
                subtrees.push((range.clone(), &mut from[..range.len()]));
                done[range.clone()].fill(true);
                rest = before;
            }
            let finished = subtrees.into_par_iter().all(|(range, fronts)| {
                front::factor_all(tree, range.clone(), fronts, range.start, values, pace)
            });
            if !finished {
                return false;
            }
        }
        let remaining = (0..tree.nodes.len()).filter(|&node| !done[node]);
        front::factor_all(tree, remaining, &mut self.fronts, 0, values, pace)
            && self.fronts.iter().map(Front::pivots).sum::<usize>() == self.work.len()
    }

    /// Overwrites `rhs` with the solution, after a successful [`factor`](Self::factor).
    pub(crate) fn solve(&mut self, rhs: &mut [f64]) {
        let Self { fronts, row_scales, work, gathered, .. } = self;
        for ((work, value), scale) in work.iter_mut().zip(&*rhs).zip(&*row_scales) {
            *work = value * scale;
        }
        pulp::Arch::new().dispatch(Substitution { fronts, by_row: work, solution: rhs, gathered });
    }

    /// [`solve`](Self::solve) for several vectors, in little more than the time of one.
    pub(crate) fn solve_lanes(&self, rhs: &mut [Lanes]) {
        let scaled = |(lanes, scale): (&Lanes, &f64)| lanes.map(|value| value * scale);
        let mut by_row: Vec<Lanes> = rhs.iter().zip(&self.row_scales).map(scaled).collect();
        let solve = LaneSubstitution { fronts: &self.fronts, by_row: &mut by_row, solution: rhs };
        pulp::Arch::new().dispatch(solve);
    }

    /// The number of positive pivots, if all lie on the diagonal.
    pub(crate) fn positive_pivots(&self) -> Option<usize> {
        let pivots = self.fronts.iter().flat_map(Front::diagonal);
        pivots
            .map(|pivot| (pivot.row == pivot.column).then_some(usize::from(pivot.value > 0.0)))
            .sum()
    }

    /// Whether the determinant is positive, after a successful [`factor`](Self::factor).
    pub(crate) fn is_positive(&self) -> bool {
        let (mut column_of, mut positive) = (vec![0; self.work.len()], true);
        for pivot in self.fronts.iter().flat_map(Front::diagonal) {
            column_of[pivot.row] = pivot.column;
            positive ^= pivot.value < 0.0;
        }
        for row in 0..column_of.len() {
            while column_of[row] != row {
                let column = column_of[row];
                column_of.swap(row, column);
                positive = !positive;
            }
        }
        positive
    }

    /// The floating-point operations in one factorisation, if no pivot is delayed. If there has
    /// been none yet, this does the symbolic work, to its end.
    pub(crate) fn flops(&self) -> f64 {
        self.tree(faer::Par::Seq.into()).map_or(0.0, |tree| tree.flops)
    }
}

#[cfg(test)]
mod tests;
