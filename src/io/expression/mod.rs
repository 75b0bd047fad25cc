//! Polynomial expressions as text: the one grammar of every format.

mod expansion;
mod operations;
mod parser;
mod scalar;
mod writer;

pub(super) use expansion::Expansion;
pub(super) use operations::{Function, MAX_NESTING, Operator, Value};
pub(super) use parser::expression;
pub(super) use writer::{Lines, Term, identifiers, is_identifier};

use super::quote;
use super::{ReadCause, Source};
use crate::{Error, Polynomial, Result};
use rustc_hash::FxHashMap;

/// Reads one polynomial, in which `names[i]` stands for variable `i`.
///
/// The text may hold `+ - * /`, powers as `^`, `**`, `sqr(a)` or `power(a, k)`, and brackets. The
/// result can be given to a [`Model`](crate::Model) whose unknowns were declared in the same order.
///
/// ```
/// let p = polyrank::io::parse_polynomial("100*(y - x^2)^2 + (1 - x)^2", &["x", "y"])?;
/// assert_eq!(p.evaluate(&[0.0, 1.0])?, 101.0);
/// # Ok::<(), polyrank::Error>(())
/// ```
///
/// # Errors
/// If a name repeats, or the text is malformed, not a polynomial in these names, or past a limit.
pub fn parse_polynomial(text: &str, names: &[impl AsRef<str>]) -> Result<Polynomial> {
    let mut indices = FxHashMap::default();
    for (index, name) in names.iter().map(AsRef::as_ref).enumerate() {
        if indices.insert(name, index).is_some() {
            return Err(Error::DuplicateName { name: name.to_owned() });
        }
    }
    let source = Source::from_text(text);
    let mut scanner = source.scanner();
    let polynomial = expression(&mut scanner, &mut Expansion::of(&source), &mut |name| {
        let index = indices.get(name).ok_or_else(|| undeclared(name, "variable"))?;
        Ok(Polynomial::variable(*index))
    })?;
    scanner.eat(";");
    if scanner.is_at_end() { Ok(polynomial) } else { Err(scanner.unexpected("an operator")) }
}

/// The cause for a name that is not known as a `kind`.
pub(super) fn undeclared(name: &str, kind: &'static str) -> ReadCause {
    ReadCause::Undeclared { name: quote(name).trim_matches('`').to_owned(), kind }
}
