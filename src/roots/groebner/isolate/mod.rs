//! From a representation to numbers: each root's coordinates, with bounds on their errors.

mod discs;
mod dyadic;
mod rough;

use super::halt::Run;
use super::modular::Primes;
use super::univariate::{common_roots, derivative};
use super::{RealRoot, Representation};
use crate::poly::{Rational, nearest};
use crate::{Error, Monitor, RootsError};
use dashu_int::IBig;
use discs::Disc;
use dyadic::{Ball, Dyadic, Horner, fraction, log_sum};
use num_complex::Complex64;
use rayon::prelude::*;
use std::ops::RangeInclusive;

/// The accuracy from which rounding gives a float's last place.
const FLOAT_BITS: usize = 64;

/// Every root, in ascending order of the coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Located {
    pub(super) real: Vec<RealRoot>,
    pub(super) nonreal: Vec<Vec<Complex64>>,
}

/// Finds all roots, the real ones to `bits` bits.
pub(super) fn locate(
    representation: &Representation,
    bits: usize,
    primes: &mut Primes,
    monitor: &Monitor,
) -> Run<Located> {
    let slope = derivative(&representation.eliminant);
    let functions = Functions {
        eliminant: Horner::new(&representation.eliminant),
        slope: Horner::new(&slope),
        numerators: representation.numerators.iter().map(|g| Horner::new(g)).collect(),
    };
    let discs = discs::isolate(&functions.eliminant, monitor)?;
    let mut roots: Vec<Root> = discs.into_iter().filter_map(|disc| Root::new(disc, bits)).collect();
    // No precision sets a coordinate that is zero apart from zero, but these can be counted.
    let mut zeros = vec![None; functions.numerators.len()];
    let mut pending: Vec<&mut Root> = roots.iter_mut().collect();
    while !pending.is_empty() {
        pending.into_par_iter().try_for_each(|root| root.sharpen(&functions, monitor))?;
        let mut has_too_many = |&variable: &usize| {
            let vanishing = roots.iter().filter(|root| root.may_vanish(variable));
            let count: usize = vanishing.map(|root| if root.is_real { 1 } else { 2 }).sum();
            let bound = || {
                common_roots(
                    &representation.eliminant,
                    &representation.numerators[variable],
                    primes,
                )
            };
            count > 0 && count > *zeros[variable].get_or_insert_with(bound)
        };
        let unsettled: Vec<usize> =
            (0..functions.numerators.len()).filter(&mut has_too_many).collect();
        pending =
            roots.iter_mut().filter(|root| unsettled.iter().any(|&v| root.may_vanish(v))).collect();
        pending.iter_mut().for_each(|root| root.precision *= 2.0);
    }

    let mut located = Located::default();
    for root in roots {
        let values: Vec<Complex64> = root.coordinates.iter().map(rounded).collect();
        if root.is_real {
            let enclosure = root.coordinates.iter().map(interval).collect();
            located
                .real
                .push(RealRoot { values: values.iter().map(|z| z.re).collect(), enclosure });
        } else {
            located.nonreal.push(values.iter().map(|z| Complex64::new(z.re, 0.0 - z.im)).collect());
            located.nonreal.push(values);
        }
    }
    let equal = std::cmp::Ordering::Equal;
    located.real.sort_by(|a, b| {
        let [first, second] = [a, b].map(|root| root.enclosure.iter().map(RangeInclusive::start));
        a.values.partial_cmp(&b.values).unwrap_or(equal).then_with(|| first.cmp(second))
    });
    let parts = |z: &Complex64| [z.re, z.im];
    located
        .nonreal
        .sort_by(|a, b| a.iter().map(parts).partial_cmp(b.iter().map(parts)).unwrap_or(equal));
    Ok(located)
}

/// f, f′ and each gᵢ.
struct Functions<'a> {
    eliminant: Horner<'a>,
    slope: Horner<'a>,
    numerators: Vec<Horner<'a>>,
}

/// A real root, or the one of a conjugate pair that is above the axis.
struct Root {
    disc: Disc,
    is_real: bool,
    /// The best estimate of the form's value.
    estimate: Dyadic,
    /// The accuracy wanted of the coordinates, and the precision that is worked in.
    bits: f64,
    precision: f64,
    coordinates: Vec<Ball>,
}

