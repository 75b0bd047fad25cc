//! From a problem's structure to a route, and from the roots that it finds to the list.

use super::chain::{Chain, Order};
use super::found::Found;
use super::modes::Modes;
use super::separable::{Separable, is_coercive};
use super::tree::{self, Tally};
use super::{barrier, invariance};
use crate::Monitor;
use crate::candidates::polish::{Candidate, Isolation};
use crate::candidates::pool::{Member, Pool, Witness};
use crate::candidates::prepared::Prepared;
use crate::certify::{Equations, Kantorovich, Nature, Root};
use crate::claim::{Coverage, Evidence, Tolerance};
use crate::interval::{Interval, is_inside};
use crate::linalg::vector::{max_distance, max_norm};
use crate::problem::{Bounds, Elliptic};
use crate::prove::attest::{Finding, enlist, middle};
use crate::prove::{Obstacle, Options, Proof, region};
use std::iter::zip;

/// With no more unknowns, branching on them all is as quick.
const FEW_UNKNOWNS: usize = 12;

#[derive(Clone, Copy, Debug)]
pub(in crate::prove) struct Goal<'a> {
    pub(in crate::prove) k: usize,
    pub(in crate::prove) tolerance: Tolerance,
    /// Solutions that cost more are of no interest.
    pub(in crate::prove) cutoff: f64,
    pub(in crate::prove) options: &'a Options,
}

pub(in crate::prove) struct Outcome {
    pub(in crate::prove) evidence: Evidence,
    pub(in crate::prove) proof: Proof,
}

/// The box that is covered, and what is known of the roots in it that are low enough to matter.
struct Scope {
    coverage: Coverage,
    /// The problem's bounds, within any box that was stated.
    stated: Vec<Interval>,
    /// `None` if there is no such root.
    derived: Option<(Vec<Interval>, Separable)>,
}

/// `None` unless the problem is a discretised PDE that has equations for all its solutions.
pub(in crate::prove) fn run(
    pool: &mut Pool<'_>,
    goal: Goal<'_>,
    monitor: &Monitor,
) -> Option<Outcome> {
    let prepared = pool.prepared;
    (prepared.unknowns() > FEW_UNKNOWNS && goal.options.max_regions > 0).then_some(())?;
    let elliptic = prepared.elliptic()?;
    let test = Kantorovich::new(Equations::new(&prepared.presolved, Some(elliptic), monitor)?)?;
    let equations = &test.equations;
    // An energy's minimisers are roots only if nothing constrains them, and its least value must be one.
    let is_free = || {
        equations.rows.len() == equations.unknowns()
            && !elliptic.is_constrained()
            && equations.functions.domain.is_whole()
            && is_coercive(&equations.cost.polynomial, equations.unknowns())
    };
    (!equations.is_stationarity || is_free()).then_some(())?;
    let last = pool.members().get(goal.k - 1);
    let cutoff =
        last.map_or(goal.cutoff, |last| goal.cutoff.min(goal.tolerance.just_above(last.cost)));
    let scope = Scope::choose(pool, equations, elliptic, Goal { cutoff, ..goal }, monitor)?;

    let group = match &scope.derived {
        Some((ranges, _)) if ranges.iter().all(|range| range.is_bounded()) => {
            let candidates = prepared.symmetry(monitor).restricted(&prepared.presolved.kept);
            invariance::exact_group(candidates, equations, &scope.stated, monitor)
        }
        _ => Vec::new(),
    };
    let is_singular =
        pool.lowest(goal.k).iter().any(|member| member.isolation != Isolation::Regular);
    let explore = |(ranges, separable): &(Vec<Interval>, Separable)| {
        let order = Order::new(equations);
        let Goal { k, tolerance, options, .. } = goal;
        let modes = match &order {
            _ if is_singular => return Err(Obstacle::Singular),
            Some(order) if order.seeds() == 1 && !group.is_empty() => Err(Obstacle::Structure),
            _ => Modes::new(&test, ranges, &group, monitor),
        };
        match (modes, order) {
            (Ok(modes), _) => {
                let mut found = Found::new(equations, &group, k, tolerance, cutoff);
                let tally = tree::run(&modes, &mut found, separable.floor, options, monitor);
                Ok(harvest(found, tally))
            }
            (_, Some(order)) if !group.is_empty() => {
                let chain = Chain::new(order, &test, ranges, separable, &group);
                let mut found = Found::new(equations, chain.group(), k, tolerance, cutoff);
                let tally = tree::run(&chain, &mut found, separable.floor, options, monitor);
                Ok(harvest(found, tally))
            }
            (_, Some(_)) => Err(Obstacle::NoBound),
            (Err(obstacle), None) => Err(obstacle),
        }
    };
    let empty = Tally { bound: cutoff, regions: 0, open: 0, is_stuck: false };
    let (roots, tally, obstacle) =
        match scope.derived.as_ref().map(|derived| (explore(derived), derived)) {
            None => (Vec::new(), empty, None),
            Some((Ok((roots, tally)), _)) => {
                (roots, tally, tally.is_stuck.then_some(Obstacle::Singular))
            }
            Some((Err(obstacle), (_, separable))) => {
                let tally = Tally { bound: separable.floor.min(cutoff), open: 1, ..empty };
                (Vec::new(), tally, (!monitor.should_stop()).then_some(obstacle))
            }
        };
    let bound = tally.bound.min(replace_members(pool, roots, &scope.stated, tally.bound, goal));
    let proof = Proof {
        coverage: scope.coverage,
        region: scope.in_user_terms(prepared),
        regions: tally.regions,
        open_regions: tally.open,
        obstacle,
        ..Proof::everywhere(&[])
    };
    Some(Outcome { evidence: Evidence::Exclusion { bound, coverage: scope.coverage }, proof })
}

