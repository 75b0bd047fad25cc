//! The system on which starts are tried: the problem itself if that is cheap, or else its projection.

mod direct;
mod functional;
mod modal;
mod quadrature;

pub(super) use direct::{Direct, Workspace};
pub(super) use modal::Modal;

use crate::Monitor;
use crate::linalg::vector::{advance, irregular, scale};

/// A change to the equations F(x) = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Variation {
    /// The factor on diffusion: a parameter to continue in.
    pub(super) diffusivity: f64,
    /// 1/Δt, which makes Newton's step an implicit Euler step of the flow M·dx/dt = F(x).
    pub(super) shift: f64,
}

impl Variation {
    pub(super) const NONE: Self = Self { diffusivity: 1.0, shift: 0.0 };
}

/// A square system whose roots lie near the problem's, and that has its symmetries exactly.
pub(super) trait Surrogate: Sync {
    /// The factors on the coordinates that make a typical solution's length about 1.
    fn metric(&self) -> &[f64];

    /// The operations in one Newton step.
    fn flops(&self) -> f64;

    /// The share by which the costs of translates may differ.
    fn anisotropy(&self) -> f64;

    /// Whether the equations are undefined on a whole side of some surface.
    fn has_edge(&self) -> bool;

    fn solver(&self) -> Box<dyn Solver + '_>;

    fn cost(&self, x: &[f64]) -> f64;

    /// The image under an element of the group.
    fn image(&self, element: usize, x: &[f64]) -> Vec<f64>;

    /// The unknowns on whose values starts are composed.
    fn nodes(&self) -> &[usize];

    fn to_nodes(&self, x: &[f64]) -> Vec<f64>;

    /// The point that fits values at the nodes.
    fn fit(&self, values: &[f64]) -> Vec<f64>;

    /// The values of all unknowns.
    fn expand(&self, x: &[f64]) -> Vec<f64>;

    /// The point nearest to values of all unknowns.
    fn project(&self, state: &[f64]) -> Vec<f64>;

    fn length(&self, x: &[f64]) -> f64 {
        x.iter().zip(self.metric()).map(|(x, factor)| (x * factor).powi(2)).sum::<f64>().sqrt()
    }

    /// Whether two points are at most `reach` apart.
    fn are_within(&self, a: &[f64], b: &[f64], reach: f64) -> bool {
        let mut left = reach * reach;
        a.iter().zip(b).zip(self.metric()).all(|((a, b), factor)| {
            left -= ((a - b) * factor).powi(2);
            left >= 0.0
        })
    }

    /// Projects onto the points that a subgroup fixes. Its first element is the identity.
    fn symmetrise(&self, subgroup: &[usize], x: &mut [f64]) {
        if let [_, others @ ..] = subgroup
            && !others.is_empty()
        {
            let original = x.to_vec();
            others.iter().for_each(|&element| advance(x, 1.0, &self.image(element, &original)));
            scale(x, (subgroup.len() as f64).recip());
        }
    }
}

/// One thread's room for Newton's method on a [`Surrogate`].
pub(super) trait Solver: Send {
    /// Factors the Jacobian at `x`. False if it is singular, or the work is abandoned.
    fn factor(&mut self, x: &[f64], variation: Variation, monitor: &Monitor) -> bool;

    /// Writes F(x), with diffusion multiplied by a factor.
    fn residual(&mut self, x: &[f64], diffusivity: f64, values: &mut [f64]);

    /// Applies J⁻¹·M, which magnifies the directions in which the Jacobian is weak.
    fn magnify(&mut self, direction: &mut [f64]);

    /// Overwrites `rhs` with J⁻¹ times it.
    fn solve(&mut self, rhs: &mut [f64]);

    /// The size that rounding gives an entry of F(x).
    fn rounding(&self, x: &[f64], row: usize) -> f64;

    /// Whether a factorisation costs much more than a step.
    fn is_dear(&self) -> bool;

    /// Whether the Jacobian has an odd number of eigenvalues with a positive real part.
    fn is_odd(&self) -> Option<bool>;

    /// For an energy's gradient, whether its flow with the last shift is stable.
    fn is_stable(&self) -> Option<bool>;

    /// About the longest step that rounding could cause at `x`. A first solve finds the weakest direction,
    /// and the errors of a second all push that way.
    fn noise(&mut self, x: &[f64]) -> Vec<f64> {
        let sizes = Vec::from_iter((0..x.len()).map(|row| self.rounding(x, row)));
        let mut noise =
            Vec::from_iter(sizes.iter().enumerate().map(|(row, size)| size * irregular(row)));
        self.solve(&mut noise);
        noise.iter_mut().zip(sizes).for_each(|(noise, size)| *noise = size.copysign(*noise));
        self.solve(&mut noise);
        noise
    }
}

/// A few roundings of the sum over a row of the Jacobian times each unknown's size.
fn rounding(row: impl Iterator<Item = (f64, f64)>) -> f64 {
    4.0 * f64::EPSILON * row.map(|(slope, size)| slope.abs() * size).sum::<f64>()
}
