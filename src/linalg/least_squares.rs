//! Regularised least squares with a sparse matrix of any shape and rank.

use super::lu::Lu;
use super::pace::Pace;
use crate::linalg::Pattern;

/// Minimises ‖J·d − b‖² + σ²‖d‖² through the augmented system
///
/// ```text
/// ⎡ σI   Jᵀ ⎤ ⎡ d ⎤   ⎡ 0 ⎤
/// ⎣ J   −σI ⎦ ⎣ y ⎦ = ⎣ b ⎦,
/// ```
///
/// which keeps J's sparsity and, unlike the normal equations, does not square its condition.
pub(crate) struct LeastSquares {
    unknowns: usize,
    sources: Vec<Source>,
    values: Vec<f64>,
    rhs: Vec<f64>,
    lu: Lu,
}

/// What an entry of the augmented matrix holds.
#[derive(Clone, Copy)]
enum Source {
    Jacobian(usize),
    Damping,
    NegativeDamping,
}

impl LeastSquares {
    pub(crate) fn new(jacobian: &Pattern) -> Self {
        let (unknowns, order) = (jacobian.width, jacobian.width + jacobian.height());
        let mut entries: Vec<([usize; 2], Source)> = (0..order)
            .map(|i| ([i, i], if i < unknowns { Source::Damping } else { Source::NegativeDamping }))
            .collect();
        for (position, [row, column]) in jacobian.entries().enumerate() {
            entries.push(([unknowns + row, column], Source::Jacobian(position)));
            entries.push(([column, unknowns + row], Source::Jacobian(position)));
        }
        entries.sort_unstable_by_key(|(place, _)| *place);
        let pattern = Pattern::from_sorted(order, order, entries.iter().map(|(place, _)| *place));
        Self {
            unknowns,
            sources: entries.iter().map(|(_, source)| *source).collect(),
            values: vec![0.0; entries.len()],
            rhs: vec![0.0; order],
            lu: Lu::new(&pattern),
        }
    }

    pub(crate) fn factor(&mut self, jacobian: &[f64], damping: f64, pace: Pace<'_>) -> bool {
        for (value, source) in self.values.iter_mut().zip(&self.sources) {
            *value = match *source {
                Source::Jacobian(position) => jacobian[position],
                Source::Damping => damping,
                Source::NegativeDamping => -damping,
            };
        }
        self.lu.factor(&self.values, pace)
    }

    pub(crate) fn solve(&mut self, rhs: &[f64], solution: &mut [f64]) {
        self.rhs[..self.unknowns].fill(0.0);
        self.rhs[self.unknowns..].copy_from_slice(rhs);
        self.lu.solve(&mut self.rhs);
        solution.copy_from_slice(&self.rhs[..self.unknowns]);
    }
}
