//! The dense work on one front: assembly, partial factorisation and substitution.

use super::Lanes;
use super::kernels::{
    apply_lower, apply_upper, choose_pivot, subtract, subtract_four, subtract_lanes, update_rest,
};
use super::tree::{Node, Tree};
use crate::linalg::Pace;

/// Columns eliminated between two updates of the rest of a front.
const PANEL: usize = 16;

/// A front with this many columns takes long enough for a look at the clock to cost nothing.
const WATCHED: usize = 100;

/// One pivot of the factorisation.
pub(super) struct Pivot {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) value: f64,
}

/// A factored front. Its rows and columns are those it eliminated, those it delayed, and those it
/// updates. All blocks are stored by columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Front {
    rows: Vec<usize>,
    columns: Vec<usize>,
    pivots: usize,
    delayed: usize,
    /// The pivots' columns: U on and above the diagonal, and L below.
    left: Vec<f64>,
    /// The pivots' rows of the other columns.
    upper: Vec<f64>,
    /// The Schur complement, until the parent takes it.
    update: Vec<f64>,
}

#[derive(Default)]
struct Workspace {
    matrix: Vec<f64>,
    column: Vec<f64>,
    places: Vec<usize>,
}

/// Factors the fronts of `nodes`, in order. `fronts` starts at node `first`. False if abandoned.
pub(super) fn factor_all(
    tree: &Tree,
    nodes: impl Iterator<Item = usize>,
    fronts: &mut [Front],
    first: usize,
    values: &[f64],
    pace: Pace<'_>,
) -> bool {
    let mut workspace = Workspace::default();
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || {
            for index in nodes {
                let (earlier, later) = fronts.split_at_mut(index - first);
                let (front, node) = (&mut later[0], &tree.nodes[index]);
                if node.columns.len() >= WATCHED && pace.should_stop() {
                    return false;
                }
                let delayed = node.children.iter().map(|&c| earlier[c - first].delayed).sum();
                front.begin(tree, node, delayed, values, &mut workspace.matrix);
                let mut slot = node.own;
                for &child in &node.children {
                    let (source, in_parent) =
                        (&mut earlier[child - first], &tree.nodes[child].in_parent);
                    workspace.places.clear();
                    workspace.places.extend(slot..slot + source.delayed);
                    workspace.places.extend(in_parent.iter().map(|&p| node.place(p, delayed)));
                    front.absorb(source, &mut workspace);
                    slot += source.delayed;
                }
                front.eliminate(node.own + delayed, tree.preference, &mut workspace);
                front.keep(&workspace.matrix);
            }
            true
        },
    )
}

/// A solve with all the fronts, compiled for the processor's widest vectors.
pub(super) struct Substitution<'a> {
    pub(super) fronts: &'a [Front],
    /// The right-hand side, which is used up.
    pub(super) by_row: &'a mut [f64],
    pub(super) solution: &'a mut [f64],
    pub(super) gathered: &'a mut Vec<f64>,
}

impl pulp::WithSimd for Substitution<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        for front in self.fronts.iter().filter(|front| front.pivots > 0) {
            front.forward(self.by_row, self.gathered);
        }
        for front in self.fronts.iter().rev().filter(|front| front.pivots > 0) {
            front.backward(self.by_row, self.solution, self.gathered);
        }
    }
}

/// [`Substitution`] for several right-hand sides, side by side in vector lanes.
pub(super) struct LaneSubstitution<'a> {
    pub(super) fronts: &'a [Front],
    pub(super) by_row: &'a mut [Lanes],
    pub(super) solution: &'a mut [Lanes],
}

impl pulp::WithSimd for LaneSubstitution<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let mut gathered = Vec::new();
        for front in self.fronts {
            let size = front.rows.len();
            gathered.clear();
            gathered.extend(front.rows.iter().map(|&row| self.by_row[row]));
            for k in 0..front.pivots {
                let (known, below) = (gathered[k], &front.left[k * size + k + 1..]);
                subtract_lanes(&mut gathered[k + 1..], known, below);
            }
            front.rows.iter().zip(&gathered).for_each(|(&row, &value)| self.by_row[row] = value);
        }
        for front in self.fronts.iter().rev() {
            let (size, pivots) = (front.rows.len(), front.pivots);
            gathered.clear();
            gathered.extend(front.rows[..pivots].iter().map(|&row| self.by_row[row]));
            for (k, &column) in front.columns[pivots..].iter().enumerate() {
                subtract_lanes(&mut gathered, self.solution[column], &front.upper[k * pivots..]);
            }
            for k in (0..pivots).rev() {
                let reciprocal = 1.0 / front.left[k * size + k];
                let known = gathered[k].map(|value| value * reciprocal);
                subtract_lanes(&mut gathered[..k], known, &front.left[k * size..]);
                self.solution[front.columns[k]] = known;
            }
        }
    }
}

impl Node {
    /// Where a planned place ends up once delayed pivots are put in after the node's own.
    fn place(&self, planned: usize, delayed: usize) -> usize {
        if planned < self.own { planned } else { planned + delayed }
    }
}

impl Front {
    pub(super) fn pivots(&self) -> usize {
        self.pivots
    }

