//! Certificates of unboundedness: half-lines on which the cost falls without end.

use crate::Monitor;
use crate::expr::Function;
use crate::interval::Interval;
use crate::linalg::vector::max_norm;
use crate::poly::{Monomial, Polynomial, Rational, exact};
use crate::problem::{Functions, Presolved};
use num_traits::Signed;
use std::iter::zip;

/// The most axes that are tried as directions.
const MAX_AXES: usize = 64;
/// No half-line is tried once about this many terms have been formed.
const MAX_WORK: f64 = 2e6;
/// Functions are examined on a half-line from this many steps on.
const FAR: f64 = 1e6;

/// Whether a half-line is found whose far part is feasible, exactly, and on which the cost tends to
/// −∞. `hints` are points of the presolved problem: feasible ones, or far ones of low cost.
pub(crate) fn exists(presolved: &Presolved, hints: &[Vec<f64>], monitor: &Monitor) -> bool {
    let Some(functions) = presolved.exact(monitor) else { return false };
    let bounds = presolved.problem.bounds();
    let n = bounds.len();
    if bounds.iter().all(|range| range.is_finite()) {
        return false;
    }
    let hints = || hints.iter().filter(|hint| max_norm(hint).is_finite()).take(4);
    let clamped = |point: Vec<f64>| zip(bounds, point).map(|(b, x)| b.clamp(x)).collect::<Vec<_>>();
    let mut origins = vec![clamped(vec![0.0; n]), clamped(vec![1.0; n])];
    origins.extend(hints().map(|hint| clamped(hint.iter().map(|x| x.round()).collect())));
    origins.extend(hints().map(|hint| clamped(hint.clone())));
    // Directions are whole, so from such an origin every whole step keeps the integers so.
    origins.retain(|origin| presolved.integers().all(|i| origin[i].fract() == 0.0));

    let mut directions: Vec<Vec<f64>> = Vec::new();
    for hint in hints().filter(|hint| max_norm(hint) > 0.0) {
        let size = max_norm(hint);
        // Twelfths catch the small whole ratios that equalities tend to impose.
        directions.extend(
            [1.0, 12.0].map(|parts| hint.iter().map(|x| (parts * x / size).round()).collect()),
        );
    }
    for sign in [1.0, -1.0] {
        directions.push(vec![sign; n]);
        let axis = |axis| (0..n).map(|i| if i == axis { sign } else { 0.0 }).collect();
        directions.extend((0..n).filter(|&i| !bounds[i].is_finite()).take(MAX_AXES).map(axis));
    }
    for direction in &mut directions {
        for (step, range) in zip(direction, bounds) {
            let end = if *step > 0.0 { range.upper } else { range.lower };
            *step = if end.is_finite() { 0.0 } else { *step };
        }
    }
    let terms = functions.iter().flat_map(Polynomial::terms);
    let work: f64 = terms.map(|(monomial, _)| ((monomial.degree() + 1) as f64).powi(3)).sum();
    let rays = origins.iter().flat_map(|origin| directions.iter().map(move |step| (origin, step)));
    let mut affordable = rays.take((MAX_WORK / work.max(1.0)) as usize);
    affordable.any(|(origin, direction)| descends(functions, origin, direction))
}

/// The half-line starts within the bounds, and heads for no finite one.
fn descends(functions: &Functions<Rational>, origin: &[f64], direction: &[f64]) -> bool {
    let image = |i: usize| {
        let terms = [(Monomial::one(), origin[i]), (Monomial::product([0]), direction[i])];
        Some(Polynomial::from_terms(terms.map(|(monomial, value)| (monomial, exact(value)))))
    };
    let far = [Interval::between(FAR, f64::INFINITY)];
    let along = |polynomial: &Polynomial<Rational>| {
        let line = polynomial.put(&image, &image);
        (line.check().is_ok() && !line.has_functions()).then_some(line)
    };
    let ends_negative = |line: &Polynomial<Rational>| {
        line.terms().next_back().is_some_and(|(_, leading)| leading.is_negative())
    };
    along(&functions.objective).is_some_and(|cost| cost.degree() > 0 && ends_negative(&cost))
        && functions.equalities.iter().all(|h| along(h).is_some_and(|line| line.is_zero()))
        && functions.inequalities.iter().all(|g| along(g).is_some_and(|line| !ends_negative(&line)))
        && functions.domain.calls().iter().all(|call| {
            let call = call.substitute(&image);
            call.argument().check().is_ok() && call.holds_on(&far, Function::is_defined_on)
        })
}
