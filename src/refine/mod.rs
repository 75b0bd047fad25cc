//! Local solvers: Newton's method, SQP and continuation.

mod cholesky;
pub mod continuation;
mod deflation;
mod entry;
mod least_squares;
mod lu;
mod newton;
mod pace;
mod result;
pub(crate) mod sparse_lu;
mod sqp;
pub(crate) mod vector;

pub use entry::{Options, newton, sqp};
pub use result::{Outcome, Refined};

pub(crate) use deflation::Deflation;
pub(crate) use lu::Lu;
pub(crate) use newton::{Effort, Guide, Newton};
pub(crate) use result::Run;
pub(crate) use sqp::{Limits, MAX_FILL, Program, Sqp};
