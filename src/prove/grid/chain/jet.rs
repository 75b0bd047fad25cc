//! Taylor models of functions that are analytic on the polydisc |tᵢ| ≤ 1 and real at real points.

use super::super::monomials::Monomials;
use crate::expr::{Arithmetic, Function};
use crate::interval::Interval;
use crate::interval::rounding::{div_up, gamma, sum_up};
use std::iter::zip;
use std::sync::OnceLock;

pub(super) const MAX_SEEDS: usize = 3;
/// The degree of the models in one, two and three variables.
const DEGREES: [usize; MAX_SEEDS] = [12, 5, 3];
const MAX_TERMS: usize = 20;
/// The degree of the series by which a function is applied to a mere disc.
const DISC_DEGREE: usize = 3;

/// The monomials of a model, without 1.
#[derive(Debug)]
pub(super) struct Basis {
    monomials: Monomials,
    pub(super) degrees: Vec<usize>,
    /// For each, its product with each of the first few, as far as those are in the basis.
    products: Vec<Vec<usize>>,
}

impl Basis {
    pub(super) fn of(seeds: usize) -> &'static Self {
        static ALL: [OnceLock<Basis>; MAX_SEEDS] = [const { OnceLock::new() }; MAX_SEEDS];
        ALL[seeds - 1].get_or_init(|| {
            let monomials = Monomials::new(seeds, DEGREES[seeds - 1]);
            let count = monomials.all.len();
            let row = |a| (1..count).map_while(|b| Some(monomials.product(a, b)? - 1)).collect();
            let products = (1..count).map(row).collect();
            Self { degrees: monomials.degrees[1..].to_vec(), products, monomials }
        })
    }
}

/// The functions c + Σ terms·tᵅ + e(t), with c in `value` and |e| ≤ `slack`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Jet {
    pub(super) value: Interval,
    pub(super) terms: [f64; MAX_TERMS],
    pub(super) slack: f64,
    /// At least the sum of the terms' sizes.
    pub(super) spread: f64,
    /// `None` if it has no terms.
    basis: Option<&'static Basis>,
}

impl Jet {
    const UNKNOWN: Self = Self::disc(Interval::ZERO, f64::INFINITY);

    pub(super) const fn disc(value: Interval, slack: f64) -> Self {
        Self { value, terms: [0.0; MAX_TERMS], slack, spread: 0.0, basis: None }
    }

    /// value + radius·tᵢ.
    pub(super) fn variable(basis: &'static Basis, i: usize, value: Interval, radius: f64) -> Self {
        let mut jet = Self { spread: radius, basis: Some(basis), ..Self::disc(value, 0.0) };
        jet.terms[i] = radius;
        jet
    }

    /// The most by which it differs from c where each |tᵢ| is at most `share`.
    pub(super) fn reach(&self, share: f64) -> f64 {
        let (mut sum, mut power, mut reached) = (self.slack, 1.0, 0);
        for (term, &degree) in zip(&self.terms, self.basis.map_or(&[][..], |basis| &basis.degrees))
        {
            if degree > reached {
                (power, reached) = (power * share, degree);
            }
            sum += term.abs() * power;
        }
        sum_up(sum, 2 * MAX_TERMS)
    }

    /// Its polynomial at a point, in floating point.
    pub(super) fn at(&self, t: &[f64]) -> f64 {
        let monomials = self.basis.map_or(&[][..], |basis| &basis.monomials.all[1..]);
        let terms = zip(monomials, &self.terms).map(|(m, &term)| m.times_in(term, |i| t[i]));
        self.value.midpoint() + terms.sum::<f64>()
    }

    fn count(&self) -> usize {
        self.basis.map_or(0, |basis| basis.degrees.len())
    }

    fn finished(mut self, slack: f64) -> Self {
        self.spread =
            sum_up(self.terms[..self.count()].iter().map(|term| term.abs()).sum(), MAX_TERMS);
        self.slack = sum_up(slack, 3 * MAX_TERMS);
        self
    }

    /// Σ cₖdᵏ, where d is this less c, and the series' further terms sum to at most `tail`.
    fn series(&self, coefficients: &[Interval], tail: f64) -> Self {
        let change = Self { value: Interval::ZERO, ..*self };
        let terms = coefficients.iter().rev().map(|&c| Self::within(c));
        let sum = terms.reduce(|sum, c| sum.product(&change).sum(&c)).unwrap_or(Self::UNKNOWN);
        Self { slack: sum_up(sum.slack + tail, 2), ..sum }
    }

