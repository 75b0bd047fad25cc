//! Damped Newton's method for sparse polynomial systems of any shape.
//!
//! J. Nocedal and S. J. Wright, Numerical Optimization, 2nd edition, Springer, 2006.
//!
//! D. W. Marquardt, "An algorithm for least-squares estimation of nonlinear parameters", J. Soc.
//! Indust. Appl. Math. 11 (1963), 431–441.

use super::{Outcome, Run};
use crate::Monitor;
use crate::linalg::LeastSquares;
use crate::linalg::Lu;
use crate::linalg::Pace;
use crate::linalg::vector::{advance, irregular, max_norm, move_from, norm, scale};
use crate::poly::System;
use faer::Par;
use std::sync::Arc;

/// How hard one run of Newton's method tries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub(crate) max_iterations: usize,
    /// The shortest share of a Newton step worth taking.
    pub(crate) min_damping: f64,
    /// Whether a square system falls back on Levenberg-Marquardt steps where Newton's fail.
    pub(crate) rescue: bool,
}

impl Effort {
    /// For a start that matters.
    pub(crate) const THOROUGH: Self = Self { max_iterations: 200, min_damping: 1e-4, rescue: true };
}

/// Steers a run of Newton's method. The unit type leaves it alone.
pub(crate) trait Guide {
    /// Sees, and may rescale, each step before it is taken. Returns false to abandon the run.
    fn review(&mut self, _point: &[f64], _step: &mut [f64]) -> bool {
        true
    }

    /// The factor on the residual's norm in the line search.
    fn weight(&self, _point: &[f64]) -> f64 {
        1.0
    }
}

impl Guide for () {}

/// A step this small, relative to each coordinate, leaves an error at rounding level.
const STEP_TOLERANCE: f64 = 1e-10;
/// The size below which a point counts as the origin. Callers scale their variables to about 1.
const ORIGIN: f64 = 1e-6;
/// Levenberg-Marquardt dampings, relative to the Jacobian's largest entry, in the order tried.
const DAMPINGS: [f64; 3] = [1e-9, 1e-3, 1e-1];

/// The factored Jacobian that [`Newton::find_step`] uses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Factored {
    Square,
    LeastSquares,
}

/// The workspace of Newton's method on one system. After its first step nothing allocates.
pub(crate) struct Newton {
    system: Arc<System>,
    lu: Option<Lu>,
    least_squares: Option<LeastSquares>,
    factored: Factored,
    table: Vec<f64>,
    jacobian: Vec<f64>,
    values: Vec<f64>,
    step: Vec<f64>,
    trial: Vec<f64>,
    trial_values: Vec<f64>,
}

impl Newton {
    pub(crate) fn new(system: Arc<System>) -> Self {
        let (equations, unknowns) = (system.pattern.height(), system.pattern.width);
        Self {
            lu: (equations == unknowns).then(|| Lu::new(&system.pattern)),
            least_squares: None,
            factored: Factored::Square,
            table: Vec::new(),
            jacobian: vec![0.0; system.jacobian.len()],
            values: vec![0.0; equations],
            step: vec![0.0; unknowns],
            trial: vec![0.0; unknowns],
            trial_values: vec![0.0; equations],
            system,
        }
    }

    /// About how many floating-point operations an iteration takes.
    pub(crate) fn flops(&self) -> f64 {
        let System { values, jacobian, pattern } = &*self.system;
        let order = (pattern.height() + pattern.width) as f64;
        let factoring = self.lu.as_ref().map_or(order.powi(3).min(1e4 * order), Lu::flops);
        factoring + 10.0 * (2 * values.cost() + jacobian.cost()) as f64
    }

    /// Moves `x` towards a root, with steps shortened until the residual's norm falls.
    pub(crate) fn solve(&mut self, x: &mut [f64], effort: Effort, monitor: &Monitor) -> Run {
        self.solve_guided(x, effort, &mut (), monitor)
    }

    /// [`solve`](Self::solve), steered by `guide`. A run that it abandons counts as stalled.
    pub(crate) fn solve_guided(
        &mut self,
        x: &mut [f64],
        effort: Effort,
        guide: &mut dyn Guide,
        monitor: &Monitor,
    ) -> Run {
        let mut iterations = 0;
        self.system.values.evaluate(x, &mut self.table, &mut self.values);
        let outcome = loop {
            if !norm(&self.values).is_finite() {
                break Outcome::Diverged;
            } else if iterations == effort.max_iterations {
                break Outcome::IterationLimit;
            } else if monitor.should_stop() {
                break Outcome::Interrupted;
            }
            iterations += 1;
            self.system.jacobian.evaluate(x, &mut self.table, &mut self.jacobian);
            if let Some(outcome) = self.iterate(x, effort, guide, monitor) {
                break outcome;
            }
        };
        Run { outcome, iterations }
    }

