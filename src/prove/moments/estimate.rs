//! What the dense relaxations of a task will cost, and what is to solve them.

use super::solve::{Effort, Engine};
use crate::prove::task::Task;
use crate::relax::monomial_count;

/// Dense matrix products do this many operations in the time that the boxes take for one.
pub(crate) const DENSE_SPEED: f64 = 8.0;
/// Up to this many moments, splitting is not worth a try.
const FEW_MOMENTS: f64 = 1500.0;

/// Work is counted in the boxes' operations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub(super) order: usize,
    engine: Engine,
    /// How many relaxations the memory holds.
    pub(super) most_at_once: usize,
    setup_work: f64,
    backend_work: f64,
    step_work: f64,
}

impl Estimate {
    /// `None` where these relaxations do not apply, or would take more than `memory_limit` bytes.
    pub(crate) fn of(task: &Task<'_>, memory_limit: u64) -> Option<Self> {
        /// The inequalities that a piece adds, as a rule.
        const ADDED: f64 = 4.0;
        let (n, functions) = (task.unknowns(), &task.enclosed.functions);
        functions.is_polynomial().then_some(())?;
        let order = functions.iter().map(|p| p.degree().div_ceil(2)).max()?.max(2);
        let shifts = |degree: usize| monomial_count(n, 2 * order - degree);
        let ideal: f64 = functions.equalities.iter().map(|h| shifts(h.degree())).sum();
        let soft = (functions.inequalities.len() as f64 + ADDED) * shifts(2);
        let rows = ideal + soft;
        let (side, moments) = (monomial_count(n, order), monomial_count(n, 2 * order));
        let bytes = 8.0 * rows * rows + 40.0 * rows * side + 200.0 * (side * side + moments);
        let free = (moments - 0.9 * ideal).max(side);
        let backend_bytes = 30.0 * free * side * side + 30.0 * moments * moments;
        let engine = match bytes + backend_bytes <= memory_limit as f64 {
            true if moments <= FEW_MOMENTS => Engine::Backend,
            true => Engine::Both,
            false => Engine::Splitting,
        };
        let peak = bytes + if engine == Engine::Splitting { 0.0 } else { backend_bytes };
        (task.is_determined() && n >= 2 && bytes <= memory_limit as f64).then_some(Self {
            order,
            engine,
            most_at_once: ((memory_limit as f64 / peak) as usize).max(1),
            setup_work: 1e7 + rows.powi(3) / (3.0 * DENSE_SPEED),
            backend_work: moments.powi(3),
            step_work: soft * soft + side.powi(3),
        })
    }

    /// Whether every relaxation goes to the backend.
    pub(super) fn is_small(&self) -> bool {
        self.engine == Engine::Backend
    }

    /// What solves a piece with this many slabs. Cutting is cheaper than an accurate solve, so the
    /// backend waits until splitting has spent as much on the way to the piece.
    pub(super) fn engine_at(&self, slabs: usize) -> Engine {
        let is_early = slabs as f64 * self.work() < self.backend_work;
        if self.engine == Engine::Both && is_early { Engine::Splitting } else { self.engine }
    }

    /// The work of a relaxation that goes well.
    pub(crate) fn work(&self) -> f64 {
        self.work_of(match self.engine {
            Engine::Backend => Effort { backend_solves: 1, splitting_steps: 0 },
            _ => Effort { backend_solves: 0, splitting_steps: 500 },
        })
    }

    pub(super) fn work_of(&self, effort: Effort) -> f64 {
        let solves = effort.backend_solves as f64 * self.backend_work;
        self.setup_work + solves + effort.splitting_steps as f64 * self.step_work
    }
}
