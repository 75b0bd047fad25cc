//! Faugère's algorithm F4 modulo one prime, which leaves a [`Trace`] for all the others.
//!
//! J.-C. Faugère, "A new efficient algorithm for computing Gröbner bases (F4)", J. Pure Appl.
//! Algebra 139 (1999), 61–88.

mod matrix;
mod monomials;
mod pairs;
mod staircase;
mod store;
mod trace;

pub(super) use staircase::{Quotient, Shape, SparseVector};
pub(super) use trace::{Reduction, Slot, Step, Trace};

use super::Ideal;
use super::halt::{Run, checkpoint};
use super::modular::{Field, Primes, Residue};
use crate::poly::Monomial;
use crate::{Error, Monitor, Phase, Progress};
use matrix::{Matrix, Multiple};
use monomials::{Id, Monomials};
use pairs::{Element, Pair, Pairs};
use store::Store;

/// The highest degree of a matrix. Exponents have 16 bits, and a variable may yet multiply them.
const MAX_DEGREE: u64 = 60_000;

impl Store {
    /// For each least common multiple, one of the rows that start with it is a pivot, and the
    /// others are to be reduced. Returns those others, then the pivots.
    fn rows_of(&mut self, pairs: &[Pair]) -> [Vec<Multiple>; 2] {
        let mut halves: Vec<(Id, Element)> = pairs
            .iter()
            .flat_map(|pair| pair.elements.map(|element| (pair.lcm, element)))
            .collect();
        halves
            .sort_by_key(|&(lcm, element)| (lcm, self.supports[element.slot].len(), element.slot));
        halves.dedup();
        let (mut sources, mut pivots) = (Vec::new(), Vec::new());
        for alike in halves.chunk_by(|a, b| a.0 == b.0) {
            let mut rows = alike.iter().map(|&(lcm, Element { slot, leading })| Multiple {
                slot,
                factor: self.monomials.quotient(lcm, leading),
            });
            pivots.extend(rows.next());
            sources.extend(rows);
        }
        [sources, pivots]
    }
}

/// The reduced Gröbner basis modulo one prime, for the graded reverse lexicographic order.
#[derive(Debug)]
pub(super) struct ModularBasis {
    field: Field<1>,
    store: Store,
    /// By ascending leading monomial.
    elements: Vec<Element>,
    /// The slots of polynomials with the same leading monomials, before their tails were reduced.
    unreduced: Vec<Slot>,
}

impl ModularBasis {
    /// Computes the basis modulo a new prime that divides no coefficient.
    pub(super) fn new(ideal: &Ideal, primes: &mut Primes, monitor: &Monitor) -> Run<Self> {
        let Ideal { equations, variables } = ideal;
        let field = loop {
            let field = Field::new(primes.draw());
            if equations.iter().flat_map(|p| p.terms()).all(|(_, c)| field.integer(c) != [0]) {
                break field;
            }
        };
        log::debug!("F4 modulo {}", field.primes()[0]);
        let monomials = Monomials::new(*variables);
        let trace = Trace::default();
        let mut store = Store { monomials, supports: vec![], values: vec![], trace, bytes: 0 };
        let nonzero = equations.iter().filter(|equation| !equation.is_zero());
        let mut inputs: Vec<Slot> = nonzero.map(|p| store.add_input(p, &field)).collect();

        let mut pairs = Pairs::default();
        // An input waits for its degree, so that linear ones remove their variables from the rest.
        while let Some(degree) = inputs
            .iter()
            .map(|&slot| store.degree(slot))
            .chain(pairs.lowest_degree(&store.monomials))
            .min()
        {
            Error::check_size("the degree in the Gröbner basis", degree.into(), MAX_DEGREE)?;
            let due = pairs.take(degree, &store.monomials);
            let [mut sources, pivots] = store.rows_of(&due);
            sources.extend(inputs.extract_if(.., |slot| store.degree(*slot) == degree).map(itself));
            let matrix = Matrix::new(&sources, &pivots, &pairs.basis, &mut store, monitor)?;
            for element in matrix.echelon_form(&field, monitor)? {
                checkpoint(monitor)?;
                pairs.insert(element, &mut store.monomials);
            }
            log::debug!("degree {degree}: {} pairs, {} elements", due.len(), pairs.basis.len());
            monitor.report(Progress::new(Phase::Groebner, store.trace.steps.len() as u64));
        }

        let mut elements = pairs.basis;
        elements.sort_by(|a, b| store.monomials.compare(a.leading, b.leading));
        let unreduced: Vec<Slot> = elements.iter().map(|element| element.slot).collect();
        let rows: Vec<Multiple> = unreduced.iter().copied().map(itself).collect();
        let matrix = Matrix::new(&rows, &[], &elements, &mut store, monitor)?;
        for (element, slot) in elements.iter_mut().zip(matrix.reduced_tails(&field, monitor)?) {
            element.slot = slot;
        }
        Ok(Self { field, store, elements, unreduced })
    }

    pub(super) fn field(&self) -> &Field<1> {
        &self.field
    }

    pub(super) fn trace(&self) -> &Trace {
        &self.store.trace
    }

    /// The coefficients in each slot, as [`Trace::replay`] gives them for other primes.
    pub(super) fn values(&self) -> &[Vec<Residue<1>>] {
        &self.store.values
    }

    /// The slots of the basis, by ascending leading monomial.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> + Clone {
        self.elements.iter().map(|element| element.slot)
    }

    /// The part of the trace that shows the leading monomials to be in the leading ideal.
    pub(super) fn trace_of_leading_terms(&self) -> Trace {
        self.store.trace.pruned(self.unreduced.iter().copied())
    }

    /// The monomials of the polynomial in a slot, descending.
    pub(super) fn support(&self, slot: Slot) -> impl Iterator<Item = Monomial> {
        self.store.supports[slot].iter().map(|&id| self.store.monomials.export(id))
    }
}

fn itself(slot: Slot) -> Multiple {
    Multiple { slot, factor: Monomials::ONE }
}
