//! Ruling out all that lies beyond an assumed box.
//!
//! A point out there has a largest unbounded coordinate, ±reach/t with 0 < t ≤ 1, and then each
//! other one is reach·w/t with |w| ≤ 1. Clearing denominators gives a bounded problem in t and w
//! for each choice. If none is feasible, even at t = 0, nothing lies outside.

use super::boxes::{Boxes, Space};
use super::region::Region;
use crate::Monitor;
use crate::interval::Interval;
use crate::poly::{Monomial, Polynomial};
use crate::problem::Functions;

/// Whether it can be proven, within about `budget` operations, that no feasible point of cost at
/// most `cutoff` has a coordinate beyond the region's reach.
pub(super) fn is_empty(
    functions: &Functions<Interval>,
    region: &Region,
    cutoff: f64,
    mut budget: f64,
    monitor: &Monitor,
) -> bool {
    let is_far: Vec<bool> = region.derived.iter().map(|range| !range.is_bounded()).collect();
    let constraints = with_cutoff_and_ends(functions, &region.derived, cutoff);
    let cleared =
        constraints.map(|polynomial| clear_denominators(polynomial, &is_far, region.reach));
    let near = |(&range, &is_far)| if is_far { Interval::around(0.0, 1.0) } else { range };
    let mut whole: Vec<Interval> = region.derived.iter().zip(&is_far).map(near).collect();
    whole.push(Interval::between(0.0, 1.0));
    let sides = region.derived.iter().enumerate().flat_map(|(i, range)| {
        let ends = [range.lower(), range.upper()].into_iter().filter(|end| end.is_infinite());
        ends.map(move |end| (i, end.signum()))
    });
    sides.into_iter().all(|(largest, sign)| {
        let (mut boxes, mut whole) = (Boxes::new(), whole.clone());
        whole[largest] = sign.into();
        boxes.open(Space::new(cleared.clone(), whole, None), 0.0);
        let is_empty = boxes.is_infeasible(budget, monitor);
        budget -= boxes.work;
        is_empty
    })
}

/// A problem without a cost, whose constraints include the cutoff and the ends of half-lines.
fn with_cutoff_and_ends(
    functions: &Functions<Interval>,
    ranges: &[Interval],
    cutoff: f64,
) -> Functions<Interval> {
    let mut all = Functions { objective: Polynomial::zero(), ..functions.clone() };
    if cutoff.is_finite() {
        all.inequalities.push(Polynomial::constant(cutoff.into()) - &functions.objective);
    }
    for (i, range) in ranges.iter().enumerate().filter(|(_, range)| !range.is_bounded()) {
        for (end, sign) in [(range.lower(), 1.0), (range.upper(), -1.0)] {
            if end.is_finite() {
                let offset = Polynomial::variable(i) - Polynomial::constant(Interval::from(end));
                all.inequalities.push(offset.scaled(&sign.into()));
            }
        }
    }
    all
}

/// The polynomial at far variables reach·w/t, times the least power of t that leaves a polynomial.
/// Each w keeps its variable's index, and t comes last.
fn clear_denominators(
    polynomial: &Polynomial<Interval>,
    is_far: &[bool],
    reach: f64,
) -> Polynomial<Interval> {
    let far_degree = |monomial: &Monomial| monomial.factors().filter(|&i| is_far[i]).count();
    let degree = polynomial.terms().map(|(monomial, _)| far_degree(monomial)).max().unwrap_or(0);
    Polynomial::from_terms(polynomial.terms().map(|(monomial, &coefficient)| {
        let missing = degree - far_degree(monomial);
        let t = Monomial::product(std::iter::repeat_n(is_far.len(), missing));
        (monomial * &t, coefficient / Interval::from(reach).pow(missing as u32))
    }))
}
