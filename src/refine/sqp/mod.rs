//! Sequential quadratic programming with exact Hessians and an ℓ₁ merit function.
//!
//! Each iteration first tries Newton's step on the face that was active before. If that solves the
//! quadratic model, as it does near a solution, convergence is quadratic. Otherwise a convex elastic
//! program chooses a new face and a safe step, which is extended towards Newton's on that face. A
//! line search with second-order corrections makes the method global.
//!
//! J. Nocedal and S. J. Wright, Numerical Optimization, 2nd edition, Springer, 2006.

mod condensed;
mod elastic;
mod face;
mod lens;
mod pieces;
mod program;

pub(crate) use program::Program;

use super::{Outcome, Run};
use crate::linalg::vector::{advance, dot, max_distance, max_norm, move_from};
use crate::{Monitor, Phase, Progress};
use condensed::Condensed;
use elastic::{Elastic, Standing};
use face::Face;
use pieces::Pieces;
use program::{Kind, Model, Step, Values};
use std::sync::Arc;

/// The most entries that the constraints' gradients may add to the condensed matrix.
pub(crate) const MAX_FILL: u64 = 30_000_000;

/// The scaled violation that counts as feasible.
const FEASIBLE: f64 = 1e-10;
/// The scaled violation that rounding explains.
const ROUNDING: f64 = 1e-13;
/// The elastic penalty, relative to the cost's gradient, and the most that it is raised to.
const PENALTY: f64 = 1e3;
const MAX_PENALTY: f64 = 1e7;
/// With multipliers this many times the cost's gradient, the rounding of the rows buys a lower cost.
const MAX_STRAIN: f64 = 1e4;
/// Variables are scaled to about 1, so an iterate this large is on its way to infinity.
const DIVERGED: f64 = 1e12;

/// The limits of one run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) max_iterations: usize,
    /// The longest step, relative to the larger of 1 and the point's size.
    pub(crate) max_step: f64,
    /// Directions with less than this share of the largest curvature hardly move.
    pub(crate) least_damping: f64,
}

impl Limits {
    pub(crate) const THOROUGH: Self =
        Self { max_iterations: 300, max_step: 4.0, least_damping: 0.0 };
}

/// How a line search ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Advance {
    Full,
    Shortened,
    /// The step promises nothing beyond rounding. It has been taken.
    Negligible,
    Failed,
}

/// The workspace of SQP on one program.
pub(crate) struct Sqp {
    program: Arc<Program>,
    model: Model,
    matrix: Condensed,
    elastic: Elastic,
    face: Face,
    multipliers: Vec<f64>,
    /// The weight of each row's violation in the merit function.
    merit_weights: Vec<f64>,
    step: Step,
    safe_step: Step,
    trial: Vec<f64>,
    trial_values: Values,
    /// If the last run ended on pieces, whether it found a strict minimiser of each.
    is_strict_on_pieces: Option<bool>,
}

impl Sqp {
    pub(crate) fn new(program: Arc<Program>) -> Self {
        let (point, rows) = (vec![0.0; program.bounds.len()], vec![0.0; program.kinds.len()]);
        let step = Step { direction: point.clone(), multipliers: rows.clone(), shift: 0.0 };
        Self {
            model: Model::default(),
            matrix: Condensed::new(&program),
            elastic: Elastic::default(),
            face: Face::new(&program),
            multipliers: rows.clone(),
            merit_weights: rows,
            safe_step: step.clone(),
            step,
            trial: point,
            trial_values: Values::default(),
            is_strict_on_pieces: None,
            program,
        }
    }

