//! Arithmetic modulo several primes at once, and the way back to the rationals.
//!
//! J. von zur Gathen and J. Gerhard, Modern Computer Algebra, 3rd edition, Cambridge University
//! Press, 2013.

mod field;
mod images;
mod lift;
mod polynomials;
mod primes;
mod sums;

pub(super) use field::{Field, LANES, PRIME_BITS, Residue};
pub(super) use images::Images;
pub(super) use lift::{Fractions, lift};
pub(super) use primes::Primes;
pub(super) use sums::DenseRow;
