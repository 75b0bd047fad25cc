//! One predictor-corrector step.
//!
//! S. Mehrotra, "On the implementation of a primal-dual interior point method", SIAM J. Optim. 2
//! (1992), 575–601.

use super::cone::{Move, Pair, Quantity, Trial};
use super::progress::Measures;
use super::solver::Solver;

impl Solver<'_> {
    /// Takes a predictor-corrector step, or returns `false` if none can be taken.
    pub(super) fn step(&mut self, measures: &Measures) -> bool {
        let theta = self.point.infeasibility;
        if theta > 0.0 {
            let unit = Move { x: None, infeasibility: 1.0 };
            self.cones.measure(Quantity::Response(unit), &mut self.residual_products);
        }
        if self.team.should_stop() {
            return false;
        }

        // The predictor aims straight at the optimum.
        self.scratch.fill(0.0);
        self.find_direction(None, self.rates(measures, Pair::both(0.0), 0.0));
        let reach = self.cones.longest_steps(1.0, 0.05);
        let cautious = 0.9 + 0.09 * self.last_steps.least();
        let reach = reach.map(|reach| if reach < 1.0 { cautious * reach } else { reach });
        let centring = self.centring(measures, reach);
        let target = centring * self.complementarity / self.scales.order.max(1.0);
        let rates = self.rates(measures, reach, centring);

        // The corrector aims at the central path, and allows for the predictor's curvature.
        self.cones.measure(Quantity::SecondOrder, &mut self.scratch);
        self.find_direction(Some(target), rates);
        self.refine(measures, rates);
        let fraction = 0.9 + 0.09 * reach.least();
        let limit = fraction.recip();
        let steps = self.cones.longest_steps(limit, 0.005);
        let steps = steps.map(|step| if step < limit { fraction * step } else { 1.0 });
        log::trace!("centring {centring:.1e}, steps {:.2} {:.2}", steps.primal, steps.dual);
        self.direction.iter().all(|value| value.is_finite()) && self.advance(steps, rates.primal)
    }

    /// The share of `S•Z` to aim at, after a predictor that could go as far as `reach`.
    fn centring(&mut self, measures: &Measures, reach: Pair<f64>) -> f64 {
        if self.complementarity <= 0.0 {
            return 0.0;
        }
        let predicted = self.cones.gap_after(reach) / self.complementarity;
        let exponent = (3.0 * reach.least().powi(2)).max(1.5);
        // Aiming far below the tolerance gains nothing, and costs accuracy.
        let enough = 0.2 * self.tolerance * measures.objective_size() / self.complementarity;
        predicted.clamp(0.0, 1.0).powf(exponent).max(enough.clamp(0.01, 0.9))
    }

    /// The shares of the primal and the dual residual that the corrector is to remove.
    ///
    /// If one side has no interior, the other grows like the gap divided by this side's residual,
    /// and takes the accuracy with it. So a residual rests once it is harmless. Until then the
    /// primal one falls with the gap, unless the predictor shows that it can go at once. The dual
    /// one always falls at full speed, because only without it is the dual objective a bound.
    fn rates(&self, measures: &Measures, reach: Pair<f64>, centring: f64) -> Pair<f64> {
        let Measures { infeasibility, gap_of_residual, complementarity, .. } = *measures;
        let levels = Pair { primal: 0.02 * self.tolerance, dual: 0.5 * self.tolerance };
        let is_small = infeasibility.zip(levels, |infeasibility, level| infeasibility <= level);
        let is_harmless =
            is_small.zip(gap_of_residual, |small, gap| small && gap.abs() <= 0.5 * complementarity);
        let can_go = reach.primal >= 1.0 && infeasibility.primal > 1e-3;
        let rates = Pair { primal: if can_go { 1.0 } else { 1.0 - centring }, dual: 1.0 };
        rates.zip(is_harmless, |rate, is_harmless| if is_harmless { 0.0 } else { rate })
    }

    /// Solves for the direction that aims at `S Z = target · I` and removes these shares of the
    /// residuals. `scratch` brings the products of the second-order term and takes those of `dZ`.
    fn find_direction(&mut self, target: Option<f64>, rates: Pair<f64>) {
        let (mean, fall) = (target.unwrap_or(0.0), rates.primal * self.point.infeasibility);
        for (place, side) in self.direction.iter_mut().enumerate() {
            let rate = if self.is_equality[place] { rates.primal } else { rates.dual };
            *side = mean * self.inverse_products[place] - self.dual_products[place]
                + fall * self.residual_products[place]
                - self.scratch[place]
                - rate * self.residual[place];
        }
        self.system.solve(&mut self.direction);
        let step = Move { x: Some(&self.direction), infeasibility: -fall };
        self.cones.measure(Quantity::Direction { step, target }, &mut self.scratch);
    }

    /// Moves along the direction. The step lengths are estimates, so they are shortened until both
    /// matrices can be factored.
    pub(super) fn advance(&mut self, mut steps: Pair<f64>, primal_rate: f64) -> bool {
        for shortening in [0.9, 0.8, 0.5, 0.5, 0.25, 0.1, 0.0] {
            for (place, trial) in self.scratch.iter_mut().enumerate() {
                let step = if self.is_equality[place] { steps.dual } else { steps.primal };
                *trial = self.point.x[place] + step * self.direction[place];
            }
            let infeasibility = self.point.infeasibility * (1.0 - primal_rate * steps.primal);
            let trial = Trial { x: &self.scratch, infeasibility, dual_step: steps.dual };
            let inside = self.cones.try_point(trial);
            if self.team.should_stop() {
                break;
            }
            if inside.primal && inside.dual {
                std::mem::swap(&mut self.point.x, &mut self.scratch);
                self.point.infeasibility = infeasibility;
                self.complementarity = self.cones.accept(steps.dual);
                self.last_steps = steps;
                return true;
            }
            steps = steps.zip(inside, |step, inside| if inside { step } else { shortening * step });
        }
        false
    }
}