fn harvest(found: Found<'_>, tally: Tally) -> (Vec<(Root, Interval)>, Tally) {
    let is_doubtful = found.doubt < tally.bound;
    let tally = Tally {
        bound: tally.bound.min(found.doubt),
        open: tally.open + u64::from(is_doubtful),
        is_stuck: tally.is_stuck || is_doubtful,
        ..tally
    };
    (found.roots, tally)
}

impl Scope {
    /// Everywhere if the roots are bounded, unless a box was given. Otherwise within the model's box.
    fn choose(
        pool: &Pool<'_>,
        equations: &Equations<'_>,
        elliptic: &Elliptic,
        goal: Goal<'_>,
        monitor: &Monitor,
    ) -> Option<Self> {
        let Prepared { problem, presolved, .. } = pool.prepared;
        let own = Vec::from_iter(equations.bounds.iter().map(|&bounds| Interval::from(bounds)));
        let within = |coverage, stated: Vec<Interval>| {
            let derived = derive(equations, elliptic, stated.clone(), goal.cutoff, monitor)?;
            Some(Self { coverage, stated, derived })
        };
        let whole = within(Coverage::Everywhere, own.clone())?;
        let Some((ranges, _)) = whole.derived.as_ref().filter(|_| !equations.is_stationarity)
        else {
            return Some(whole);
        };
        let (coverage, limits) = match &goal.options.region {
            Some(given) => (Coverage::Given, given.iter().map(|&range| range.into()).collect()),
            None => {
                let listed =
                    Vec::from_iter(pool.lowest(goal.k).iter().map(|member| &member.point[..]));
                (Coverage::ModelDefault, region::model_default(problem, &listed))
            }
        };
        let limits = Vec::from_iter(presolved.kept.iter().map(|&i| limits[i]));
        if is_inside(ranges, &limits) {
            return Some(whole);
        }
        match zip(own, &limits).map(|(a, &b)| a.intersection(b)).collect() {
            Some(stated) => within(coverage, stated),
            None => Some(Self { coverage, stated: limits, derived: None }),
        }
    }

    fn in_user_terms(&self, prepared: &Prepared<'_>) -> Vec<Bounds> {
        let mut bounds = prepared.problem.bounds().to_vec();
        if self.coverage != Coverage::Everywhere {
            zip(&prepared.presolved.kept, &self.stated)
                .for_each(|(&i, &range)| bounds[i] = range.into());
        }
        bounds
    }
}

/// Bounds on the roots in a box that cost at most `cutoff`, if there may be any. `None` after a stop.
fn derive(
    equations: &Equations<'_>,
    elliptic: &Elliptic,
    mut ranges: Vec<Interval>,
    cutoff: f64,
    monitor: &Monitor,
) -> Option<Option<(Vec<Interval>, Separable)>> {
    let members = |field: &std::ops::Range<usize>| {
        let mut members = elliptic.layout.order[field.clone()].to_vec();
        members.sort_unstable();
        members
    };
    let fields = Vec::from_iter(elliptic.layout.fields.iter().map(members));
    let Some(()) = barrier::confine(&equations.rows, &fields, &mut ranges, monitor) else {
        return Some(None);
    };
    let separable = Separable::new(equations, &ranges, monitor)?;
    if ranges.iter().all(|range| range.is_bounded()) || cutoff == f64::INFINITY {
        return Some(Some((ranges, separable)));
    }
    let before = ranges.clone();
    let is_left =
        separable.confine(&mut ranges, cutoff, monitor).and_then(|()| match ranges == before {
            true => Some(()),
            false => barrier::confine(&equations.rows, &fields, &mut ranges, monitor),
        });
    Some(is_left.map(|()| (ranges, separable)))
}

/// Puts the roots in the pool, in place of the members that lie at one, and of those in the box that cost
/// less than `bound`, which are none. Returns a bound on the roots that are not then listed as certified.
fn replace_members(
    pool: &mut Pool<'_>,
    roots: Vec<(Root, Interval)>,
    stated: &[Interval],
    bound: f64,
    goal: Goal<'_>,
) -> f64 {
    let Prepared { presolved, scaling, .. } = pool.prepared;
    let points = Vec::from_iter(roots.iter().map(|(root, _)| middle(&root.enclosure)));
    let is_replaced = |member: &Member| {
        let point = presolved.reduce(&member.point);
        let is_at =
            |root: &Vec<f64>| max_distance(root, &point) <= 1e-5 * max_norm(&point).max(1e-3);
        let is_covered = zip(stated, &point).all(|(range, &x)| range.contains(x));
        points.iter().any(is_at)
            || (is_covered && member.cost + 0.5 * goal.tolerance.slack(member) < bound)
    };
    pool.set_aside_where(is_replaced);
    let finding = |((root, cost), point): ((Root, Interval), Vec<f64>)| Finding {
        candidate: Candidate { scaled: scaling.scale(&point), isolation: Isolation::Regular },
        witness: Witness {
            point: presolved.restore(&point),
            cost,
            is_solution: root.nature == Nature::Solution,
        },
    };
    let possible = zip(roots, points).filter(|((root, _), _)| root.nature != Nature::NoSolution);
    enlist(pool, goal.k, possible.map(finding).collect(), true)
}
