//! The monomials of some polynomials, each formed once as a product of two others.

use super::real::{apply, number};
use super::{Call, Monomial, Power};
use crate::expr::Function;
use crate::interval::Interval;
use rustc_hash::FxHashMap;
use std::ops::{Add, Mul};

/// The plan of a table that holds 1, then the variables, then products and functions of earlier
/// entries.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    variables: usize,
    /// One for each entry after the variables, though it is idle for a call.
    products: Vec<[u32; 2]>,
    calls: Vec<Entry>,
    /// The terms of the calls' arguments, one call after the other.
    terms: Vec<(Interval, u32)>,
}

/// A call in a table.
#[derive(Clone, Copy, Debug)]
struct Entry {
    function: Function,
    /// Its position among the products.
    offset: u32,
    terms: u32,
}

impl Table {
    /// The number of multiplications that fill it.
    pub(crate) fn cost(&self) -> usize {
        /// A function takes about as long as this many.
        const CALL: usize = 10;
        self.products.len() + self.terms.len() + CALL * self.calls.len()
    }

    /// Writes the value of each entry at `point`. A vector that has served before does not grow.
    #[inline(always)]
    pub(crate) fn fill<X>(&self, one: X, point: &[X], values: &mut Vec<X>)
    where
        X: Copy + Add<Output = X> + Mul<Output = X> + 'static,
    {
        let first = 1 + self.variables;
        values.resize(values.len().max(first + self.products.len()), one);
        values[0] = one;
        values[1..first].copy_from_slice(&point[..self.variables]);
        let done = if self.calls.is_empty() { 0 } else { self.fill_calls(values) };
        self.multiply(done..self.products.len(), values);
    }

    #[inline(always)]
    fn multiply<X: Copy + Mul<Output = X>>(
        &self,
        offsets: std::ops::Range<usize>,
        values: &mut [X],
    ) {
        let first = 1 + self.variables + offsets.start;
        for (offset, &[left, right]) in self.products[offsets].iter().enumerate() {
            values[first + offset] = values[left as usize] * values[right as usize];
        }
    }

    /// Fills the entries up to the last call, and returns the offset after it.
    #[inline(never)]
    fn fill_calls<X>(&self, values: &mut [X]) -> usize
    where
        X: Copy + Add<Output = X> + Mul<Output = X> + 'static,
    {
        let (mut done, mut terms) = (0, self.terms.iter());
        for call in &self.calls {
            self.multiply(done..call.offset as usize, values);
            let terms = terms.by_ref().take(call.terms as usize);
            let argument = terms.fold(number::<X>(Interval::ZERO), |sum, &(c, slot)| {
                sum + number::<X>(c) * values[slot as usize]
            });
            done = call.offset as usize + 1;
            values[self.variables + done] = apply(call.function, argument);
        }
        done
    }
}

/// A [`Table`] that still grows by the products that it lacks.
#[derive(Debug)]
pub(crate) struct TableBuilder {
    table: Table,
    known: FxHashMap<[u32; 2], u32>,
    known_calls: FxHashMap<Call, u32>,
}

impl TableBuilder {
    pub(crate) fn new(variables: usize) -> Self {
        let (products, calls, terms, known, known_calls) = Default::default();
        Self { table: Table { variables, products, calls, terms }, known, known_calls }
    }

    /// The monomial's place in the table.
    pub(crate) fn slot(&mut self, monomial: &Monomial) -> u32 {
        let slot = monomial.powers().fold(0, |slot, power| self.times(slot, power));
        monomial.calls().iter().fold(slot, |slot, call| {
            let factor = self.call(call);
            self.product(slot, factor)
        })
    }

    fn call(&mut self, call: &Call) -> u32 {
        if let Some(&slot) = self.known_calls.get(call) {
            return slot;
        }
        let argument: Vec<_> = call.terms().map(|(monomial, c)| (c, self.slot(monomial))).collect();
        let Table { variables, products, calls, terms } = &mut self.table;
        let (function, offset) = (call.function, products.len() as u32);
        calls.push(Entry { function, offset, terms: argument.len() as u32 });
        terms.extend(argument);
        products.push([0, 0]);
        let slot = (*variables + products.len()) as u32;
        self.known_calls.insert(call.clone(), slot);
        slot
    }

    pub(crate) fn build(self) -> Table {
        self.table
    }

    /// Low powers go in one factor at a time, through monomials that other terms tend to have.
    /// High ones are formed by squaring.
    fn times(&mut self, slot: u32, Power { variable, exponent }: Power) -> u32 {
        const LOW: u32 = 8;
        if exponent <= LOW {
            return (0..exponent).fold(slot, |slot, _| self.product(slot, 1 + variable as u32));
        }
        let [left, right] = [exponent / 2, exponent.div_ceil(2)]
            .map(|exponent| self.times(0, Power { variable, exponent }));
        let power = self.product(left, right);
        self.product(slot, power)
    }

    fn product(&mut self, left: u32, right: u32) -> u32 {
        if left == 0 {
            return right;
        }
        let Table { variables, products, .. } = &mut self.table;
        *self.known.entry([left, right]).or_insert_with(|| {
            products.push([left, right]);
            (*variables + products.len()) as u32
        })
    }
}
