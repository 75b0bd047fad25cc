//! Intervals, certificates and proofs.

#[path = "../common/mod.rs"]
mod common;

mod cavity;
mod certificates;
mod globallib;
mod intervals;
mod rounding;
mod small;
mod soundness;
mod support;
