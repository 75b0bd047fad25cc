//! Decimal numbers: their extent in a text, their value, and their shortest exact form.

use super::{ReadCause, quote};
use crate::poly::Rational;
use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use std::fmt;
use std::sync::LazyLock;

/// The letters that begin an exponent. Fortran writes `D` in double precision.
const EXPONENT_MARKS: [char; 4] = ['e', 'E', 'd', 'D'];

/// The most digits, and the largest exponent, of a number that is read exactly.
const MAX_DIGITS: usize = 10_000;

/// The length of the unsigned number at the start of `text`: `12`, `1.`, `.5` or `1.5D-3`.
pub(super) fn length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let digits = |from: usize| bytes[from..].iter().take_while(|b| b.is_ascii_digit()).count();
    let whole = digits(0);
    let point = usize::from(bytes.get(whole) == Some(&b'.'));
    let mantissa = whole + point + digits(whole + point);
    if mantissa == point {
        return None;
    }
    if !text[mantissa..].starts_with(EXPONENT_MARKS) {
        return Some(mantissa);
    }
    let start = mantissa + 1 + usize::from(text[mantissa + 1..].starts_with(['+', '-']));
    Some(if digits(start) == 0 { mantissa } else { start + digits(start) })
}

/// The float nearest to a number that [`length`] has measured.
pub(super) fn float(text: &str) -> Result<f64, ReadCause> {
    let value = text.parse().or_else(|_| text.replace(EXPONENT_MARKS, "e").parse::<f64>());
    value.ok().filter(|value| value.is_finite()).ok_or_else(|| ReadCause::OutOfRange {
        what: quote(text),
        range: format!("at most {:e}", f64::MAX),
    })
}

/// The exact value of a number that [`length`] has measured.
pub(super) fn fraction(text: &str) -> Result<Rational, ReadCause> {
    let out_of_range = || ReadCause::OutOfRange {
        what: quote(text),
        range: format!("written with at most {MAX_DIGITS} digits and an exponent up to that size"),
    };
    let (mantissa, exponent) = text.split_once(EXPONENT_MARKS).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: isize = exponent.parse().map_err(|_| out_of_range())?;
    if whole.len() + decimals.len() > MAX_DIGITS || exponent.unsigned_abs() > MAX_DIGITS {
        return Err(out_of_range());
    }
    let digits: UBig = [whole, decimals].concat().parse().map_err(|_| out_of_range())?;
    let shift = exponent - decimals.len() as isize;
    let power = UBig::from(10_u8).pow(shift.unsigned_abs());
    Ok(if shift < 0 { Rational::from_parts(digits.into(), power) } else { (digits * power).into() })
}

/// Refuses a fraction that could not be written within the limit on digits, and so not read again.
pub(super) fn check_digits(value: &Rational) -> Result<(), ReadCause> {
    static TOO_LONG: LazyLock<UBig> = LazyLock::new(|| UBig::from(10_u8).pow(MAX_DIGITS));
    if value.numerator().unsigned_abs() < *TOO_LONG && *value.denominator() < *TOO_LONG {
        return Ok(());
    }
    Err(ReadCause::OutOfRange {
        what: "a coefficient".to_owned(),
        range: format!("a fraction of two numbers with at most {MAX_DIGITS} digits each"),
    })
}

/// Displays a float in the fewest digits that read back to it, with an exponent where it is long.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortest(pub(crate) f64);

impl fmt::Display for Shortest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(value) = self;
        if *value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
            write!(f, "{value}")
        } else {
            write!(f, "{value:e}")
        }
    }
}
