//! The share `Fᵢ•(W Fⱼ Z)` in the Schur complement of a block whose matrices are sparse.
//!
//! Columns are formed [`LANES`] at a time, one in each lane of a vector register, so that even the
//! sparsest data use the full width of the processor. First `G = W Fⱼ Z` is found in just the cells
//! that later variables use, and then each `Fᵢ•G`.
//!
//! K. Fujisawa, M. Kojima and K. Nakata, "Exploiting sparsity in primal-dual interior-point methods
//! for semidefinite programming", Math. Program. 79 (1997), 235–253.

use std::ops::Range;

use faer::Accum;

use super::columns::{Columns, at_least};
use super::terms::Terms;
use crate::sdp::interior::algebra::{add_combination, multiply, vectorized, view, view_mut};
use crate::sdp::interior::cone::{Cell, Pattern, PsdCone};
use crate::sdp::interior::lists::{Lists, Nonzero};
use crate::sdp::interior::team::Team;

pub const LANES: usize = 8;

/// Terms are taken this many at a time, to stay in cache.
const TERMS_AT_ONCE: usize = 12;

/// One number for each column of a batch.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

impl Lanes {
    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] + a.0[lane] * b.0[lane]))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] + other.0[lane]))
    }
}

/// Buffers that grow to their final size in the first iteration.
#[derive(Clone, Debug, Default)]
pub struct Workspace {
    /// `G + G'` in each cell.
    sums: Vec<Lanes>,
    /// For each row of the block and each term, its entries of `W a` and `Z b`.
    images: Vec<[Lanes; 2]>,
    pub dense: Vec<f64>,
    columns: Vec<Lanes>,
}

impl Terms {
    /// The operations in the column of one of the block's variables.
    pub fn work(&self, pattern: &Pattern, matrices: &Lists<Nonzero>, variable: usize) -> f64 {
        let later = matrices.items().len() - matrices.starts()[variable];
        let per_term = 4 * pattern.reach[variable] + 16 * pattern.order;
        self.of(variable).len() as f64 * per_term as f64 + 8.0 * later as f64
    }