    /// A function's Taylor series, whose tail is bounded by a geometric one. `None` if the disc is too wide.
    fn compose(&self, function: Function) -> Option<Self> {
        let (x, radius) = (self.value, sum_up(self.spread + self.slack, 2));
        let degree = self.basis.map_or(DISC_DEGREE, |basis| basis.degrees[basis.degrees.len() - 1]);
        let (at, whole) = (|f: Function| x.call(f), |k: usize| Interval::from(k as f64));
        let nearest = x.abs().lower();
        let periodic = |cycle: &[Interval]| {
            let mut factorial = Interval::ONE;
            let mut coefficients = Vec::from_iter((0..=degree + 1).map(|k| {
                factorial = factorial * whole(k.max(1));
                cycle[k % cycle.len()] / factorial
            }));
            coefficients[degree + 1] = cycle.iter().copied().reduce(Interval::hull)? / factorial;
            Some((coefficients, div_up(radius, degree as f64 + 2.0)))
        };
        let binomial = |power: f64, first: Interval| {
            let mut coefficients = vec![at(function), first];
            for k in 1..=degree {
                coefficients.push(
                    coefficients[k] * (Interval::from(power) - whole(k)) / (whole(k + 1) * x),
                );
            }
            let growth =
                sum_up((power.abs() + degree as f64 + 1.0) / (degree as f64 + 2.0), 3).max(1.0);
            Some((coefficients, div_up(sum_up(growth * radius, 1), nearest)))
        };
        // The last coefficient bounds the first term left out, and each further one is at most `ratio` of that.
        let (coefficients, ratio) = match function {
            _ if !function.is_smooth_on(x) => None,
            Function::Exp => periodic(&[at(function)]),
            Function::Sinh => periodic(&[at(function), at(Function::Cosh)]),
            Function::Cosh => periodic(&[at(function), at(Function::Sinh)]),
            Function::Sin | Function::Cos => {
                let (value, slope) = (at(function), function.slope(&x));
                periodic(&[value, slope, -value, -slope])
            }
            Function::Log => binomial(0.0, function.slope(&x)),
            Function::Reciprocal => binomial(-1.0, function.slope(&x)),
            Function::Power(power) => binomial(power, function.slope(&x)),
            Function::Tan | Function::Tanh => {
                let [sine, cosine] = match function {
                    Function::Tan => [Function::Sin, Function::Cos],
                    _ => [Function::Sinh, Function::Cosh],
                };
                return Some(
                    self.call(sine).product(&self.call(cosine).call(Function::Reciprocal)),
                );
            }
            Function::Atan => return self.arctangent(degree),
            Function::Abs | Function::Sign => {
                let sign = Self::within(at(Function::Sign));
                return (radius < nearest)
                    .then(|| if function == Function::Abs { self.product(&sign) } else { sign });
            }
            Function::Entropy => None,
        }?;
        (ratio < 0.9).then(|| {
            self.series(
                &coefficients[..=degree],
                tail(coefficients[degree + 1], radius, degree, ratio),
            )
        })
    }

    /// atan(c + d) = atan c + atan(d/(1 + c(c + d))), while that divisor keeps away from 0.
    fn arctangent(&self, degree: usize) -> Option<Self> {
        let divisor = self.product(&Self::within(self.value)).sum(&Self::number(1.0));
        let inner =
            Self { value: Interval::ZERO, ..*self }.product(&divisor.call(Function::Reciprocal));
        let coefficient = |k: usize| match k {
            0 => self.value.atan(),
            _ => Interval::from([0.0, 1.0, 0.0, -1.0][k % 4]) / (k as f64).into(),
        };
        let (coefficients, radius) =
            (Vec::from_iter((0..=degree).map(coefficient)), inner.reach(1.0));
        (radius < 0.9)
            .then(|| inner.series(&coefficients, tail(Interval::ONE, radius, degree, radius)))
    }
}

/// |first|·radiusᵈ⁺¹/(1 − ratio), or more.
fn tail(first: Interval, radius: f64, degree: usize, ratio: f64) -> f64 {
    (first * Interval::from(radius).pow(degree as u32 + 1) / (Interval::ONE - ratio.into()))
        .magnitude()
}

