//! Local solvers: Newton's method, SQP and continuation.

pub mod continuation;
mod deflation;
mod entry;
mod newton;
mod result;
mod sqp;

pub use entry::{Options, newton, sqp};
pub use result::{Outcome, Refined};

pub(crate) use deflation::Deflation;
pub(crate) use newton::{Effort, Guide, Newton};
pub(crate) use result::Run;
pub(crate) use sqp::{Limits, MAX_FILL, Program, Sqp};
