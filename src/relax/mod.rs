//! Sparse moment relaxations: a bound on the optimum, a point to start from and, where the
//! relaxation is exact, the minimisers.
//!
//! A relaxation of order w replaces each monomial of degree up to 2w by an unknown, its moment,
//! and keeps what must hold for the moments of any probability measure on the feasible set. That
//! is a semidefinite program. Call [`solve()`].
//!
//! J. B. Lasserre, "Global optimization with polynomials and the problem of moments", SIAM J.
//! Optim. 11 (2001), 796–817.

// `solve` presolves, `rescale` chooses the units, and a `plan` takes one relaxation through `shape`,
// `program` and `solution` in turn.
mod forms;
mod lift;
mod local;
mod options;
mod plan;
mod program;
mod relaxation;
mod rescale;
mod shape;
mod solution;
mod solve;

pub use options::{Options, TermSparsity};
pub use relaxation::{Relaxation, Status};
pub use solve::solve;

pub(crate) use lift::lift;
pub(crate) use local::{descend, random_starts};
pub(crate) use plan::{Plan, minimum_order};
pub(crate) use rescale::Scaled;
pub(crate) use shape::basis::monomial_count;
pub(crate) use shape::generators::Factor;
pub(crate) use solution::certificate::Certificate;
pub(crate) use solution::solved::{Solved, Spread};
pub(crate) use solve::presolve;
