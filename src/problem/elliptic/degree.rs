//! Brouwer's degree of the equations, where their leading terms decide it.

use super::{Elliptic, Goal};

impl Elliptic {
    /// The sum of (−1)^index over all roots, if they are regular.
    ///
    /// Far out the terms of highest degree rule. If they point inwards the sum is 1, and if they are
    /// an even power with one sign everywhere, they miss a direction and it is 0.
    pub(crate) fn degree(&self) -> Option<i64> {
        if self.goal != Goal::Roots || !self.layout.scalars.is_empty() || self.is_constrained() {
            return None;
        }
        let highest = self.given(0).degree();
        let mut signs = (0..self.size()).map(|i| {
            let (own, equation) = (self.layout.order[i], self.given(i));
            let leading = || equation.terms().filter(|(monomial, _)| monomial.degree() >= highest);
            let (_, pure) =
                leading().find(|(monomial, _)| monomial.exponent(own) as usize == highest)?;
            let agree = leading().all(|(monomial, coefficient)| {
                let is_even = monomial.powers().all(|p| p.variable == own || p.exponent % 2 == 0);
                is_even && monomial.degree() == highest && coefficient * pure > 0.0
            });
            agree.then_some(pure * self.weights[i] > 0.0)
        });
        let outwards = signs.next()??;
        (highest > 1 && signs.all(|sign| sign == Some(outwards))).then_some(())?;
        if highest % 2 == 0 { Some(0) } else { (!outwards).then_some(1) }
    }
}
