//! The ways from a start to a root.

use super::surrogate::{Solver, Surrogate, Variation};
use crate::Monitor;
use crate::linalg::vector::advance;

/// A step may have this share of the point's length. Unlike a line search on the residual, a cap does
/// not stall where the Jacobian is singular, nor in the curved valley along which a front moves.
const LONGEST_STEP: f64 = 0.5;
/// A shorter point counts as this long.
const SHORTEST_POINT: f64 = 0.3;
/// A step of this share of the point's length is the last.
const CONVERGED: f64 = 1e-9;
/// After a step of this share the Jacobian has not changed enough to be factored again.
const UNCHANGED: f64 = 1e-4;
/// A step of this share shows where the run will end.
const CLOSING_IN: f64 = 0.1;
/// Newton's method gets this many long steps, and where steps are cheap, this many in all.
const LONG_STEPS: usize = 14;
const STEPS: [usize; 2] = [30, 90];
/// The steps of a flow.
const FLOW_STEPS: usize = 150;
/// The steps of a drift, and the share of the point's length that each should have.
const DRIFT_STEPS: usize = 30;
const DRIFT: f64 = 0.2;
/// A flow's shift stays above this share of the rate, so that a flat direction does not stop it.
const LEAST_SHIFT: f64 = 1e-7;
/// A step out of the equations' domain is halved up to this many times.
const RETREATS: usize = 8;
/// The steps in the diffusivity.
const STAGES: usize = 4;

/// How a start is followed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Route {
    Newton,
    /// By pseudo-transient continuation (C. T. Kelley and D. E. Keyes, "Convergence analysis of
    /// pseudo-transient continuation", SIAM J. Numer. Anal. 35 (1998), 508–523),
    /// which leans to stable states.
    Flow,
    /// By steps with this share of the rate as their shift, and then by Newton's method. Directions that
    /// are far more unstable than that converge as in Newton's method, and weak ones flow. So
    /// spikes keep their heights while they drift to their places.
    Drift(f64),
    /// By Newton's method with diffusion multiplied by this factor, and then in steps back to 1.
    Continuation(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Root,
    /// The run heads for the known root with this number.
    Known(usize),
    Lost,
}

/// Tells from a point and a distance whether a known root is that near.
pub(super) type Lookout<'a> = &'a dyn Fn(&[f64], f64) -> Option<usize>;

/// One start on its way.
pub(super) struct Walker<'a> {
    pub(super) surrogate: &'a dyn Surrogate,
    pub(super) solver: &'a mut dyn Solver,
    /// The point stays where this subgroup fixes it.
    pub(super) subgroup: &'a [usize],
    /// The rate at which a flow changes a smooth state.
    pub(super) rate: f64,
    pub(super) lookout: Lookout<'a>,
    pub(super) monitor: &'a Monitor,
    /// How many long steps Newton's method may take.
    pub(super) long_steps: usize,
    /// The factorisations so far.
    pub(super) steps: usize,
}

enum Step {
    /// It had this share of the point's length.
    Taken(f64),
    Last(End),
}

impl<'a> Walker<'a> {
    /// One that keeps no symmetry and knows no root.
    pub(super) fn new(
        surrogate: &'a dyn Surrogate,
        solver: &'a mut dyn Solver,
        rate: f64,
        monitor: &'a Monitor,
    ) -> Self {
        Self {
            surrogate,
            solver,
            subgroup: &[0],
            rate,
            lookout: &|_, _| None,
            monitor,
            long_steps: LONG_STEPS,
            steps: 0,
        }
    }

    pub(super) fn follow(&mut self, route: Route, x: &mut [f64]) -> End {
        match route {
            Route::Newton => self.newton(x, 1.0, CONVERGED),
            Route::Flow => self.flow(x),
            Route::Drift(share) => self.drift(x, share * self.rate),
            Route::Continuation(factor) => {
                let diffusivity = |stage: usize| factor.powf(stage as f64 / STAGES as f64);
                let mut stages = (1..=STAGES).rev().map(diffusivity);
                let arrives =
                    stages.all(|diffusivity| self.newton(x, diffusivity, 1e-2) == End::Root);
                if arrives { self.newton(x, 1.0, CONVERGED) } else { End::Lost }
            }
        }
    }

    /// Whether a point is on the side of every root and logarithm where that has a value.
    pub(super) fn is_defined_at(&mut self, x: &[f64]) -> bool {
        !self.surrogate.has_edge() || {
            let mut values = vec![0.0; x.len()];
            self.solver.residual(x, 1.0, &mut values);
            values.iter().all(|value| !value.is_nan())
        }
    }

