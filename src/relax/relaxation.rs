//! The result of a relaxation, as users see it.

use crate::Stop;
use std::fmt;

/// How the solve of a relaxation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The relaxation was solved, and there is a bound.
    Optimal,
    /// The solve stalled or was stopped. A bound, if there is one, still holds, but the
    /// relaxation's own may be better.
    Inaccurate,
    /// The relaxation has no feasible point, so the problem has none. Like a bound, this may
    /// [assume a scale](Relaxation::assumes_scale).
    Infeasible,
    /// The relaxation gives no finite bound. The problem may still have a minimum, which a higher
    /// order or bounds on the variables may reveal.
    Unbounded,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Inaccurate => "inaccurate",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
        })
    }
}

/// A solved relaxation, in the problem's own variables and sense. All its numbers are finite.
#[derive(Clone, Debug, PartialEq)]
pub struct Relaxation {
    pub(super) status: Status,
    pub(super) stop: Stop,
    pub(super) order: usize,
    pub(super) bound: Option<f64>,
    pub(super) point: Option<Vec<f64>>,
    pub(super) minimizers: Vec<Vec<f64>>,
    pub(super) estimated: bool,
    pub(super) flat: bool,
    pub(super) term_sparse: bool,
    pub(super) block_sizes: Vec<usize>,
    pub(super) sdp_variables: usize,
    pub(super) iterations: usize,
}

impl Relaxation {
    /// How the solve ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why the solve ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The order of the relaxation.
    pub fn order(&self) -> usize {
        self.order
    }

    /// A value that no feasible point's objective is below, or above when maximising.
    ///
    /// It comes from the dual solution, less an allowance for its residual, and is `None` where
    /// the solve supports no bound. It is computed in floating point, so it is not a proof, and
    /// it may [assume a scale](Self::assumes_scale).
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// Whether the bound, or the infeasibility, is shown only as far as the variables without a finite
    /// range stay within a few times their size in the relaxation. That is so where the dual's residual fits into no
    /// sum of squares. Finite bounds on the variables rule it out.
    pub fn assumes_scale(&self) -> bool {
        self.estimated
    }

    /// The first moments: a start for a local solver, which need not be feasible.
    pub fn point(&self) -> Option<&[f64]> {
        self.point.as_deref()
    }

    /// Up to 64 feasible points that meet the bound, in lexicographic order.
    pub fn minimizers(&self) -> &[Vec<f64>] {
        &self.minimizers
    }

    /// Whether a feasible point meets the bound, which is then the optimum.
    pub fn is_exact(&self) -> bool {
        !self.minimizers.is_empty()
    }

    /// Whether the relaxation is exact and one more degree adds no rank to any moment matrix. The
    /// moments are then a mixture of the [`minimizers`](Self::minimizers).
    pub fn is_flat(&self) -> bool {
        self.flat
    }

    /// Whether term sparsity split the matrices.
    pub fn is_term_sparse(&self) -> bool {
        self.term_sparse
    }

    /// The sizes of the SDP's blocks, descending. A scalar inequality counts as one of size 1.
    pub fn block_sizes(&self) -> &[usize] {
        &self.block_sizes
    }

    /// The number of variables of the SDP.
    pub fn sdp_variables(&self) -> usize {
        self.sdp_variables
    }

    /// The backend's iterations, over all solves.
    pub fn iterations(&self) -> usize {
        self.iterations
    }
}
