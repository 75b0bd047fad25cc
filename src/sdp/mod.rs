//! Semidefinite programs, the [`Backend`] trait and an interior-point solver.
//!
//! The form is SDPA's, with linear equalities added:
//!
//! ```text
//! primal   minimise c'y            subject to  S = Σ yᵢ Fᵢ − F₀ ⪰ 0,  A y = b
//! dual     maximise F₀•Z + b'λ     subject to  Fᵢ•Z + (A'λ)ᵢ = cᵢ,    Z ⪰ 0
//! ```
//!
//! All matrices share one block-diagonal shape. Write a problem with a [`Builder`] and pass it to
//! [`solve`].

mod backend;
mod block;
mod builder;
#[cfg(feature = "clarabel")]
mod clarabel;
mod entry;
mod interior;
mod matrix;
mod memory;
mod program;
mod solution;

pub use backend::{Backend, Settings};
pub use block::Block;
pub use builder::Builder;
#[cfg(feature = "clarabel")]
pub use clarabel::Clarabel;
pub use entry::{Options, solve};
pub use interior::InteriorPoint;
pub use matrix::BlockMatrix;
pub use program::{Entry, Equality, Sdp};
pub use solution::{Iterate, Solution, Status};

pub(crate) use backend::solve_by;
