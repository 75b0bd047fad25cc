//! Where a path ends, and what is proven of that point.

use super::arithmetic::Wide;
use crate::certify::ComplexInterval;
use crate::roots::Complex64;
use num_complex::Complex;

/// A box that holds a regular root.
#[derive(Clone, Debug)]
pub(super) struct Certificate {
    pub(super) enclosure: Vec<ComplexInterval>,
    /// Proven either way for a real system. For any other, true only means real within the error.
    pub(super) real: bool,
}

/// A finite end of a path.
#[derive(Clone, Debug)]
pub(super) struct Endpoint {
    pub(super) point: Vec<Complex64>,
    /// An estimate of the relative error, before the point was rounded.
    pub(super) error: f64,
    /// Present at each regular root of the user's system.
    pub(super) certificate: Option<Certificate>,
    /// The point before rounding, if floats did not suffice to reach it and paths will leave it.
    pub(super) unrounded: Option<Vec<Complex<Wide>>>,
}

impl Endpoint {
    pub(super) fn new(point: Vec<Complex64>, error: f64, certificate: Option<Certificate>) -> Self {
        Self { point, error, certificate, unrounded: None }
    }
}
