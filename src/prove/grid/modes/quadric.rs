//! What monotonicity alone says of the roots, seen from any point v.
//!
//! For a root u = v + d, G(v)·d + dᵀ(B + Δ + P)d ≤ 0, where the diagonal matrix P holds lower bounds on the
//! difference quotients of p. If the cost is an energy, it exceeds that of v by a multiple of the same sum
//! with half the second term. Minimising over the passive part of d leaves a quadratic in its amplitudes x.

use super::super::monomials::Monomials;
use super::basis::Basis;
use super::chart::Chart;
use super::semilinear::Semilinear;
use crate::certify::length;
use crate::interval::Interval;
use crate::interval::rounding::{gamma, sum_up};
use crate::linalg::dense::product;
use faer::Mat;

/// G(v)·d + θ·dᵀ(B + Δ + P)d ≥ θ·xᵀSx + b·x − c/θ.
pub(super) struct Quadric {
    s: Vec<Vec<Interval>>,
    b: Vec<Interval>,
    c: Interval,
}

impl Quadric {
    /// `values` holds G(v).
    ///
    /// For any matrix Y that vanishes where P does, dᵀPd ≥ 2dᵀYx − xᵀYᵀP⁻¹Yx. What is then left in the
    /// passive part e is θ|e|₊² + e·(G(v) + 2θYx), whose least value is −|G(v) + 2θYx|₋²/4θ.
    pub(super) fn new(
        system: &Semilinear,
        basis: &Basis,
        chart: &Chart,
        values: &[Interval],
    ) -> Self {
        let (n, m) = (values.len(), basis.active);
        let secants = Vec::from_iter((0..n).map(|i| system.nodes[i].secant(chart.point[i])));
        let shapes =
            Mat::from_fn(n, m, |i, k| basis.vectors[(i, k)].midpoint(chart.tangents[(i, k)]));
        let column = |i: usize, k: usize| {
            if k < m { secants[i] * shapes[(i, k)] } else { values[i].midpoint() }
        };
        let columns = Mat::from_fn(n, m + 1, column);
        let mut errors = vec![0.0; m + 1];
        errors[m] = length(&Vec::from_iter(values.iter().map(|value| value.radius())));
        let measure = basis.measure(&columns, errors);
        let weighted = product(shapes.transpose(), columns.subcols(0, m));
        let entry = |k: usize, l: usize| {
            let rounding =
                sum_up(gamma(n) * length(shapes.col_as_slice(k)) * measure.lengths[l], 3);
            let own = Interval::from(if k == l { basis.values[k] } else { 0.0 });
            own + measure.along(k, l) * 2.0.into()
                - Interval::around(weighted[(k, l)], rounding)
                - measure.product(k, l)
        };
        Self {
            s: (0..m).map(|k| (0..m).map(|l| entry(k, l)).collect()).collect(),
            b: (0..m).map(|k| measure.along(k, m) - measure.product(k, m)).collect(),
            c: measure.product(m, m) * 0.25.into(),
        }
    }

    /// The coefficients of the right side, as a function of a point within `drift` of x in each coordinate.
    /// Both are at most `reach` in size.
    pub(super) fn coefficients(
        &self,
        theta: f64,
        monomials: &Monomials,
        drift: f64,
        reach: f64,
    ) -> Vec<Interval> {
        let slopes = self.s.iter().flatten().map(|s| 2.0 * theta * s.magnitude() * reach);
        let steepest: f64 = slopes.chain(self.b.iter().map(|b| b.magnitude())).sum();
        let slip = Interval::around(0.0, sum_up(steepest * drift, 4 + 2 * self.b.len().pow(2)));
        let theta = Interval::from(theta);
        let coefficient =
            |monomial: &crate::poly::Monomial| match Vec::from_iter(monomial.factors())[..] {
                [k] => self.b[k],
                [k, l] if k == l => self.s[k][k] * theta,
                [k, l] => (self.s[k][l] + self.s[l][k]) * theta,
                _ => slip - self.c / theta,
            };
        monomials.all[..monomials.count(2)].iter().map(coefficient).collect()
    }
}
