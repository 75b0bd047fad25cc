//! The ranges of an expression and its derivatives on a box, and the part of a box that it allows.

use super::step::{Expression, Step};
use crate::interval::Interval;

impl Expression {
    /// Holds its values on a box.
    pub(crate) fn range(&self, region: &[Interval]) -> Interval {
        self.evaluate(|i| region[i], &mut Vec::new())
    }

    /// Holds the values of each partial derivative on a box where it is smooth.
    pub(crate) fn slopes(&self, region: &[Interval]) -> Vec<Interval> {
        let mut ranges = Vec::new();
        self.evaluate(|i| region[i], &mut ranges);
        let mut slopes = vec![Interval::ZERO; region.len()];
        let mut adjoints = vec![Interval::ZERO; ranges.len()];
        adjoints[ranges.len() - 1] = Interval::ONE;
        for (id, step) in self.steps().enumerate().rev() {
            let (adjoint, at) = (adjoints[id], |id: u32| ranges[id as usize]);
            let shares = match step {
                Step::Number(_) | Step::Near(_) => continue,
                Step::Variable(index) => {
                    slopes[index as usize] += adjoint;
                    continue;
                }
                Step::Negation(_) => [-adjoint; 2],
                Step::Sum(..) => [adjoint; 2],
                Step::Difference(..) => [adjoint, -adjoint],
                Step::Product(a, b) => [adjoint * at(b), adjoint * at(a)],
                Step::Quotient(_, divisor) => [adjoint / divisor.into(); 2],
                Step::Power(a, n) => [adjoint * f64::from(n).into() * at(a).pow(n - 1); 2],
                Step::Call(function, a) => [adjoint * function.slope(&at(a)); 2],
            };
            step.operands().zip(shares).for_each(|(id, share)| adjoints[id as usize] += share);
        }
        slopes
    }

    /// Shrinks a box without losing a point at which the value is `allowed`, and returns the range
    /// of the value there. `None` if there is no such point.
    ///
    /// This is HC4-revise (F. Benhamou, F. Goualard, L. Granvilliers and J.-F. Puget, "Revising hull
    /// and box consistency", ICLP 1999, 230-244).
    pub(crate) fn narrow(&self, allowed: Interval, region: &mut [Interval]) -> Option<Interval> {
        let mut ranges = Vec::new();
        let whole = self.evaluate(|i| region[i], &mut ranges);
        if whole.is_subset_of(allowed) {
            return Some(whole);
        }
        let last = ranges.len() - 1;
        ranges[last] = whole.intersection(allowed)?;
        for (id, step) in self.steps().enumerate().rev() {
            let (result, at) = (ranges[id], |id: u32| ranges[id as usize]);
            let wanted = match step {
                Step::Number(_) | Step::Near(_) => continue,
                Step::Variable(index) => {
                    region[index as usize] = region[index as usize].intersection(result)?;
                    continue;
                }
                Step::Negation(_) => [-result; 2],
                Step::Sum(a, b) => [result - at(b), result - at(a)],
                Step::Difference(a, b) => [result + at(b), at(a) - result],
                Step::Product(a, b) => [result / at(b), result / at(a)],
                Step::Quotient(_, divisor) => [result * divisor.into(); 2],
                Step::Power(a, exponent) => [roots_within(at(a), result, exponent)?; 2],
                Step::Call(function, a) => [function.preimage(at(a), result)?; 2],
            };
            for (operand, wanted) in step.operands().zip(wanted) {
                ranges[operand as usize] = ranges[operand as usize].intersection(wanted)?;
            }
        }
        Some(ranges[last])
    }
}

/// The hull of the x in `range` whose power lies in `powers`.
pub(crate) fn roots_within(range: Interval, powers: Interval, exponent: u32) -> Option<Interval> {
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
