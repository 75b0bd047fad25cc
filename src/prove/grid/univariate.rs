//! The terms of a function that name one unknown alone, and where they can take given values.

use crate::interval::Interval;
use crate::poly::{Call, Monomial, Polynomial};

/// The derivatives that are kept, the function's own order included.
const ORDERS: usize = 5;

/// A function of one variable, with its first four derivatives.
#[derive(Clone, Debug)]
pub(super) struct Univariate {
    orders: [Terms; ORDERS],
    calls: Vec<Call>,
}

#[derive(Clone, Debug, Default)]
struct Terms {
    /// The coefficients of 1, x, x² and so on.
    powers: Vec<Interval>,
    others: Vec<(Monomial, Interval)>,
}

/// Whether a term names no variable but this one.
pub(super) fn is_only_in(monomial: &Monomial, variable: usize) -> bool {
    monomial.variables().all(|other| other == variable)
}

/// The variable that a monomial is, if it is one.
pub(super) fn as_variable(monomial: &Monomial) -> Option<usize> {
    monomial.factors().next().filter(|_| monomial.degree() == 1)
}

impl Univariate {
    /// The polynomial names at most one variable.
    pub(super) fn new(mut polynomial: Polynomial<Interval>) -> Self {
        let calls = polynomial.all_calls();
        let orders = std::array::from_fn(|_| {
            let mut terms = Terms::default();
            for (monomial, &c) in polynomial.terms() {
                if monomial.has_functions() {
                    terms.others.push((monomial.clone(), c));
                } else {
                    terms
                        .powers
                        .resize(terms.powers.len().max(monomial.degree() + 1), Interval::ZERO);
                    terms.powers[monomial.degree()] += c;
                }
            }
            polynomial =
                polynomial.gradient().pop().map_or_else(Polynomial::zero, |(_, slope)| slope);
            terms
        });
        Self { orders, calls }
    }

    /// This function plus slope·x.
    pub(super) fn tilted(&self, slope: Interval) -> Self {
        let mut tilted = self.clone();
        for (order, power) in [(0, 1), (1, 0)] {
            let powers = &mut tilted.orders[order].powers;
            powers.resize(powers.len().max(power + 1), Interval::ZERO);
            powers[power] += slope;
        }
        tilted
    }

    pub(super) fn terms(&self, variable: usize) -> impl Iterator<Item = (Monomial, Interval)> {
        let Terms { powers, others } = &self.orders[0];
        let power = move |(k, &c): (usize, &Interval)| (Monomial::product(vec![variable; k]), c);
        powers.iter().enumerate().map(power).chain(others.iter().cloned())
    }

    /// The coefficient of x.
    pub(super) fn linear_coefficient(&self) -> f64 {
        self.orders[0].powers.get(1).map_or(0.0, |c| c.midpoint())
    }

    /// Whether it is a polynomial that tends to ∞ on both sides.
    pub(super) fn is_coercive(&self) -> bool {
        let Terms { powers, others } = &self.orders[0];
        let leads = powers.last().is_some_and(|c| c.lower() > 0.0);
        others.is_empty() && leads && powers.len() > 2 && powers.len() % 2 == 1
    }

    pub(super) fn is_smooth_on(&self, x: Interval) -> bool {
        self.calls.iter().all(|call| call.function.is_smooth_on(call.argument_in(&|_| x)))
    }

    /// A derivative in floating point.
    pub(super) fn value(&self, order: usize, x: f64) -> f64 {
        let Terms { powers, others } = &self.orders[order];
        let horner = powers.iter().rev().fold(0.0, |sum, c| sum * x + c.midpoint());
        others.iter().fold(horner, |sum, (m, c)| sum + m.times_in(c.midpoint(), |_| x))
    }

    /// Holds a derivative's values on a range, where it is defined.
    pub(super) fn range(&self, order: usize, x: Interval) -> Interval {
        let Terms { powers, others } = &self.orders[order];
        let horner = powers.iter().rev().copied().reduce(|sum, c| sum * x + c);
        others
            .iter()
            .fold(horner.unwrap_or(Interval::ZERO), |sum, (m, c)| sum + m.times_in(*c, |_| x))
    }

    /// The same, sharpened by the mean value theorem at each higher order. That also tells the sign of
    /// x − exp x on a half-line.
    pub(super) fn tight_range(&self, order: usize, x: Interval) -> Interval {
        let plain = self.range(order, x);
        if order + 1 == ORDERS || plain.width() == 0.0 || !self.is_smooth_on(x) {
            return plain;
        }
        let centre = Interval::from(x.midpoint());
        plain.sharpened(self.range(order, centre) + self.tight_range(order + 1, x) * (x - centre))
    }

    /// The greatest `sign`·x, or a little more, among the x in a range at which its value may be
    /// `allowed`. `None` if there is none.
    pub(super) fn furthest(&self, sign: f64, range: Interval, allowed: Interval) -> Option<f64> {
        const MAX_PIECES: usize = 300;
        let mut open = vec![range * sign.into()];
        for _ in 0..MAX_PIECES {
            let piece = open.pop()?;
            if self.tight_range(0, piece * sign.into()).intersection(allowed).is_some() {
                let Some(halves) = halves(piece) else { return Some(piece.upper()) };
                open.extend(halves);
            }
        }
        open.last().map(|piece| piece.upper())
    }

    /// The hull of the part of a range on which its value may be `allowed`.
    pub(super) fn trim(&self, range: Interval, allowed: Interval) -> Option<Interval> {
        let upper = self.furthest(1.0, range, allowed)?;
        Interval::new(-self.furthest(-1.0, range, allowed)?, upper)
    }

    /// A lower bound on a range.
    pub(super) fn least(&self, range: Interval) -> f64 {
        const SPLITS: usize = 24;
        let bounded = |piece: Interval| (self.tight_range(0, piece).lower(), piece);
        let mut pieces = vec![bounded(range)];
        for _ in 0..SPLITS {
            let Some(halves) = halves(pieces[0].1) else { break };
            pieces.swap_remove(0);
            pieces.extend(halves.map(bounded));
            pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        pieces[0].0
    }
}

/// The lower and the upper part of a range, split by its order of size where that varies. `None` once
/// it is narrow, or lies far out.
fn halves(range: Interval) -> Option<[Interval; 2]> {
    let (lower, upper) = (range.lower(), range.upper());
    let (near, far) = (range.clamp(0.0).abs(), range.magnitude());
    let size = match far {
        _ if lower < 0.0 && 0.0 < upper => 0.0,
        _ if range.width() <= 1e-3 * near || far < 1e-30 || near > 1e60 => return None,
        f64::INFINITY => (2.0 * near).max(near * near).max(1.0),
        _ if near == 0.0 => far / 16.0,
        _ => near.sqrt() * far.sqrt(),
    };
    let cut = if upper > 0.0 { size } else { -size };
    Some([Interval::new(lower, cut)?, Interval::new(cut, upper)?])
}
