//! Numerical tests for a curve or surface of roots.
//!
//! Both minimise ‖F(x)‖² on a random hyperplane, which an isolated root misses and a component of
//! positive dimension crosses.

use super::arithmetic::{Lu, Wide, extended, size};
use super::certify::Certifier;
use super::endpoint::Endpoint;
use super::start::random_phase;
use crate::Monitor;
use crate::roots::Complex64;
use num_complex::Complex;
use num_traits::Zero;
use rand::Rng;
use std::iter::zip;

type Vector = Vec<Complex<Wide>>;

/// The least residual that 384 bits tell from zero with a margin.
const LEAST_RESIDUAL: f64 = 1e-90;

/// Whether a singular endpoint that this many paths reach lies on a component.
///
/// At a distance ε from an isolated root of multiplicity m the residual is at least about εᵐ.
pub(super) fn is_on_component(
    system: &Certifier,
    endpoint: &Endpoint,
    paths: usize,
    rng: &mut impl Rng,
    monitor: &Monitor,
) -> bool {
    /// Allows for small coefficients in the root's local expansion.
    const MARGIN: f64 = 1e-30;
    let least = (LEAST_RESIDUAL / MARGIN).powf(1.0 / paths as f64);
    let distance = least.max(1e-5).max(100.0 * endpoint.error);
    let units: Vec<f64> = endpoint.point.iter().map(|&x| size(x).max(1.0)).collect();
    let offsets: Vec<Complex64> =
        units.iter().map(|unit| distance * unit * random_phase(rng)).collect();
    let start = zip(&endpoint.point, &offsets).map(|(x, offset)| x + offset).collect();
    let normal =
        zip(&offsets, &units).map(|(offset, unit)| offset.conj() / (distance * unit * unit));
    let goal = MARGIN * distance.powi(paths.min(i32::MAX as usize) as i32);
    let search = Search { system, units: &units, normal: normal.map(extended).collect(), monitor };
    search.reaches(start, 1e3 * distance, goal)
}

/// Looks from a few random points for a component that no path has ended on.
pub(super) fn finds_component(
    system: &Certifier,
    unknowns: usize,
    rng: &mut impl Rng,
    monitor: &Monitor,
) -> bool {
    const STARTS: usize = 4;
    const AXES: usize = 8;
    let units = vec![1.0; unknowns];
    let mut search = |is_zero: &dyn Fn(usize) -> bool| {
        let normal = (0..unknowns).map(|_| extended(random_phase(rng))).collect();
        let coordinate = |j| if is_zero(j) { Complex64::ZERO } else { random_phase(rng) };
        let start = (0..unknowns).map(coordinate).collect();
        Search { system, units: &units, normal, monitor }.reaches(start, 1e3, LEAST_RESIDUAL)
    };
    // Sparse systems often vanish on coordinate subspaces, which attract few random points.
    (0..STARTS).any(|_| search(&|_| false))
        || (0..unknowns.min(AXES)).any(|axis| search(&|j| j != axis) || search(&|j| j == axis))
}

/// Levenberg and Marquardt's method on the hyperplane through its start.
struct Search<'a> {
    system: &'a Certifier,
    /// The scale of each coordinate.
    units: &'a [f64],
    normal: Vector,
    monitor: &'a Monitor,
}

impl Search<'_> {
    /// Whether the residual falls below `goal` within a distance of `reach`.
    fn reaches(&self, start: Vec<Complex64>, reach: f64, goal: f64) -> bool {
        /// Even at a multiple component, each step divides the residual by about e.
        const PATIENCE: usize = 6;
        let mut point: Vector = start.iter().map(|&x| extended(x)).collect();
        let (mut record, mut idle) = (f64::INFINITY, 0);
        while idle < PATIENCE && !self.monitor.should_stop() {
            let (values, jacobian) = self.system.linearize(&point);
            let residual: f64 = values.iter().map(|&value| size(value)).sum();
            let strayed = zip(zip(&point, &start), self.units)
                .any(|((&x, &x0), unit)| size(x - extended(x0)) > reach * unit);
            if strayed || residual <= goal {
                return !strayed;
            }
            (record, idle) =
                if residual < 0.5 * record { (residual, 0) } else { (record, idle + 1) };
            let step = self.step(&values, &jacobian, residual);
            zip(&mut point, step).for_each(|(x, step)| *x = *x - step);
        }
        false
    }

    /// Solves (JᴴJ + μ)·s + λ·conj(normal) = Jᴴr with normal·s = 0, where μ is the squared residual.
    fn step(&self, values: &[Complex<Wide>], jacobian: &[Complex<Wide>], residual: f64) -> Vector {
        let n = values.len();
        let (mut lu, mut step) = (Lu::new(n + 1), vec![Complex::zero(); n + 1]);
        let at = |i: usize, j: usize| i * (n + 1) + j;
        for (gradient, &value) in zip(jacobian.chunks_exact(n), values) {
            for (i, left) in gradient.iter().map(Complex::conj).enumerate() {
                step[i] = step[i] + left * value;
                for (j, &right) in gradient.iter().enumerate() {
                    lu.entries[at(i, j)] = lu.entries[at(i, j)] + left * right;
                }
            }
        }
        for (i, (&normal, unit)) in zip(&self.normal, self.units).enumerate() {
            let damping = Wide::of((residual.min(1.0) / unit).powi(2));
            // Damping that rounding would lose leaves a singular matrix.
            let diagonal = lu.entries[at(i, i)].re;
            lu.entries[at(i, i)].re = diagonal + damping + diagonal * Wide::of(1e10 * Wide::ERROR);
            (lu.entries[at(i, n)], lu.entries[at(n, i)]) = (normal.conj(), normal);
        }
        lu.factor(&vec![1.0; n + 1]);
        lu.solve(&mut step);
        step
    }
}
