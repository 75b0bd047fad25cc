//! Sparse moment relaxations: a bound on the optimum, a point to start from and, where the
//! relaxation is exact, the minimisers.
//!
//! A relaxation of order w replaces each monomial of degree up to 2w by an unknown, its moment,
//! and keeps what must hold for the moments of any probability measure on the feasible set. That
//! is a semidefinite program. Call [`solve()`].

// A solve passes through these in turn: `plan` and `size` choose the shape; `layout` lists the
// matrices, from `basis` and `generators`; `linear` numbers the moments; `prune` drops
// what no certificate can use; `reduce` eliminates the
// equalities with a `tableau`; `moment_form` or `matrix_form` writes the SDP; and `interpret`
// reads its solution, through `certificate`, `bound` and `extract`.
mod basis;
mod bound;
mod certificate;
mod extract;
mod form;
mod generators;
mod interpret;
mod layout;
mod linear;
mod local;
mod matrix_form;
mod moment_form;
mod options;
mod outcome;
mod plan;
mod prune;
mod reduce;
mod relaxation;
mod rescale;
mod size;
mod solve;
mod tableau;

pub use options::{Options, TermSparsity};
pub use relaxation::{Relaxation, Status};
pub use solve::solve;

pub(crate) use basis::monomial_count;
pub(crate) use certificate::Certificate;
pub(crate) use generators::Factor;
pub(crate) use local::{descend, random_starts};
pub(crate) use outcome::{Solved, Spread};
pub(crate) use plan::{Plan, minimum_order};
pub(crate) use rescale::Scaled;
pub(crate) use solve::presolve;
