//! Proofs that a list holds the k best solutions.
//!
//! A proof splits a region until each part is shown to hold no unlisted solution better than the
//! last listed one, and lists whatever it finds on the way. Floating-point solvers only make
//! suggestions: every step that rules a point out is checked in interval arithmetic.
//!
//! ```
//! use polyrank::enumerate::{Status, Strategy, proof};
//! use polyrank::{Model, Options, enumerate_k_smallest};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.variable("x"), model.variable("y"));
//! model.equal(x * x + y * y, 4.0);
//! model.equal(x * y, 1.0);
//! model.minimize(x + 2.0 * y);
//! let options = Options::new(2).strategy(Strategy::Search).prove(proof::Options::new());
//! let found = enumerate_k_smallest(&model.build()?, options)?;
//!
//! assert_eq!(found.status(), Status::Proven);
//! assert_eq!(found.proof().map(|p| p.coverage()), Some(proof::Coverage::Everywhere));
//! # Ok::<(), polyrank::Error>(())
//! ```

mod bound;
mod boxes;
mod frame;
mod frontier;
mod ledger;
mod moments;
mod options;
mod outside;
mod prover;
mod ray;
mod region;
mod report;
mod task;

pub use options::{Method, Options};
pub use report::{Coverage, Proof};

pub(crate) use frontier::Frontier;

use crate::Status;
use crate::candidates::pool::Pool;
use crate::candidates::prepared::Prepared;
use crate::certify::{Certifier, MAX_UNKNOWNS};
use crate::{Monitor, Result};
use boxes::{Boxes, Space};
use ledger::Ledger;
use prover::Prover;
use region::Region;
use task::Task;

/// The work that is spent unasked: on certifying a list, or on refuting a problem.
const CHEAP: f64 = 1e8;

/// The end of a proof.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub(crate) status: Status,
    /// No unlisted solution in the proof's region has a lower cost.
    pub(crate) bound: Option<f64>,
    pub(crate) proof: Proof,
}

impl Verdict {
    /// For what has been shown of a whole problem by other means than the search over regions.
    pub(crate) fn everywhere(
        pool: &Pool<'_>,
        k: usize,
        status: Status,
        bound: Option<f64>,
    ) -> Self {
        let proof = Proof {
            coverage: Coverage::Everywhere,
            region: pool.prepared.problem.bounds().to_vec(),
            gap: pool
                .lowest(k)
                .last()
                .zip(bound)
                .map(|(last, bound)| relative_gap(last.cost, bound)),
            regions: 0,
            relaxations: 0,
            open_regions: 0,
            frontier: None,
        };
        Self { status, bound, proof }
    }
}

/// How far a bound lies below a cost, as a share of that; as a plain difference if it is zero.
pub(crate) fn relative_gap(cost: f64, bound: f64) -> f64 {
    (cost - bound).max(0.0) / if cost == 0.0 { 1.0 } else { cost.abs() }
}

