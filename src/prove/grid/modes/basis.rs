//! Orthonormal vectors qⱼ and numbers βⱼ ≤ τ such that, for every vector d,
//!
//! dᵀ(B + Δ)d ≥ Σ βⱼ(qⱼ·d)² + τ‖d less its part in their span‖².
//!
//! The first few are *active*, and all other βⱼ are positive. For a d with no active part the right side is
//! the square of a norm |d|₊, whose dual is |·|₋. The qⱼ are known only to within rounding.

use super::semilinear::Semilinear;
use crate::Monitor;
use crate::certify::inertia::count_below;
use crate::certify::length;
use crate::interval::Interval;
use crate::interval::rounding::{add_down, gamma, sum_up};
use crate::linalg::dense::{Spectrum, product};
use crate::linalg::vector::{irregular, max_norm};
use crate::linalg::{Ldl, tall};
use faer::{Mat, MatRef};

/// The most amplitudes that are branched on.
const MAX_ACTIVE: usize = 8;
/// The first passive βⱼ is at least this share of the lowest one's size.
const LEAST_GAP: f64 = 0.15;
const ITERATIONS: usize = 20;

#[derive(Debug)]
pub(super) struct Basis {
    pub(super) vectors: Mat<f64>,
    /// The βⱼ, ascending.
    pub(super) values: Vec<f64>,
    rest: f64,
    pub(super) active: usize,
    /// The computed projections of a vector on all qⱼ err by at most this share of its length.
    pub(super) error: f64,
}

/// Some vectors, each known to within an error, as the basis sees them.
pub(super) struct Measure {
    projections: Mat<f64>,
    /// Their scalar products in |·|₋, approximately.
    pub(super) gram: Mat<f64>,
    pub(super) lengths: Vec<f64>,
    pub(super) errors: Vec<f64>,
    /// That of the basis, and its first passive β.
    error: f64,
    gap: f64,
}

impl Basis {
    /// By subspace iteration, and a verified count of the eigenvalues below τ. `None` if there would be too
    /// many active modes, or after a stop.
    pub(super) fn new(system: &Semilinear, ldl: &Ldl, monitor: &Monitor) -> Option<Self> {
        let (Semilinear { pattern, entries, .. }, n) = (system, system.rows.len());
        let negatives = count_below(ldl, entries, 0.0)?.below;
        (negatives <= MAX_ACTIVE).then_some(())?;
        let wanted = (4 * negatives + 12).min(n - 1);
        let disc = |i: usize| {
            let all: f64 = pattern.row(i).map(|at| entries[at].abs()).sum();
            entries[system.diagonal[i]] + entries[system.diagonal[i]].abs() - all
        };
        let shift =
            (0..n).map(disc).fold(f64::INFINITY, f64::min) - 0.1 * system.norm / (n * n) as f64;
        let factors = ldl
            .factor(&system.with_diagonal(system.diagonal.iter().map(|&at| entries[at] - shift)))?;
        let mut space = Mat::from_fn(n, (2 * wanted).min(n), |i, j| irregular(i + n * j));
        for _ in 0..ITERATIONS {
            (!monitor.should_stop()).then(|| factors.solve_columns(space.as_mut()))?;
            tall::orthonormalise(space.as_mut());
        }
        tall::orthonormalise(space.as_mut());
        let ritz =
            Spectrum::of(tall::form(space.as_ref(), pattern, entries, space.as_ref()).as_ref())?;
        let step = |&j: &usize| ritz.values[j] - ritz.values[j - 1];
        let count = (3 * wanted / 4..=wanted).max_by(|a, b| step(a).total_cmp(&step(b)))?;
        let vectors = product(space.as_ref(), ritz.vectors.subcols(0, count));
        let level = ritz.values[count] - 0.1 * step(&count);
        let counted = count_below(ldl, entries, level).filter(|counted| counted.below <= count)?;

        // Q = U(UᵀU)^(−1/2) is orthonormal, and no further from the computed U than UᵀU is from I.
        let frobenius = |matrix: Mat<f64>| {
            length(&Vec::from_iter((0..count).map(|j| length(matrix.col_as_slice(j)))))
        };
        let defect =
            product(vectors.transpose(), vectors.as_ref()) - Mat::<f64>::identity(count, count);
        let error = sum_up(frobenius(defect) + 4.0 * count as f64 * gamma(n + 200), 2);
        let mut residuals = tall::sparse_product(pattern, entries, vectors.as_ref());
        (0..count).for_each(|j| {
            (0..n).for_each(|i| residuals[(i, j)] -= ritz.values[j] * vectors[(i, j)])
        });
        // Q spans exact eigenvectors of a symmetric matrix that is within three times their residual of B.
        let largest = system.norm + max_norm(&ritz.values);
        let moved = sum_up(3.0 * (frobenius(residuals) + 2.0 * error * largest), 4);
        let beyond = (Interval::from(level) - counted.slack.into() - moved.into()).lower();
        (error < 1e-4 && ritz.values[count - 1] < beyond).then_some(())?;
        let lowered = |value: f64| add_down(add_down(value, -moved), -system.doubt);
        let values = Vec::from_iter(ritz.values[..count].iter().map(|&value| lowered(value)));
        let least = LEAST_GAP * (-values[0]).max(1e-3 * values[count - 1].abs());
        let active = (1..count).find(|&j| values[j] > least).filter(|&j| j <= MAX_ACTIVE)?;
        Some(Self { vectors, values, rest: lowered(beyond), active, error })
    }

