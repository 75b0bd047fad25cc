//! The k lowest solutions of a sparse nonlinear problem, and whether that list is proven.
//!
//! Write a [`Model`], by hand or with the [`pde`] toolkit, and call [`enumerate_k_smallest`]. The
//! [`Status`] of the result never claims more than was shown.
//!
//! ```
//! use polyrank::{Model, Options, enumerate_k_smallest};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.variable("x"), model.variable("y"));
//! model.equal(x * x + y * y, 25.0);
//! model.equal(x * y, 12.0);
//! model.minimize(x + 2.0 * y);
//!
//! let found = enumerate_k_smallest(&model.build()?, Options::new(2))?;
//! let points: Vec<_> = found.solutions().iter().map(|s| [s[x].round(), s[y].round()]).collect();
//! assert_eq!(points, [[-3.0, -4.0], [-4.0, -3.0]]);
//! # Ok::<(), polyrank::Error>(())
//! ```
//!
//! Each part also works alone: moment relaxations in [`relax`], semidefinite programs in [`sdp`],
//! Newton's method, SQP and continuation in [`refine`], and all roots of a system in [`roots`].
//!
//! # Features
//!
//! - `serde`: problems and results as versioned JSON.
//! - `cli`: the `polyrank` binary.
//! - `clarabel`: Clarabel as a second SDP backend. It links the system's OpenBLAS.

mod candidates;
mod claim;
mod control;
mod error;
mod expr;
mod interval;
mod linalg;
mod prove;
mod search;

pub mod cavity;
pub mod certify;
pub mod enumerate;
pub mod io;
pub mod pde;
pub mod plot;
pub mod poly;
pub mod problem;
pub mod refine;
pub mod relax;
pub mod roots;
pub mod sdp;
pub mod sparsity;

pub use control::{CancelToken, Monitor, Phase, Progress, Stop};
pub use enumerate::{
    Enumeration, Options, Solution, Status, Strategy, enumerate_k_smallest, proof,
};
pub use error::*;
pub use poly::{Polynomial, Variable};
pub use problem::{Bounds, Model, Problem};

/// The README and the manual, whose programs are tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/enumeration.md")]
    mod enumeration {}
    #[doc = include_str!("../docs/exact-roots.md")]
    mod exact_roots {}
    #[doc = include_str!("../docs/formats.md")]
    mod formats {}
    #[doc = include_str!("../docs/functions.md")]
    mod functions {}
    #[doc = include_str!("../docs/grid-proofs.md")]
    mod grid_proofs {}
    #[doc = include_str!("../docs/proofs.md")]
    mod proofs {}
    #[doc = include_str!("../docs/relaxations.md")]
    mod relaxations {}
    #[doc = include_str!("../docs/roots.md")]
    mod roots {}
    #[doc = include_str!("../docs/sdp.md")]
    mod sdp {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
}
