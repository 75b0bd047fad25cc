//! PHCpack's text format for polynomial systems.
//!
//! The first line gives the number of polynomials, and each ends with `;`. Whatever follows the
//! last is commentary. Unknowns are ordered by first appearance, `i` and `I` are the imaginary
//! unit, and decimals and fractions are read exactly.
//!
//! ```
//! let system = polyrank::io::phc::parse("2\n x^2 + y^2 - 1;\n x - 0.1*y;")?;
//! assert_eq!(system.names(), ["x", "y"]);
//! assert_eq!(polyrank::io::phc::to_string(&system), "2\n x^2 + y^2 - 1;\n x - 1/10*y;\n");
//! # Ok::<(), polyrank::Error>(())
//! ```

use super::expression::{Expansion, Lines, Term, expression, identifiers, is_identifier};
use super::{Kind, ReadCause, Scanner, Source, write_atomically};
use crate::poly::{Monomial, Power, Rational};
use crate::roots::{ComplexRational, SquareSystem, System};
use crate::{Error, Polynomial, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

/// Reads a file.
///
/// # Errors
/// If it cannot be read, is malformed or past a limit, or the system is not square.
pub fn read(path: impl AsRef<Path>) -> Result<SquareSystem> {
    square(&Source::read(path.as_ref())?)
}

/// Reads the text of a file.
///
/// # Errors
/// As for [`read`].
pub fn parse(text: &str) -> Result<SquareSystem> {
    square(&Source::from_text(text))
}

/// [`read`] for a system that may have more equations than unknowns.
///
/// # Errors
/// If it cannot be read, is malformed or past a limit, or has fewer equations than unknowns.
pub fn read_system(path: impl AsRef<Path>) -> Result<System> {
    system(&Source::read(path.as_ref())?)
}

/// [`parse`] for a system that may have more equations than unknowns.
///
/// # Errors
/// As for [`read_system`].
pub fn parse_system(text: &str) -> Result<System> {
    system(&Source::from_text(text))
}

/// Writes [`to_string`] to a file.
///
/// # Errors
/// If the file cannot be written.
pub fn write(system: &SquareSystem, path: impl AsRef<Path>) -> Result<()> {
    write_atomically(path.as_ref(), to_string(system))
}

/// The system as text that reads back exactly, if it is within the reader's limits. A name that
/// PHCpack cannot take is replaced.
pub fn to_string(system: &SquareSystem) -> String {
    let legal = |name: &str| is_identifier(name) && !name.starts_with(['i', 'I', 'e', 'E']);
    let names = identifiers(system.names(), legal, str::to_owned);
    let factor = |Power { variable, exponent }| match exponent {
        1 => names[variable].clone(),
        _ => format!("{}^{exponent}", names[variable]),
    };
    // Terms with coefficient 0 bring in the unknowns in order, where the equations would not.
    let count = if appear_in_order(system) { 0 } else { names.len() };
    let unknowns: Vec<_> = (0..count).map(|index| Monomial::product([index])).collect();
    let mut preamble =
        unknowns.iter().map(|monomial| Term { negative: false, size: "0".to_owned(), monomial });

    let mut lines = Lines::default();
    lines.end(&names.len().to_string());
    for equation in system.equations() {
        lines.sum(preamble.by_ref().chain(written_order(equation).map(term)), factor);
        lines.end(";");
    }
    lines.finish()
}

fn square(source: &Source) -> Result<SquareSystem> {
    system(source)?
        .try_into()
        .map_err(|cause: Error| source.error(source.scanner().offset(), cause))
}

fn system(source: &Source) -> Result<System> {
    let mut scanner = source.scanner();
    let start = scanner.offset();
    let (count, unknowns) = header(&mut scanner)?;
    let mut expansion = Expansion::of(source);
    let (mut names, mut indices) = (Vec::new(), FxHashMap::default());
    let mut equations = Vec::new();
    while equations.len() < count {
        if scanner.is_at_end() {
            let what = format!("polynomial {} of {count}", equations.len() + 1);
            return Err(scanner.error(scanner.offset(), ReadCause::Missing { what }));
        }
        equations.push(expression(&mut scanner, &mut expansion, &mut |name| {
            if name.eq_ignore_ascii_case("i") {
                return Ok(Polynomial::constant(ComplexRational::i()));
            }
            Ok(Polynomial::variable(*indices.entry(name).or_insert_with(|| {
                names.push(name);
                names.len() - 1
            })))
        })?);
        scanner.expect(";", "an operator or `;`")?;
    }
    let named = names.len();
    let system = System::new(names, equations).map_err(|cause| source.error(start, cause))?;
    if unknowns.is_some_and(|stated| stated != named) {
        let what = "the number of unknowns".to_owned();
        let range = format!("{named}, as many as the polynomials have");
        return Err(source.error(start, ReadCause::OutOfRange { what, range }));
    }
    Ok(system)
}

/// Reads the number of polynomials, and that of the unknowns if it ends the same line.
fn header(scanner: &mut Scanner<'_>) -> Result<(usize, Option<usize>)> {
    const COUNT: &str = "the number of polynomials";
    let start = *scanner;
    let equations =
        usize::try_from(scanner.integer(COUNT)?).map_err(|_| start.unexpected(COUNT))?;
    let mut ahead = *scanner;
    if !scanner.is_at_line_end() && ahead.advance().kind == Kind::Number && ahead.is_at_line_end() {
        let variables = scanner.integer("the number of unknowns")?.unsigned_abs() as usize;
        if variables > equations {
            let cause = Error::NotSquare { equations, variables };
            return Err(start.error(start.offset(), cause));
        }
        return Ok((equations, Some(variables)));
    }
    Ok((equations, None))
}

/// The terms with the constant last.
fn written_order(
    equation: &Polynomial<ComplexRational>,
) -> impl Iterator<Item = (&Monomial, &ComplexRational)> {
    let constants = usize::from(equation.terms().next().is_some_and(|(m, _)| m.degree() == 0));
    equation.terms().skip(constants).chain(equation.terms().take(constants))
}

fn appear_in_order(system: &SquareSystem) -> bool {
    let mut seen = FxHashSet::default();
    let terms = system.equations().iter().flat_map(written_order);
    let firsts = terms.flat_map(|(monomial, _)| monomial.factors()).filter(|&i| seen.insert(i));
    firsts.eq(0..system.variable_count())
}

fn term<'a>((monomial, value): (&'a Monomial, &ComplexRational)) -> Term<'a> {
    let split = |part: &Rational| {
        let negative = *part < Rational::ZERO;
        (negative, if negative { -part } else { part.clone() }.to_string())
    };
    if value.im.is_zero() {
        let (negative, size) = split(&value.re);
        return Term { negative, size, monomial };
    }
    let (below, imaginary) = split(&value.im);
    let size = format!("({} {} {imaginary}*i)", value.re, if below { '-' } else { '+' });
    Term { negative: false, size, monomial }
}
