//! Branch and bound over the integer variables, on the functions as they were written.
//!
//! Each nonlinear operation gets a column of its own (E. M. B. Smith and C. C. Pantelides, Comput.
//! Chem. Eng. 23, 1999, 457-478). A box of columns is shrunk by propagation and bounded by a linear
//! relaxation, both verified in intervals. The tree finds no solution itself: it hands each assignment
//! that it cannot rule out to its [`Slices`].

mod bowl;
mod branching;
mod curve;
mod envelope;
mod examine;
mod graph;
mod lattice;
mod propagate;
mod reformulate;
mod relaxation;
mod slices;
mod tree;

pub(crate) use branching::LARGEST_WHOLE;
pub(crate) use slices::{Effort, Finding, Slices};
pub(crate) use tree::{Limits, Tally, Tree};
