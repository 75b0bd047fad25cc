//! The operators of the format, by their codes.

use crate::io::expression::{Function, Operator};

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Negation,
    Unary(Function),
    Binary(Operator),
    /// Of as many operands as the next number says.
    Sum,
}

/// AMPL's name for each code from 0 on, with `?` for those that have none.
const NAMES: &str = "+ - * / mod ^ less ? ? ? ? min max floor ceil abs - ? ? ? or and < <= = ? ? ? >= > != \
    ? ? ? not if-then-else ? tanh tan sqrt sinh sin log10 log exp cosh cos atanh atan2 atan asinh asin acosh \
    acos sum div precision round trunc count numberof numberof atleast atmost piecewise-linear if-then-else \
    exactly !atleast !atmost !exactly forall exists ==> <==> alldiff !alldiff ^ ^2 ^";

pub(super) fn name(code: usize) -> Option<&'static str> {
    NAMES.split(' ').nth(code).filter(|&name| name != "?")
}

/// What a code does, unless that is not supported.
pub(super) fn operation(code: usize) -> Option<Operation> {
    Some(match code {
        0 => Operation::Binary(Operator::Add),
        1 => Operation::Binary(Operator::Subtract),
        2 => Operation::Binary(Operator::Multiply),
        3 => Operation::Binary(Operator::Divide),
        5 | 76 | 78 => Operation::Binary(Operator::Power),
        16 => Operation::Negation,
        54 => Operation::Sum,
        77 => Operation::Unary(Function::Square),
        _ => Operation::Unary(Function::named(name(code)?)?),
    })
}
