//! The equations rewritten with degree two, by giving names to monomials.
//!
//! Substituting a representation into an equation of degree d multiplies both its degree and the
//! size of its coefficients by d. With a numerator for each named monomial, they only double.

use crate::poly::Monomial;
use crate::roots::groebner::Ideal;
use dashu_int::IBig;
use rustc_hash::FxHashMap;

/// A coefficient times two factors: 0 stands for the number 1, and i + 1 for named monomial i.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) coefficient: IBig,
    pub(super) factors: [usize; 2],
}

#[derive(Debug, Default)]
pub(super) struct QuadraticSystem {
    /// The named monomials, of which the variables are the first.
    pub(super) monomials: Vec<Monomial>,
    /// Sums that vanish: the equations, and the definition of each further monomial.
    pub(super) relations: Vec<Vec<Term>>,
    factors: FxHashMap<Monomial, usize>,
}

impl QuadraticSystem {
    pub(super) fn new(ideal: &Ideal) -> Self {
        let monomials: Vec<_> = (0..ideal.variables).map(|i| Monomial::product([i])).collect();
        let factors = [Monomial::one()].iter().chain(&monomials).cloned().zip(0..).collect();
        let mut system = Self { monomials, relations: Vec::new(), factors };
        for equation in &ideal.equations {
            let term =
                |(m, c): (_, &IBig)| Term { coefficient: c.clone(), factors: system.halves(m) };
            let relation = equation.terms().map(term).collect();
            system.relations.push(relation);
        }
        system
    }

    fn halves(&mut self, monomial: &Monomial) -> [usize; 2] {
        let half = monomial.degree() / 2;
        let halves = [
            Monomial::product(monomial.factors().take(half)),
            Monomial::product(monomial.factors().skip(half)),
        ];
        halves.map(|half| self.factor(half))
    }

    fn factor(&mut self, monomial: Monomial) -> usize {
        if let Some(&known) = self.factors.get(&monomial) {
            return known;
        }
        let product = Term { coefficient: IBig::ONE, factors: self.halves(&monomial) };
        self.monomials.push(monomial.clone());
        let factor = self.monomials.len();
        self.factors.insert(monomial, factor);
        self.relations
            .push(vec![product, Term { coefficient: IBig::NEG_ONE, factors: [0, factor] }]);
        factor
    }
}
