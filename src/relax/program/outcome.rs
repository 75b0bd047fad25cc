//! What the solve of the SDP gives.

use super::linear::Linearized;
use crate::relax::Status;
use crate::relax::forms::form::CONSTANT;
use crate::relax::forms::tableau::Tableau;
use crate::sdp;
use faer::Mat;

/// A Gram matrix for each block and a multiplier for each equation.
#[derive(Clone, Debug)]
pub(crate) struct Dual {
    pub(crate) grams: Vec<Mat<f64>>,
    pub(crate) multipliers: Vec<f64>,
}

/// The end of an SDP solve, in numbered moments.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Status,
    /// `None` for a moment that the SDP says nothing about. Empty where there is no point.
    pub(crate) moments: Vec<Option<f64>>,
    pub(crate) dual: Option<Dual>,
    pub(crate) variables: usize,
    pub(crate) iterations: usize,
}

impl Outcome {
    /// An end without a point or a dual.
    pub(crate) fn bare(status: Status) -> Self {
        Self { status, moments: Vec::new(), dual: None, variables: 0, iterations: 0 }
    }

    /// `y` holds the free moments, of which the SDP `used` some.
    pub(crate) fn new(
        status: Status,
        linear: &Linearized,
        mut y: Vec<f64>,
        used: &[bool],
        tableau: &Tableau,
        dual: Dual,
    ) -> Self {
        let mut outcome = Self::bare(status);
        if matches!(status, Status::Optimal | Status::Inaccurate) {
            tableau.complete(&mut y);
            let columns = linear.columns();
            let known = |moment: usize| {
                columns.get(moment).is_some_and(|column| column.protected)
                    || linear.cost[moment] != 0.0
                    || tableau.sources(moment).all(|free| free == CONSTANT || used[free])
            };
            outcome.moments =
                (0..y.len()).map(|moment| known(moment).then_some(y[moment])).collect();
        }
        outcome.dual = (status != Status::Unbounded).then_some(dual);
        outcome
    }

    pub(crate) fn of_program(self, variables: usize, solution: &sdp::Solution) -> Self {
        Self { variables, iterations: solution.iterations(), ..self }
    }
}
