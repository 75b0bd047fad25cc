//! The monomials of a system, apart from its coefficients, which change along every path.
//!
//! `poly::System` compiles fixed coefficients into its sums, so only the table is shared with it.

use super::arithmetic::Real;
use crate::poly::{Monomial, Polynomial, Power, Table, TableBuilder};
use crate::roots::ComplexRational;
use num_complex::Complex;
use num_traits::{One, Zero};
use std::iter::zip;
use std::ops::Range;

/// The terms of n equations in n unknowns, numbered equation by equation.
#[derive(Clone, Debug)]
pub(super) struct Support {
    /// Ascending within each equation.
    monomials: Vec<Monomial>,
    rows: Vec<Range<usize>>,
    table: Table,
    terms: Vec<Term>,
    powers: Vec<Power>,
    shares: Vec<Share>,
}

/// What a term adds to one entry of the Jacobian.
#[derive(Clone, Copy, Debug)]
struct Share {
    term: u32,
    entry: u32,
    exponent: f64,
}

#[derive(Clone, Debug)]
struct Term {
    /// The monomial's place in the table.
    slot: usize,
    /// Its part of `powers`.
    powers: Range<usize>,
}

impl Support {
    /// Each equation gets a constant term, so that roots with zero coordinates are counted.
    pub(super) fn new(equations: impl IntoIterator<Item = Vec<Monomial>>) -> Self {
        let (mut monomials, mut rows) = (Vec::new(), Vec::new());
        for mut row in equations {
            row.push(Monomial::one());
            row.sort();
            row.dedup();
            rows.push(monomials.len()..monomials.len() + row.len());
            monomials.extend(row);
        }
        let (mut table, mut terms, mut powers) =
            (TableBuilder::new(rows.len()), Vec::new(), Vec::new());
        for monomial in &monomials {
            let slot = table.slot(monomial) as usize;
            let first = powers.len();
            powers.extend(monomial.powers());
            terms.push(Term { slot, powers: first..powers.len() });
        }
        let mut shares = Vec::new();
        for (row, range) in rows.iter().enumerate() {
            for term in range.clone() {
                shares.extend(monomials[term].powers().map(|Power { variable, exponent }| Share {
                    term: term as u32,
                    entry: (row * rows.len() + variable) as u32,
                    exponent: exponent.into(),
                }));
            }
        }
        Self { monomials, rows, table: table.build(), terms, powers, shares }
    }

    pub(super) fn unknowns(&self) -> usize {
        self.rows.len()
    }

    /// The terms of each equation.
    pub(super) fn rows(&self) -> &[Range<usize>] {
        &self.rows
    }

    pub(super) fn monomials(&self) -> &[Monomial] {
        &self.monomials
    }

    pub(super) fn powers(&self, term: usize) -> &[Power] {
        &self.powers[self.terms[term].powers.clone()]
    }

    pub(super) fn degree(&self, row: usize) -> usize {
        self.monomials[self.rows[row].clone()].iter().map(Monomial::degree).max().unwrap_or(0)
    }

    /// Bézout's number, saturating.
    pub(super) fn total_degree(&self) -> u64 {
        (0..self.unknowns()).fold(1, |product, row| product.saturating_mul(self.degree(row) as u64))
    }

    /// For each term, whether its degree is below its equation's.
    pub(super) fn lower_order(&self) -> impl Iterator<Item = bool> {
        self.rows.iter().enumerate().flat_map(|(row, terms)| {
            let degree = self.degree(row);
            self.monomials[terms.clone()].iter().map(move |monomial| monomial.degree() < degree)
        })
    }

    /// The number of a term that the equation has.
    pub(super) fn term(&self, row: usize, monomial: &Monomial) -> usize {
        let terms = self.rows[row].clone();
        terms.start + self.monomials[terms].partition_point(|earlier| earlier < monomial)
    }

    /// The coefficient of each term in equations that have no other monomials.
    pub(super) fn coefficients(
        &self,
        equations: &[Polynomial<ComplexRational>],
    ) -> impl Iterator<Item = ComplexRational> {
        zip(&self.rows, equations).flat_map(|(terms, equation)| {
            self.monomials[terms.clone()].iter().map(|monomial| equation.coefficient(monomial))
        })
    }

    /// The complex multiplications in one step of Newton's method.
    pub(super) fn newton_cost(&self) -> f64 {
        let n = self.unknowns() as f64;
        (self.table.cost() + 2 * self.terms.len()) as f64 + n * n * (n / 3.0 + 2.0)
    }

    /// Fills the table of monomials at `point`.
    pub(super) fn tabulate<R: Real>(&self, point: &[Complex<R>], table: &mut Vec<Complex<R>>) {
        self.table.fill(Complex::one(), point, table);
    }

    /// The value of one equation at the point that `table` was filled at.
    pub(super) fn value<R: Real>(
        &self,
        row: usize,
        coefficients: &[Complex<R>],
        table: &[Complex<R>],
    ) -> Complex<R> {
        let terms = self.rows[row].clone();
        zip(&self.terms[terms.clone()], &coefficients[terms])
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .fold(Complex::zero(), |sum, (term, &coefficient)| sum + coefficient * table[term.slot])
    }

    /// Writes the value of each term.
    pub(super) fn multiply<R: Real>(
        &self,
        coefficients: &[Complex<R>],
        table: &[Complex<R>],
        values: &mut [Complex<R>],
    ) {
        for (value, (term, &coefficient)) in zip(values, zip(&self.terms, coefficients)) {
            *value = coefficient * table[term.slot];
        }
    }

    /// Writes the matrix of xⱼ·∂/∂xⱼ row by row. It is made of sums of the terms' values, and so
    /// costs no further products.
    pub(super) fn jacobian<R: Real>(&self, values: &[Complex<R>], matrix: &mut [Complex<R>]) {
        matrix.fill(Complex::zero());
        for &Share { term, entry, exponent } in &self.shares {
            let (value, entry) = (values[term as usize], &mut matrix[entry as usize]);
            // Only in floats does a product cost less than a branch.
            let plain = R::EPSILON < f64::EPSILON && exponent == 1.0;
            *entry = *entry + if plain { value } else { value.scale(R::of(exponent)) };
        }
    }
}
