//! Writing, composing and differentiating straight-line programs.

use super::arithmetic::Arithmetic;
use super::function::Function;
use super::step::{Expression, Id, Step};
use crate::interval::Interval;
use rustc_hash::{FxHashMap, FxHashSet};

/// A step that repeats one of the first so many is not written again.
const MAX_SHARED: usize = 1 << 14;

/// A program that still grows. It simplifies only where that changes no value at all, and no domain.
#[derive(Clone, Debug, Default)]
pub(crate) struct Builder {
    steps: Vec<Step>,
    known: FxHashMap<(u8, Id, u64), Id>,
    /// The steps that are undefined somewhere, ascending.
    partial: Vec<Id>,
}

impl Builder {
    /// The expression whose result `write` returns.
    pub(crate) fn write(write: impl FnOnce(&mut Self) -> Id) -> Expression {
        let mut builder = Self::default();
        let result = write(&mut builder);
        builder.finish(result)
    }

    pub(crate) fn number(&mut self, value: f64) -> Id {
        self.push(Step::Number(value))
    }

    pub(crate) fn variable(&mut self, index: usize) -> Id {
        self.push(Step::Variable(u32::try_from(index).unwrap_or(u32::MAX)))
    }

    /// `factor` times the result of a step.
    pub(crate) fn multiple(&mut self, factor: f64, id: Id) -> Id {
        let factor = self.number(factor);
        self.push(Step::Product(factor, id))
    }

    /// Adds a step, whose operands are steps of this program.
    pub(crate) fn push(&mut self, step: Step) -> Id {
        let is = |id: Id, value: f64| self.steps[id as usize] == Step::Number(value);
        match step {
            Step::Product(a, b) | Step::Product(b, a) if is(a, 0.0) && self.is_partial(b) => {
                self.intern(step)
            }
            Step::Power(a, 0) if self.is_partial(a) => {
                let (nothing, one) = (self.multiple(0.0, a), self.number(1.0));
                self.push(Step::Sum(one, nothing))
            }
            Step::Sum(a, b) | Step::Difference(a, b) if is(b, 0.0) => a,
            Step::Sum(a, b) if is(a, 0.0) => b,
            Step::Difference(a, b) if is(a, 0.0) => self.push(Step::Negation(b)),
            Step::Sum(a, b) if let Step::Negation(b) = self.steps[b as usize] => {
                self.push(Step::Difference(a, b))
            }
            Step::Negation(a) if let Step::Negation(a) = self.steps[a as usize] => a,
            Step::Product(a, b) if is(a, 0.0) || is(b, 1.0) => a,
            Step::Product(a, b) if is(b, 0.0) || is(a, 1.0) => b,
            Step::Product(a, b) if is(a, -1.0) => self.push(Step::Negation(b)),
            Step::Product(a, b) if a == b => self.push(Step::Power(a, 2)),
            Step::Power(a, 1) | Step::Quotient(a, 1.0) => a,
            Step::Power(_, 0) => self.number(1.0),
            _ => self.intern(self.fold(step).map_or(step, Step::Number)),
        }
    }

    /// Adds an expression, with the result of `image` for each of its variables.
    pub(crate) fn import(
        &mut self,
        expression: &Expression,
        mut image: impl FnMut(&mut Self, usize) -> Id,
    ) -> Id {
        let mut ids: Vec<Id> = Vec::with_capacity(expression.steps().len());
        for step in expression.steps() {
            ids.push(match step {
                Step::Variable(index) => image(self, index as usize),
                _ => self.push(step.map(|id| ids[id as usize])),
            });
        }
        ids[ids.len() - 1]
    }

