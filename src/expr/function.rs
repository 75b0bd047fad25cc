//! The functions of one argument: their values, domains, ranges and inverse images.

use crate::interval::Interval;

/// A real function that is no polynomial. It is smooth wherever it is defined, except at 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    Exp,
    Log,
    /// To a finite exponent that is not whole. It is defined above 0, and at 0 if that is positive.
    Power(f64),
    Reciprocal,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Atan,
    Abs,
    /// The derivative of `Abs`, and 0 at 0.
    Sign,
    /// x·log x, and 0 at 0. No model holds it: liftings put it in for that product.
    Entropy,
}

/// What a function does when its argument changes sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parity {
    Odd,
    Even,
    Neither,
}

impl Function {
    pub(crate) const SQRT: Self = Self::Power(0.5);

    /// Each function that has a name, with that.
    pub(crate) const NAMED: [(&str, Self); 12] = [
        ("exp", Self::Exp),
        ("log", Self::Log),
        ("sqrt", Self::SQRT),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("sinh", Self::Sinh),
        ("cosh", Self::Cosh),
        ("tanh", Self::Tanh),
        ("atan", Self::Atan),
        ("abs", Self::Abs),
        ("sign", Self::Sign),
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::NAMED.into_iter().find(|(other, _)| *other == name).map(|(_, function)| function)
    }