    /// Moves `x` towards a local minimiser. It stays finite and within the bounds.
    pub(crate) fn solve(&mut self, x: &mut [f64], limits: Limits, monitor: &Monitor) -> Run {
        /// At a corner the steps zigzag, so the pieces take over after this many.
        const BEFORE_PIECES: usize = 20;
        self.is_strict_on_pieces = None;
        let pieces = self.program.pieces.clone().filter(|_| self.program.lens.is_none());
        let Some(pieces) = pieces else { return self.solve_smooth(x, limits, monitor) };
        if pieces.signs(x).contains(&None) {
            return self.solve_pieces(&pieces, x, 0, limits, monitor);
        }
        let max_iterations = limits.max_iterations.min(BEFORE_PIECES);
        let first = self.solve_smooth(x, Limits { max_iterations, ..limits }, monitor);
        match first.outcome {
            Outcome::Interrupted | Outcome::Diverged => first,
            Outcome::Converged if !pieces.signs(x).contains(&None) => first,
            _ => self.solve_pieces(&pieces, x, first.iterations, limits, monitor),
        }
    }

    /// Descends on one piece after another, each across the corners at which the last one ended.
    fn solve_pieces(
        &mut self,
        pieces: &Pieces,
        x: &mut [f64],
        mut iterations: usize,
        limits: Limits,
        monitor: &Monitor,
    ) -> Run {
        let mut is_positive =
            Vec::from_iter(pieces.signs(x).iter().map(|sign| sign.unwrap_or(true)));
        let mut was_strict = None;
        while iterations < limits.max_iterations {
            let mut sqp = Self::new(Arc::new(Program::new(&pieces.piece(&is_positive))));
            let (start, max_iterations) = (x.to_vec(), limits.max_iterations - iterations);
            let run = sqp.solve_smooth(x, Limits { max_iterations, ..limits }, monitor);
            iterations += run.iterations.max(1);
            if !matches!(run.outcome, Outcome::Converged | Outcome::Degenerate) {
                return Run { iterations, ..run };
            }
            let is_strict = run.outcome == Outcome::Converged && sqp.found_strict_minimum();
            let (signs, has_moved) =
                (pieces.signs(x), max_distance(&start, x) > 1e-9 * max_norm(x).max(1.0));
            if !signs.contains(&None) || (was_strict.is_some() && !has_moved) {
                self.is_strict_on_pieces =
                    Some(is_strict && (has_moved || was_strict != Some(false)));
                return Run { iterations, ..run };
            }
            was_strict = Some(is_strict);
            is_positive
                .iter_mut()
                .zip(signs)
                .for_each(|(side, sign)| *side = sign.unwrap_or(!*side));
        }
        Run { outcome: Outcome::IterationLimit, iterations }
    }

    fn solve_smooth(&mut self, x: &mut [f64], limits: Limits, monitor: &Monitor) -> Run {
        /// How far inside its bounds a start is put if a function is undefined at it.
        const INSIDE: f64 = 1e-3;
        x.iter_mut().zip(&self.program.bounds).for_each(|(x, bounds)| *x = bounds.clamp(*x));
        self.multipliers.fill(0.0);
        self.merit_weights.fill(0.0);
        self.face.reset(&self.program);
        let (mut penalty, mut damping) = (PENALTY, 0.0_f64);
        let (mut last, mut iterations) = (Advance::Full, 0);
        let (mut slow, mut strained, mut has_begun) = (SlowProgress::default(), 0, false);
        let outcome = loop {
            if !self.model.update(&self.program, x, &self.multipliers) || max_norm(x) > DIVERGED {
                if !std::mem::replace(&mut has_begun, true)
                    && !self.program.leave_edges(x, INSIDE).is_empty()
                {
                    continue;
                }
                break Outcome::Diverged;
            }
            has_begun = true;
            let infeasibility = self.model.infeasibility(&self.program);
            let strain = max_norm(&self.multipliers) / max_norm(&self.model.gradient).max(1e-3);
            let stuck = self.face.standings.contains(&Standing::Violated) && slow.at(infeasibility);
            if infeasibility <= FEASIBLE && matches!(last, Advance::Negligible | Advance::Failed) {
                let converged = last == Advance::Negligible || self.is_stationary();
                let is_adrift =
                    strain > MAX_STRAIN || self.model.distance_to_rows(&self.program) > FEASIBLE;
                if converged && is_adrift {
                    break self.settle(x);
                } else if converged || damping >= 1.0 {
                    break if converged { Outcome::Converged } else { Outcome::Stalled };
                }
            } else if stuck || last == Advance::Negligible || damping >= 1e4 {
                if penalty >= MAX_PENALTY {
                    break Outcome::Stalled;
                }
                (penalty, damping) = (100.0 * penalty, 0.0);
            }
            strained += usize::from(infeasibility <= 1e-6 && strain >= 0.1 * PENALTY);
            if strained >= 8 && max_norm(&self.step.direction) <= 1e-3 * max_norm(x).max(1.0) {
                break self.settle(x);
            } else if iterations == limits.max_iterations {
                break Outcome::IterationLimit;
            } else if monitor.should_stop() {
                break Outcome::Interrupted;
            }
            iterations += 1;
            monitor.report(Progress::new(Phase::Refine, iterations as u64));
            last = self.iterate(
                x,
                penalty,
                damping.max(limits.least_damping),
                limits.max_step,
                monitor,
            );
            damping = match last {
                Advance::Full | Advance::Negligible if damping < 1e-5 => 0.0,
                Advance::Full | Advance::Negligible => damping / 10.0,
                Advance::Shortened => (4.0 * damping).clamp(1e-4, 1.0),
                Advance::Failed => (100.0 * damping).max(1e-2),
            };
        };
        Run { outcome, iterations }
    }