    /// The partial derivatives of a step's result, by ascending variable. This is reverse-mode
    /// differentiation (A. Griewank and A. Walther, *Evaluating Derivatives*, SIAM, 2008).
    pub(crate) fn gradient(&mut self, result: Id) -> Vec<(usize, Id)> {
        let (zero, one) = (self.number(0.0), self.number(1.0));
        let mut adjoints = FxHashMap::from_iter([(result, one)]);
        let mut partials = std::collections::BTreeMap::new();
        for id in self.needed_by(result).into_iter().rev() {
            let Some(adjoint) = adjoints.remove(&id) else { continue };
            let (same, opposite) = (Step::Sum(adjoint, zero), Step::Negation(adjoint));
            let shares = match self.steps[id as usize] {
                Step::Number(_) | Step::Near(_) => continue,
                Step::Variable(index) => {
                    let total = partials.entry(index as usize).or_insert(zero);
                    *total = self.push(Step::Sum(*total, adjoint));
                    continue;
                }
                Step::Negation(a) => vec![(a, opposite)],
                Step::Sum(a, b) => vec![(a, same), (b, same)],
                Step::Difference(a, b) => vec![(a, same), (b, opposite)],
                Step::Product(a, b) => {
                    vec![(a, Step::Product(adjoint, b)), (b, Step::Product(adjoint, a))]
                }
                Step::Quotient(a, divisor) => vec![(a, Step::Quotient(adjoint, divisor))],
                Step::Power(a, exponent) => {
                    let lower = self.push(Step::Power(a, exponent - 1));
                    vec![(a, Step::Product(self.multiple(exponent.into(), adjoint), lower))]
                }
                Step::Call(function, a) => {
                    let x = Self::write(|builder| builder.variable(0));
                    vec![(a, Step::Product(adjoint, self.import(&function.slope(&x), |_, _| a)))]
                }
            };
            for (operand, share) in shares {
                let share = self.push(share);
                let total = adjoints.entry(operand).or_insert(zero);
                *total = self.push(Step::Sum(*total, share));
            }
        }
        partials.into_iter().collect()
    }

    /// The steps that some results need, renumbered, and the new place of each result.
    pub(crate) fn extract(&self, results: &[Id]) -> (Vec<Step>, Vec<Id>) {
        let mut is_needed = vec![false; self.steps.len()];
        results.iter().for_each(|&id| is_needed[id as usize] = true);
        for (id, step) in self.steps.iter().enumerate().rev() {
            if is_needed[id] {
                step.operands().for_each(|operand| is_needed[operand as usize] = true);
            }
        }
        let (mut steps, mut places) =
            (Vec::with_capacity(is_needed.len()), vec![0; is_needed.len()]);
        for (id, step) in self.steps.iter().enumerate().filter(|&(id, _)| is_needed[id]) {
            places[id] = steps.len() as Id;
            steps.push(step.map(|operand| places[operand as usize]));
        }
        (steps, results.iter().map(|&id| places[id as usize]).collect())
    }

    /// The expression with this result.
    pub(crate) fn expression(&self, result: Id) -> Expression {
        Expression::new(self.extract(&[result]).0)
    }

    /// [`expression`](Self::expression), for a result that needs only a small part of the program.
    pub(crate) fn part(&self, result: Id) -> Expression {
        let needed = self.needed_by(result);
        let place = |operand| needed.partition_point(|&id| id < operand) as Id;
        Expression::new(needed.iter().map(|&id| self.steps[id as usize].map(place)).collect())
    }

    /// The expression with this result. The builder is left empty, for the next one.
    pub(crate) fn finish(&mut self, result: Id) -> Expression {
        let expression = self.expression(result);
        self.steps.clear();
        self.partial.clear();
        self.known.clear();
        self.known.shrink_to(64);
        expression
    }

    /// The steps that a result depends on, ascending, in time proportional to their number.
    fn needed_by(&self, result: Id) -> Vec<Id> {
        let (mut seen, mut needed, mut next) = (FxHashSet::default(), vec![result], 0);
        while let Some(&id) = needed.get(next) {
            needed.extend(self.steps[id as usize].operands().filter(|&id| seen.insert(id)));
            next += 1;
        }
        needed.sort_unstable();
        needed
    }

    fn is_partial(&self, id: Id) -> bool {
        self.partial.binary_search(&id).is_ok()
    }

