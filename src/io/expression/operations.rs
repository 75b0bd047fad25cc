//! The operators and functions of every format, on values that are still being read.

use super::expansion::{Expansion, Terms, constant};
use super::scalar::Scalar;
use crate::io::{ReadCause, quote};
use crate::{Polynomial, expr};

/// The most brackets or operators that may be open at once.
pub(in crate::io) const MAX_NESTING: usize = 10_000;

#[derive(Clone, Copy)]
pub(in crate::io) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Copy)]
pub(in crate::io) enum Function {
    /// Plain brackets.
    Identity,
    Square,
    Power,
    Elementary(expr::Function),
    /// To this base.
    Logarithm(f64),
}

impl Function {
    pub(in crate::io) fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "sqr" => Self::Square,
            "power" | "rpower" | "vcpower" => Self::Power,
            "log10" => Self::Logarithm(10.0),
            "log2" => Self::Logarithm(2.0),
            "arctan" => Self::Elementary(expr::Function::Atan),
            other => Self::Elementary(expr::Function::named(other)?),
        })
    }
}

/// A sum stays a table until it is used, so that each further summand costs only its own size.
pub(in crate::io) enum Value<T> {
    /// It names no unknown. Arithmetic on numbers alone is rounded, as it is in Rust.
    Number(Polynomial<T>),
    Finished(Polynomial<T>),
    /// With the summands as they were written, unless the table is exact.
    Sum(Terms<T>, Vec<Polynomial<T>>),
}

impl<T: Scalar> Value<T> {
    pub(in crate::io) fn finish(self) -> Polynomial<T> {
        match self {
            Self::Number(polynomial) | Self::Finished(polynomial) => polynomial,
            Self::Sum(terms, _) if T::IS_EXACT => Polynomial::from_terms(terms),
            Self::Sum(_, summands) => summands.into_iter().sum(),
        }
    }

    pub(in crate::io) fn is_number(&self) -> bool {
        matches!(self, Self::Number(_))
    }

    pub(in crate::io) fn rounded_if(self, is_number: bool) -> Self {
        if is_number { Self::Number(self.finish().with_written(None)) } else { self }
    }
}

impl Expansion {
    pub(in crate::io) fn combine<T: Scalar>(
        &mut self,
        left: Value<T>,
        operator: Operator,
        right: Polynomial<T>,
    ) -> Result<Value<T>, ReadCause> {
        let operation = match operator {
            Operator::Multiply => Expansion::multiply,
            Operator::Divide => Expansion::divide,
            Operator::Power => Expansion::power,
            Operator::Add | Operator::Subtract => {
                let (mut sum, mut summands) = match left {
                    Value::Sum(sum, summands) => (sum, summands),
                    Value::Number(first) | Value::Finished(first) => {
                        let mut sum = Terms::default();
                        self.add(&mut sum, &first, false)?;
                        (sum, vec![first])
                    }
                };
                let subtracts = matches!(operator, Operator::Subtract);
                self.add(&mut sum, &right, subtracts)?;
                if !T::IS_EXACT {
                    summands.push(if subtracts { -right } else { right });
                }
                return Ok(Value::Sum(sum, summands));
            }
        };
        operation(self, &left.finish(), &right).map(Value::Finished)
    }

    /// `base` is the first argument of a function that has two.
    pub(in crate::io) fn operate<T: Scalar>(
        &mut self,
        function: Function,
        name: &str,
        base: Option<Polynomial<T>>,
        argument: Value<T>,
    ) -> Result<Value<T>, ReadCause> {
        let what = || format!("the function {}", quote(name));
        Ok(Value::Finished(match function {
            Function::Identity => return Ok(argument),
            Function::Square => {
                let argument = argument.finish();
                self.multiply(&argument, &argument)?.into_power_of(&argument, 2)
            }
            Function::Power => self.power(&base.unwrap_or_default(), &argument.finish())?,
            Function::Elementary(function) => {
                let argument = argument.finish();
                match constant(&argument) {
                    Some(x) => self.apply(&what(), &x, &x, |x, _| function.value(x))?,
                    None => self.call(&what(), function, &argument)?,
                }
            }
            Function::Logarithm(base) => {
                let (argument, log) = (argument.finish(), expr::Function::Log);
                if let Some(x) = constant(&argument) {
                    let value = |x: f64, _| if base == 2.0 { x.log2() } else { x.log10() };
                    return self.apply(&what(), &x, &x, value).map(Value::Finished);
                }
                let natural = self.call(&what(), log, &argument)?;
                let base = self.number(&base.to_string())?;
                let divisor = self.call(&what(), log, &base)?;
                self.divide(&natural, &divisor)?
            }
        }))
    }
}