/// a·b for sizes, where 0·∞ is 0.
fn times(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

impl Arithmetic for Jet {
    fn number(value: f64) -> Self {
        Self::within(value.into())
    }

    fn near(value: f64) -> Self {
        Self::within(Interval::near(value))
    }

    fn within(number: Interval) -> Self {
        Self::disc(number, 0.0)
    }

    fn negation(&self) -> Self {
        Self { value: -self.value, terms: self.terms.map(|term| -term), ..*self }
    }

    fn sum(&self, other: &Self) -> Self {
        let terms = std::array::from_fn(|i| self.terms[i] + other.terms[i]);
        let sum = Self {
            value: self.value + other.value,
            terms,
            basis: self.basis.or(other.basis),
            ..*self
        };
        let sum = sum.finished(self.slack + other.slack);
        Self { slack: sum_up(sum.slack + 0.5 * f64::EPSILON * sum.spread, 2), ..sum }
    }

    fn product(&self, other: &Self) -> Self {
        let (a, b) = (self.value.midpoint(), other.value.midpoint());
        let mut terms: [f64; MAX_TERMS] =
            std::array::from_fn(|i| a * other.terms[i] + b * self.terms[i]);
        let linear = a.abs() * other.spread + b.abs() * self.spread;
        let mut slack = times(self.value.magnitude() + self.spread + self.slack, other.slack)
            + times(other.value.magnitude() + other.spread, self.slack)
            + times(self.value.radius(), other.spread)
            + times(other.value.radius(), self.spread);
        if let Some(basis) = self.basis.and(other.basis) {
            let mut beyond = [0.0; MAX_TERMS + 1];
            (0..self.count()).rev().for_each(|j| beyond[j] = beyond[j + 1] + other.terms[j].abs());
            for (&term, products) in zip(&self.terms, &basis.products) {
                zip(products, &other.terms).for_each(|(&at, factor)| terms[at] += term * factor);
                slack += term.abs() * beyond[products.len()];
            }
            slack += gamma(MAX_TERMS) * (linear + self.spread * other.spread);
        } else {
            slack += 0.5 * f64::EPSILON * linear;
        }
        Self { value: self.value * other.value, terms, basis: self.basis.or(other.basis), ..*self }
            .finished(slack)
    }

    fn quotient(&self, divisor: f64) -> Self {
        self.product(&Self::within(Interval::ONE / divisor.into()))
    }

    fn call(&self, function: Function) -> Self {
        self.compose(function).unwrap_or(Self::UNKNOWN)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_complex::Complex64;

    fn complex(function: Function, z: Complex64) -> Complex64 {
        match function {
            Function::Exp => z.exp(),
            Function::Log => z.ln(),
            Function::Power(power) => z.powf(power),
            Function::Reciprocal => z.inv(),
            Function::Sin => z.sin(),
            Function::Cos => z.cos(),
            Function::Tan => z.tan(),
            Function::Sinh => z.sinh(),
            Function::Cosh => z.cosh(),
            Function::Tanh => z.tanh(),
            Function::Atan => z.atan(),
            Function::Abs => z * z.re.signum(),
            Function::Sign | Function::Entropy => z.re.signum().into(),
        }
    }

    #[test]
    fn models_hold_their_functions_on_the_complex_polydisc() {
        let others = [Function::Reciprocal, Function::Power(-2.5), Function::Power(9.5)];
        for function in Function::NAMED.map(|(_, function)| function).into_iter().chain(others) {
            for (seeds, radius) in [(1, 0.02), (1, 0.2), (2, 0.02), (3, 0.1), (2, 3.0)] {
                let basis = Basis::of(seeds);
                let [x, y] = [0, seeds - 1].map(|i| Jet::variable(basis, i, 0.9.into(), radius));
                let jet = x.product(&y).call(function).product(&x);
                assert!(radius > 0.05 || jet.slack < 1e-4, "{function:?}: {}", jet.slack);
                for turn in 0..40 {
                    let t = |i: usize| Complex64::cis(0.157 * f64::from(turn) * (1.0 + i as f64));
                    let [x, y] = [0, seeds - 1].map(|i| 0.9 + radius * t(i));
                    let terms = zip(&basis.monomials.all[1..], jet.terms)
                        .map(|(m, term)| term * m.factors().map(t).product::<Complex64>());
                    let error = complex(function, x * y) * x
                        - jet.value.midpoint()
                        - terms.sum::<Complex64>();
                    let is_held = error.norm() <= jet.slack + jet.value.radius() + 1e-14;
                    assert!(
                        is_held || jet.slack.is_infinite(),
                        "{function:?} at radius {radius}: {error}"
                    );
                }
            }
        }
    }
}
