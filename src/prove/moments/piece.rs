//! A region that a relaxation is asked about, and how it is cut.

use super::shape::{Cloud, Shape};
use super::slab::Slab;
use crate::Monitor;
use crate::interval::Interval;
use crate::linalg::vector::dot;
use crate::poly::Polynomial;
use crate::problem::Functions;
use crate::prove::frame::{Frame, affine};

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
        monitor: &Monitor,
    ) -> Functions<Interval> {
        let mut functions = functions.map(|polynomial| frame.pull_back(polynomial, monitor));
        if cutoff.is_finite() {
            functions.inequalities.push(Polynomial::constant(cutoff.into()) - &functions.objective);
        }
        functions.inequalities.extend(self.slabs.iter().map(|slab| slab.quadric(frame, monitor)));
        functions
            .inequalities
            .push(Slab::faces(ranges).map(|face| face.quadric(frame, monitor)).sum());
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
