//! Branch and bound with dense moment relaxations, for systems with finitely many feasible points.
//!
//! One relaxation bounds how far the feasible points below the cutoff can lie from the affine hull
//! of the known ones. Where that distance is tiny, only a thin cone about the hull is left, which
//! has few dimensions that matter, and boxes finish it. Otherwise the region is cut in two.

mod backend;
mod claim;
mod estimate;
mod inquiry;
mod normal;
mod piece;
mod pieces;
mod program;
mod saved;
mod shape;
mod slab;
mod solve;
mod splitting;

pub(super) use estimate::{DENSE_SPEED, Estimate};

pub(super) use pieces::Pieces;
