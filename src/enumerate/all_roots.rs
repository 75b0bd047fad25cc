//! Ranking all real roots of the equalities, which proves the list where no root can be missing.

use super::Options;
use crate::candidates::polish::{Candidate, Isolation, Polisher};
use crate::candidates::pool::{Insertion, Pool};
use crate::candidates::prepared::Prepared;
use crate::interval::Interval;
use crate::poly::{Polynomial, Rational, exact};
use crate::problem::{Bounds, Functions, Presolved};
use crate::roots::groebner::{self, Completeness};
use crate::roots::{SquareSystem, homotopy};
use crate::{Error, Monitor, Result, Stop};
use dashu_int::ops::BitTest;
use std::iter::zip;

/// The exact method's time for a proof is about this, times roots³ × bits of a coefficient.
const EXACT_SECONDS: f64 = 2e-7;
/// The relative difference of cost below which a proof does not order two roots.
const GAP: f64 = 1e-9;

/// A real root of the presolved equalities.
struct RealRoot {
    values: Vec<f64>,
    /// A box that is proven to hold it.
    enclosure: Option<Vec<Interval>>,
    is_known_regular: bool,
}

struct RealRoots {
    roots: Vec<RealRoot>,
    /// Whether it is proven that the equalities have no other real solution.
    complete: bool,
    /// The real part of every root. Rounding the data can part a double root into a complex pair.
    real_parts: Vec<Vec<f64>>,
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
pub(super) fn cost(prepared: &Prepared) -> Option<f64> {
    const SECONDS_PER_PRODUCT: f64 = 1e-6;
    let (equalities, unknowns) = (prepared.scaled().equalities(), prepared.unknowns());
    let paths: f64 = equalities.iter().map(|h| h.degree() as f64).product();
    let terms: usize = equalities.iter().map(|h| h.terms().len()).sum();
    let products = 2.0 * terms as f64 + (unknowns as f64 + 2.0).powi(3) / 3.0 + 100.0;
    let accepted = equalities.len() == unknowns
        && unknowns <= homotopy::MAX_UNKNOWNS
        && paths <= homotopy::DEFAULT_MAX_PATHS as f64;
    accepted.then_some(SECONDS_PER_PRODUCT * paths * products)
}

/// Adds every feasible real root to the pool. If it is proven that the pool then holds the k
/// lowest solutions, or all that there are, returns a bound on the cost of the others: infinite if
/// there are none. That proof may take about this many `seconds`. Presolve must have left an unknown.
///
/// # Errors
/// If presolve leaves a system that is not square, or one that is too large.
pub(super) fn run(
    pool: &mut Pool,
    options: &Options,
    seconds: f64,
    monitor: &Monitor,
) -> Result<Option<f64>> {
    let prepared = pool.prepared;
    let Some(exact) = prepared.presolved.exact(monitor) else { return Ok(None) };
    let RealRoots { roots, complete, real_parts } =
        real_roots(prepared, &exact.equalities, options.seed, seconds, monitor)?;
    if complete {
        // Whatever else the pool holds is one of these roots, or only looks like a solution.
        pool.set_all_aside();
        for scaled in real_parts.iter().map(|point| prepared.scaling.scale(point)) {
            pool.set_aside(Candidate { scaled, isolation: Isolation::Singular });
        }
    }
    let functions = exact.map(|p| p.map(Interval::enclosing));
    let mut polisher = Polisher::new(prepared);
    let mut ranked = Vec::new();
    for root in &roots {
        let feasibility = feasibility(root, &prepared.presolved, &functions);
        if feasibility == Feasibility::Outside {
            continue;
        }
        let scaled = prepared.scaling.scale(&root.values);
        let regular = root.is_known_regular || polisher.newton.is_regular(&scaled, monitor.par());
        let isolation = if regular { Isolation::Regular } else { Isolation::Singular };
        let candidate = Candidate { scaled, isolation };
        let member =
            match if complete { pool.insert_distinct(candidate) } else { pool.insert(candidate) } {
                Insertion::New(rank) => {
                    if feasibility == Feasibility::Inside {
                        pool.mark_certified(rank);
                    }
                    Some(pool.members()[rank].id)
                }
                Insertion::Known(_) | Insertion::Rejected => None,
            };
        if let Some(enclosure) = &root.enclosure {
            ranked.push(Ranked {
                member: member.filter(|_| feasibility == Feasibility::Inside),
                cost: Interval::range_of(&functions.objective, enclosure),
            });
        }
    }
    let gap = options.proof.as_ref().map_or(GAP, |proof| proof.gap.min(GAP));
    Ok(bound_on_the_rest(pool, &ranked, options.k, gap).filter(|_| complete))
}

/// A root that may be feasible.
struct Ranked {
    /// Its id in the pool, if it is proven feasible and floats hold it well enough to be listed.
    member: Option<usize>,
    cost: Interval,
}

/// The least cost of a root outside the pool's first k, unless it is below the last of those. The
/// pool ranks by rounded costs, which cancellation can put out of order.
fn bound_on_the_rest(pool: &Pool, roots: &[Ranked], k: usize, gap: f64) -> Option<f64> {
    let listed = pool.lowest(k);
    let is_listed = |root: &&Ranked| listed.iter().any(|member| Some(member.id) == root.member);
    let (inside, outside): (Vec<&Ranked>, Vec<&Ranked>) = roots.iter().partition(is_listed);
    if inside.len() < listed.len() {
        return None;
    } else if listed.len() < k {
        return outside.is_empty().then_some(f64::INFINITY);
    }
    // A cost near zero is known only to the rounding of its terms.
    let least_gap = 1e-14 * pool.prepared.scaling.cost_unit;
    let highest = inside.iter().map(|root| root.cost.upper()).fold(f64::NEG_INFINITY, f64::max);
    let lowest = outside.iter().map(|root| root.cost.lower()).fold(f64::INFINITY, f64::min);
    (lowest >= highest - (gap * highest.abs()).max(least_gap)).then_some(lowest)
}

fn feasibility(
    root: &RealRoot,
    presolved: &Presolved,
    functions: &Functions<Interval>,
) -> Feasibility {
    let Some(enclosure) = &root.enclosure else { return Feasibility::Undecided };
    let mut verdict = Feasibility::Inside;
    let bounds =
        zip(enclosure, presolved.problem.bounds()).map(|(&x, range)| (x, range.lower, range.upper));
    let slacks = functions
        .inequalities
        .iter()
        .map(|g| (Interval::range_of(g, enclosure), 0.0, f64::INFINITY));
    for (value, lower, upper) in bounds.chain(slacks) {
        if value.upper() < lower || value.lower() > upper {
            return Feasibility::Outside;
        } else if !(lower <= value.lower() && value.upper() <= upper) {
            verdict = Feasibility::Undecided;
        }
    }
    if verdict == Feasibility::Undecided && holds_exact_solution(enclosure, presolved) {
        Feasibility::Inside
    } else {
        verdict
    }
}

/// Whether the box holds a point with short coordinates, such as 0 and 1, that is exactly feasible.
fn holds_exact_solution(enclosure: &[Interval], presolved: &Presolved) -> bool {
    const GRID: f64 = (1 << 20) as f64;
    let point: Vec<f64> = enclosure.iter().map(|x| (x.midpoint() * GRID).round() / GRID).collect();
    let within = |((&x, range), bounds): ((&f64, &Interval), &Bounds)| {
        x.is_finite() && range.lower() <= x && x <= range.upper() && bounds.contains(x)
    };
    if !zip(&point, enclosure).zip(presolved.problem.bounds()).all(within) {
        return false;
    }
    let point: Vec<Rational> = point.into_iter().map(exact).collect();
    let Some(exact) = presolved.exact(&Monitor::default()) else { return false };
    exact.equalities.iter().all(|h| h.value_at(&point) == Rational::ZERO)
        && exact.inequalities.iter().all(|g| g.value_at(&point) >= Rational::ZERO)
}

/// By homotopy, and where that leaves room for other roots and it is cheap, by the exact method.
fn real_roots(
    prepared: &Prepared,
    equalities: &[Polynomial<Rational>],
    seed: u64,
    seconds: f64,
    monitor: &Monitor,
) -> Result<RealRoots> {
    let unknowns = prepared.unknowns();
    if equalities.len() != unknowns {
        let eliminated = prepared.problem.variable_count() - unknowns;
        let (equations, variables) = (equalities.len() + eliminated, unknowns + eliminated);
        return Err(Error::NotSquare { equations, variables });
    }
    let equations = equalities.iter().map(|h| h.map(|c| c.clone().into())).collect();
    let system = SquareSystem::unnamed(prepared.presolved.problem.shared_names(), equations)?;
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
        enclosure: root.enclosure().map(|region| region.iter().map(|value| value.re).collect()),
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
        let ends = root
            .enclosure()
            .iter()
            .map(|range| [range.start(), range.end()].map(Interval::enclosing));
        let enclosure = Some(ends.map(|[lower, upper]| lower.hull(upper)).collect());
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
