//! What a backend returns.
//!
//! H. D. Mittelmann, "An independent benchmarking of SDP and SOCP solvers", Math. Program. 95
//! (2003), 407–430.

use std::fmt;

use super::{BlockMatrix, Sdp};
use crate::control::Stop;
use crate::error::{Error, Result};
use crate::linalg::vector::dot;

/// What is known of the point in a [`Solution`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Both infeasibilities and the gap are within the tolerance.
    Optimal,
    /// The solver stalled or was stopped, and this is its best iterate.
    Inaccurate,
    /// The dual point is nearly feasible and its objective is above the cutoff.
    Cutoff,
    /// No `y` is feasible. The dual matrix and the multipliers are a ray: `Fᵢ•Z + (A'λ)ᵢ ≈ 0`,
    /// `Z ⪰ 0` and `F₀•Z + b'λ = 1`.
    PrimalInfeasible,
    /// No `Z` is feasible, so a feasible primal is unbounded. `y` is a ray: `Σ yᵢ Fᵢ ⪰ 0` and
    /// `A y = 0`, both nearly, and `c'y = −1`.
    DualInfeasible,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Inaccurate => "inaccurate",
            Self::Cutoff => "cutoff",
            Self::PrimalInfeasible => "primal infeasible",
            Self::DualInfeasible => "dual infeasible",
        })
    }
}

/// A primal and a dual point, for a backend to fill in.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Iterate {
    /// The variables.
    pub y: Vec<f64>,
    /// The matrix `S`.
    pub slack: BlockMatrix,
    /// The matrix `Z`.
    pub dual: BlockMatrix,
    /// The vector `λ`, with one entry for each equality.
    pub multipliers: Vec<f64>,
}

impl Iterate {
    /// The origin, in the shape of `sdp`.
    pub fn zeros(sdp: &Sdp) -> Self {
        Self {
            y: vec![0.0; sdp.variable_count()],
            slack: BlockMatrix::zeros(sdp.blocks()),
            dual: BlockMatrix::zeros(sdp.blocks()),
            multipliers: vec![0.0; sdp.equalities().len()],
        }
    }

    /// If `status` says that half of the point is a ray, normalises that half and clears the other.
    pub(super) fn into_ray(self, sdp: &Sdp, status: Status) -> Self {
        let divided = |values: &[f64], by: f64| values.iter().map(|v| v / by).collect::<Vec<_>>();
        match status {
            Status::PrimalInfeasible => {
                let (gain, _) = sdp.dual_sides(&self.dual, &self.multipliers);
                let multipliers = divided(&self.multipliers, gain);
                Self { dual: self.dual.divided(gain), multipliers, ..Self::zeros(sdp) }
            }
            Status::DualInfeasible => {
                let y = divided(&self.y, -dot(sdp.costs(), &self.y));
                Self { slack: sdp.combination(&y, 0.0), y, ..Self::zeros(sdp) }
            }
            _ => self,
        }
    }
}

/// The end of a solve. All its numbers are finite.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    status: Status,
    stop: Stop,
    iterations: usize,
    iterate: Iterate,
    primal_objective: f64,
    dual_objective: f64,
}

impl Solution {
    /// Wraps a backend's last point, and computes the objectives from it.
    ///
    /// # Errors
    /// The point does not have the shape of `sdp`, or holds a number that is not finite.
    pub fn new(
        sdp: &Sdp,
        iterate: Iterate,
        status: Status,
        stop: Stop,
        iterations: usize,
    ) -> Result<Self> {
        Error::check_point(&iterate.y, sdp.variable_count())?;
        Error::check_point(&iterate.multipliers, sdp.equalities().len())?;
        for matrix in [&iterate.slack, &iterate.dual] {
            Error::require(matrix.blocks() == sdp.blocks(), "iterate", "of the SDP's shape")?;
            Error::check_point(matrix.values(), matrix.values().len())?;
        }
        let primal_objective = dot(sdp.costs(), &iterate.y);
        let (dual_objective, _) = sdp.dual_sides(&iterate.dual, &iterate.multipliers);
        Error::check_point(&[primal_objective, dual_objective], 2)?;
        Ok(Self { status, stop, iterations, iterate, primal_objective, dual_objective })
    }

    #[cfg(feature = "clarabel")]
    pub(super) fn into_optimal(self) -> Self {
        Self { status: Status::Optimal, stop: Stop::Done, ..self }
    }

    /// What is known of the point.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why the solve ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// How many iterations it took.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The variables.
    pub fn y(&self) -> &[f64] {
        &self.iterate.y
    }

    /// The matrix `S`.
    pub fn slack(&self) -> &BlockMatrix {
        &self.iterate.slack
    }

    /// The matrix `Z`.
    pub fn dual(&self) -> &BlockMatrix {
        &self.iterate.dual
    }

    /// The vector `λ`, with one entry for each equality.
    pub fn multipliers(&self) -> &[f64] {
        &self.iterate.multipliers
    }

    /// `c'y`, which SDPA calls the objective.
    pub fn primal_objective(&self) -> f64 {
        self.primal_objective
    }

    /// `F₀•Z + b'λ`, a lower bound on the minimum as far as the dual point is feasible.
    pub fn dual_objective(&self) -> f64 {
        self.dual_objective
    }

    /// The six relative errors of the DIMACS challenge, computed afresh from the data: the dual
    /// equations, `Z ⪰ 0`, the primal equations, `S ⪰ 0`, the gap between the objectives (with
    /// its sign) and `S•Z`. They say nothing about a ray.
    ///
    /// # Panics
    /// If `sdp` has another shape than the program that was solved.
    pub fn dimacs_errors(&self, sdp: &Sdp) -> [f64; 6] {
        let Iterate { y, slack, dual, multipliers } = &self.iterate;
        assert!(sdp.blocks() == slack.blocks(), "the solution belongs to another SDP");
        let (cost_size, constant_size) = (sdp.cost_size(), sdp.constant_size());
        let objective_size = 1.0 + self.primal_objective.abs() + self.dual_objective.abs();

        let distance = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
        };
        let dual_residual = distance(&sdp.dual_sides(dual, multipliers).1, sdp.costs());
        let primal_residual = (sdp.equalities().iter())
            .map(|equality| equality.left_side(y) - equality.right_side)
            .fold(distance(sdp.slack_at(y).values(), slack.values()), f64::hypot);
        [
            dual_residual / cost_size,
            dual.cone_violation() / cost_size,
            primal_residual / constant_size,
            slack.cone_violation() / constant_size,
            (self.primal_objective - self.dual_objective) / objective_size,
            dot(slack.values(), dual.values()) / objective_size,
        ]
    }
}
