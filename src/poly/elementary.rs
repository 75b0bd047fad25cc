//! The elementary functions of polynomials in floats and of variables.

use super::written::{Operation, Written};
use super::{Call, Expander, Monomial, Origin, Polynomial, Variable};
use crate::expr::{Expression, Function, Step};
use crate::{Error, Monitor, Result};

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident => $function:expr,)*) => {
        /// Functions. A point at which one is undefined is no solution, even if the term cancels.
        impl Polynomial {$(
            $(#[$doc])*
            #[must_use]
            pub fn $name(&self) -> Self {
                self.call($function)
            }
        )*}

        impl Variable {$(
            $(#[$doc])*
            #[must_use]
            pub fn $name(self) -> Polynomial {
                Polynomial::from(self).$name()
            }
        )*}
    };
}

functions! {
    /// The exponential.
    exp => Function::Exp,
    /// The natural logarithm, which is defined above 0.
    ln => Function::Log,
    /// The same as [`ln`](Self::ln).
    log => Function::Log,
    /// The square root, which is defined from 0 on.
    sqrt => Function::SQRT,
    /// The sine.
    sin => Function::Sin,
    /// The cosine.
    cos => Function::Cos,
    /// The tangent.
    tan => Function::Tan,
    /// The hyperbolic sine.
    sinh => Function::Sinh,
    /// The hyperbolic cosine.
    cosh => Function::Cosh,
    /// The hyperbolic tangent.
    tanh => Function::Tanh,
    /// The inverse tangent.
    atan => Function::Atan,
    /// The absolute value. Its derivative at 0 is taken as 0.
    abs => Function::Abs,
}

impl Variable {
    /// The variable raised to a real power, as by [`Polynomial::powf`].
    #[must_use]
    pub fn powf(self, exponent: f64) -> Polynomial {
        Polynomial::from(self).powf(exponent)
    }
}

impl Polynomial {
    /// A real power. For a whole exponent it is a product, or one over that. For any other it is
    /// defined above 0, and at 0 if the exponent is positive.
    #[must_use]
    pub fn powf(&self, exponent: f64) -> Self {
        match exponent {
            _ if !exponent.is_finite() => self * f64::NAN + f64::NAN,
            _ if exponent.fract() != 0.0 => self.call(Function::Power(exponent)),
            ..0.0 => self.call(Function::Reciprocal).powf(-exponent),
            _ => match u32::try_from(exponent as u64) {
                Ok(count) => self.pow(count),
                Err(_) => Self::faulty(Error::InvalidArgument {
                    name: "exponent",
                    requirement: "below 2^32 if it is whole",
                }),
            },
        }
    }

    pub(crate) fn call(&self, function: Function) -> Self {
        self.call_with(function, &mut Expander::new(&Monitor::default()))
    }

    /// The function of it, whose argument is expanded within an allowance of work.
    pub(crate) fn call_with(&self, function: Function, expander: &mut Expander) -> Self {
        let mut terms = || -> Result<Self> {
            if !self.is_finite() {
                return Ok(Self::constant(f64::NAN));
            }
            let argument = expander.require(self)?.with_origin(Origin::Anonymous);
            let call = Call::new(function, argument);
            call.check()?;
            Ok(Self::from_terms([(Monomial::from(call), 1.0)]).with_numbers())
        };
        let written = Some(Written::new(Operation::Call(function), [self.record()]));
        terms().map_or_else(Self::faulty, |p| Self { origin: self.origin.clone(), written, ..p })
    }

    /// The quotient by another.
    pub(crate) fn over(&self, divisor: &Self) -> Self {
        if divisor.is_plain() && divisor.degree() == 0 {
            let quotient = self / divisor.coefficient(&Monomial::one());
            return quotient.with_origin(self.origin.join(&divisor.origin));
        }
        self * divisor.call(Function::Reciprocal)
    }

    /// What the operators make of an expression, with `image(i)` for each variable `i`.
    pub(crate) fn from_expression(
        expression: &Expression,
        mut image: impl FnMut(usize) -> Self,
    ) -> Self {
        let mut uses = vec![0_u32; expression.steps().len()];
        expression.steps().flat_map(Step::operands).for_each(|id| uses[id as usize] += 1);
        let monitor = Monitor::default();
        let mut expander = Expander::new(&monitor);
        // Each result is a list of summands, so that a long sum is collected once.
        let mut results: Vec<Vec<Self>> = Vec::with_capacity(uses.len());
        let total = |mut summands: Vec<Self>| match summands.len() {
            1 => summands.swap_remove(0),
            _ => summands.into_iter().sum(),
        };
        for step in expression.steps() {
            let mut take = |id: u32| {
                uses[id as usize] -= 1;
                let summands = &mut results[id as usize];
                if uses[id as usize] == 0 { std::mem::take(summands) } else { summands.clone() }
            };
            let join = |a: Vec<Self>, b: Vec<Self>| {
                let (mut long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
                long.extend(short);
                long
            };
            let summands = match step {
                Step::Number(value) | Step::Near(value) => vec![Self::constant(value)],
                Step::Variable(index) => vec![image(index as usize)],
                Step::Negation(a) => vec![-total(take(a))],
                Step::Sum(a, b) => join(take(a), take(b)),
                Step::Difference(a, b) => join(take(a), vec![-total(take(b))]),
                Step::Product(a, b) => vec![total(take(a)) * total(take(b))],
                Step::Quotient(a, divisor) => vec![total(take(a)) / divisor],
                Step::Power(a, exponent) => vec![total(take(a)).pow(exponent)],
                Step::Call(function, a) => vec![total(take(a)).call_with(function, &mut expander)],
            };
            if let Some(error) = summands.last().and_then(|last| last.check().err()) {
                return Self::faulty(error);
            }
            results.push(if uses[results.len()] > 1 { vec![total(summands)] } else { summands });
        }
        results.pop().map(total).unwrap_or_default()
    }
}
