//! A sum of functions of one unknown each that is at most the cost of every root.
//!
//! At a root the cost is unchanged by adding multiples of uᵢGᵢ, and those can cancel the gradient term of
//! an energy. For Δu + u³ = 0 this is Nehari's identity: the energy of a solution is ¼∫u⁴.

use super::univariate::{Univariate, as_variable, is_only_in};
use crate::Monitor;
use crate::certify::Equations;
use crate::interval::Interval;
use crate::interval::rounding::{add_down, add_up};
use crate::poly::{Monomial, Polynomial};
use std::iter::zip;

#[derive(Debug)]
pub(super) struct Separable {
    parts: Vec<Univariate>,
    /// The least value of each part on the box, and their sum.
    least: Vec<f64>,
    pub(super) floor: f64,
}

impl Separable {
    /// For the roots in a box. `None` if it is told to stop.
    pub(super) fn new(
        equations: &Equations<'_>,
        ranges: &[Interval],
        monitor: &Monitor,
    ) -> Option<Self> {
        let cost = &equations.cost.polynomial;
        let mut terms = Vec::from_iter(cost.terms().map(|(m, &c)| (m.clone(), c)));
        for (i, row) in equations.rows.iter().map(|row| &row.polynomial).enumerate() {
            let mut linear = row.terms().filter_map(|(m, &a)| Some((as_variable(m)?, a)));
            let Some((j, a)) = linear.find(|&(j, _)| j != i) else { continue };
            let share =
                -0.5 * cost.coefficient(&Monomial::product([i, j])).midpoint() / a.midpoint();
            let own = Monomial::product([i]);
            if share.is_normal() {
                terms.extend(row.terms().map(|(m, &c)| (m * &own, c * share.into())));
            }
        }
        let parts = split(&Polynomial::from_terms(terms), ranges);
        let least = zip(&parts, ranges).take_while(|_| !monitor.should_stop());
        let least = Vec::from_iter(least.map(|(part, &range)| part.least(range)));
        let floor = least.iter().copied().fold(0.0, add_down);
        (least.len() == parts.len()).then_some(Self { parts, least, floor })
    }

    /// By how much the floor rises, at least, if one unknown lies in a part of its range.
    pub(super) fn rise(&self, unknown: usize, range: Interval) -> f64 {
        match self.floor.is_finite() {
            true => {
                add_down(self.parts[unknown].range(0, range).lower(), -self.least[unknown]).max(0.0)
            }
            false => 0.0,
        }
    }

    /// Bounds the unknowns that have no bound, for the roots of at most this cost. `None` if there are none.
    pub(super) fn confine(
        &self,
        ranges: &mut [Interval],
        cutoff: f64,
        monitor: &Monitor,
    ) -> Option<()> {
        let room = add_up(cutoff, -self.floor);
        for (i, range) in ranges.iter_mut().enumerate().take_while(|_| !monitor.should_stop()) {
            if !range.is_bounded() && room.is_finite() {
                let allowed = Interval::between(f64::NEG_INFINITY, add_up(room, self.least[i]));
                *range = self.parts[i].trim(*range, allowed)?;
            }
        }
        Some(())
    }
}

/// Whether a function is proven to tend to ∞ in every direction, so that it has a least value.
pub(super) fn is_coercive(cost: &Polynomial<Interval>, unknowns: usize) -> bool {
    let parts = split(cost, &vec![Interval::ENTIRE; unknowns]);
    parts.iter().all(|part| part.is_coercive() && part.least(Interval::ENTIRE).is_finite())
}

/// One function for each unknown, whose sum is at most the polynomial on a box. A product xy gives way to
/// −(x² + y²)/2, and any other mixed term to its least value.
fn split(polynomial: &Polynomial<Interval>, ranges: &[Interval]) -> Vec<Univariate> {
    let mut parts = vec![Vec::new(); ranges.len()];
    for (monomial, &c) in polynomial.terms() {
        let first = monomial.variables().next().unwrap_or(0);
        if is_only_in(monomial, first) {
            parts[first].push((monomial.clone(), c));
        } else if monomial.degree() == 2 {
            let share = Interval::from(c.magnitude()) * (-0.5).into();
            monomial.factors().for_each(|i| parts[i].push((Monomial::product([i, i]), share)));
        } else {
            parts[first].push((Monomial::one(), monomial.times_in(c, |i| ranges[i])));
        }
    }
    parts.into_iter().map(|terms| Univariate::new(Polynomial::from_terms(terms))).collect()
}
