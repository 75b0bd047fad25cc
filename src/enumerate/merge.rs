//! One ranked list from several results for the same problem: see [`Enumeration::merge`].

use super::{Enumeration, Solution, Statistics, Status};
use crate::candidates::polish::{Candidate, Isolation, MAX_RESIDUAL, Polisher};
use crate::candidates::pool::{Insertion, Pool};
use crate::candidates::prepared::Prepared;
use crate::certify::certify;
use crate::control::{Control, control_methods};
use crate::{Error, Monitor, Problem, Result, Stop};

/// The relative gap that the rounding of a tie leaves.
const ROUNDING: f64 = 1e-12;

/// Options of [`Enumeration::merge`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    k: Option<usize>,
    pub(crate) control: Control,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the `k` best solutions. By default all are kept.
    #[must_use]
    pub fn k(mut self, k: usize) -> Self {
        self.k = Some(k);
        self
    }

    control_methods!();
}

impl Enumeration {
    /// The distinct solutions of several results for `problem`, ranked.
    ///
    /// Solutions are kept exactly as they are. The status and the bound come from the result that
    /// claims most. The list stays [`Proven`](Status::Proven) only if it is that result's list or
    /// the start of it, and has the length asked for or is exhaustive. A verified bound
    /// outlasts the dropping of solutions only if they can be certified. Once told to stop, the merge takes solutions
    /// of different results for one if they are as near as singular ones can be.
    ///
    /// ```
    /// use polyrank::{Enumeration, Options, cavity::Cavity, enumerate::merge, enumerate_k_smallest};
    ///
    /// let problem = Cavity::new(4000.0, 1.0, 5).problem()?;
    /// let run = |k, seed| enumerate_k_smallest(&problem, Options::new(k).seed(seed));
    /// let merged = Enumeration::merge(&problem, [run(2, 0)?, run(3, 1)?], merge::Options::new())?;
    /// assert_eq!(merged.solutions().len(), 3);
    /// # Ok::<(), polyrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no result, `k` is 0, a result is for another problem, or only some are
    /// up to symmetry.
    pub fn merge(
        problem: &Problem,
        results: impl IntoIterator<Item = Self>,
        options: Options,
    ) -> Result<Self> {
        let results = results.into_iter().collect();
        options.control.run(|monitor| merge(problem, results, &options, monitor))
    }
}

pub(crate) fn merge(
    problem: &Problem,
    mut results: Vec<Enumeration>,
    &Options { k, .. }: &Options,
    monitor: &Monitor,
) -> Result<Enumeration> {
    Error::require(k != Some(0), "k", "at least 1")?;
    Error::require(!results.is_empty(), "results", "at least one")?;
    let is_alike = |result: &Enumeration| result.up_to_symmetry == results[0].up_to_symmetry;
    Error::require(results.iter().all(is_alike), "results", "all up to symmetry, or none")?;
    let sign = problem.sense().sign();
    let cost_bound = |result: &Enumeration| result.bound.map_or(f64::NEG_INFINITY, |b| sign * b);
    results.sort_by(|a, b| claim(b).cmp(&claim(a)).then(cost_bound(b).total_cmp(&cost_bound(a))));
    let mut merged = results[0].clone();

    let mut solutions = distinct(problem, &results, monitor)?;
    solutions.truncate(k.unwrap_or(usize::MAX));
    let (is_start, is_same) =
        (merged.solutions.starts_with(&solutions), merged.solutions == solutions);
    // The bound did not speak of the solutions that were listed with it.
    let dropped = merged.solutions.iter().filter(|solution| !solutions.contains(solution));
    let is_verified = merged.proof.is_some() || merged.status == Status::Proven;
    let least = |solution| least_cost(problem, solution, is_verified, monitor);
    let bound = dropped.map(least).fold(cost_bound(&merged), f64::min);
    let gap = solutions.last().map(|last| relative_gap(sign * last.objective, bound));
    merged.bound = bound.is_finite().then_some(sign * bound);
    let is_tight = is_same
        || gap.is_some_and(|gap| {
            gap <= merged.proof.as_ref().and_then(|p| p.gap).unwrap_or(0.0).max(ROUNDING)
        });
    let keeps_claim = match merged.status {
        Status::Proven => {
            is_start
                && is_tight
                && (k.is_none_or(|k| k == solutions.len()) || merged.is_exhaustive())
        }
        Status::Infeasible => solutions.is_empty(),
        Status::Unbounded => true,
        Status::BestFound => false,
    };
    if !keeps_claim {
        merged.status = Status::BestFound;
        merged.stop =
            results.iter().map(|r| r.stop).find(|&s| s != Stop::Done).unwrap_or(Stop::Done);
    }
    if monitor.should_stop() {
        merged.stop = monitor.stop();
    }
    if let Some(proof) = merged.proof.as_mut().filter(|_| !is_same) {
        proof.gap = gap.filter(|gap| gap.is_finite());
    }
    merged.statistics = results.iter().map(|r| r.statistics).reduce(total).unwrap_or_default();
    let asked = if keeps_claim {
        merged.k
    } else {
        results.iter().map(|r| r.k).fold(solutions.len(), usize::max)
    };
    Ok(Enumeration { solutions, k: k.unwrap_or(asked), ..merged })
}

