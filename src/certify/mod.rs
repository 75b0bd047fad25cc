//! Statements that hold in spite of rounding: intervals, and boxes that hold exactly one solution.
//!
//! [`certify`] proves that one solution exists. That no other is lower is the business of
//! [`enumerate::proof`](crate::enumerate::proof).

mod conditions;
mod critical;
mod equations;
mod feasible;
mod identity;
pub(crate) mod inertia;
mod kantorovich;
mod krawczyk;
pub(crate) mod matrix;
mod point;

pub use crate::interval::{ComplexInterval, Interval};
pub use point::{Certificate, Kind, certify};

pub(crate) use conditions::{Conditions, Smooth};
pub(crate) use critical::{Critical, Nature};
pub(crate) use equations::Equations;
pub(crate) use feasible::Vicinity;
pub(crate) use identity::Remainder;
pub(crate) use kantorovich::{Kantorovich, Root, length};
pub(crate) use krawczyk::{Krawczyk, approximate_inverse};
pub(crate) use point::{Certifier, MAX_UNKNOWNS};
