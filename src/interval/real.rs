//! Closed intervals of real numbers, with outward rounding.

use super::rounding::{add_down, add_up, div_down, div_up, mul_down, mul_up};
use dashu_ratio::RBig;
use num_traits::{One, Zero};
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// A nonempty closed range of real numbers. Either end may be infinite, and neither is NaN.
///
/// The result of an operation holds its exact result for every choice of operands.
///
/// ```
/// use polyrank::certify::Interval;
///
/// let third = Interval::from(1.0) / Interval::from(3.0);
/// assert!(third.lower() < third.upper());
/// assert!((third * Interval::from(3.0)).contains(1.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    lower: f64,
    upper: f64,
}

impl Interval {
    /// The whole real line.
    pub const ENTIRE: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };
    pub(crate) const ZERO: Self = Self { lower: 0.0, upper: 0.0 };
    pub(crate) const ONE: Self = Self { lower: 1.0, upper: 1.0 };
    pub(crate) const UNIT_BALL: Self = Self { lower: -1.0, upper: 1.0 };
    pub(crate) const NONNEGATIVE: Self = Self { lower: 0.0, upper: f64::INFINITY };

    /// The real numbers from `lower` to `upper`, if there are any.
    pub fn new(lower: f64, upper: f64) -> Option<Self> {
        (lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY)
            .then_some(Self { lower, upper })
    }

    /// The numbers between two ends that the caller knows to be in order; otherwise all numbers.
    pub(crate) fn between(lower: f64, upper: f64) -> Self {
        Self::new(lower, upper).unwrap_or(Self::ENTIRE)
    }

    /// The numbers within `radius` of `centre`.
    pub(crate) fn around(centre: f64, radius: f64) -> Self {
        Self::between(add_down(centre, -radius), add_up(centre, radius))
    }

    /// A narrow interval that holds a fraction: a point, if the fraction is a float.
    pub(crate) fn enclosing(value: &RBig) -> Self {
        let near = value.to_f64().value().clamp(f64::MIN, f64::MAX);
        match RBig::try_from(near).unwrap_or_default().cmp(value) {
            std::cmp::Ordering::Less => Self { lower: near, upper: near.next_up() },
            std::cmp::Ordering::Equal => Self::from(near),
            std::cmp::Ordering::Greater => Self { lower: near.next_down(), upper: near },
        }
    }

    /// The least member, or −∞.
    pub fn lower(self) -> f64 {
        self.lower
    }

    /// The greatest member, or ∞.
    pub fn upper(self) -> f64 {
        self.upper
    }

    /// A finite member: the middle one, or the one nearest to 0 if an end is infinite.
    pub fn midpoint(self) -> f64 {
        let middle = if self.is_bounded() { 0.5 * self.lower + 0.5 * self.upper } else { 0.0 };
        self.clamp(middle)
    }

    /// An upper bound on the distance from the [`midpoint`](Self::midpoint) to any member.
    pub fn radius(self) -> f64 {
        let middle = self.midpoint();
        add_up(self.upper, -middle).max(add_up(middle, -self.lower))
    }

    /// Whether `value` is a member.
    pub fn contains(self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }

    /// The common members, if there are any.
    pub fn intersection(self, other: Self) -> Option<Self> {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    /// The common part of two enclosures of the same thing.
    pub(crate) fn sharpened(self, other: Self) -> Self {
        self.intersection(other).unwrap_or(self)
    }

    /// The distance between the ends, rounded to nearest.
    pub(crate) fn width(self) -> f64 {
        self.upper - self.lower
    }

    /// The greatest absolute value of a member.
    pub(crate) fn magnitude(self) -> f64 {
        self.upper.max(-self.lower)
    }

    /// The member nearest to `value`.
    pub(crate) fn clamp(self, value: f64) -> f64 {
        value.max(self.lower).min(self.upper)
    }

    pub(crate) fn is_bounded(self) -> bool {
        self.lower.is_finite() && self.upper.is_finite()
    }

    pub(crate) fn is_subset_of(self, other: Self) -> bool {
        other.lower <= self.lower && self.upper <= other.upper
    }

    /// The least interval that holds both.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self { lower: self.lower.min(other.lower), upper: self.upper.max(other.upper) }
    }

    /// The powers of the members. An even power is never negative, unlike a repeated product.
    pub(crate) fn pow(self, exponent: u32) -> Self {
        let of_point = |x: f64| match x {
            _ if x.is_finite() => num_traits::pow(Self::from(x), exponent as usize),
            _ if x < 0.0 && exponent % 2 == 1 => -Self::between(f64::MAX, f64::INFINITY),
            _ => Self::between(f64::MAX, f64::INFINITY),
        };
        match exponent {
            0 => Self::ONE,
            1 => self,
            _ if exponent.is_multiple_of(2) && self.contains(0.0) => {
                Self::ZERO.hull(of_point(self.magnitude()))
            }
            _ => of_point(self.lower).hull(of_point(self.upper)),
        }
    }
}

/// Whether one box lies within another.
pub(crate) fn is_inside(inner: &[Interval], outer: &[Interval]) -> bool {
    std::iter::zip(inner, outer).all(|(inner, outer)| inner.is_subset_of(*outer))
}

/// The one number; or, for a NaN or an infinity, the whole line.
impl From<f64> for Interval {
    #[inline]
    fn from(value: f64) -> Self {
        Self::between(value, value)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:?}, {:?}]", self.lower, self.upper)
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { lower: -self.upper, upper: -self.lower }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { lower: add_down(self.lower, other.lower), upper: add_up(self.upper, other.upper) }
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (Self { lower: a, upper: b }, Self { lower: c, upper: d }) = (self, other);
        let (lower, upper) = if a >= 0.0 {
            (mul_down(if c >= 0.0 { a } else { b }, c), mul_up(if d >= 0.0 { b } else { a }, d))
        } else if b <= 0.0 {
            (mul_down(if d >= 0.0 { a } else { b }, d), mul_up(if c >= 0.0 { b } else { a }, c))
        } else if c >= 0.0 {
            (mul_down(a, d), mul_up(b, d))
        } else if d <= 0.0 {
            (mul_down(b, c), mul_up(a, c))
        } else {
            (mul_down(a, d).min(mul_down(b, c)), mul_up(a, c).max(mul_up(b, d)))
        };
        Self { lower, upper }
    }
}

/// Holds every q with q·b = a for some members a and b, which may be the whole line.
impl Div for Interval {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let (Self { lower: a, upper: b }, Self { lower: c, upper: d }) = (self, divisor);
        if c < 0.0 && d <= 0.0 {
            return -self / -divisor;
        }
        if c < 0.0 || d == 0.0 || (c == 0.0 && self.contains(0.0)) {
            return Self::ENTIRE;
        }
        let lower = div_down(a, if a >= 0.0 { d } else { c });
        Self::between(lower, div_up(b, if b >= 0.0 { c } else { d }))
    }
}

impl AddAssign for Interval {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Interval {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Zero for Interval {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl One for Interval {
    fn one() -> Self {
        Self::ONE
    }
}
