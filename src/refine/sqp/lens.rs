//! Units that fit one point. SQP's tolerances suppose that all is of size 1, which near a flat or a
//! badly scaled minimiser may be wrong by many orders.

use crate::problem::Bounds;
use std::iter::zip;

/// The variables z with x = centre + units·z, and a factor for the cost and then each row.
#[derive(Clone, Debug)]
pub(super) struct Lens {
    pub(super) centre: Vec<f64>,
    pub(super) units: Vec<f64>,
    pub(super) gains: Vec<f64>,
}

impl Lens {
    /// Jacobi scaling, in which the cost can still fall by about 1 along some axis (P. E. Gill,
    /// W. Murray and M. H. Wright, *Practical Optimization*, Academic Press, 1981, chapter 8). It has
    /// no gains for the rows yet. `None` if the cost is level to second order.
    pub(super) fn new(centre: &[f64], gradient: &[f64], curvatures: &[f64]) -> Option<Self> {
        /// Keeps a step of 1 well above the rounding of the point.
        const LEAST_UNIT: f64 = 1e-7;
        let widest = |i: usize| centre[i].abs().max(1.0);
        let fall = |i: usize| {
            let (slope, curvature) = (gradient[i].abs(), curvatures[i].abs());
            let least = curvature * (LEAST_UNIT * centre[i]).powi(2);
            (slope * slope / curvature).min(slope * widest(i)).max(least)
        };
        let fall = (0..centre.len()).map(fall).fold(0.0, f64::max);
        let unit = |i: usize| (fall / curvatures[i].abs()).sqrt().min(widest(i));
        let units: Vec<f64> = (0..centre.len()).map(unit).collect();
        let is_usable =
            (1e-200..1e200).contains(&fall) && units.iter().all(|unit| unit.is_normal());
        is_usable.then(|| Self { centre: centre.to_vec(), units, gains: vec![fall.recip()] })
    }

    /// x for z.
    pub(super) fn point(&self, z: &[f64]) -> Vec<f64> {
        zip(&self.centre, &self.units).zip(z).map(|((centre, unit), z)| centre + unit * z).collect()
    }

    /// The bounds of z for those of x.
    pub(super) fn bounds(&self, bounds: &[Bounds]) -> Vec<Bounds> {
        let range = |((centre, unit), bounds): ((&f64, &f64), &Bounds)| {
            Bounds::new((bounds.lower - centre) / unit, (bounds.upper - centre) / unit)
        };
        zip(&self.centre, &self.units).zip(bounds).map(range).collect()
    }
}
