//! Solving a relaxation in units that suit its solution, which only a solve reveals.

use super::local::{Capped, without_loose_bounds};
use super::options::SMALL_COST;
use super::{Options, Plan, Solved, Status, minimum_order};
use crate::problem::{Bounds, Functions, Scaling};
use crate::{Monitor, Polynomial, Problem, Result};

/// The most solves of one relaxation.
const MAX_SOLVES: usize = 5;
/// A solve of more operations than this, which is minutes of work, is not repeated for more digits.
const DEAR: f64 = 2e12;
/// A solve is final once its bound is within this many tolerances of its value, relatively.
const TOLERANCES: f64 = 50.0;
/// The margin for a solve that stalled.
const MARGIN: f64 = 1e-6;
/// What the tolerance is multiplied by where the allowance for the residual is too large.
const TIGHTENING: f64 = 1e-2;
/// The most that a variable's unit shrinks from one solve to the next.
const MAX_SHRINK: f64 = 64.0;
/// The most that the cost is magnified beyond coefficients of size 1.
const MAX_GAIN: f64 = 65536.0;

/// A solve of a scaled problem.
#[derive(Debug)]
pub(crate) struct Scaled {
    pub(crate) scaling: Scaling,
    pub(crate) solved: Solved,
    order: usize,
    pub(super) term_sparse: bool,
    flops: f64,
}

impl Scaled {
    /// Solves in the problem's natural units, and again while the bound lacks digits: with a cap on
    /// the cost or a margin if the solve stalled, in the units of its solution, without loose
    /// bounds, and last at a lower order. All these bounds hold, so the best one is kept.
    pub(crate) fn solve(problem: &Problem, options: &Options, monitor: &Monitor) -> Result<Self> {
        let scaling = Scaling::new(problem);
        let first_unit = scaling.cost_unit;
        let mut best = Self::solve_in(scaling, first_unit, options, monitor)?;
        if best.flops <= DEAR && !monitor.should_stop() {
            best.solve_again(problem, options, monitor)?;
        }
        if best.solved.status == Status::Inaccurate
            && best.order > minimum_order(problem)
            && !monitor.should_stop()
        {
            let lower = Self::solve(problem, &options.clone().order(best.order - 1), monitor)?;
            best.adopt_bound(lower);
        }
        Ok(best)
    }

