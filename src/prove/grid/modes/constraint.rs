//! Polynomials in the amplitudes, in midpoints and radii, and the part of a box that one allows.

use crate::interval::Interval;
use crate::interval::rounding::{gamma, sum_up};
use crate::linalg::vector::dot;

/// The range of each [monomial](super::super::monomials::Monomials) on a box.
pub(super) struct Sample {
    pub(super) middles: Vec<f64>,
    pub(super) radii: Vec<f64>,
    pub(super) sizes: Vec<f64>,
}

impl Sample {
    pub(super) fn new(ranges: &[Interval]) -> Self {
        let each = |part: fn(Interval) -> f64| ranges.iter().copied().map(part).collect();
        Self {
            middles: each(Interval::midpoint),
            radii: each(Interval::radius),
            sizes: each(Interval::magnitude),
        }
    }
}

/// A coefficient for each of the first few monomials.
#[derive(Debug)]
pub(super) struct Constraint {
    middles: Vec<f64>,
    sizes: Vec<f64>,
    /// The radii, and the rounding of a sum.
    doubts: Vec<f64>,
}

impl Constraint {
    pub(super) fn new(coefficients: &[Interval]) -> Self {
        let middles = Vec::from_iter(coefficients.iter().map(|c| c.midpoint()));
        let doubt = |c: &Interval| sum_up(c.radius() + gamma(middles.len()) * c.magnitude(), 2);
        let (sizes, doubts) =
            (middles.iter().map(|c| c.abs()).collect(), coefficients.iter().map(doubt).collect());
        Self { middles, sizes, doubts }
    }

    pub(super) fn range(&self, sample: &Sample) -> Interval {
        let radius = dot(&self.sizes, &sample.radii) + dot(&self.doubts, &sample.sizes);
        Interval::around(
            dot(&self.middles, &sample.middles),
            sum_up(radius, 2 * self.middles.len()),
        )
    }

    /// Solves for each linear term, within the box of the sample or a part of it. `None` if nothing is left.
    pub(super) fn narrow(
        &self,
        sample: &Sample,
        allowed: Interval,
        region: &mut [Interval],
    ) -> Option<()> {
        let range = self.range(sample);
        range.intersection(allowed)?;
        // A term can fall below its greatest value, or rise above its least, only by as much as the sum can.
        let fall = (Interval::from(range.upper()) - allowed.lower().into()).upper();
        let rise = (Interval::from(allowed.upper()) - range.lower().into()).upper();
        for (k, x) in region.iter_mut().enumerate() {
            if 2.0 * self.sizes[k + 1] * sample.radii[k + 1] > fall.min(rise) {
                let slope = Interval::from(self.middles[k + 1]);
                let centre = slope * sample.middles[k + 1].into();
                let reach = slope.abs() * sample.radii[k + 1].into();
                let (least, greatest) =
                    (centre + reach - fall.into(), centre - reach + rise.into());
                *x = x.intersection(Interval::new(least.lower(), greatest.upper())? / slope)?;
            }
        }
        Some(())
    }
}
