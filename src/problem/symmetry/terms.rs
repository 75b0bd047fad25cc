//! A problem's polynomials in the form in which symmetries must keep them.
//!
//! The argument of each call is a further row, and the call is a factor with that row's vertex as
//! its variable.

use crate::expr::{Function, Parity};
use crate::poly::{Lifter, Monomial, nearest};
use crate::{Bounds, Polynomial, Problem};
use std::borrow::Cow;

/// Coefficients that differ by this share are equal.
pub(super) const ROUNDING: f64 = 1e-12;
/// A coefficient that is this share of the largest of its kind may be a rounded zero, as sin π is.
const NOISE: f64 = 1e-14;
/// Terms of higher degrees are of one kind.
const DEGREES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Objective,
    Equality,
    Inequality,
    Argument(Function),
}

impl Role {
    pub(super) fn colour(self) -> u64 {
        match self {
            Self::Objective => 1,
            Self::Equality => 2,
            Self::Inequality => 3,
            Self::Argument(function) => function.key(),
        }
    }
}

pub(super) struct Row<'a> {
    pub(super) role: Role,
    pub(super) polynomial: Cow<'a, Polynomial>,
    /// The factor that makes its largest coefficient ±1, or 1 for an argument.
    pub(super) scale: f64,
}

pub(super) struct Terms<'a> {
    pub(super) rows: Vec<Row<'a>>,
    pub(super) bounds: &'a [Bounds],
    /// For each [`kind`] of term, the size of a scaled coefficient that counts as zero.
    noise: [f64; 2 * DEGREES],
}

impl<'a> Terms<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let mut lifter = Lifter::new(problem.variable_count() + problem.functions().iter().count());
        let mut row = |role, polynomial: &'a Polynomial| {
            let terms =
                polynomial.terms().filter(|(m, _)| role != Role::Objective || m.degree() > 0);
            let largest = terms.fold(f64::MIN_POSITIVE, |largest, (_, c)| c.abs().max(largest));
            let polynomial = match polynomial.has_functions() {
                true => Cow::Owned(lifter.lift(polynomial)),
                false => Cow::Borrowed(polynomial),
            };
            Row { role, polynomial, scale: largest.recip() }
        };
        let mut rows = vec![row(Role::Objective, problem.objective())];
        rows.extend(problem.equalities().iter().map(|h| row(Role::Equality, h)));
        rows.extend(problem.inequalities().iter().map(|g| row(Role::Inequality, g)));
        let mut this = Self { rows, bounds: problem.bounds(), noise: [0.0; 2 * DEGREES] };

        let sizes = || {
            let of = |row| this.of(row).map(move |(m, c)| (kind(row, m), c.abs()));
            this.rows.iter().flat_map(of)
        };
        let (mut noise, mut all, mut small) = (this.noise, [0; 2 * DEGREES], [0; 2 * DEGREES]);
        sizes().for_each(|(kind, size)| noise[kind] = noise[kind].max(NOISE * size));
        for (kind, size) in sizes() {
            all[kind] += 1;
            small[kind] += usize::from(size <= noise[kind]);
        }
        // Rounded zeros lie on a few lines of a grid. Many small terms are a matter of units.
        (1..2 * DEGREES).filter(|&kind| 8 * small[kind] > all[kind]).for_each(|k| noise[k] = 0.0);
        this.noise = noise;
        this.rows.extend(lifter.calls.iter().map(|(call, argument)| Row {
            role: Role::Argument(call.function),
            polynomial: Cow::Owned(argument.map(nearest)),
            scale: 1.0,
        }));
        this
    }

    /// The scaled terms of a row that count.
    pub(super) fn of<'r>(&'r self, row: &'r Row) -> impl Iterator<Item = (&'r Monomial, f64)> {
        let terms = row.polynomial.terms().map(|(monomial, c)| (monomial, c * row.scale));
        terms.filter(move |(monomial, c)| {
            c.abs() > self.noise(row, monomial)
                && (row.role != Role::Objective || monomial.degree() > 0)
        })
    }

    pub(super) fn noise(&self, row: &Row, monomial: &Monomial) -> f64 {
        if matches!(row.role, Role::Argument(_)) { 0.0 } else { self.noise[kind(row, monomial)] }
    }

    /// Whether a factor changes sign when its vertex does: all do but the calls of even functions.
    pub(super) fn is_odd(&self, vertex: usize) -> bool {
        let role = vertex.checked_sub(self.bounds.len()).map(|row| self.rows[row].role);
        !matches!(role, Some(Role::Argument(function)) if function.parity() == Parity::Even)
    }
}

/// By degree, with the objective's apart.
fn kind(row: &Row, monomial: &Monomial) -> usize {
    monomial.degree().min(DEGREES - 1) + if row.role == Role::Objective { DEGREES } else { 0 }
}
