//! The public entry: presolve, solve, and the way back to the user's variables.

use super::lift::lift;
use super::local::{FEASIBLE, descend, guesses};
use super::plan::minimum_order;
use super::{Options, Plan, Relaxation, Scaled, Status, TermSparsity};
use crate::linalg::vector::max_distance;
use crate::problem::{Bounds, Elimination, Presolved, Scaling};
use crate::{Error, Monitor, Problem, Result};

/// A point meets a bound within this share of its cost or, where that is near zero, of a tenth of
/// the cost's terms, counted as at most 1.
const MEETS: f64 = 1e-6;
/// Scaled minimisers this close are one.
const SAME_POINT: f64 = 1e-4;

/// Solves one moment relaxation, which bounds the optimum and may reveal the minimisers.
///
/// Each function gets a variable of its own. Quotients, roots and absolute values are tied to their
/// arguments exactly, and the others by lines and parabolas that hold within the bounds.
///
/// ```
/// use polyrank::{Model, relax};
///
/// let mut model = Model::new();
/// let x = model.variable("x");
/// model.minimize((x * x - 1.0).pow(2) + 3.0);
/// let relaxation = relax::solve(&model.build()?, relax::Options::new())?;
/// assert!((relaxation.bound().unwrap() - 3.0).abs() < 1e-6);
/// assert_eq!(relaxation.minimizers().len(), 2);
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// An option out of range, an integer variable, an order below the problem's minimum, or a relaxation that would pass
/// the memory limit.
pub fn solve(problem: &Problem, options: Options) -> Result<Relaxation> {
    problem.require_real("a moment relaxation")?;
    options.control.run(|monitor| solve_with(problem, &options, monitor))
}

fn solve_with(problem: &Problem, options: &Options, monitor: &Monitor) -> Result<Relaxation> {
    let lifted = lift(problem);
    let minimum = minimum_order(&lifted);
    let order = options.order.unwrap_or(minimum);
    if order < minimum {
        return Err(Error::OrderTooLow { order, minimum });
    }
    let presolved = presolve(&lifted, options, monitor);
    let scaled = Scaled::solve(&presolved.problem, &options.clone().order(order), monitor)?;
    let minimizers = minimizers(problem, &presolved, &scaled, monitor);
    let mut point = presolved.restore(&scaled.point());
    point.truncate(problem.variable_count());
    let has_point = scaled.solved.has_point() && point.iter().all(|x| x.is_finite());
    let status =
        if presolved.is_contradictory() { Status::Infeasible } else { scaled.solved.status };
    let feasible = status != Status::Infeasible;
    Ok(Relaxation {
        status,
        stop: monitor.stop(),
        order,
        bound: scaled.bound().filter(|_| feasible).map(|bound| problem.sense().sign() * bound),
        point: (feasible && has_point).then_some(point),
        estimated: scaled.solved.is_estimated
            && !presolved.is_contradictory()
            && (!feasible || scaled.bound().is_some()),
        flat: scaled.solved.flat && minimizers.len() == scaled.solved.minimizers.len(),
        minimizers,
        term_sparse: scaled.term_sparse,
        block_sizes: scaled.solved.block_sizes,
        sdp_variables: scaled.solved.sdp_variables,
        iterations: scaled.solved.iterations,
    })
}

/// The extracted points, or else some guesses, where they are feasible and meet the bound once SQP has
/// polished them.
fn minimizers(
    problem: &Problem,
    presolved: &Presolved,
    scaled: &Scaled,
    monitor: &Monitor,
) -> Vec<Vec<f64>> {
    let Some(bound) = scaled.bound() else { return Vec::new() };
    let mut starts = scaled.solved.minimizers.clone();
    if starts.is_empty() {
        starts = guesses(&scaled.solved);
    }
    if !starts.is_empty() {
        descend(&scaled.scaling.problem, &mut starts, monitor);
    }
    sort_distinct(&mut starts);

    let cost = problem.cost();

    let meets = |point: &Vec<f64>| {
        let value = cost.value_at(point);
        let terms = cost.term_values(point).map(f64::abs).fold(scaled.scaling.cost_unit, f64::max);
        let near_zero = (0.1 * terms).min(1.0);
        problem.residual(point).is_ok_and(|residual| residual <= FEASIBLE)
            && (value - bound).abs() <= MEETS * value.abs().max(near_zero)
    };
    starts.retain(|x| scaled.scaling.problem.residual_at(x) <= FEASIBLE);
    let mut points: Vec<_> =
        starts.iter().map(|x| presolved.restore(&scaled.scaling.unscale(x))).collect();
    if problem.has_functions() {
        points = unlifted(problem, &points, monitor);
    }
    points.into_iter().filter(meets).collect()
}

/// The distinct points that SQP reaches on a problem from those of its lifting.
fn unlifted(problem: &Problem, lifted: &[Vec<f64>], monitor: &Monitor) -> Vec<Vec<f64>> {
    let scaling = Scaling::new(problem);
    let mut points =
        Vec::from_iter(lifted.iter().map(|x| scaling.scale(&x[..problem.variable_count()])));
    descend(&scaling.problem, &mut points, monitor);
    sort_distinct(&mut points);
    points.iter().map(|x| scaling.unscale(x)).collect()
}

fn sort_distinct(points: &mut Vec<Vec<f64>>) {
    // Rounding keeps the order from depending on the last digits.
    let key = |x: &Vec<f64>| x.iter().map(|x| (x / SAME_POINT).round() as i64).collect::<Vec<_>>();
    points.sort_by_cached_key(key);
    points.dedup_by(|a, b| max_distance(a, b) <= SAME_POINT);
}

/// Eliminates all linear equalities where that loses no bound and the wider cliques cost no more.
/// The choice does not depend on the order, so that a higher one implies a lower.
pub(crate) fn presolve(problem: &Problem, options: &Options, monitor: &Monitor) -> Presolved {
    /// Below this many operations, the tighter relaxation of wider cliques is worth having.
    const CHEAP: f64 = 1e10;
    let sparse = Presolved::new(problem, Elimination::Sparse);
    if monitor.should_stop() || sparse.problem.equalities().iter().all(|h| h.degree() != 1) {
        return sparse;
    }
    let full = Presolved::new(problem, Elimination::Full);
    let mut lost = sparse.kept.iter().filter(|kept| full.kept.binary_search(kept).is_err());
    let options = options.clone().order(minimum_order(problem).max(2));
    let options = options.term_sparsity(TermSparsity::Off).memory_limit(u64::MAX);
    let flops = |presolved: &Presolved| {
        Plan::new(&presolved.problem, &options, monitor).map_or(f64::INFINITY, |plan| plan.flops())
    };
    let lossless = lost.all(|&variable| problem.bounds()[variable] == Bounds::FREE);
    if lossless && flops(&full) <= flops(&sparse).max(CHEAP) { full } else { sparse }
}
