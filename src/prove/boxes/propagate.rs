//! Interval propagation: what each constraint says about each of its variables.

use crate::expr::roots_within;
use crate::interval::Interval;
use crate::poly::Polynomial;
use crate::problem::{Enclosed, Functions, Lifted, Link};

/// The range allowed to each polynomial of a problem whose cost is to be at most `cutoff`.
pub(super) fn allowed(
    functions: &Functions<Interval>,
    cutoff: f64,
) -> impl Iterator<Item = Interval> {
    std::iter::once(Interval::between(f64::NEG_INFINITY, cutoff))
        .chain(functions.equalities.iter().map(|_| Interval::ZERO))
        .chain(functions.inequalities.iter().map(|_| Interval::NONNEGATIVE))
}

/// Shrinks a box without losing a feasible point of cost at most `cutoff`. `None` if there is none.
pub(crate) fn propagate(problem: &Enclosed, cutoff: f64, ranges: &mut [Interval]) -> Option<()> {
    if problem.functions.is_polynomial() {
        return sweep(problem, &[], cutoff, ranges);
    }
    let lifted = Lifted::new(problem.clone(), ranges.len());
    let mut all = lifted.extend(ranges);
    sweep(&lifted.problem, &lifted.links, cutoff, &mut all)?;
    ranges.copy_from_slice(&all[..lifted.unknowns]);
    Some(())
}

/// [`propagate`] for true polynomials, whose variables must also meet some links.
pub(super) fn sweep(
    problem: &Enclosed,
    links: &[Link],
    cutoff: f64,
    ranges: &mut [Interval],
) -> Option<()> {
    const MAX_SWEEPS: usize = 12;
    let (mut terms, mut before) = (Vec::new(), Vec::new());
    for _ in 0..MAX_SWEEPS {
        let mut progress = false;
        for ((polynomial, form), allowed) in problem.iter().zip(allowed(&problem.functions, cutoff))
        {
            progress |= narrow(polynomial, allowed, ranges, &mut terms)?;
            if let Some(form) = form {
                before.clear();
                before.extend(form.variables().map(|i| (i, ranges[i])));
                form.narrow(allowed, ranges)?;
                progress |= before.iter().any(|&(i, old)| has_shrunk(old, ranges[i]));
            }
        }
        for link in links {
            progress |= follow(link, ranges)?;
        }
        if !progress {
            break;
        }
    }
    Some(())
}

/// Narrows both ends of a link. Returns whether a range shrank notably.
fn follow(
    &Link { function, argument, result, .. }: &Link,
    ranges: &mut [Interval],
) -> Option<bool> {
    let (t, w) = (ranges[argument], ranges[result]);
    let values = function.range(t)?;
    ranges[result] = w.intersection(values)?;
    if ranges[result] != values || !function.is_defined_on(t) {
        ranges[argument] = function.preimage(t, ranges[result])?;
    }
    Some(has_shrunk(t, ranges[argument]) || has_shrunk(w, ranges[result]))
}

/// A term's range, and that of the sum of the terms before it.
struct Term {
    range: Interval,
    earlier: Interval,
}

/// Solves one constraint for each factor of each term. Returns whether a range shrank notably.
fn narrow(
    polynomial: &Polynomial<Interval>,
    allowed: Interval,
    ranges: &mut [Interval],
    terms: &mut Vec<Term>,
) -> Option<bool> {
    terms.clear();
    let mut total = Interval::ZERO;
    for (monomial, &coefficient) in polynomial.terms() {
        let range =
            monomial.powers().fold(coefficient, |t, p| t * ranges[p.variable].pow(p.exponent));
        terms.push(Term { range, earlier: total });
        total += range;
    }
    total.intersection(allowed)?;
    let slack = (allowed.upper() - total.lower()).min(total.upper() - allowed.lower());
    if terms.iter().all(|term| term.range.width() < slack) {
        return Some(false);
    }
    let (mut later, mut progress) = (Interval::ZERO, false);
    for ((monomial, &coefficient), term) in polynomial.terms().zip(terms.iter()).rev() {
        let wanted = allowed - term.earlier - later;
        later += term.range;
        if term.range.is_subset_of(wanted) {
            continue;
        }
        for factor in monomial.powers() {
            let others = monomial.powers().filter(|other| other.variable != factor.variable);
            let cofactor = others.fold(coefficient, |t, p| t * ranges[p.variable].pow(p.exponent));
            let old = ranges[factor.variable];
            let new = roots_within(old, wanted / cofactor, factor.exponent)?;
            progress |= has_shrunk(old, new);
            ranges[factor.variable] = new;
        }
    }
    Some(progress)
}

fn has_shrunk(old: Interval, new: Interval) -> bool {
    old.lower().is_finite() != new.lower().is_finite()
        || old.upper().is_finite() != new.upper().is_finite()
        || new.width() < 0.9 * old.width()
}
