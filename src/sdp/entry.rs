//! Solving a program by itself: the options and the call.

use std::sync::Arc;

use super::{Backend, InteriorPoint, Sdp, Settings, Solution, solve_by};
use crate::control::{Control, control_methods};
use crate::error::Result;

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
