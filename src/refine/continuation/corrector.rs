//! The corrector: from a predicted point back to the curve F(x, λ) = 0.
//!
//! A position is the unknowns x followed by the parameter λ. One factorisation serves a whole
//! correction: Broyden's updates stand in for new Jacobians. Unlike `refine::newton` it never damps a step,
//! which could carry it to another branch.
//!
//! C. G. Broyden, "A class of methods for solving nonlinear simultaneous equations", Math. Comp. 19
//! (1965), 577–593.

use crate::linalg::Pattern;
use crate::linalg::sparse_lu::SparseLu;
use crate::linalg::vector::{advance, dot, scale};
use crate::poly::System;
use crate::{Monitor, Problem};
use std::sync::Arc;

/// A correction this small that no longer shrinks is rounding noise.
const NOISE: f64 = 1e-9;

/// Factors whose tangent is off by this share are made anew.
const STALE: f64 = 0.1;

/// Broyden updates between two factorisations.
const MAX_UPDATES: usize = 24;

/// The units in which lengths along the curve are measured.
#[derive(Clone, Copy, Debug)]
pub(super) struct Metric {
    pub(super) unknowns: f64,
    pub(super) parameter: f64,
}

impl Metric {
    pub(super) fn dot(self, a: &[f64], b: &[f64]) -> f64 {
        let last = a.len() - 1;
        dot(&a[..last], &b[..last]) / self.unknowns.powi(2)
            + (a[last] / self.parameter) * (b[last] / self.parameter)
    }

    pub(super) fn norm(self, a: &[f64]) -> f64 {
        self.dot(a, a).sqrt()
    }

    pub(super) fn distance(self, a: &[f64], b: &[f64]) -> f64 {
        self.norm(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b)))
    }
}

/// What one correction has to do.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    /// Corrections are orthogonal to this; without it they keep the parameter.
    pub(super) normal: Option<&'a [f64]>,
    pub(super) metric: Metric,
    pub(super) tolerance: f64,
    /// Whether to go on with Newton's steps when the first ones do not contract.
    pub(super) persistent: bool,
}

/// The compiled equations of a problem with one parameter set free, and room to solve them.
#[derive(Clone, Debug)]
pub(crate) struct Corrector {
    system: Arc<System>,
    lu: SparseLu,
    /// (dx/dλ, 1) by the factored Jacobian.
    slope: Vec<f64>,
    table: Vec<f64>,
    jacobian: Vec<f64>,
    square: Vec<f64>,
    factorisations: u64,
}

impl Corrector {
    /// For a square problem and the parameter with this index.
    pub(crate) fn new(problem: &Problem, parameter: usize) -> Self {
        let unknowns = problem.variable_count();
        let value = |i: usize| {
            let other = i.checked_sub(unknowns).filter(|&k| k != parameter)?;
            Some(problem.parameters()[other].value)
        };
        let equations = problem.parametric().equalities.iter();
        let equations =
            Vec::from_iter(equations.map(|h| h.fix(value).renumber(|i| i.min(unknowns))));
        let system = System::new(&equations, unknowns + 1);
        let mut square = Pattern { width: unknowns, row_starts: vec![0], columns: Vec::new() };
        for row in 0..unknowns {
            let columns = &system.pattern.columns[system.pattern.row(row)];
            square.columns.extend(columns.iter().filter(|&&column| column < unknowns));
            square.row_starts.push(square.columns.len());
        }
        Self {
            lu: SparseLu::new(&square),
            slope: vec![0.0; unknowns + 1],
            table: Vec::new(),
            jacobian: vec![0.0; system.jacobian.len()],
            square: Vec::new(),
            factorisations: 0,
            system: Arc::new(system),
        }
    }

    /// The operations in one factorisation.
    pub(crate) fn flops(&self) -> f64 {
        self.lu.flops()
    }

    /// How many factorisations have been made: a measure of work that no clock affects.
    pub(crate) fn factorisations(&self) -> u64 {
        self.factorisations
    }

