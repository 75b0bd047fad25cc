//! The monomials of some polynomials, each formed once as a product of two others.

use super::{Monomial, Power};
use rustc_hash::FxHashMap;
use std::ops::Mul;

/// The plan of a table that holds 1, then the variables, then products of earlier entries.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    variables: usize,
    products: Vec<[u32; 2]>,
}

impl Table {
    /// The number of multiplications that fill it.
    pub(crate) fn cost(&self) -> usize {
        self.products.len()
    }

    /// Writes the value of each entry at `point`. A vector that has served before does not grow.
    #[inline(always)]
    pub(crate) fn fill<X: Copy + Mul<Output = X>>(&self, one: X, point: &[X], values: &mut Vec<X>) {
        let first = 1 + self.variables;
        values.resize(values.len().max(first + self.products.len()), one);
        values[0] = one;
        values[1..first].copy_from_slice(&point[..self.variables]);
        for (offset, &[left, right]) in self.products.iter().enumerate() {
            values[first + offset] = values[left as usize] * values[right as usize];
        }
    }
}

/// A [`Table`] that still grows by the products that it lacks.
#[derive(Debug)]
pub(crate) struct TableBuilder {
    table: Table,
    known: FxHashMap<[u32; 2], u32>,
}

impl TableBuilder {
    pub(crate) fn new(variables: usize) -> Self {
        Self { table: Table { variables, products: Vec::new() }, known: FxHashMap::default() }
    }

    /// The monomial's place in the table.
    pub(crate) fn slot(&mut self, monomial: &Monomial) -> u32 {
        monomial.powers().fold(0, |slot, power| self.times(slot, power))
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
        let Table { variables, products } = &mut self.table;
        *self.known.entry([left, right]).or_insert_with(|| {
            products.push([left, right]);
            (*variables + products.len()) as u32
        })
    }
}
