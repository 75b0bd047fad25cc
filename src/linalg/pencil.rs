//! The operator (J − σM)⁻¹M on the unknowns that have a time derivative.
//!
//! Its eigenvalues are μ = 1/(λ − σ). The constraints' infinite λ become μ = 0, or drop out.

use super::Pattern;
use super::dense::eigenvalues;
use super::sparse_lu::SparseLu;
use crate::Monitor;
use faer::Mat;
use num_complex::Complex64;

pub(crate) struct Pencil {
    masses: Vec<f64>,
    /// The unknowns whose mass is not 0.
    dynamic: Vec<usize>,
    /// J, in a pattern that has the diagonal of each dynamic row, at the places `diagonal`.
    jacobian: Vec<f64>,
    diagonal: Vec<usize>,
    /// The largest sum of |Jᵢₖ/mᵢ| over a row's dynamic columns: about the size of the spectrum.
    pub(crate) radius: f64,
    lu: SparseLu,
    work: Vec<f64>,
}

impl Pencil {
    /// For J with the nonzeros `values`. `None` if they are not finite.
    pub(crate) fn new(given: &Pattern, values: &[f64], masses: Vec<f64>) -> Option<Self> {
        let size = given.width;
        let mut pattern = Pattern { width: size, row_starts: vec![0], columns: Vec::new() };
        let (mut jacobian, mut diagonal, mut radius) = (Vec::new(), Vec::new(), 0.0_f64);
        for row in 0..size {
            let mut entries =
                Vec::from_iter(given.row(row).map(|at| (given.columns[at], values[at])));
            if masses[row] != 0.0 {
                let place = entries.binary_search_by_key(&row, |entry| entry.0);
                let place = place.inspect_err(|&place| entries.insert(place, (row, 0.0)));
                diagonal.push(jacobian.len() + place.unwrap_or_else(|place| place));
                let coupled = entries.iter().filter(|(column, _)| masses[*column] != 0.0);
                radius = radius.max(coupled.map(|(_, value)| (value / masses[row]).abs()).sum());
            }
            pattern.columns.extend(entries.iter().map(|entry| entry.0));
            pattern.row_starts.push(pattern.columns.len());
            jacobian.extend(entries.iter().map(|entry| entry.1));
        }
        let is_finite = jacobian.iter().chain([&radius]).all(|value| value.is_finite());
        is_finite.then(|| Self {
            dynamic: (0..size).filter(|&i| masses[i] != 0.0).collect(),
            radius: if radius > 0.0 { radius } else { 1.0 },
            lu: SparseLu::new(&pattern),
            work: vec![0.0; size],
            masses,
            jacobian,
            diagonal,
        })
    }

    pub(super) fn size(&self) -> usize {
        self.dynamic.len()
    }

    /// Factors at `shift`, or a little to its right if that is an eigenvalue. Returns the shift taken.
    pub(super) fn factor_near(&mut self, shift: f64, monitor: &Monitor) -> Option<f64> {
        [shift, shift + 0.037 * shift.abs()].into_iter().find(|shift| {
            let mut values = self.jacobian.clone();
            for (&place, &row) in self.diagonal.iter().zip(&self.dynamic) {
                values[place] -= shift * self.masses[row];
            }
            self.lu.factor(&values, monitor)
        })
    }

    /// Applies the operator in place.
    pub(super) fn apply(&mut self, vector: &mut [f64]) {
        self.work.fill(0.0);
        self.dynamic.iter().zip(&*vector).for_each(|(&i, x)| self.work[i] = self.masses[i] * x);
        self.lu.solve(&mut self.work);
        self.dynamic.iter().zip(vector).for_each(|(&i, x)| *x = self.work[i]);
    }

    /// Every finite eigenvalue, and whether they could be computed.
    pub(crate) fn all_eigenvalues(&mut self, monitor: &Monitor) -> (Vec<Complex64>, bool) {
        // Right of the spectrum the operator is well conditioned.
        let Some(shift) = self.factor_near(1.3 * self.radius, monitor) else {
            return (Vec::new(), false);
        };
        let mut matrix = Mat::<f64>::identity(self.size(), self.size());
        (0..self.size()).for_each(|column| self.apply(matrix.col_as_slice_mut(column)));
        let Some(Some(inverses)) = (!monitor.should_stop()).then(|| eigenvalues(matrix.as_ref()))
        else {
            return (Vec::new(), false);
        };
        let finite = inverses.into_iter().filter(|mu| mu.norm() * self.radius > 1e-7);
        (finite.map(|mu| shift + mu.inv()).collect(), true)
    }
}