impl Root {
    fn new(disc: Disc, bits: usize) -> Option<Self> {
        let Ball { center, radius } = &disc.ball;
        // The conjugate of a root in a disc that meets the axis can be in no other disc.
        let is_real = center.imaginary_part().log2() <= *radius;
        if !is_real && center.im < IBig::ZERO {
            return None;
        }
        let estimate = if is_real { center.real_part() } else { center.clone() };
        // Four bits go to rounding the radius up and to the interval's two sides.
        let bits = (if is_real { bits.max(FLOAT_BITS) } else { FLOAT_BITS } + 4) as f64;
        // The cancellation is paid for twice: in the estimate, and in the numerators at it.
        let precision = bits + 2.0 * disc.cancellation.max(0.0) + 64.0;
        Some(Self { disc, is_real, estimate, bits, precision, coordinates: Vec::new() })
    }

    fn may_vanish(&self, variable: usize) -> bool {
        self.coordinates[variable].smallest().is_none()
    }

    /// Computes each coordinate to the relative accuracy, or to the absolute one if it may be zero.
    fn sharpen(&mut self, functions: &Functions<'_>, monitor: &Monitor) -> Run<()> {
        loop {
            let Some(coordinates) = self.evaluate(functions, monitor)? else {
                self.precision *= 2.0;
                continue;
            };
            let excess = |x: &Ball| x.radius + self.bits - x.smallest().unwrap_or(-3.0);
            let deficit = coordinates.iter().map(excess).fold(0.0, f64::max);
            if deficit == 0.0 {
                self.coordinates = coordinates;
                return Ok(());
            }
            self.precision += deficit + 32.0;
        }
    }

    /// The coordinates as well as the working precision gives them, if it gives them at all.
    fn evaluate(&mut self, functions: &Functions<'_>, monitor: &Monitor) -> Run<Option<Vec<Ball>>> {
        let Some(ball) = self.newton(functions, monitor)? else { return Ok(None) };
        let slope = functions.slope.on(&ball, self.precision, monitor)?;
        let coordinate = |g: &Horner<'_>| {
            Ok(g.on(&ball, self.precision, monitor)?.over(&slope, self.bits as i64 + 8))
        };
        functions.numerators.iter().map(coordinate).collect()
    }

    /// Improves the estimate until f is lost in rounding. Returns a ball that holds the root.
    fn newton(&mut self, functions: &Functions<'_>, monitor: &Monitor) -> Run<Option<Ball>> {
        /// Each step doubles the correct bits, so this many are never needed.
        const STEPS: usize = 64;
        for _ in 0..STEPS {
            let value = functions.eliminant.at(&self.estimate, self.precision, monitor)?;
            let slope = functions.slope.at(&self.estimate, self.precision, monitor)?;
            let Some(least_slope) = slope.smallest() else { return Ok(None) };
            let step = value.largest() - least_slope;
            if value.center.log2() <= value.radius + 2.0 {
                // Some root is within n|f/f′| of any point, and near the disc it is the disc's.
                let radius = step + (functions.eliminant.degree() as f64).log2();
                let reach = log_sum(self.estimate.minus(&self.disc.ball.center).log2(), radius);
                return Ok((reach + 1.0 < self.disc.gap)
                    .then(|| Ball { center: self.estimate.clone(), radius }));
            }
            let bits =
                (self.disc.gap - step).min(value.center.log2() - value.radius).max(0.0) + 16.0;
            self.estimate = self.estimate.minus(&value.center.over(&slope.center, bits as i64));
        }
        Err(Error::from(RootsError::Inconclusive).into())
    }
}

/// The nearest floats, with zero for a part that may be zero.
fn rounded(ball: &Ball) -> Complex64 {
    let [re, im] = [ball.center.real_part(), ball.center.imaginary_part()].map(|center| {
        let part = Ball { center, radius: ball.radius };
        part.smallest().map_or(0.0, |_| nearest(&fraction(&part.center.re, part.center.exponent)))
    });
    Complex64::new(re, im)
}

/// The real numbers of a ball. If they may be zero, zero is among them.
fn interval(ball: &Ball) -> RangeInclusive<Rational> {
    let (center, radius) = match ball.smallest() {
        Some(_) => (fraction(&ball.center.re, ball.center.exponent), ball.radius),
        None => (Rational::ZERO, ball.largest()),
    };
    let radius = if radius.is_finite() {
        fraction(&IBig::ONE, radius.ceil() as i64)
    } else {
        Rational::ZERO
    };
    &center - &radius..=center + radius
}
