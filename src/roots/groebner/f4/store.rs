//! The polynomials that a run of F4 has computed.

use super::monomials::{Id, Monomials};
use super::trace::{Input, Slot, Trace};
use crate::Monitor;
use crate::roots::groebner::Equation;
use crate::roots::groebner::halt::{Run, check_memory, checkpoint};
use crate::roots::groebner::modular::{Field, Residue};

/// Every polynomial of a run, by its slot, and how it was computed.
#[derive(Debug)]
pub(super) struct Store {
    pub(super) monomials: Monomials,
    /// The monomials of each polynomial, descending.
    pub(super) supports: Vec<Vec<Id>>,
    pub(super) values: Vec<Vec<Residue<1>>>,
    pub(super) trace: Trace,
    pub(super) bytes: usize,
}

impl Store {
    pub(super) fn add(&mut self, support: Vec<Id>, values: Vec<Residue<1>>) -> Slot {
        self.bytes += size_of_val(&*support) + size_of_val(&*values);
        self.supports.push(support);
        self.values.push(values);
        self.trace.slots += 1;
        self.trace.slots - 1
    }

    pub(super) fn add_input(&mut self, polynomial: &Equation, field: &Field<1>) -> Slot {
        let mut terms: Vec<_> =
            polynomial.terms().map(|(m, c)| (self.monomials.import(m), c)).collect();
        terms.sort_by(|a, b| self.monomials.compare(b.0, a.0));
        let support = terms.iter().map(|term| term.0).collect();
        let slot = self.add(support, terms.iter().map(|term| field.integer(term.1)).collect());
        let coefficients = terms.iter().map(|term| term.1.clone()).collect();
        self.trace.inputs.push(Input { slot, coefficients });
        slot
    }

    /// Ends the run if it is to stop, or has no room beside a matrix of `bytes`.
    pub(super) fn check(&self, bytes: usize, monitor: &Monitor) -> Run<()> {
        let bytes = bytes + self.bytes + self.monomials.bytes();
        check_memory("the memory for the Gröbner basis, in bytes,", bytes)?;
        checkpoint(monitor)
    }

    pub(super) fn degree(&self, slot: Slot) -> u32 {
        self.monomials.degree(self.supports[slot][0])
    }
}
