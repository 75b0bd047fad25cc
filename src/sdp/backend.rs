//! The interface between a program and whatever solves it.

use std::fmt;
use std::sync::Arc;

use super::{InteriorPoint, Sdp, Solution};
use crate::control::{Control, Monitor, control_methods};
use crate::error::{Error, Result};

/// A solver of semidefinite programs. The crate's own is [`InteriorPoint`].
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

/// What a [`Backend`] is asked for. [`Options`] has a setter for each field.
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

/// Options of [`solve`].
#[derive(Clone, Debug)]
pub struct Options {
    settings: Settings,
    backend: Arc<dyn Backend>,
    control: Control,
}

impl Default for Options {
    fn default() -> Self {
        let (settings, control) = Default::default();
        Self { settings, backend: Arc::new(InteriorPoint), control }
    }
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The relative infeasibilities and gap at which a point is optimal. The default is 1e-7.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.settings.tolerance = tolerance;
        self
    }

    /// Returns the best iterate after this many iterations. The default is 150.
    #[must_use]
    pub fn max_iterations(mut self, iterations: usize) -> Self {
        self.settings.max_iterations = iterations;
        self
    }

    /// Lets the solve end as soon as a nearly feasible dual point has an objective above `cutoff`.
    #[must_use]
    pub fn cutoff(mut self, cutoff: f64) -> Self {
        self.settings.cutoff = Some(cutoff);
        self
    }

    /// Refuses a problem that would take more than this many bytes. The default is 8 GiB.
    #[must_use]
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    /// Solves with `backend` in place of [`InteriorPoint`].
    #[must_use]
    pub fn backend(mut self, backend: impl Backend + 'static) -> Self {
        self.backend = Arc::new(backend);
        self
    }

    control_methods!();
}

/// Solves a semidefinite program.
///
/// ```
/// use polyrank::sdp::{self, Block, Builder, Options, Status};
///
/// // The least y for which [y 1; 1 y] is positive semidefinite.
/// let mut builder = Builder::new(1);
/// builder.cost(0, 1.0);
/// let block = builder.block(Block::Psd(2));
/// builder.entry(0, block, 0, 0, 1.0);
/// builder.entry(0, block, 1, 1, 1.0);
/// builder.constant(block, 0, 1, -1.0);
/// let solution = sdp::solve(&builder.build()?, Options::new())?;
/// assert_eq!(solution.status(), Status::Optimal);
/// assert!((solution.y()[0] - 1.0).abs() < 1e-6);
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// An option out of range, or a problem that would pass the memory limit.
pub fn solve(sdp: &Sdp, options: Options) -> Result<Solution> {
    let Options { settings, backend, control } = options;
    settings.check()?;
    control.run(|monitor| solve_by(backend.as_ref(), sdp, &settings, monitor))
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
