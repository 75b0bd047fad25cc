//! What the tree asks of the solver for real variables.

use crate::claim::Coverage;

/// How hard a slice is looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// One descent from the point that is given.
    Descend,
    /// A search or a proof, after this many that ran out of their budgets.
    Settle(u32),
}

/// What is known of one slice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding {
    /// The cost of its lowest known solution, or ∞.
    pub(crate) lowest: f64,
    /// Verified: no solution of it that is not known lies below this, nor any feasible point that is
    /// also below `lowest`.
    pub(crate) bound: f64,
    /// Where that holds.
    pub(crate) coverage: Coverage,
    /// Whether more effort would show no more, at the present cutoff.
    pub(crate) is_final: bool,
}

/// The keeper of the list, which solves the problems that assignments leave.
pub(crate) trait Slices {
    /// Nothing above this is of interest. It never rises, and is −∞ once the problem is unbounded.
    fn cutoff(&self) -> f64;

    /// Looks for solutions in the slice of a point.
    fn visit(&mut self, point: &[f64], effort: Effort) -> Finding;

    /// The regions that its proofs have examined, and roughly its arithmetic operations.
    fn spent(&self) -> (u64, f64);

    /// How many solutions are listed.
    fn listed(&self) -> usize;
}
