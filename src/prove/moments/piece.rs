//! A region that a relaxation is asked about, and how it is cut.

use super::shape::{Cloud, Shape};
use crate::interval::Interval;
use crate::linalg::vector::dot;
use crate::poly::Polynomial;
use crate::problem::Functions;
use crate::prove::frame::{Frame, affine};

/// The x with normal·x in a bounded range.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Slab {
    pub(super) normal: Vec<f64>,
    pub(super) range: Interval,
}

impl Slab {
    /// A box, as one slab for each variable.
    pub(super) fn faces(ranges: &[Interval]) -> impl Iterator<Item = Self> {
        let axis = |i: usize| (0..ranges.len()).map(|j| f64::from(i == j)).collect();
        ranges.iter().enumerate().map(move |(i, &range)| Self { normal: axis(i), range })
    }

    /// Its two sides, each a polynomial that is nonnegative on it.
    pub(super) fn sides(&self) -> [Polynomial<Interval>; 2] {
        let side = |sign: f64, end: f64| {
            affine(-sign * end, self.normal.iter().map(|a| sign * a).enumerate())
        };
        [side(1.0, self.range.lower()), side(-1.0, self.range.upper())]
    }

    /// The product of its sides in a frame's variables, scaled to about 1 in the middle.
    fn quadric(&self, frame: &Frame) -> Polynomial<Interval> {
        let product: Polynomial<Interval> =
            self.sides().iter().map(|side| frame.pull_back(side)).product();
        product.scaled(&self.range.radius().powi(-2).min(1e100).into())
    }
}

/// An open region: plain data. It is the part of the first box that lies in all its slabs.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Piece {
    pub(super) slabs: Vec<Slab>,
    pub(super) shape: Shape,
    /// No unlisted solution in it has a lower cost.
    pub(super) bound: f64,
}

impl Piece {
    /// Whether a point lies in the piece, or nearly so.
    pub(super) fn is_near(&self, point: &[f64], ranges: &[Interval]) -> bool {
        self.slabs.iter().cloned().chain(Slab::faces(ranges)).all(|Slab { normal, range }| {
            let height = dot(&normal, point);
            (height - range.clamp(height)).abs() <= 1e-2 * self.shape.reach(&normal)
        })
    }

    /// A problem in a frame's variables, with the cutoff, the slabs and a ball about the first box.
    pub(super) fn constrain(
        &self,
        functions: &Functions<Interval>,
        cutoff: f64,
        ranges: &[Interval],
        frame: &Frame,
    ) -> Functions<Interval> {
        let mut functions = functions.map(|polynomial| frame.pull_back(polynomial));
        if cutoff.is_finite() {
            functions.inequalities.push(Polynomial::constant(cutoff.into()) - &functions.objective);
        }
        functions.inequalities.extend(self.slabs.iter().map(|slab| slab.quadric(frame)));
        functions.inequalities.push(Slab::faces(ranges).map(|face| face.quadric(frame)).sum());
        functions
    }

    /// Pieces that cover this one: its parts on either side of a cut across the cloud; or, if that
    /// has strayed out of the first box, itself with the faces that were crossed.
    pub(super) fn divide(
        &self,
        cloud: &Cloud,
        ranges: &[Interval],
        metric: &Shape,
    ) -> Option<Vec<Self>> {
        let with = |more: Vec<Slab>| [self.slabs.clone(), more].concat();
        let is_crossed = |face: &Slab| cloud.excess(face) > 0.05 && !self.slabs.contains(face);
        let crossed: Vec<Slab> = Slab::faces(ranges).filter(is_crossed).collect();
        if !crossed.is_empty() {
            return Some(vec![Self { slabs: with(crossed), ..self.clone() }]);
        }
        let normal = cloud.widest(metric)?;
        let heights = Interval::range_of(&affine(0.0, normal.iter().copied().enumerate()), ranges);
        let cut = heights.clamp(dot(&normal, &cloud.centre()));
        let part = |lower, upper| {
            let slab = Slab { normal: normal.clone(), range: Interval::between(lower, upper) };
            Self { slabs: with(vec![slab]), shape: cloud.shape(), bound: self.bound }
        };
        heights.is_bounded().then(|| vec![part(heights.lower(), cut), part(cut, heights.upper())])
    }
}
