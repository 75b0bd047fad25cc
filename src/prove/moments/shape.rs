//! The coordinates in which a relaxation is solved. Only speed depends on them.

use super::slab::Slab;
use crate::certify::approximate_inverse;
use crate::certify::matrix::{Span, Spectrum, product};
use crate::interval::Interval;
use crate::linalg::vector::{dot, norm};
use crate::poly::Polynomial;
use faer::{Mat, MatRef};
use std::iter::zip;

/// An ellipsoid, centre + axes·s with ‖s‖ ≤ 1, that roughly holds a region.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Shape {
    pub(super) centre: Vec<f64>,
    pub(super) axes: Mat<f64>,
}

impl Shape {
    /// Of the part of a box where the cost's quadratic model is at most `cutoff`.
    pub(super) fn of_level_set(
        cost: &Polynomial<Interval>,
        cutoff: f64,
        ranges: &[Interval],
    ) -> Option<Self> {
        /// A flat direction is seldom as long as the box lets it be, so it is given this share of the
        /// gentlest curvature.
        const FLATNESS: f64 = 0.02;
        /// Pseudo-points lie mostly within this share of the level set's radius.
        const FILLED: f64 = 0.6;
        let n = ranges.len();
        let largest = ranges.iter().map(|range| range.radius()).fold(0.0, f64::max);
        let radii: Vec<f64> = ranges.iter().map(|r| r.radius().max(1e-9 * largest)).collect();
        let middle: Vec<Interval> = ranges.iter().map(|range| range.midpoint().into()).collect();
        let (mut slopes, mut hessian) = (vec![0.0; n], Mat::zeros(n, n));
        for (i, slope) in cost.gradient() {
            slopes[i] = radii[i] * slope.value_at(&middle).midpoint();
            for (j, second) in slope.gradient() {
                hessian[(i, j)] = radii[i] * second.value_at(&middle).midpoint() * radii[j];
            }
        }
        let spectrum = Spectrum::of(hessian.as_ref())?;
        let flat = 1e-9 * spectrum.values.last()?.abs();
        let root =
            spectrum.scaled_vectors(|value| if value > flat { value.sqrt().recip() } else { 0.0 });
        let step = apply(root.as_ref(), &apply(root.transpose(), &slopes));
        let centre: Vec<f64> =
            (0..n).map(|i| ranges[i].clamp(ranges[i].midpoint() - radii[i] * step[i])).collect();
        let rise = cutoff - cost.map(|c| c.midpoint()).value_at(&centre);
        let steepness = if rise > 0.0 { 0.5 / rise } else { 0.0 };
        let gentlest = spectrum.values.iter().find(|&&value| value > flat).unwrap_or(&0.0);
        let least = (FLATNESS * steepness * gentlest).max(1.0 / n as f64);
        let axes = spectrum.scaled_vectors(|value| FILLED / (steepness * value).max(least).sqrt());
        Some(Self { centre, axes: Mat::from_fn(n, n, |i, j| radii[i] * axes[(i, j)]) })
    }

    /// The same ellipsoid, moved onto the affine hull of `points` and turned so that its first axes
    /// span that hull. Also returns the hull's dimension.
    pub(super) fn through(&self, points: &[Vec<f64>]) -> (Self, usize) {
        let Some(first) = points.first() else { return (self.clone(), 0) };
        let (n, inverse) = (first.len(), approximate_inverse(self.axes.clone()));
        let from_first = |x: &[f64]| {
            apply(inverse.as_ref(), &zip(x, first).map(|(x, y)| x - y).collect::<Vec<_>>())
        };
        let mut span = Span::default();
        for point in points {
            span.extend(from_first(point), 1e-6);
        }
        let (dimension, offset) = (span.basis.len().min(n), from_first(&self.centre));
        span.complete(n);
        let turn = Mat::from_fn(n, n, |i, j| span.basis.get(j).map_or(0.0, |axis| axis[i]));
        let axes = product(self.axes.as_ref(), turn.as_ref());
        let along: Vec<f64> =
            span.basis[..dimension].iter().map(|axis| dot(axis, &offset)).collect();
        let centre =
            zip(first, apply(axes.subcols(0, dimension), &along)).map(|(x, d)| x + d).collect();
        (Self { centre, axes }, dimension)
    }

