//! The interface between a program and whatever solves it.

use std::fmt;
use std::sync::Arc;

use super::{Sdp, Solution};
use crate::control::Monitor;
use crate::error::{Error, Result};

/// A solver of semidefinite programs. The crate's own is [`InteriorPoint`](super::InteriorPoint).
///
/// No claim of a proof rests on a backend being right.
///
/// ```
/// use polyrank::sdp::{Backend, InteriorPoint, Sdp, Settings, Solution};
/// use polyrank::{Monitor, Result, cavity::Cavity, relax};
///
/// /// Hands each program on, with a looser tolerance.
/// #[derive(Debug)]
/// struct Rough;
///
/// impl Backend for Rough {
///     fn solve(&self, sdp: &Sdp, settings: &Settings, monitor: &Monitor) -> Result<Solution> {
///         let mut settings = *settings;
///         settings.tolerance = 1e-6;
///         InteriorPoint.solve(sdp, &settings, monitor)
///     }
/// }
///
/// let problem = Cavity::new(100.0, 1.0, 4).problem()?;
/// assert!(relax::solve(&problem, relax::Options::new().backend(Rough))?.bound().is_some());
/// # Ok::<(), polyrank::Error>(())
/// ```
pub trait Backend: fmt::Debug + Send + Sync {
    /// Solves `sdp`, returning its best point soon after `monitor` says to stop.
    ///
    /// # Errors
    /// Only a problem that the backend cannot take, such as one too large for the memory limit.
    /// A hard or infeasible problem is a [`Status`](super::Status).
    fn solve(&self, sdp: &Sdp, settings: &Settings, monitor: &Monitor) -> Result<Solution>;
}

impl<B: Backend + ?Sized> Backend for Arc<B> {
    fn solve(&self, sdp: &Sdp, settings: &Settings, monitor: &Monitor) -> Result<Solution> {
        B::solve(self, sdp, settings, monitor)
    }
}

/// What a [`Backend`] is asked for. [`Options`](super::Options) has a setter for each field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The relative infeasibilities and gap at which a point is optimal.
    pub tolerance: f64,
    /// The most iterations.
    pub max_iterations: usize,
    /// The solve may end once a nearly feasible dual point has an objective above this.
    pub cutoff: Option<f64>,
    /// The most bytes that the solve may take.
    pub memory_limit: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { tolerance: 1e-7, max_iterations: 150, cutoff: None, memory_limit: 8 << 30 }
    }
}

impl Settings {
    pub(crate) fn check(&self) -> Result<()> {
        let Self { tolerance, cutoff, .. } = *self;
        Error::require(tolerance > 0.0 && tolerance < 1.0, "tolerance", "between 0 and 1")?;
        Error::require(!cutoff.is_some_and(f64::is_nan), "cutoff", "a number")
    }
}

/// Calls a backend, and refuses an answer that belongs to another program.
pub(crate) fn solve_by(
    backend: &dyn Backend,
    sdp: &Sdp,
    settings: &Settings,
    monitor: &Monitor,
) -> Result<Solution> {
    let solution = backend.solve(sdp, settings, monitor)?;
    let fits = solution.dual().blocks() == sdp.blocks()
        && solution.y().len() == sdp.variable_count()
        && solution.multipliers().len() == sdp.equalities().len();
    Error::require(fits, "the backend's solution", "of the SDP's shape")?;
    Ok(solution)
}
