//! Expressions in prefix notation. The stack is on the heap, so nesting cannot overflow the thread's.

use super::input::Input;
use super::operators::{self, Operation};
use crate::io::expression::{Expansion, MAX_NESTING, Operator, Value};
use crate::io::{ReadCause, quote};
use crate::{Error, Polynomial, Result};
use rustc_hash::FxHashMap;

/// An operator that waits for operands.
struct Pending {
    operation: Operation,
    offset: usize,
    missing: usize,
    /// The first operand, or the sum so far.
    left: Option<Value<f64>>,
}

/// What the expressions of one file can refer to, and the account of their work.
pub(super) struct Scope {
    pub(super) expansion: Expansion,
    variables: usize,
    pub(super) defined: Vec<Option<Polynomial>>,
    /// The names of the imported functions.
    pub(super) imported: FxHashMap<i64, String>,
    /// One more than the highest variable that the last expression named.
    pub(super) reach: usize,
}

impl Scope {
    pub(super) fn new(variables: usize, defined: usize, bytes: usize) -> Self {
        let expansion = Expansion::of_length(bytes).with_functions();
        Self {
            expansion,
            variables,
            defined: vec![None; defined],
            imported: FxHashMap::default(),
            reach: 0,
        }
    }

    /// Reads the index of a variable, which may be a defined one.
    pub(super) fn variable(&mut self, input: &mut Input<'_>) -> Result<Polynomial> {
        let index = input.index("the variable", self.variables + self.defined.len())?;
        let Some(position) = index.checked_sub(self.variables) else {
            self.reach = self.reach.max(index + 1);
            return Ok(Polynomial::variable(index));
        };
        let what = || format!("an earlier definition of the variable {index}");
        self.defined[position]
            .clone()
            .ok_or_else(|| input.error(ReadCause::Missing { what: what() }))
    }

    /// Reads an expression. `owner` says where it stands, for a refusal.
    pub(super) fn expression(
        &mut self,
        input: &mut Input<'_>,
        owner: &dyn Fn() -> String,
    ) -> Result<Polynomial> {
        let mut pending: Vec<Pending> = Vec::new();
        self.reach = 0;
        loop {
            let (key, offset) = (input.key(), input.start);
            let number = |value: f64| Value::Number(Polynomial::constant(value));
            let mut value = match key {
                Some('n') => number(input.real()?),
                Some('l') => number(input.integer()? as f64),
                Some('s') => number(input.short()? as f64),
                Some('v') => Value::Finished(self.variable(input)?),
                Some('o') => match operator(input, offset, owner)? {
                    Pending { missing: 0, .. } => number(0.0),
                    operator => {
                        input.end()?;
                        pending.push(operator);
                        let depth = pending.len() as u64;
                        Error::check_size("the nesting of operators", depth, MAX_NESTING as u64)
                            .map_err(|cause| input.error_at(offset, cause))?;
                        continue;
                    }
                },
                Some('f') => {
                    let name = self.imported.get(&input.integer()?).map_or("?", String::as_str);
                    let what = format!("the imported function {} in {}", quote(name), owner());
                    return Err(input.error_at(offset, refusal(what)));
                }
                _ => return Err(input.unexpected("a number, a variable or an operator")),
            };
            input.end()?;
            loop {
                let Some(mut top) = pending.pop() else {
                    let result = value.finish();
                    self.expansion.keep(&result).map_err(|cause| input.error_at(offset, cause))?;
                    return Ok(result);
                };
                let result = self.apply(top.operation, top.left.take(), value);
                value = result.map_err(|cause| input.error_at(top.offset, cause))?;
                if top.missing > 1 {
                    pending.push(Pending { missing: top.missing - 1, left: Some(value), ..top });
                    break;
                }
            }
        }
    }

    /// Gives an operation its next operand.
    fn apply(
        &mut self,
        operation: Operation,
        left: Option<Value<f64>>,
        right: Value<f64>,
    ) -> Result<Value<f64>, ReadCause> {
        let is_number = right.is_number() && left.as_ref().is_none_or(Value::is_number);
        let result = match (operation, left) {
            (Operation::Negation, _) => Value::Finished(self.expansion.negate(&right.finish())?),
            (Operation::Unary(function), _) => self.expansion.operate(function, "", None, right)?,
            (_, None) => right,
            // A sum grows cheaply only on its left.
            (Operation::Sum | Operation::Binary(Operator::Add), Some(left)) => {
                let is_swapped = matches!(right, Value::Sum(..)) && !matches!(left, Value::Sum(..));
                let (sum, summand) = if is_swapped { (right, left) } else { (left, right) };
                self.expansion.combine(sum, Operator::Add, summand.finish())?
            }
            (Operation::Binary(operator), Some(left)) => {
                self.expansion.combine(left, operator, right.finish())?
            }
        };
        Ok(result.rounded_if(is_number))
    }
}

/// Reads an operator's code, and the number of its operands if that varies.
fn operator(input: &mut Input<'_>, offset: usize, owner: &dyn Fn() -> String) -> Result<Pending> {
    let code = input.index("the operator", i32::MAX as usize)?;
    let Some(operation) = operators::operation(code) else {
        let name = operators::name(code).map_or(String::new(), |name| quote(name) + " ");
        return Err(
            input.error_at(offset, refusal(format!("the operator {name}(o{code}) in {}", owner())))
        );
    };
    let missing = match operation {
        Operation::Negation | Operation::Unary(_) => 1,
        Operation::Binary(_) => 2,
        Operation::Sum => input.end().and_then(|()| input.count())?,
    };
    Ok(Pending { operation, offset, missing, left: None })
}

fn refusal(what: String) -> ReadCause {
    let advice =
        "use + - * / ^, abs, sqrt, exp, log, log10, sin, cos, tan, sinh, cosh, tanh and atan";
    ReadCause::Unsupported { what, advice }
}