/// A lower bound on a solution's cost: −∞ if it has to be verified and cannot be.
fn least_cost(problem: &Problem, solution: &Solution, verify: bool, monitor: &Monitor) -> f64 {
    let sign = problem.sense().sign();
    if !verify {
        return sign * solution.objective;
    }
    let certificate =
        (!monitor.should_stop()).then(|| certify(problem, &solution.values).ok()?).flatten();
    certificate.map_or(f64::NEG_INFINITY, |c| (c.objective() * sign.into()).lower())
}

/// How far a bound lies below a cost, as a share of that; as a plain difference if it is zero.
fn relative_gap(cost: f64, bound: f64) -> f64 {
    (cost - bound).max(0.0) / if cost == 0.0 { 1.0 } else { cost.abs() }
}

/// Orders results by how much they claim.
fn claim(result: &Enumeration) -> (u8, usize) {
    match result.status {
        Status::BestFound => (0, 0),
        Status::Infeasible => (1, 0),
        Status::Proven => (2, result.solutions.len()),
        Status::Unbounded => (3, 0),
    }
}

fn total(a: Statistics, b: Statistics) -> Statistics {
    Statistics {
        starts: a.starts.saturating_add(b.starts),
        iterations: a.iterations.saturating_add(b.iterations),
        fewest_hits: a.fewest_hits.min(b.fewest_hits),
        support: a.support.min(b.support),
    }
}

/// Each solution once, in rank order, as the first result to hold it has it.
fn distinct(
    problem: &Problem,
    results: &[Enumeration],
    monitor: &Monitor,
) -> Result<Vec<Solution>> {
    const OURS: &str = "made of solutions of this problem";
    let (fingerprint, mut all) = (problem.fingerprint(), Vec::new());
    for (position, result) in results.iter().enumerate() {
        Error::require(result.fingerprint == fingerprint, "results", OURS)?;
        for solution in &result.solutions {
            Error::require(problem.residual(&solution.values)? <= MAX_RESIDUAL, "results", OURS)?;
            all.push((solution.values(), (position, solution)));
        }
    }
    let mut distinct = Vec::new();
    for (slice, solutions) in problem.slices(all) {
        let prepared = Prepared::new(&slice);
        let (mut pool, mut by_id) = (Pool::new(&prepared), Vec::new());
        for (position, solution) in solutions {
            let candidate = candidate(&prepared, solution, monitor);
            // Within one result, solutions differ however near they lie.
            match if position == 0 {
                pool.insert_distinct(candidate)
            } else {
                pool.insert(candidate)
            } {
                Insertion::New(_) => by_id.push(solution),
                Insertion::Known(_) => {}
                Insertion::Rejected => Error::require(false, "results", OURS)?,
            }
        }
        distinct.extend(pool.members().iter().map(|member| by_id[member.id].clone()));
    }
    if !problem.integers().is_empty() {
        let cost = |solution: &Solution| problem.sense().sign() * solution.objective + 0.0;
        distinct.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    }
    Ok(distinct)
}

/// A listed solution in the pool's terms. A result does not say which of its solutions are
/// regular, so they are polished again.
pub(super) fn candidate(
    prepared: &Prepared<'_>,
    solution: &Solution,
    monitor: &Monitor,
) -> Candidate {
    let scaled = prepared.to_scaled(&solution.values);
    if prepared.unknowns() == 0 {
        return Candidate { scaled, isolation: Isolation::Regular };
    }
    let isolation = if solution.isolated { Isolation::Singular } else { Isolation::Continuum };
    let polished =
        (!monitor.should_stop()).then(|| Polisher::new(prepared).polish(&scaled, monitor));
    polished.flatten().unwrap_or(Candidate { scaled, isolation })
}