/// Tries to prove the pool's first k members the lowest, and adds to it what it finds.
pub(crate) fn run(
    pool: &mut Pool<'_>,
    options: &Options,
    enumeration: &crate::Options,
    monitor: &Monitor,
) -> Result<Verdict> {
    let prepared = pool.prepared;
    options.check(prepared.problem)?;
    let Some(task) = Task::new(prepared, monitor) else {
        return Ok(Verdict::everywhere(pool, enumeration.k, Status::BestFound, None));
    };
    let mut ledger = Ledger::new(&task, pool, enumeration.k, options.gap, monitor);
    let listed: Vec<&[f64]> = ledger.listed().iter().map(|member| &member.point[..]).collect();
    let mut region = Region::new(&task, options.region.as_deref(), &listed, ledger.cutoff);
    if ray::exists(&task.presolved, &ledger.points(), monitor) {
        return Ok(Verdict::everywhere(pool, enumeration.k, Status::Unbounded, None));
    }

    let frontiers =
        enumeration.earlier.iter().filter_map(|earlier| earlier.proof()?.frontier.as_ref());
    let earlier = frontiers.rev().find(|frontier| frontier.fits(&task, &region, &ledger));
    let mut prover =
        Prover::new(&task, &mut ledger, &region, options, &enumeration.backend, monitor);
    if earlier.and_then(|frontier| prover.resume(frontier)).is_some() {
        log::info!("the proof goes on from an earlier one");
    }
    let tally = prover.run();
    let mut is_finished = tally.bound.min(ledger.ceiling()) >= ledger.target();
    if is_finished && ledger.lists_a_near_miss(0.2 * CHEAP, monitor) {
        log::warn!("the list is not proven: one of its points is only very nearly feasible");
        is_finished = false;
    }
    if is_finished {
        region.extend(&task, ledger.cutoff, tally.work.max(5.0 * CHEAP), monitor);
    }
    let status = match (is_finished, ledger.listed().is_empty(), region.coverage) {
        (true, true, Coverage::Everywhere) => Status::Infeasible,
        (false, ..) | (true, true, Coverage::ModelDefault | Coverage::Assumed) => Status::BestFound,
        (true, ..) => Status::Proven,
    };
    let proof = Proof {
        coverage: region.coverage,
        region: region.in_user_terms(&task),
        gap: ledger.gap_at(tally.bound),
        regions: tally.regions,
        relaxations: tally.relaxations,
        open_regions: if is_finished { 0 } else { tally.open_regions },
        frontier: (!is_finished).then_some(tally.frontier),
    };
    // With nothing left unlisted any bound holds, and the last value is the one that users expect.
    let last = ledger.listed().last().filter(|_| tally.bound == f64::INFINITY);
    let bound = last.map_or(tally.bound, |last| last.cost);
    Ok(Verdict { status, bound: bound.is_finite().then_some(bound), proof })
}

/// Certifies those of the first k members that can be: `always`, or where that is cheap.
pub(crate) fn certify_listed(pool: &mut Pool<'_>, k: usize, always: bool, monitor: &Monitor) {
    let prepared = pool.prepared;
    let mut certifier = None;
    if Certifier::unknowns(&prepared.presolved.problem) > MAX_UNKNOWNS
        || (!always && Certifier::flops(&prepared.presolved.problem) > 10.0 * CHEAP)
    {
        return;
    }
    for rank in 0..k.min(pool.members().len()) {
        let member = &pool.members()[rank];
        if member.certified || monitor.should_stop() {
            continue;
        }
        let certifier =
            certifier.get_or_insert_with(|| Certifier::of_presolved(&prepared.presolved, monitor));
        let Some(certifier) = certifier else { return };
        if certifier.certify(&prepared.presolved.reduce(&member.point)).is_some() {
            pool.mark_certified(rank);
        }
    }
}

/// Looks briefly for a certificate that the problem is infeasible or unbounded. `hints` are scaled
/// points at which a local solver ran off.
pub(crate) fn refute(
    prepared: &Prepared<'_>,
    hints: &[Vec<f64>],
    monitor: &Monitor,
) -> Option<Status> {
    /// Merely writing more terms than this in intervals would not be brief.
    const MAX_TERMS: usize = 100_000;
    let terms: usize = prepared.scaled().functions().iter().map(|p| p.terms().len()).sum();
    (terms <= MAX_TERMS).then_some(())?;
    let hints: Vec<_> = hints.iter().map(|hint| prepared.scaling.unscale(hint)).collect();
    if ray::exists(&prepared.presolved, &hints, monitor) {
        return Some(Status::Unbounded);
    }
    let (task, cutoff) = (Task::new(prepared, monitor)?, f64::INFINITY);
    let mut region = Region::new(&task, Some(prepared.problem.bounds()), &[], cutoff);
    let mut boxes = Boxes::new();
    if let Some(ranges) = region.ranges.clone() {
        boxes.open(Space::new(task.functions.clone(), ranges, None), f64::NEG_INFINITY);
    }
    boxes.is_infeasible(CHEAP, monitor).then_some(())?;
    region.extend(&task, cutoff, CHEAP, monitor);
    (region.coverage == Coverage::Everywhere).then_some(Status::Infeasible)
}