    /// Follows a first solve with those of the same order that promise a better bound.
    fn solve_again(
        &mut self,
        problem: &Problem,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<()> {
        let first_unit = self.scaling.cost_unit;
        match self.capped(problem, monitor) {
            Some(Capped { problem, scaling, cap }) => {
                let mut capped = Self::solve_in(scaling, first_unit, options, monitor)?;
                capped.improve(&problem, first_unit, options, monitor)?;
                let cap = cap / capped.scaling.cost_unit;
                if let Some(bound) = &mut capped.solved.bound {
                    *bound = bound.min(cap);
                    self.keep_better(capped);
                }
            }
            None => self.improve(problem, first_unit, options, monitor)?,
        }
        if self.solved.status == Status::Infeasible
            || self.is_accurate(options)
            || monitor.should_stop()
        {
            return Ok(());
        }
        if let Some(attempt) = self.solve_around_mean(problem, options, monitor)? {
            self.keep_better(attempt);
        }
        if let Some(unbounded) = without_loose_bounds(problem) {
            let attempt = Self::solve(&unbounded, options, monitor)?;
            if !attempt.solved.is_estimated {
                self.keep_better(attempt);
            }
        }
        if self.bound().is_none() && self.solved.status != Status::Infeasible {
            self.test_feasibility(options, monitor)?;
        }
        Ok(())
    }

    /// `None` unless the solve stalled, and a cap widens no clique and gets a localizing matrix.
    fn capped(&self, problem: &Problem, monitor: &Monitor) -> Option<Capped> {
        let is_dense = self.solved.spreads.len() == 1 && !self.term_sparse;
        let has_room = (1..=2 * self.order - 2).contains(&problem.cost().degree());
        let stalled = self.solved.status == Status::Inaccurate && !monitor.should_stop();
        (stalled && is_dense && has_room).then(|| Capped::near(&self.point(), problem, monitor))?
    }

    /// Where an unconstrained value is what is left of far larger terms, solves with the origin
    /// moved to the mean.
    fn solve_around_mean(
        &self,
        problem: &Problem,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let (mean, value) = (self.point(), self.solved.value * self.scaling.cost_unit);
        let terms: f64 = problem.objective().term_values(&mean).map(f64::abs).sum();
        let is_cancelled = (1e-9 * terms..1e-3 * terms).contains(&value.abs());
        let is_settled =
            self.bound().is_some_and(|bound| (value - bound).abs() <= 1e-3 * value.abs());
        if !is_cancelled
            || !is_settled
            || problem.functions().iter().count() > 1
            || problem.bounds().iter().any(|&b| b != Bounds::FREE)
        {
            return Ok(None);
        }
        let moved =
            problem.functions().map(|p| p.substitute(|i| Polynomial::variable(i) + mean[i]));
        let moved = Problem::derived(problem.bounds().to_vec(), moved);
        let mut scaling = Scaling::with_sizes(&moved, &vec![1.0; mean.len()]);
        scaling.shifts = mean;
        let unit = scaling.cost_unit;
        let mut attempt = Self::solve_in(scaling, unit, options, monitor)?;
        // The move rounded the coefficients.
        attempt.solved.bound =
            attempt.solved.bound.map(|bound| bound - 16.0 * f64::EPSILON * terms / unit);
        Ok(Some(attempt).filter(|attempt| attempt.solved.status == Status::Optimal))
    }

    fn is_accurate(&self, options: &Options) -> bool {
        let Solved { status, bound, value, .. } = self.solved;
        let wanted = TOLERANCES * options.settings.tolerance * value.abs();
        status == Status::Optimal && bound.is_some_and(|bound| (value - bound).abs() <= wanted)
    }

    /// Solves again, in better units, more tightly or with a margin, while that promises more digits.
    fn improve(
        &mut self,
        problem: &Problem,
        first_unit: f64,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<()> {
        let mut changed = options.clone();
        let mut next = self.next_attempt(problem, options, &mut changed);
        for _ in 1..MAX_SOLVES {
            let Some(scaling) = next.filter(|_| !monitor.should_stop()) else { break };
            let attempt = Self::solve_in(scaling, first_unit, &changed, monitor)?;
            let both_optimal =
                [&*self, &attempt].iter().all(|s| s.solved.status == Status::Optimal);
            let futile = both_optimal && attempt.bound() <= self.bound();
            next = attempt.next_attempt(problem, options, &mut changed);
            self.keep_better(attempt);
            if futile {
                // Other units did not help, which leaves a tighter solve in the best ones.
                next = (!self.is_accurate(options) && tighten(&mut changed, options))
                    .then(|| self.scaling.clone());
            }
        }
        Ok(())
    }

    fn keep_better(&mut self, mut other: Self) {
        let iterations = self.solved.iterations + other.solved.iterations;
        if other.solved.status == Status::Infeasible || other.bound() > self.bound() {
            std::mem::swap(self, &mut other);
        }
        // A bound that is no lower than that of an optimal solve is optimal.
        if self.solved.status == Status::Inaccurate && other.solved.status == Status::Optimal {
            self.solved.status = Status::Optimal;
        }
        self.solved.iterations = iterations;
    }

    /// Takes over the solve of a lower order where it says more. This order stays unsolved.
    fn adopt_bound(&mut self, mut lower: Self) {
        if lower.solved.status == Status::Optimal {
            lower.solved.status = Status::Inaccurate;
        }
        (lower.order, lower.term_sparse) = (self.order, self.term_sparse);
        lower.solved.sdp_variables = self.solved.sdp_variables;
        lower.solved.block_sizes.clone_from(&self.solved.block_sizes);
        self.keep_better(lower);
    }

    /// The units for another solve, if one promises more. `changed` becomes its options.
    fn next_attempt(
        &self,
        problem: &Problem,
        options: &Options,
        changed: &mut Options,
    ) -> Option<Scaling> {
        if self.is_accurate(options) {
            return None;
        }
        let better = self.better_scaling(problem);

        if self.solved.status == Status::Inaccurate && changed.margin == 0.0 {
            changed.margin = MARGIN;
        } else if self.solved.status != Status::Optimal
            || better.is_some()
            || !tighten(changed, options)
        {
            return better;
        }
        better.or_else(|| Some(self.scaling.clone()))
    }

    /// The bound on the problem's cost.
    pub(crate) fn bound(&self) -> Option<f64> {
        self.solved.bound.map(|bound| bound * self.scaling.cost_unit).filter(|b| b.is_finite())
    }

    /// The first moments in the problem's variables.
    pub(crate) fn point(&self) -> Vec<f64> {
        self.scaling.unscale(&self.solved.mean)
    }

    fn solve_in(
        scaling: Scaling,
        first_unit: f64,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<Self> {
        // On a problem without a minimum the units grow until its descent is lost in the
        // tolerance. What counts as a small cost must not grow with them.
        let small_cost = SMALL_COST * (first_unit / scaling.cost_unit).min(1.0);
        let plan =
            Plan::new(&scaling.problem, &Options { small_cost, ..options.clone() }, monitor)?;
        let (order, term_sparse) = (plan.order(), plan.is_term_sparse());
        Ok(Self { solved: plan.solve(monitor)?, scaling, order, term_sparse, flops: plan.flops() })
    }

    /// Units in which the moments and the value are near 1, unless these are.
    fn better_scaling(&self, problem: &Problem) -> Option<Scaling> {
        let Solved { value, mean, .. } = Some(&self.solved).filter(|solved| solved.has_point())?;
        let deviations = self.solved.deviations();
        let size =
            |(i, unit): (usize, &f64)| unit * deviations[i].hypot(mean[i]).max(1.0 / MAX_SHRINK);
        let sizes: Vec<f64> = self.scaling.units.iter().enumerate().map(size).collect();
        let mut scaling = Scaling::with_sizes(problem, &sizes);

        let value = value.abs() * self.scaling.cost_unit / scaling.cost_unit;
        let gain = (-value.log2()).floor().exp2().clamp(1.0, MAX_GAIN);
        let Functions { objective, .. } = scaling.problem.functions();
        scaling.problem = scaling.problem.with_cost(objective.scaled(&gain));
        scaling.cost_unit /= gain;

        let differs = |a: &f64, b: &f64| a.max(*b) > 2.0 * a.min(*b);
        let moved = scaling.units.iter().zip(&self.scaling.units).any(|(a, b)| differs(a, b));
        (moved || differs(&scaling.cost_unit, &self.scaling.cost_unit)).then_some(scaling)
    }

    /// A relaxation without a bound may be infeasible as well, which shows without the cost.
    fn test_feasibility(&mut self, options: &Options, monitor: &Monitor) -> Result<()> {
        let problem = &self.scaling.problem;
        if problem.functions().iter().count() > 1 && !monitor.should_stop() {
            let options = options.clone().order(self.order);
            let solved =
                Plan::new(&problem.with_cost(0.0.into()), &options, monitor)?.solve(monitor)?;
            self.solved.iterations += solved.iterations;
            if solved.status == Status::Infeasible {
                self.solved = Solved { iterations: self.solved.iterations, ..solved };
            }
        }
        Ok(())
    }
}

/// Tightens the tolerance of `changed`, unless that has been done twice.
fn tighten(changed: &mut Options, options: &Options) -> bool {
    let allowed = changed.settings.tolerance >= 0.5 * TIGHTENING * options.settings.tolerance;
    if allowed {
        changed.settings.tolerance *= TIGHTENING;
    }
    allowed
}
