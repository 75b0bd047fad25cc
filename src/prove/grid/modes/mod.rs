//! Branching on the amplitudes of a few modes, for semilinear equations in any dimension.
//!
//! Write the equations as Bu + p(u) = 0, with B symmetric and each pᵢ increasing. Beyond B's few lowest
//! eigenvectors they are strongly monotone, so those amplitudes fix the rest (H. Amann and E. Zehnder,
//! "Nontrivial solutions for a class of nonresonance problems and applications to nonlinear differential
//! equations", Ann. Scuola Norm. Sup. Pisa 7, 1980, 539-603). Their number does not depend on the grid.
//!
//! A cell is a box of amplitudes. One [chart](chart) of the grid's unknowns over it yields
//! [quadrics](quadric) and a [cubic model](cubic), which rule out its parts without touching the grid.

mod basis;
mod chart;
mod constraint;
mod cubic;
mod energy;
mod fence;
mod quadric;
mod route;
mod semilinear;

pub(super) use route::Modes;
