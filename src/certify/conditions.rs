//! A problem's constraints in interval form, and the first-order conditions on a box.

use super::matrix::{IntervalMatrix, Span};
use crate::expr::{Builder, Expression, Id, Step};
use crate::interval::Interval;
use crate::poly::{Domain, Polynomial};
use crate::problem::{Bounds, Enclosed, enclosed};
use std::iter::zip;

/// A polynomial with its nonzero partial derivatives.
#[derive(Clone, Debug)]
pub(crate) struct Smooth {
    pub(crate) polynomial: Polynomial<Interval>,
    pub(crate) gradient: Vec<(usize, Polynomial<Interval>)>,
    form: Option<Expression>,
}

impl Smooth {
    pub(super) fn new((polynomial, form): (&Polynomial<Interval>, Option<&Expression>)) -> Self {
        Self {
            gradient: polynomial.gradient(),
            polynomial: polynomial.clone(),
            form: form.cloned(),
        }
    }

    pub(crate) fn range(&self, region: &[Interval]) -> Interval {
        enclosed::range(&self.polynomial, self.form.as_ref(), region)
    }

    /// Adds the function to a program.
    fn write(&self, builder: &mut Builder) -> Option<Id> {
        match &self.form {
            Some(form) => Some(builder.import(form, Builder::variable)),
            None => self.polynomial.write_enclosed(builder),
        }
    }

    /// Holds the value at a point.
    pub(super) fn value(&self, point: &[f64]) -> Interval {
        let thin: Vec<Interval> = point.iter().map(|&x| x.into()).collect();
        let expanded = Interval::value_of(&self.polynomial, point);
        self.form.as_ref().map_or(expanded, |form| expanded.sharpened(form.range(&thin)))
    }

    /// The range on a narrow box where it is smooth, by the mean value theorem.
    pub(crate) fn narrow_range(&self, region: &[Interval]) -> Interval {
        let centre: Vec<f64> = region.iter().map(|range| range.midpoint()).collect();
        let changes = zip(self.slopes(region), zip(region, &centre));
        let change: Interval = changes.map(|(slope, (&x, &c))| slope * (x - c.into())).sum();
        self.range(region).sharpened(self.value(&centre) + change)
    }

    /// The range of every partial derivative.
    pub(super) fn slopes(&self, region: &[Interval]) -> Vec<Interval> {
        let mut slopes = vec![Interval::ZERO; region.len()];
        for (variable, derivative) in &self.gradient {
            slopes[*variable] = Interval::range_of(derivative, region);
        }
        if let Some(form) = &self.form {
            zip(&mut slopes, form.slopes(region)).for_each(|(a, b)| *a = a.sharpened(b));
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
    /// Derivatives say something only where the functions are smooth.
    pub(super) domain: Domain,
}

impl Conditions {
    pub(crate) fn new(problem: &Enclosed, bounds: &[Bounds]) -> Self {
        let general = |function, is_equality| Constraint { function, is_equality, bound: None };
        let (mut functions, count) =
            (problem.iter().map(Smooth::new), problem.functions.equalities.len());
        let cost = functions.next().unwrap_or_else(|| Smooth::new((&Polynomial::zero(), None)));
        let mut constraints: Vec<_> = (functions.enumerate())
            .map(|(row, function)| general(function, row < count))
            .filter(|constraint| !constraint.function.polynomial.is_zero())
            .collect();
        // Bounds that a binary variable's equation implies would only be dependent on that.
        let mut bounds = bounds.to_vec();
        for (variable, values) in problem.two_valued() {
            if values.into_iter().all(|value| bounds[variable].contains(value)) {
                bounds[variable] = Bounds::FREE;
            }
        }
        for (variable, &Bounds { lower, upper }) in bounds.iter().enumerate() {
            let ends = [(lower, 1.0), (upper, -1.0)].into_iter();
            let ends = ends.take(if lower == upper { 1 } else { 2 });
            for (value, sign) in ends.filter(|(value, _)| value.is_finite()) {
                let offset = Polynomial::variable(variable) - Polynomial::constant(value.into());
                let constraint =
                    general(Smooth::new((&offset.scaled(&sign.into()), None)), lower == upper);
                constraints.push(Constraint { bound: Some(End { variable, value }), ..constraint });
            }
        }
        constraints.sort_by_key(|constraint| !constraint.is_equality);
        Self { cost, constraints, bounds, domain: problem.functions.domain.clone() }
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

    /// The written forms of ∇f − Σ λⱼ∇cⱼ, with λⱼ as variable n + j, unless the `active` constraints
    /// alone are to make up the equations; and then of each of those. `None` if none is factored.
    pub(super) fn written_equations(
        &self,
        active: &[usize],
        is_root: bool,
    ) -> Option<Vec<Expression>> {
        let (n, rows) = (self.bounds.len(), active.iter().map(|&j| &self.constraints[j].function));
        let cost = (!is_root).then_some(&self.cost);
        rows.clone().chain(cost).any(|function| function.form.is_some()).then_some(())?;
        let mut builder = Builder::default();
        let mut results = rows.map(|row| row.write(&mut builder)).collect::<Option<Vec<Id>>>()?;
        if let Some(cost) = cost {
            let mut lagrangian = cost.write(&mut builder)?;
            for (position, &row) in results.iter().enumerate() {
                let multiplier = builder.variable(n + position);
                let term = builder.push(Step::Product(multiplier, row));
                lagrangian = builder.push(Step::Difference(lagrangian, term));
            }
            let mut slopes = vec![builder.number(0.0); n];
            builder
                .gradient(lagrangian)
                .into_iter()
                .filter(|s| s.0 < n)
                .for_each(|(i, id)| slopes[i] = id);
            results.splice(0..0, slopes);
        }
        Some(results.into_iter().map(|id| builder.part(id)).collect())
    }

    /// Whether every constraint is linear.
    pub(crate) fn is_polyhedral(&self) -> bool {
        self.domain.is_whole()
            && self
                .constraints
                .iter()
                .all(|constraint| constraint.function.polynomial.degree() <= 1)
    }

    /// Equations that every solution meets: the cost is stationary in each variable that no
    /// constraint names, unless that rests on a bound.
    pub(crate) fn free_stationarity(&self) -> Vec<Polynomial<Interval>> {
        let mut is_tied = vec![false; self.bounds.len()];
        self.domain
            .calls()
            .iter()
            .flat_map(|call| call.variables())
            .for_each(|&i| is_tied[i] = true);
        for constraint in self.constraints.iter().filter(|constraint| constraint.bound.is_none()) {
            constraint.function.gradient.iter().for_each(|(i, _)| is_tied[*i] = true);
        }
        let equation = |(i, derivative): &(usize, Polynomial<Interval>)| {
            let ends = [self.bounds[*i].lower, self.bounds[*i].upper].into_iter();
            let offset =
                |end: f64| Polynomial::variable(*i) - Polynomial::constant(Interval::from(end));
            let product = ends
                .filter(|end| end.is_finite())
                .fold(derivative.clone(), |p, end| p * offset(end));
            (!is_tied[*i] && product.check().is_ok()).then_some(product)
        };
        self.cost.gradient.iter().filter_map(equation).collect()
    }

    /// The part of a box that may hold a local minimiser, by the Karush-Kuhn-Tucker conditions.
    pub(crate) fn stationary_part(&self, region: &[Interval]) -> Option<Vec<Interval>> {
        let mut region = region.to_vec();
        if !self.domain.is_smooth_on(&region) {
            return Some(region);
        }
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
