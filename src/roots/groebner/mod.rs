//! All roots of a system with rational coefficients, by a Gröbner basis.
//!
//! [`solve`] computes the basis modulo primes, reconstructs a [`Representation`] of the roots over
//! the rationals, checks it exactly against the equations, and isolates the roots. Every listed
//! root is therefore a root. That none is missing is a separate claim: see [`Completeness`].

mod dimension;
mod f4;
mod halt;
mod integers;
mod isolate;
mod modular;
mod options;
mod proof;
mod real_root;
mod reduced_basis;
mod result;
mod univariate;

pub use dimension::Dimension;
pub use options::{Options, ProofEffort};
pub use real_root::RealRoot;
pub use reduced_basis::Basis;
pub use result::{Completeness, ExactRoots};
pub use univariate::Representation;

use super::{SquareSystem, System};
use crate::{Error, Monitor, Result, RootsError};
use f4::{ModularBasis, Quotient};
use halt::{Halt, Run};
use integers::{Equation, Ideal, without_denominators};
use isolate::{Located, locate};
use modular::Primes;
use proof::{Failure, Prover};

/// The most unknowns that a system may have.
const MAX_VARIABLES: usize = 256;

/// The largest product of the equations' degrees that a system may have.
const MAX_TOTAL_DEGREE: u64 = 1 << 32;

/// The most roots, with multiplicity, that [`solve`] lists.
const MAX_ROOTS: u64 = 5000;

const MAX_PRECISION: u64 = 1 << 24;

/// How often to start afresh after an unlucky prime, of which one in a run is already rare.
const ATTEMPTS: usize = 8;

/// Finds every complex root of a system, or that its roots form a continuum.
///
/// ```
/// use polyrank::Polynomial;
/// use polyrank::roots::{SquareSystem, groebner};
///
/// let (x, y) = (Polynomial::variable(0), Polynomial::variable(1));
/// let system = SquareSystem::from_real(["x", "y"], [&x * &x - 2.0, &y * &y - &x])?;
/// let roots = groebner::solve(&system, groebner::Options::new())?;
/// assert_eq!((roots.complex_count(), roots.real_count()), (Some(4), Some(2)));
/// assert_eq!(roots.real_roots()[0].values()[0], 2f64.sqrt());
/// assert_eq!(roots.completeness(), groebner::Completeness::Proven);
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// If a coefficient is not real, the system has over 256 unknowns, a product of degrees over 2³² or
/// over 5000 roots, or a stage would need more than 400 MiB.
pub fn solve(system: &SquareSystem, options: Options) -> Result<ExactRoots> {
    options.control.run(|monitor| solve_with(system, &options, monitor))
}

/// [`solve`] for a system that may have more equations than unknowns.
///
/// ```
/// use polyrank::roots::groebner;
///
/// let system = polyrank::io::phc::parse_system("3 2\n x^2 - 1; y^2 - 1; x - y;")?;
/// let roots = groebner::solve_system(&system, groebner::Options::new())?;
/// assert!(roots.real_count() == Some(2) && roots.is_complete());
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// As for [`solve`]. The product is that of the highest degrees, one for each unknown.
pub fn solve_system(system: &System, options: Options) -> Result<ExactRoots> {
    options.control.run(|monitor| find_roots(system, &options, monitor))
}

/// [`solve`] under a running monitor.
pub(crate) fn solve_with(
    system: &SquareSystem,
    options: &Options,
    monitor: &Monitor,
) -> Result<ExactRoots> {
    find_roots(system.as_system(), options, monitor)
}

fn find_roots(system: &System, options: &Options, monitor: &Monitor) -> Result<ExactRoots> {
    Error::check_size("the precision in bits", options.precision as u64, MAX_PRECISION)?;
    let ideal = ideal(system)?;
    let mut found = ExactRoots::NOTHING;
    let finished = until_lucky(options.seed, |primes| {
        found = ExactRoots::NOTHING;
        let attempt = Attempt { ideal: &ideal, options, monitor };
        Ok(attempt.run(&mut found, primes)?.then_some(()))
    })?;
    if finished.is_none() {
        found.stop = monitor.stop();
    }
    Ok(found)
}

