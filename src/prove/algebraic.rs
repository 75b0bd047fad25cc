//! Equations with quotients, square roots and absolute values, as polynomial ones in more unknowns.

use crate::Result;
use crate::expr::Function;
use crate::poly::{Lifter, Polynomial, Rational};

/// The highest numerator of a half-whole exponent.
const MAX_HALVES: f64 = 15.0;

/// Its real roots whose `signed` unknowns are not negative correspond one to one to the given equations'.
/// The unknown w for 1/a comes with w·a = 1, so no root has a = 0.
#[derive(Debug)]
pub(super) struct Algebraic {
    /// The given unknowns come first.
    pub(super) equations: Vec<Polynomial<Rational>>,
    pub(super) signed: Vec<usize>,
}

impl Algebraic {
    /// There is a name for each unknown.
    ///
    /// # Errors
    /// If an equation has another function.
    pub(super) fn new(equations: &[Polynomial<Rational>], names: &[String]) -> Result<Self> {
        let mut lifter = Lifter::new(names.len());
        let mut equations = Vec::from_iter(equations.iter().map(|h| lifter.lift(h)));
        let mut signed = Vec::new();
        for ((call, a), unknown) in lifter.calls.iter().zip(names.len()..) {
            let (w, one) = (Polynomial::variable(unknown), Polynomial::constant(Rational::ONE));
            let is_half = |p: f64| (2.0 * p).fract() == 0.0 && 2.0 * p.abs() <= MAX_HALVES;
            equations.push(match call.function {
                Function::Reciprocal => w * a - one,
                Function::Abs => w.pow(2) - a.pow(2),
                Function::Power(p @ 0.0..) if is_half(p) => w.pow(2) - a.pow((2.0 * p) as u32),
                Function::Power(p) if is_half(p) => w.pow(2) * a.pow((-2.0 * p) as u32) - one,
                _ => return Err(call.refusal(names)),
            });
            signed.extend((call.function != Function::Reciprocal).then_some(unknown));
        }
        equations.iter().try_for_each(Polynomial::check)?;
        Ok(Self { equations, signed })
    }
}
