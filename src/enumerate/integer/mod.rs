//! The enumeration of a problem with integer variables: one tree both searches and proves.

mod list;

use super::run::{DEFAULT_GAP, SHARE_BEFORE_PROOF};
use super::{Enumeration, Options, Solution, Statistics, Strategy, Support};
use crate::candidates::borderline;
use crate::candidates::prepared::Prepared;
use crate::claim::{Claim, Coverage, Evidence, Status, Tolerance};
use crate::problem::Bounds;
use crate::prove::integer::{Effort, Limits, Slices, Tally, Tree};
use crate::prove::{self, Proof};
use crate::{Error, Monitor, Problem, Result};
use list::List;

/// The search stops once its list has not improved for about this many operations.
const PATIENCE: f64 = 5e9;

/// Whether a problem is for the tree.
///
/// # Errors
/// If it has an integer variable, and an option cannot take that.
pub(super) fn applies(problem: &Problem, options: &Options) -> Result<bool> {
    let refusal = match options.strategy {
        Strategy::AllRoots => Some("the strategy of all roots"),
        Strategy::Cuts(_) => Some("the strategy of cuts"),
        _ => options.up_to_symmetry.then_some("a list up to symmetry"),
    };
    match refusal {
        Some(method) => problem.require_real(method).map(|()| false),
        None => Ok(!problem.with_binaries_as_integers().integers().is_empty()),
    }
}

pub(super) fn run(written: &Problem, options: &Options, monitor: &Monitor) -> Result<Enumeration> {
    let problem = &written.with_binaries_as_integers();
    let prepared = Prepared::new(problem);
    let gap = options.proof.as_ref().map_or(DEFAULT_GAP, |proof| proof.gap);
    // Earlier solutions were found already, so no time limit may lose them.
    let tolerance = Tolerance::new(gap, prepared.scaling.cost_unit);
    let mut list = List::new(problem, options, tolerance, &Monitor::default());
    for solution in options.earlier.iter().flat_map(Enumeration::solutions) {
        Error::check_point(solution.values(), problem.variable_count())?;
        list.visit(solution.values(), Effort::Descend);
    }
    list.monitor = monitor.clone();
    let start = &problem.hints().start;
    if !start.is_empty() {
        let value = |(i, range): (usize, &Bounds)| range.clamp(*start.get(&i).unwrap_or(&0.0));
        list.visit(
            &Vec::from_iter(problem.bounds().iter().enumerate().map(value)),
            Effort::Descend,
        );
    }
    let is_unbounded = |list: &List<'_>| {
        let points = list.lowest().iter().map(|member| prepared.presolved.reduce(&member.point));
        prove::has_ray(&prepared.presolved, &Vec::from_iter(points), monitor)
    };
    let explored = (!is_unbounded(&list)).then(|| explore(problem, &mut list, options, monitor));
    let explored = explored.filter(|(tally, _)| {
        list.cutoff() > f64::NEG_INFINITY && (tally.open == 0 || !is_unbounded(&list))
    });
    Ok(finish(written, &list, explored, options, monitor))
}

/// Runs the tree. Where a proof is to cover only a box, a search of everything comes first.
fn explore(
    problem: &Problem,
    list: &mut List<'_>,
    options: &Options,
    monitor: &Monitor,
) -> (Tally, Coverage) {
    let (mut tree, search) =
        (Tree::new(problem, None), Limits::Search(PATIENCE * options.thoroughness));
    let Some(proof) = &options.proof else {
        return (tree.run(list, search, monitor), Coverage::Everywhere);
    };
    let stated = |tree: &Tree, list: &List<'_>| {
        let listed = Vec::from_iter(list.lowest().iter().map(|member| &member.point[..]));
        tree.stated_region(problem, proof, &listed)
    };
    let mut coverage = Coverage::Everywhere;
    list.options.proof = Some(proof.clone().region(problem.bounds()));
    if stated(&tree, list).is_some() {
        list.monitor = monitor.with_share_of_time(SHARE_BEFORE_PROOF);
        let (share, full) = (list.monitor.clone(), list.options.proof.take());
        tree.run(list, search, &share);
        (list.monitor, list.options.proof) = (monitor.clone(), full);
        let region = stated(&tree, list);
        tree = Tree::new(problem, region.as_ref().map(|(region, _)| &region[..]));
        if let Some((region, origin)) = region {
            let within = |(own, range): (&Bounds, &Bounds)| {
                Bounds::new(range.clamp(own.lower), range.clamp(own.upper))
            };
            list.region = problem.bounds().iter().zip(&region).map(within).collect();
            (list.options.proof, coverage) = (Some(proof.clone().region(region)), origin);
        }
    }
    let tally = tree.run(list, Limits::Proof(proof), monitor);
    (tally, if tally.is_assumed { Coverage::Assumed } else { coverage })
}

/// Without a tally, the problem is unbounded.
fn finish(
    problem: &Problem,
    list: &List<'_>,
    explored: Option<(Tally, Coverage)>,
    options: &Options,
    monitor: &Monitor,
) -> Enumeration {
    let evidence = explored.map_or(Evidence::Ray, |(tally, coverage)| Evidence::Exclusion {
        bound: tally.bound.min(list.unlisted_bound()),
        coverage,
    });
    let Claim { status, bound, assumes_scale, gap } =
        Claim::new(list.lowest(), options.k, evidence, list.tolerance);
    if status == Status::BestFound && list.is_borderline() {
        borderline::warn();
    }
    let whole = Proof::everywhere(problem.bounds());
    let proof = explored.map_or(whole.clone(), |(tally, coverage)| Proof {
        coverage,
        region: if coverage == Coverage::Everywhere { whole.region } else { list.region.clone() },
        gap,
        regions: tally.regions,
        relaxations: list.relaxations,
        open_regions: tally.open,
        frontier: None,
        obstacle: None,
    });
    let is_exhausted = explored.is_some_and(|(tally, _)| tally.unexamined == 0);
    let support = list.statistics.support.min(Some(if is_exhausted {
        Support::Settled
    } else {
        Support::Weak
    }));
    Enumeration {
        solutions: list
            .lowest()
            .iter()
            .map(|member| Solution::new(problem, member, false))
            .collect(),
        status,
        bound: bound.map(|bound| problem.sense().sign() * bound + 0.0),
        assumes_scale,
        proof: options.proof.is_some().then_some(proof),
        statistics: Statistics {
            support,
            fewest_hits: list.lowest().len().min(1) as u64,
            ..list.statistics
        },
        ..Enumeration::empty(problem, options.k, monitor.stop())
    }
}
