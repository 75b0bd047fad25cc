//! What monotonicity alone says of the roots, seen from any point v.
//!
//! For a root u = v + d, G(v)·d + dᵀ(B + Δ + P)d ≤ 0, where the diagonal matrix P holds lower bounds on the
//! difference quotients of p. If the cost is an energy, it exceeds that of v by a multiple of the same sum
//! with half the second term. Minimising over the passive part of d leaves a quadratic in its amplitudes x.

use super::basis::Basis;
use super::semilinear::Semilinear;
use crate::certify::length;
use crate::interval::Interval;
use crate::interval::rounding::{add_down, add_up, gamma, sum_up};
use crate::linalg::dense::product;
use faer::Mat;
use std::iter::zip;

/// G(v)·d + θ·dᵀ(B + Δ + P)d ≥ θ·xᵀSx + b·x − c/θ, for every θ > 0.
#[derive(Debug)]
pub(super) struct Quadric {
    /// Holds the amplitudes of v.
    pub(super) origin: Vec<Interval>,
    /// Symmetric.
    s: Vec<Vec<Interval>>,
    pub(super) b: Vec<Interval>,
    c: Interval,
}

impl Quadric {
    /// `values` holds G(v), and `tangents` are near those of a chart there.
    ///
    /// For any matrix Y that vanishes where P does, dᵀPd ≥ 2dᵀYx − xᵀYᵀP⁻¹Yx. What is then left in the
    /// passive part e is θ|e|₊² + e·(G(v) + 2θYx), whose least value is −|G(v) + 2θYx|₋²/4θ.
    pub(super) fn new(
        system: &Semilinear,
        basis: &Basis,
        point: &[f64],
        tangents: &Mat<f64>,
        values: &[Interval],
    ) -> Self {
        let (n, m) = (values.len(), basis.active);
        let secants = Vec::from_iter(zip(&system.nodes, point).map(|(node, &v)| node.secant(v)));
        let shapes = 0.5 * (basis.active_vectors() + tangents);
        let mut columns = Mat::zeros(n, m + 1);
        for k in 0..m {
            let factors = zip(shapes.col_as_slice(k), &secants);
            zip(columns.col_as_slice_mut(k), factors)
                .for_each(|(y, (shape, secant))| *y = shape * secant);
        }
        zip(columns.col_as_slice_mut(m), values).for_each(|(g, value)| *g = value.lower());
        let mut errors = vec![0.0; m + 1];
        errors[m] = sum_up(length(&Vec::from_iter(values.iter().map(|value| value.width()))), 1);
        let measure = basis.measure(&columns, errors);
        let weighted = product(shapes.transpose(), columns.subcols(0, m));
        let lengths = Vec::from_iter((0..m).map(|k| length(shapes.col_as_slice(k))));
        let entry = |k: usize, l: usize| {
            let rounding = sum_up(gamma(n) * lengths[k] * measure.lengths[l], 3);
            let own = Interval::from(if k == l { basis.values[k] } else { 0.0 });
            own + measure.along(k, l) + measure.along(l, k)
                - Interval::around(weighted[(k, l)], rounding)
                - measure.product(k, l)
        };
        Self {
            origin: basis.amplitudes(point),
            s: (0..m).map(|k| (0..m).map(|l| entry(k, l)).collect()).collect(),
            b: (0..m).map(|k| measure.along(k, m) - measure.product(k, m)).collect(),
            c: measure.product(m, m) * 0.25.into(),
        }
    }

    /// Shrinks a box of amplitudes to where the right side may be at most `level`, and returns a lower bound
    /// on it there. `None` if nothing is left. θ is 1 or ½.
    pub(super) fn narrow(
        &self,
        theta: f64,
        level: f64,
        amplitudes: &mut [Interval],
    ) -> Option<f64> {
        // About the box's centre it is a constant, a parabola in each step h, and the cross terms.
        let centre = Vec::from_iter(amplitudes.iter().map(|a| a.midpoint()));
        let x =
            Vec::from_iter(zip(&centre, &self.origin).map(|(&a, &own)| Interval::from(a) - own));
        let radii = Vec::from_iter(amplitudes.iter().map(|a| a.radius()));
        let (mut constant, mut cross, mut parabolas) =
            (-self.c / theta.into(), 0.0, Vec::with_capacity(x.len()));
        for (k, row) in self.s.iter().enumerate() {
            let pull = zip(row, &x).map(|(&s, &x)| s * x).sum::<Interval>() * theta.into();
            constant += (pull + self.b[k]) * x[k];
            cross +=
                (0..k).map(|l| 2.0 * theta * row[l].magnitude() * radii[k] * radii[l]).sum::<f64>();
            parabolas.push(Parabola::new(row[k] * theta.into(), pull + pull + self.b[k], radii[k]));
        }
        let first = add_down(constant.lower(), -sum_up(cross, 2 * x.len().pow(2)));
        let least = parabolas.iter().map(|parabola| parabola.least).fold(first, add_down);
        (least <= level).then_some(())?;
        let room = add_up(level, -least);
        for ((a, parabola), centre) in zip(zip(amplitudes, parabolas), centre) {
            let most = add_up(add_up(room, parabola.least), parabola.sag);
            let steps = Interval::between(f64::NEG_INFINITY, most) / parabola.slope;
            *a = a.intersection(steps + centre.into())?;
        }
        Some(least)
    }
}

/// s·h² + slope·h, for |h| up to a radius.
struct Parabola {
    slope: Interval,
    least: f64,
    /// The first term is at least the negative of this.
    sag: f64,
}

impl Parabola {
    fn new(s: Interval, slope: Interval, radius: f64) -> Self {
        let [s, steepest, radius] = [s.lower(), slope.magnitude(), radius].map(Interval::from);
        let (square, is_convex) = (s * radius.pow(2), s.lower() > 0.0);
        let least = match is_convex && steepest.lower() <= (s * radius * 2.0.into()).upper() {
            true => -steepest.pow(2) / (s * 4.0.into()),
            false => square - steepest * radius,
        };
        Self { slope, least: least.lower(), sag: (-square.lower()).max(0.0) }
    }
}
