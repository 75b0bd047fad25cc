//! Verified lower bounds from the sparse moment relaxations of the [`relax`](crate::relax) layer.

use super::frame::Frame;
use crate::certify::Remainder;
use crate::interval::Interval;
use crate::poly::{Monomial, Polynomial};
use crate::problem::{Bounds, Functions, Problem};
use crate::relax::{self, Certificate, Factor, Plan};
use crate::{Monitor, Result};

/// A relaxation of a problem whose box has been mapped onto the unit cube.
#[derive(Debug)]
pub(super) struct Bounding {
    frame: Frame,
    /// The cost is (the task's cost − `offset`) / `unit`.
    functions: Functions<Interval>,
    offset: f64,
    unit: f64,
    pub(super) plan: Plan,
}

/// What a relaxation has shown, in the task's terms.
#[derive(Debug)]
pub(super) struct Bounded {
    /// No feasible point in the box has a lower cost.
    pub(super) bound: f64,
    /// Points from which to look for solutions.
    pub(super) starts: Vec<Vec<f64>>,
}

impl Bounding {
    /// Only the distance of the cost from `level` needs to come out accurately.
    pub(super) fn new(
        functions: &Functions<Interval>,
        ranges: &[Interval],
        level: f64,
        options: &relax::Options,
        monitor: &Monitor,
    ) -> Result<Self> {
        let frame = Frame::of_box(ranges);
        let mut functions = functions.map(|polynomial| frame.pull_back(polynomial, monitor));
        let offset = if level.is_finite() { level } else { 0.0 };
        functions.objective -= Polynomial::constant(offset.into());
        let largest = largest_coefficient(&functions.objective);
        let unit = offset.abs().clamp(1e-4 * largest, largest);
        functions.objective = functions.objective.map(|&c| c / unit.into());
        for constraint in functions.equalities.iter_mut().chain(&mut functions.inequalities) {
            *constraint = constraint.scaled(&largest_coefficient(constraint).recip().into());
        }
        let cube = vec![Bounds { lower: -1.0, upper: 1.0 }; ranges.len()];
        let rounded = Problem::derived(cube, functions.map(|p| p.map(|c| c.midpoint())));
        let plan =
            Plan::new(&rounded, &options.clone().tolerance(1e-10).with_certificate(), monitor)?;
        Ok(Self { frame, functions, offset, unit, plan })
    }

    pub(super) fn solve(&self, monitor: &Monitor) -> Result<Bounded> {
        let solved = self.plan.solve(monitor)?;
        let bound =
            solved.certificate.as_ref().map_or(f64::NEG_INFINITY, |c| self.verify(c, monitor));
        let points = solved.minimizers.iter().chain(solved.has_point().then_some(&solved.mean));
        Ok(Bounded { bound, starts: points.map(|point| self.frame.point(point)).collect() })
    }

    /// Jansson's argument: the identity's residual is bounded over the cube and taken off.
    fn verify(&self, certificate: &Certificate, monitor: &Monitor) -> f64 {
        let zero = Polynomial::zero();
        let mut remainder =
            Remainder::of(if certificate.ray { &zero } else { &self.functions.objective });
        for square in &certificate.squares {
            if monitor.should_stop() {
                return f64::NEG_INFINITY;
            }
            let g = square.factors.iter().map(|&factor| self.nonnegative(factor)).product();
            remainder.subtract_squares(&g, &square.basis, square.gram.as_ref());
        }
        for (h, multiplier) in self.functions.equalities.iter().zip(&certificate.multipliers) {
            multiplier.terms().for_each(|(m, &weight)| remainder.subtract_multiple(h, m, weight));
        }
        let cube = vec![Interval::around(0.0, 1.0); self.frame.dimension()];
        let least = Interval::range_of(&remainder.into_polynomial(), &cube);
        match certificate.ray {
            true if least.lower() > 0.0 => f64::INFINITY,
            true => f64::NEG_INFINITY,
            false => (least * self.unit.into() + self.offset.into()).lower(),
        }
    }

    fn nonnegative(&self, factor: Factor) -> Polynomial<Interval> {
        let side = |variable, sign: f64| {
            Polynomial::from_terms([
                (Monomial::one(), Interval::ONE),
                (Monomial::product([variable]), sign.into()),
            ])
        };
        match factor {
            Factor::Inequality(index) => self.functions.inequalities[index].clone(),
            Factor::Lower(variable) => side(variable, 1.0),
            Factor::Upper(variable) => side(variable, -1.0),
        }
    }
}

/// An ordinary positive number.
fn largest_coefficient(polynomial: &Polynomial<Interval>) -> f64 {
    let largest = polynomial.terms().map(|(_, c)| c.magnitude()).fold(0.0, f64::max);
    if (1e-200..1e200).contains(&largest) { largest } else { 1.0 }
}
