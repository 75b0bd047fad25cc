//! Finishing a descent that the problem's own units cannot.

use super::{MAX_RESIDUAL, Polisher, is_settled};
use crate::Monitor;
use crate::certify::{Critical, Nature};
use crate::linalg::vector::{max_distance, max_norm};
use crate::poly::{Rational, exact, nearest};
use crate::refine::{Limits, Outcome};

/// Each magnification gains about twelve digits of the cost.
const MAX_MAGNIFICATIONS: usize = 4;
/// With more unknowns, Krawczyk's test costs more than the descents that it spares.
const FEW_UNKNOWNS: usize = 30;

impl Polisher<'_> {
    /// Goes on from the end of a descent in units that fit the point, for as long as it moves.
    pub(super) fn magnify(
        &mut self,
        x: &mut [f64],
        mut outcome: Outcome,
        limits: Limits,
        monitor: &Monitor,
    ) -> Outcome {
        let (problem, monitor) = (self.prepared.scaled(), monitor.for_task());
        let limits = Limits { max_step: Limits::THOROUGH.max_step, ..limits };
        self.is_strict = Some(false);
        for _ in 0..MAX_MAGNIFICATIONS {
            let mut end = x.to_vec();
            let run =
                self.sqp.as_mut().and_then(|sqp| sqp.solve_magnified(&mut end, limits, &monitor));
            let Some(run) = run else { break };
            self.sqp_steps += run.iterations;
            let has_ended = is_settled(run.outcome) || run.outcome == Outcome::IterationLimit;
            if run.outcome == Outcome::Interrupted || run.outcome == Outcome::Diverged {
                x.copy_from_slice(&end);
                return run.outcome;
            } else if !has_ended
                || problem.residual_at(&end) > problem.residual_at(x).max(1e-3 * MAX_RESIDUAL)
            {
                break;
            }
            let has_moved = max_distance(x, &end) > 1e-9 * max_norm(x).max(1e-3);
            x.copy_from_slice(&end);
            outcome = run.outcome;
            if !has_moved {
                break;
            }
        }
        outcome
    }

    /// Where constraints have no multipliers, as at a cusp, a descent ends a little outside them. This
    /// moves their variables to simple fractions nearby, if that meets them all.
    pub(super) fn snap(&self, x: &mut [f64]) -> bool {
        const NEARLY: f64 = 1e-6;
        let problem = self.prepared.scaled();
        let residual = problem.residual_at(x);
        if !(1e-3 * MAX_RESIDUAL..NEARLY).contains(&residual) || x.len() > FEW_UNKNOWNS {
            return false;
        }
        let broken = (problem.equalities().iter().filter(|h| h.value_at(x) != 0.0))
            .chain(problem.inequalities().iter().filter(|g| g.value_at(x) < 0.0));
        let variables: Vec<usize> = broken.flat_map(|p| p.variables()).collect();
        let snapped = [1e-6, 1e-4, 1e-2].into_iter().map(|share| {
            let mut point = x.to_vec();
            for &i in &variables {
                let (centre, reach) = (exact(x[i]), exact(share * x[i].abs().max(1.0)));
                let simplest = Rational::simplest_in(&centre - &reach, centre + reach);
                point[i] = problem.bounds()[i].clamp(nearest(&simplest));
            }
            point
        });
        let found = snapped.into_iter().find(|point| problem.residual_at(point) == 0.0);
        found.map(|point| x.copy_from_slice(&point)).is_some()
    }

    /// Whether Krawczyk's test shows a strict minimiser that is too ill-conditioned for SQP's own.
    pub(super) fn is_certified(&self, x: &[f64]) -> bool {
        let conditions =
            (self.is_factored && x.len() <= FEW_UNKNOWNS).then(|| self.prepared.conditions());
        let critical =
            conditions.flatten().and_then(|c| Critical::at(c, &self.prepared.scaling.unscale(x)));
        critical.is_some_and(|critical| critical.nature == Nature::Solution)
    }
}
