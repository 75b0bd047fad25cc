//! Points that cannot be told from one at which a function is undefined.
//!
//! Near x = 1 the residual of (x² − 1)/(x − 1) = 2 is as small as one likes, yet there is no root.

use super::prepared::Prepared;
use crate::Monitor;
use crate::certify::{Critical, Nature};
use crate::interval::Interval;
use crate::poly::{Call, Polynomial};
use std::iter::zip;

/// Whether an open end of the domain may lie at a scaled point, and no solution is shown to. Each
/// coordinate is known to within `share` of itself plus `floor`, in scaled units.
pub(super) fn is_at_pole(prepared: &Prepared, scaled: &[f64], share: f64, floor: f64) -> bool {
    let Prepared { problem, presolved, scaling, .. } = prepared;
    let has_functions = problem.functions().iter().any(Polynomial::names_functions);
    let Some(exact) = has_functions.then(|| presolved.exact(&Monitor::default())).flatten() else {
        return false;
    };
    let point = scaling.unscale(scaled);
    let region: Vec<Interval> = zip(zip(&point, &scaling.units), presolved.problem.bounds())
        .map(|((&x, unit), &bounds)| {
            Interval::around(x, share * x.abs() + floor * unit).sharpened(bounds.into())
        })
        .collect();
    let may_fail = |call: &Call| {
        let is_closed = call.function.is_defined_on(Interval::NONNEGATIVE);
        !is_closed && !call.function.is_defined_on(call.argument_range(&region))
    };
    let is_certified = || {
        let critical = prepared.conditions().and_then(|all| Critical::at(all, &point));
        critical.is_some_and(|critical| critical.nature == Nature::Solution)
    };
    exact.domain.calls().iter().any(may_fail) && !is_certified()
}
