//! The number of directions in which a solution is unstable.

use super::polish::Isolation;
use super::pool::{Member, Pool};
use super::prepared::Prepared;
use crate::linalg::dense::symmetric_eigenvalues;
use crate::linalg::{DiagonalLu, Pencil, rightmost};
use crate::poly::{Hessian, Polynomial};
use crate::problem::{Bounds, Elliptic, Scratch};
use crate::{Monitor, Problem};
use faer::Mat;
use rayon::prelude::*;
use std::sync::OnceLock;

/// Up to this many unknowns, equations of any structure are compared with the objective's gradient.
const FEW_UNKNOWNS: usize = 200;

/// Gives each of the first `count` members its index, unless it has one or that has no meaning.
pub(crate) fn assign(pool: &mut Pool, count: usize, monitor: &Monitor) {
    let is_open =
        |member: &&Member| member.index.is_none() && member.isolation == Isolation::Regular;
    let open = Vec::from_iter(super::orbits::representatives(pool.lowest(count)).filter(is_open));
    if open.is_empty() {
        return;
    }
    let (prepared, monitor, lu) = (pool.prepared, &monitor.for_task(), OnceLock::new());
    let problem = &prepared.presolved.problem;
    let hessian = is_gradient(problem)
        .then(|| Hessian::new(std::slice::from_ref(problem.objective()), problem.variable_count()));
    let elliptic =
        (prepared.is_determined() && hessian.is_none()).then(|| prepared.elliptic()).flatten();
    let elliptic = elliptic.filter(|e| e.constraints.is_some() || !has_lost_a_field(prepared));
    let index = |member: &&Member| {
        let point = prepared.presolved.reduce(&member.point);
        let index = match (&hessian, elliptic) {
            _ if !prepared.is_determined() => is_interior(prepared).then_some(0),
            (Some(hessian), _) => negative_curvatures(hessian, &point),
            (None, Some(elliptic)) => {
                unstable_count(elliptic, &lu, &elliptic.to_own(&point), monitor)
            }
            (None, None) => None,
        };
        Some((member.class(), index?))
    };
    let indices: Vec<(usize, usize)> = open.par_iter().filter_map(index).collect();
    indices.into_iter().for_each(|(class, index)| pool.set_index(class, index));
}

/// Whether presolve has solved for so many unknowns that the equations left are no longer their rates.
fn has_lost_a_field(prepared: &Prepared) -> bool {
    let solved = prepared.presolved.definitions.iter().filter(|gone| gone.value.degree() > 0);
    2 * solved.count() > prepared.unknowns()
}

fn is_interior(prepared: &Prepared) -> bool {
    let problem = prepared.problem;
    prepared.unknowns() > 0
        && problem.inequalities().is_empty()
        && problem.bounds().iter().all(|&range| range == Bounds::FREE)
}

/// Whether a small problem's equalities are multiples of its objective's partial derivatives.
fn is_gradient(problem: &Problem) -> bool {
    let size = problem.variable_count();
    if !(1..=FEW_UNKNOWNS).contains(&size) || problem.equalities().len() != size {
        return false;
    }
    let is_multiple = |a: &Polynomial, b: &Polynomial| {
        let mut pairs = a.terms().zip(b.terms());
        let ratio = pairs.next().map_or(1.0, |((_, a), (_, b))| a / b);
        let agree = |((m, a), (n, b)): ((_, &f64), (_, &f64))| {
            m == n && (a - ratio * b).abs() <= 1e-10 * a.abs()
        };
        a.terms().len() == b.terms().len() && a.terms().zip(b.terms()).all(agree)
    };
    let slopes = problem.objective().gradient();
    let equalities = problem.equalities();
    slopes.len() == size
        && slopes.iter().all(|(_, slope)| equalities.iter().any(|h| is_multiple(h, slope)))
        && equalities.iter().all(|h| slopes.iter().any(|(_, slope)| is_multiple(h, slope)))
}

fn negative_curvatures(hessian: &Hessian, point: &[f64]) -> Option<usize> {
    let (mut values, mut matrix) =
        (vec![0.0; hessian.entries.len()], Mat::zeros(point.len(), point.len()));
    hessian.values.evaluate(point, &mut Vec::new(), &mut values);
    let mut sizes = vec![f64::MIN_POSITIVE; point.len()];
    for (entry, value) in hessian.entries.iter().zip(&values) {
        [entry.row, entry.column]
            .into_iter()
            .for_each(|i| sizes[i] = value.abs().sqrt().max(sizes[i]));
    }
    // Scaling keeps the inertia, and the small eigenvalues' digits.
    for (entry, value) in hessian.entries.iter().zip(values) {
        matrix[(entry.row, entry.column)] = value / sizes[entry.row] / sizes[entry.column];
    }
    Some(symmetric_eigenvalues(matrix.as_ref())?.iter().filter(|&&value| value < 0.0).count())
}

/// For a gradient, by the inertia. Otherwise by the eigenvalues of dx/dt = F(x), where each equation
/// can be read as such a rate.
fn unstable_count(
    elliptic: &Elliptic,
    lu: &OnceLock<DiagonalLu>,
    state: &[f64],
    monitor: &Monitor,
) -> Option<usize> {
    let Elliptic { pattern, weights, constraints, .. } = elliptic;
    (!monitor.should_stop() && (constraints.is_some() || elliptic.is_reaction_diffusion()))
        .then_some(())?;
    let mut jacobian = elliptic.linear.clone();
    elliptic.jacobian(state, &mut Scratch::default(), &mut jacobian);
    if let Some(constraints) = constraints {
        let mut lu = lu.get_or_init(|| DiagonalLu::new(pattern)).clone();
        lu.factor(&jacobian, monitor).then_some(())?;
        return lu.positive_pivots()?.checked_sub(*constraints);
    }
    // By Gershgorin's theorem no eigenvalue lies further right than this.
    let reach = |i: usize| {
        let disc = pattern
            .row(i)
            .map(|at| if pattern.columns[at] == i { jacobian[at] } else { jacobian[at].abs() });
        disc.sum::<f64>() / weights[i].abs()
    };
    let rightmost_possible = (0..state.len()).map(reach).fold(f64::NEG_INFINITY, f64::max);
    if rightmost_possible < 0.0 {
        return Some(0);
    }
    let mut pencil =
        Pencil::new(pattern, &jacobian, weights.iter().map(|weight| weight.abs()).collect())?;
    pencil.radius = pencil.radius.min(rightmost_possible.max(1e-6 * pencil.radius));
    let (eigenvalues, converged) = rightmost(&mut pencil, 1, monitor);
    converged.then(|| eigenvalues.iter().filter(|value| value.re > 0.0).count())
}
