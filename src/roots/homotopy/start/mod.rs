//! Start systems: random coefficients on the support, whose roots grow from binomial systems.
//!
//! B. Huber and B. Sturmfels, "A polyhedral method for solving sparse polynomial systems", Math.
//! Comp. 64 (1995), 1541–1555.
//!
//! T. Y. Li and X. Wang, "The BKK root count in ℂⁿ", Math. Comp. 65 (1996), 1477–1484.

mod binomial;
mod cells;
mod walk;

pub(super) use cells::Subdivision;
pub(super) use walk::Shortfall;

use super::arithmetic::size;
use super::support::Support;
use super::track::{Care, Deformation, Tracker};
use crate::Monitor;
use crate::poly::Monomial;
use crate::roots::Complex64;
use binomial::Binomials;
use cells::Cell;
use rand::Rng;
use std::f64::consts::TAU;
use std::iter::zip;

/// A random number of modulus 1.
pub(super) fn random_phase(rng: &mut impl Rng) -> Complex64 {
    Complex64::cis(rng.random_range(0.0..TAU))
}

/// xᵢ to the degree of equation i, which the total-degree start system adds to the support.
pub(super) fn pure_power(row: usize, degree: usize) -> Monomial {
    Monomial::product(std::iter::repeat_n(row, degree))
}

/// A system whose roots can be computed one at a time, by number.
#[derive(Debug)]
pub(super) struct StartSystem<'a> {
    support: &'a Support,
    pub(super) coefficients: Vec<Complex64>,
    cells: Vec<Cell>,
    /// The height of each term. There are none if the system is binomial already.
    lifts: Option<Vec<f64>>,
    /// The number of each cell's first root, and then the number of roots.
    firsts: Vec<usize>,
}

impl<'a> StartSystem<'a> {
    /// The system xᵢᵈ = c, on a support that has each [`pure_power`].
    pub(super) fn total_degree(support: &'a Support, rng: &mut impl Rng) -> Self {
        let edge = |row| {
            [Monomial::one(), pure_power(row, support.degree(row))]
                .map(|monomial| support.term(row, &monomial) as u32)
        };
        let edges: Box<[_]> = (0..support.unknowns()).map(edge).collect();
        let mut coefficients = vec![Complex64::ZERO; support.monomials().len()];
        edges.iter().flatten().for_each(|&term| coefficients[term as usize] = random_phase(rng));
        Self::new(support, coefficients, vec![Cell { edges, volume: support.total_degree() }], None)
    }

    /// A system whose coefficients have the given sizes and random phases.
    pub(super) fn polyhedral(
        support: &'a Support,
        subdivision: Subdivision,
        sizes: impl Iterator<Item = f64>,
        rng: &mut impl Rng,
    ) -> Self {
        let coefficients = sizes.map(|size| size * random_phase(rng)).collect();
        Self::new(support, coefficients, subdivision.cells, Some(subdivision.lifts))
    }

    fn new(
        support: &'a Support,
        coefficients: Vec<Complex64>,
        cells: Vec<Cell>,
        lifts: Option<Vec<f64>>,
    ) -> Self {
        let mut firsts = vec![0];
        cells.iter().for_each(|cell| firsts.push(firsts[firsts.len() - 1] + cell.volume as usize));
        Self { support, coefficients, cells, lifts, firsts }
    }

    pub(super) fn root_count(&self) -> usize {
        self.firsts[self.cells.len()]
    }

    /// The root of this number, unless its path fails or the run is stopped.
    pub(super) fn root(
        &self,
        number: usize,
        care: Care,
        monitor: &Monitor,
    ) -> Option<Vec<Complex64>> {
        const LONGEST_STEP: f64 = 1.0;
        let index = self.firsts.partition_point(|&first| first <= number) - 1;
        let cell = &self.cells[index];
        let binomials = Binomials::new(self.support, cell);
        let logarithms = binomials.logarithms(&self.coefficients, number - self.firsts[index]);
        let point = logarithms.iter().map(|log| log.exp()).collect();
        let Some(lifts) = &self.lifts else { return Some(point) };

        let fading = Fading { coefficients: &self.coefficients, heights: binomials.heights(lifts) };
        let time = fading.start_time(self.support, cell, &logarithms, care);
        let mut tracker = Tracker::start(self.support, 0.0, &fading, care, time, point)?;
        loop {
            let knot = &tracker.knots()[0];
            if knot.time == 0.0 {
                return Some(knot.point.clone());
            }
            let limit = (knot.time + LONGEST_STEP).min(0.0);
            if monitor.should_stop() || !tracker.advance(limit) {
                return None;
            }
        }
    }
}

/// Huber and Sturmfels' homotopy as seen from one cell: the terms outside it fade in.
///
/// A term of height h has the factor exp(h·sinh τ), with τ rising to 0. Heights span orders of
/// magnitude, and in this time each takes equally long to appear.
struct Fading<'a> {
    coefficients: &'a [Complex64],
    /// From 0, for the cell's own terms, to 1.
    heights: Vec<f64>,
}

impl Fading<'_> {
    /// A time at which the terms outside the cell are negligible at its root.
    fn start_time(
        &self,
        support: &Support,
        cell: &Cell,
        logarithms: &[Complex64],
        care: Care,
    ) -> f64 {
        let negligible = (1e-4 * care.0).ln();
        let log_size = |term: usize| {
            let powers = support.powers(term).iter();
            let monomial: f64 =
                powers.map(|p| f64::from(p.exponent) * logarithms[p.variable].re).sum();
            size(self.coefficients[term]).ln() + monomial
        };
        let mut earliest = -1.0_f64;
        for (terms, edge) in zip(support.rows(), &cell.edges) {
            let allowed = log_size(edge[0] as usize) + negligible;
            for term in terms.clone().filter(|&term| self.heights[term] > 0.0) {
                earliest = earliest.min((allowed - log_size(term)) / self.heights[term]);
            }
        }
        earliest.asinh()
    }
}

impl Deformation<f64> for Fading<'_> {
    fn at(&self, time: f64, coefficients: &mut [Complex64], rates: &mut [Complex64]) {
        /// Smaller factors would only lead to subnormal numbers, which are slow.
        const LEAST_EXPONENT: f64 = -300.0;
        let (sinh, cosh) = (time.sinh(), time.cosh());
        for (term, (&full, &height)) in zip(self.coefficients, &self.heights).enumerate() {
            let exponent = height * sinh;
            coefficients[term] =
                full * if exponent < LEAST_EXPONENT { 0.0 } else { exponent.exp() };
            rates[term] = coefficients[term] * (height * cosh);
        }
    }
}
