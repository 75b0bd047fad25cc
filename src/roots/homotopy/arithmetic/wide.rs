//! A binary floating-point number of 384 bits that lives on the stack.
//!
//! Big-number crates allocate for each result at this size, which would be most of the work.

use crate::poly::Rational;
use dashu_int::UBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use num_traits::{Num, One, Signed, Zero};
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

const LIMBS: usize = 6;
const BITS: i64 = 64 * LIMBS as i64;
type Limbs = [u64; LIMBS];

/// ±0.limbs × 2^exponent, with the least significant limb first and the top bit set.
///
/// Results are truncated. A product or a converted fraction is off by less than
/// [`ERROR`](Self::ERROR) times its size, and a sum by less than that times its larger operand.
/// There is no NaN: an infinite or NaN float becomes a number that rounds to infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wide {
    limbs: Limbs,
    exponent: i64,
    negative: bool,
}

impl Wide {
    /// 2⁻³⁷⁸, rounded up.
    pub(crate) const ERROR: f64 = 1.7e-114;
    /// Exponents are kept within this, far from the overflow of their sum.
    const MAX_EXPONENT: i64 = 1 << 60;
    const ZERO: Self = Self { limbs: [0; LIMBS], exponent: i64::MIN / 2, negative: false };

    pub(crate) fn abs(self) -> Self {
        Self { negative: false, ..self }
    }

    /// The e with 2ᵉ⁻¹ ≤ |self| < 2ᵉ.
    pub(crate) fn exponent(self) -> i64 {
        self.exponent
    }

    /// The product with 2^`power`.
    pub(crate) fn shifted(self, power: i64) -> Self {
        Self::normalized(self.limbs, self.exponent.saturating_add(power), self.negative)
    }

    #[inline]
    fn normalized(mut limbs: Limbs, mut exponent: i64, negative: bool) -> Self {
        while limbs[LIMBS - 1] == 0 {
            if limbs == [0; LIMBS] {
                return Self::ZERO;
            }
            limbs = std::array::from_fn(|i| if i == 0 { 0 } else { limbs[i - 1] });
            exponent -= 64;
        }
        let shift = limbs[LIMBS - 1].leading_zeros();
        let limbs = std::array::from_fn(|i| {
            let below = if i == 0 { 0 } else { limbs[i - 1] };
            (joined(limbs[i], below) << (shift % 64) >> 64) as u64
        });
        let exponent = (exponent - i64::from(shift)).clamp(-Self::MAX_EXPONENT, Self::MAX_EXPONENT);
        Self { limbs, exponent, negative }
    }

    /// Newton's iteration y ← y + y(1 − xy) doubles the 53 bits of a float three times.
    fn reciprocal(self) -> Self {
        let unit = self.shifted(-self.exponent);
        let refine = |y: Self, _| y + y * (Self::one() - unit * y);
        (0..3).fold(Self::of(unit.rounded().recip()), refine).shifted(-self.exponent)
    }
}

#[inline]
fn joined(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

#[inline]
fn shifted_right(limbs: &Limbs, bits: usize) -> Limbs {
    let mut padded = [0; 2 * LIMBS + 1];
    padded[..LIMBS].copy_from_slice(limbs);
    let kept = &padded[(bits / 64).min(LIMBS)..][..=LIMBS];
    std::array::from_fn(|i| (joined(kept[i + 1], kept[i]) >> (bits % 64)) as u64)
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let order = self.exponent.cmp(&other.exponent);
        let order = order.then_with(|| self.limbs.iter().rev().cmp(other.limbs.iter().rev()));
        let (large, small) = if order.is_lt() { (&other, &self) } else { (&self, &other) };
        let gap = large.exponent - small.exponent;
        if gap >= BITS {
            return *large;
        }
        let (mut limbs, mut carry) = (shifted_right(&small.limbs, gap as usize), false);
        if large.negative != small.negative {
            for (limb, large) in limbs.iter_mut().zip(large.limbs) {
                (*limb, carry) = large.borrowing_sub(*limb, carry);
            }
            return Self::normalized(limbs, large.exponent, large.negative);
        }
        for (limb, large) in limbs.iter_mut().zip(large.limbs) {
            (*limb, carry) = large.carrying_add(*limb, carry);
        }
        if carry {
            limbs = shifted_right(&limbs, 1);
            limbs[LIMBS - 1] |= 1 << 63;
        }
        Self { limbs, exponent: large.exponent + i64::from(carry), negative: large.negative }
    }
}

impl Mul for Wide {
    type Output = Self;