    pub(super) fn diagonal(&self) -> impl Iterator<Item = Pivot> {
        (0..self.pivots).map(|k| Pivot {
            row: self.rows[k],
            column: self.columns[k],
            value: self.left[k * self.rows.len() + k],
        })
    }

    /// Lays the front out, and puts in its entries of the matrix.
    #[inline(always)]
    fn begin(
        &mut self,
        tree: &Tree,
        node: &Node,
        delayed: usize,
        values: &[f64],
        matrix: &mut Vec<f64>,
    ) {
        let size = node.columns.len() + delayed;
        self.columns.clear();
        self.columns.extend(&node.columns[..node.own]);
        self.columns.resize(node.own + delayed, 0);
        self.columns.extend(&node.columns[node.own..]);
        self.rows.clear();
        self.rows.extend(self.columns.iter().map(|&column| tree.row_of[column]));
        matrix.clear();
        matrix.resize(size * size, 0.0);
        for entry in &node.entries {
            let [row, column] = [entry.row, entry.column].map(|p| node.place(p as usize, delayed));
            matrix[column * size + row] = values[entry.source as usize];
        }
    }

    /// Adds a child's Schur complement at `places`, and takes over its delayed pivots.
    #[inline(always)]
    fn absorb(&mut self, child: &mut Self, Workspace { matrix, places, .. }: &mut Workspace) {
        for (k, &place) in places[..child.delayed].iter().enumerate() {
            self.rows[place] = child.rows[child.pivots + k];
            self.columns[place] = child.columns[child.pivots + k];
        }
        let (size, update) = (self.rows.len(), std::mem::take(&mut child.update));
        for (source, &column) in update.chunks_exact(places.len()).zip(&*places) {
            let target = &mut matrix[column * size..][..size];
            for (value, &row) in source.iter().zip(&*places) {
                target[row] += value;
            }
        }
    }

    /// Eliminates as many of the first `summed` rows and columns as have sound pivots.
    #[inline(always)]
    fn eliminate(
        &mut self,
        summed: usize,
        preference: f64,
        Workspace { matrix, column, .. }: &mut Workspace,
    ) {
        let size = self.rows.len();
        let (mut next, mut candidates) = (0, summed);
        while next < candidates {
            let panel = next;
            while next < candidates.min(panel + PANEL) {
                // The column is brought up to date in a copy, as it may yet be refused.
                column.clear();
                column.extend_from_slice(&matrix[next * size..][..size]);
                apply_lower(column, matrix, panel, next);
                let Some(pivot) = choose_pivot(&column[next..], summed - next, preference) else {
                    candidates -= 1;
                    self.columns.swap(next, candidates);
                    (0..size)
                        .for_each(|row| matrix.swap(next * size + row, candidates * size + row));
                    continue;
                };
                matrix[next * size..][..size].copy_from_slice(column);
                if pivot > 0 {
                    self.rows.swap(next, next + pivot);
                    matrix
                        .chunks_exact_mut(size)
                        .for_each(|column| column.swap(next, next + pivot));
                }
                let reciprocal = 1.0 / matrix[next * size + next];
                matrix[next * size..][next + 1..size].iter_mut().for_each(|l| *l *= reciprocal);
                next += 1;
            }
            update_rest(matrix, size, panel, next);
        }
        (self.pivots, self.delayed) = (next, summed - next);
    }

    /// Copies the factors and the Schur complement out of the working matrix.
    #[inline(always)]
    fn keep(&mut self, matrix: &[f64]) {
        let (size, pivots) = (self.rows.len(), self.pivots);
        let (left, right) = matrix.split_at(size * pivots);
        left.clone_into(&mut self.left);
        self.upper.clear();
        self.upper.reserve_exact(pivots * (size - pivots));
        self.update = Vec::with_capacity((size - pivots).pow(2));
        for column in right.chunks_exact(size) {
            self.upper.extend_from_slice(&column[..pivots]);
            self.update.extend_from_slice(&column[pivots..]);
        }
    }

    #[inline(always)]
    fn forward(&self, by_row: &mut [f64], gathered: &mut Vec<f64>) {
        gathered.clear();
        gathered.extend(self.rows.iter().map(|&row| by_row[row]));
        apply_lower(gathered, &self.left, 0, self.pivots);
        self.rows.iter().zip(&*gathered).for_each(|(&row, &value)| by_row[row] = value);
    }

    #[inline(always)]
    fn backward(&self, by_row: &[f64], solution: &mut [f64], gathered: &mut Vec<f64>) {
        gathered.clear();
        gathered.extend(self.rows[..self.pivots].iter().map(|&row| by_row[row]));
        let (pivot_columns, known) = self.columns.split_at(self.pivots);
        let (fours, rest) = known.as_chunks::<4>();
        let upper = |k: usize| &self.upper[k * self.pivots..];
        for (block, known) in fours.iter().enumerate() {
            subtract_four(gathered, known.map(|c| solution[c]), upper(4 * block), self.pivots);
        }
        for (k, &known) in rest.iter().enumerate() {
            subtract(gathered, solution[known], upper(4 * fours.len() + k));
        }
        apply_upper(gathered, &self.left, self.rows.len());
        pivot_columns.iter().zip(&*gathered).for_each(|(&column, &value)| solution[column] = value);
    }
}
