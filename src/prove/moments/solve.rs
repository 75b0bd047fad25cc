//! The question that is put to a relaxation, and when to stop asking.

use super::backend::{self, Proposal};
use super::claim::{Claim, Draft, Goal, Posed};
use super::program::{Program, apply_row, squares};
use super::splitting::Splitting;
use crate::Monitor;
use crate::interval::Interval;
use crate::sdp::Backend;
use faer::Mat;

/// A cone that is this narrow is left to the boxes.
pub(super) const NARROW: f64 = 1e-3;
/// The steps of splitting between two looks at its dual point.
const STRIDE: usize = 50;
const MIN_STRIDES: usize = 6;
const MAX_STRIDES: usize = 50;

/// The answer to: how far from the first `kept` axes can a feasible point lie?
#[derive(Debug)]
pub(super) struct Spread {
    /// Every feasible point has Σ sⱼ² ≤ opening·N, summed over the other axes. Where no solution
    /// is known, the sum is N itself, and an opening below 1 leaves no point.
    pub(super) opening: f64,
    /// The mean of (1, s)(1, s)ᵀ over the farthest pseudo-points.
    pub(super) second_moments: Option<Mat<f64>>,
}

/// What has been spent on a relaxation.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    pub(super) splitting_steps: usize,
    pub(super) backend_solves: usize,
}

/// A relaxation and the means to solve it.
pub(super) struct Solver<'a> {
    pub(super) program: &'a Program,
    pub(super) engine: Engine,
    pub(super) backend: &'a dyn Backend,
    pub(super) monitor: &'a Monitor,
    pub(super) effort: &'a mut Effort,
}

/// What solves a relaxation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Engine {
    Backend,
    /// Splitting, and the backend where that makes too little headway.
    Both,
    Splitting,
}

impl Solver<'_> {
    /// `kept` is `None` to ask whether there is any feasible point.
    pub(super) fn spread(mut self, kept: Option<usize>) -> Option<Spread> {
        let program @ &Program { variables, order, .. } = self.program;
        let distance = kept.map_or_else(|| program.norm_power(1), |kept| squares(kept..variables));
        let goal = Goal::new(
            program,
            -distance * program.norm_power(order - 1),
            program.norm_power(order),
        );
        let posed = Posed::new(program, &goal, self.monitor)?;
        // An interior-point method gains another digit in one step, and splitting in hundreds.
        let enough = |share: f64| if kept.is_some() { -share * NARROW } else { -0.99 };
        let split = match self.engine {
            Engine::Backend => None,
            _ => Some(self.split_until(&posed, enough(0.9))?),
        };
        let Proposal { draft, moments } = match split {
            Some(split)
                if self.engine == Engine::Splitting || split.draft.value() > enough(1.0) =>
            {
                split
            }
            split => {
                self.effort.backend_solves += 1;
                backend::solve(&posed, enough(0.1), self.backend, self.monitor).or(split)?
            }
        };
        let Claim { level, slack } = posed.verify(&draft, self.monitor)?;
        let opening = -(Interval::from(level) + slack.into()).lower();
        Some(Spread { opening, second_moments: self.second_moments(&moments) })
    }

    /// Iterates until the dual value passes `enough`, or its pace says that it will not do so soon.
    fn split_until(&mut self, posed: &Posed<'_>, enough: f64) -> Option<Proposal> {
        let (mut splitting, mut best, mut history) =
            (Splitting::new(posed, self.monitor)?, None::<Draft>, Vec::new());
        loop {
            self.effort.splitting_steps += STRIDE;
            splitting.advance(STRIDE, self.monitor)?;
            let draft = posed.draft(splitting.grams(), self.monitor)?;
            let draft = best.filter(|best| best.value() > draft.value()).unwrap_or(draft);
            let (now, rounds) = (draft.value(), history.len());
            history.push(now);
            let gain = now - history[rounds / 2];
            let is_slow = rounds >= MIN_STRIDES && now + 3.0 * gain < enough;
            if now > enough || is_slow || rounds >= MAX_STRIDES {
                return Some(Proposal { draft, moments: splitting.moments() });
            }
            best = Some(draft);
        }
    }

    fn second_moments(&self, moments: &[f64]) -> Option<Mat<f64>> {
        let Program { variables, order, moments: basis, .. } = self.program;
        let weight = self.program.norm_power(order - 1);
        let matrix = Mat::from_fn(variables + 1, variables + 1, |i, j| {
            apply_row(
                &basis.row(1.0, &(&basis.monomials[i] * &basis.monomials[j]), &weight),
                moments,
            )
        });
        let mass = matrix[(0, 0)];
        (mass > 0.0 && matrix.is_all_finite()).then(|| matrix / mass)
    }
}
