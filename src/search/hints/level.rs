//! The roots known at one value of the parameter, and the hops from them to others.

use crate::candidates::ranking::{self, Ranked};
use crate::linalg::Lu;
use crate::linalg::sparse_lu::SparseLu;
use crate::linalg::vector::{advance, max_norm, norm, scale};
use crate::poly::System;
use crate::problem::{Scaling, natural_sizes};
use crate::refine::{Effort, Newton};
use crate::{Monitor, Problem};
use rand::Rng;
use std::sync::Arc;

/// Basin hopping gives Newton's method 25 steps: slower runs rarely end at a low solution.
const BRISK: Effort = Effort { max_iterations: 25, min_damping: 1e-2, rescue: false };

/// Roots this near, relative to their size, are one.
const SAME_ROOT: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(super) struct Root {
    pub(super) point: Vec<f64>,
    /// Infinite where a bound or inequality is broken.
    cost: f64,
}

impl Ranked for Root {
    fn cost(&self) -> f64 {
        self.cost
    }

    fn coordinates(&self) -> &[f64] {
        &self.point
    }
}

/// Newton's method on the scaled problem.
struct Solver {
    scaling: Scaling,
    system: Arc<System>,
    newton: Newton,
    /// For the weak directions; made on the first hop.
    lu: Option<Lu>,
}

pub(super) struct Level {
    pub(super) parameter: f64,
    problem: Problem,
    /// By ascending cost.
    pub(super) roots: Vec<Root>,
    solver: Option<Solver>,
    pub(super) factorisations: u64,
}

impl Level {
    pub(super) fn new(problem: Problem, parameter: f64) -> Self {
        Self { parameter, problem, roots: Vec::new(), solver: None, factorisations: 0 }
    }

    /// The operations in one factorisation, or 0 before the first.
    pub(super) fn flops(&self) -> f64 {
        self.solver.as_ref().map_or(0.0, |solver| SparseLu::new(&solver.system.pattern).flops())
    }

    /// Adds a root and returns its rank, unless it is known.
    pub(super) fn insert(&mut self, point: &[f64]) -> Option<usize> {
        if ranking::find(&self.roots, point, SAME_ROOT).is_some() {
            return None;
        }
        let cost = match self.problem.residual_at(point) {
            ..=1e-6 => self.problem.sense().sign() * self.problem.objective().value_at(point),
            _ => f64::INFINITY,
        };
        Some(ranking::insert(&mut self.roots, Root { point: point.to_vec(), cost }))
    }

    /// The root that Newton's method reaches from `start`.
    pub(super) fn solve(&mut self, start: &[f64], monitor: &Monitor) -> Option<Vec<f64>> {
        let solver = self.solver.get_or_insert_with(|| Solver::new(&self.problem));
        let mut x = solver.scaling.scale(start);
        let run = solver.newton.solve(&mut x, BRISK, monitor);
        self.factorisations += run.iterations as u64;
        run.converged().then(|| solver.scaling.unscale(&x))
    }

    /// A start near the root of this rank.
    ///
    /// Neighbouring roots differ mostly along the directions in which the Jacobian is weak, which
    /// J⁻¹ picks out of noise. And where the cost grows with the size of a solution, a root that is
    /// shrunk starts Newton's method below it.
    pub(super) fn perturb(
        &mut self,
        rank: usize,
        rng: &mut impl Rng,
        monitor: &Monitor,
    ) -> Vec<f64> {
        let solver = self.solver.get_or_insert_with(|| Solver::new(&self.problem));
        let mut x = solver.scaling.scale(&self.roots[rank].point);
        let mut noise = Vec::from_iter(x.iter().map(|_| rng.random_range(-1.0..1.0)));
        let size = if max_norm(&x) > SAME_ROOT { norm(&x) } else { norm(&noise) };
        let (shrink, kick) = match rng.random_range(0..6) {
            0 => {
                x.iter_mut().zip(&noise).for_each(|(x, noise)| *x *= 1.0 + 0.7 * noise);
                return solver.scaling.unscale(&x);
            }
            1 | 2 => (1.0, rng.random_range(0.5..1.3)),
            _ => (rng.random_range(0.15..0.7), rng.random_range(0.05..0.3)),
        };
        let mut jacobian = vec![0.0; solver.system.jacobian.len()];
        solver.system.jacobian.evaluate(&x, &mut Vec::new(), &mut jacobian);
        let lu = solver.lu.get_or_insert_with(|| Lu::new(&solver.system.pattern));
        self.factorisations += 1;
        if lu.factor(&jacobian, monitor.par()) {
            lu.solve(&mut noise);
        }
        scale(&mut x, shrink);
        advance(&mut x, kick * size / norm(&noise), &noise);
        solver.scaling.unscale(&x)
    }
}

impl Solver {
    fn new(problem: &Problem) -> Self {
        let scaling = Scaling::with_sizes(problem, &natural_sizes(problem));
        let system = Arc::new(System::new(scaling.problem.equalities(), problem.variable_count()));
        Self { scaling, newton: Newton::new(system.clone()), system, lu: None }
    }
}
