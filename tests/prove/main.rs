//! Intervals, certificates and proofs.

#[path = "../common/mod.rs"]
mod common;

mod cavity;
mod certificates;
mod faults;
mod globallib;
mod grids;
mod intervals;
mod planted;
mod rounding;
mod small;
mod soundness;
mod support;
