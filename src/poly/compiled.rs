//! Polynomials compiled for repeated evaluation.

use super::circuit::Circuit;
use super::{Coefficient, Polynomial, Table, TableBuilder};
use crate::expr::{Builder, Id};
use std::ops::{Add, Mul};

#[derive(Clone, Copy, Debug)]
struct Term<T> {
    coefficient: T,
    monomial: u32,
}

/// How many polynomials are summed side by side. One sum waits on its additions; several do not.
const BUNDLE: usize = 4;

/// Sums of terms, `WIDTH` polynomials at a time, each padded with zeros to the longest.
#[derive(Clone, Debug)]
struct Sums<T, const WIDTH: usize> {
    terms: Vec<[Term<T>; WIDTH]>,
    groups: Vec<Group<WIDTH>>,
}

#[derive(Clone, Copy, Debug)]
struct Group<const WIDTH: usize> {
    polynomials: [u32; WIDTH],
    length: u32,
}

impl<T: Coefficient + Copy, const WIDTH: usize> Sums<T, WIDTH> {
    const EMPTY: Self = Self { terms: Vec::new(), groups: Vec::new() };

    /// Adds a group of polynomials, of which the first is the longest.
    fn push<'a>(&mut self, polynomials: [u32; WIDTH], terms_of: impl Fn(u32) -> &'a [Term<T>])
    where
        T: 'a,
    {
        let (rows, padding) =
            (polynomials.map(terms_of), Term { coefficient: T::zero(), monomial: 0 });
        let column = |at| rows.map(|terms| terms.get(at).copied().unwrap_or(padding));
        self.terms.extend((0..rows[0].len()).map(column));
        self.groups.push(Group { polynomials, length: rows[0].len() as u32 });
    }

    /// Combines each polynomial's terms, from zero, into its entry of `results`.
    #[inline(always)]
    fn fold<X>(&self, table: &[X], results: &mut [X], combine: impl Fn(X, X) -> X)
    where
        X: Copy + From<T> + Mul<Output = X>,
    {
        let mut rest = &self.terms[..];
        for group in &self.groups {
            let (columns, later) = rest.split_at(group.length as usize);
            let mut totals = [X::from(T::zero()); WIDTH];
            for column in columns {
                for (total, term) in totals.iter_mut().zip(column) {
                    *total =
                        combine(*total, X::from(term.coefficient) * table[term.monomial as usize]);
                }
            }
            for (&polynomial, total) in group.polynomials.iter().zip(totals) {
                results[polynomial as usize] = total;
            }
            rest = later;
        }
    }
}

/// A list of polynomials that share one table of monomials, each of which costs one product.
///
/// Callers keep the table's values between evaluations, so that none allocates.
#[derive(Clone, Debug)]
pub(crate) struct Evaluator<T = f64> {
    monomials: Table,
    bundles: Sums<T, BUNDLE>,
    /// The polynomials that have too few others of about their length.
    singles: Sums<T, 1>,
    /// In place of all the above: the polynomials as they were written.
    circuit: Option<Circuit<T>>,
}

impl<T: Coefficient + Copy> Evaluator<T> {
    pub(crate) fn new(
        polynomials: impl IntoIterator<Item = impl std::borrow::Borrow<Polynomial<T>>>,
        variables: usize,
    ) -> Self {
        let (mut table, mut terms, mut starts) =
            (TableBuilder::new(variables), Vec::new(), vec![0]);
        for polynomial in polynomials {
            for (monomial, &coefficient) in polynomial.borrow().terms() {
                terms.push(Term { coefficient, monomial: table.slot(monomial) });
            }
            starts.push(terms.len());
        }
        Self::bundled(table, &terms, &starts)
    }

    /// The terms of polynomial i lie from `starts[i]` on.
    fn bundled(table: TableBuilder, terms: &[Term<T>], starts: &[usize]) -> Self {
        let mut this = Self {
            monomials: table.build(),
            bundles: Sums::EMPTY,
            singles: Sums::EMPTY,
            circuit: None,
        };
        let terms_of = |index: u32| &terms[starts[index as usize]..starts[index as usize + 1]];
        let mut by_length: Vec<u32> = (0..starts.len() as u32 - 1).collect();
        by_length.sort_by_key(|&index| std::cmp::Reverse(terms_of(index).len()));
        let mut rest = &by_length[..];
        while let Some((&longest, shorter)) = rest.split_first() {
            rest = match rest.split_first_chunk::<BUNDLE>() {
                Some((&bundle, later))
                    if 4 * terms_of(bundle[BUNDLE - 1]).len() >= 3 * terms_of(longest).len() =>
                {
                    this.bundles.push(bundle, terms_of);
                    later
                }
                _ => {
                    this.singles.push([longest], terms_of);
                    shorter
                }
            };
        }
        this
    }

    /// The number of polynomials.
    pub(crate) fn len(&self) -> usize {
        let written = self.circuit.as_ref().map_or(0, |circuit| circuit.results.len());
        BUNDLE * self.bundles.groups.len() + self.singles.groups.len() + written
    }

    /// The number of multiplications in one evaluation.
    pub(crate) fn cost(&self) -> usize {
        let terms = BUNDLE * self.bundles.terms.len() + self.singles.terms.len();
        self.monomials.cost() + terms + self.circuit.as_ref().map_or(0, Circuit::cost)
    }

    /// Writes each polynomial's value at `point` to `values`.
    ///
    /// The point's scalar may be wider than the coefficients, such as several points in lanes.
    #[inline(always)]
    pub(crate) fn evaluate<X>(&self, point: &[X], table: &mut Vec<X>, values: &mut [X])
    where
        X: Copy + From<T> + Add<Output = X> + Mul<Output = X> + 'static,
    {
        if let Some(circuit) = &self.circuit {
            return circuit.evaluate(point, table, values);
        }
        self.monomials.fill(X::from(T::one()), point, table);
        self.bundles.fold(table, values, X::add);
        self.singles.fold(table, values, X::add);
    }
}

impl Evaluator {
    /// Evaluates some results of a program, without multiplying them out.
    pub(super) fn of_program(builder: &Builder, results: &[Id]) -> Self {
        let circuit = Some(Circuit::new(builder, results));
        Self { circuit, ..Self::new(std::iter::empty::<Polynomial>(), 0) }
    }

    /// Writes the size of each polynomial's largest term at `point`, the scale of its rounding.
    pub(crate) fn largest_terms(&self, point: &[f64], table: &mut Vec<f64>, sizes: &mut [f64]) {
        if let Some(circuit) = &self.circuit {
            return circuit.scales(point, sizes);
        }
        self.monomials.fill(1.0, point, table);
        let larger = |largest: f64, term: f64| term.abs().max(largest);
        self.bundles.fold(table, sizes, larger);
        self.singles.fold(table, sizes, larger);
    }
}
