//! A point at which the equations nearly hold but for their active part, and the tangents of such points.
//! A chart need not be accurate: a poor one only rules out less.

use super::basis::Basis;
use super::semilinear::Semilinear;
use crate::certify::approximate_inverse;
use crate::interval::Interval;
use crate::interval::rounding::sum_up;
use crate::linalg::dense::{Spectrum, product};
use crate::linalg::vector::{advance, dot, max_norm, norm};
use crate::linalg::{DiagonalLu, tall};
use faer::{Mat, Par};
use std::iter::zip;

const MAX_STEPS: usize = 8;

/// u ≈ point + tangents·x, where x is the change in the amplitudes.
#[derive(Clone, Debug)]
pub(in crate::prove::grid) struct Chart {
    pub(super) point: Vec<f64>,
    pub(super) tangents: Mat<f64>,
    /// The Jacobian of the equations' active part.
    jacobian: Mat<f64>,
}

impl Chart {
    /// The plane of the active modes.
    pub(super) fn flat(basis: &Basis) -> Self {
        Self {
            point: vec![0.0; basis.vectors.nrows()],
            tangents: basis.active_vectors().to_owned(),
            jacobian: Mat::zeros(basis.active, basis.active),
        }
    }

    /// The chart at other amplitudes, by Newton's method until its step is below `tolerance`. Its point lies
    /// in the domains.
    pub(super) fn moved(
        &self,
        to: &[f64],
        tolerance: f64,
        system: &Semilinear,
        basis: &Basis,
        lu: &DiagonalLu,
    ) -> Self {
        let (modes, m, mut lu, mut chart) =
            (basis.active_vectors(), basis.active, lu.clone(), self.clone());
        chart.slide(to, system, basis);
        for _ in 0..MAX_STEPS {
            if !lu.factor(&jacobian(system, &chart.point), Par::Seq) {
                break;
            }
            let mut solved = Mat::zeros(modes.nrows(), m + 1);
            solved.subcols_mut(0, m).copy_from(modes);
            solved.col_as_slice_mut(m).copy_from_slice(&system.values(&chart.point));
            lu.solve_columns(solved.as_mut());
            let inverse = approximate_inverse(product(modes.transpose(), solved.subcols(0, m)));
            let tangents = product(solved.subcols(0, m), inverse.as_ref());
            let mut next = Self { point: chart.point.clone(), tangents, jacobian: inverse };
            advance(&mut next.point, -1.0, solved.col_as_slice(m));
            if !(next.tangents.is_all_finite() && max_norm(&next.point).is_finite()) {
                break;
            }
            next.slide(to, system, basis);
            advance(&mut chart.point, -1.0, &next.point);
            if norm(&std::mem::replace(&mut chart, next).point) <= tolerance {
                break;
            }
        }
        chart
    }

    /// A point beyond a box of amplitudes, `distance` times as far from its centre as it reaches, at which
    /// the equations point back at it. That is a proximal step −(H + μ)⁻¹y, where y is their active part here
    /// and H its Jacobian. `None` if a root seems to lie nearer.
    pub(super) fn vantage(
        &self,
        active: &[f64],
        amplitudes: &[Interval],
        distance: f64,
        system: &Semilinear,
        basis: &Basis,
    ) -> Option<Vec<f64>> {
        let Spectrum { values, vectors } = Spectrum::of(self.jacobian.as_ref())?;
        let parts = tall::combination(vectors.transpose(), active);
        let (least, scale) = (
            (-values[0]).max(0.0),
            max_norm(&values)
                + norm(active) / max_norm(&Vec::from_iter(amplitudes.iter().map(|a| a.radius()))),
        );
        let step = |power: i32| {
            let shift = least + scale * 0.9_f64.powi(power);
            tall::combination(
                vectors.as_ref(),
                &Vec::from_iter(zip(&parts, &values).map(|(y, h)| -y / (h + shift))),
            )
        };
        let is_beyond = |step: &Vec<f64>| {
            dot(step, step)
                >= distance * zip(step, amplitudes).map(|(s, a)| s.abs() * a.radius()).sum::<f64>()
        };
        let mut to = (0..60).map(step).find(is_beyond)?;
        zip(&mut to, amplitudes).for_each(|(to, a)| *to += a.midpoint());
        let mut chart = self.clone();
        chart.slide(&to, system, basis);
        Some(chart.point)
    }

    /// For each unknown, a bound on its share of tangents·x throughout a box of x.
    pub(super) fn swings(&self, region: &[Interval]) -> Vec<f64> {
        let mut swings = vec![0.0; self.point.len()];
        for (k, radius) in region.iter().map(|x| x.magnitude()).enumerate() {
            zip(&mut swings, self.tangents.col_as_slice(k))
                .for_each(|(z, w)| *z += w.abs() * radius);
        }
        swings.into_iter().map(|z| sum_up(z, region.len())).collect()
    }

    fn slide(&mut self, to: &[f64], system: &Semilinear, basis: &Basis) {
        let mut change = tall::combination(basis.active_vectors().transpose(), &self.point);
        zip(&mut change, to).for_each(|(change, to)| *change = to - *change);
        advance(&mut self.point, 1.0, &tall::combination(self.tangents.as_ref(), &change));
        zip(&mut self.point, &system.nodes).for_each(|(v, node)| *v = node.domain.clamp(*v));
    }

    /// Where Newton's method on all the equations leads from its point.
    pub(super) fn root(&self, system: &Semilinear, lu: &DiagonalLu) -> Option<Vec<f64>> {
        let (mut lu, mut point) = (lu.clone(), self.point.clone());
        for _ in 0..MAX_STEPS {
            let mut step = system.values(&point);
            lu.factor(&jacobian(system, &point), Par::Seq).then(|| lu.solve(&mut step))?;
            advance(&mut point, -1.0, &step);
            if max_norm(&step) <= 1e-10 * max_norm(&point) {
                break;
            }
        }
        max_norm(&point).is_finite().then_some(point)
    }
}

fn jacobian(system: &Semilinear, point: &[f64]) -> Vec<f64> {
    system.with_diagonal(zip(&system.rows, point).map(|(row, &v)| row.reaction.value(1, v)))
}
