//! Parameter homotopy: one solve that serves every value of a parameter.
//!
//! A. P. Morgan and A. J. Sommese, "Coefficient-parameter polynomial continuation", Appl. Math.
//! Comput. 29 (1989), 123–160.

use super::descent::Descent;
use super::generic::{Fibre, Generic};
use super::ledger::batch_size;
use super::plan::Plan;
use super::reduce::{Exact, Reduction};
use super::start::random_phase;
use super::{Options, Roots};
use crate::poly::exact;
use crate::roots::SquareSystem;
use crate::{Error, Phase, Place, Problem, Progress, Result, Stop};
use num_complex::Complex;
use rand::SeedableRng;
use rand_pcg::Pcg64;

/// A problem's equalities, solved once at a random complex value of one parameter.
///
/// Each further value then costs one path for each root, and no start system.
///
/// ```
/// use polyrank::Model;
/// use polyrank::roots::homotopy::{Family, Options};
///
/// let mut model = Model::new();
/// let (x, load) = (model.variable("x"), model.parameter("load", 1.0));
/// model.equal(x.pow(3) - 3.0 * x, load);
/// let family = Family::new(&model.build()?, "load", Options::new())?;
/// assert_eq!(family.solve(1.0, Options::new())?.real_count(), 3);
/// assert_eq!(family.solve(5.0, Options::new())?.real_count(), 1);
/// # Ok::<(), polyrank::Error>(())
/// ```
#[derive(Debug)]
pub struct Family {
    name: String,
    /// The user's equations, with the parameter as the variable after the unknowns.
    equations: Reduction,
    generic: Generic,
    fibre: Fibre,
    stop: Stop,
}

impl Family {
    /// Solves the equalities for a generic value of the named parameter, near its present one in
    /// size. Other parameters keep their values.
    ///
    /// # Errors
    /// If there is no such parameter, or as for [`solve`](super::solve) and
    /// [`SquareSystem::from_problem`].
    pub fn new(problem: &Problem, parameter: &str, options: Options) -> Result<Self> {
        let (n, index) = (problem.variable_count(), problem.parameter_index(parameter)?);
        SquareSystem::from_problem(problem)?;
        let value = |i: usize| problem.parameters()[i - n].value;
        let other = |i: usize| (i >= n && i != n + index).then(|| exact(value(i)).into());
        let equations: Vec<Exact> =
            (crate::poly::expand_all(&problem.parametric().equalities, problem.names())?.iter())
                .map(|p| p.map(|c| Complex::from(c.clone())).fix(other).renumber(|i| i.min(n)))
                .collect();
        options.control.run(|monitor| {
            let mut rng = Pcg64::seed_from_u64(options.seed);
            let plan = Plan::new(equations.clone(), &options, &mut rng, monitor)?;
            let size = Some(value(n + index)).filter(|value| value.is_normal()).unwrap_or(1.0);
            let random = random_phase(&mut rng) * size;
            let generic =
                Generic::new(&plan, Complex::new(exact(random.re), exact(random.im)), &mut rng)?;
            let count = &mut |roots: &super::Ledger| roots.entries.len();
            let fibre = generic.solve(plan.subdivision, plan.paths, &mut rng, monitor, count);
            let (name, equations) = (parameter.to_owned(), Reduction::identity(equations));
            Ok(Self { name, equations, generic, fibre, stop: monitor.stop() })
        })
    }

    /// The number of paths that each value of the parameter costs.
    pub fn path_count(&self) -> usize {
        self.fibre.roots.entries.len()
    }

    /// Why the first solve ended. If it was cut short, every result lacks its unfinished paths.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The roots at one value of the parameter, which enters the coefficients without rounding.
    /// The path counts include the paths of the first solve. Of the options, the start system and
    /// the limit on paths play no part.
    ///
    /// # Errors
    /// If the value is not finite.
    pub fn solve(&self, value: f64, options: Options) -> Result<Roots> {
        if !value.is_finite() {
            return Err(Error::NonFinite { place: Place::Variable(self.name.clone()) });
        }
        let value = exact(value).into();
        Ok(options.control.run(|monitor| {
            let descent = Descent::new(&self.generic, &value);
            let (route, mut ends) = (descent.route(monitor), descent.ledger());
            let starts = &self.fibre.roots.entries;
            let follow = |path: usize, care| route.follow(&starts[path].endpoint, care);
            while ends.fates.len() < starts.len() && !monitor.should_stop() {
                ends.extend(batch_size(monitor).min(starts.len() - ends.fates.len()), &follow);
                let progress = Progress::new(Phase::Homotopy, ends.fates.len() as u64);
                monitor.report(progress.of(starts.len() as u64).solutions(ends.entries.len()));
            }
            ends.retrack(&follow, monitor);
            let rng = &mut Pcg64::seed_from_u64(options.seed);
            let equations = self.equations.at(&value).equations;
            let roots =
                descent.conclude(&equations, &ends, starts.len(), self.fibre.lost, rng, monitor);
            roots.after(self.stop)
        }))
    }
}
