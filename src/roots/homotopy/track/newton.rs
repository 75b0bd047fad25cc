//! Newton's method in coordinates rescaled to the present point, in any precision.
//!
//! `refine::newton` damps its steps to reach some real root from afar. These are complex and never
//! damped: a step that fails to contract is how the tracker learns that it has left its path.

use crate::roots::Complex64;
use crate::roots::homotopy::arithmetic::{Lu, Real, extended, size, worst};
use crate::roots::homotopy::support::Support;
use num_complex::Complex;
use num_traits::Zero;
use std::iter::zip;

const MAX_SCALE: f64 = 1e290;

/// The workspace, which keeps the factored Jacobian of the last step.
///
/// Each coordinate is measured against its own size, or against `floor` if it is smaller.
#[derive(Debug)]
pub(crate) struct Newton<'a, R> {
    support: &'a Support,
    floor: f64,
    /// Holds the point of the last step at 1..=n.
    table: Vec<Complex<R>>,
    terms: Vec<Complex<R>>,
    lu: Lu<R>,
    /// The largest value of an equation before the last step, relative to its scale.
    pub(crate) residual: f64,
    /// The sum of the sizes of each equation's terms.
    scales: Vec<f64>,
    /// Directions with no relation to the system, in which rounding errors are imagined.
    phases: Vec<Complex64>,
    vector: Vec<Complex<R>>,
}

impl<'a, R: Real> Newton<'a, R> {
    pub(crate) fn new(support: &'a Support, floor: f64) -> Self {
        let n = support.unknowns();
        Self {
            support,
            floor,
            table: Vec::new(),
            terms: vec![Complex::zero(); support.monomials().len()],
            lu: Lu::new(n),
            residual: 0.0,
            scales: vec![0.0; n],
            phases: (1..=n).map(|i| Complex64::cis((i * i) as f64)).collect(),
            vector: vec![Complex::zero(); n],
        }
    }

    /// Takes one step and returns its length, which is not finite where the Jacobian is singular.
    pub(crate) fn step(&mut self, point: &mut [Complex<R>], coefficients: &[Complex<R>]) -> f64 {
        // The Jacobian's columns are scaled by the coordinates, so none may be exactly zero.
        for x in point.iter_mut().filter(|x| size(**x) < f64::MIN_POSITIVE) {
            *x = R::of(self.floor * R::EPSILON).into();
        }
        self.support.tabulate(point, &mut self.table);
        self.support.multiply(coefficients, &self.table, &mut self.terms);
        self.support.jacobian(&self.terms, &mut self.lu.entries);
        for (row, terms) in self.support.rows().iter().enumerate() {
            let add = |(sum, scale), &term| (sum + term, scale + size(term));
            (self.vector[row], self.scales[row]) =
                self.terms[terms.clone()].iter().fold((Complex::zero(), 0.0), add);
        }
        self.residual = zip(&self.vector, &self.scales)
            .map(|(&value, scale)| size(value) / scale)
            .fold(0.0, f64::max);
        self.lu.factor(&self.scales);
        let length = self.solve();
        zip(point, &self.vector).for_each(|(x, &step)| *x = *x - step);
        // Terms that overflow would make any point look converged.
        if self.scales.iter().sum::<f64>() < MAX_SCALE { length } else { f64::NAN }
    }

    /// The length of the step that rounding alone would cause: the accuracy that can be reached.
    pub(crate) fn noise(&mut self) -> f64 {
        for (entry, (phase, scale)) in zip(&mut self.vector, zip(&self.phases, &self.scales)) {
            *entry = extended(phase * scale);
        }
        R::EPSILON * worst(self.solve(), 1.0)
    }

    /// Writes the root's velocity when the coefficients change at `rates`, and returns its length.
    pub(crate) fn velocity(&mut self, rates: &[Complex<R>], velocity: &mut [Complex<R>]) -> f64 {
        for (row, entry) in self.vector.iter_mut().enumerate() {
            *entry = -self.support.value(row, rates, &self.table);
        }
        let speed = self.solve();
        velocity.copy_from_slice(&self.vector);
        speed
    }

    /// Iterates until a step is shorter than `goal` or lost in the noise, and returns the error
    /// that is left. Fails if the first step is longer than `reach`, or a later one does not
    /// shrink as it would near a regular root.
    pub(crate) fn converge(
        &mut self,
        point: &mut [Complex<R>],
        coefficients: &[Complex<R>],
        mut reach: f64,
        goal: f64,
    ) -> Option<f64> {
        const CONTRACTION: f64 = 0.2;
        const MAX_NOISE: f64 = 1e-4;
        loop {
            let length = self.step(point, coefficients);
            let noise = 10.0 * self.noise();
            if !(noise < MAX_NOISE && length <= reach.max(noise)) {
                return None;
            }
            if length <= noise.max(goal) {
                return Some(noise.max(length));
            }
            reach = CONTRACTION * length;
        }
    }

    /// Applies the inverse of the Jacobian to `vector`, and returns the length of the result.
    fn solve(&mut self) -> f64 {
        self.lu.solve(&mut self.vector);
        let (mut length, mut sum) = (0.0, 0.0);
        for (entry, &x) in zip(&mut self.vector, &self.table[1..]) {
            *entry = *entry * x;
            let relative = size(*entry) / size(x).max(self.floor);
            (length, sum) = (relative.max(length), sum + relative);
        }
        // A maximum passes over NaN, which a sum keeps.
        if sum.is_nan() { sum } else { length }
    }
}
