//! Following a solution as a parameter changes: in fixed steps, or by pseudo-arclength through folds.
//!
//! ```
//! use polyrank::Model;
//! use polyrank::refine::continuation::{Event, Options, follow};
//!
//! // x³ − 3x = λ is S-shaped, with folds at λ = 2 and λ = −2.
//! let mut model = Model::new();
//! let (x, lambda) = (model.variable("x"), model.parameter("lambda", -18.0));
//! model.equal(x.pow(3) - 3.0 * x, lambda);
//! let branch = follow(&model.build()?, &[-3.0], "lambda", 18.0, Options::new())?;
//!
//! let folds: Vec<f64> = branch.events(Event::Fold).map(|fold| fold.parameter).collect();
//! assert!((folds[0] - 2.0).abs() < 1e-8 && (folds[1] + 2.0).abs() < 1e-8);
//! assert!((branch.solution().unwrap().values[0] - 3.0).abs() < 1e-12);
//! # Ok::<(), polyrank::Error>(())
//! ```

mod branch;
mod corrector;
mod options;
mod state;
mod tracker;

pub use branch::{Branch, BranchPoint, End, Event};
pub use options::Options;

pub(crate) use corrector::Corrector;
pub(crate) use tracker::{Course, Tracker};

use super::{Effort, Newton};
use crate::poly::{Polynomial, System};
use crate::{Error, Monitor, Phase, Problem, Progress, Result};
use std::sync::Arc;

/// Follows a root of the problem's equalities from a parameter's present value to `target`.
///
/// `start` is first refined by Newton's method. Inequalities and bounds play no part. If the branch
/// cannot be followed to the end, the part that was followed is returned, and [`Branch::end`] says why.
///
/// # Errors
/// If there is no such parameter, the system is not square, `start` has the wrong length, a number
/// is not finite, or an option is out of range.
pub fn follow(
    problem: &Problem,
    start: &[f64],
    parameter: &str,
    target: f64,
    options: Options,
) -> Result<Branch> {
    let index = problem.parameter_index(parameter)?;
    Error::check_point(start, problem.variable_count())?;
    Error::require(target.is_finite(), "target", "finite")?;
    problem.require_real("continuation")?;
    check_square(problem)?;
    options.check(problem.parameters()[index].value, target)?;
    Ok(options.control.run(|monitor| {
        let mut walk = Walk { problem, index, options: &options, monitor, points: Vec::new() };
        let end = walk.run(start, target);
        Branch::new(walk.points, end, monitor.stop())
    }))
}

/// Refuses a problem that has not exactly one equality for each unknown.
pub(crate) fn check_square(problem: &Problem) -> Result<()> {
    let (equations, variables) = (problem.equalities().len(), problem.variable_count());
    if equations == variables { Ok(()) } else { Err(Error::NotSquare { equations, variables }) }
}

/// One call of [`follow`].
struct Walk<'a> {
    problem: &'a Problem,
    index: usize,
    options: &'a Options,
    monitor: &'a Monitor,
    points: Vec<BranchPoint>,
}

impl Walk<'_> {
    fn run(&mut self, start: &[f64], target: f64) -> End {
        let from = self.problem.parameters()[self.index].value;
        let course = self.options.course(from, target);
        let corrector = Corrector::new(self.problem, self.index);
        let mut tracker = Tracker::new(corrector, course);
        if !tracker.start(start, from, self.monitor) {
            if self.monitor.should_stop() {
                return End::Interrupted;
            }
            let system = Arc::new(System::new(self.problem.equalities(), start.len()));
            let mut root = start.to_vec();
            let run = Newton::new(system).solve(&mut root, Effort::THOROUGH, self.monitor);
            if !run.converged() {
                return if self.monitor.should_stop() { End::Interrupted } else { End::NoStart };
            } else if !tracker.start(&root, from, self.monitor) {
                self.record(&[&root[..], &[from]].concat(), None);
                let failure =
                    if self.monitor.should_stop() { End::Interrupted } else { End::Stalled };
                return if from == target { End::Reached } else { failure };
            }
        }
        if !self.record(tracker.position(), None) {
            return End::NoStart;
        }
        for step in 1..=self.options.step_limit() {
            if tracker.parameter() == target {
                break;
            }
            let advanced = match self.options.fixed_steps {
                Some(steps) if step == steps => tracker.leap(target, self.monitor),
                Some(steps) => {
                    tracker.leap(from + (target - from) * step as f64 / steps as f64, self.monitor)
                }
                None => tracker.advance(self.monitor),
            };
            if let Err(end) = advanced {
                return end;
            }
            for (event, position) in tracker.take_events() {
                self.record(&position, Some(event));
            }
            if !self.record(tracker.position(), None) {
                return End::Stalled;
            }
            self.monitor.report(Progress::new(Phase::Continuation, step as u64));
            if tracker.parameter() == self.options.retreat.unwrap_or(from) {
                return End::TurnedBack;
            }
        }
        if tracker.parameter() == target { End::Reached } else { End::StepLimit }
    }

    /// Adds a point, given as the unknowns followed by the parameter, unless a function is undefined
    /// there.
    fn record(&mut self, position: &[f64], event: Option<Event>) -> bool {
        let unknowns = position.len() - 1;
        let mut point = position[..unknowns].to_vec();
        point.extend(self.problem.parameters().iter().map(|parameter| parameter.value));
        let parameter = position[unknowns];
        point[unknowns + self.index] = parameter;
        let functions = self.problem.parametric();
        let is_undefined = |p: &Polynomial| p.names_functions() && !p.is_defined_at(&point);
        if std::iter::once(&functions.objective).chain(&functions.equalities).any(is_undefined) {
            return false;
        }
        let objective = functions.objective.value_at(&point);
        let values = position[..unknowns].to_vec();
        self.points.push(BranchPoint { parameter, values, objective, event });
        true
    }
}
