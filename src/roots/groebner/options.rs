//! The settings of the exact method.

use crate::control::{Control, control_methods};

/// How much work may go into proving that no root is missing.
///
/// Work is counted in operations and not in seconds, so the outcome is the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProofEffort {
    /// None. A list that reaches Bézout's bound is still proven, as that costs nothing.
    Skip,
    /// Some hundredths of a second.
    #[default]
    Quick,
    /// About a minute at most.
    Thorough,
    /// Whatever it takes, within the time limit and the memory limit.
    Unlimited,
}

impl ProofEffort {
    /// The work allowed, in products of two 64-bit words.
    pub(super) fn work(self) -> u64 {
        match self {
            Self::Skip => 0,
            Self::Quick => 30_000_000,
            Self::Thorough => 60_000_000_000,
            Self::Unlimited => u64::MAX,
        }
    }
}

/// Settings for [`solve`](super::solve) and [`basis`](super::basis).
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) precision: usize,
    pub(super) proof: ProofEffort,
    pub(super) seed: u64,
    pub(super) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self { precision: 64, proof: ProofEffort::default(), seed: 0, control: Control::default() }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Encloses each coordinate of a real root to this many bits, 64 by default and 2²⁴ at most.
    #[must_use]
    pub fn precision(mut self, bits: usize) -> Self {
        self.precision = bits;
        self
    }

    /// Sets how hard to try for a proof that the list is complete. The default is [`ProofEffort::Quick`].
    #[must_use]
    pub fn proof(mut self, proof: ProofEffort) -> Self {
        self.proof = proof;
        self
    }

    /// Seeds the choice of primes and of the linear form. The default is 0.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    control_methods!();
}
