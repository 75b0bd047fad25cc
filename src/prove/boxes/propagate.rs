//! Interval propagation: what each constraint says about each of its variables.

use crate::interval::Interval;
use crate::poly::Polynomial;
use crate::problem::Functions;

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
pub(crate) fn propagate(
    functions: &Functions<Interval>,
    cutoff: f64,
    ranges: &mut [Interval],
) -> Option<()> {
    const MAX_SWEEPS: usize = 12;
    let mut terms = Vec::new();
    for _ in 0..MAX_SWEEPS {
        let mut progress = false;
        for (polynomial, allowed) in functions.iter().zip(allowed(functions, cutoff)) {
            progress |= narrow(polynomial, allowed, ranges, &mut terms)?;
        }
        if !progress {
            break;
        }
    }
    Some(())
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
            let gained_an_end = old.lower().is_finite() != new.lower().is_finite()
                || old.upper().is_finite() != new.upper().is_finite();
            progress |= gained_an_end || new.width() < 0.9 * old.width();
            ranges[factor.variable] = new;
        }
    }
    Some(progress)
}

/// The hull of the x in `range` whose power lies in `powers`.
fn roots_within(range: Interval, powers: Interval, exponent: u32) -> Option<Interval> {
    if exponent == 1 {
        return range.intersection(powers);
    }
    let branch = |powers: Interval, side: Interval| {
        let powers = powers.intersection(Interval::NONNEGATIVE)?;
        let roots = root(powers.lower(), exponent).hull(root(powers.upper(), exponent));
        side.intersection(roots)
    };
    let mirrored = if exponent.is_multiple_of(2) { powers } else { -powers };
    match (branch(powers, range), branch(mirrored, -range)) {
        (Some(positive), Some(negative)) => Some(positive.hull(-negative)),
        (positive, negative) => positive.or(negative.map(|range| -range)),
    }
}

/// Holds the nonnegative root of a nonnegative number. The estimate is checked, not trusted.
fn root(value: f64, exponent: u32) -> Interval {
    let estimate = value.powf(f64::from(exponent).recip());
    let power = |x: f64| Interval::from(x).pow(exponent);
    let lower = [estimate, estimate * (1.0 - 1e-13), 1.0]
        .into_iter()
        .find(|&x| x.is_finite() && power(x).upper() <= value);
    let upper =
        [estimate, estimate * (1.0 + 1e-13), 1.0].into_iter().find(|&x| power(x).lower() >= value);
    Interval::between(lower.unwrap_or(0.0), upper.unwrap_or(f64::INFINITY))
}