/// Computes the reduced Gröbner basis over the rationals, in any dimension.
///
/// ```
/// use polyrank::Polynomial;
/// use polyrank::roots::{SquareSystem, groebner};
///
/// let (x, y) = (Polynomial::variable(0), Polynomial::variable(1));
/// let system = SquareSystem::from_real(["x", "y"], [&x * &x + &y * &y - 1.0, x - y])?;
/// let basis = groebner::basis(&system, groebner::Options::new())?;
/// assert_eq!(basis.polynomials()[1].to_string(), "x1^2 - 1/2");
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// As for [`solve`], but with no limit on the roots.
pub fn basis(system: &SquareSystem, options: Options) -> Result<Basis> {
    let ideal = ideal(system.as_system())?;
    options.control.run(|monitor| {
        let basis = until_lucky(options.seed, |primes| Basis::find(&ideal, primes, monitor))?;
        Ok(basis.unwrap_or_else(|| Basis::stopped(monitor.stop())))
    })
}

fn ideal(system: &System) -> Result<Ideal> {
    let variables = system.names().len();
    Error::check_size("the number of unknowns", variables as u64, MAX_VARIABLES as u64)?;
    // The highest degrees, one for each unknown, bound the number of isolated roots.
    let mut degrees = Vec::from_iter(system.equations().iter().map(|p| p.degree().max(1) as u64));
    degrees.sort_unstable();
    let product = degrees.into_iter().rev().take(variables).fold(1, u64::saturating_mul);
    Error::check_size("the product of the degrees", product, MAX_TOTAL_DEGREE)?;
    let equations = system.rational_equations()?.iter().map(without_denominators).collect();
    Ok(Ideal { equations, variables })
}

/// Repeats `attempt` while it finds its random choices unlucky. Returns `None` if it is stopped.
fn until_lucky<T>(
    seed: u64,
    mut attempt: impl FnMut(&mut Primes) -> Run<Option<T>>,
) -> Result<Option<T>> {
    let mut primes = Primes::new(seed);
    for _ in 0..ATTEMPTS {
        match attempt(&mut primes) {
            Ok(Some(result)) => return Ok(Some(result)),
            Ok(None) => log::debug!("an unlucky choice; starting again with other primes"),
            Err(Halt::Stopped) => return Ok(None),
            Err(Halt::Refused(error)) => return Err(error),
        }
    }
    Err(RootsError::Inconclusive.into())
}

/// One run of the method from one first prime.
struct Attempt<'a> {
    ideal: &'a Ideal,
    options: &'a Options,
    monitor: &'a Monitor,
}

impl Attempt<'_> {
    /// Fills in `found` stage by stage. Returns whether every check passed.
    fn run(&self, found: &mut ExactRoots, primes: &mut Primes) -> Run<bool> {
        let Self { ideal, options, monitor } = *self;
        let basis = ModularBasis::new(ideal, primes, monitor)?;
        let shape = basis.shape(monitor)?;
        // With no root to check against the equations, a second prime has to agree.
        if shape.dimension != Dimension::Finite
            && ModularBasis::new(ideal, primes, monitor)?.shape(monitor)? != shape
        {
            return Ok(false);
        }
        found.shape = Some(shape);
        let mut prover = Prover::new(options.proof.work(), monitor);
        let proof = match shape.dimension {
            Dimension::Positive(_) => return Ok(true),
            Dimension::Empty => {
                (found.located, found.completeness) =
                    (Some(Located::default()), Completeness::Probable);
                prover.bound_degree(&basis)
            }
            Dimension::Finite => {
                Error::check_size("the number of roots", shape.degree, MAX_ROOTS)?;
                let mut quotient = Quotient::new(basis);
                found.representation = Representation::find(ideal, &mut quotient, primes, monitor)?;
                let Some(listed) = &found.representation else { return Ok(false) };
                log::debug!("verified {} roots of {}", listed.root_count(), shape.degree);
                found.located = Some(locate(listed, options.precision, primes, monitor)?);
                log::debug!("located the roots");
                found.completeness = Completeness::Probable;
                if listed.root_count() < quotient.degree() {
                    prover.cover_roots(&mut quotient, listed)
                } else if Some(shape.degree) == ideal.bezout_number() {
                    Ok(())
                } else {
                    prover.bound_degree(&quotient.basis)
                }
            }
        };
        match proof {
            Ok(()) => found.completeness = Completeness::Proven,
            Err(Failure::GaveUp) => halt::checkpoint(monitor)?,
            Err(Failure::Refuted) => return Ok(false),
        }
        Ok(true)
    }
}
