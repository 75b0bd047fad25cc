//! A proof from its start to its evidence.

use super::boxes::{Boxes, Space};
use super::grid::{self, Outcome};
use super::ledger::Ledger;
use super::options::{Method, Options};
use super::prover::Prover;
use super::ray;
use super::region::Region;
use super::report::Proof;
use super::task::Task;
use crate::Monitor;
use crate::candidates::pool::Pool;
use crate::candidates::prepared::Prepared;
use crate::claim::{Coverage, Evidence, Tolerance};
use crate::sdp::Backend;
use std::sync::Arc;

/// The work that is spent unasked on refuting a problem.
const CHEAP: f64 = 1e8;
/// Where no route for grids applies to a PDE, its nodal values are branched on: without a limit up to the
/// first number of unknowns, and with that much work up to the second.
const NODAL_UNKNOWNS: [usize; 2] = [60, 1500];
const NODAL_WORK: f64 = 3e7;

/// What a proof is asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    pub(crate) k: usize,
    pub(crate) tolerance: Tolerance,
    /// Solutions that cost more are of no interest, however short the list.
    pub(crate) cutoff: f64,
    pub(crate) options: &'a Options,
    pub(crate) backend: &'a Arc<dyn Backend>,
    /// Proofs that this one may go on from, the latest last.
    pub(crate) earlier: &'a [&'a Proof],
}

/// Tries to rule out all that is lower than the pool's first k members, and adds to the pool what
/// it finds. The proof's gap is left for the claim to fill in.
pub(crate) fn run(
    pool: &mut Pool<'_>,
    request: Request<'_>,
    monitor: &Monitor,
) -> (Evidence, Proof) {
    let Request { k, tolerance, cutoff, options, .. } = request;
    let goal = grid::Goal { k, tolerance, cutoff, options };
    let on_grid =
        (options.method == Method::Auto).then(|| grid::run(pool, goal, monitor)).flatten();
    let Some(Outcome { evidence, proof }) = on_grid else {
        return on_nodes(pool, request, f64::INFINITY, monitor);
    };
    let unknowns = pool.prepared.unknowns();
    if proof.obstacle.is_none() || unknowns > NODAL_UNKNOWNS[1] {
        return (evidence, proof);
    } else if unknowns <= NODAL_UNKNOWNS[0] {
        return on_nodes(pool, request, f64::INFINITY, monitor);
    }
    // The first bound speaks of the list as it is now.
    let mut trial = pool.clone();
    let nodal = on_nodes(&mut trial, request, NODAL_WORK, monitor);
    if nodal.1.open_regions > 0 {
        return (evidence, proof);
    }
    *pool = trial;
    nodal
}

/// Branches on the unknowns themselves, until the boxes have taken `max_work` operations.
fn on_nodes(
    pool: &mut Pool<'_>,
    request: Request<'_>,
    max_work: f64,
    monitor: &Monitor,
) -> (Evidence, Proof) {
    let Request { k, tolerance, cutoff, options, backend, earlier } = request;
    let whole = Proof::everywhere(pool.prepared.problem.bounds());
    let Some(task) = Task::new(pool.prepared, monitor) else {
        return (Evidence::Nothing, Proof { open_regions: 1, ..whole });
    };
    let mut ledger = Ledger::new(&task, pool, k, tolerance, monitor);
    ledger.cutoff = ledger.cutoff.min(cutoff);
    if ray::exists(&task.presolved, &ledger.points(), monitor) {
        return (Evidence::Ray, whole);
    } else if ledger.is_unique && matches!(ledger.listed(), [only] if only.certified) {
        return (Evidence::everywhere(f64::INFINITY), whole);
    } else if ledger.floor >= ledger.cutoff {
        return (Evidence::everywhere(ledger.floor), whole);
    }
    let listed: Vec<&[f64]> = ledger.listed().iter().map(|member| &member.point[..]).collect();
    let mut region = Region::new(&task, options.region.as_deref(), &listed, ledger.cutoff);

    let frontiers = earlier.iter().filter_map(|proof| proof.frontier.as_ref());
    let earlier = frontiers.rev().find(|frontier| frontier.fits(&task, &region, &ledger));
    let mut prover = Prover::new(&task, &mut ledger, &region, options, backend, monitor);
    prover.max_work = max_work;
    if earlier.and_then(|frontier| prover.resume(frontier)).is_some() {
        log::info!("the proof goes on from an earlier one");
    }
    let tally = prover.run();
    let is_finished = tally.bound >= cutoff || ledger.is_met_by(tally.bound);
    if is_finished {
        let lowest = tolerance.cutoff(&ledger.listed()[..ledger.listed().len().min(1)]);
        let lowest = Some(lowest).filter(|&lowest| ledger.floor < lowest);
        region.extend(&task, tally.bound, lowest, tally.work.max(5.0 * CHEAP), monitor);
    }
    let proof = Proof {
        coverage: region.coverage,
        region: region.in_user_terms(&task, options.region.as_deref()),
        gap: None,
        regions: tally.regions,
        relaxations: tally.relaxations,
        open_regions: if is_finished { 0 } else { tally.open_regions },
        frontier: (!is_finished).then_some(tally.frontier),
        obstacle: None,
    };
    (Evidence::Exclusion { bound: tally.bound, coverage: region.coverage }, proof)
}

/// Looks briefly for a certificate that the problem is infeasible or unbounded. `hints` are scaled
/// points at which a local solver ran off.
pub(crate) fn refute(
    prepared: &Prepared<'_>,
    hints: &[Vec<f64>],
    monitor: &Monitor,
) -> Option<Evidence> {
    /// Merely writing more terms than this in intervals would not be brief.
    const MAX_TERMS: usize = 100_000;
    let terms: usize = prepared.scaled().functions().iter().map(|p| p.terms().len()).sum();
    (terms <= MAX_TERMS).then_some(())?;
    let hints: Vec<_> = hints.iter().map(|hint| prepared.scaling.unscale(hint)).collect();
    if ray::exists(&prepared.presolved, &hints, monitor) {
        return Some(Evidence::Ray);
    }
    let (task, cutoff) = (Task::new(prepared, monitor)?, f64::INFINITY);
    let mut region = Region::new(&task, Some(prepared.problem.bounds()), &[], cutoff);
    let mut boxes = Boxes::new();
    if let Some(ranges) = region.ranges.clone() {
        boxes.open(Space::new(task.enclosed.clone(), ranges, None), f64::NEG_INFINITY);
    }
    boxes.is_infeasible(CHEAP, monitor).then_some(())?;
    region.extend(&task, cutoff, Some(cutoff), CHEAP, monitor);
    (region.coverage == Coverage::Everywhere).then_some(Evidence::EMPTY)
}
