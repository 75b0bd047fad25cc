//! Directed rounding, obtained from round-to-nearest and the exact error of each operation.
//!
//! The processor's rounding mode is never changed. An exact result stays exact, and 0·∞ is 0, as
//! befits the ends of intervals.

/// Below this size the error of a product or quotient may itself underflow.
pub(crate) const UNDERFLOW_RISK: f64 = 1e-280;

/// More than all that underflow can lose in a sum of products, yet far from subnormal.
pub(crate) const TINY: f64 = 1e-290;

/// A number that is at least a + b.
#[inline]
pub(crate) fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if !sum.is_finite() {
        return overflow_up(sum, a, b);
    }
    // Dekker's sum: with the larger term first, the error is exact and nothing overflows.
    let (large, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
    if small > sum - large { sum.next_up() } else { sum }
}

/// A number that is at most a + b.
#[inline]
pub(crate) fn add_down(a: f64, b: f64) -> f64 {
    -add_up(-a, -b)
}

/// A number that is at least a·b.
#[inline]
pub(crate) fn mul_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    if a == 0.0 || b == 0.0 {
        0.0
    } else if !product.is_finite() {
        overflow_up(product, a, b)
    } else if product.abs() < UNDERFLOW_RISK {
        underflow_up(product)
    } else if a.mul_add(b, -product) > 0.0 {
        product.next_up()
    } else {
        product
    }
}

/// A number that is at most a·b.
#[inline]
pub(crate) fn mul_down(a: f64, b: f64) -> f64 {
    -mul_up(-a, b)
}

/// A number that is at least a / b, for b > 0 or, as a limit from above, b = 0.
#[inline]
pub(crate) fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b.abs();
    if a == 0.0 || (b.is_infinite() && a.is_finite()) {
        0.0
    } else if !quotient.is_finite() {
        overflow_up(quotient, a, b)
    } else if quotient.abs().min(a.abs()) < UNDERFLOW_RISK {
        underflow_up(quotient)
    } else if quotient.mul_add(b, -a) < 0.0 {
        quotient.next_up()
    } else {
        quotient
    }
}

/// A number that is at most a / b, for b as in [`div_up`].
#[inline]
pub(crate) fn div_down(a: f64, b: f64) -> f64 {
    -div_up(-a, b)
}

/// An upper bound on a sum of `terms` nonnegative products that came out as `computed` in plain
/// floating point, in any order, with or without fused operations.
#[inline]
pub(crate) fn sum_up(computed: f64, terms: usize) -> f64 {
    if computed.is_nan() { f64::INFINITY } else { computed * (1.0 + gamma(terms)) + TINY }
}

/// A γ with |fl(Σ aᵢbᵢ) − Σ aᵢbᵢ| ≤ γ Σ |aᵢbᵢ| for this many terms, underflow aside. It is twice
/// the classical nu/(1 − nu) and more, which pays for the few roundings made in applying it.
#[inline]
pub(crate) fn gamma(terms: usize) -> f64 {
    (terms + 8) as f64 * f64::EPSILON
}

#[cold]
fn overflow_up(result: f64, a: f64, b: f64) -> f64 {
    if result != f64::NEG_INFINITY {
        f64::INFINITY
    } else if a.is_finite() && b.is_finite() {
        f64::MIN
    } else {
        result
    }
}

/// Keeps the sign of a result that was rounded to zero.
#[cold]
fn underflow_up(result: f64) -> f64 {
    if result == 0.0 && result.is_sign_negative() { 0.0 } else { result.next_up() }
}
