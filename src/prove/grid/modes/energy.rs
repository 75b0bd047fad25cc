//! Lower bounds on a cost whose gradient is a multiple of the equations.

use super::super::barrier::Row;
use super::quadric::Quadric;
use super::semilinear::Semilinear;
use crate::certify::Smooth;
use crate::interval::Interval;
use crate::interval::rounding::{gamma, sum_up};
use crate::poly::{Call, Monomial, Polynomial};
use std::iter::zip;

/// The cost's gradient is `factor` times the equations, but for a defect that changes it by at most `slack`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Energy {
    factor: f64,
    slack: f64,
}

impl Energy {
    /// `None` unless the factor is positive, and the defect small enough to be of use.
    pub(super) fn new(cost: &Smooth, system: &Semilinear) -> Option<Self> {
        let (i, row) = system.rows.iter().enumerate().find(|(_, row)| !row.couplings.is_empty())?;
        let (j, a) = row.couplings[0];
        let factor =
            cost.polynomial.coefficient(&Monomial::product([i, j])).midpoint() / a.midpoint();
        (factor.is_normal() && factor > 0.0 && cost.gradient.len() == system.rows.len())
            .then_some(())?;
        let domains = Vec::from_iter(system.nodes.iter().map(|node| node.domain));
        let is_smooth = |call: &Call| call.function.is_smooth_on(call.argument_range(&domains));
        cost.polynomial.all_calls().iter().all(is_smooth).then_some(())?;
        let defect = |((i, slope), row): (&(usize, Polynomial<Interval>), &Row)| {
            let defect = slope - row.terms(*i).scaled(&factor.into());
            Interval::range_of(&defect, &domains).magnitude() * domains[*i].width()
        };
        let slack = sum_up(zip(&cost.gradient, &system.rows).map(defect).sum(), domains.len());
        slack.is_finite().then_some(Self { factor, slack })
    }

    /// Shrinks a box of amplitudes to where the cost may be at most `cutoff`, and returns a lower bound on it.
    /// `own` holds the cost at the quadric's point.
    pub(super) fn narrow(
        self,
        quadric: &Quadric,
        own: Interval,
        cutoff: f64,
        amplitudes: &mut [Interval],
    ) -> Option<f64> {
        let (own, factor) = (own + Interval::around(0.0, self.slack), Interval::from(self.factor));
        let least =
            quadric.narrow(0.5, ((Interval::from(cutoff) - own) / factor).upper(), amplitudes)?;
        Some((own + factor * least.into()).lower())
    }
}

/// Holds a polynomial's value. Its plain terms are summed in floating point, which is far quicker.
pub(super) fn value_at(polynomial: &Polynomial<Interval>, point: &[f64]) -> Interval {
    let (mut sum, mut size, mut doubt, mut others) = (0.0, 0.0, 0.0, Interval::ZERO);
    for (monomial, &c) in polynomial.terms() {
        if monomial.has_functions() {
            others += monomial.times_in(c, |i| point[i].into());
        } else {
            let product: f64 = monomial.factors().map(|i| point[i]).product();
            sum += c.lower() * product;
            (size, doubt) = (size + (c.lower() * product).abs(), doubt + c.width() * product.abs());
        }
    }
    let count = polynomial.terms().len() + polynomial.degree();
    others + Interval::around(sum, sum_up(gamma(count) * size + doubt, count))
}