    /// The result of an operation on numbers, if a float holds it exactly.
    fn fold(&self, step: Step) -> Option<f64> {
        let number = |id: Id| match self.steps[id as usize] {
            Step::Number(value) => Some(Interval::from(value)),
            _ => None,
        };
        let result = match step {
            Step::Number(_) | Step::Near(_) | Step::Variable(_) => return None,
            Step::Negation(a) => -number(a)?,
            Step::Sum(a, b) => number(a)? + number(b)?,
            Step::Difference(a, b) => number(a)? - number(b)?,
            Step::Product(a, b) => number(a)? * number(b)?,
            Step::Quotient(a, divisor) => number(a)? / divisor.into(),
            Step::Power(a, exponent) => number(a)?.pow(exponent),
            Step::Call(function, a) => function.range(number(a)?)?,
        };
        (result.width() == 0.0).then_some(result.lower() + 0.0)
    }

    fn intern(&mut self, step: Step) -> Id {
        let key = match step {
            Step::Number(value) => (0, 0, value.to_bits()),
            Step::Variable(index) => (1, index, 0),
            Step::Negation(a) => (2, a, 0),
            Step::Sum(a, b) => (3, a.min(b), a.max(b).into()),
            Step::Difference(a, b) => (4, a, b.into()),
            Step::Product(a, b) => (5, a.min(b), a.max(b).into()),
            Step::Quotient(a, divisor) => (6, a, divisor.to_bits()),
            Step::Power(a, exponent) => (7, a, exponent.into()),
            Step::Call(function, a) => (9, a, function.key()),
            // Two fractions with one nearest float may differ.
            Step::Near(_) => (8, self.steps.len() as Id, 0),
        };
        let next = self.steps.len() as Id;
        let id = match self.known.len() < MAX_SHARED {
            true => *self.known.entry(key).or_insert(next),
            false => self.known.get(&key).copied().unwrap_or(next),
        };
        if id == next {
            self.steps.push(step);
            let inherits =
                !self.partial.is_empty() && step.operands().any(|id| self.is_partial(id));
            if inherits || matches!(step, Step::Call(function, _) if function.is_partial()) {
                self.partial.push(id);
            }
        }
        id
    }
}

/// Each operation copies its operands, which suits only short formulas.
impl Arithmetic for Expression {
    fn number(value: f64) -> Self {
        Builder::write(|builder| builder.number(value))
    }

    fn negation(&self) -> Self {
        self.then(|_, a| Step::Negation(a))
    }

    fn sum(&self, other: &Self) -> Self {
        self.then(|builder, a| Step::Sum(a, builder.import(other, Builder::variable)))
    }

    fn product(&self, other: &Self) -> Self {
        self.then(|builder, a| Step::Product(a, builder.import(other, Builder::variable)))
    }

    fn quotient(&self, divisor: f64) -> Self {
        self.then(|_, a| Step::Quotient(a, divisor))
    }

    fn call(&self, function: Function) -> Self {
        self.then(|_, a| Step::Call(function, a))
    }
}

impl Expression {
    /// The expression with one more step on its result.
    fn then(&self, step: impl FnOnce(&mut Builder, Id) -> Step) -> Self {
        Builder::write(|builder| {
            let result = builder.import(self, Builder::variable);
            let step = step(builder, result);
            builder.push(step)
        })
    }

    /// The expression with the result of `image` for each variable.
    pub(crate) fn substitute(&self, image: impl FnMut(&mut Builder, usize) -> Id) -> Self {
        Builder::write(|builder| builder.import(self, image))
    }

    /// The expression less the numbers that are merely added to it.
    pub(crate) fn without_constant(&self) -> Self {
        Builder::write(|builder| {
            let zero = builder.number(0.0);
            let (mut whole, mut varying): (Vec<Id>, Vec<Id>) = Default::default();
            for step in self.steps() {
                let all = |id: Id| whole[id as usize];
                let part = |id: Id| varying[id as usize];
                let id = builder.push(step.map(all));
                varying.push(match step {
                    Step::Variable(_) => id,
                    _ if step.operands().all(|operand| part(operand) == zero) => zero,
                    Step::Product(a, b) | Step::Product(b, a) if part(a) == zero => {
                        builder.push(Step::Product(all(a), part(b)))
                    }
                    Step::Product(..) | Step::Power(..) | Step::Call(..) => id,
                    _ => builder.push(step.map(part)),
                });
                whole.push(id);
            }
            varying[varying.len() - 1]
        })
    }
}