    /// [`solve`](Self::solve) in units that fit `x`. `None` if there are none. Afterwards,
    /// [`found_strict_minimum`](Self::found_strict_minimum) must wait for another run.
    pub(crate) fn solve_magnified(
        &mut self,
        x: &mut [f64],
        limits: Limits,
        monitor: &Monitor,
    ) -> Option<Run> {
        self.multipliers.fill(0.0);
        self.model.update(&self.program, x, &self.multipliers).then_some(())?;
        let magnified = Arc::new(self.program.magnified(x, &self.model)?);
        let program = std::mem::replace(&mut self.program, magnified.clone());
        let mut z = vec![0.0; x.len()];
        let run = self.solve(&mut z, limits, monitor);
        self.program = program;
        let ends = magnified.lens.as_ref()?.point(&z).into_iter().zip(&self.program.bounds);
        x.iter_mut().zip(ends).for_each(|(x, (end, bounds))| *x = bounds.clamp(end));
        Some(run)
    }

    /// Whether the point where the last run converged is clearly a strict local minimiser.
    pub(crate) fn found_strict_minimum(&mut self) -> bool {
        self.is_strict_on_pieces.unwrap_or_else(|| {
            self.face.is_strict_minimum(
                &self.program,
                &self.model,
                &mut self.matrix,
                &self.multipliers,
            )
        })
    }

    fn iterate(
        &mut self,
        x: &mut [f64],
        penalty: f64,
        damping: f64,
        max_step: f64,
        monitor: &Monitor,
    ) -> Advance {
        let penalty = penalty * max_norm(&self.model.gradient).max(1e-3);
        let shift = damping.max(1e-12) * self.model.scale;
        let radius = max_step * max_norm(x).max(1.0);

        self.step.multipliers.copy_from_slice(&self.multipliers);
        self.step.shift = shift;
        if self.solve_on_face() && self.solves_model(penalty) {
            return self.line_search(x, radius, 1e-8, true);
        }
        if !self.find_safe_step(penalty, shift, monitor) {
            return Advance::Failed;
        }
        self.step.multipliers.copy_from_slice(&self.safe_step.multipliers);
        self.step.shift = shift;
        if self.solve_on_face() {
            let exact = self.solves_model(penalty);
            if !exact {
                self.extend_safe_step();
            }
            match self.line_search(x, radius, 0.1, true) {
                Advance::Failed => {}
                Advance::Negligible if !exact => return self.take_safe_step(x, radius),
                advance => return advance,
            }
        }
        self.take_safe_step(x, radius)
    }

    fn take_safe_step(&mut self, x: &mut [f64], radius: f64) -> Advance {
        std::mem::swap(&mut self.step, &mut self.safe_step);
        self.line_search(x, radius, 1e-8, false)
    }

