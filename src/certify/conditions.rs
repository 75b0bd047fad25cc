//! A problem's constraints in interval form, and the first-order conditions on a box.

use super::matrix::{IntervalMatrix, Span};
use crate::interval::Interval;
use crate::poly::{Monomial, Polynomial};
use crate::problem::{Bounds, Functions};

/// A polynomial with its nonzero partial derivatives.
#[derive(Clone, Debug)]
pub(crate) struct Smooth {
    pub(crate) polynomial: Polynomial<Interval>,
    pub(crate) gradient: Vec<(usize, Polynomial<Interval>)>,
}

impl Smooth {
    fn new(polynomial: Polynomial<Interval>) -> Self {
        Self { gradient: polynomial.gradient(), polynomial }
    }

    pub(crate) fn range(&self, region: &[Interval]) -> Interval {
        Interval::range_of(&self.polynomial, region)
    }

    /// The range of every partial derivative.
    pub(super) fn slopes(&self, region: &[Interval]) -> Vec<Interval> {
        let mut slopes = vec![Interval::ZERO; region.len()];
        for (variable, derivative) in &self.gradient {
            slopes[*variable] = Interval::range_of(derivative, region);
        }
        slopes
    }

    pub(super) fn middle_slopes(&self, region: &[Interval]) -> Vec<f64> {
        self.slopes(region).into_iter().map(Interval::midpoint).collect()
    }
}

/// c = 0 or c ≥ 0.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub(super) function: Smooth,
    pub(super) is_equality: bool,
    /// Set if the constraint is a variable's bound.
    pub(super) bound: Option<End>,
}

/// One end of a variable's range.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub(super) variable: usize,
    pub(super) value: f64,
}

impl Constraint {
    pub(super) fn allowed(&self) -> Interval {
        if self.is_equality { Interval::ZERO } else { Interval::NONNEGATIVE }
    }
}

/// A minimisation, with its bounds written as constraints. The equalities come first.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    pub(crate) cost: Smooth,
    pub(super) constraints: Vec<Constraint>,
    pub(super) bounds: Vec<Bounds>,
}

impl Conditions {
    pub(crate) fn new(functions: &Functions<Interval>, bounds: &[Bounds]) -> Self {
        let general = |polynomial: &Polynomial<Interval>, is_equality| Constraint {
            function: Smooth::new(polynomial.clone()),
            is_equality,
            bound: None,
        };
        let mut constraints: Vec<_> = (functions.equalities.iter().map(|h| general(h, true)))
            .chain(functions.inequalities.iter().map(|g| general(g, false)))
            .filter(|constraint| !constraint.function.polynomial.is_zero())
            .collect();
        // Bounds that a binary variable's equation implies would only be dependent on that.
        let mut bounds = bounds.to_vec();
        for (variable, values) in functions.equalities.iter().filter_map(two_values) {
            if values.into_iter().all(|value| bounds[variable].contains(value)) {
                bounds[variable] = Bounds::FREE;
            }
        }
        for (variable, &Bounds { lower, upper }) in bounds.iter().enumerate() {
            let ends = [(lower, 1.0), (upper, -1.0)].into_iter();
            let ends = ends.take(if lower == upper { 1 } else { 2 });
            for (value, sign) in ends.filter(|(value, _)| value.is_finite()) {
                let offset = Polynomial::variable(variable) - Polynomial::constant(value.into());
                let constraint = general(&offset.scaled(&sign.into()), lower == upper);
                constraints.push(Constraint { bound: Some(End { variable, value }), ..constraint });
            }
        }
        constraints.sort_by_key(|constraint| !constraint.is_equality);
        Self { cost: Smooth::new(functions.objective.clone()), constraints, bounds }
    }

    pub(super) fn equality_count(&self) -> usize {
        self.constraints.partition_point(|constraint| constraint.is_equality)
    }

