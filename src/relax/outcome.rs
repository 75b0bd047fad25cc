//! What a solve gives: first in terms of the SDP, then in terms of the problem.

use super::Status;
use super::certificate::{Certificate, Dual};
use super::form::CONSTANT;
use super::linear::Linearized;
use super::tableau::Tableau;
use crate::sdp;
use faer::Mat;

/// The end of an SDP solve, in numbered moments.
#[derive(Debug)]
pub(super) struct Outcome {
    pub(super) status: Status,
    /// `None` for a moment that the SDP says nothing about. Empty where there is no point.
    pub(super) moments: Vec<Option<f64>>,
    pub(super) dual: Option<Dual>,
    pub(super) variables: usize,
    pub(super) iterations: usize,
}

impl Outcome {
    /// An end without a point or a dual.
    pub(super) fn bare(status: Status) -> Self {
        Self { status, moments: Vec::new(), dual: None, variables: 0, iterations: 0 }
    }

    /// `y` holds the free moments, of which the SDP `used` some.
    pub(super) fn new(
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

    pub(super) fn of_program(self, variables: usize, solution: &sdp::Solution) -> Self {
        Self { variables, iterations: solution.iterations(), ..self }
    }
}

/// The covariance of one clique's variables. Rounding and term sparsity may leave it indefinite.
#[derive(Clone, Debug)]
pub(crate) struct Spread {
    pub(crate) variables: Vec<usize>,
    pub(crate) covariance: Mat<f64>,
}

/// A solved relaxation, in the variables and the cost of the problem that was planned.
#[derive(Clone, Debug)]
pub(crate) struct Solved {
    pub(crate) status: Status,
    /// No feasible point costs less. The dual's residual is allowed for.
    pub(crate) bound: Option<f64>,
    /// Whether the bound assumes a size for variables that have no range.
    pub(crate) is_estimated: bool,
    /// The cost of the moments, which estimates the relaxation's value. Infinite if there are none.
    pub(crate) value: f64,
    /// The first moments, within the bounds. One that the relaxation leaves open is nearest to 0.
    pub(crate) mean: Vec<f64>,
    /// In running-intersection order. A variance that the relaxation leaves open is 1.
    pub(crate) spreads: Vec<Spread>,
    /// The points of which the moments are a mixture, where those are feasible and meet the bound
    /// to about three digits. They still need polishing.
    pub(crate) minimizers: Vec<Vec<f64>>,
    /// Whether the moment matrices of all cliques are flat.
    pub(crate) flat: bool,
    /// Only on request.
    pub(crate) certificate: Option<Certificate>,
    /// Descending.
    pub(crate) block_sizes: Vec<usize>,
    pub(crate) sdp_variables: usize,
    pub(crate) iterations: usize,
}

impl Solved {
    /// Whether the moments come from a solve, and not only from defaults.
    pub(crate) fn has_point(&self) -> bool {
        self.value.is_finite()
    }

    /// The standard deviation of each variable.
    pub(crate) fn deviations(&self) -> Vec<f64> {
        let mut deviations = vec![0.0; self.mean.len()];
        for Spread { variables, covariance } in &self.spreads {
            for (index, &variable) in variables.iter().enumerate() {
                deviations[variable] = covariance[(index, index)].max(0.0).sqrt();
            }
        }
        deviations
    }
}
