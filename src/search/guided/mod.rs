//! Solutions from what the model offers: a parameter to continue in, and coarser grids.
//!
//! On a fine grid few random starts are affordable and fewer converge, so this is the main source.
//! The work is counted in factorisations, never in seconds, so that a seed gives one result.

mod atlas;
mod level;

use crate::Options;
use crate::candidates::polish::{Candidate, Isolation, Polisher};
use crate::candidates::pool::Pool;
use crate::problem::Coarse;
use crate::refine::continuation::check_square;
use crate::{Monitor, Problem};
use atlas::Atlas;

/// Up to this many unknowns after presolve, the random search is cheaper than hopping.
const SMALL: usize = 50;

/// The operations that hopping may take for k = 1: a few seconds.
const BUDGET: f64 = 2e10;

/// Solutions beyond the k lowest that are carried up, as the order changes from grid to grid.
const SPARES: usize = 2;

/// Puts into `pool` the solutions that the model's hints lead to.
pub(crate) fn run(pool: &mut Pool, options: &Options, monitor: &Monitor) {
    let prepared = pool.prepared;
    let demand = options.thoroughness * (options.k as f64).sqrt().min(4.0);
    let budget = if prepared.unknowns() <= SMALL { 0.0 } else { BUDGET * demand };
    let roots = lowest_roots(prepared.problem, options.k, budget, options, monitor);
    let (mut polisher, is_square) = (None, check_square(prepared.problem).is_ok());
    for root in &roots {
        let scaled = prepared.to_scaled(root);
        let polished = (!monitor.should_stop()).then(|| {
            polisher.get_or_insert_with(|| Polisher::new(prepared)).polish(&scaled, monitor)
        });
        // A root that was found before a time limit passed is still listed, if the pool accepts it.
        let unpolished = (is_square && monitor.should_stop())
            .then_some(Candidate { scaled, isolation: Isolation::Regular });
        if let Some(candidate) = polished.flatten().or(unpolished) {
            pool.insert(candidate);
        }
    }
}

/// Roots in the problem's own variables, lowest first. For a problem that is not square they are
/// only starts, carried up from its coarse grid.
fn lowest_roots(
    problem: &Problem,
    k: usize,
    budget: f64,
    options: &Options,
    monitor: &Monitor,
) -> Vec<Vec<f64>> {
    let (hints, wanted) = (problem.hints(), k.saturating_add(SPARES));
    let carried = || {
        hints.coarse.iter().flat_map(|coarse| carry_up(coarse, wanted, budget, options, monitor))
    };
    if check_square(problem).is_err() || (hints.ramp.is_none() && hints.coarse.is_none()) {
        return carried().collect();
    }
    if monitor.should_stop() {
        return Vec::new();
    }
    let mut atlas = Atlas::new(problem, k, options.seed, monitor);
    atlas.follow_ramp();
    carried().for_each(|start| atlas.try_start(&start));
    atlas.hop(budget);
    atlas.into_roots(wanted)
}

/// The lowest solutions of the coarse problem, interpolated.
fn carry_up(
    coarse: &Coarse,
    k: usize,
    budget: f64,
    options: &Options,
    monitor: &Monitor,
) -> Vec<Vec<f64>> {
    let Coarse { problem, prolongation } = coarse;
    let monitor = monitor.with_share_of_time(0.5);
    let points = if monitor.should_stop() {
        Vec::new()
    } else if problem.hints().ramp.is_some() && check_square(problem).is_ok() {
        lowest_roots(problem, k, budget / 4.0, options, &monitor)
    } else {
        let options = Options::new(k).seed(options.seed).thoroughness(options.thoroughness);
        let found = crate::enumerate::run::run(problem, &options.certify(false), &monitor);
        let solutions = found.iter().flat_map(|found| found.solutions());
        solutions.map(|solution| solution.values().to_vec()).collect()
    };
    let interpolate = |point: &Vec<f64>| prolongation.iter().map(|p| p.value_at(point)).collect();
    points.iter().take(k).map(interpolate).collect()
}