    /// The constraints that may hold with equality somewhere in a box, ascending.
    pub(super) fn possibly_active(&self, region: &[Interval]) -> Vec<usize> {
        let may_be_active =
            |c: &Constraint| c.is_equality || c.function.range(region).lower() <= 0.0;
        (0..self.constraints.len()).filter(|&j| may_be_active(&self.constraints[j])).collect()
    }

    /// A square matrix whose columns are the gradients of `active` on the box, followed by fixed
    /// vectors that are nearly orthogonal to them.
    pub(super) fn normals(&self, active: &[usize], region: &[Interval]) -> Option<IntervalMatrix> {
        let n = region.len();
        let slopes: Vec<_> =
            active.iter().map(|&j| self.constraints[j].function.slopes(region)).collect();
        let mut span = Span::default();
        let middle = |slopes: &[Interval]| slopes.iter().map(|slope| slope.midpoint()).collect();
        if active.len() > n || !slopes.iter().all(|slopes| span.extend(middle(slopes), 1e-13)) {
            return None;
        }
        span.complete(n);
        let entry =
            |i: usize, j: usize| slopes.get(j).map_or_else(|| span.basis[j][i].into(), |s| s[i]);
        (span.basis.len() == n).then(|| IntervalMatrix::from_fn(n, n, entry))
    }

    /// The coordinates of the cost's gradient in the columns of [`normals`](Self::normals), which
    /// are thereby proven independent. At a local minimiser whose active constraints are among
    /// `active`, the first are its multipliers and the others vanish.
    pub(super) fn multipliers(
        &self,
        active: &[usize],
        region: &[Interval],
    ) -> Option<Vec<Interval>> {
        let slopes = self.cost.slopes(region);
        let gradient = IntervalMatrix::from_fn(slopes.len(), 1, |i, _| slopes[i]);
        let solved = self.normals(active, region)?.solve(&gradient)?;
        Some((0..slopes.len()).map(|i| solved.at(i, 0)).collect())
    }

    /// The part of a box that may hold a local minimiser, by the Karush-Kuhn-Tucker conditions.
    pub(crate) fn stationary_part(&self, region: &[Interval]) -> Option<Vec<Interval>> {
        let mut region = region.to_vec();
        let mut is_tied = vec![false; region.len()];
        for constraint in self.possibly_active(&region).iter().map(|&j| &self.constraints[j]) {
            if constraint.bound.is_none() {
                constraint.function.gradient.iter().for_each(|(i, _)| is_tied[*i] = true);
            }
        }
        // Where the cost is monotone in a variable that only its bounds hold, it rests on one.
        for (i, slope) in self.cost.slopes(&region).into_iter().enumerate() {
            if !is_tied[i] && !slope.contains(0.0) {
                let Bounds { lower, upper } = self.bounds[i];
                let end = if slope.lower() > 0.0 { lower } else { upper };
                region[i] = Interval::new(end, end)?.intersection(region[i])?;
            }
        }
        let active = self.possibly_active(&region);
        let violates = |(position, multiplier): (usize, &Interval)| match active.get(position) {
            Some(&j) => !self.constraints[j].is_equality && multiplier.upper() < 0.0,
            None => !multiplier.contains(0.0),
        };
        let multipliers = self.multipliers(&active, &region).unwrap_or_default();
        (!multipliers.iter().enumerate().any(violates)).then_some(region)
    }
}

/// The variable and its values, if the equation is exactly a multiple of x² − x or x² − 1.
fn two_values(equation: &Polynomial<Interval>) -> Option<(usize, [f64; 2])> {
    (equation.terms().len() == 2).then_some(())?;
    let &[variable] = &equation.variables()[..] else { return None };
    let of_degree = |degree| equation.coefficient(&Monomial::product(vec![variable; degree]));
    let square = Some(of_degree(2)).filter(|c| c.width() == 0.0 && !c.contains(0.0))?;
    let forms = [(1, [0.0, 1.0]), (0, [-1.0, 1.0])];
    let (_, values) = forms.into_iter().find(|&(degree, _)| of_degree(degree) == -square)?;
    Some((variable, values))
}
