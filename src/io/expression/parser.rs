//! Operator-precedence parsing. The stacks are on the heap, so nesting cannot overflow the thread's.

use super::expansion::Expansion;
use super::operations::{Function, MAX_NESTING, Operator, Value};
use super::scalar::Scalar;
use crate::io::quote;
use crate::io::{Kind, ReadCause, Scanner, Token};
use crate::{Error, Polynomial, Result};

/// What a name stands for.
type Resolve<'a, 'r, T> = &'r mut dyn FnMut(&'a str) -> Result<Polynomial<T>, ReadCause>;

/// Reads an expression, up to the first token that cannot continue it, and multiplies it out.
pub(in crate::io) fn expression<'a, T: Scalar>(
    scanner: &mut Scanner<'a>,
    expansion: &mut Expansion,
    resolve: Resolve<'a, '_, T>,
) -> Result<Polynomial<T>> {
    let start = scanner.offset();
    let mut parser = Parser { scanner, expansion, pending: Vec::new(), depth: 0 };
    let polynomial = parser.run(resolve)?;
    expansion.keep(&polynomial).map_err(|cause| scanner.error(start, cause))?;
    Ok(polynomial)
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Bracket,
    Sum,
    Product,
    Sign,
    Power,
}

impl Operator {
    fn binding(self) -> Binding {
        match self {
            Self::Add | Self::Subtract => Binding::Sum,
            Self::Multiply | Self::Divide => Binding::Product,
            Self::Power => Binding::Power,
        }
    }
}

/// Something that waits for the value to its right.
enum Waiting<T> {
    Infix(Value<T>, Operator),
    Minus,
    /// An open bracket, with the first argument of `power` once that is read.
    Call {
        function: Function,
        closer: char,
        base: Option<Value<T>>,
    },
}

impl<T> Waiting<T> {
    fn binding(&self) -> Binding {
        match self {
            Self::Infix(_, operator) => operator.binding(),
            Self::Minus => Binding::Sign,
            Self::Call { .. } => Binding::Bracket,
        }
    }
}

struct Parser<'a, 'p, T> {
    scanner: &'p mut Scanner<'a>,
    expansion: &'p mut Expansion,
    /// Each with the token that an error in it points at.
    pending: Vec<(Waiting<T>, Token<'a>)>,
    depth: usize,
}

impl<'a, T: Scalar> Parser<'a, '_, T> {
    fn run(&mut self, resolve: Resolve<'a, '_, T>) -> Result<Polynomial<T>> {
        let mut value = self.operand(resolve)?;
        loop {
            let token = self.scanner.peek();
            if let Some(operator) = self.operator() {
                self.refuse_tower(operator, token)?;
                let left = self.reduce(value, operator.binding())?;
                self.pending.push((Waiting::Infix(left, operator), token));
                value = self.operand(resolve)?;
                continue;
            }
            value = self.reduce(value, Binding::Sum)?;
            let Some((Waiting::Call { function, closer, base }, opener)) = self.pending.pop()
            else {
                return Ok(value.finish());
            };
            value = if matches!((function, &base), (Function::Power, None)) {
                self.scanner.expect(",", "an operator, or `,` and the exponent")?;
                let base = Some(value);
                self.pending.push((Waiting::Call { function, closer, base }, opener));
                self.operand(resolve)?
            } else {
                self.scanner.token(Kind::Symbol(closer), "an operator or the closing bracket")?;
                self.depth -= 1;
                let is_number = value.is_number() && base.as_ref().is_none_or(Value::is_number);
                let result =
                    self.expansion.operate(function, opener.text, base.map(Value::finish), value);
                let result = result.map(|value| value.rounded_if(is_number));
                result.map_err(|cause| self.scanner.error(opener.offset, cause))?
            };
        }
    }