    /// Leaves out the partial products that lie wholly below the last limb.
    fn mul(self, other: Self) -> Self {
        let mut product = [0; 2 * LIMBS];
        for i in 0..LIMBS {
            let mut carry = 0;
            for j in LIMBS - 1 - i..LIMBS {
                (product[i + j], carry) =
                    self.limbs[i].carrying_mul_add(other.limbs[j], product[i + j], carry);
            }
            product[i + LIMBS] = carry;
        }
        let limbs = std::array::from_fn(|i| product[LIMBS + i]);
        Self::normalized(limbs, self.exponent + other.exponent, self.negative != other.negative)
    }
}

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self { negative: !self.negative && !self.is_zero(), ..self }
    }
}

impl Sub for Wide {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        Self::mul(self, divisor.reciprocal())
    }
}

/// `Num` asks for this. The quotient is taken in `f64`.
impl Rem for Wide {
    type Output = Self;

    fn rem(self, divisor: Self) -> Self {
        self - Self::of((self / divisor).rounded().trunc()) * divisor
    }
}

impl Zero for Wide {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        self.limbs[LIMBS - 1] == 0
    }
}

impl One for Wide {
    fn one() -> Self {
        Self::of(1.0)
    }
}

impl Num for Wide {
    type FromStrRadixErr = <Rational as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        <Rational as Num>::from_str_radix(text, radix).map(|value| Self::from(&value))
    }
}

impl From<&Rational> for Wide {
    fn from(value: &Rational) -> Self {
        if value.is_zero() {
            return Self::ZERO;
        }
        let (numerator, denominator) = (value.numerator().unsigned_abs(), value.denominator());
        let extra = BITS as usize + denominator.bit_len();
        let quotient: UBig = (numerator << extra) / denominator;
        let length = quotient.bit_len();
        let bytes = (quotient >> (length - BITS as usize)).to_le_bytes();
        let limbs = std::array::from_fn(|i| u64::from_le_bytes(bytes.as_chunks().0[i]));
        Self { limbs, exponent: length as i64 - extra as i64, negative: value.is_negative() }
    }
}

impl Wide {
    #[inline]
    pub(crate) fn of(value: f64) -> Self {
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(value);
        let mut limbs = [0; LIMBS];
        limbs[LIMBS - 1] = if value == 0.0 { 0 } else { mantissa };
        let exponent = if value.is_finite() { i64::from(exponent) + 64 } else { 1 << 40 };
        Self::normalized(limbs, exponent, sign < 0)
    }

    #[inline]
    pub(crate) fn rounded(self) -> f64 {
        // Two factors reach the subnormal numbers and infinity.
        let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
        let exponent = (self.exponent - 64).clamp(-2000, 2000);
        let half = exponent / 2;
        let size = self.limbs[LIMBS - 1] as f64 * power(half) * power(exponent - half);
        if self.negative { -size } else { size }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::exact;
    use rand::{Rng, SeedableRng};

    fn fraction(value: Wide) -> Rational {
        if value.is_zero() {
            return Rational::ZERO;
        }
        let bytes: Vec<u8> = value.limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect();
        let power = value.exponent - BITS;
        let scale = Rational::from(UBig::ONE << power.unsigned_abs() as usize);
        let mantissa = Rational::from(UBig::from_le_bytes(&bytes));
        let size = if power < 0 { mantissa / scale } else { mantissa * scale };
        if value.negative { -size } else { size }
    }

    #[test]
    fn errors_are_within_the_stated_bound() {
        let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
        let within = |found: Wide, wanted: &Rational, scale: Rational| {
            Signed::abs(&(fraction(found) - wanted)) <= exact(Wide::ERROR) * Signed::abs(&scale)
        };
        for round in 0..2000 {
            let mut draw = || {
                let float = rng.random_range(-1.0..1.0) * 2_f64.powi(rng.random_range(-250..250));
                assert_eq!(Wide::of(float).rounded(), float);
                let value = exact(float) / exact(rng.random_range(1.0..2.0));
                assert!(within(Wide::from(&value), &value, value.clone()));
                Wide::from(&value)
            };
            let a = draw();
            let b = if round % 2 == 0 { draw() } else { a + a * draw() };
            let (p, q) = (fraction(a), fraction(b));
            let larger = Signed::abs(&p).max(Signed::abs(&q));
            assert!(within(a + b, &(&p + &q), larger.clone()));
            assert!(within(a - b, &(&p - &q), larger));
            assert!(within(a * b, &(&p * &q), &p * &q));
            assert!(within(a / b, &(&p / &q), &p / &q * exact(4.0)));
            assert_eq!(a + -a, Wide::ZERO);
        }
    }
}
