//! Expressions compiled for repeated evaluation, in any arithmetic that has sums and products.

use super::real::apply;
use crate::expr::{Builder, Function, Id, Rounded, Step};
use std::ops::{Add, Mul};

#[derive(Clone, Copy, Debug)]
enum Gate<T> {
    Constant(T),
    Variable(u32),
    /// The first, plus this multiple of the second.
    Sum(Id, T, Id),
    Multiple(T, Id),
    Product(Id, Id),
    Power(Id, u32),
    Call(Function, Id),
}

/// Several results of one straight-line program.
#[derive(Clone, Debug)]
pub(super) struct Circuit<T> {
    steps: Vec<Step>,
    /// One for each step.
    gates: Vec<Gate<T>>,
    pub(super) results: Vec<Id>,
}

impl Circuit<f64> {
    pub(super) fn new(builder: &Builder, results: &[Id]) -> Self {
        let (steps, results) = builder.extract(results);
        let gate = |step: &Step| match *step {
            Step::Number(value) | Step::Near(value) => Gate::Constant(value),
            Step::Variable(index) => Gate::Variable(index),
            Step::Negation(a) => Gate::Multiple(-1.0, a),
            Step::Sum(a, b) => Gate::Sum(a, 1.0, b),
            Step::Difference(a, b) => Gate::Sum(a, -1.0, b),
            Step::Product(a, b) => Gate::Product(a, b),
            Step::Quotient(a, divisor) => Gate::Multiple(divisor.recip(), a),
            Step::Power(a, exponent) => Gate::Power(a, exponent),
            Step::Call(function, a) => Gate::Call(function, a),
        };
        Self { gates: steps.iter().map(gate).collect(), steps, results }
    }

    /// Writes the scale of each result's rounding at `point`.
    pub(super) fn scales(&self, point: &[f64], scales: &mut [f64]) {
        let mut all: Vec<Rounded> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            all.push(step.apply(&all, |i| point[i].into()));
        }
        scales.iter_mut().zip(&self.results).for_each(|(s, &id)| *s = all[id as usize].scale);
    }
}

impl<T: Copy> Circuit<T> {
    pub(super) fn cost(&self) -> usize {
        self.gates.len()
    }

    pub(super) fn evaluate<X>(&self, point: &[X], table: &mut Vec<X>, values: &mut [X])
    where
        X: Copy + From<T> + Add<Output = X> + Mul<Output = X> + 'static,
    {
        table.clear();
        for gate in &self.gates {
            let at = |id: Id| table[id as usize];
            table.push(match *gate {
                Gate::Constant(value) => value.into(),
                Gate::Variable(index) => point[index as usize],
                Gate::Sum(a, factor, b) => at(a) + X::from(factor) * at(b),
                Gate::Multiple(factor, a) => X::from(factor) * at(a),
                Gate::Product(a, b) => at(a) * at(b),
                Gate::Call(function, a) => apply(function, at(a)),
                Gate::Power(a, exponent) => (0..exponent.ilog2()).rev().fold(at(a), |x, bit| {
                    if exponent >> bit & 1 == 1 { x * x * at(a) } else { x * x }
                }),
            });
        }
        values.iter_mut().zip(&self.results).for_each(|(value, &id)| *value = table[id as usize]);
    }
}
