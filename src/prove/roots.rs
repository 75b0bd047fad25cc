//! Ranking all real roots of the equalities, which proves the list where no root can be missing.

use super::algebraic::Algebraic;
use super::attest::{Finding, enlist};
use crate::candidates::polish::{Candidate, Isolation, Polisher};
use crate::candidates::pool::{Pool, Witness};
use crate::candidates::prepared::Prepared;
use crate::certify::Conditions;
use crate::claim::Evidence;
use crate::interval::Interval;
use crate::poly::{Polynomial, Rational, exact, nearest};
use crate::problem::{Bounds, Enclosed, Functions};
use crate::roots::groebner::{self, Completeness};
use crate::roots::{SquareSystem, homotopy};
use crate::{Error, Monitor, Result, Stop};
use dashu_int::ops::BitTest;
use std::iter::zip;
use std::ops::RangeInclusive;

/// The exact method's time for a proof is about this, times roots³ × bits of a coefficient.
const EXACT_SECONDS: f64 = 2e-7;

/// A real root of the presolved equalities.
struct RealRoot {
    values: Vec<f64>,
    /// A box that is proven to hold it.
    enclosure: Option<Vec<RangeInclusive<Rational>>>,
    is_known_regular: bool,
}

struct RealRoots {
    roots: Vec<RealRoot>,
    /// Whether it is proven that the equalities have no other real solution.
    complete: bool,
    /// The real part of every root. Rounding the data can part a double root into a complex pair.
    real_parts: Vec<Vec<f64>>,
}

