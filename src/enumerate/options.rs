//! The options of the main job.

use super::{Enumeration, cuts, proof};
use crate::control::{Control, control_methods};
use crate::sdp::{Backend, InteriorPoint};
use crate::{Error, Problem, Result};
use std::sync::Arc;

/// How solutions are found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[allow(
    clippy::large_enum_variant,
    reason = "there is one for each run, and a box would burden callers"
)]
pub enum Strategy {
    /// The search, completed by the list of all roots where that is the cheaper way to a full answer.
    #[default]
    Auto,
    /// The search alone.
    Search,
    /// Every real root of a square system, by homotopy and, where it is cheap, the exact method.
    AllRoots,
    /// The enumeration by cuts of Mevissen, Yokoyama and Takayama. It needs tuning, and can skip
    /// solutions.
    Cuts(cuts::Options),
}

/// Options of [`enumerate_k_smallest`](crate::enumerate_k_smallest). Only k has no default.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) k: usize,
    pub(crate) up_to_symmetry: bool,
    pub(crate) seed: u64,
    pub(crate) strategy: Strategy,
    pub(crate) thoroughness: f64,
    pub(crate) certify: Option<bool>,
    pub(crate) proof: Option<proof::Options>,
    pub(crate) backend: Arc<dyn Backend>,
    pub(crate) earlier: Vec<Enumeration>,
    pub(crate) control: Control,
}

impl Options {
    /// Asks for the `k` best solutions.
    pub fn new(k: usize) -> Self {
        Self {
            k,
            up_to_symmetry: false,
            seed: 0,
            strategy: Strategy::Auto,
            thoroughness: 1.0,
            certify: None,
            proof: None,
            backend: Arc::new(InteriorPoint),
            earlier: Vec::new(),
            control: Control::default(),
        }
    }

    /// Lists one solution of each class that the problem's symmetries form, with its
    /// [multiplicity](crate::Solution::multiplicity). Then k counts classes. By default all are listed.
    #[must_use]
    pub fn up_to_symmetry(mut self, up_to_symmetry: bool) -> Self {
        self.up_to_symmetry = up_to_symmetry;
        self
    }

    /// Seeds the random choices. The same seed gives the same list on any number of threads.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Chooses how solutions are found.
    #[must_use]
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        self.strategy = strategy;
        self
    }

    /// Multiplies the evidence that the search wants before it stops, and about as much its time.
    /// The default is 1.
    #[must_use]
    pub fn thoroughness(mut self, factor: f64) -> Self {
        self.thoroughness = factor;
        self
    }

    /// Tries to prove that the list holds the k best, and adds to it what the proof finds.
    #[must_use]
    pub fn prove(mut self, options: proof::Options) -> Self {
        self.proof = Some(options);
        self
    }

    /// Always or never tries to certify the listed solutions. By default it is done where it is cheap.
    #[must_use]
    pub fn certify(mut self, certify: bool) -> Self {
        self.certify = Some(certify);
        self
    }

    /// Solves the relaxations with this SDP backend.
    #[must_use]
    pub fn backend(mut self, backend: impl Backend + 'static) -> Self {
        self.backend = Arc::new(backend);
        self
    }

    /// Goes on from an earlier result for the same problem. Its solutions are checked again.
    #[must_use]
    pub fn resume(mut self, earlier: Enumeration) -> Self {
        self.earlier.push(earlier);
        self
    }

    control_methods!();

    pub(super) fn check(&self, problem: &Problem) -> Result<()> {
        self.proof.iter().try_for_each(|proof| proof.check(problem))?;
        Error::require(self.k > 0, "k", "at least 1")?;
        let positive = self.thoroughness > 0.0 && self.thoroughness.is_finite();
        Error::require(positive, "thoroughness", "positive and finite")
    }
}