    /// Takes one step, and returns the outcome if it was the last.
    fn iterate(
        &mut self,
        x: &mut [f64],
        effort: Effort,
        guide: &mut dyn Guide,
        monitor: &Monitor,
    ) -> Option<Outcome> {
        let plain = self.lu.is_some().then_some(None);
        let dampings = DAMPINGS.map(Some).into_iter().filter(|_| effort.rescue || plain.is_none());
        for damping in plain.into_iter().chain(dampings) {
            if self.factor(damping, monitor.into()) && self.find_step() {
                let floor = (1e-3 * max_norm(x)).max(ORIGIN);
                let is_tiny = |(d, x): (&f64, &f64)| d.abs() <= STEP_TOLERANCE * x.abs().max(floor);
                if self.step.iter().zip(&*x).all(is_tiny) {
                    advance(x, 1.0, &self.step);
                    return Some(if self.is_root(x) {
                        Outcome::Converged
                    } else {
                        Outcome::Stalled
                    });
                } else if !guide.review(x, &mut self.step) {
                    break;
                } else if self.line_search(x, effort.min_damping, guide) {
                    return None;
                }
            }
            // The residual is far above rounding in most runs that fail, which spares the full test.
            let plausible =
                max_norm(&self.values) <= 1e-6 * (1.0 + max_norm(&self.jacobian) * max_norm(x));
            if plausible && self.is_root(x) {
                return Some(Outcome::Converged);
            } else if monitor.should_stop() {
                return Some(Outcome::Interrupted);
            }
        }
        Some(Outcome::Stalled)
    }

    /// Factors the Jacobian, as it is or for least squares with a relative damping.
    fn factor(&mut self, damping: Option<f64>, pace: Pace<'_>) -> bool {
        if let (None, Some(lu)) = (damping, &mut self.lu) {
            self.factored = Factored::Square;
            return lu.factor(&self.jacobian, pace);
        }
        self.factored = Factored::LeastSquares;
        let damping = damping.unwrap_or(DAMPINGS[0]) * max_norm(&self.jacobian);
        let solver =
            self.least_squares.get_or_insert_with(|| LeastSquares::new(&self.system.pattern));
        solver.factor(&self.jacobian, damping, pace)
    }

    /// Sets `step` to −J⁺·`values`. Returns whether it is finite.
    fn find_step(&mut self) -> bool {
        match (self.factored, &mut self.lu, &mut self.least_squares) {
            (Factored::LeastSquares, _, Some(solver)) => solver.solve(&self.values, &mut self.step),
            (_, Some(lu), _) => {
                self.step.copy_from_slice(&self.values);
                lu.solve(&mut self.step);
            }
            _ => return false,
        }
        scale(&mut self.step, -1.0);
        max_norm(&self.step).is_finite()
    }

    /// Backtracks along `step` until the residual falls, and moves there.
    fn line_search(&mut self, x: &mut [f64], min_damping: f64, guide: &dyn Guide) -> bool {
        let residual = guide.weight(x) * norm(&self.values);
        let mut length = 1.0;
        while length >= min_damping {
            move_from(&mut self.trial, x, length, &self.step);
            self.system.values.evaluate(&self.trial, &mut self.table, &mut self.trial_values);
            if guide.weight(&self.trial) * norm(&self.trial_values)
                < (1.0 - 1e-4 * length) * residual
            {
                x.copy_from_slice(&self.trial);
                std::mem::swap(&mut self.values, &mut self.trial_values);
                return true;
            }
            length *= 0.5;
        }
        false
    }

    /// Whether every equation's value at `x` is explained by rounding: that of its own terms, or
    /// that of the point.
    fn is_root(&mut self, x: &[f64]) -> bool {
        let System { values, pattern, .. } = &*self.system;
        values.evaluate(x, &mut self.table, &mut self.values);
        values.largest_terms(x, &mut self.table, &mut self.trial_values);
        let size = max_norm(x).max(ORIGIN);
        (0..pattern.height()).all(|row| {
            let slope = max_norm(&self.jacobian[pattern.row(row)]).max(ORIGIN * ORIGIN);
            self.values[row].abs() <= 1e-12 * self.trial_values[row] + 1e-14 * slope * size
        })
    }

    /// Whether the root `x` is regular, and so isolated.
    ///
    /// The point is pushed a little along the direction in which the Jacobian is weakest. At a
    /// regular root one step with the root's Jacobian undoes the push. At a multiple root it
    /// overshoots wildly, and on a continuum it does nothing.
    pub(crate) fn is_regular(&mut self, x: &[f64], par: Par) -> bool {
        const PUSH: f64 = 1e-7;
        self.system.jacobian.evaluate(x, &mut self.table, &mut self.jacobian);
        if x.len() > self.values.len() || !self.factor(None, par.into()) {
            return x.is_empty();
        }
        // Any fixed vector without a pattern will do: the solve magnifies its weakest component.
        self.values.iter_mut().enumerate().for_each(|(i, value)| *value = irregular(i));
        let push = PUSH * max_norm(x).max(1e-3);
        let finite = self.find_step();
        if self.factored == Factored::LeastSquares {
            // A least-squares solution has no component in an exact null space, so add one.
            let size = max_norm(&self.step).max(1.0);
            self.step.iter_mut().enumerate().for_each(|(i, step)| *step += size * irregular(i));
        }
        move_from(&mut self.trial, x, push / max_norm(&self.step), &self.step);
        // On the line x = 0 of x·y = 0, an x of 1e-30 seems to determine y, until it is jogged.
        self.trial.iter_mut().enumerate().for_each(|(i, x)| *x += PUSH * push * irregular(i));
        self.system.values.evaluate(&self.trial, &mut self.table, &mut self.values);
        let back = finite && self.find_step();
        let misses = x.iter().zip(&self.trial).zip(&self.step).map(|((x, at), step)| at + step - x);
        back && misses.map(f64::abs).all(|miss| miss <= 1e-2 * push)
    }
}
