//! Proofs that a list holds the k best solutions.
//!
//! A proof splits a region until each part is shown to hold no unlisted solution better than the
//! last listed one, and lists whatever it finds on the way. Floating-point solvers only make
//! suggestions: every step that rules a point out is checked in interval arithmetic.
//!
//! ```
//! use polyrank::enumerate::{Status, Strategy, proof};
//! use polyrank::{Model, Options, enumerate_k_smallest};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.variable("x"), model.variable("y"));
//! model.equal(x * x + y * y, 4.0);
//! model.equal(x * y, 1.0);
//! model.minimize(x + 2.0 * y);
//! let options = Options::new(2).strategy(Strategy::Search).prove(proof::Options::new());
//! let found = enumerate_k_smallest(&model.build()?, options)?;
//!
//! assert_eq!(found.status(), Status::Proven);
//! assert_eq!(found.proof().map(|p| p.coverage()), Some(proof::Coverage::Everywhere));
//! # Ok::<(), polyrank::Error>(())
//! ```

pub use crate::claim::Coverage;
pub use crate::prove::{Method, Obstacle, Options, Proof};
