//! Complex floats whose exponent does not overflow.
//!
//! They add range to a float and no digits. The homotopy's `Wide` adds digits, and a complex
//! product and sum in it take about 40 times as long, which Aberth's n² pairs cannot afford.

use num_complex::Complex64;
use std::ops::{Add, Mul, Neg, Sub};

/// `value` · 2^(`STEP` · `steps`).
///
/// The value is rescaled only when it leaves a wide band, so most sums need no alignment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rough {
    pub(super) value: Complex64,
    steps: i64,
}

const STEP: i64 = 256;
const UP: f64 = f64::from_bits((1023 + STEP as u64) << 52);
const DOWN: f64 = 1.0 / UP;

impl Rough {
    /// Its exponent is below every other, so it never absorbs a summand.
    pub(super) const ZERO: Self = Self { value: Complex64::ZERO, steps: i64::MIN / 4 };
    pub(super) const ONE: Self = Self { value: Complex64::ONE, steps: 0 };

    /// `value` · 2^`exponent`.
    pub(super) fn new(value: Complex64, exponent: i64) -> Self {
        let steps = (exponent + STEP / 2).div_euclid(STEP);
        Self::normalized(value * 2f64.powi((exponent - steps * STEP) as i32), steps)
    }

    pub(super) fn exponent(self) -> i64 {
        self.steps.saturating_mul(STEP)
    }

    #[inline]
    fn normalized(value: Complex64, steps: i64) -> Self {
        if (DOWN..UP).contains(&value.l1_norm()) {
            Self { value, steps }
        } else {
            Self::rescaled(value, steps)
        }
    }

    /// What is not finite becomes zero, so that an iteration which meets a pole stands still.
    #[cold]
    fn rescaled(value: Complex64, steps: i64) -> Self {
        match value.l1_norm() {
            size if size == 0.0 || !size.is_finite() => Self::ZERO,
            size if size < 1.0 => Self::normalized(value * UP, steps - 1),
            _ => Self::normalized(value * DOWN, steps + 1),
        }
    }

    pub(super) fn log2(self) -> f64 {
        0.5 * self.value.norm_sqr().log2() + self.exponent() as f64
    }

    /// |re| + |im|.
    #[inline]
    pub(super) fn size(self) -> Self {
        Self { value: self.value.l1_norm().into(), ..self }
    }

    /// Whether the size is below `factor` times the other's.
    #[inline]
    pub(super) fn is_below(self, factor: f64, other: Self) -> bool {
        (self.size() - Self { value: other.size().value * factor, ..other }).value.re < 0.0
    }

    #[inline]
    pub(super) fn inverse(self) -> Self {
        Self::normalized(self.value.conj() * self.value.norm_sqr().recip(), -self.steps)
    }
}

impl Add for Rough {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.steps == other.steps {
            return Self::normalized(self.value + other.value, self.steps);
        }
        let (low, high) = if self.steps < other.steps { (self, other) } else { (other, self) };
        let factor = match high.steps - low.steps {
            1 => DOWN,
            2 => DOWN * DOWN,
            _ => 0.0,
        };
        Self::normalized(high.value + low.value * factor, high.steps)
    }
}

impl Neg for Rough {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl Sub for Rough {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Rough {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::normalized(self.value * other.value, self.steps + other.steps)
    }
}
