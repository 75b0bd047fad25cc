//! The convex elastic quadratic program that chooses SQP's active set.
//!
//! It minimises gᵀd + ½dᵀ(H + δI)d + ν·Σ violation(cᵢ + aᵢᵀd), so it is feasible even where the
//! linearised constraints are not. In its optimality conditions each multiplier lies in a range,
//! [−ν, ν] for an equality and [0, ν] for an inequality, and cᵢ + aᵢᵀd = surplus − deficit, which
//! are complementary to the two ends of that range. Mehrotra's method solves them.
//!
//! P. E. Gill, W. Murray and M. A. Saunders, "SNOPT: an SQP algorithm for large-scale constrained
//! optimization", SIAM Rev. 47 (2005), 99–131.
//!
//! S. Mehrotra, "On the implementation of a primal-dual interior point method", SIAM J. Optim. 2
//! (1992), 575–601.

use super::condensed::Condensed;
use super::program::{Kind, Model, Program, Step};
use crate::Monitor;
use crate::linalg::vector::advance;

const MAX_ITERATIONS: usize = 50;
/// Bounds resist this much more than other rows, so in effect they never give.
const BOUND_STIFFNESS: f64 = 1e4;

/// Where a row stands at the solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Inactive,
    Active,
    /// The row had to give way.
    Violated,
}

/// A slack, and the distance from the multiplier to the end of its range that it complements.
#[derive(Clone, Copy, Debug, Default)]
struct Pair {
    slack: f64,
    room: f64,
    slack_step: f64,
    room_step: f64,
    /// What the step should make of slack·room.
    target: f64,
}

impl Pair {
    fn new(slack: f64, room: f64) -> Self {
        Self { slack, room, ..Self::default() }
    }

    fn product_after(self, length: f64) -> f64 {
        (self.slack + length * self.slack_step) * (self.room + length * self.room_step)
    }

    fn set_step(&mut self, room_step: f64) {
        self.room_step = room_step;
        self.slack_step = (self.target - self.slack * room_step) / self.room - self.slack;
    }

    fn longest_step(self) -> f64 {
        (-self.slack_step / self.slack).max(-self.room_step / self.room).max(1e-3).recip()
    }
}

/// The workspace of the interior-point method.
#[derive(Debug, Default)]
pub(super) struct Elastic {
    /// The surplus and the deficit of each row.
    pairs: Vec<[Pair; 2]>,
    weights: Vec<f64>,
    pulls: Vec<f64>,
    stationarity: Vec<f64>,
    direction_step: Vec<f64>,
}

impl Elastic {
    /// Solves for `step`, whose shift must already make H + δI definite.
    pub(super) fn solve(
        &mut self,
        program: &Program,
        model: &Model,
        matrix: &mut Condensed,
        penalty: f64,
        step: &mut Step,
        monitor: &Monitor,
    ) {
        self.start(program, model, penalty, step);
        let floor = 1e-10 / (model.scale + step.shift);
        let mut remaining = 1.0;
        for _ in 0..MAX_ITERATIONS {
            let gap = self.mean_product(0.0);
            if (gap <= 1e-13 * model.scale && remaining <= 1e-10) || monitor.should_stop() {
                return;
            }
            for (weight, [low, high]) in self.weights.iter_mut().zip(&self.pairs) {
                *weight = (low.slack / low.room + high.slack / high.room + floor).recip();
            }
            if !matrix.factor(program, model, step.shift, &self.weights) {
                return;
            }
            model.stationarity(program, step, &mut self.stationarity);

            self.pairs.iter_mut().flatten().for_each(|pair| pair.target = 0.0);
            let reach = self.newton_step(program, model, matrix, step).min(1.0);
            let centre = gap * (self.mean_product(reach) / gap).powi(3).max(1e-4);
            for pair in self.pairs.iter_mut().flatten() {
                pair.target = centre - reach * reach * pair.slack_step * pair.room_step;
            }
            let length = (0.99 * self.newton_step(program, model, matrix, step)).min(1.0);
            if !self.direction_step.iter().all(|d| d.is_finite()) {
                return;
            }

            advance(&mut step.direction, length, &self.direction_step);
            for (multiplier, pairs) in step.multipliers.iter_mut().zip(&mut self.pairs) {
                *multiplier += length * pairs[0].room_step;
                for pair in pairs {
                    pair.slack += length * pair.slack_step;
                    pair.room += length * pair.room_step;
                }
            }
            remaining *= 1.0 - length;
        }
    }

    /// Where a row stands at the last solution. `scale` is that of the multipliers.
    pub(super) fn standing(&self, row: usize, kind: Kind, scale: f64) -> Standing {
        match self.pairs[row].map(|pair| pair.slack * scale > pair.room) {
            [false, false] => Standing::Active,
            [true, false] if kind != Kind::Equality => Standing::Inactive,
            _ => Standing::Violated,
        }
    }

    fn start(&mut self, program: &Program, model: &Model, penalty: f64, step: &mut Step) {
        step.direction.fill(0.0);
        self.pairs.clear();
        let unit = model.scale.min(0.5 * penalty);
        for (row, kind) in program.kinds.iter().enumerate() {
            let (lowest, multiplier, highest) = match kind {
                Kind::Equality => (-penalty, 0.0, penalty),
                Kind::Inequality => (0.0, unit, penalty),
                Kind::Bound => (0.0, unit, BOUND_STIFFNESS * penalty),
            };
            let product = unit * (1.0 + model.values.rows[row].abs());
            let rooms = [multiplier - lowest, highest - multiplier];
            self.pairs.push(rooms.map(|room| Pair::new(product / room, room)));
            step.multipliers[row] = multiplier;
        }
        self.weights.resize(self.pairs.len(), 0.0);
        self.pulls.resize(self.pairs.len(), 0.0);
        self.stationarity.resize(step.direction.len(), 0.0);
    }

    /// Finds the step towards the pairs' targets, and returns the longest that keeps them positive.
    fn newton_step(
        &mut self,
        program: &Program,
        model: &Model,
        matrix: &mut Condensed,
        at: &Step,
    ) -> f64 {
        self.direction_step.clear();
        self.direction_step.extend(self.stationarity.iter().map(|residual| -residual));
        for (row, [low, high]) in self.pairs.iter().enumerate() {
            let wanted = low.target / low.room - high.target / high.room;
            self.pulls[row] = wanted - model.linearised(program, row, &at.direction);
            let force = self.weights[row] * self.pulls[row];
            program.add_row(&model.jacobian, row, force, &mut self.direction_step);
        }
        matrix.solve(&mut self.direction_step);
        for (row, [low, high]) in self.pairs.iter_mut().enumerate() {
            let moved = program.row_times(&model.jacobian, row, &self.direction_step);
            let multiplier_step = self.weights[row] * (self.pulls[row] - moved);
            low.set_step(multiplier_step);
            high.set_step(-multiplier_step);
        }
        self.pairs.iter().flatten().map(|pair| pair.longest_step()).fold(1e3, f64::min)
    }

    fn mean_product(&self, length: f64) -> f64 {
        let sum: f64 = self.pairs.iter().flatten().map(|pair| pair.product_after(length)).sum();
        sum / (2 * self.pairs.len()).max(1) as f64
    }
}
