//! The matrices of the iteration, block by block.
//!
//! The slack is never updated, but computed from `y` as `S = Σ yᵢ Fᵢ − (1 − θ) F₀ + θ S₀`, where
//! `S₀` is the diagonal start and the *infeasibility* θ falls from 1 to 0. With `W = S⁻¹`, the
//! direction is that of Helmberg, Kojima and Monteiro (HKM):
//!
//! ```text
//! dS = Σ dyᵢ Fᵢ + dθ (F₀ + S₀)
//! dZ = μ W − Z − sym(W (dS Z + Q))
//! ```
//!
//! `Q` is zero for the predictor, and the predictor's `dS dZ` for the corrector.
//!
//! C. Helmberg, F. Rendl, R. J. Vanderbei and H. Wolkowicz, "An interior-point method for
//! semidefinite programming", SIAM J. Optim. 6 (1996), 342–361.
//!
//! M. Kojima, S. Shindoh and S. Hara, "Interior-point methods for the monotone semidefinite linear
//! complementarity problem in symmetric matrices", SIAM J. Optim. 7 (1997), 86–125.
//!
//! R. D. C. Monteiro, "Primal-dual path-following algorithms for semidefinite programming", SIAM J.
//! Optim. 7 (1997), 663–678.

mod linear;
mod pattern;
mod product;
mod semidefinite;

pub(super) use linear::{Inequality, LinearCone};
pub(super) use pattern::{Cell, Pattern, Weights};
pub(super) use product::Cones;
pub(super) use semidefinite::PsdCone;

/// A step in the variables and the infeasibility, which gives `dS`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move<'a> {
    /// By place in the Newton system. `None` is zero.
    pub(super) x: Option<&'a [f64]>,
    pub(super) infeasibility: f64,
}

/// A matrix `X` whose products `Fᵢ•X` are wanted.
#[derive(Clone, Copy, Debug)]
pub(super) enum Quantity<'a> {
    /// `Z`.
    Dual,
    /// `W`, which is computed now.
    Inverse,
    /// `W dS Z`. This overwrites `dS`.
    Response(Move<'a>),
    /// `W Q`, where `Q` is computed now from the current direction.
    SecondOrder,
    /// `dZ`, which is computed now, as is `dS`. The predictor has no `target` μ.
    Direction { step: Move<'a>, target: Option<f64> },
    /// `dZ`, after a `change` that has made the step in the variables `step`.
    Correction { step: Move<'a>, change: &'a [f64] },
}

/// One number for the primal side, `y` and `S`, and one for the dual side, `Z` and λ.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Pair<T> {
    pub(super) primal: T,
    pub(super) dual: T,
}

impl<T: Copy> Pair<T> {
    pub(super) fn both(value: T) -> Self {
        Self { primal: value, dual: value }
    }

    pub(super) fn map<U>(self, f: impl Fn(T) -> U) -> Pair<U> {
        Pair { primal: f(self.primal), dual: f(self.dual) }
    }

    pub(super) fn zip<U, V>(self, other: Pair<U>, f: impl Fn(T, U) -> V) -> Pair<V> {
        Pair { primal: f(self.primal, other.primal), dual: f(self.dual, other.dual) }
    }
}

impl Pair<f64> {
    pub(super) fn least(self) -> f64 {
        self.primal.min(self.dual)
    }
}

/// A point to try: the variables, the infeasibility, and how far to go along `dZ`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial<'a> {
    pub(super) x: &'a [f64],
    pub(super) infeasibility: f64,
    pub(super) dual_step: f64,
}
