//! A relaxation as linear forms in numbered moments.

use crate::Monitor;
use crate::poly::Monomial;
use crate::relax::forms::form::{Accumulator, Form};
use crate::relax::shape::layout::{Frame, Layout, Matrix, Multiple, UNIT};
use crate::relax::shape::moments::Moments;

/// One summand of an entry in the upper triangle of a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) moment: usize,
    pub(crate) value: f64,
}

impl Term {
    /// How often the entry occurs in its symmetric matrix.
    pub(crate) fn multiplicity(&self) -> f64 {
        if self.row == self.column { 1.0 } else { 2.0 }
    }
}

/// A [`Matrix`] with its entries written out, divided by the generator's largest coefficient.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) generator: usize,
    pub(crate) basis: Vec<Monomial>,
    pub(crate) divisor: f64,
    /// Those of one entry stand together.
    pub(crate) terms: Vec<Term>,
}

impl Block {
    fn new(
        frame: &Frame,
        matrix: Matrix,
        moments: &mut Moments,
        sum: &mut Accumulator,
        monitor: &Monitor,
    ) -> Self {
        let Matrix { generator, basis } = matrix;
        let g = &frame.generators[generator].polynomial;
        let divisor = g.terms().fold(0.0, |largest, (_, value)| value.abs().max(largest));
        let mut terms = Vec::new();
        for (column, b) in basis.iter().enumerate().take_while(|_| !monitor.should_stop()) {
            for (row, a) in basis[..=column].iter().enumerate() {
                for (moment, value) in moments.form(&frame.rules, g, &(a * b), sum) {
                    terms.push(Term { row, column, moment, value: value / divisor });
                }
            }
        }
        Self { generator, basis, divisor, terms }
    }

    pub(crate) fn size(&self) -> usize {
        self.basis.len()
    }

    pub(crate) fn is_moment_matrix(&self) -> bool {
        self.generator == UNIT
    }

    /// The terms of each entry.
    pub(crate) fn entries(&self) -> impl Iterator<Item = &[Term]> {
        self.terms.chunk_by(|a, b| (a.row, a.column) == (b.row, b.column))
    }

    /// Keeps the principal submatrix of the marked rows.
    pub(crate) fn keep_rows(&mut self, keep: &[bool]) {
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
pub(crate) struct Linearized {
    pub(crate) moments: Moments,
    /// The moments before this number are those of the moment matrices and the equations.
    pub(crate) structural: usize,
    pub(crate) cost: Vec<f64>,
    pub(crate) blocks: Vec<Block>,
    pub(crate) multiples: Vec<Multiple>,
    /// One for each multiple.
    pub(crate) equations: Vec<Form>,
}

impl Linearized {
    /// If it is told to stop, it is incomplete.
    pub(crate) fn new(frame: &Frame, layout: Layout, monitor: &Monitor) -> Self {
        let (mut moments, mut sum) = (Moments::default(), Accumulator::default());
        let (plain, localizing): (Vec<_>, Vec<_>) =
            layout.matrices.into_iter().partition(|matrix| matrix.generator == UNIT);
        let mut blocks: Vec<Block> = plain
            .into_iter()
            .map(|m| Block::new(frame, m, &mut moments, &mut sum, monitor))
            .collect();
        let multiples = Vec::from_iter(layout.multiples);
        let equations = multiples
            .iter()
            .take_while(|_| !monitor.should_stop())
            .map(|m| frame.equation(m, &mut moments, &mut sum))
            .collect();
        let structural = moments.len();
        blocks.extend(
            localizing.into_iter().map(|m| Block::new(frame, m, &mut moments, &mut sum, monitor)),
        );
        let terms = moments.form(&frame.rules, &frame.problem.cost(), &Monomial::one(), &mut sum);
        let mut cost = vec![0.0; moments.len()];
        terms.into_iter().for_each(|(moment, value)| cost[moment] = value);
        Self { moments, structural, cost, blocks, multiples, equations }
    }
}
