//! A solved relaxation, in terms of the problem.

use super::certificate::Certificate;
use crate::relax::Status;
use faer::Mat;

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