    /// How far normal·x varies from the centre to the surface.
    pub(super) fn reach(&self, normal: &[f64]) -> f64 {
        norm(&apply(self.axes.transpose(), normal))
    }
}

/// The mean and covariance of pseudo-points, in the variables s of a shape.
#[derive(Debug)]
pub(super) struct Cloud {
    shape: Shape,
    mean: Vec<f64>,
    covariance: Spectrum,
}

impl Cloud {
    /// From the mean of (1, s)(1, s)ᵀ.
    pub(super) fn new(shape: Shape, moments: MatRef<'_, f64>) -> Option<Self> {
        let n = shape.centre.len();
        let mean: Vec<f64> = (1..=n).map(|i| moments[(i, 0)]).collect();
        let covariance = Mat::from_fn(n, n, |i, j| moments[(i + 1, j + 1)] - mean[i] * mean[j]);
        Some(Self { shape, mean, covariance: Spectrum::of(covariance.as_ref())? })
    }

    pub(super) fn centre(&self) -> Vec<f64> {
        zip(&self.shape.centre, apply(self.shape.axes.as_ref(), &self.mean))
            .map(|(x, d)| x + d)
            .collect()
    }

    /// The mean, and a deviation to either side of it along each of the two widest directions.
    pub(super) fn samples(&self) -> Vec<Vec<f64>> {
        let (n, deviations) = (self.mean.len(), self.deviations());
        let steps = (0..n).rev().take(2).flat_map(|j| [(j, 1.0), (j, -1.0)]);
        let sample = |(j, sign): (usize, f64)| {
            zip(self.centre(), deviations.col_as_slice(j)).map(|(x, d)| x + sign * d).collect()
        };
        steps.map(sample).chain([self.centre()]).collect()
    }

    /// A shape that follows the cloud, but keeps some of the old one's breadth in every direction.
    pub(super) fn shape(&self) -> Shape {
        const KEEP: f64 = 0.1;
        let axes = self.covariance.scaled_vectors(|variance| (variance.max(0.0) + KEEP).sqrt());
        Shape { centre: self.centre(), axes: product(self.shape.axes.as_ref(), axes.as_ref()) }
    }

    /// The normal of the plane that cuts across the cloud's widest direction, measured in `metric`.
    pub(super) fn widest(&self, metric: &Shape) -> Option<Vec<f64>> {
        let inverse = approximate_inverse(metric.axes.clone());
        let spread = product(inverse.as_ref(), self.deviations().as_ref());
        let spectrum = Spectrum::of(product(spread.as_ref(), spread.transpose()).as_ref())?;
        let normal = apply(inverse.transpose(), spectrum.vectors.col_as_slice(self.mean.len() - 1));
        norm(&normal).is_normal().then_some(normal)
    }

    /// By what share of its squared half-width the cloud sticks out of a slab, if it does.
    pub(super) fn excess(&self, slab: &Slab) -> f64 {
        let offset = dot(&slab.normal, &self.centre()) - slab.range.midpoint();
        let deviation = norm(&apply(self.deviations().transpose(), &slab.normal));
        (offset.hypot(deviation) / slab.range.radius()).powi(2) - 1.0
    }

    /// Columns whose outer products sum to the covariance in x.
    fn deviations(&self) -> Mat<f64> {
        let root = self.covariance.scaled_vectors(|variance| variance.max(0.0).sqrt());
        product(self.shape.axes.as_ref(), root.as_ref())
    }
}

fn apply(matrix: MatRef<'_, f64>, vector: &[f64]) -> Vec<f64> {
    let column = MatRef::from_column_major_slice(vector, vector.len(), 1);
    product(matrix, column).col_as_slice(0).to_vec()
}
