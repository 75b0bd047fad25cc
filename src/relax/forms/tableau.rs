//! Sparse Gauss-Jordan elimination of homogeneous linear equations, with a record of its steps.

use super::form::{Accumulator, CONSTANT, Form, add_multiple, remove};
use crate::Monitor;

/// A pivot is at least this share of the largest candidate in its row.
const PIVOT_SHARE: f64 = 0.25;
/// A row waits for a later pass while its pivot is below this share of the terms it was summed
/// from. A row with nothing above the last share is left out, which only weakens a relaxation.
const PASSES: [f64; 7] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-7, NEGLIGIBLE];
const NEGLIGIBLE: f64 = 1e-9;
/// A coefficient that grows past this takes the place of its row's pivot.
const MAX_GROWTH: f64 = 32.0;
/// The most coefficients that are written, and how many more for each one in the equations.
const MAX_WORK: usize = 500_000_000;
const WORK_PER_TERM: usize = 50;

/// How much is lost by eliminating a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Column {
    /// Such a column is a pivot only in a row that has no other kind.
    pub(crate) protected: bool,
    /// In how many places outside the equations its expression would be written.
    pub(crate) uses: usize,
}

/// `row ← row + factor·source`, or `row ← factor·row` where the two are the same.
#[derive(Clone, Copy, Debug)]
struct Step {
    row: u32,
    source: u32,
    factor: f64,
}

/// Equations solved for their pivots: `y[pivot] + rows[i](y) = 0`, with only free columns in `rows`.
#[derive(Debug)]
pub(crate) struct Tableau {
    rows: Vec<Form>,
    pivot_of_row: Vec<Option<usize>>,
    row_of_pivot: Vec<Option<usize>>,
    steps: Vec<Step>,
    /// A row that the others reduce to 1 = 0.
    contradiction: Option<usize>,
}

impl Tableau {
    /// The tableau of no equations.
    pub(crate) fn empty() -> Self {
        Elimination::new(&[], &[]).tableau
    }

    /// Eliminates as many columns as the equations determine. `None` if it was told to stop, or
    /// the rows filled in so much that the work would pass [`MAX_WORK`].
    pub(crate) fn new(columns: &[Column], equations: &[Form], monitor: &Monitor) -> Option<Self> {
        let mut elimination = Elimination::new(columns, equations);
        let mut waiting: Vec<usize> = (0..equations.len()).collect();
        waiting.sort_by_key(|&row| equations[row].len());
        let max_work = MAX_WORK + WORK_PER_TERM * equations.iter().map(Vec::len).sum::<usize>();
        for least_pivot in PASSES {
            for row in std::mem::take(&mut waiting) {
                if elimination.work > max_work || monitor.should_stop() {
                    return None;
                }
                if !elimination.admit(row, &equations[row], least_pivot) {
                    waiting.push(row);
                }
            }
        }

        Some(elimination.tableau)
    }

    /// The number of equations.
    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether a column is left as an unknown. Columns past those of the equations are.
    pub(crate) fn is_free(&self, column: usize) -> bool {
        self.row_for(column).is_none()
    }

    /// Whether an equation was solved for a column, and so does not follow from the others.
    pub(crate) fn is_independent(&self, row: usize) -> bool {
        self.pivot_of_row[row].is_some()
    }

    /// Weights with which the equations add up to 1 = 0, if they do.
    pub(crate) fn contradiction(&self) -> Option<Vec<f64>> {
        let mut weights = vec![0.0; self.rows.len()];
        weights[self.contradiction?] = 1.0;
        Some(self.trace_back(weights))
    }

    /// `form` in the free columns.
    pub(crate) fn reduce(
        &self,
        form: impl IntoIterator<Item = (usize, f64)>,
        sum: &mut Accumulator,
    ) -> Form {
        for (column, value) in form {
            match self.row_for(column) {
                None => sum.add(column, value),
                Some(row) => self.rows[row].iter().for_each(|&(to, c)| sum.add(to, -value * c)),
            }
        }
        sum.take()
    }

    /// Fills in the pivots from the free columns.
    pub(crate) fn complete(&self, y: &mut [f64]) {
        for (row, pivot) in self.rows.iter().zip(&self.pivot_of_row) {
            if let Some(pivot) = *pivot {
                y[pivot] = -row.iter().map(|&(column, value)| value * y[column]).sum::<f64>();
            }
        }
    }

    /// The free columns that a column depends on: itself, if it is one.
    pub(crate) fn sources(&self, column: usize) -> impl Iterator<Item = usize> {
        let row = self.row_for(column);
        let terms = row.into_iter().flat_map(|row| &self.rows[row]);
        terms.map(|term| term.0).chain(row.is_none().then_some(column))
    }

    /// Weights with which the equations add up to `vector` in every pivot column.
    pub(crate) fn multipliers(&self, vector: &[f64]) -> Vec<f64> {
        self.trace_back(self.pivot_of_row.iter().map(|p| p.map_or(0.0, |p| vector[p])).collect())
    }

    /// Turns weights of the final rows into weights of the equations.
    fn trace_back(&self, mut weights: Vec<f64>) -> Vec<f64> {
        for &Step { row, source, factor } in self.steps.iter().rev() {
            let passed = factor * weights[row as usize];
            let kept = if row == source { 0.0 } else { weights[source as usize] };
            weights[source as usize] = kept + passed;
        }
        weights
    }

    fn row_for(&self, column: usize) -> Option<usize> {
        self.row_of_pivot.get(column).copied().flatten()
    }

