//! Straight-line programs.

use super::function::Function;
use std::sync::Arc;

/// The position of a step in its program.
pub(crate) type Id = u32;

/// One exact operation on the results of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Number(f64),
    /// A fraction that presolve derived, of which this is the nearest float.
    Near(f64),
    Variable(u32),
    Negation(Id),
    Sum(Id, Id),
    Difference(Id, Id),
    Product(Id, Id),
    /// By a number that is not zero.
    Quotient(Id, f64),
    Power(Id, u32),
    Call(Function, Id),
}

impl Step {
    /// The same operation on other operands.
    pub(crate) fn map(self, mut to: impl FnMut(Id) -> Id) -> Self {
        match self {
            Self::Number(_) | Self::Near(_) | Self::Variable(_) => self,
            Self::Negation(a) => Self::Negation(to(a)),
            Self::Sum(a, b) => Self::Sum(to(a), to(b)),
            Self::Difference(a, b) => Self::Difference(to(a), to(b)),
            Self::Product(a, b) => Self::Product(to(a), to(b)),
            Self::Quotient(a, divisor) => Self::Quotient(to(a), divisor),
            Self::Power(a, exponent) => Self::Power(to(a), exponent),
            Self::Call(function, a) => Self::Call(function, to(a)),
        }
    }

    pub(crate) fn operands(self) -> impl Iterator<Item = Id> {
        let pair = match self {
            Self::Number(_) | Self::Near(_) | Self::Variable(_) => [None, None],
            Self::Negation(a) | Self::Quotient(a, _) | Self::Power(a, _) | Self::Call(_, a) => {
                [Some(a), None]
            }
            Self::Sum(a, b) | Self::Difference(a, b) | Self::Product(a, b) => [Some(a), Some(b)],
        };
        pair.into_iter().flatten()
    }

    /// Whether its literal, if it has one, makes it a real number.
    pub(crate) fn is_finite(self) -> bool {
        match self {
            Self::Number(value) | Self::Near(value) => value.is_finite(),
            Self::Quotient(_, divisor) => divisor.is_finite() && divisor != 0.0,
            _ => true,
        }
    }
}

/// The value of the last of some steps, each of which it depends on. Clones share the steps.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    steps: Arc<[Step]>,
    /// The variables from this index on stand for these numbers.
    parameters: Option<(u32, Arc<[f64]>)>,
}

impl Expression {
    pub(super) fn new(steps: Vec<Step>) -> Self {
        Self { steps: steps.into(), parameters: None }
    }

    /// The same steps, with `values` for the variables from `first` on. There are enough of them.
    pub(crate) fn with_parameters(&self, first: usize, values: Arc<[f64]>) -> Self {
        Self { steps: self.steps.clone(), parameters: Some((first as u32, values)) }
    }

    #[inline]
    pub(crate) fn steps(&self) -> impl DoubleEndedIterator<Item = Step> + ExactSizeIterator {
        self.steps.iter().map(|&step| match (step, &self.parameters) {
            (Step::Variable(i), Some((first, values))) if i >= *first => {
                Step::Number(values[(i - first) as usize])
            }
            _ => step,
        })
    }

    /// The expression with each variable `i` renumbered `index(i)`.
    pub(crate) fn renumber(&self, index: impl Fn(usize) -> usize) -> Self {
        let renumber = |step| match step {
            Step::Variable(i) => {
                Step::Variable(u32::try_from(index(i as usize)).unwrap_or(u32::MAX))
            }
            _ => step,
        };
        Self { steps: self.steps().map(renumber).collect(), parameters: None }
    }

    /// The variables that it names, even those that cancel.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> {
        self.steps().filter_map(|step| match step {
            Step::Variable(index) => Some(index as usize),
            _ => None,
        })
    }

    pub(crate) fn has_calls(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Call(..)))
    }

    /// Whether it multiplies a sum by something that varies, so that its expansion can cancel where
    /// it does not.
    pub(crate) fn is_factored(&self) -> bool {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        enum Shape {
            Constant,
            Term,
            Sum,
        }
        let mut shapes = Vec::with_capacity(self.steps.len());
        for step in self.steps() {
            let operands = || step.operands().map(|id| shapes[id as usize]);
            let widest = operands().max().unwrap_or(Shape::Constant);
            shapes.push(match step {
                Step::Variable(_) => Shape::Term,
                Step::Call(..) => widest.min(Shape::Term),
                Step::Sum(..) | Step::Difference(..) if widest > Shape::Constant => Shape::Sum,
                Step::Product(..) | Step::Power(..)
                    if widest == Shape::Sum && operands().all(|shape| shape > Shape::Constant) =>
                {
                    return true;
                }
                _ => widest,
            });
        }
        false
    }
}