    /// Factors the Jacobian, with the least of shifts if it is singular.
    pub(super) fn factor(&mut self, x: &[f64], variation: Variation) -> bool {
        self.steps += 1;
        let shifted = Variation { shift: variation.shift + 1e-14, ..variation };
        [variation, shifted].into_iter().any(|variation| {
            !self.monitor.should_stop() && self.solver.factor(x, variation, self.monitor)
        })
    }

    fn newton(&mut self, x: &mut [f64], diffusivity: f64, tolerance: f64) -> End {
        let (is_dear, variation) = (self.solver.is_dear(), Variation { diffusivity, shift: 0.0 });
        let (mut last, mut long_steps) = (f64::INFINITY, 0);
        for _ in 0..STEPS[usize::from(!is_dear)] {
            let is_fresh = is_dear && last <= UNCHANGED;
            if long_steps > self.long_steps || !(is_fresh || self.factor(x, variation)) {
                break;
            }
            match self.step(x, diffusivity, diffusivity == 1.0) {
                Step::Last(end) => return end,
                Step::Taken(length) if length <= tolerance => return End::Root,
                // Old factors that no longer gain a digit are made anew.
                Step::Taken(length) if is_fresh && length > 0.1 * last => last = f64::INFINITY,
                Step::Taken(length) => last = length,
            }
            long_steps += usize::from(last > CLOSING_IN);
        }
        End::Lost
    }

    /// The shift follows the length of the steps, so that a slow drift takes few of them.
    fn drift(&mut self, x: &mut [f64], first: f64) -> End {
        let mut share = 1.0;
        for _ in 0..DRIFT_STEPS {
            if share < 1e-2 {
                return self.newton(x, 1.0, CONVERGED);
            } else if !self.factor(x, Variation { shift: share * first, ..Variation::NONE }) {
                break;
            }
            match self.step(x, 1.0, share < 0.1) {
                Step::Last(end) => return end,
                Step::Taken(length) => share = (share * (length / DRIFT).clamp(0.2, 2.0)).min(1.0),
            }
        }
        End::Lost
    }

    /// For an energy the shift keeps each step a descent. Otherwise it fades, and Newton's method ends.
    fn flow(&mut self, x: &mut [f64]) -> End {
        let (mut shift, least) = (self.rate, LEAST_SHIFT * self.rate);
        for _ in 0..FLOW_STEPS {
            if !self.factor(x, Variation { shift, ..Variation::NONE }) {
                break;
            }
            let is_stable = self.solver.is_stable();
            if is_stable == Some(false) {
                shift = (4.0 * shift).max(1e-3 * self.rate);
                continue;
            } else if is_stable.is_none() && shift < 1e-2 * self.rate {
                return self.newton(x, 1.0, CONVERGED);
            }
            match self.step(x, 1.0, shift <= 1e-3 * self.rate) {
                Step::Last(end) => return end,
                Step::Taken(length) if length <= CONVERGED && shift == least => return End::Root,
                Step::Taken(_) if is_stable.is_none() => shift *= 0.7,
                Step::Taken(length) => shift = (shift * (5.0 * length).clamp(0.01, 0.5)).max(least),
            }
        }
        End::Lost
    }

    /// Takes the step of the last factors. If it `aims` at a root of the true equations, that may be known.
    fn step(&mut self, x: &mut [f64], diffusivity: f64, aims: bool) -> Step {
        let mut step = vec![0.0; x.len()];
        self.solver.residual(x, diffusivity, &mut step);
        let is_root =
            step.iter().enumerate().all(|(i, value)| value.abs() <= self.solver.rounding(x, i));
        self.solver.solve(&mut step);
        self.surrogate.symmetrise(self.subgroup, &mut step);
        let size = self.surrogate.length(x).max(SHORTEST_POINT);
        let length = self.surrogate.length(&step) / size;
        if is_root {
            // At a singular root the step is all noise.
            if length <= UNCHANGED {
                advance(x, -1.0, &step);
            }
            return Step::Last(End::Root);
        } else if !length.is_finite() {
            return Step::Last(End::Lost);
        }
        let mut share = (LONGEST_STEP / length).min(1.0);
        advance(x, -share, &step);
        for _ in 0..RETREATS {
            if self.is_defined_at(x) {
                break;
            }
            share /= 2.0;
            advance(x, share, &step);
        }
        let known = (aims && length <= CLOSING_IN).then(|| (self.lookout)(x, 0.2 * length * size));
        known.flatten().map_or(Step::Taken(length), |known| Step::Last(End::Known(known)))
    }
}
