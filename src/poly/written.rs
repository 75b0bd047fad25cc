//! The record of the operations that made a polynomial, from which its [`Expression`] is compiled.

use super::Monomial;
use super::coefficient::as_float;
use crate::expr::{Builder, Expression, Function, Id, Step};
use crate::interval::Interval;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// An operation and the records of its operands. Clones share them, so a recurrence stays short.
#[derive(Clone)]
pub(super) struct Written(Arc<Node>);

struct Node {
    operation: Operation,
    operands: SmallVec<[Written; 2]>,
    has_calls: bool,
    /// Kept once it is asked for, since one partial derivative is seldom wanted alone.
    gradient: OnceLock<Box<Gradient>>,
}

/// A program, and the step of each partial derivative by ascending variable.
type Gradient = (Builder, Vec<(usize, Id)>);

pub(super) enum Operation {
    /// A sum of terms, which may repeat a monomial.
    Terms(Box<[(Monomial, f64)]>),
    Compiled(Expression),
    Sum,
    Product,
    Negation,
    Quotient(f64),
    Power(u32),
    Call(Function),
}

impl Written {
    pub(super) fn new(operation: Operation, operands: impl IntoIterator<Item = Self>) -> Self {
        let operands: SmallVec<[Self; 2]> = operands.into_iter().collect();
        let has_calls = match &operation {
            Operation::Terms(terms) => terms.iter().any(|(monomial, _)| monomial.has_functions()),
            Operation::Compiled(expression) => expression.has_calls(),
            Operation::Call(_) => true,
            _ => operands.iter().any(Self::has_calls),
        };
        Self(Arc::new(Node { operation, operands, has_calls, gradient: OnceLock::new() }))
    }

    pub(super) fn has_calls(&self) -> bool {
        self.0.has_calls
    }

    pub(super) fn compiled(&self) -> Option<&Expression> {
        match &self.0.operation {
            Operation::Compiled(expression) => Some(expression),
            _ => None,
        }
    }

    pub(super) fn derivative(&self, variable: usize) -> Expression {
        let (builder, partials) = &**self.0.gradient.get_or_init(|| {
            let mut builder = Builder::default();
            let result = self.write(&mut builder);
            let partials = builder.gradient(result);
            Box::new((builder, partials))
        });
        match partials.binary_search_by_key(&variable, |&(i, _)| i) {
            Ok(at) => builder.part(partials[at].1),
            Err(_) => Builder::write(|builder| builder.number(0.0)),
        }
    }

    /// Whether copying it costs little, however much of it is shared.
    fn is_short(&self) -> bool {
        const SHORT: usize = 64;
        let (mut open, mut size) = (SmallVec::<[&Self; 8]>::from_iter([self]), 0);
        while let Some(Self(node)) = open.pop() {
            size += match &node.operation {
                Operation::Terms(terms) => 1 + terms.len(),
                Operation::Compiled(expression) => expression.steps().len(),
                _ => node.operands.len(),
            };
            if size > SHORT {
                return false;
            }
            open.extend(&node.operands);
        }
        true
    }

    /// Adds its steps to a program. The stack is on
    /// the heap, since a sum that grew term by term is as deep as it is long.
    pub(super) fn write(&self, builder: &mut Builder) -> Id {
        let mut shared = FxHashMap::default();
        // Each node with the number of its operands that are done, and their sum or product.
        let mut stack = SmallVec::<[_; 8]>::from_iter([(&self.0, 0, 0)]);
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
                    write_terms(builder, terms)
                }
                Operation::Compiled(expression) => builder.import(expression, Builder::variable),
                Operation::Sum | Operation::Product => partial,
                Operation::Negation => builder.push(Step::Negation(partial)),
                Operation::Quotient(divisor) => builder.push(Step::Quotient(partial, *divisor)),
                Operation::Power(exponent) => builder.push(Step::Power(partial, *exponent)),
                Operation::Call(function) => builder.push(Step::Call(*function, partial)),
            };
            if Arc::strong_count(node) > 1 {
                shared.insert(Arc::as_ptr(node), result);
            }
        }
        result
    }
}

/// The record of a sum that is given summand by summand. Once it is long, short summands are
/// compiled as they come, since steps take far less memory than records.
#[derive(Debug, Default)]
pub(super) struct Summands {
    records: Vec<Written>,
    /// The sum of the latest summands.
    run: Option<(Builder, Id)>,
}

impl Summands {
    pub(super) fn push(&mut self, summand: Written) {
        const LONG: usize = 256;
        if self.records.len() < LONG || !summand.is_short() {
            self.close_run();
            return self.records.push(summand);
        }
        let (builder, sum) = self.run.get_or_insert_with(|| {
            let mut builder = Builder::default();
            let zero = builder.number(0.0);
            (builder, zero)
        });
        let summand = summand.write(builder);
        *sum = builder.push(Step::Sum(*sum, summand));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub(super) fn sum(mut self) -> Written {
        self.close_run();
        Written::new(Operation::Sum, self.records)
    }

    fn close_run(&mut self) {
        if let Some((builder, sum)) = self.run.take() {
            self.records.push(Written::new(Operation::Compiled(builder.expression(sum)), []));
        }
    }
}

/// Adds a sum of terms to a program. Each coefficient is a step without operands.
pub(super) fn write_terms<'a>(
    builder: &mut Builder,
    terms: impl Iterator<Item = (&'a Monomial, Step)>,
) -> Id {
    let mut sum = None;
    for (monomial, coefficient) in terms {
        let (size, is_subtracted) = match coefficient {
            Step::Number(value) if sum.is_some() => (Step::Number(value.abs()), value < 0.0),
            _ => (coefficient, false),
        };
        let mut term = (size != Step::Number(1.0)).then(|| builder.push(size));
        for power in monomial.powers() {
            let base = builder.variable(power.variable);
            let factor = builder.push(Step::Power(base, power.exponent));
            term = Some(term.map_or(factor, |term| builder.push(Step::Product(term, factor))));
        }
        for (call, exponent) in monomial.call_powers() {
            let base = call.write(builder);
            let factor = builder.push(Step::Power(base, exponent));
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

/// A float coefficient as an interval.
pub(super) fn thin<T>(coefficient: &T) -> Interval {
    as_float(coefficient).map_or(Interval::ENTIRE, Interval::from)
}

pub(super) fn is_point(result: Interval) -> bool {
    result.width() == 0.0
}

/// Whether adding up the like terms of a sorted list rounds nothing, and can lose no function.
pub(super) fn collects_exactly<T>(terms: &[(Monomial, T)]) -> bool {
    let mut runs = terms.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1);
    runs.all(|run| !run[0].0.has_functions() && is_point(run.iter().map(|(_, c)| thin(c)).sum()))
}

pub(super) fn record_terms<T>(terms: &[(Monomial, T)]) -> Written {
    let terms = terms.iter().map(|(m, c)| (m.clone(), as_float(c).unwrap_or(f64::NAN)));
    Written::new(Operation::Terms(terms.collect()), [])
}