    fn solve_on_face(&mut self) -> bool {
        self.face.solve(&self.program, &self.model, &mut self.matrix, &mut self.step)
    }

    /// Whether the step on the face also meets the other rows, with multipliers in their ranges.
    fn solves_model(&self, penalty: f64) -> bool {
        self.program.kinds.iter().enumerate().all(|(row, &kind)| {
            let value = self.model.linearised(&self.program, row, &self.step.direction);
            let slack = 1e-12 * self.model.row_sizes[row].max(1.0)
                + 1e-6 * kind.violation(self.model.values.rows[row]);
            let lowest = if kind == Kind::Equality { -penalty } else { -1e-10 * self.model.scale };
            kind.violation(value) <= slack
                && (lowest..=penalty).contains(&self.step.multipliers[row])
        })
    }

    /// Solves the convex elastic program, and takes its active rows as the face.
    fn find_safe_step(&mut self, penalty: f64, least_shift: f64, monitor: &Monitor) -> bool {
        let Self { program, model, matrix, safe_step, .. } = self;
        let least = least_shift.max(1e-6 * model.scale);
        let Some(shift) = matrix.convexify(program, model, least, &[]) else { return false };
        safe_step.shift = 1.5 * shift;
        self.elastic.solve(program, model, matrix, penalty, safe_step, monitor);
        for (row, standing) in self.face.standings.iter_mut().enumerate() {
            *standing = self.elastic.standing(row, program.kinds[row], model.scale);
        }
        true
    }

    /// Replaces the face's step by the point nearest to it, on the way from the safe step, at which
    /// the inactive rows still hold.
    fn extend_safe_step(&mut self) {
        let mut share = 1.0_f64;
        for (row, &standing) in self.face.standings.iter().enumerate() {
            let from =
                self.model.linearised(&self.program, row, &self.safe_step.direction).max(0.0);
            let to = self.model.linearised(&self.program, row, &self.step.direction);
            if standing == Standing::Inactive && to < 0.0 {
                share = share.min(from / (from - to));
            }
        }
        for (d, safe) in self.step.direction.iter_mut().zip(&self.safe_step.direction) {
            *d = safe + share * (*d - safe);
        }
        self.step.multipliers.copy_from_slice(&self.safe_step.multipliers);
    }

    /// Backtracks along the step, down to `shortest` times the first length tried, and moves there.
    fn line_search(&mut self, x: &mut [f64], radius: f64, shortest: f64, correct: bool) -> Advance {
        // Powell's weights: at least the multipliers, and slow to fall.
        for (row, weight) in self.merit_weights.iter_mut().enumerate() {
            let needed = self.step.multipliers[row].abs();
            *weight = match self.face.standings[row] {
                Standing::Violated => needed,
                _ => (1.5 * needed).max(0.5 * (*weight + needed)),
            };
        }
        let (program, d) = (&*self.program, &self.step.direction);
        let merit = self.merit(self.model.values.cost, |row| self.model.values.rows[row]);
        let predicted = self.merit(self.model.values.cost + dot(&self.model.gradient, d), |row| {
            self.model.linearised(program, row, d)
        });
        let promise = merit - predicted;
        let rounding =
            1e-15 * (self.model.cost_size + dot(&self.merit_weights, &self.model.row_sizes));
        let relative_length = max_norm(d) / max_norm(x).max(1e-3);
        let feasible = self.model.infeasibility(program) <= 1e-4 * FEASIBLE;
        let flat = feasible && promise.abs() <= rounding + 1e-20 && relative_length <= 1e-1;
        let first = (radius / max_norm(d)).min(1.0);
        if relative_length <= 1e-10 || flat {
            if self.try_length(x, 1.0).is_infinite() {
                self.trial.copy_from_slice(x);
            }
            self.accept(x, 1.0);
            return Advance::Negligible;
        }
        let mut length = first;
        while length >= shortest * first {
            let acceptable = merit - 1e-4 * length * promise.max(0.0) + 10.0 * rounding;
            let mut value = self.try_length(x, length);
            if value > acceptable && correct {
                value = self.try_correction(length);
            }
            if value <= acceptable {
                self.accept(x, length);
                return if length == first { Advance::Full } else { Advance::Shortened };
            }
            length *= 0.4;
        }
        Advance::Failed
    }

