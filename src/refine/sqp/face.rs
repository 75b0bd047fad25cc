//! The quadratic model on one face: the active rows as equalities, with the exact Hessian.

use super::condensed::Condensed;
use super::elastic::Standing;
use super::program::{Kind, Model, Program, Step};
use crate::linalg::vector::{advance, dot, max_norm, scale};

/// How much stiffer than the Hessian an active row is.
const STIFFNESS: f64 = 1e8;
/// Each pass moves the multipliers by the rows' remaining error and gains up to eight digits. Where
/// rows are dependent, the multipliers stay near those they began from.
const PASSES: usize = 3;

#[derive(Debug)]
pub(super) struct Face {
    pub(super) standings: Vec<Standing>,
    weights: Vec<f64>,
    errors: Vec<f64>,
    correction: Vec<f64>,
}

impl Face {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            standings: vec![Standing::Inactive; program.kinds.len()],
            weights: vec![0.0; program.kinds.len()],
            errors: vec![0.0; program.kinds.len()],
            correction: vec![0.0; program.bounds.len()],
        }
    }

    /// Makes the equalities, and only them, active.
    pub(super) fn reset(&mut self, program: &Program) {
        for (standing, &kind) in self.standings.iter_mut().zip(&program.kinds) {
            *standing = if kind == Kind::Equality { Standing::Active } else { Standing::Inactive };
        }
    }

    /// Solves the model on the face, from `step`'s multipliers and with at least its shift.
    pub(super) fn solve(
        &mut self,
        program: &Program,
        model: &Model,
        matrix: &mut Condensed,
        step: &mut Step,
    ) -> bool {
        if self.standings.contains(&Standing::Violated) {
            return false;
        }
        self.weigh(program, model, model.scale + step.shift, 1e-12);
        let Some(shift) = matrix.convexify(program, model, step.shift, &self.weights) else {
            return false;
        };
        step.shift = shift;
        step.direction.fill(0.0);
        for (multiplier, &weight) in step.multipliers.iter_mut().zip(&self.weights) {
            *multiplier = if weight > 0.0 { *multiplier } else { 0.0 };
        }
        for _ in 0..PASSES {
            model.stationarity(program, step, &mut self.correction);
            for (row, error) in self.errors.iter_mut().enumerate() {
                *error = model.linearised(program, row, &step.direction);
            }
            self.correct(program, model, matrix);
            advance(&mut step.direction, 1.0, &self.correction);
            for (row, multiplier) in step.multipliers.iter_mut().enumerate() {
                let moved = program.row_times(&model.jacobian, row, &self.correction);
                *multiplier -= self.weights[row] * (self.errors[row] + moved);
            }
        }
        step.direction.iter().chain(&step.multipliers).all(|value| value.is_finite())
    }

    /// The second-order correction: the move that cancels these values of the active rows. It uses
    /// the factorisation that [`solve`](Self::solve) left.
    pub(super) fn restore(
        &mut self,
        program: &Program,
        model: &Model,
        matrix: &mut Condensed,
        rows: &[f64],
    ) -> &[f64] {
        self.correction.fill(0.0);
        self.errors.copy_from_slice(rows);
        self.correct(program, model, matrix);
        &self.correction
    }

    /// Whether the second-order sufficient conditions hold with a clear margin, so that the point
    /// is a strict local minimiser.
    pub(super) fn is_strict_minimum(
        &mut self,
        program: &Program,
        model: &Model,
        matrix: &mut Condensed,
        multipliers: &[f64],
    ) -> bool {
        const MARGIN: f64 = 1e-4;
        let size = model.scale.max(1.0);
        self.reset(program);
        for (row, standing) in self.standings.iter_mut().enumerate() {
            let tight = model.values.rows[row] <= 1e-9 * model.row_sizes[row].max(1.0);
            if tight && multipliers[row] > 1e-2 * MARGIN * size {
                *standing = Standing::Active;
            }
        }
        self.weigh(program, model, 1e-3 * size, 1.0);
        if !matrix.factor(program, model, -MARGIN * size, &self.weights) {
            return false;
        }
        // On the flank of a flat minimum the gradient is tiny too, but Newton's step is not.
        self.correction.copy_from_slice(&model.gradient);
        for (row, multiplier) in multipliers.iter().enumerate() {
            if self.standings[row] == Standing::Active {
                program.add_row(&model.jacobian, row, -multiplier, &mut self.correction);
            }
        }
        matrix.solve(&mut self.correction);
        max_norm(&self.correction) <= 1e-6
    }

    /// Weighs each active row as if it had unit length, or `least_square` if it is shorter.
    fn weigh(&mut self, program: &Program, model: &Model, curvature: f64, least_square: f64) {
        for (row, weight) in self.weights.iter_mut().enumerate() {
            let slopes = &model.jacobian[program.rows.pattern.row(row)];
            let stiff = STIFFNESS * curvature / dot(slopes, slopes).max(least_square);
            *weight = if self.standings[row] == Standing::Active { stiff } else { 0.0 };
        }
    }

    /// `correction ← −M⁻¹(correction + AᵀW·errors)`.
    fn correct(&mut self, program: &Program, model: &Model, matrix: &mut Condensed) {
        for (row, (weight, error)) in self.weights.iter().zip(&self.errors).enumerate() {
            program.add_row(&model.jacobian, row, weight * error, &mut self.correction);
        }
        scale(&mut self.correction, -1.0);
        matrix.solve(&mut self.correction);
    }
}
