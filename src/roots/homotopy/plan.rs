//! The choice of a form of the system and of a start system, before any path is followed.

use super::reduce::{Exact, Reduction};
use super::start::{Shortfall, Subdivision, pure_power};
use super::support::Support;
use super::{MAX_UNKNOWNS, Options, Start};
use crate::poly::Monomial;
use crate::{Error, Monitor, Result};
use rand::Rng;

/// The work that mixed cells may take for each path that they could save. A path costs about this.
const WORK_PER_PATH: f64 = 3e5;
/// The work that may go, for each path allowed, into a system that is probably too large.
const WORK_TO_REFUSE: f64 = 1.5e2;

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) reduction: Reduction,
    pub(super) support: Support,
    /// None stands for the total-degree start system.
    pub(super) subdivision: Option<Subdivision>,
    /// The number of paths, which bounds the number of isolated roots.
    pub(super) paths: u64,
}

impl Plan {
    /// A run that is stopped meanwhile gets a total-degree plan, which may be past the limit.
    pub(super) fn new(
        equations: Vec<Exact>,
        options: &Options,
        rng: &mut impl Rng,
        monitor: &Monitor,
    ) -> Result<Self> {
        let n = equations.len();
        Error::check_size("the number of unknowns", n as u64, MAX_UNKNOWNS as u64)?;
        let original = Reduction::identity(equations);
        let plan = Self::choose(original.without_linear_equations(monitor), options, rng, monitor);
        let Ok(plan) = plan else {
            return if original.equations.iter().any(|p| p.degree() == 1) {
                Self::choose(original, options, rng, monitor).or(plan)
            } else {
                plan
            };
        };
        // Substitution fills the supports in, which can also raise the mixed volume.
        if plan.reduction.equations.len() < n
            && plan.paths > 0
            && !monitor.should_stop()
            && options.start != Start::TotalDegree
        {
            let support = support_of(&original);
            let fewer = (plan.cost() / support.newton_cost()).min(plan.paths as f64 - 1.0);
            let work = 0.1 * WORK_PER_PATH * fewer;
            if let Ok(cells) = Subdivision::new(&support, fewer as u64, work, rng, monitor) {
                return Ok(Self::polyhedral(original, support, cells));
            }
        }
        Ok(plan)
    }

    fn choose(
        reduction: Reduction,
        options: &Options,
        rng: &mut impl Rng,
        monitor: &Monitor,
    ) -> Result<Self> {
        let support = support_of(&reduction);
        let (bezout, limit) = (support.total_degree(), options.max_paths);
        let mut refusal = ("the total-degree bound on the number of paths", bezout);
        if bezout > 0 && options.start != Start::TotalDegree {
            let work = match options.start {
                Start::Polyhedral => WORK_PER_PATH * limit as f64,
                _ if bezout <= limit => WORK_PER_PATH * bezout as f64,
                _ => WORK_TO_REFUSE * limit as f64,
            };
            match Subdivision::new(&support, limit, work, rng, monitor) {
                Ok(cells) if cells.mixed_volume < bezout || options.start == Start::Polyhedral => {
                    return Ok(Self::polyhedral(reduction, support, cells));
                }
                Err(Shortfall::Volume(volume)) => {
                    refusal = ("the number of paths, at least,", volume)
                }
                _ => {}
            }
        }
        if !monitor.should_stop() {
            Error::check_size(refusal.0, refusal.1, limit)?;
        }
        let extended = support.rows().iter().enumerate().map(|(row, terms)| {
            let power = pure_power(row, support.degree(row));
            support.monomials()[terms.clone()].iter().cloned().chain([power]).collect()
        });
        Ok(Self { reduction, support: Support::new(extended), subdivision: None, paths: bezout })
    }

    fn polyhedral(reduction: Reduction, support: Support, cells: Subdivision) -> Self {
        Self { reduction, support, paths: cells.mixed_volume, subdivision: Some(cells) }
    }

    /// The complex multiplications in one Newton step on every path.
    pub(super) fn cost(&self) -> f64 {
        self.paths as f64 * self.support.newton_cost()
    }
}

/// The monomial without the parameter, which is variable `n`.
pub(super) fn in_unknowns(monomial: &Monomial, n: usize) -> Monomial {
    Monomial::product(monomial.factors().filter(|&variable| variable < n))
}

fn support_of(reduction: &Reduction) -> Support {
    let n = reduction.equations.len();
    let monomials = |p: &Exact| p.terms().map(|(monomial, _)| in_unknowns(monomial, n)).collect();
    Support::new(reduction.equations.iter().map(monomials))
}
