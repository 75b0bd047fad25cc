//! From the end of an SDP solve to what it says about the problem.

use super::bound::{Allowance, radii};
use super::extract::{Atoms, Measure};
use super::solved::Solved;
use crate::Monitor;
use crate::relax::forms::form::CONSTANT;
use crate::relax::forms::tableau::Tableau;
use crate::relax::program::linear::Linearized;
use crate::relax::program::outcome::Outcome;
use crate::relax::shape::layout::Frame;
use crate::relax::{Options, Status};

/// A bound is given only if the part of its allowance that rests on estimated ranges is below
/// this share of it, or of a small cost. An unbounded problem leaves a residual that is not.
const ESTIMATED_SHARE: f64 = 1e-3;
/// The same share for a ray, which has no moments to estimate ranges from.
const ESTIMATED_SHARE_OF_RAY: f64 = 1e-10;
/// A solve is not optimal if the allowance or a margin keeps its bound this far from its value.
const OPTIMAL_GAP: f64 = 1e-4;
/// How far from feasible and from the bound an unpolished minimiser may be.
const NEARNESS: f64 = 1e-3;

pub(crate) fn interpret(
    frame: &Frame,
    linear: &Linearized,
    outcome: Outcome,
    tableau: Option<&Tableau>,
    order: usize,
    options: &Options,
    monitor: &Monitor,
) -> Solved {
    let problem = &frame.problem;
    let measure = Measure { frame, numbering: &linear.moments, values: &outcome.moments };
    let mean = measure.mean();
    let costs = linear.cost.iter().zip(&outcome.moments);
    let value: f64 = costs.map(|(cost, y)| cost * y.unwrap_or(0.0)).sum();
    let mut block_sizes: Vec<usize> = linear.blocks.iter().map(|block| block.size()).collect();
    block_sizes.sort_unstable_by(|a, b| b.cmp(a));
    let mut solved = Solved {
        status: outcome.status,
        bound: None,
        is_estimated: false,
        value: if outcome.moments.is_empty() || value.is_nan() { f64::INFINITY } else { value },
        spreads: measure.spreads(&mean),
        mean,
        minimizers: Vec::new(),
        flat: false,
        certificate: None,
        block_sizes,
        sdp_variables: outcome.variables,
        iterations: outcome.iterations,
    };
    let (Some(mut dual), Some(tableau)) = (outcome.dual, tableau) else { return solved };

    let ray = outcome.status == Status::Infeasible;
    let residual = dual.complete(linear, tableau, ray);
    let sizes: Vec<f64> =
        solved.deviations().iter().zip(&solved.mean).map(|(d, m)| d.hypot(*m)).collect();
    let Allowance { sure, estimated } =
        Allowance::new(linear, &dual, &residual, &radii(problem, &sizes));
    let raw = residual.values[CONSTANT];
    let bound = raw - sure - estimated;
    solved.is_estimated = estimated > 0.0;
    log::debug!(
        "order {order}: {} variables, largest block {:?}, {} after {} iterations; value {value:e}, dual \
         {raw:e}, allowance {sure:.1e} + {estimated:.1e}",
        solved.sdp_variables,
        solved.block_sizes.first(),
        solved.status,
        solved.iterations,
    );
    if options.certificate && residual.values.iter().all(|value| value.is_finite()) {
        solved.certificate = Some(dual.certificate(frame, linear, &residual, ray));
    }
    if ray {
        if !(bound > 0.0 && estimated <= ESTIMATED_SHARE_OF_RAY * raw) {
            solved.status = Status::Inaccurate;
        }
        return solved;
    }
    // The constant term of the cost says nothing about how well the solve went.
    let size = (raw - linear.cost[CONSTANT]).abs() + options.small_cost;
    if !(bound.is_finite() && estimated <= ESTIMATED_SHARE * size) {
        solved.status = Status::Inaccurate;
        return solved;
    }
    solved.bound = Some(bound);
    if (solved.value - bound).abs() > OPTIMAL_GAP.max(options.settings.tolerance * 1e2) * size {
        solved.status = Status::Inaccurate;
    }
    if monitor.should_stop() {
        return solved;
    }
    let cost = problem.cost();
    let Atoms { points, flat } = measure.atoms(order, |point| {
        problem.residual_at(point) <= NEARNESS && cost.value_at(point) - raw <= NEARNESS * size
    });
    Solved { minimizers: points, flat, ..solved }
}
