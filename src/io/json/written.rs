//! A function as it was written, which version 2 saves beside its rounded terms.

use crate::expr::{Arithmetic, Builder, Expression, Function, Id, Step};
use crate::interval::Interval;
use crate::io::quote;
use crate::{Error, Place, Polynomial, Result};
use serde::{Deserialize, Serialize};

/// The steps that compute one function. Its value is that of the last.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Written {
    /// Counts the objective, the equalities and the inequalities, from 0.
    pub(super) function: usize,
    steps: Vec<SavedStep>,
}

/// Operands are the positions of earlier steps.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum SavedStep {
    Number(f64),
    Variable(u32),
    Negation(Id),
    Sum(Id, Id),
    Difference(Id, Id),
    Product(Id, Id),
    Quotient(Id, f64),
    Power(Id, u32),
    RealPower(Id, f64),
    Reciprocal(Id),
    Call(Name, Id),
}

/// A function that has a name.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
struct Name(Function);

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Function::named(&name).map(Self).ok_or_else(|| format!("unknown function {}", quote(&name)))
    }
}

impl From<Name> for String {
    fn from(Name(function): Name) -> Self {
        function.name().unwrap_or_default().to_owned()
    }
}

impl Written {
    pub(super) fn new(function: usize, expression: &Expression) -> Self {
        let save = |step| match step {
            Step::Number(value) | Step::Near(value) => SavedStep::Number(value),
            Step::Variable(index) => SavedStep::Variable(index),
            Step::Negation(a) => SavedStep::Negation(a),
            Step::Sum(a, b) => SavedStep::Sum(a, b),
            Step::Difference(a, b) => SavedStep::Difference(a, b),
            Step::Product(a, b) => SavedStep::Product(a, b),
            Step::Quotient(a, divisor) => SavedStep::Quotient(a, divisor),
            Step::Power(a, exponent) => SavedStep::Power(a, exponent),
            Step::Call(Function::Reciprocal, a) => SavedStep::Reciprocal(a),
            Step::Call(Function::Power(exponent), a) => SavedStep::RealPower(a, exponent),
            Step::Call(function, a) => SavedStep::Call(Name(function), a),
        };
        Self { function, steps: expression.steps().map(save).collect() }
    }

    /// `terms` as the expansion of these steps, in which saved index `i` is variable `indices[i]`.
    pub(super) fn restore(
        self,
        terms: Polynomial,
        indices: &[usize],
        place: Place,
    ) -> Result<Polynomial> {
        const ORDERED: &str = "at least one step, each on earlier ones";
        let (mut builder, mut ids) = (Builder::default(), Vec::new());
        for saved in self.steps {
            let step = match saved {
                SavedStep::Variable(index) => match indices.get(index as usize) {
                    Some(&index) => Step::Variable(index as u32),
                    None => return Err(Error::ForeignVariable { place }),
                },
                SavedStep::Number(value) => Step::Number(value),
                SavedStep::Negation(a) => Step::Negation(a),
                SavedStep::Sum(a, b) => Step::Sum(a, b),
                SavedStep::Difference(a, b) => Step::Difference(a, b),
                SavedStep::Product(a, b) => Step::Product(a, b),
                SavedStep::Quotient(a, divisor) => Step::Quotient(a, divisor),
                SavedStep::Power(a, exponent) => Step::Power(a, exponent),
                SavedStep::RealPower(a, exponent) => {
                    Error::require(exponent.fract().abs() > 0.0, "real_power", "not whole")?;
                    Step::Call(Function::Power(exponent), a)
                }
                SavedStep::Reciprocal(a) => Step::Call(Function::Reciprocal, a),
                SavedStep::Call(Name(function), a) => Step::Call(function, a),
            };
            Error::require(step.operands().all(|id| (id as usize) < ids.len()), "steps", ORDERED)?;
            if !step.is_finite() {
                return Err(Error::NonFinite { place });
            }
            ids.push(builder.push(step.map(|id| ids[id as usize])));
        }
        Error::require(!ids.is_empty(), "steps", ORDERED)?;
        let expression = builder.finish(ids[ids.len() - 1]);
        if expression.has_calls() {
            Error::require(terms.is_zero(), "steps", "without terms if they call a function")?;
            let terms = Polynomial::from_expression(&expression, Polynomial::variable);
            return terms.check().map(|()| terms.with_written(Some(expression)));
        }
        Error::require(agree(&terms, &expression), "steps", "the function that its terms expand")?;
        Ok(terms.with_written(Some(expression)))
    }
}

/// Whether the two agree at an arbitrary point, to far more than the rounding of an expansion.
fn agree(terms: &Polynomial, expression: &Expression) -> bool {
    let coordinate = |i: usize| 0.9 + 0.1 * (i as f64).sin();
    let Size(size) = expression.evaluate(|i| Size(coordinate(i)), &mut Vec::new());
    let [expanded, written] = [
        terms.value_in(|i| Interval::from(coordinate(i)), &mut Vec::new()),
        expression.evaluate(|i| Interval::from(coordinate(i)), &mut Vec::new()),
    ];
    (expanded - written + Interval::around(0.0, 1e-9 * size + 1e-280)).contains(0.0)
}

/// The sum of the sizes of all the terms that multiplying out would form.
#[derive(Clone, Copy)]
struct Size(f64);

impl Arithmetic for Size {
    fn number(value: f64) -> Self {
        Self(value.abs())
    }

    fn negation(&self) -> Self {
        *self
    }

    fn sum(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    fn product(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }

    fn quotient(&self, divisor: f64) -> Self {
        Self(self.0 / divisor.abs())
    }

    fn call(&self, _: Function) -> Self {
        Self(f64::NAN)
    }
}