    /// How many terms of a batch's longest variable to leave to the lanes. A variable with more is
    /// cheaper by a dense product of its own.
    fn terms_in_lanes(&self, pattern: &Pattern, batch: Range<usize>) -> usize {
        // In cycles, as measured with AVX2.
        let (cells, square) = (pattern.reach[batch.start] as f64, pattern.order.pow(2) as f64);
        let counts = batch.map(|variable| self.of(variable).len());
        let dense = |terms: usize| 400.0 + 2.0 * cells + square * (0.3 + 0.16 * terms as f64);
        let cost = |most: usize| {
            let in_lanes = most as f64 * (5.0 * cells + 16.0 * pattern.order as f64);
            in_lanes + counts.clone().filter(|&terms| terms > most).map(dense).sum::<f64>()
        };
        let longest = counts.clone().max().unwrap_or(0);
        if longest <= 2 {
            return longest;
        }
        let choices = counts.clone().chain([0]).map(|most| (cost(most), most));
        choices.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |choice| choice.1)
    }

    /// Adds the columns of at most [`LANES`] variables.
    pub fn add_columns(
        &self,
        cone: &PsdCone,
        matrices: &Lists<Nonzero>,
        batch: Range<usize>,
        target: &mut Columns<'_>,
        workspace: &mut Workspace,
        team: Team<'_>,
    ) {
        let (pattern, n) = (&cone.pattern, cone.pattern.order);
        let cells = &pattern.cells[..pattern.reach[batch.start]];
        let most = self.terms_in_lanes(pattern, batch.clone());
        let sums = at_least(&mut workspace.sums, cells.len());
        for first in (0..most).step_by(TERMS_AT_ONCE) {
            let count = TERMS_AT_ONCE.min(most - first);
            let images = at_least(&mut workspace.images, n * count);
            let column = at_least(&mut workspace.dense, n);
            images.fill(Default::default());
            for (lane, variable) in batch.clone().enumerate() {
                let terms = self.of(variable);
                let taken = if terms.len() <= most { count } else { 0 };
                for (slot, term) in terms.skip(first).take(taken).enumerate() {
                    let [a, b] = self.vectors(term);
                    for (side, (matrix, vector)) in
                        [(cone.inverse(), a), (cone.dual(), b)].into_iter().enumerate()
                    {
                        let (source, factor) = if let [only] = vector {
                            (&matrix[only.index() * n..][..n], only.value)
                        } else {
                            apply(column, matrix, vector);
                            (&*column, 1.0)
                        };
                        for (row, value) in images.chunks_exact_mut(count).zip(source) {
                            row[slot][side].0[lane] = factor * value;
                        }
                    }
                }
            }
            sum_terms(sums, cells, images, count, first > 0);
        }
        for (lane, variable) in batch.clone().enumerate() {
            let terms = self.of(variable);
            if terms.len() > most {
                let product = self.dense_product(cone, terms, &mut workspace.dense, team);
                for (sum, cell) in sums.iter_mut().zip(&cells[..pattern.reach[variable]]) {
                    let (upper, lower) = cell.mirror_pair(n);
                    sum.0[lane] = product[upper] + product[lower];
                }
            }
        }

        let columns = at_least(&mut workspace.columns, pattern.places.len() - batch.start);
        measure(columns, (batch.start..matrices.len()).map(|variable| &matrices[variable]), sums);
        for (lane, variable) in batch.enumerate() {
            target.add(variable, columns[lane..].iter().map(|entry| entry.0[lane]));
        }
    }

    /// All of `W F Z`.
    fn dense_product<'a>(
        &self,
        cone: &PsdCone,
        terms: Range<usize>,
        buffer: &'a mut Vec<f64>,
        team: Team<'_>,
    ) -> &'a [f64] {
        let (n, count) = (cone.pattern.order, terms.len());
        let (product, images) = at_least(buffer, n * (n + 2 * count)).split_at_mut(n * n);
        let (left, right) = images.split_at_mut(n * count);
        for (term, (left, right)) in
            terms.zip(left.chunks_exact_mut(n).zip(right.chunks_exact_mut(n)))
        {
            let [a, b] = self.vectors(term);
            apply(left, cone.inverse(), a);
            apply(right, cone.dual(), b);
        }
        let (left, right) = (view(left, n), view(right, n).transpose());
        multiply(view_mut(product, n), Accum::Replace, 1.0, left, right, team);
        product
    }
}

/// `image = matrix · vector`.
fn apply(image: &mut [f64], matrix: &[f64], vector: &[Nonzero]) {
    let n = image.len();
    vectorized(
        #[inline(always)]
        || {
            image.fill(0.0);
            add_combination(
                image,
                matrix,
                vector.iter().map(|entry| (entry.index() * n, entry.value)),
            );
        },
    );
}

/// `sums (+)= Σ u_row v_column + u_column v_row` over `count` terms `(u, v)`.
fn sum_terms(sums: &mut [Lanes], cells: &[Cell], images: &[[Lanes; 2]], count: usize, add: bool) {
    vectorized(
        #[inline(always)]
        || {
            for (sum, cell) in sums.iter_mut().zip(cells) {
                let of = |index: u32| &images[index as usize * count..][..count];
                let mut upper = if add { *sum } else { Lanes::default() };
                let mut lower = Lanes::default();
                for (row, column) in of(cell.row).iter().zip(of(cell.column)) {
                    upper = upper.add_product(row[0], column[1]);
                    lower = lower.add_product(column[0], row[1]);
                }
                *sum = upper.add(lower);
            }
        },
    );
}

/// The product of each sparse matrix with the `sums`.
fn measure<'a>(
    products: &mut [Lanes],
    matrices: impl Iterator<Item = &'a [Nonzero]>,
    sums: &[Lanes],
) {
    vectorized(
        #[inline(always)]
        || {
            for (product, weights) in products.iter_mut().zip(matrices) {
                let (mut even, mut odd) = (Lanes::default(), Lanes::default());
                let (pairs, last) = weights.as_chunks::<2>();
                for [first, second] in pairs {
                    even = even.add_product(Lanes([first.value; LANES]), sums[first.index()]);
                    odd = odd.add_product(Lanes([second.value; LANES]), sums[second.index()]);
                }
                if let [last] = last {
                    even = even.add_product(Lanes([last.value; LANES]), sums[last.index()]);
                }
                *product = even.add(odd);
            }
        },
    );
}
