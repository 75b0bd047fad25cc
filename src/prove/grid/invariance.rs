//! The symmetries that hold exactly. Those of the search need hold only to rounding.

use crate::Monitor;
use crate::certify::Equations;
use crate::expr::Parity;
use crate::interval::Interval;
use crate::poly::{Call, Monomial, Polynomial, Rational};
use crate::problem::{Group, SignedPermutation, Symmetry};

/// A group, written out, of the candidates that keep the equations, the cost and a box.
pub(super) fn exact_group(
    candidates: Symmetry,
    equations: &Equations<'_>,
    ranges: &[Interval],
    monitor: &Monitor,
) -> Vec<SignedPermutation> {
    let identity = SignedPermutation::identity(ranges.len());
    let (rows, cost) = (&equations.exact, &equations.functions.objective);
    let holds = |map: &SignedPermutation| {
        let keeps_row = |i: usize| {
            let (moved, target) = (image(&rows[i], map), image(&rows[map.image(i)], &identity));
            !monitor.should_stop() && (moved == target || -moved == target)
        };
        map.apply(ranges) == ranges
            && (0..rows.len()).all(keeps_row)
            && image(cost, map) == image(cost, &identity)
    };
    let generators = candidates.generators.into_iter().filter(holds).collect();
    Group::new(&Symmetry { generators, base: None }, ranges.len()).elements
}

/// The polynomial in the moved variables. The argument of an odd or even function gets a positive last term.
fn image(polynomial: &Polynomial<Rational>, map: &SignedPermutation) -> Polynomial<Rational> {
    let term = |(monomial, c): (&Monomial, &Rational)| {
        let mut flips = monomial.factors().filter(|&i| map.flips(i)).count();
        let mut call = |call: &Call| {
            let argument = image(call.argument(), map);
            let is_negative = argument.terms().last().is_some_and(|(_, c)| *c < Rational::ZERO);
            let parity = if is_negative { call.function.parity() } else { Parity::Neither };
            flips += usize::from(parity == Parity::Odd);
            Call::new(call.function, if parity == Parity::Neither { argument } else { -argument })
        };
        let calls = Vec::from_iter(monomial.calls().iter().map(&mut call));
        let moved =
            monomial.with_factors(monomial.factors().map(|i| map.image(i))).with_calls(calls);
        (moved, if flips % 2 == 1 { -c } else { c.clone() })
    };
    Polynomial::from_terms(polynomial.terms().map(term))
}
