//! Enclosures of the elementary functions, from argument reduction and Taylor series
//! (J.-M. Muller, *Elementary Functions: Algorithms and Implementation*, Birkhäuser, 2016).
//!
//! They rest on the four operations and the square root, which IEEE 754 rounds correctly, and on no
//! library's `exp` or `sin`. Reduction is done in intervals, and each series carries a bound on its
//! rounding and its tail.

use super::Interval;
use super::rounding::{gamma, mul_down, mul_up};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LOG2_E, SQRT_2};

/// ln 2 and π/2 as sums whose leading parts are short, so that their multiples are exact
/// (W. J. Cody and W. Waite's reduction). The last part is the float nearest to the rest.
const LN_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];
const HALF_PI: [f64; 3] = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

/// Σ cᵢzⁱ, for |z| up to `reach`. There its slope is below 1, and the terms left out sum to less
/// than 10⁻¹⁹.
struct Series<const N: usize> {
    /// Each is the nearest float.
    coefficients: [f64; N],
    reach: f64,
}

/// (eᶻ − 1 − z)/z².
const EXPONENTIAL: Series<15> = Series { coefficients: over_factorials(2, 1), reach: 0.36 };
/// (sinh r − r)/r³ and (cosh r − 1 − r²/2)/r⁴, at z = r².
const ODD: Series<10> = Series { coefficients: over_factorials(3, 2), reach: 1.0 };
const EVEN: Series<10> = Series { coefficients: over_factorials(4, 2), reach: 1.0 };
/// (artanh r − r)/r³, at z = r².
const AREA: Series<14> = Series { coefficients: over_odd_numbers(), reach: 0.04 };

/// 1/(first + stride·i)!. Floats hold the factorials up to 22! exactly.
const fn over_factorials<const N: usize>(first: usize, stride: usize) -> [f64; N] {
    let (mut coefficients, mut factorial, mut k, mut i) = ([0.0; N], 1.0, 1, 0);
    while i < N {
        k += 1;
        factorial *= k as f64;
        if k == first + stride * i {
            coefficients[i] = 1.0 / factorial;
            i += 1;
        }
    }
    coefficients
}

/// 1/3, 1/5, …
const fn over_odd_numbers<const N: usize>() -> [f64; N] {
    let (mut coefficients, mut i) = ([0.0; N], 0);
    while i < N {
        coefficients[i] = 1.0 / (2 * i + 3) as f64;
        i += 1;
    }
    coefficients
}

impl<const N: usize> Series<N> {
    /// Horner's rule in floats, with its classical error bound.
    fn at(&self, z: Interval) -> Interval {
        if z.magnitude() > self.reach {
            return Interval::ENTIRE;
        }
        let (x, mut sum, mut size) = (z.midpoint(), 0.0, 0.0);
        for c in self.coefficients.iter().rev() {
            (sum, size) = (sum * x + c, size * x.abs() + c);
        }
        Interval::around(sum, gamma(N) * size + 2.0 * z.radius() + 1e-19)
    }
}

impl Interval {
    pub(crate) fn abs(self) -> Self {
        Self::between(self.clamp(0.0).abs(), self.magnitude())
    }

    pub(crate) fn exp(self) -> Self {
        self.rising(exp)
    }

    /// Of the positive members, if there are any.
    pub(crate) fn ln(self) -> Option<Self> {
        (self.upper() > 0.0).then(|| self.rising(ln))
    }

    /// Of the members that are not negative, if there are any.
    pub(crate) fn sqrt(self) -> Option<Self> {
        Some(self.intersection(Self::NONNEGATIVE)?.rising(sqrt))
    }

    /// The powers of the positive members, and of 0 if the exponent is positive.
    pub(crate) fn powf(self, exponent: Self) -> Option<Self> {
        match self.ln() {
            _ if exponent == Self::from(0.5) => self.sqrt(),
            Some(logarithm) => Some((exponent * logarithm).exp()),
            None => (self.upper() == 0.0 && exponent.upper() > 0.0).then_some(Self::ZERO),
        }
    }

    /// x·ln x, which is 0 at 0, of the members that are not negative.
    pub(crate) fn entropy(self) -> Option<Self> {
        let (x, lowest) = (self.intersection(Self::NONNEGATIVE)?, exp(-1.0));
        let at =
            |x: f64| if x.is_finite() { Self::from(x) * ln(x) } else { Self::between(f64::MAX, x) };
        let ends = at(x.lower()).hull(at(x.upper()));
        Some(if x.intersection(lowest).is_some() { ends.hull(-lowest) } else { ends })
    }

    pub(crate) fn sin(self) -> Self {
        self.wave(0)
    }

    pub(crate) fn cos(self) -> Self {
        self.wave(1)
    }

    /// `None` if it may hold a pole.
    pub(crate) fn tan(self) -> Option<Self> {
        let has_pole = self.may_reach(1) || self.may_reach(3);
        (!has_pole).then(|| self.rising(|x| sine(x, 0) / sine(x, 1)))
    }

    pub(crate) fn sinh(self) -> Self {
        self.rising(|x| odd(x, sinh))
    }

    pub(crate) fn cosh(self) -> Self {
        let at_least_one = Self::between(1.0, f64::INFINITY);
        self.abs().rising(|x| (exp(x) + exp(-x)) * 0.5.into()).sharpened(at_least_one)
    }

    pub(crate) fn tanh(self) -> Self {
        self.rising(|x| odd(x, tanh)).sharpened(Self::around(0.0, 1.0))
    }

    pub(crate) fn atan(self) -> Self {
        self.rising(|x| odd(x, atan))
    }

