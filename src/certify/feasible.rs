//! The certificate that a feasible point exists near an approximate one, however degenerate it is.
//!
//! Linear constraints that hold with equality are solved exactly. Variables that the others leave
//! free are fixed, and Krawczyk's test encloses the rest (R. B. Kearfott, "On proving existence of
//! feasible points in equality constrained optimization problems", Math. Program. 83, 1998, 89-100).

use super::krawczyk::Krawczyk;
use crate::Monitor;
use crate::interval::Interval;
use crate::linalg::vector::{advance, max_norm};
use crate::poly::{Monomial, Polynomial, Rational, exact, nearest};
use crate::problem::{Bounds, Functions};
use dashu_int::ops::BitTest;
use std::iter::zip;

/// Larger problems are tried only at fixed points.
const MAX_UNKNOWNS: usize = 300;
/// An inequality may be active at a point this near its boundary, relative to the point's size.
const ACTIVE: f64 = 1e-8;
/// The enclosure lies this near the point, relative to its size.
const CLOSE: f64 = 1e-6;
/// A free variable is fixed at the simplest fraction this near it, relative to its size.
const SNAP: f64 = 1e-11;

/// A box that holds a feasible point, and a range that holds its cost.
#[derive(Clone, Debug)]
pub(crate) struct Feasible {
    pub(crate) enclosure: Vec<Interval>,
    pub(crate) cost: Interval,
}

/// An approximately feasible point of a problem.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vicinity<'a> {
    pub(crate) functions: &'a Functions<Rational>,
    pub(crate) bounds: &'a [Bounds],
    pub(crate) point: &'a [f64],
    /// The scale of each coordinate, positive and finite.
    pub(crate) sizes: &'a [f64],
}