    /// `None` for the reciprocal and for most powers.
    pub(crate) fn name(self) -> Option<&'static str> {
        Self::NAMED.into_iter().find(|(_, other)| *other == self).map(|(name, _)| name)
    }

    /// Tells the functions apart, in every build. No exponent that is not whole has the bits of a
    /// whole one.
    pub(crate) fn key(self) -> u64 {
        let code = match self {
            Self::Power(exponent) => exponent,
            Self::Reciprocal => -1.0,
            Self::Exp => 1.0,
            Self::Log => 2.0,
            Self::Sin => 3.0,
            Self::Cos => 4.0,
            Self::Tan => 5.0,
            Self::Sinh => 6.0,
            Self::Cosh => 7.0,
            Self::Tanh => 8.0,
            Self::Atan => 9.0,
            Self::Abs => 10.0,
            Self::Sign => 11.0,
            Self::Entropy => 12.0,
        };
        code.to_bits()
    }

    /// Its value in floating point: NaN where it is undefined, so that nothing hides that.
    #[inline]
    pub(crate) fn value(self, x: f64) -> f64 {
        match self {
            Self::Log | Self::Reciprocal | Self::Power(..0.0) if x == 0.0 => f64::NAN,
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Power(0.5) => x.sqrt(),
            Self::Power(_) if x < 0.0 => f64::NAN,
            Self::Power(exponent) => x.powf(exponent),
            Self::Reciprocal => x.recip(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Atan => x.atan(),
            Self::Abs => x.abs(),
            Self::Sign | Self::Entropy if x == 0.0 => 0.0,
            Self::Entropy => x * x.ln(),
            Self::Sign => x.signum(),
        }
    }

    /// Holds its values at the members where it is defined. `None` if there are none.
    pub(crate) fn range(self, x: Interval) -> Option<Interval> {
        Some(match self {
            Self::Exp => x.exp(),
            Self::Log => x.ln()?,
            Self::Power(exponent) => x.powf(exponent.into())?,
            Self::Reciprocal => (x != Interval::ZERO).then(|| Interval::ONE / x)?,
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan().unwrap_or(Interval::ENTIRE),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Atan => x.atan(),
            Self::Abs => x.abs(),
            Self::Sign => Interval::between(self.value(x.lower()), self.value(x.upper())),
            Self::Entropy => x.entropy()?,
        })
    }

    /// Whether it is proven to be defined at every member.
    pub(crate) fn is_defined_on(self, x: Interval) -> bool {
        match self {
            Self::Log | Self::Power(..0.0) => x.lower() > 0.0,
            Self::Power(_) | Self::Entropy => x.lower() >= 0.0,
            Self::Reciprocal => !x.contains(0.0),
            Self::Tan => x.tan().is_some(),
            _ => true,
        }
    }

    /// Whether it is proven to have all derivatives about every member.
    pub(crate) fn is_smooth_on(self, x: Interval) -> bool {
        let has_corner = matches!(self, Self::Power(_) | Self::Abs | Self::Sign | Self::Entropy);
        self.is_defined_on(x) && !(has_corner && x.contains(0.0))
    }

    /// Whether it is undefined somewhere.
    pub(crate) fn is_partial(self) -> bool {
        !self.is_defined_on(Interval::ENTIRE)
    }

    /// Whether it is undefined for every negative argument.
    pub(crate) fn is_one_sided(self) -> bool {
        matches!(self, Self::Log | Self::Power(_) | Self::Entropy)
    }

    pub(crate) fn parity(self) -> Parity {
        match self {
            Self::Exp | Self::Log | Self::Power(_) | Self::Entropy => Parity::Neither,
            Self::Cos | Self::Cosh | Self::Abs => Parity::Even,
            _ => Parity::Odd,
        }
    }

    /// The p with |f(cx)| = cᵖ·|f(x)| for c > 0, if there is one.
    pub(crate) fn homogeneity(self) -> Option<f64> {
        match self {
            Self::Power(exponent) => Some(exponent),
            Self::Reciprocal => Some(-1.0),
            Self::Abs => Some(1.0),
            _ => None,
        }
    }

    /// Holds the members of `x` at which it is defined and has a value in `y`. `None` if there are none.
    pub(crate) fn preimage(self, x: Interval, y: Interval) -> Option<Interval> {
        let either_side = |positive: Option<Interval>, negative: Option<Interval>| {
            let sides = [positive, negative.map(|sizes| -sizes)].into_iter();
            sides.filter_map(|side| x.intersection(side?)).reduce(Interval::hull)
        };
        let nonnegative = |y: Interval| y.intersection(Interval::NONNEGATIVE);
        match self {
            Self::Exp => x.intersection(y.ln()?),
            Self::Log => x.intersection(y.exp()),
            Self::Power(0.5) => x.intersection(nonnegative(y)?.pow(2)),
            Self::Power(exponent) => x.intersection(y.powf(Interval::ONE / exponent.into())?),
            Self::Reciprocal => {
                let inverse = |y: Interval| self.range(nonnegative(y)?);
                either_side(inverse(y), inverse(-y))
            }
            Self::Abs => either_side(nonnegative(y), nonnegative(y)),
            Self::Entropy => self.shave(nonnegative(x)?, y),
            _ => self.shave(x, y),
        }
    }

    /// Cuts off each end of `x`, by bisection, a piece on which the range misses `y`.
    fn shave(self, x: Interval, y: Interval) -> Option<Interval> {
        const BISECTIONS: usize = 6;
        /// Where an infinite end is tried first.
        const FAR: [f64; 3] = [2.0, 32.0, 1024.0];
        let whole = self.range(x)?;
        if whole.intersection(y)? == whole {
            return Some(x);
        }
        // About a pole the tangent's range is everything, but sin − y·cos still keeps from 0.
        let misses = |piece: Interval| {
            self.range(piece).is_none_or(|range| range.intersection(y).is_none())
                || (self == Self::Tan && !(piece.sin() - y * piece.cos()).contains(0.0))
        };
        (!misses(x)).then_some(())?;
        let least = |x: Interval, sign: f64| {
            let is_cut = |from: f64, to: f64| misses(Interval::between(from, to) * sign.into());
            let (mut kept, mut beyond) = (x.lower(), x.upper());
            if kept.is_infinite() {
                let mut ends = FAR.into_iter().map(|far| beyond.min(0.0) - far);
                return ends.find(|&end| is_cut(kept, end)).unwrap_or(kept);
            }
            beyond = if beyond.is_finite() { beyond } else { kept.abs() + FAR[1] };
            for _ in 0..BISECTIONS {
                let middle = kept.midpoint(beyond);
                *(if is_cut(kept, middle) { &mut kept } else { &mut beyond }) = middle;
            }
            kept
        };
        Interval::new(least(x, 1.0), -least(-x, -1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    #[test]
    fn enclosures_hold_the_values_of_mpmath_and_are_narrow() {
        for line in include_str!("../../tests/reference/elementary.csv").lines().skip(1) {
            let cells: Vec<&str> = line.split(',').collect();
            let [x, below, above] = [1, 2, 3].map(|i| cells[i].parse::<f64>().unwrap());
            let power = || Function::Power(cells[0].parse().unwrap());
            let range = Function::named(cells[0]).unwrap_or_else(power).range(x.into()).unwrap();
            assert!(range.lower() <= below && above <= range.upper(), "{line}: {range}");
            if (1e-9..1e4).contains(&x.abs()) && (1e-200..1e200).contains(&above.abs()) {
                let is_at_pole = cells[0] == "tan" && above.abs() > 1e11;
                assert!(range.width() <= 3e-14 * above.abs() || is_at_pole, "{line}: {range}");
            }
        }
    }

    fn functions() -> Vec<Function> {
        let others = [
            Function::Reciprocal,
            Function::Power(-0.7),
            Function::Power(1.5),
            Function::Power(0.3),
            Function::Entropy,
        ];
        Function::NAMED.map(|(_, function)| function).into_iter().chain(others).collect()
    }

    proptest! {
        #![proptest_config(Config {
            cases: 4000,
            rng_seed: RngSeed::Fixed(13),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn no_range_preimage_or_strip_loses_a_point(
            function in prop::sample::select(functions()),
            x in prop_oneof![9 => -12.0..12.0_f64, 1 => Just(0.0)],
            reach in prop::array::uniform4(prop::sample::select(&[0.0, 1e-9, 0.1, 1.0, 5.0, f64::INFINITY][..])),
        ) {
            let around = Interval::between(x - reach[0], x + reach[1]);
            prop_assert_eq!(function.value(x).is_nan(), function.range(x.into()).is_none());
            let Some(value) = function.range(x.into()) else {
                prop_assert!(!function.is_defined_on(around));
                return Ok(());
            };
            prop_assert!((value + Interval::around(0.0, 1e-15 * value.magnitude())).contains(function.value(x)));
            prop_assert!(function.range(around).unwrap().intersection(value).is_some());
            let wanted = value + Interval::between(-reach[2], reach[3]);
            prop_assert!(function.preimage(around, wanted).unwrap().contains(x));
            for strip in function.strips(around, Some(x + 0.05)) {
                let offset = value - Interval::from(strip.slope) * x.into();
                prop_assert!(offset.intersection(strip.offsets).is_some(), "{strip:?} on {around}");
            }
        }
    }
}
