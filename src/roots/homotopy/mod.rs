//! All isolated roots by homotopy continuation, each regular one with a certificate.
//!
//! Paths run from a polyhedral or total-degree start system to a generic relative of the given
//! system, and from there to the system itself, in as much precision as each one needs.
//!
//! A. J. Sommese and C. W. Wampler, The Numerical Solution of Systems of Polynomials Arising in
//! Engineering and Science, World Scientific, 2005.
//!
//! ```
//! use polyrank::Polynomial;
//! use polyrank::roots::{SquareSystem, homotopy};
//!
//! let (x, y) = (Polynomial::variable(0), Polynomial::variable(1));
//! let system = SquareSystem::from_real(["x", "y"], [&x * &x - &y, &y * &y - 4.0])?;
//! let roots = homotopy::solve(&system, homotopy::Options::new())?;
//! assert_eq!((roots.complex_count(), roots.real_count()), (4, 2));
//! assert!(roots.is_complete());
//! # Ok::<(), polyrank::Error>(())
//! ```

mod arithmetic;
mod certify;
mod cluster;
mod descent;
mod dimension;
mod endpoint;
mod family;
mod generic;
mod ledger;
mod options;
mod plan;
mod reduce;
mod restore;
mod result;
mod start;
mod support;
mod track;

pub use family::Family;
pub use options::{Options, Start};
pub use result::{PathCounts, Root, Roots};

pub(crate) use options::{DEFAULT_MAX_PATHS, MAX_UNKNOWNS};

use super::{ComplexRational, SquareSystem};
use crate::{Monitor, Result};
use descent::Descent;
use generic::Generic;
use ledger::Ledger;
use num_traits::Zero;
use plan::Plan;
use rand::SeedableRng;
use rand_pcg::Pcg64;

/// Finds every isolated root of a system. The module's page has an example.
///
/// # Errors
/// If the system has more than 128 unknowns, needs more than
/// [`max_paths`](Options::max_paths) paths, or has an equation whose coefficients lie more than
/// 600 orders of magnitude apart.
pub fn solve(system: &SquareSystem, options: Options) -> Result<Roots> {
    options.control.run(|monitor| solve_monitored(system, &options, monitor))
}

/// [`solve`] within a run that has begun, whose monitor replaces the options' own limits.
pub(crate) fn solve_monitored(
    system: &SquareSystem,
    options: &Options,
    monitor: &Monitor,
) -> Result<Roots> {
    let rng = &mut Pcg64::seed_from_u64(options.seed);
    let plan = Plan::new(system.equations().to_vec(), options, rng, monitor)?;
    if plan.paths > 0 && monitor.should_stop() {
        let total = usize::try_from(plan.paths).unwrap_or(usize::MAX);
        let paths = PathCounts { total, unfinished: total, ..PathCounts::default() };
        return Ok(Roots::new(Vec::new(), paths, false, false, monitor.stop()));
    }
    let no_parameter = ComplexRational::zero();
    let generic = Generic::new(&plan, no_parameter.clone(), rng)?;
    let descent = Descent::new(&generic, &no_parameter);
    let (route, mut ends) = (descent.route(monitor), descent.ledger());
    let fibre =
        generic.solve(plan.subdivision, plan.paths, rng, monitor, &mut |starts: &Ledger| {
            let follow = |path: usize, care| route.follow(&starts.entries[path].endpoint, care);
            ends.extend(starts.entries.len() - ends.fates.len(), &follow);
            ends.entries.len()
        });
    let starts = &fibre.roots.entries;
    ends.retrack(&|path, care| route.follow(&starts[path].endpoint, care), monitor);
    Ok(descent.conclude(system.equations(), &ends, starts.len(), fibre.lost, rng, monitor))
}