impl Vicinity<'_> {
    /// The point with each coordinate at the simplest fraction within `share` of its size, if that
    /// is feasible. Of that point and its floats, the one of lower cost.
    pub(crate) fn snapped(&self, share: f64) -> Option<Feasible> {
        let fractions: Vec<Rational> = (0..self.point.len()).map(|i| self.snap(i, share)).collect();
        let floats = fractions.iter().map(|x| exact(nearest(x))).collect();
        let feasible = [floats, fractions].into_iter().filter_map(|point| self.at(&point));
        feasible.min_by(|a, b| a.cost.upper().total_cmp(&b.cost.upper()))
    }

    /// A feasible point that is close, with the nearly active inequalities active or, failing that,
    /// left alone.
    pub(crate) fn solved(&self, monitor: &Monitor) -> Option<Feasible> {
        (self.point.len() <= MAX_UNKNOWNS).then_some(())?;
        let mut whole = Reduction {
            functions: self.functions.clone(),
            coordinates: (0..self.point.len()).map(Polynomial::variable).collect(),
            is_free: vec![true; self.point.len()],
        };
        for (i, bounds) in self.bounds.iter().enumerate() {
            let (x, end) = (&whole.coordinates[i], |end: f64| Polynomial::constant(exact(end)));
            let sides = &mut whole.functions.inequalities;
            sides.extend(bounds.lower.is_finite().then(|| x - end(bounds.lower)));
            sides.extend(bounds.upper.is_finite().then(|| end(bounds.upper) - x));
        }
        let is_active = |&j: &usize| {
            let g = whole.functions.inequalities[j].map(nearest);
            g.value_at(self.point) <= ACTIVE * self.slopes(&g).iter().map(|s| s.abs()).sum::<f64>()
        };
        let active: Vec<usize> =
            (0..whole.functions.inequalities.len()).filter(is_active).collect();
        let first_bound = active.partition_point(|&j| j < self.functions.inequalities.len());
        let mut choices = vec![&active[..], &active[first_bound..], &[]];
        choices.dedup();
        let is_close = |found: &Feasible| {
            zip(&found.enclosure, zip(self.point, self.sizes))
                .all(|(range, (&x, size))| range.is_subset_of(Interval::around(x, CLOSE * size)))
        };
        choices
            .into_iter()
            .find_map(|active| self.solve(whole.clone(), active, monitor).filter(is_close))
    }

    fn solve(&self, mut rest: Reduction, active: &[usize], monitor: &Monitor) -> Option<Feasible> {
        loop {
            (!monitor.should_stop()).then_some(())?;
            let inequalities = active.iter().map(|&j| &rest.functions.inequalities[j]);
            let rows: Vec<_> = rest.functions.equalities.iter().chain(inequalities).collect();
            let linear = rows.iter().filter(|row| row.degree() == 1);
            if let Some(row) = linear.min_by_key(|row| row.variables().len()) {
                let slopes = self.slopes(&row.map(nearest));
                let weight = |i: &usize| slopes[*i].abs();
                let i =
                    row.variables().into_iter().max_by(|a, b| weight(a).total_cmp(&weight(b)))?;
                let pivot = row.coefficient(&Monomial::product([i]));
                let value = Polynomial::variable(i) - row.scaled(&(Rational::ONE / pivot));
                rest.assign(i, &value)?;
                continue;
            }
            let (rows, unknowns) = self.square_part(&rows);
            let is_spare = |&i: &usize| rest.is_free[i] && !unknowns.contains(&i);
            let spare: Vec<usize> = (0..self.point.len()).filter(is_spare).collect();
            if spare.is_empty() {
                return rest.enclose(&rows, &unknowns, self.point);
            }
            for i in spare {
                (!monitor.should_stop()).then_some(())?;
                rest.assign(i, &Polynomial::constant(self.snap(i, SNAP)))?;
            }
        }
    }

    /// The rows whose gradients are independent, and a pivot for each, by Gaussian elimination.
    fn square_part(
        &self,
        rows: &[&Polynomial<Rational>],
    ) -> (Vec<Polynomial<Interval>>, Vec<usize>) {
        let (mut chosen, mut pivots, mut reduced) =
            (Vec::new(), Vec::<usize>::new(), Vec::<Vec<f64>>::new());
        for row in rows.iter().filter(|row| row.degree() > 0) {
            let mut slopes = self.slopes(&row.map(nearest));
            let length = max_norm(&slopes);
            for (&pivot, earlier) in zip(&pivots, &reduced) {
                let factor = -slopes[pivot] / earlier[pivot];
                advance(&mut slopes, factor, earlier);
            }
            let largest = max_norm(&slopes);
            let pivot = slopes.iter().position(|slope| slope.abs() == largest);
            if let Some(pivot) = pivot.filter(|_| largest > 1e-9 * length) {
                chosen.push(row.map(Interval::enclosing));
                pivots.push(pivot);
                reduced.push(slopes);
            }
        }
        (chosen, pivots)
    }

    /// The gradient at the point, with each variable in units of its size.
    fn slopes(&self, polynomial: &Polynomial) -> Vec<f64> {
        let mut slopes = vec![0.0; self.point.len()];
        for (i, derivative) in polynomial.gradient() {
            // At the edge of a domain a slope may be infinite. It then makes no pivot.
            let slope = derivative.value_at(self.point) * self.sizes[i];
            slopes[i] = if slope.is_finite() { slope } else { 0.0 };
        }
        slopes
    }

    fn snap(&self, i: usize, share: f64) -> Rational {
        let (x, reach) = (self.point[i], share * self.sizes[i]);
        let ends = [self.bounds[i].lower, self.bounds[i].upper, 0.0];
        match ends.into_iter().find(|end| (end - x).abs() <= reach) {
            Some(end) => exact(end),
            None if reach == 0.0 => exact(x),
            None => Rational::simplest_in(exact(x) - exact(reach), exact(x) + exact(reach)),
        }
    }

    fn at(&self, point: &[Rational]) -> Option<Feasible> {
        let enclosure: Vec<Interval> = point.iter().map(Interval::enclosing).collect();
        let Functions { objective, equalities, inequalities, domain } = self.functions;
        let image = |i: usize| Some(Polynomial::constant(point[i].clone()));
        let value = |p: &Polynomial<Rational>| p.fix(|i| Some(point[i].clone())).range(&[]);
        let is_feasible = zip(&enclosure, self.bounds)
            .all(|(x, &range)| x.is_subset_of(range.into()))
            && equalities.iter().all(|h| value(h) == Interval::ZERO)
            && inequalities.iter().all(|g| value(g).lower() >= 0.0)
            && domain.map(|call| call.substitute(&image)).holds(&[]);
        is_feasible.then(|| Feasible { enclosure, cost: value(objective) })
    }
}

