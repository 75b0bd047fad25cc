//! Showing that the listed solutions exist.

use crate::Monitor;
use crate::candidates::polish::Candidate;
use crate::candidates::pool::{Insertion, Member, Pool, Witness};
use crate::candidates::prepared::Prepared;
use crate::certify::{
    Certifier, Conditions, Critical, Equations, Kantorovich, MAX_UNKNOWNS, Nature, Vicinity,
};
use crate::interval::Interval;
use crate::linalg::vector::{max_distance, max_norm};
use crate::problem::Presolved;
use rayon::prelude::*;
use std::iter::zip;

/// The work that is spent unasked on certifying one solution with dense matrices.
const CHEAP: f64 = 1e9;
/// The same for a whole list with sparse ones: about what the shortest search of a field takes.
const CHEAP_LIST: f64 = 1e9;
/// Roughly the operations of the sparse test for each term, once and for each solution, and for each
/// number of its factor.
const WORK_PER_TERM: [f64; 2] = [8e3, 2e3];
const WORK_PER_FILL: f64 = 300.0;
/// Up to this many unknowns the dense test comes first, since it also uses the forms as written.
const FEW_UNKNOWNS: usize = 100;

/// Certifies those of the first k members that can be: `always`, or where that is cheap.
pub(crate) fn certify_listed(pool: &mut Pool<'_>, k: usize, always: bool, monitor: &Monitor) {
    let steps = [certify_densely, certify_sparsely];
    let is_small = pool.prepared.unknowns() <= FEW_UNKNOWNS;
    for step in if is_small { steps } else { [steps[1], steps[0]] } {
        step(pool, k, always, monitor);
    }
}

fn certify_densely(pool: &mut Pool<'_>, k: usize, always: bool, monitor: &Monitor) {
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
        let critical = Critical::at(conditions, &presolved.reduce(&pool.members()[rank].point));
        let Some(critical) = critical.filter(|c| c.nature == Nature::Solution) else { continue };
        let enclose = |other: &[f64]| Some(Critical::at(conditions, other)?.enclosure);
        if is_apart(pool, rank, &critical.enclosure, enclose) {
            pool.attest(rank, solution(presolved, conditions, &critical));
        }
    }
}

/// This also verifies the indices of an energy's critical points.
fn certify_sparsely(pool: &mut Pool<'_>, k: usize, always: bool, monitor: &Monitor) {
    let (prepared, presolved) = (pool.prepared, &pool.prepared.presolved);
    let is_large = prepared.unknowns() > FEW_UNKNOWNS;
    let is_open = |member: &&Member| match member.certified {
        true => member.verified_index.is_none() && has_index(prepared),
        false => is_large,
    };
    let open = Vec::from_iter(pool.lowest(k).iter().filter(is_open));
    let terms: usize = presolved.problem.functions().iter().map(|p| p.terms().len()).sum();
    let work = terms as f64 * (WORK_PER_TERM[0] + open.len() as f64 * WORK_PER_TERM[1]);
    if open.is_empty() || !Equations::fit(presolved) || (!always && work > CHEAP_LIST) {
        return;
    }
    let is_cheap = |test: &Kantorovich<'_>| {
        always || work + WORK_PER_FILL * (open.len() * test.ldl().fill()) as f64 <= CHEAP_LIST
    };
    let equations = Equations::new(presolved, prepared.elliptic(), monitor);
    let Some(test) = equations.and_then(Kantorovich::new).filter(is_cheap) else { return };
    let certify = |member: &&Member| {
        let root =
            (!monitor.should_stop()).then(|| test.at(&presolved.reduce(&member.point)))??;
        let cost = test.equations.cost.narrow_range(&root.enclosure);
        (root.nature == Nature::Solution).then_some((member.id, root.enclosure, root.index, cost))
    };
    let roots: Vec<_> = open.par_iter().filter_map(certify).collect();
    for (id, enclosure, index, cost) in roots {
        let Some(rank) = pool.members().iter().position(|member| member.id == id) else { continue };
        if is_apart(pool, rank, &enclosure, |other| Some(test.at(other)?.enclosure)) {
            pool.set_verified_index(rank, index);
            if !pool.members()[rank].certified {
                let point = presolved.restore(&middle(&enclosure));
                pool.attest(rank, Witness { point, cost, is_solution: true });
            }
        }
    }
}

fn has_index(prepared: &Prepared<'_>) -> bool {
    prepared.elliptic().is_some_and(|elliptic| elliptic.constraints.is_some())
}

/// Whether the solution in an enclosure at one member is that of no other certified member.
fn is_apart(
    pool: &Pool<'_>,
    rank: usize,
    enclosure: &[Interval],
    enclose: impl Fn(&[f64]) -> Option<Vec<Interval>>,
) -> bool {
    let (presolved, members) = (&pool.prepared.presolved, pool.members());
    let point = presolved.reduce(&members[rank].point);
    let others = members.iter().filter(|other| other.certified && other.id != members[rank].id);
    others.map(|other| presolved.reduce(&other.point)).all(|other| {
        max_distance(&other, &point) > 1e-5 * max_norm(&point).max(1e-3)
            || enclose(&other).is_some_and(|other| !overlap(&other, enclosure))
    })
}

/// A root that a proof has met, and that may be a solution.
pub(super) struct Finding {
    pub(super) candidate: Candidate,
    /// With `is_solution` only if that is proven.
    pub(super) witness: Witness,
}

/// Adds roots to the pool, and returns a bound on those that are not then listed as certified. If they
/// `are_distinct`, from each other and from the members, none is lost however near another it lies.
pub(super) fn enlist(
    pool: &mut Pool<'_>,
    k: usize,
    mut roots: Vec<Finding>,
    are_distinct: bool,
) -> f64 {
    roots.sort_by_key(|root| !root.witness.is_solution);
    // The id of each root that is certified in the pool, and its least cost.
    let mut ranked = Vec::new();
    for Finding { candidate, witness } in roots {
        let (is_solution, least) = (witness.is_solution, witness.cost.lower());
        let insert = if are_distinct && is_solution { Pool::insert_distinct } else { Pool::insert };
        let mut id = None;
        if let (Insertion::New(rank), true) = (insert(pool, candidate), is_solution) {
            id = Some(pool.members()[rank].id);
            pool.attest(rank, witness);
        }
        ranked.push((id, least));
    }
    ranked.retain(|(id, _)| pool.lowest(k).iter().all(|member| Some(member.id) != *id));
    ranked.into_iter().map(|(_, cost)| cost.min(f64::MAX)).fold(f64::INFINITY, f64::min)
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
