//! Monomial bases, and the reduction of monomials by x² = a·x and x² = b.

use crate::poly::{Monomial, Polynomial};
use rustc_hash::FxHashMap;

/// The number of monomials of at most this degree. It may be infinite.
pub(crate) fn monomial_count(variables: usize, degree: usize) -> f64 {
    let (few, many) = (variables.min(degree), variables.max(degree) as f64);
    (1..=few).fold(1.0, |count, i| count * (many + i as f64) / i as f64)
}

/// The equality `lead·(x² − factor·xᵈ) = 0`, with d = 0 or 1.
#[derive(Clone, Copy, Debug)]
struct Rule {
    equality: usize,
    lead: f64,
    factor: f64,
    degree: u32,
}

/// The equalities that replace the square of a variable by one lower term, as x² = x and x² = 1
/// do. Such a variable is never squared in a basis or a moment.
#[derive(Clone, Debug, Default)]
pub(crate) struct SquareRules(FxHashMap<usize, Rule>);

impl SquareRules {
    pub(crate) fn find(equalities: &[Polynomial]) -> Self {
        let mut rules = FxHashMap::default();
        for (equality, h) in equalities.iter().enumerate().filter(|(_, h)| h.terms().len() == 2) {
            let terms: Vec<_> = h.terms().collect();
            if let (&[(low, &value), (high, &lead)], &[variable]) = (&terms[..], &h.variables()[..])
                && high.degree() == 2
                && (0.25..=4.0).contains(&(value / lead).abs())
            {
                let (factor, degree) = (-value / lead, low.degree() as u32);
                rules.entry(variable).or_insert(Rule { equality, lead, factor, degree });
            }
        }
        Self(rules)
    }

    /// The indices of the equalities that are rules.
    pub(crate) fn equalities(&self) -> impl Iterator<Item = usize> {
        self.0.values().map(|rule| rule.equality)
    }

    /// How many monomials [`basis`](Self::basis) returns.
    pub(crate) fn basis_size(&self, variables: &[usize], degree: usize) -> f64 {
        let ruled = variables.iter().filter(|variable| self.0.contains_key(variable)).count();
        let (mut choices, mut size) = (1.0, 0.0);
        for chosen in 0..=ruled.min(degree) {
            size += choices * monomial_count(variables.len() - ruled, degree - chosen);
            choices *= (ruled - chosen) as f64 / (chosen + 1) as f64;
        }
        size
    }

    /// The reduced monomials in `variables`, which ascend, by rising degree up to `degree`.
    pub(crate) fn basis(&self, variables: &[usize], degree: usize) -> Vec<Monomial> {
        let mut basis = vec![Monomial::one()];
        let mut start = 0;
        for _ in 0..degree {
            let end = basis.len();
            for index in start..end {
                let last = basis[index].factors().next_back();
                for &variable in &variables[variables.partition_point(|&v| Some(v) < last)..] {
                    if Some(variable) != last || !self.0.contains_key(&variable) {
                        basis.push(&basis[index] * &Monomial::product([variable]));
                    }
                }
            }
            start = end;
        }
        basis
    }

    /// The reduced monomial, and the coefficient with which it equals `monomial`.
    pub(crate) fn reduce(&self, monomial: Monomial) -> (Monomial, f64) {
        self.divide(monomial, 1.0, |_, _, _| ())
    }

    /// Reduces a term, and gives `quotient` each multiple of an equality that this subtracts.
    pub(crate) fn divide(
        &self,
        mut monomial: Monomial,
        mut value: f64,
        mut quotient: impl FnMut(usize, &Monomial, f64),
    ) -> (Monomial, f64) {
        while let Some((variable, rule)) = self.rule_for(&monomial) {
            let once = monomial.without(variable).unwrap_or_default();
            let twice = once.without(variable).unwrap_or_default();
            quotient(rule.equality, &twice, value / rule.lead);
            monomial = if rule.degree == 1 { once } else { twice };
            value *= rule.factor;
        }
        (monomial, value)
    }

    fn rule_for(&self, monomial: &Monomial) -> Option<(usize, Rule)> {
        if self.0.is_empty() {
            return None;
        }
        let mut squared = monomial.powers().filter(|power| power.exponent > 1);
        squared.find_map(|power| Some((power.variable, *self.0.get(&power.variable)?)))
    }
}