    fn try_length(&mut self, x: &[f64], length: f64) -> f64 {
        move_from(&mut self.trial, x, length, &self.step.direction);
        self.trial_merit()
    }

    /// Moves the trial point so that the active rows take the values that the model predicted.
    fn try_correction(&mut self, length: f64) -> f64 {
        let Self { program, model, matrix, trial_values, .. } = self;
        advance(&mut trial_values.rows, length - 1.0, &model.values.rows);
        advance(
            &mut self.trial,
            1.0,
            self.face.restore(program, model, matrix, &trial_values.rows),
        );
        self.trial_merit()
    }

    fn trial_merit(&mut self) -> f64 {
        if !max_norm(&self.trial).is_finite() {
            return f64::INFINITY;
        }
        self.trial.iter_mut().zip(&self.program.bounds).for_each(|(x, range)| *x = range.clamp(*x));
        self.trial_values.evaluate(&self.program, &self.trial);
        let merit = self.merit(self.trial_values.cost, |row| self.trial_values.rows[row]);
        if merit.is_finite() { merit } else { f64::INFINITY }
    }

    fn merit(&self, cost: f64, row_value: impl Fn(usize) -> f64) -> f64 {
        let rows = self.program.kinds.iter().zip(&self.merit_weights).enumerate();
        cost + rows
            .map(|(row, (kind, weight))| weight * kind.violation(row_value(row)))
            .sum::<f64>()
    }

    fn accept(&mut self, x: &mut [f64], length: f64) {
        x.copy_from_slice(&self.trial);
        for (multiplier, new) in self.multipliers.iter_mut().zip(&self.step.multipliers) {
            *multiplier += length.max(0.5) * (new - *multiplier);
        }
    }

    /// Projects `x` onto the rows that are nearly active, by Gauss-Newton steps. Without multipliers
    /// a penalty only gets near them.
    fn settle(&mut self, x: &mut [f64]) -> Outcome {
        const NEAR: f64 = 1e-3;
        self.face.reset(&self.program);
        for _ in 0..40 {
            // Towards a double root the steps only halve, until a row that fixes it comes near.
            for (row, standing) in self.face.standings.iter_mut().enumerate() {
                let slope = max_norm(&self.model.jacobian[self.program.rows.pattern.row(row)]);
                if self.model.values.rows[row] <= NEAR * slope {
                    *standing = Standing::Active;
                }
            }
            self.model.forget_cost();
            self.step.multipliers.fill(0.0);
            self.step.shift = 1.0;
            if !self.solve_on_face() || !self.try_length(x, 1.0).is_finite() {
                return Outcome::Stalled;
            }
            x.copy_from_slice(&self.trial);
            self.model.update(&self.program, x, &self.multipliers);
            if max_norm(&self.step.direction) <= 1e-13 {
                break;
            }
        }
        if self.model.infeasibility(&self.program) <= ROUNDING {
            Outcome::Degenerate
        } else {
            Outcome::Stalled
        }
    }

    /// Whether the gradient of the Lagrangian vanishes, with the last step's multipliers.
    fn is_stationary(&mut self) -> bool {
        self.step.direction.fill(0.0);
        self.model.stationarity(&self.program, &self.step, &mut self.trial);
        max_norm(&self.trial) <= 1e-7 * self.model.scale.max(1.0)
    }
}

/// Notices when the infeasibility has all but stopped falling.
#[derive(Default)]
struct SlowProgress {
    mark: f64,
    iterations: usize,
}

impl SlowProgress {
    fn at(&mut self, infeasibility: f64) -> bool {
        const PATIENCE: usize = 5;
        if self.iterations == 0 || infeasibility < 0.9 * self.mark {
            *self = Self { mark: infeasibility, iterations: 0 };
        }
        self.iterations = (self.iterations + 1) % (PATIENCE + 1);
        self.iterations == 0
    }
}
