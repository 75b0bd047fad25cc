//! Affine changes of variables, x = centre + axes·s, with float entries that are taken as exact.

use crate::Monitor;
use crate::certify::matrix::IntervalMatrix;
use crate::interval::Interval;
use crate::poly::{Monomial, Polynomial};
use faer::MatRef;
use rustc_hash::FxHashMap;

/// Each of the task's unknowns x as a polynomial of degree 1 in new variables s.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub(super) chart: Vec<Polynomial<Interval>>,
}

impl Frame {
    /// Maps the unit cube onto a box, or a little more.
    pub(super) fn of_box(ranges: &[Interval]) -> Self {
        let scaled =
            |(i, range): (usize, &Interval)| affine(range.midpoint(), [(i, range.radius())]);
        Self { chart: ranges.iter().enumerate().map(scaled).collect() }
    }

    /// The frame, and a box of s that holds every x in `ranges`. `None` unless the axes are proven
    /// independent, without which the frame would miss points.
    pub(super) fn spanning(
        centre: &[f64],
        axes: MatRef<'_, f64>,
        ranges: &[Interval],
    ) -> Option<(Self, Vec<Interval>)> {
        let n = centre.len();
        let offsets = IntervalMatrix::from_fn(n, 1, |i, _| ranges[i] - centre[i].into());
        let solved = IntervalMatrix::thin(axes.to_owned()).solve(&offsets)?;
        let whole: Vec<Interval> = (0..n).map(|i| solved.at(i, 0)).collect();
        let chart = (0..n).map(|i| affine(centre[i], (0..n).map(|j| (j, axes[(i, j)]))));
        whole
            .iter()
            .all(|range| range.is_bounded())
            .then(|| (Self { chart: chart.collect() }, whole))
    }

    pub(super) fn dimension(&self) -> usize {
        self.chart.len()
    }

    /// A polynomial in x as one in s. Should it be too long to form, or the monitor say to stop, it
    /// takes every value.
    pub(super) fn pull_back(
        &self,
        polynomial: &Polynomial<Interval>,
        monitor: &Monitor,
    ) -> Polynomial<Interval> {
        /// The most products of terms between two looks at the monitor.
        const MAX_PRODUCTS: usize = 3_000_000;
        let mut sums = FxHashMap::<Monomial, Interval>::default();
        let formed = polynomial.terms().try_for_each(|(monomial, &coefficient)| {
            let mut term = Polynomial::constant(coefficient);
            for factor in monomial.factors().map(|i| &self.chart[i]) {
                let products = term.terms().len() * factor.terms().len();
                (products <= MAX_PRODUCTS && (products < 100 || !monitor.should_stop()))
                    .then_some(())?;
                term *= factor;
            }
            term.terms().for_each(|(m, &c)| *sums.entry(m.clone()).or_insert(Interval::ZERO) += c);
            term.check().ok()
        });
        formed.map_or(Polynomial::constant(Interval::ENTIRE), |()| Polynomial::from_terms(sums))
    }

    /// x for s, to rounding.
    pub(super) fn point(&self, s: &[f64]) -> Vec<f64> {
        let thin: Vec<Interval> = s.iter().map(|&s| s.into()).collect();
        self.chart.iter().map(|x| x.value_at(&thin).midpoint()).collect()
    }
}

/// constant + Σ slope·variable.
pub(super) fn affine(
    constant: f64,
    slopes: impl IntoIterator<Item = (usize, f64)>,
) -> Polynomial<Interval> {
    let linear = slopes.into_iter().map(|(i, slope)| (Monomial::product([i]), slope.into()));
    Polynomial::from_terms(linear.chain([(Monomial::one(), constant.into())]))
}