impl RealRoots {
    /// The first `unknowns` coordinates of the roots whose `signed` ones are not negative. A root for
    /// which that is in doubt loses its enclosure.
    fn unlifted(mut self, signed: &[usize], unknowns: usize) -> Self {
        self.roots.retain_mut(|root| {
            root.values.truncate(unknowns);
            let Some(mut ranges) = root.enclosure.take() else { return true };
            let is_negative = signed.iter().any(|&i| *ranges[i].end() < Rational::ZERO);
            let is_sure = signed.iter().all(|&i| *ranges[i].start() >= Rational::ZERO);
            ranges.truncate(unknowns);
            root.enclosure = is_sure.then_some(ranges);
            !is_negative
        });
        self.real_parts.iter_mut().for_each(|point| point.truncate(unknowns));
        self
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Feasibility {
    Inside,
    Outside,
    /// The root is on the boundary to within its error, or has no enclosure.
    Undecided,
}

/// The CPU seconds that [`run`] takes, roughly, or None if it would refuse the problem.
///
/// This assumes Bézout's number of paths, and so errs on the high side for sparse equations.
pub(crate) fn cost(prepared: &Prepared) -> Option<f64> {
    const SECONDS_PER_PRODUCT: f64 = 1e-6;
    let (equalities, unknowns) = (prepared.scaled().equalities(), prepared.unknowns());
    (equalities.len() == unknowns && unknowns <= homotopy::MAX_UNKNOWNS).then_some(())?;
    let mut sizes = Vec::from_iter(equalities.iter().map(|h| (h.degree(), h.terms().len())));
    if equalities.iter().any(Polynomial::has_functions) {
        let exact = prepared.presolved.exact(&Monitor::default())?;
        let lifted = Algebraic::new(&exact.equalities, &names(prepared)).ok()?;
        sizes = lifted.equations.iter().map(|h| (h.degree(), h.terms().len())).collect();
    }
    let paths: f64 = sizes.iter().map(|&(degree, _)| degree as f64).product();
    let terms: usize = sizes.iter().map(|&(_, terms)| terms).sum();
    let products = 2.0 * terms as f64 + (sizes.len() as f64 + 2.0).powi(3) / 3.0 + 100.0;
    let accepted =
        sizes.len() <= homotopy::MAX_UNKNOWNS && paths <= homotopy::DEFAULT_MAX_PATHS as f64;
    accepted.then_some(SECONDS_PER_PRODUCT * paths * products)
}

/// Adds every feasible real root to the pool. If it is proven that these are all, returns a bound on
/// those that are not among its first k. That proof may take about this many `seconds`. Presolve must
/// have left an unknown.
///
/// # Errors
/// If presolve leaves a system that is not square or not algebraic, or one that is too large.
pub(crate) fn run(
    pool: &mut Pool,
    k: usize,
    seed: u64,
    seconds: f64,
    monitor: &Monitor,
) -> Result<Option<Evidence>> {
    let (prepared, presolved) = (pool.prepared, &pool.prepared.presolved);
    let Some(exact) = presolved.exact(monitor) else { return Ok(None) };
    let lifted = Algebraic::new(&exact.equalities, &names(prepared))?;
    let unknowns = prepared.unknowns();
    if exact.equalities.len() != unknowns {
        let eliminated = prepared.problem.variable_count() - unknowns;
        let (equations, variables) = (exact.equalities.len() + eliminated, unknowns + eliminated);
        return Err(Error::NotSquare { equations, variables });
    }
    let RealRoots { roots, complete, real_parts } =
        real_roots(&lifted.equations, seed, seconds, monitor)?.unlifted(&lifted.signed, unknowns);
    if complete {
        // Whatever else the pool holds is one of these roots, or only looks like a solution.
        pool.set_aside_where(|_| true);
        for scaled in real_parts.iter().map(|point| prepared.scaling.scale(point)) {
            pool.set_aside(Candidate { scaled, isolation: Isolation::Singular });
        }
    }
    let (enclosed, bounds) =
        (Enclosed::new(exact, presolved.problem.functions()), presolved.problem.bounds());
    let conditions = Conditions::new(&enclosed, bounds);
    let judge = |root: &RealRoot| match short_point(root, &roots, exact) {
        Some(point) if !exact.is_polynomial() => {
            let region: Vec<Interval> = point.iter().map(Interval::enclosing).collect();
            let enclosure = Some(point.iter().map(|x| x.clone()..=x.clone()).collect());
            let values: Vec<f64> = point.iter().map(nearest).collect();
            let root = RealRoot { values, enclosure, is_known_regular: false };
            (feasibility(&root, &enclosed, bounds), enclosed.cost(&region), root.values)
        }
        Some(point) => {
            let is_inside = exact.inequalities.iter().all(|g| g.value_at(&point) >= Rational::ZERO)
                && zip(&point, bounds).all(|(x, bounds)| bounds.contains(nearest(x)));
            let cost = Interval::enclosing(&exact.objective.value_at(&point));
            let feasibility = if is_inside { Feasibility::Inside } else { Feasibility::Outside };
            (feasibility, cost, point.iter().map(nearest).collect())
        }
        None => {
            let region = root.enclosure.as_deref().map(in_floats);
            let cost = region.map_or(Interval::ENTIRE, |r| match exact.domain.is_smooth_on(&r) {
                true => conditions.cost.narrow_range(&r),
                false => enclosed.cost(&r),
            });
            (feasibility(root, &enclosed, bounds), cost, root.values.clone())
        }
    };
    let mut judged: Vec<_> = roots.iter().map(|root| (root, judge(root))).collect();
    judged.retain(|(_, (feasibility, ..))| *feasibility != Feasibility::Outside);

    let mut polisher = Polisher::new(prepared);
    let finding = |(root, (feasibility, cost, values)): (&RealRoot, (_, _, Vec<f64>))| {
        let scaled = prepared.scaling.scale(&values);
        let regular = root.is_known_regular || polisher.is_regular(&scaled, monitor);
        let isolation = if regular { Isolation::Regular } else { Isolation::Singular };
        let (point, is_solution) = (presolved.restore(&values), feasibility == Feasibility::Inside);
        let witness = Witness { point, cost, is_solution };
        Finding { candidate: Candidate { scaled, isolation }, witness }
    };
    let bound = enlist(pool, k, judged.into_iter().map(finding).collect(), complete);
    Ok(complete.then_some(Evidence::everywhere(bound)))
}

/// The user's names for the presolved unknowns.
fn names(prepared: &Prepared) -> Vec<String> {
    prepared.presolved.kept.iter().map(|&i| prepared.problem.names()[i].clone()).collect()
}

fn in_floats(enclosure: &[RangeInclusive<Rational>]) -> Vec<Interval> {
    let hull =
        |x: &RangeInclusive<_>| Interval::enclosing(x.start()).hull(Interval::enclosing(x.end()));
    enclosure.iter().map(hull).collect()
}

fn feasibility(root: &RealRoot, problem: &Enclosed, bounds: &[Bounds]) -> Feasibility {
    let Some(enclosure) = &root.enclosure else { return Feasibility::Undecided };
    let slack = |x: &RangeInclusive<Rational>, end: f64| {
        let [lower, upper] = [x.start(), x.end()].map(|x| Interval::enclosing(&(x - exact(end))));
        lower.hull(upper)
    };
    let ends = zip(enclosure, bounds).flat_map(|(x, &Bounds { lower, upper })| {
        [lower.is_finite().then(|| slack(x, lower)), upper.is_finite().then(|| -slack(x, upper))]
    });
    let region = in_floats(enclosure);
    let inequalities = problem.ranges(&region).skip(1 + problem.functions.equalities.len());
    let slacks: Vec<Interval> = ends.flatten().chain(inequalities).collect();
    let domain = &problem.functions.domain;
    if slacks.iter().any(|slack| slack.upper() < 0.0) || domain.misses(&region) {
        Feasibility::Outside
    } else if slacks.iter().all(|slack| slack.lower() >= 0.0) && domain.holds(&region) {
        Feasibility::Inside
    } else {
        Feasibility::Undecided
    }
}

/// The root exactly, if its coordinates are short floats such as 0 and 1. A solution of the
/// equalities that lies in its enclosure and in no other is that root.
fn short_point(
    root: &RealRoot,
    all: &[RealRoot],
    functions: &Functions<Rational>,
) -> Option<Vec<Rational>> {
    const GRID: f64 = (1 << 20) as f64;
    let short = |x: &f64| Some((x * GRID).round() / GRID).filter(|x| x.is_finite()).map(exact);
    let point: Vec<Rational> = root.values.iter().map(short).collect::<Option<_>>()?;
    let holds = |root: &RealRoot| {
        root.enclosure
            .as_ref()
            .is_some_and(|ranges| zip(ranges, &point).all(|(r, x)| r.contains(x)))
    };
    let is_zero = |h: &Polynomial<Rational>| h.fix(|i| Some(point[i].clone())).is_zero();
    let is_root = holds(root)
        && all.iter().all(|other| other.enclosure.is_some() || functions.is_polynomial())
        && functions.equalities.iter().all(is_zero)
        && all.iter().filter(|other| holds(other)).count() == 1;
    is_root.then_some(point)
}

/// By homotopy, and where that leaves room for other roots and it is cheap, by the exact method.
fn real_roots(
    equalities: &[Polynomial<Rational>],
    seed: u64,
    seconds: f64,
    monitor: &Monitor,
) -> Result<RealRoots> {
    let equations = equalities.iter().map(|h| h.map(|c| c.clone().into())).collect();
    let system = SquareSystem::unnamed(vec![String::new(); equalities.len()].into(), equations)?;
    let found = homotopy::solve_monitored(&system, &homotopy::Options::new().seed(seed), monitor)?;
    log::debug!("all roots: {}", found.paths());

    let real_part = |root: &homotopy::Root| root.values().iter().map(|value| value.re).collect();
    let real_parts = found.roots().iter().map(real_part).collect();
    let paths = found.paths();
    let count = (paths.regular + paths.singular + paths.failed) as f64;
    if !found.is_complete()
        && !found.has_positive_dimension()
        && found.stop() == Stop::Done
        && EXACT_SECONDS * count.powi(3) * coefficient_bits(equalities) <= seconds
        && let Some(roots) = exact_roots(&system, seed, monitor)
    {
        return Ok(RealRoots { roots, complete: true, real_parts });
    }
    let real = |root: &homotopy::Root| RealRoot {
        values: real_part(root),
        enclosure: root.enclosure().and_then(|region| {
            let exactly = |x: Interval| x.is_bounded().then(|| exact(x.lower())..=exact(x.upper()));
            region.iter().map(|value| exactly(value.re)).collect()
        }),
        is_known_regular: root.is_certified(),
    };
    Ok(RealRoots {
        roots: found.real_roots().iter().map(real).collect(),
        complete: found.is_complete(),
        real_parts,
    })
}

/// The real roots, if the exact method proves that they are all. Its limits are not the user's
/// fault, so a refusal is only a missing proof.
fn exact_roots(system: &SquareSystem, seed: u64, monitor: &Monitor) -> Option<Vec<RealRoot>> {
    let options = groebner::Options::new().seed(seed).proof(groebner::ProofEffort::Thorough);
    let found = groebner::solve_with(system, &options, monitor)
        .inspect_err(|error| log::debug!("no exact proof: {error}"))
        .ok()
        .filter(|found| {
            found.completeness() == Completeness::Proven && found.stop() == Stop::Done
        })?;
    let is_known_regular = found.complex_count().map(|count| count as u64) == found.degree();
    let real = |root: &groebner::RealRoot| {
        let enclosure = Some(root.enclosure().to_vec());
        RealRoot { values: root.values().to_vec(), enclosure, is_known_regular }
    };
    Some(found.real_roots().iter().map(real).collect())
}

/// The mean length of a coefficient.
fn coefficient_bits(equations: &[Polynomial<Rational>]) -> f64 {
    let coefficients = || equations.iter().flat_map(Polynomial::terms).map(|(_, c)| c);
    let bits: usize =
        coefficients().map(|c| c.numerator().bit_len() + c.denominator().bit_len()).sum();
    bits as f64 / coefficients().count() as f64
}
