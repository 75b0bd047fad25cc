//! Operator-precedence parsing. The stacks are on the heap, so nesting cannot overflow the thread's.

use super::expansion::{Expansion, Terms, constant};
use super::scalar::Scalar;
use crate::io::quote;
use crate::io::{Kind, ReadCause, Scanner, Token};
use crate::{Error, Polynomial, Result, expr};

/// The most brackets that may be open at once.
const MAX_NESTING: usize = 10_000;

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

#[derive(Clone, Copy)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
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

#[derive(Clone, Copy)]
enum Function {
    /// Plain brackets.
    Identity,
    Square,
    Power,
    Elementary(expr::Function),
    /// To this base.
    Logarithm(f64),
}

impl Function {
    fn named(name: &str) -> Option<Self> {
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
enum Value<T> {
    /// It names no unknown. Arithmetic on numbers alone is rounded, as it is in Rust.
    Number(Polynomial<T>),
    Finished(Polynomial<T>),
    /// With the summands as they were written, unless the table is exact.
    Sum(Terms<T>, Vec<Polynomial<T>>),
}

impl<T: Scalar> Value<T> {
    fn finish(self) -> Polynomial<T> {
        match self {
            Self::Number(polynomial) | Self::Finished(polynomial) => polynomial,
            Self::Sum(terms, _) if T::IS_EXACT => Polynomial::from_terms(terms),
            Self::Sum(_, summands) => summands.into_iter().sum(),
        }
    }

    fn is_number(&self) -> bool {
        matches!(self, Self::Number(_))
    }

    fn rounded_if(self, is_number: bool) -> Self {
        if is_number { Self::Number(self.finish().with_written(None)) } else { self }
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
                let result = self.call(function, opener, base.map(Value::finish), value);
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
                Waiting::Infix(left, operator) => self.combine(left, operator, right.finish()),
                _ => self.expansion.negate(&right.finish()).map(Value::Finished),
            };
            let result = result.map_err(|cause| self.scanner.error(token.offset, cause))?;
            right = result.rounded_if(is_number);
        }
        Ok(right)
    }

    fn combine(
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
                        self.expansion.add(&mut sum, &first, false)?;
                        (sum, vec![first])
                    }
                };
                let subtracts = matches!(operator, Operator::Subtract);
                self.expansion.add(&mut sum, &right, subtracts)?;
                if !T::IS_EXACT {
                    summands.push(if subtracts { -right } else { right });
                }
                return Ok(Value::Sum(sum, summands));
            }
        };
        operation(self.expansion, &left.finish(), &right).map(Value::Finished)
    }

    fn call(
        &mut self,
        function: Function,
        name: Token<'_>,
        base: Option<Polynomial<T>>,
        argument: Value<T>,
    ) -> Result<Value<T>, ReadCause> {
        let what = || format!("the function {}", quote(name.text));
        Ok(Value::Finished(match function {
            Function::Identity => return Ok(argument),
            Function::Square => {
                let argument = argument.finish();
                self.expansion.multiply(&argument, &argument)?.into_power_of(&argument, 2)
            }
            Function::Power => {
                self.expansion.power(&base.unwrap_or_default(), &argument.finish())?
            }
            Function::Elementary(function) => {
                let argument = argument.finish();
                match constant(&argument) {
                    Some(x) => self.expansion.apply(&what(), &x, &x, |x, _| function.value(x))?,
                    None => self.expansion.call(&what(), function, &argument)?,
                }
            }
            Function::Logarithm(base) => {
                let (argument, log) = (argument.finish(), expr::Function::Log);
                if let Some(x) = constant(&argument) {
                    let value = |x: f64, _| if base == 2.0 { x.log2() } else { x.log10() };
                    return self.expansion.apply(&what(), &x, &x, value).map(Value::Finished);
                }
                let natural = self.expansion.call(&what(), log, &argument)?;
                let base = self.expansion.number(&base.to_string())?;
                let divisor = self.expansion.call(&what(), log, &base)?;
                self.expansion.divide(&natural, &divisor)?
            }
        }))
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