    fn record(&mut self, row: usize, source: usize, factor: f64) {
        self.steps.push(Step { row: row as u32, source: source as u32, factor });
    }
}

/// A tableau while it grows.
struct Elimination<'a> {
    tableau: Tableau,
    columns: &'a [Column],
    /// For each free column, the rows that hold it, and some that no longer do.
    holders: Vec<Vec<u32>>,
    /// For each column, how many equations that are still to come hold it.
    to_come: Vec<usize>,
    /// Rows with a coefficient past [`MAX_GROWTH`].
    grown: Vec<usize>,
    /// The coefficients written so far.
    work: usize,
    sum: Accumulator,
}

impl<'a> Elimination<'a> {
    fn new(columns: &'a [Column], equations: &[Form]) -> Self {
        let mut to_come = vec![0; columns.len()];
        equations.iter().flatten().for_each(|term| to_come[term.0] += 1);
        let tableau = Tableau {
            rows: vec![Vec::new(); equations.len()],
            pivot_of_row: vec![None; equations.len()],
            row_of_pivot: vec![None; columns.len()],
            steps: Vec::new(),
            contradiction: None,
        };
        let (holders, sum) = (vec![Vec::new(); columns.len()], Accumulator::default());
        Self { tableau, columns, holders, to_come, grown: Vec::new(), work: 0, sum }
    }

    /// Solves an equation for a column or finds it dependent. False if it has to wait.
    fn admit(&mut self, row: usize, equation: &Form, least_pivot: f64) -> bool {
        let form = self.tableau.reduce(equation.iter().copied(), &mut self.sum);
        let size = self.sum.largest_summand;
        let unknowns = || form.iter().filter(|term| term.0 != CONSTANT);
        let significant = |term: &&(usize, f64)| term.1.abs() > NEGLIGIBLE * size;
        let protected = unknowns().filter(significant).map(|t| self.columns[t.0].protected).min();
        if let Some(protected) = protected {
            let candidates = || unknowns().filter(|t| self.columns[t.0].protected == protected);
            let largest = candidates().fold(0.0, |largest, term| term.1.abs().max(largest));
            let fill = |column: usize| {
                self.columns[column].uses + self.holders[column].len() + self.to_come[column]
            };
            let stable = candidates().filter(|term| term.1.abs() >= PIVOT_SHARE * largest);
            let best = stable
                .min_by(|a, b| fill(a.0).cmp(&fill(b.0)).then(b.1.abs().total_cmp(&a.1.abs())));
            let Some(&(pivot, _)) = best.filter(|_| largest >= least_pivot * size) else {
                return false;
            };

            self.record_reduction(row, equation);
            form.iter().for_each(|term| self.holders[term.0].push(row as u32));
            self.work += form.len();
            self.tableau.rows[row] = form;
            self.pivot(row, pivot);
            self.exchange_grown();
        } else if let [(CONSTANT, value)] = form[..]
            && value.abs() > NEGLIGIBLE.sqrt() * size
        {
            self.record_reduction(row, equation);
            self.tableau.record(row, row, value.recip());
            self.tableau.contradiction = Some(row);
        }
        equation.iter().for_each(|term| self.to_come[term.0] -= 1);
        true
    }

    fn record_reduction(&mut self, row: usize, equation: &Form) {
        for &(column, value) in equation {
            if let Some(source) = self.tableau.row_for(column) {
                self.tableau.record(row, source, -value);
            }
        }
    }

    /// Solves a row, which holds all its terms, for `column`, and removes that from the others.
    fn pivot(&mut self, row: usize, column: usize) {
        let mut solved = std::mem::take(&mut self.tableau.rows[row]);
        let scale = remove(&mut solved, column).map_or(1.0, f64::recip);
        solved.iter_mut().for_each(|term| term.1 *= scale);
        self.tableau.record(row, row, scale);
        let mut merged = Vec::new();
        for other in std::mem::take(&mut self.holders[column]) {
            let target = &mut self.tableau.rows[other as usize];
            let Some(value) = remove(target, column) else { continue };
            add_multiple(target, -value, &solved, &mut merged, |new| self.holders[new].push(other));
            self.work += merged.len();
            target.clone_from(&merged);
            if merged.iter().any(|term| term.1.abs() > MAX_GROWTH) {
                self.grown.push(other as usize);
            }
            self.tableau.record(other as usize, row, -value);
        }
        self.tableau.rows[row] = solved;
        self.tableau.pivot_of_row[row] = Some(column);
        self.tableau.row_of_pivot[column] = Some(row);
    }

    /// Each exchange multiplies the determinant of the pivot columns by over [`MAX_GROWTH`], so
    /// there are few. Without them, marching along a recurrence lets coefficients explode.
    fn exchange_grown(&mut self) {
        while let Some(row) = self.grown.pop() {
            let Some(old) = self.tableau.pivot_of_row[row] else { continue };
            let form = &mut self.tableau.rows[row];
            let protected = self.columns[old].protected;
            let peers = form.iter().filter(|t| self.columns[t.0].protected == protected);
            let large = peers.filter(|term| term.0 != CONSTANT && term.1.abs() > MAX_GROWTH);
            if let Some(&(new, _)) = large.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
                form.insert(form.partition_point(|term| term.0 < old), (old, 1.0));
                self.holders[old].push(row as u32);
                self.tableau.row_of_pivot[old] = None;
                self.pivot(row, new);
            }
        }
    }
}
