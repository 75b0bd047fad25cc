//! Newton's method and SQP on a user's problem.

use super::{Effort, Limits, MAX_FILL, Newton, Outcome, Program, Refined, Run, Sqp};
use crate::control::{Control, control_methods};
use crate::poly::System;
use crate::problem::{Scaling, natural_sizes};
use crate::{Error, Monitor, Problem, Result};
use std::sync::Arc;

/// Options of [`newton`] and [`sqp`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    max_iterations: Option<usize>,
    pub(crate) control: Control,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives up after this many iterations: by default 200 for Newton's method and 300 for SQP.
    #[must_use]
    pub fn max_iterations(mut self, limit: usize) -> Self {
        self.max_iterations = Some(limit);
        self
    }

    control_methods!();
}

/// Solves a problem's equalities by damped Newton's method, from `start`.
///
/// The objective, inequalities and bounds play no part. With fewer equations than unknowns the
/// steps are the shortest ones; with more, or where the Jacobian is singular, they are least-squares
/// steps.
///
/// ```
/// use polyrank::{Model, refine};
///
/// let mut model = Model::new();
/// let x = model.variable("x");
/// model.equal(x * x, 2.0);
/// let root = refine::newton(&model.build()?, &[1.0], refine::Options::new())?;
/// assert!(root.is_converged() && (root.values()[0] - 2f64.sqrt()).abs() < 1e-15);
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// If `start` has the wrong length, or it or the problem's values there are not finite, or
/// the problem has an integer variable.
pub fn newton(problem: &Problem, start: &[f64], options: Options) -> Result<Refined> {
    let max_iterations = options.max_iterations.unwrap_or(Effort::THOROUGH.max_iterations);
    in_scaled_units(problem, start, &options, |scaled, x, monitor| {
        let system = Arc::new(System::as_written(scaled.equalities(), x.len()));
        Ok(Newton::new(system).solve(x, Effort { max_iterations, ..Effort::THOROUGH }, monitor))
    })
}

/// Seeks a local optimum by sequential quadratic programming, from `start`, which need not be
/// feasible.
///
/// ```
/// use polyrank::{Model, refine};
///
/// let mut model = Model::new();
/// let (x, y) = (model.variable("x"), model.variable("y"));
/// model.at_most(x * x + y * y, 2.0);
/// model.maximize(x + y);
/// let best = refine::sqp(&model.build()?, &[3.0, 0.0], refine::Options::new())?;
/// assert!(best.is_converged() && (best.objective() - 2.0).abs() < 1e-12);
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// As for [`newton`], and if constraints are so long that their products exceed 30 million entries.
pub fn sqp(problem: &Problem, start: &[f64], options: Options) -> Result<Refined> {
    let max_iterations = options.max_iterations.unwrap_or(Limits::THOROUGH.max_iterations);
    in_scaled_units(problem, start, &options, |scaled, x, monitor| {
        let program = Program::new(scaled);
        Error::check_size("the number of entries in SQP's matrix", program.fill(), MAX_FILL)?;
        let limits = Limits { max_iterations, ..Limits::THOROUGH };
        Ok(Sqp::new(Arc::new(program)).solve(x, limits, monitor))
    })
}

fn in_scaled_units(
    problem: &Problem,
    start: &[f64],
    options: &Options,
    solver: impl FnOnce(&Problem, &mut [f64], &Monitor) -> Result<Run> + Send,
) -> Result<Refined> {
    problem.require_real("a local solver")?;
    Error::check_point(start, problem.variable_count())?;
    Error::require(
        problem.is_defined_at(start),
        "start",
        "small enough for the problem's values to be finite, and within its functions' domains",
    )?;
    options.control.run(|monitor| {
        let scaling = Scaling::with_sizes(problem, &natural_sizes(problem));
        let mut x = scaling.scale(start);
        let run = solver(&scaling.problem, &mut x, monitor)?;
        let point = Some(scaling.unscale(&x)).filter(|point| problem.is_defined_at(point));
        let run = if point.is_some() { run } else { Run { outcome: Outcome::Diverged, ..run } };
        Ok(Refined::new(problem, point.unwrap_or_else(|| start.to_vec()), run, monitor.stop()))
    })
}
