//! One relaxation of one piece, and what it shows. It changes nothing, so many can run side by side.

use super::estimate::Estimate;
use super::piece::Piece;
use super::program::{Program, squares};
use super::shape::Cloud;
use super::slab::Slab;
use super::solve::{Effort, NARROW, Solver, Spread};
use crate::Monitor;
use crate::interval::Interval;
use crate::poly::Polynomial;
use crate::problem::Functions;
use crate::prove::boxes::Space;
use crate::prove::frame::Frame;
use crate::sdp::Backend;

/// Where the feasible points of a piece lie that cost at most the cutoff.
#[derive(Debug)]
pub(super) enum Finding {
    /// There is none.
    Empty,
    /// They are all in a thin cone about the affine hull of the known ones.
    Cone(Box<Space>),
    /// Nothing is proven, and this is where the relaxation has its pseudo-points.
    Open(Cloud),
}

/// What is asked of each piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct Inquiry<'a> {
    pub(super) functions: &'a Functions<Interval>,
    /// The box of which the pieces are parts.
    pub(super) ranges: &'a [Interval],
    pub(super) cutoff: f64,
    /// Feasible points that are known.
    pub(super) known: &'a [Vec<f64>],
    pub(super) estimate: Estimate,
    pub(super) backend: &'a dyn Backend,
}

impl Inquiry<'_> {
    /// `None` if the relaxation fails or is stopped.
    pub(super) fn about(
        &self,
        piece: &Piece,
        effort: &mut Effort,
        monitor: &Monitor,
    ) -> Option<Finding> {
        (!monitor.should_stop()).then_some(())?;
        let Self { ranges, cutoff, estimate, backend, .. } = *self;
        let known: Vec<_> =
            self.known.iter().filter(|x| piece.is_near(x, ranges)).cloned().collect();
        let (shape, dimension) = piece.shape.through(&known);
        let (frame, whole) = Frame::spanning(&shape.centre, shape.axes.as_ref(), ranges)?;
        let mut functions = piece.constrain(self.functions, cutoff, ranges, &frame, monitor);
        let program = Program::new(&functions, ranges.len(), estimate.order, monitor)?;
        let engine = estimate.engine_at(piece.slabs.len());
        let kept = (!known.is_empty()).then_some(dimension);
        let Spread { opening, second_moments } =
            Solver { program: &program, engine, backend, monitor, effort }.spread(kept)?;
        log::debug!(
            "{} slabs, {} solutions: opening {opening:.2e}",
            piece.slabs.len(),
            known.len()
        );

        if kept.is_none() && opening < 1.0 {
            Some(Finding::Empty)
        } else if kept.is_some() && opening <= NARROW {
            let faces = Slab::faces(ranges).flat_map(|face| face.sides());
            functions.inequalities.extend(faces.map(|side| frame.pull_back(&side, monitor)));
            functions.inequalities.push(cone(dimension, ranges.len(), opening));
            Some(Finding::Cone(Box::new(Space::new(functions.into(), whole, Some(frame.chart)))))
        } else {
            Cloud::new(shape, second_moments?.as_ref()).map(Finding::Open)
        }
    }
}

/// Nonnegative where d ≤ opening·(1 + t + d), with t and d the squares of the first `kept` of n
/// variables and of the others. The opening is below 1.
fn cone(kept: usize, n: usize, opening: f64) -> Polynomial<Interval> {
    let along = squares(0..kept) + Polynomial::constant(Interval::ONE);
    along.scaled(&(Interval::from(opening) / (Interval::ONE - opening.into()))) - squares(kept..n)
}
