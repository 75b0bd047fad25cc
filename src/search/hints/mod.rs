//! Solutions from what the model offers: start values, a parameter to continue in, and coarser grids.
//!
//! The work is counted in factorisations, never in seconds, so that a seed gives one result.

mod atlas;
mod level;

use super::request::Request;
use crate::candidates::orbits::Quota;
use crate::candidates::polish::{Candidate, Isolation, Polisher};
use crate::candidates::pool::Pool;
use crate::candidates::prepared::Prepared;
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

/// How far hints are pursued.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    /// To the solutions that they name.
    Follow,
    /// From there on to their neighbours.
    Hop,
}

/// A whole search of a coarse problem, which returns its points by rank.
pub(super) type CoarseSearch<'a> = &'a dyn Fn(&Prepared, Request, &Monitor) -> Vec<Vec<f64>>;

/// Puts into `pool` the solutions that the model's hints lead to.
pub(super) fn run(
    pool: &mut Pool,
    request: Request,
    effort: Effort,
    search: CoarseSearch,
    monitor: &Monitor,
) {
    let (prepared, k) = (pool.prepared, request.quota.k);
    let demand = request.thoroughness * (k as f64).sqrt().min(4.0);
    let hops = effort == Effort::Hop && prepared.unknowns() > SMALL;
    let mut roots = lowest_roots(
        prepared.problem,
        k,
        if hops { BUDGET * demand } else { 0.0 },
        request,
        search,
        monitor,
    );
    let given = &prepared.problem.hints().start;
    if !given.is_empty() {
        roots.push(
            (0..prepared.problem.variable_count())
                .map(|i| given.get(&i).copied().unwrap_or(0.0))
                .collect(),
        );
    }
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
    request: Request,
    search: CoarseSearch,
    monitor: &Monitor,
) -> Vec<Vec<f64>> {
    let (hints, wanted) = (problem.hints(), k.saturating_add(SPARES));
    let carried = || {
        hints
            .coarse
            .iter()
            .flat_map(|coarse| carry_up(coarse, wanted, budget, request, search, monitor))
    };
    if check_square(problem).is_err() || (hints.ramp.is_none() && hints.coarse.is_none()) {
        return carried().collect();
    }
    if monitor.should_stop() {
        return Vec::new();
    }
    let mut atlas = Atlas::new(problem, k, request.seed, monitor);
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
    request: Request,
    search: CoarseSearch,
    monitor: &Monitor,
) -> Vec<Vec<f64>> {
    let Coarse { problem, prolongation } = coarse;
    let monitor = monitor.with_share_of_time(0.5);
    let points = if monitor.should_stop() {
        Vec::new()
    } else if problem.hints().ramp.is_some() && check_square(problem).is_ok() {
        lowest_roots(problem, k, budget / 4.0, request, search, &monitor)
    } else {
        let request = Request { quota: Quota { k, ..request.quota }, earlier_starts: 0, ..request };
        Prepared::watched(problem, &monitor)
            .map_or_else(Vec::new, |prepared| search(&prepared, request, &monitor))
    };
    let interpolate = |point: &Vec<f64>| prolongation.iter().map(|p| p.value_at(point)).collect();
    points.iter().take(k).map(interpolate).collect()
}