/// A problem, with its bounds among its inequalities, in the variables that are still free.
#[derive(Clone, Debug)]
struct Reduction {
    functions: Functions<Rational>,
    /// Each of the original variables.
    coordinates: Vec<Polynomial<Rational>>,
    is_free: Vec<bool>,
}

impl Reduction {
    /// `None` if a polynomial would grow too long.
    fn assign(&mut self, variable: usize, value: &Polynomial<Rational>) -> Option<()> {
        const MAX_TERMS: f64 = 1e5;
        /// Along a recurrence, each cube triples a fraction's length.
        const MAX_BITS: usize = 1 << 14;
        let bits = |c: &Rational| c.numerator().bit_len() + c.denominator().bit_len();
        value.terms().all(|(_, c)| bits(c) <= MAX_BITS).then_some(())?;
        self.is_free[variable] = false;
        let Functions { objective, equalities, inequalities, domain } = &mut self.functions;
        let image = |i| (i == variable).then(|| value.clone());
        let calls = Vec::from_iter(domain.calls().iter().map(|call| call.substitute(&image)));
        calls.iter().try_for_each(|call| call.argument().check()).ok()?;
        *domain = calls.into_iter().collect();
        let all = std::iter::once(objective).chain(equalities).chain(inequalities);
        for polynomial in all.chain(&mut self.coordinates) {
            let exponents = || polynomial.terms().map(|(m, _)| m.exponent(variable) as i32);
            if polynomial.terms().any(|(m, _)| m.variables().any(|i| i == variable)) {
                let growth = exponents().map(|e| (value.terms().len() as f64).powi(e));
                (growth.sum::<f64>() <= MAX_TERMS).then_some(())?;
                *polynomial = polynomial.replace(variable, value);
                polynomial.check().ok()?;
            }
        }
        Some(())
    }

    /// Encloses the root of `rows` in all the free variables, and checks every constraint there.
    fn enclose(
        &self,
        rows: &[Polynomial<Interval>],
        unknowns: &[usize],
        point: &[f64],
    ) -> Option<Feasible> {
        let mut region = vec![Interval::ENTIRE; point.len()];
        if !rows.is_empty() {
            let position = |i| unknowns.iter().position(|&unknown| unknown == i).unwrap_or(0);
            let system: Vec<_> = rows.iter().map(|row| row.renumber(position)).collect();
            let start: Vec<f64> = unknowns.iter().map(|&i| point[i]).collect();
            let root = Krawczyk::new(&system).test(&start)?;
            zip(unknowns, root.enclosure).for_each(|(&i, range)| region[i] = range);
        }
        let enclose = |p: &Polynomial<Rational>| p.map(Interval::enclosing);
        let range = |p: &Polynomial<Rational>| Interval::range_of(&enclose(p), &region);
        // Krawczyk's root exists for every choice of coefficients, and so for one exact row in each
        // of `rows`. Two rows with one enclosure must therefore be equal for both to count.
        let all = || self.functions.equalities.iter().chain(&self.functions.inequalities);
        let solved: Vec<_> =
            rows.iter().filter_map(|row| all().find(|&p| enclose(p) == *row)).collect();
        let vanishes = |p: &Polynomial<Rational>| {
            let is_multiple = |q: &&Polynomial<Rational>| {
                let leading =
                    |p: &Polynomial<Rational>| p.terms().next_back().map(|(_, c)| c.clone());
                leading(p).zip(leading(q)).is_some_and(|(a, b)| p.scaled(&b) == q.scaled(&a))
            };
            p.is_zero() || solved.iter().any(is_multiple)
        };
        let is_feasible = self.functions.domain.holds(&region)
            && self.functions.equalities.iter().all(vanishes)
            && self.functions.inequalities.iter().all(|g| range(g).lower() >= 0.0 || vanishes(g));
        is_feasible.then(|| Feasible {
            enclosure: self.coordinates.iter().map(range).collect(),
            cost: range(&self.functions.objective),
        })
    }
}
