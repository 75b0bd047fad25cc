//! Nearby problems that are easier to relax, and the local solves that they need.

use super::Solved;
use crate::linalg::vector::max_norm;
use crate::poly::Monomial;
use crate::problem::{Bounds, Functions, Scaling, natural_sizes};
use crate::refine::{Limits, MAX_FILL, Program, Sqp};
use crate::{Monitor, Problem};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::iter::zip;
use std::sync::Arc;

/// The largest scaled residual of a feasible point.
pub(super) const FEASIBLE: f64 = 1e-9;
/// Beside the mean, SQP starts from this many random points to find a feasible one.
const RANDOM_STARTS: usize = 12;

/// Points of the unit cube of a scaled problem, the same in every run.
pub(crate) fn random_starts(problem: &Problem, count: usize) -> Vec<Vec<f64>> {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let sample = |_| problem.bounds().iter().map(|_| random.random_range(-1.0..1.0)).collect();
    (0..count).map(sample).collect()
}

/// Moves points towards local minimisers of a scaled problem, unless it is too large for SQP.
pub(crate) fn descend(problem: &Problem, points: &mut [Vec<f64>], monitor: &Monitor) {
    let program = Program::new(problem);
    if program.fill() <= MAX_FILL {
        let mut sqp = Sqp::new(Arc::new(program));
        points.iter_mut().for_each(|x| _ = sqp.solve(x, Limits::THOROUGH, &monitor.for_task()));
    }
}

/// A problem with the added constraint cost ≤ `cap`. A bound on it that is at most `cap` holds
/// without the constraint too.
///
/// A solve stalls where a little mass far away lowers the cost, for its higher moments then grow
/// without limit. A cap just above the cost of a feasible point stops that.
pub(super) struct Capped {
    pub(super) problem: Problem,
    pub(super) scaling: Scaling,
    pub(super) cap: f64,
}

impl Capped {
    /// Caps the cost at a feasible point, if one turns up from `start` or from random points.
    pub(super) fn near(start: &[f64], problem: &Problem, monitor: &Monitor) -> Option<Self> {
        let cost = problem.cost();
        let natural = Scaling::with_sizes(problem, &natural_sizes(problem));
        let mut points = random_starts(&natural.problem, RANDOM_STARTS);
        points.push(natural.scale(start));
        descend(&natural.problem, &mut points, monitor);
        let feasible = points.iter().filter(|z| natural.problem.residual_at(z) <= FEASIBLE);
        let value = |z: &[f64]| cost.value_at(&natural.unscale(z));
        let point = feasible.min_by(|a, b| value(a).total_cmp(&value(b)))?;

        // Half the cost's largest term leaves the capped problem an interior.
        let varying = &cost - cost.coefficient(&Monomial::one());
        let room = max_norm(&Vec::from_iter(varying.term_values(&natural.unscale(point)))) / 2.0;
        let cap = value(point) + room;
        if !(cap.is_finite() && room > 0.0) {
            return None;
        }
        let mut functions = Functions { objective: cost.clone(), ..problem.functions().clone() };
        functions.inequalities.push(cap - cost);
        let problem = Problem::derived(problem.bounds().to_vec(), functions);
        let least = max_norm(point) / 2.0;
        let sizes = zip(point, &natural.units).map(|(z, unit)| unit * z.abs().max(least));
        Some(Self { scaling: Scaling::with_sizes(&problem, &Vec::from_iter(sizes)), problem, cap })
    }
}

/// The problem without the bounds that lie far beyond their variables' natural sizes, if it has any.
/// Such bounds magnify the residual's worst case and tighten little.
pub(super) fn without_loose_bounds(problem: &Problem) -> Option<Problem> {
    const LOOSE: f64 = 1e3;
    let relax = |(&Bounds { lower, upper }, size): (&Bounds, f64)| Bounds {
        lower: if lower < -LOOSE * size { f64::NEG_INFINITY } else { lower },
        upper: if upper > LOOSE * size { f64::INFINITY } else { upper },
    };
    let bounds: Vec<Bounds> = zip(problem.bounds(), natural_sizes(problem)).map(relax).collect();
    let functions = Functions { objective: problem.cost(), ..problem.functions().clone() };
    (bounds != problem.bounds()).then(|| Problem::derived(bounds, functions))
}

/// Starts for SQP where the moments yield no atoms: the mean and, on a small problem, pairs of
/// opposite points one deviation from it.
pub(super) fn guesses(solved: &Solved) -> Vec<Vec<f64>> {
    /// These are long shots, and worth it only where they are cheap.
    const MAX_UNKNOWNS: usize = 200;
    const MAX_UNKNOWNS_OF_PAIRS: usize = 30;
    let (mean, deviations) = (&solved.mean, solved.deviations());
    let mut guesses = Vec::from_iter((mean.len() <= MAX_UNKNOWNS).then(|| mean.clone()));
    let mut random = Pcg64Mcg::seed_from_u64(0);
    for _ in (0..RANDOM_STARTS / 2).filter(|_| mean.len() <= MAX_UNKNOWNS_OF_PAIRS) {
        let step: Vec<f64> =
            deviations.iter().map(|&d| if random.random() { d } else { -d }).collect();
        guesses
            .extend([1.0, -1.0].map(|sign| zip(mean, &step).map(|(x, d)| x + sign * d).collect()));
    }
    guesses
}
