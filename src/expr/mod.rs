//! A function as it was written: a straight-line program of exact operations on literals and
//! variables. Its values, derivatives and enclosures are computed without multiplying it out.
//!
//! A new operation needs a [`Step`], a method of [`Arithmetic`], a derivative and an inverse image.
//! A new function of one argument needs only a [`Function`] and its derivatives.

mod arithmetic;
mod builder;
mod enclosure;
mod envelope;
mod function;
mod step;

pub(crate) use arithmetic::{Arithmetic, Residue, Rounded};
pub(crate) use builder::Builder;
pub(crate) use enclosure::roots_within;
pub(crate) use envelope::Strip;
pub(crate) use function::{Function, Parity};
pub(crate) use step::{Expression, Id, Step};
