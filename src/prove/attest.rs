//! Showing that the listed solutions exist.

use crate::Monitor;
use crate::candidates::pool::{Pool, Witness};
use crate::certify::{Certifier, Conditions, Critical, MAX_UNKNOWNS, Nature, Vicinity};
use crate::interval::Interval;
use crate::linalg::vector::{max_distance, max_norm};
use crate::problem::Presolved;
use std::iter::zip;

/// The work that is spent unasked on certifying one solution.
const CHEAP: f64 = 1e9;

/// Certifies those of the first k members that can be: `always`, or where that is cheap.
pub(crate) fn certify_listed(pool: &mut Pool<'_>, k: usize, always: bool, monitor: &Monitor) {
    let (prepared, presolved) = (pool.prepared, &pool.prepared.presolved);
    if pool.lowest(k).iter().all(|member| member.certified)
        || Certifier::unknowns(&presolved.problem) > MAX_UNKNOWNS
        || (!always && Certifier::flops(&presolved.problem) > CHEAP)
    {
        return;
    }
    let conditions = presolved.exact(monitor).and_then(|_| prepared.conditions());
    let Some(conditions) = conditions else { return };
    let ids: Vec<usize> = pool.lowest(k).iter().map(|member| member.id).collect();
    for id in ids.into_iter().take_while(|_| !monitor.should_stop()) {
        let Some(rank) = pool.members().iter().position(|m| m.id == id && !m.certified) else {
            continue;
        };
        let point = presolved.reduce(&pool.members()[rank].point);
        let critical = Critical::at(conditions, &point);
        let Some(critical) = critical.filter(|c| c.nature == Nature::Solution) else { continue };
        // Two points near one solution must not both be certified.
        let others = pool.members().iter().filter(|member| member.certified);
        let is_apart = others.map(|member| presolved.reduce(&member.point)).all(|other| {
            max_distance(&other, &point) > 1e-5 * max_norm(&point).max(1e-3)
                || Critical::at(conditions, &other)
                    .is_some_and(|other| !overlap(&other.enclosure, &critical.enclosure))
        });
        if is_apart {
            pool.attest(rank, solution(presolved, conditions, &critical));
        }
    }
}

/// The witness for a critical point that is a solution.
pub(super) fn solution(presolved: &Presolved, conditions: &Conditions, at: &Critical) -> Witness {
    let (point, cost) = (middle(&at.enclosure), conditions.cost.narrow_range(&at.enclosure));
    Witness { point: presolved.restore(&point), cost, is_solution: true }
}

/// The lowest feasible point that can be found at a point of the presolved problem, whose cost is
/// about `cost`. A flat minimiser is imprecise, so a simple point further off will do if it is no
/// higher.
pub(super) fn feasible_point(
    presolved: &Presolved,
    point: &[f64],
    cost: f64,
    monitor: &Monitor,
) -> Option<Witness> {
    let size = |(x, natural): (&f64, f64)| x.abs().max(natural.clamp(1e-100, 1e100));
    let sizes: Vec<f64> = zip(point, presolved.natural_sizes()).map(size).collect();
    let (functions, bounds) = (presolved.exact(monitor)?, presolved.problem.bounds());
    let vicinity = Vicinity { functions, bounds, point, sizes: &sizes };
    let snapped = |share| (!monitor.should_stop()).then(|| vicinity.snapped(share)).flatten();
    let close = [1e-9, 0.0].into_iter().filter_map(snapped).chain(vicinity.solved(monitor));
    let further = [1e-7, 1e-5, 1e-4, 1e-3].into_iter().filter_map(snapped);
    let all = close.chain(further.filter(|found| found.cost.upper() <= cost));
    let best = all.min_by(|a, b| a.cost.upper().total_cmp(&b.cost.upper()))?;
    let point = presolved.restore(&middle(&best.enclosure));
    Some(Witness { point, cost: best.cost, is_solution: false })
}

pub(super) fn middle(ranges: &[Interval]) -> Vec<f64> {
    ranges.iter().map(|range| range.midpoint()).collect()
}

pub(super) fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    zip(a, b).all(|(a, b)| a.intersection(*b).is_some())
}
