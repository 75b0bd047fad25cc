//! What a local solver returns.

use crate::{Problem, Stop};

/// How a local solver ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// Newton's method reached a root, or SQP a point that meets the first-order conditions.
    Converged,
    /// SQP reached a feasible point near which its multipliers grow without bound: the constraints'
    /// gradients are dependent there. It is often a minimiser that no first-order test can confirm.
    Degenerate,
    /// No step makes progress. The point is often a local minimum of the infeasibility.
    Stalled,
    /// The iterates or their values grew without bound.
    Diverged,
    /// The limit on iterations was reached.
    IterationLimit,
    /// The time limit or a cancellation came first.
    Interrupted,
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Converged => "converged",
            Self::Degenerate => "degenerate",
            Self::Stalled => "stalled",
            Self::Diverged => "diverged",
            Self::IterationLimit => "iteration limit",
            Self::Interrupted => "interrupted",
        })
    }
}

/// The end of a run inside the crate, where the point stays with the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) outcome: Outcome,
    pub(crate) iterations: usize,
}

impl Run {
    pub(crate) fn converged(self) -> bool {
        self.outcome == Outcome::Converged
    }
}

/// The last point of a local solver, in the user's variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Refined {
    point: Vec<f64>,
    objective: f64,
    residual: f64,
    run: Run,
    stop: Stop,
}

impl Refined {
    pub(super) fn new(problem: &Problem, point: Vec<f64>, run: Run, stop: Stop) -> Self {
        let (objective, residual) =
            (problem.objective().written_value(&point), problem.residual_at(&point));
        let stop = if run.outcome == Outcome::Interrupted { stop } else { Stop::Done };
        Self { point, objective, residual, run, stop }
    }

    /// The values of the unknowns, by index.
    pub fn values(&self) -> &[f64] {
        &self.point
    }

    /// The objective there.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The [scaled feasibility error](Problem::residual) there.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// How the solver ended.
    pub fn outcome(&self) -> Outcome {
        self.run.outcome
    }

    /// Whether the outcome is [`Outcome::Converged`].
    pub fn is_converged(&self) -> bool {
        self.run.converged()
    }

    /// The number of iterations taken.
    pub fn iterations(&self) -> usize {
        self.run.iterations
    }

    /// Whether a time limit or cancellation cut the run short.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}
