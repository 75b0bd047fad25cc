//! What the solution of the SDP says about the problem: a bound, points and a certificate.

mod bound;
pub(super) mod certificate;
mod extract;
pub(super) mod interpret;
pub(super) mod solved;