    /// Reads signs and opening brackets, up to and including a number or a name.
    fn operand(&mut self, resolve: Resolve<'a, '_, T>) -> Result<Value<T>> {
        loop {
            let first = self.scanner.peek();
            let signs = std::iter::from_fn(|| self.scanner.sign());
            if signs.fold(false, |negative, minus| negative != minus) {
                self.pending.push((Waiting::Minus, first));
            }
            let start = *self.scanner;
            let token = self.scanner.advance();
            let value = match (token.kind, closer_of(token)) {
                (_, Some(closer)) => {
                    self.open(Function::Identity, closer, token)?;
                    continue;
                }
                (Kind::Number, _) => self.expansion.number(token.text),
                (Kind::Word, _) => match closer_of(self.scanner.peek()) {
                    None => resolve(token.text),
                    Some(closer) => {
                        let function = Function::named(token.text);
                        let function = function.ok_or_else(|| self.unknown_function(token))?;
                        self.scanner.advance();
                        self.open(function, closer, token)?;
                        continue;
                    }
                },
                _ => return Err(start.unexpected("a number, a name or `(`")),
            };
            let value = value.map_err(|cause| start.error(token.offset, cause))?;
            return Ok(if value.degree() == 0 {
                Value::Number(value)
            } else {
                Value::Finished(value)
            });
        }
    }

    fn operator(&mut self) -> Option<Operator> {
        if let Some(minus) = self.scanner.sign() {
            return Some(if minus { Operator::Subtract } else { Operator::Add });
        }
        let spellings = [
            ("**", Operator::Power),
            ("^", Operator::Power),
            ("*", Operator::Multiply),
            ("/", Operator::Divide),
        ];
        spellings.into_iter().find(|(text, _)| self.scanner.eat(text)).map(|(_, operator)| operator)
    }

    fn open(&mut self, function: Function, closer: char, token: Token<'a>) -> Result<()> {
        self.depth += 1;
        Error::check_size("the nesting of brackets", self.depth as u64, MAX_NESTING as u64)
            .map_err(|cause| self.scanner.error(token.offset, cause))?;
        self.pending.push((Waiting::Call { function, closer, base: None }, token));
        Ok(())
    }

    /// Carries out the waiting operations that bind at least as tightly as `binding`.
    fn reduce(&mut self, mut right: Value<T>, binding: Binding) -> Result<Value<T>> {
        while let Some((waiting, token)) = self.pending.pop_if(|(top, _)| top.binding() >= binding)
        {
            let is_number = right.is_number()
                && !matches!(&waiting, Waiting::Infix(left, _) if !left.is_number());
            let result = match waiting {
                Waiting::Infix(left, operator) => {
                    self.expansion.combine(left, operator, right.finish())
                }
                _ => self.expansion.negate(&right.finish()).map(Value::Finished),
            };
            let result = result.map_err(|cause| self.scanner.error(token.offset, cause))?;
            right = result.rounded_if(is_number);
        }
        Ok(right)
    }

    /// GAMS reads `a**b**c` from the left, and mathematics from the right.
    fn refuse_tower(&self, operator: Operator, token: Token<'_>) -> Result<()> {
        let mut bindings = self.pending.iter().rev().map(|(waiting, _)| waiting.binding());
        if operator.binding() != Binding::Power
            || bindings.find(|&binding| binding != Binding::Sign) != Some(Binding::Power)
        {
            return Ok(());
        }
        let what = "a power of a power".to_owned();
        Err(self.scanner.error(token.offset, ReadCause::Ambiguous { what, advice: "add brackets" }))
    }

    fn unknown_function(&self, name: Token<'_>) -> Error {
        let cause = ReadCause::Unsupported {
            what: format!("the function {}", quote(name.text)),
            advice: "an expression has only elementary functions, no indices, and `*` in each product",
        };
        self.scanner.error(name.offset, cause)
    }
}

/// The bracket that closes `token`, if that opens one.
fn closer_of(token: Token<'_>) -> Option<char> {
    match token.kind {
        Kind::Symbol('(') => Some(')'),
        Kind::Symbol('[') => Some(']'),
        Kind::Symbol('{') => Some('}'),
        _ => None,
    }
}
