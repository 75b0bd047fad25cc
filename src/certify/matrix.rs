//! Interval matrices as midpoints and radii, so that their products run at the speed of faer's.

use super::krawczyk::approximate_inverse;
use crate::interval::Interval;
use crate::interval::rounding::{add_down, div_up, gamma, sum_up};
pub(crate) use crate::linalg::dense::{Spectrum, product};
use crate::linalg::vector::{advance, dot, norm};
use faer::Mat;

/// The matrices that differ from `middle` by at most `radius`, entry by entry.
#[derive(Clone, Debug)]
pub(crate) struct IntervalMatrix {
    pub(crate) middle: Mat<f64>,
    radius: Mat<f64>,
}

impl IntervalMatrix {
    pub(crate) fn from_fn(
        rows: usize,
        columns: usize,
        entry: impl Fn(usize, usize) -> Interval,
    ) -> Self {
        let mut radius = Mat::zeros(rows, columns);
        let middle = Mat::from_fn(rows, columns, |i, j| {
            let entry = entry(i, j);
            radius[(i, j)] = entry.radius();
            entry.midpoint()
        });
        Self { middle, radius }
    }

    /// The one matrix.
    pub(crate) fn thin(middle: Mat<f64>) -> Self {
        Self { radius: Mat::zeros(middle.nrows(), middle.ncols()), middle }
    }

    pub(crate) fn at(&self, row: usize, column: usize) -> Interval {
        Interval::around(self.middle[(row, column)], self.radius[(row, column)])
    }

    pub(crate) fn transpose(&self) -> Self {
        let flip = |matrix: &Mat<f64>| matrix.transpose().to_owned();
        Self { middle: flip(&self.middle), radius: flip(&self.radius) }
    }

    /// Holds the product of any two members.
    pub(crate) fn times(&self, other: &Self) -> Self {
        let terms = self.middle.ncols();
        // The radius is |A|·(rad B + γ|B|) + rad A·(|B| + rad B).
        let widened = |share: f64| {
            Mat::from_fn(terms, other.middle.ncols(), |i, j| {
                sum_up(other.radius[(i, j)] + share * other.middle[(i, j)].abs(), 2)
            })
        };
        let sizes = Mat::from_fn(self.middle.nrows(), terms, |i, j| self.middle[(i, j)].abs());
        let first = product(sizes.as_ref(), widened(gamma(terms)).as_ref());
        let second = product(self.radius.as_ref(), widened(1.0).as_ref());
        let radius = Mat::from_fn(first.nrows(), first.ncols(), |i, j| {
            sum_up(first[(i, j)] + second[(i, j)], 2 * terms)
        });
        Self { middle: product(self.middle.as_ref(), other.middle.as_ref()), radius }
    }

    /// Proves that every member A is invertible, and encloses A⁻¹B for every B in `right`.
    pub(crate) fn solve(&self, right: &Self) -> Option<Self> {
        let (n, width) = (self.middle.nrows(), right.middle.ncols());
        let inverse = Self::thin(approximate_inverse(self.middle.clone()));
        let near_identity = inverse.times(self);
        let defect = |i: usize| {
            let entry = |j| near_identity.at(i, j) - Interval::from(f64::from(i == j));
            sum_up((0..n).map(|j| entry(j).magnitude()).sum(), n)
        };
        let defects: Vec<f64> = (0..n).map(defect).collect();
        let margin = add_down(1.0, -defects.iter().copied().fold(0.0, f64::max));
        if margin <= 0.0 {
            return None;
        }
        // The error E of a guess X obeys E = Y(B − AX) + (I − YA)E.
        let guess = Self::thin(product(inverse.middle.as_ref(), right.middle.as_ref()));
        let image = self.times(&guess);
        let step = inverse.times(&Self::from_fn(n, width, |i, j| right.at(i, j) - image.at(i, j)));
        let largest = |j| (0..n).map(|i| step.at(i, j).magnitude()).fold(0.0, f64::max);
        let errors: Vec<f64> = (0..width).map(|j| div_up(largest(j), margin)).collect();
        Some(Self::from_fn(n, width, |i, j| {
            let rest = Interval::around(0.0, sum_up(defects[i] * errors[j], 1));
            guess.at(i, j) + step.at(i, j) + rest
        }))
    }

    /// The signs that the quadratic form of every symmetric member is proven to take.
    pub(crate) fn curvature(&self) -> Curvature {
        let n = self.middle.nrows();
        let Some(Spectrum { values, mut vectors }) = Spectrum::of(self.middle.as_ref()) else {
            return Curvature::Unknown;
        };
        for (j, value) in values.iter().enumerate().filter(|(_, value)| value.is_normal()) {
            vectors.col_as_slice_mut(j).iter_mut().for_each(|v| *v /= value.abs().sqrt());
        }
        let vectors = Self::thin(vectors);
        let form = vectors.transpose().times(&self.times(&vectors));
        let dominates = |i: usize| {
            let others = (0..n).filter(|&j| j != i).map(|j| form.at(i, j).magnitude());
            form.at(i, i).lower() > sum_up(others.sum(), n)
        };
        if (0..n).all(dominates) {
            Curvature::Positive
        } else if form.at(0, 0).upper() < 0.0 {
            Curvature::SomewhereNegative
        } else {
            Curvature::Unknown
        }
    }
}

/// What is proven about a quadratic form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Curvature {
    Positive,
    SomewhereNegative,
    Unknown,
}

/// Orthonormal vectors, gathered one at a time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Span {
    pub(crate) basis: Vec<Vec<f64>>,
}

impl Span {
    /// Adds a vector, unless the sine of its angle with the span is below `tolerance`.
    pub(crate) fn extend(&mut self, mut vector: Vec<f64>, tolerance: f64) -> bool {
        let length = norm(&vector);
        for unit in self.basis.iter().chain(&self.basis) {
            let shadow = dot(unit, &vector);
            advance(&mut vector, -shadow, unit);
        }
        let rest = norm(&vector);
        let is_new = rest > tolerance * length;
        if is_new {
            self.basis.push(vector.into_iter().map(|v| v / rest).collect());
        }
        is_new
    }

    /// Adds vectors until the span is all of n dimensions.
    pub(crate) fn complete(&mut self, n: usize) {
        (0..n).for_each(|axis| self.offer_axis(axis, n));
    }

    /// One step of [`complete`](Self::complete).
    pub(crate) fn offer_axis(&mut self, axis: usize, n: usize) {
        // While a dimension is missing, some axis has a sine of at least 1/√n.
        if self.basis.len() < n {
            self.extend((0..n).map(|i| f64::from(i == axis)).collect(), 0.5 / (n as f64).sqrt());
        }
    }
}