    /// The image under a nondecreasing function, from enclosures of its values or limits at the ends.
    fn rising(self, at: impl Fn(f64) -> Self) -> Self {
        let low = at(self.lower());
        let high = if self.lower() == self.upper() { low } else { at(self.upper()) };
        Self::between(low.lower(), high.upper())
    }

    /// sin(x + quarters·π/2).
    fn wave(self, quarters: i64) -> Self {
        let extremes = [(3, -1.0), (1, 1.0)].map(|(at, value)| {
            (self.lower() < self.upper() && self.may_reach(at - quarters)).then_some(value.into())
        });
        if let [Some(low), Some(high)] = extremes {
            return Self::hull(low, high);
        }
        let ends = sine(self.lower(), quarters).hull(sine(self.upper(), quarters));
        extremes.into_iter().flatten().fold(ends, Self::hull)
    }

    /// Whether it may hold a number (quarters + 4k)·π/2.
    fn may_reach(self, quarters: i64) -> bool {
        let turns = (self / near(FRAC_PI_2) - (quarters as f64).into()) * 0.25.into();
        turns.lower().ceil() <= turns.upper()
    }
}

/// Holds the number that a float is the nearest to.
fn near(value: f64) -> Interval {
    Interval::between(value.next_down(), value.next_up())
}

/// x − k·(the sum of the parts).
fn reduced(x: f64, k: f64, parts: &[f64]) -> Interval {
    let part = |i: usize| if i + 1 < parts.len() { parts[i].into() } else { near(parts[i]) };
    (0..parts.len()).fold(x.into(), |rest: Interval, i| rest - part(i) * k.into())
}

/// 2ᵏ, for a normal result.
fn two_to(k: i32) -> Interval {
    f64::from_bits(((1023 + k) as u64) << 52).into()
}

fn odd(x: f64, of_nonnegative: fn(f64) -> Interval) -> Interval {
    if x < 0.0 { -of_nonnegative(-x) } else { of_nonnegative(x) }
}

fn exp(x: f64) -> Interval {
    if x > 710.0 {
        return Interval::between(f64::MAX, f64::INFINITY);
    } else if x < -746.0 {
        return Interval::between(0.0, 0_f64.next_up());
    }
    let k = (x * LOG2_E).round();
    let (r, k) = (reduced(x, k, &LN_2), k as i32);
    let value = Interval::ONE + (r + r.pow(2) * EXPONENTIAL.at(r));
    (value * two_to(k / 2) * two_to(k - k / 2)).sharpened(Interval::NONNEGATIVE)
}

/// For x ≤ 0 the limit at 0.
fn ln(x: f64) -> Interval {
    if x <= 0.0 {
        return Interval::between(f64::NEG_INFINITY, -746.0);
    } else if x == f64::INFINITY {
        return Interval::between(709.0, x);
    }
    let (normal, lost) = if x.is_normal() { (x, 0) } else { (x * (1_u64 << 54) as f64, 54) };
    let mantissa = f64::from_bits(normal.to_bits() & ((1 << 52) - 1) | 1_f64.to_bits());
    let (m, carried) = if mantissa > SQRT_2 { (0.5 * mantissa, 1) } else { (mantissa, 0) };
    let k = (normal.to_bits() >> 52) as i32 - 1023 - lost + carried;
    let s = (Interval::from(m) - Interval::ONE) / (Interval::from(m) + Interval::ONE);
    (s + s.pow(3) * AREA.at(s.pow(2))) * 2.0.into() - reduced(0.0, k.into(), &LN_2)
}

fn sqrt(x: f64) -> Interval {
    if x == f64::INFINITY {
        return Interval::between(1e154, x);
    }
    let root = x.sqrt();
    let lower = if mul_up(root, root) <= x { root } else { root.next_down() };
    Interval::between(lower, if mul_down(root, root) >= x { root } else { root.next_up() })
}

/// sin(x + quarters·π/2).
fn sine(x: f64, quarters: i64) -> Interval {
    let unit = Interval::around(0.0, 1.0);
    if x.abs() > 1e15 {
        return unit;
    }
    let k = (x * FRAC_2_PI).round();
    let (r, quadrant) = (reduced(x, k, &HALF_PI), (k as i64 + quarters).rem_euclid(4));
    let z = r.pow(2);
    let value = match quadrant % 2 {
        0 => r - r * z * ODD.at(-z),
        _ => Interval::ONE - (z * 0.5.into() - z.pow(2) * EVEN.at(-z)),
    };
    (if quadrant < 2 { value } else { -value }).sharpened(unit)
}

fn sinh(x: f64) -> Interval {
    if x > 0.9 {
        return (exp(x) - exp(-x)) * 0.5.into();
    }
    let r = Interval::from(x);
    r + r.pow(3) * ODD.at(r.pow(2))
}

fn tanh(x: f64) -> Interval {
    match x > 0.9 {
        true => Interval::ONE - Interval::from(2.0) / (exp(2.0 * x) + Interval::ONE),
        false => sinh(x) / Interval::from(x).cosh(),
    }
}

fn atan(x: f64) -> Interval {
    // The angle, at most π/4, is halved twice.
    let small = |tangent: Interval| {
        let halved = |t: Interval| t / (Interval::ONE + (Interval::ONE + t.pow(2)).rising(sqrt));
        let r = halved(halved(tangent));
        (r - r.pow(3) * AREA.at(-r.pow(2))) * 4.0.into()
    };
    match x {
        ..=1.0 => small(x.into()),
        f64::INFINITY => near(FRAC_PI_2),
        _ => near(FRAC_PI_2) - small(Interval::ONE / x.into()),
    }
}
