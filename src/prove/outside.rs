//! Ruling out all that lies beyond an assumed box.
//!
//! A point out there has a largest unbounded coordinate, ±reach/t with 0 < t ≤ 1, and then each
//! other one is reach·w/t with |w| ≤ 1. Clearing denominators gives a bounded problem in t and w
//! for each choice. If none is feasible, even at t = 0, nothing lies outside. A function counts only
//! by its range out there.

use super::boxes::{Boxes, Space, propagate};
use crate::Monitor;
use crate::interval::Interval;
use crate::poly::{Monomial, Polynomial};
use crate::problem::{Enclosed, Functions};

/// The search beyond one box.
#[derive(Debug)]
pub(super) struct Outside<'a> {
    /// The box is that within this distance of 0.
    pub(super) reach: f64,
    /// About how many operations may still be spent.
    pub(super) budget: f64,
    pub(super) monitor: &'a Monitor,
}

impl Outside<'_> {
    /// Whether it can be proven that no feasible point in `ranges` of cost at most `cutoff` lies
    /// outside the box.
    pub(super) fn is_empty(
        &mut self,
        problem: &Enclosed,
        ranges: &[Interval],
        cutoff: f64,
    ) -> bool {
        let mut ranges = ranges.to_vec();
        let mut constraints =
            Functions { objective: Polynomial::zero(), ..problem.functions.clone() };
        if cutoff.is_finite() {
            let room = Polynomial::constant(cutoff.into()) - &problem.functions.objective;
            constraints.inequalities.push(room);
        }
        // A chart blurs all the variables that are small beside its largest. So groups that linear
        // constraints tie together are confined first, each by the constraints on it alone.
        let far = self.far(&ranges);
        for group in linear_groups(&constraints, &far) {
            let is_within = |p: &&Polynomial<Interval>| {
                p.variables().into_iter().all(|i| group[i] || ranges[i].magnitude() <= self.reach)
            };
            let part = Functions {
                objective: Polynomial::zero(),
                equalities: constraints.equalities.iter().filter(is_within).cloned().collect(),
                inequalities: constraints.inequalities.iter().filter(is_within).cloned().collect(),
                domain: Default::default(),
            };
            let is_confined = group != far && {
                let rest = 0.75 * self.budget;
                self.budget -= rest;
                let is_confined = self.confines(problem, &part, &ranges, &group, cutoff);
                self.budget += rest;
                is_confined
            };
            for i in (0..ranges.len()).filter(|&i| is_confined && group[i]) {
                match ranges[i].intersection(Interval::around(0.0, self.reach)) {
                    Some(range) => ranges[i] = range,
                    None => return true,
                }
            }
        }
        self.confines(problem, &constraints, &ranges, &self.far(&ranges), cutoff)
    }

    fn far(&self, ranges: &[Interval]) -> Vec<bool> {
        ranges.iter().map(|range| range.magnitude() > self.reach).collect()
    }

    /// Whether no variable of `group` can pass the reach. `constraints` follow from the problem and
    /// the cutoff, and name no far variable but those.
    fn confines(
        &mut self,
        problem: &Enclosed,
        constraints: &Functions<Interval>,
        ranges: &[Interval],
        group: &[bool],
        cutoff: f64,
    ) -> bool {
        let sides = (0..ranges.len()).filter(|&i| group[i]).flat_map(|i| [(i, 1.0), (i, -1.0)]);
        sides.into_iter().all(|(largest, sign)| {
            if (ranges[largest] * sign.into()).upper() <= self.reach {
                return true;
            } else if self.budget <= 0.0 || self.monitor.should_stop() {
                return false;
            }
            let mut ranges = ranges.to_vec();
            let beyond = Interval::between(self.reach, f64::INFINITY) * sign.into();
            ranges[largest] = ranges[largest].sharpened(beyond);
            let terms: usize = problem.functions.iter().map(|p| p.terms().len()).sum();
            self.budget -= 600.0 * terms as f64;
            if propagate(problem, cutoff, &mut ranges).is_none() {
                return true;
            }
            let is_far: Vec<bool> = (self.far(&ranges).into_iter().enumerate())
                .map(|(i, is_far)| (is_far && group[i]) || i == largest)
                .collect();
            let cleared = with_ends(constraints, &ranges, &is_far).map(|polynomial| {
                clear_denominators(&without_calls(polynomial, &ranges), &is_far, self.reach)
            });
            let chart = |(&range, &is_far): (&Interval, &bool)| match is_far {
                true => Interval::around(0.0, 1.0),
                // A far variable of another group is in no constraint.
                false if range.magnitude() > self.reach => Interval::ZERO,
                false => range,
            };
            let mut whole: Vec<Interval> = ranges.iter().zip(&is_far).map(chart).collect();
            whole[largest] = sign.into();
            whole.push(Interval::between(0.0, 1.0));
            let mut boxes = Boxes::new();
            boxes.open(Space::new(cleared.into(), whole, None), 0.0);
            let is_empty = boxes.is_infeasible(self.budget, self.monitor);
            self.budget -= boxes.work;
            is_empty
        })
    }
}

/// The far variables, in the classes that linear constraints connect.
fn linear_groups(constraints: &Functions<Interval>, is_far: &[bool]) -> Vec<Vec<bool>> {
    /// Past this many, confining groups one by one is not worth its time.
    const MAX_UNKNOWNS: usize = 300;
    if is_far.len() > MAX_UNKNOWNS {
        return Vec::new();
    }
    let mut labels: Vec<usize> = (0..is_far.len()).collect();
    for row in constraints.iter().filter(|row| row.degree() == 1) {
        let far = row.variables().into_iter().filter(|&i| is_far[i]);
        let joined: Vec<usize> = far.map(|i| labels[i]).collect();
        labels
            .iter_mut()
            .filter(|label| joined.contains(label))
            .for_each(|label| *label = joined[0]);
    }
    let leaders = (0..is_far.len()).filter(|&i| is_far[i] && labels[i] == i);
    leaders.map(|leader| labels.iter().map(|&label| label == leader).collect()).collect()
}

/// The constraints, with the finite ends of the far variables' ranges.
fn with_ends(
    constraints: &Functions<Interval>,
    ranges: &[Interval],
    is_far: &[bool],
) -> Functions<Interval> {
    let mut all = Functions { domain: Default::default(), ..constraints.clone() };
    for (i, range) in ranges.iter().enumerate().filter(|&(i, _)| is_far[i]) {
        for (end, sign) in [(range.lower(), 1.0), (range.upper(), -1.0)] {
            if end.is_finite() {
                let offset = Polynomial::variable(i) - Polynomial::constant(Interval::from(end));
                all.inequalities.push(offset.scaled(&sign.into()));
            }
        }
    }
    all
}

/// A true polynomial, whose coefficients hold the values of the functions on a box.
fn without_calls(polynomial: &Polynomial<Interval>, ranges: &[Interval]) -> Polynomial<Interval> {
    Polynomial::from_terms(polynomial.terms().map(|(monomial, &coefficient)| {
        (monomial.with_calls([]), monomial.with_factors([]).times_in(coefficient, |i| ranges[i]))
    }))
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
