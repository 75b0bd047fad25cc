//! Ways to rule out a region, and to show that a listed solution exists. They end in
//! [`Evidence`](crate::claim::Evidence), and claim nothing themselves.

mod algebraic;
mod attest;
mod bound;
mod boxes;
mod entry;
mod frame;
mod frontier;
mod grid;
pub(crate) mod integer;
mod ledger;
mod moments;
mod options;
mod outside;
mod prover;
mod ray;
mod region;
mod report;
mod resume;
pub(crate) mod roots;
mod simplex;
mod task;

pub use options::{Method, Options};
pub use report::{Obstacle, Proof};

pub(crate) use attest::certify_listed;
pub(crate) use entry::{Request, refute, run};
#[cfg(feature = "serde")]
pub(crate) use frontier::Frontier;
pub(crate) use ray::exists as has_ray;