    pub(super) fn active_vectors(&self) -> MatRef<'_, f64> {
        self.vectors.subcols(0, self.active)
    }

    /// |d|₊² is at least this times ‖d‖².
    pub(super) fn gap(&self) -> f64 {
        self.values[self.active]
    }

    /// Holds the active amplitudes of a vector.
    pub(super) fn amplitudes(&self, vector: &[f64]) -> Vec<Interval> {
        let error = sum_up(self.error * length(vector), 1);
        let projections = tall::combination(self.active_vectors().transpose(), vector);
        projections.into_iter().map(|a| Interval::around(a, error)).collect()
    }

    /// Each true vector is within its error of a column, in the Euclidean norm.
    pub(super) fn measure(&self, columns: &Mat<f64>, errors: Vec<f64>) -> Measure {
        let projections = product(self.vectors.transpose(), columns.as_ref());
        let weight = |j: usize| if j < self.active { 0.0 } else { self.values[j].recip() } - self.rest.recip();
        let weighted = Mat::from_fn(projections.nrows(), columns.ncols(), |j, k| {
            weight(j) * projections[(j, k)]
        });
        let plain = product(columns.transpose(), columns.as_ref());
        let lengths = (0..columns.ncols())
            .map(|k| sum_up(plain[(k, k)], columns.nrows()).sqrt().next_up())
            .collect();
        let gram = product(projections.transpose(), weighted.as_ref()) + self.rest.recip() * plain;
        Measure { projections, gram, lengths, errors, error: self.error, gap: self.gap() }
    }
}

impl Measure {
    /// An entry of `gram` errs by at most this times the two lengths, with room for a little more rounding.
    fn rounding(&self) -> f64 {
        8.0 * self.error / self.gap
    }

    /// Holds qⱼ times a vector.
    pub(super) fn along(&self, j: usize, k: usize) -> Interval {
        Interval::around(
            self.projections[(j, k)],
            sum_up(self.error * self.lengths[k] + self.errors[k], 2),
        )
    }

    /// Holds the scalar product of two vectors in |·|₋.
    pub(super) fn product(&self, k: usize, l: usize) -> Interval {
        let Self { lengths, errors, .. } = self;
        let given = errors[k] * (lengths[l] + errors[l]) + lengths[k] * errors[l];
        Interval::around(
            self.gram[(k, l)],
            sum_up(self.rounding() * lengths[k] * lengths[l] + given / self.gap, 8),
        )
    }

    /// For any c, |Σ cₖ·vectorₖ|₋ is at most √(cᵀ·gram·c) + Σ |cₖ|·slack(k).
    pub(super) fn slack(&self, k: usize) -> f64 {
        sum_up(self.rounding().sqrt() * self.lengths[k] + self.errors[k] / self.gap.sqrt(), 8)
    }
}
