//! The choices that make a relaxation.

use crate::control::{Control, control_methods};
use crate::sdp::{self, Backend, InteriorPoint};
use std::sync::Arc;

/// A small cost, beside coefficients of size 1.
pub(super) const SMALL_COST: f64 = 1e-2;

/// Whether the matrices of each clique are split further, by which monomials meet in the problem.
///
/// That makes far smaller blocks, and may give a lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TermSparsity {
    /// Only where an iteration on whole matrices would take over 10¹¹ operations. The highest order
    /// that takes less is then kept whole as well, so that the bound does not fall below it.
    #[default]
    Auto,
    /// Whole matrices.
    Off,
    /// This many rounds of extending the problem's terms. More rounds give larger blocks.
    Steps(usize),
}

/// Options of [`solve`](super::solve()).
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) order: Option<usize>,
    pub(super) correlative_sparsity: bool,
    pub(super) term_sparsity: TermSparsity,
    pub(super) products: bool,
    pub(super) moment_bounds: bool,
    pub(super) backend: Arc<dyn Backend>,
    pub(super) settings: sdp::Settings,
    /// Added to the diagonal of every block, to give an interior to an SDP that has none. Its dual
    /// constraints stay the same, so the bound still holds.
    pub(super) margin: f64,
    /// A cost that counts as small, where the optimum is near zero.
    pub(super) small_cost: f64,
    pub(super) certificate: bool,
    pub(super) control: Control,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            order: None,
            correlative_sparsity: true,
            term_sparsity: TermSparsity::Auto,
            products: true,
            moment_bounds: true,
            backend: Arc::new(InteriorPoint),
            settings: sdp::Settings { tolerance: 1e-8, ..Default::default() },
            margin: 0.0,
            small_cost: SMALL_COST,
            certificate: false,
            control: Control::default(),
        }
    }
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses the moments up to degree 2·`order`. The default is the least that holds the problem.
    #[must_use]
    pub fn order(mut self, order: usize) -> Self {
        self.order = Some(order);
        self
    }

    /// Whether each clique of variables gets a moment matrix (the default), or all share one.
    #[must_use]
    pub fn correlative_sparsity(mut self, on: bool) -> Self {
        self.correlative_sparsity = on;
        self
    }

    /// Whether the matrices are split further. The default is [`TermSparsity::Auto`].
    #[must_use]
    pub fn term_sparsity(mut self, choice: TermSparsity) -> Self {
        self.term_sparsity = choice;
        self
    }

    /// Whether products of two linear inequalities or bounds are added. They are by default.
    #[must_use]
    pub fn products(mut self, on: bool) -> Self {
        self.products = on;
        self
    }

    /// Whether the variables' bounds are multiplied into bounds on the moments of degree 3 to 6.
    /// They are by default.
    #[must_use]
    pub fn moment_bounds(mut self, on: bool) -> Self {
        self.moment_bounds = on;
        self
    }

    /// Solves the SDP with `backend` in place of [`InteriorPoint`].
    #[must_use]
    pub fn backend(mut self, backend: impl Backend + 'static) -> Self {
        self.backend = Arc::new(backend);
        self
    }

    /// The relative infeasibilities and gap at which the SDP is solved. The default is 1e-8.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.settings.tolerance = tolerance;
        self
    }

    /// Ends each solve of the SDP after this many iterations. The default is 150.
    #[must_use]
    pub fn max_iterations(mut self, iterations: usize) -> Self {
        self.settings.max_iterations = iterations;
        self
    }

    /// Refuses a relaxation that would take more than this many bytes. The default is 8 GiB.
    #[must_use]
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    control_methods!();

    /// Asks for the dual solution as a polynomial identity.
    pub(crate) fn with_certificate(mut self) -> Self {
        self.certificate = true;
        self
    }
}
