//! Deflation: Newton's method on a system that has lost some known roots.
//!
//! P. E. Farrell, Á. Birkisson and S. W. Funke, "Deflation techniques for finding distinct
//! solutions of nonlinear partial differential equations", SIAM J. Sci. Comput. 37 (2015),
//! A2026–A2045.

use super::Guide;
use crate::linalg::vector::{scale, squared_distance};

/// Multiplies the system by m(x) = Π (1 + ρ²/‖x − rᵢ‖²), as Farrell, Birkisson and Funke do. The
/// product has a pole at each known root rᵢ and tends to 1 beyond the distance ρ.
///
/// Newton's step for m·F is that for F divided by 1 − ∇(log m)ᵀd, so no new matrix is needed.
#[derive(Debug)]
pub(crate) struct Deflation<'a> {
    pub(crate) roots: Vec<&'a [f64]>,
    pub(crate) radius: f64,
}

impl Guide for Deflation<'_> {
    fn review(&mut self, point: &[f64], step: &mut [f64]) -> bool {
        let slope = |root: &&[f64]| {
            let square = squared_distance(point, root);
            let away: f64 =
                point.iter().zip(*root).zip(&*step).map(|((x, r), d)| (x - r) * d).sum();
            -2.0 * away / (square * (1.0 + square / self.radius.powi(2)))
        };
        let factor = (1.0 - self.roots.iter().map(slope).sum::<f64>()).recip();
        scale(step, factor);
        factor.is_finite()
    }

    fn weight(&self, point: &[f64]) -> f64 {
        let factor = |root: &&[f64]| 1.0 + self.radius.powi(2) / squared_distance(point, root);
        self.roots.iter().map(factor).product()
    }
}
