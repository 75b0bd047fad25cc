//! Points that only the rounding of a problem's data keeps from being feasible.
//!
//! In floats 0.1 + 0.2 exceeds 0.3, so exact reasoning rules out points that the user means to
//! allow. Where such a point turns up, no claim is made that depends on its fate.

use super::prepared::Prepared;
use crate::linalg::vector::max_norm;
use crate::problem::Scaling;
use crate::{Monitor, Polynomial, Problem, relax};
use std::iter::zip;

/// The violation that rounding explains, as a share of the constraint's terms.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// A float that ends in this many zero bits is taken to be what was meant.
const EXACT_ZEROS: u32 = 16;
/// Beyond this scaled size the terms are so large that a plain violation looks like rounding.
const FAR: f64 = 1e3;
/// The search for a point is left out on larger problems.
const MAX_VARIABLES: usize = 200;
const STARTS: usize = 8;

/// Whether a point within the bounds meets constraints with rounded data, to that rounding.
/// `scaled` is the same point in the problem's natural units.
pub(crate) fn is_allowed(prepared: &Prepared, point: &[f64], scaled: &[f64]) -> bool {
    let Prepared { problem, presolved, .. } = prepared;
    if max_norm(scaled) > FAR || !has_rounded_data(problem) {
        return false;
    }
    // A coordinate that should be zero is off by the rounding of its natural size.
    let sizes: Vec<f64> = zip(point, &presolved.user_sizes).map(|(x, &s)| x.abs().max(s)).collect();
    let allowance = |p: &Polynomial| ROUNDING * p.term_values(&sizes).map(f64::abs).sum::<f64>();
    problem.equalities().iter().all(|h| h.value_at(point).abs() <= allowance(h))
        && problem.inequalities().iter().all(|g| -g.value_at(point) <= allowance(g))
}

/// Whether a brief search finds a point that [is allowed](is_allowed).
pub(crate) fn exists(prepared: &Prepared, monitor: &Monitor) -> bool {
    let problem = prepared.problem;
    if problem.variable_count() > MAX_VARIABLES || !has_rounded_data(problem) {
        return false;
    }
    let scaling = Scaling::new(&problem.with_cost(Polynomial::zero()));
    let mut points = relax::random_starts(&scaling.problem, STARTS);
    relax::descend(&scaling.problem, &mut points, monitor);
    points.iter().any(|scaled| {
        let mut point = scaling.unscale(scaled);
        point.iter_mut().zip(problem.bounds()).for_each(|(x, bounds)| *x = bounds.clamp(*x));
        is_allowed(prepared, &point, scaled)
    })
}

/// Whether a coefficient of a constraint, or a bound, looks like a rounded number.
pub(crate) fn has_rounded_data(problem: &Problem) -> bool {
    let constraints = problem.equalities().iter().chain(problem.inequalities());
    let coefficients = constraints.flat_map(Polynomial::terms).map(|(_, &value)| value);
    let ends = problem.bounds().iter().flat_map(|bounds| [bounds.lower, bounds.upper]);
    coefficients.chain(ends).any(is_rounded)
}

/// Whether a float looks like the rounding of another number.
pub(crate) fn is_rounded(value: f64) -> bool {
    value.to_bits().trailing_zeros() < EXACT_ZEROS
}

/// Tells the user that such a point has kept a list from being proven.
pub(crate) fn warn() {
    log::warn!("the list is not proven: a point is feasible but for the rounding of the data");
}
