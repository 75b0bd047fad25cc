//! The evenly spaced values of a form over whole columns.

use crate::interval::Interval;

/// The most steps in a coefficient.
const MAX_STEPS: f64 = 1e6;

/// Every value is a whole multiple of `step`, plus a member of `offset`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    step: f64,
    offset: Interval,
}

impl Lattice {
    /// That of a constant plus terms, each given as a coefficient and the range of a whole number.
    /// The step is a guess, by Euclid's algorithm, and what it misses goes into the offset.
    pub(super) fn of(constant: Interval, terms: &[(Interval, Interval)]) -> Option<Self> {
        let sizes = || terms.iter().map(|(c, _)| c.midpoint().abs());
        let least = sizes().fold(0.0, f64::max) / MAX_STEPS;
        let euclid = |mut a: f64, mut b: f64| {
            while b > 1e-3 * least {
                (a, b) = (b, (a - b * (a / b).round()).abs());
            }
            a
        };
        let step = sizes().reduce(euclid).filter(|&step| step > least)?;
        let miss = |&(c, range): &(Interval, Interval)| {
            (c - Interval::from((c.midpoint() / step).round()) * step.into()) * range
        };
        let offset = constant + terms.iter().map(miss).sum();
        (offset.width() < 0.5 * step).then_some(Self { step, offset })
    }

    /// Holds its values in a range. `None` if there is none.
    pub(super) fn within(self, range: Interval) -> Option<Interval> {
        let multiples = whole((range - self.offset) / self.step.into())?;
        range.intersection(multiples * self.step.into() + self.offset)
    }
}

/// The hull of the whole numbers in a range.
pub(super) fn whole(range: Interval) -> Option<Interval> {
    Interval::new(range.lower().ceil(), range.upper().floor())
}
