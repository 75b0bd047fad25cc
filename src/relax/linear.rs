//! A relaxation as linear forms in numbered moments.

use super::form::{Accumulator, Form};
use super::layout::{Frame, Layout, Matrix, Multiple, UNIT};
use crate::poly::{Monomial, Polynomial};
use rustc_hash::FxHashMap;

/// A numbering of monomials, in which 1 comes first.
#[derive(Debug)]
pub(super) struct Moments {
    numbers: FxHashMap<Monomial, usize>,
    pub(super) monomials: Vec<Monomial>,
}

impl Default for Moments {
    fn default() -> Self {
        let mut moments = Self { numbers: FxHashMap::default(), monomials: Vec::new() };
        moments.number(Monomial::one());
        moments
    }
}

impl Moments {
    pub(super) fn len(&self) -> usize {
        self.monomials.len()
    }

    pub(super) fn find(&self, monomial: &Monomial) -> Option<usize> {
        self.numbers.get(monomial).copied()
    }

    /// The number of a monomial, which is given one if it has none.
    pub(super) fn number(&mut self, monomial: Monomial) -> usize {
        *self.numbers.entry(monomial).or_insert_with_key(|monomial| {
            self.monomials.push(monomial.clone());
            self.monomials.len() - 1
        })
    }

    /// The moment of a multiple of an equality.
    pub(super) fn equation(&mut self, frame: &Frame, of: &Multiple, sum: &mut Accumulator) -> Form {
        self.form(frame, &frame.problem.equalities()[of.equality], &of.monomial, sum)
    }

    /// The moment of `polynomial·monomial`.
    fn form(
        &mut self,
        frame: &Frame,
        polynomial: &Polynomial,
        monomial: &Monomial,
        sum: &mut Accumulator,
    ) -> Form {
        for (term, value) in polynomial.terms() {
            let (product, factor) = frame.rules.reduce(term * monomial);
            sum.add(self.number(product), factor * value);
        }
        sum.take()
    }
}

/// One summand of an entry in the upper triangle of a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) moment: usize,
    pub(super) value: f64,
}

impl Term {
    /// How often the entry occurs in its symmetric matrix.
    pub(super) fn multiplicity(&self) -> f64 {
        if self.row == self.column { 1.0 } else { 2.0 }
    }
}

/// A [`Matrix`] with its entries written out, divided by the generator's largest coefficient.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub(super) generator: usize,
    pub(super) basis: Vec<Monomial>,
    pub(super) divisor: f64,
    /// Those of one entry stand together.
    pub(super) terms: Vec<Term>,
}

impl Block {
    fn new(frame: &Frame, matrix: Matrix, moments: &mut Moments, sum: &mut Accumulator) -> Self {
        let Matrix { generator, basis } = matrix;
        let g = &frame.generators[generator].polynomial;
        let divisor = g.terms().fold(0.0, |largest, (_, value)| value.abs().max(largest));
        let mut terms = Vec::new();
        for (column, b) in basis.iter().enumerate() {
            for (row, a) in basis[..=column].iter().enumerate() {
                for (moment, value) in moments.form(frame, g, &(a * b), sum) {
                    terms.push(Term { row, column, moment, value: value / divisor });
                }
            }
        }
        Self { generator, basis, divisor, terms }
    }

    pub(super) fn size(&self) -> usize {
        self.basis.len()
    }

    pub(super) fn is_moment_matrix(&self) -> bool {
        self.generator == UNIT
    }

    /// The terms of each entry.
    pub(super) fn entries(&self) -> impl Iterator<Item = &[Term]> {
        self.terms.chunk_by(|a, b| (a.row, a.column) == (b.row, b.column))
    }

    /// Keeps the principal submatrix of the marked rows.
    pub(super) fn keep_rows(&mut self, keep: &[bool]) {
        let mut kept = 0..;
        let renumbered: Vec<_> = keep.iter().map(|&k| if k { kept.next() } else { None }).collect();
        self.terms.retain_mut(|term| {
            let place = renumbered[term.row].zip(renumbered[term.column]);
            place.map(|place| (term.row, term.column) = place).is_some()
        });
        let mut marks = keep.iter();
        self.basis.retain(|_| marks.next() == Some(&true));
    }
}

/// Minimise `cost·y` with y₀ = 1, each block positive semidefinite and each equation zero.
#[derive(Debug)]
pub(super) struct Linearized {
    pub(super) moments: Moments,
    /// The moments before this number are those of the moment matrices and the equations.
    pub(super) structural: usize,
    pub(super) cost: Vec<f64>,
    pub(super) blocks: Vec<Block>,
    pub(super) multiples: Vec<Multiple>,
    /// One for each multiple.
    pub(super) equations: Vec<Form>,
}

impl Linearized {
    pub(super) fn new(frame: &Frame, layout: Layout) -> Self {
        let (mut moments, mut sum) = (Moments::default(), Accumulator::default());
        let (plain, localizing): (Vec<_>, Vec<_>) =
            layout.matrices.into_iter().partition(|matrix| matrix.generator == UNIT);
        let mut blocks: Vec<Block> =
            plain.into_iter().map(|m| Block::new(frame, m, &mut moments, &mut sum)).collect();
        let multiples = Vec::from_iter(layout.multiples);
        let equations = multiples.iter().map(|m| moments.equation(frame, m, &mut sum)).collect();
        let structural = moments.len();
        blocks.extend(localizing.into_iter().map(|m| Block::new(frame, m, &mut moments, &mut sum)));
        let terms = moments.form(frame, &frame.problem.cost(), &Monomial::one(), &mut sum);
        let mut cost = vec![0.0; moments.len()];
        terms.into_iter().for_each(|(moment, value)| cost[moment] = value);
        Self { moments, structural, cost, blocks, multiples, equations }
    }
}
