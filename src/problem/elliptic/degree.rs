//! Brouwer's degree of the equations, where their leading terms decide it.

use super::{Elliptic, Goal};
use crate::expr::Function;
use crate::poly::{Call, Monomial};

impl Elliptic {
    /// The sum of (−1)^index over all roots, if they are regular.
    ///
    /// Far out the terms of highest degree rule. If they point inwards the sum is 1, and if they are
    /// an even power with one sign everywhere, they miss a direction and it is 0. Bounded terms, such
    /// as sin u, do not count there.
    pub(crate) fn degree(&self) -> Option<i64> {
        let terms = |i: usize| self.given(i).terms().filter(|(m, _)| !m.has_functions());
        let is_tame = |i| self.given(i).terms().all(|(m, _)| !m.has_functions() || is_bounded(m));
        let is_plain = self.layout.scalars.is_empty() && !self.is_constrained();
        (self.goal == Goal::Roots && is_plain && (0..self.size()).all(is_tame)).then_some(())?;
        let degrees = (0..self.size()).flat_map(terms).map(|(monomial, _)| monomial.degree());
        let highest = degrees.max()?;
        if highest == 1 {
            return self.is_dissipative().then_some(1);
        }
        let mut signs = (0..self.size()).map(|i| {
            let own = self.layout.order[i];
            let leading = || terms(i).filter(|(monomial, _)| monomial.degree() == highest);
            let (_, pure) =
                leading().find(|(monomial, _)| monomial.exponent(own) as usize == highest)?;
            let agree = leading().all(|(monomial, coefficient)| {
                let is_even = monomial.powers().all(|p| p.variable == own || p.exponent % 2 == 0);
                is_even && coefficient * pure > 0.0
            });
            agree.then_some(pure * self.weights[i] > 0.0)
        });
        let outwards = signs.next()??;
        (highest > 1 && signs.all(|sign| sign == Some(outwards))).then_some(())?;
        if highest % 2 == 0 { Some(0) } else { (!outwards).then_some(1) }
    }

    /// Whether the diagonal of the linear terms is negative and dominates each row, and strictly so
    /// somewhere in each field.
    fn is_dissipative(&self) -> bool {
        const ROUNDING: f64 = 1e-13;
        let excess = |i: usize| {
            let (own, equation) = (Monomial::product([self.layout.order[i]]), self.given(i));
            let others = equation.terms().filter(|&(m, _)| m.degree() == 1 && *m != own);
            let diagonal = -equation.coefficient(&own) * self.weights[i].signum();
            (diagonal - others.map(|(_, c)| c.abs()).sum::<f64>()) / diagonal.abs()
        };
        (0..self.size()).all(|i| excess(i) >= -ROUNDING)
            && self.layout.fields.iter().all(|field| field.clone().any(|i| excess(i) > ROUNDING))
    }
}

/// Whether a term is plainly bounded: a product of bounded functions, and of quotients in one variable
/// whose divisors have no root and are of at least its degree.
fn is_bounded(monomial: &Monomial) -> bool {
    let variable = monomial.factors().next();
    let decay = |call: &Call| match call.function {
        Function::Sin | Function::Cos | Function::Tanh | Function::Atan => {
            (!call.argument().has_functions()).then_some(0)
        }
        Function::Reciprocal => {
            let is_even =
                |m: &Monomial| !m.has_functions() && m.powers().all(|p| p.exponent % 2 == 0);
            let is_positive = call.terms().all(|(m, c)| is_even(m) && c.lower() > 0.0)
                && call.terms().any(|(m, _)| m.degree() == 0);
            let pure =
                call.terms().map(|(m, _)| m).filter(|m| m.factors().all(|i| Some(i) == variable));
            pure.map(Monomial::degree).max().filter(|_| is_positive)
        }
        _ => None,
    };
    let decay = monomial.calls().iter().map(decay).sum::<Option<usize>>();
    monomial.powers().count() <= 1 && decay.is_some_and(|decay| monomial.factors().count() <= decay)
}