    /// Moves `position` onto the curve. Returns the ratio of the second correction to the first,
    /// which tells how good the prediction was, or `None` on failure.
    pub(super) fn correct(
        &mut self,
        position: &mut [f64],
        task: Task,
        monitor: &Monitor,
    ) -> Option<f64> {
        let mut contraction = None;
        for _ in 0..if task.persistent { 40 } else { 4 } {
            if monitor.should_stop() || !self.factor(position, monitor) {
                return None;
            }
            let mut steps: Vec<(Vec<f64>, f64)> = Vec::new();
            while steps.len() < MAX_UPDATES {
                let mut step = vec![0.0; position.len()];
                self.system.values.evaluate(position, &mut self.table, &mut step);
                self.cancel(&mut step, task.normal, task.metric);
                for pair in steps.windows(2) {
                    let share = task.metric.dot(&step, &pair[0].0) / pair[0].1.powi(2);
                    advance(&mut step, share, &pair[1].0);
                }
                if let Some((last, length)) = steps.last() {
                    let ratio = task.metric.norm(&step) / length;
                    if ratio > 0.5 && *length <= NOISE {
                        return Some(contraction.unwrap_or(0.0));
                    } else if *contraction.get_or_insert(ratio) > 0.5 && !task.persistent {
                        return None;
                    } else if ratio > 0.7 {
                        break;
                    }
                    let share = task.metric.dot(&step, last) / length.powi(2);
                    scale(&mut step, 1.0 / (1.0 - share));
                }
                let length = task.metric.norm(&step);
                if !length.is_finite() {
                    return None;
                }
                advance(position, 1.0, &step);
                if length <= task.tolerance {
                    return Some(contraction.unwrap_or(0.0));
                }
                steps.push((step, length));
            }
        }
        None
    }

    /// After a correction, the unit tangent at `position` that points along `heading`, and the
    /// sign of the determinant of the Jacobian bordered by it. That sign is constant along a
    /// branch, through folds, until another branch crosses.
    pub(super) fn tangent(
        &mut self,
        position: &[f64],
        heading: &[f64],
        metric: Metric,
        monitor: &Monitor,
    ) -> (Vec<f64>, bool) {
        // The factors are those of a nearby point. The true Jacobian refines the tangent that they
        // give, and shows whether they are near enough to be trusted.
        let (mut tangent, forward) = self.slope_along(heading, metric);
        self.system.jacobian.evaluate(position, &mut self.table, &mut self.jacobian);
        let pattern = &self.system.pattern;
        let product =
            |row| pattern.row(row).map(|k| self.jacobian[k] * tangent[pattern.columns[k]]).sum();
        let mut defect: Vec<f64> = (0..pattern.height()).map(product).chain([0.0]).collect();
        self.cancel(&mut defect, Some(heading), metric);
        let mut orientation = self.lu.is_positive() == forward;
        if metric.norm(&defect) > STALE * metric.norm(&tangent) && self.factor(position, monitor) {
            let (exact, forward) = self.slope_along(heading, metric);
            (tangent, orientation) = (exact, self.lu.is_positive() == forward);
        } else {
            advance(&mut tangent, 1.0, &defect);
        }
        let length = metric.norm(&tangent);
        scale(&mut tangent, 1.0 / length);
        (tangent, orientation)
    }

    /// The slope, scaled to advance by 1 along `heading`, and whether that kept its direction.
    fn slope_along(&self, heading: &[f64], metric: Metric) -> (Vec<f64>, bool) {
        let progress = metric.dot(&self.slope, heading);
        (self.slope.iter().map(|slope| slope / progress).collect(), progress > 0.0)
    }

    fn factor(&mut self, position: &[f64], monitor: &Monitor) -> bool {
        let unknowns = position.len() - 1;
        self.factorisations += 1;
        self.system.jacobian.evaluate(position, &mut self.table, &mut self.jacobian);
        self.square.clear();
        self.slope.fill(0.0);
        for row in 0..unknowns {
            let mut entries = self.system.pattern.row(row);
            if self.system.pattern.columns[entries.clone()].last() == Some(&unknowns) {
                entries.end -= 1;
                self.slope[row] = -self.jacobian[entries.end];
            }
            self.square.extend_from_slice(&self.jacobian[entries]);
        }
        let regular = self.lu.factor(&self.square, monitor);
        if regular {
            self.lu.solve(&mut self.slope[..unknowns]);
            self.slope[unknowns] = 1.0;
        }
        regular
    }

    /// Turns a residual, with a spare last entry of 0, into the step that cancels it.
    fn cancel(&mut self, residual: &mut [f64], normal: Option<&[f64]>, metric: Metric) {
        let unknowns = residual.len() - 1;
        scale(residual, -1.0);
        self.lu.solve(&mut residual[..unknowns]);
        if let Some(normal) = normal {
            let shift = -metric.dot(normal, residual) / metric.dot(normal, &self.slope);
            advance(residual, shift, &self.slope);
        }
    }
}
