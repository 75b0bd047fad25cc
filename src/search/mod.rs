//! Finding solutions, with no proof that they are the lowest.
//!
//! A discretised PDE is searched among smooth functions, by [`field`]. Any other problem, and one whose
//! grid is too coarse for that, is searched among all vectors, by [`general`]. What the model's
//! [`hints`] lead to is added, and steers neither.

pub(crate) mod estimate;
mod field;
mod general;
mod hints;
mod random;
mod request;
mod rule;

pub(crate) use request::{Report, Request};
pub use request::{Statistics, Support};

use crate::Monitor;
use crate::candidates::orbits;
use crate::candidates::polish::Candidate;
use crate::candidates::pool::Pool;
use crate::candidates::prepared::Prepared;
use estimate::{Allowance, Estimate};
use field::Resolution;
use hints::Effort;

/// Up to this many unknowns no grid is fine, and rough solutions are looked for in any case.
const COARSE: usize = 30;
/// With more unknowns, starts that are not smooth all but never converge.
const ROUGH: usize = 300;
/// The share of its usual work that the general search does once the smooth solutions are known.
const AFTER_FIELD: f64 = 0.25;

/// Fills the pool.
pub(crate) fn run(pool: &mut Pool, request: Request, monitor: &Monitor) -> Report {
    let prepared = pool.prepared;
    let smooth = field::run(pool, request, monitor);
    let is_fine = smooth.is_some_and(|(_, resolution)| resolution == Resolution::Fine)
        && prepared.unknowns() > COARSE;

    // Hints go first, since they are the quickest way to something, but into a pool of their own.
    let (mut hinted, effort) =
        (Pool::new(prepared), if is_fine { Effort::Follow } else { Effort::Hop });
    let search_coarse = |prepared: &Prepared, request: Request, monitor: &Monitor| {
        let mut pool = Pool::new(prepared);
        run(&mut pool, request, monitor);
        pool.members().iter().map(|member| member.point.clone()).collect()
    };
    let has_found = |pool: &Pool| !pool.members().is_empty();
    let is_last = is_fine || (smooth.is_some() && prepared.unknowns() > ROUGH);
    hints::run(
        &mut hinted,
        request,
        effort,
        &search_coarse,
        &monitor.with_share_of_time(if is_last { 1.0 } else { 0.5 }),
    );

    let listed = |pool: &Pool| {
        Vec::from_iter(pool.lowest(request.quota.members(pool)).iter().map(|member| member.id))
    };
    let earlier = smooth.map_or_else(Statistics::default, |(statistics, _)| statistics);
    let mut report = if is_fine || (is_last && (has_found(pool) || has_found(&hinted))) {
        let allowance = if is_fine { Allowance::Slight } else { Allowance::Full };
        let estimate = Estimate::new(prepared, request.backend, allowance, monitor);
        Report {
            statistics: earlier,
            escapes: Vec::new(),
            bound: estimate.and_then(|estimate| estimate.bound),
        }
    } else {
        let share = if smooth.is_some() { AFTER_FIELD } else { 1.0 };
        let before = listed(pool);
        let mut report = general::run(
            pool,
            Request { thoroughness: share * request.thoroughness, ..request },
            monitor,
        );
        let rough = report.statistics;
        if rough.support < earlier.support && listed(pool) == before && !monitor.should_stop() {
            report.statistics = earlier;
        }
        report.statistics.starts = earlier.starts + rough.starts;
        report.statistics.iterations = earlier.iterations + rough.iterations;
        report
    };

    let grace = monitor.with_grace();
    orbits::close_list(pool, request.quota, &grace);
    let unhinted = listed(pool);
    for member in hinted.members() {
        pool.insert(Candidate { scaled: member.scaled.clone(), isolation: member.isolation });
    }
    orbits::close_list(pool, request.quota, &grace);
    if listed(pool) != unhinted {
        report.statistics.fewest_hits = 0;
        report.statistics.support = report.statistics.support.min(Some(Support::Weak));
    }
    report
}
