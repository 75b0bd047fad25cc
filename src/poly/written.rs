//! The record of the operations that made a polynomial, from which its [`Expression`] is compiled.

use super::Monomial;
use crate::expr::{Builder, Expression, Id, Step};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::fmt;
use std::sync::Arc;

/// An operation and the records of its operands. Clones share them, so a recurrence stays short.
#[derive(Clone)]
pub(super) struct Written(Arc<Node>);

struct Node {
    operation: Operation,
    operands: SmallVec<[Written; 2]>,
}

pub(super) enum Operation {
    /// A sum of terms, which may repeat a monomial.
    Terms(Box<[(Monomial, f64)]>),
    Compiled(Expression),
    Sum,
    Product,
    Negation,
    Quotient(f64),
    Power(u32),
}

impl Written {
    pub(super) fn new(operation: Operation, operands: impl IntoIterator<Item = Self>) -> Self {
        Self(Arc::new(Node { operation, operands: operands.into_iter().collect() }))
    }

    pub(super) fn compiled(&self) -> Option<&Expression> {
        match &self.0.operation {
            Operation::Compiled(expression) => Some(expression),
            _ => None,
        }
    }

    /// Adds its steps to a program, with each variable `i` renumbered `index(i)`. The stack is on
    /// the heap, since a sum that grew term by term is as deep as it is long.
    pub(super) fn write(&self, builder: &mut Builder, index: impl Fn(usize) -> usize) -> Id {
        let variable = |builder: &mut Builder, i| builder.variable(index(i));
        let mut shared = FxHashMap::default();
        // Each node with the number of its operands that are done, and their sum or product.
        let mut stack = vec![(&self.0, 0, 0)];
        let mut result = 0;
        while let Some((node, done, partial)) = stack.pop() {
            let partial = match node.operation {
                Operation::Sum if done > 1 => builder.push(Step::Sum(partial, result)),
                Operation::Product if done > 1 => builder.push(Step::Product(partial, result)),
                _ => result,
            };
            if let Some(Self(next)) = node.operands.get(done) {
                stack.push((node, done + 1, partial));
                match shared.get(&Arc::as_ptr(next)) {
                    Some(&id) => result = id,
                    None => stack.push((next, 0, 0)),
                }
                continue;
            }
            result = match &node.operation {
                Operation::Terms(terms) => {
                    let terms = terms.iter().map(|(monomial, c)| (monomial, Step::Number(*c)));
                    write_terms(builder, terms, variable)
                }
                Operation::Compiled(expression) => builder.import(expression, variable),
                Operation::Sum | Operation::Product => partial,
                Operation::Negation => builder.push(Step::Negation(partial)),
                Operation::Quotient(divisor) => builder.push(Step::Quotient(partial, *divisor)),
                Operation::Power(exponent) => builder.push(Step::Power(partial, *exponent)),
            };
            if Arc::strong_count(node) > 1 {
                shared.insert(Arc::as_ptr(node), result);
            }
        }
        result
    }
}

/// Adds a sum of terms to a program. Each coefficient is a step without operands.
pub(super) fn write_terms<'a>(
    builder: &mut Builder,
    terms: impl Iterator<Item = (&'a Monomial, Step)>,
    variable: impl Fn(&mut Builder, usize) -> Id,
) -> Id {
    let mut sum = None;
    for (monomial, coefficient) in terms {
        let (size, is_subtracted) = match coefficient {
            Step::Number(value) if sum.is_some() => (Step::Number(value.abs()), value < 0.0),
            _ => (coefficient, false),
        };
        let mut term = (size != Step::Number(1.0)).then(|| builder.push(size));
        for power in monomial.powers() {
            let base = variable(builder, power.variable);
            let factor = builder.push(Step::Power(base, power.exponent));
            term = Some(term.map_or(factor, |term| builder.push(Step::Product(term, factor))));
        }
        let term = term.unwrap_or_else(|| builder.number(1.0));
        let join = if is_subtracted { Step::Difference } else { Step::Sum };
        sum = Some(sum.map_or(term, |sum| builder.push(join(sum, term))));
    }
    sum.unwrap_or_else(|| builder.number(0.0))
}

/// Without recursion, for the same reason as in [`Written::write`].
impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.operands);
        while let Some(Written(node)) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(node) {
                orphans.append(&mut node.operands);
            }
        }
    }
}

impl fmt::Debug for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Written")
    }
}
