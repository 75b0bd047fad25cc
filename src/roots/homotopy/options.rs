//! The settings of a homotopy.

use crate::control::{Control, control_methods};

/// The most paths that are followed unless [`Options::max_paths`] says otherwise.
pub(crate) const DEFAULT_MAX_PATHS: u64 = 1_000_000;

/// The most unknowns that a system may have.
pub(crate) const MAX_UNKNOWNS: usize = 128;

/// The system whose known roots the paths leave from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Start {
    /// Polyhedral, unless that saves no paths or its mixed cells cost more than the paths saved.
    #[default]
    Auto,
    /// One path for each unit of the mixed volume of the supports, with a constant added to each.
    Polyhedral,
    /// As many paths as the product of the degrees.
    TotalDegree,
}

/// The settings of [`solve`](super::solve) and [`Family`](super::Family).
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) seed: u64,
    pub(super) start: Start,
    pub(super) max_paths: u64,
    pub(super) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            start: Start::Auto,
            max_paths: DEFAULT_MAX_PATHS,
            control: Control::default(),
        }
    }
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Seeds the random choices. The same seed gives the same result on any number of threads.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Chooses the start system.
    #[must_use]
    pub fn start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Refuses a system that needs more paths. The default is a million.
    #[must_use]
    pub fn max_paths(self, max_paths: u64) -> Self {
        Self { max_paths, ..self }
    }

    control_methods!();
}
