//! All monomials of low degree in a few variables, numbered.

use crate::interval::Interval;
use crate::poly::Monomial;

/// By ascending degree: 1, then each variable in order, and so on.
#[derive(Debug)]
pub(super) struct Monomials {
    pub(super) all: Vec<Monomial>,
    pub(super) degrees: Vec<usize>,
    /// For each but 1: an earlier one, and the variable by which that is multiplied.
    pub(super) steps: Vec<(usize, usize)>,
}

impl Monomials {
    pub(super) fn new(variables: usize, degree: usize) -> Self {
        let (mut all, mut steps) = (vec![Monomial::one()], Vec::new());
        for earlier in 0.. {
            let Some(base) = all.get(earlier).filter(|base| base.degree() < degree).cloned() else {
                break;
            };
            for variable in base.factors().last().unwrap_or(0)..variables {
                all.push(&base * &Monomial::product([variable]));
                steps.push((earlier, variable));
            }
        }
        Self { degrees: all.iter().map(Monomial::degree).collect(), all, steps }
    }

    /// The number of the product of two, unless its degree is too high.
    pub(super) fn product(&self, a: usize, b: usize) -> Option<usize> {
        let product = &self.all[a] * &self.all[b];
        self.all.iter().position(|monomial| *monomial == product)
    }

    /// How many have at most this degree.
    pub(super) fn count(&self, degree: usize) -> usize {
        self.degrees.partition_point(|&other| other <= degree)
    }

    /// The range of each on a box.
    pub(super) fn ranges(&self, region: &[Interval]) -> Vec<Interval> {
        let mut ranges = Vec::with_capacity(self.all.len());
        ranges.push(Interval::ONE);
        for &(earlier, variable) in &self.steps {
            let x = region[variable];
            let range = match earlier.checked_sub(1).map(|at| self.steps[at]) {
                Some((rest, last)) if last == variable => ranges[rest] * x.pow(2),
                _ => ranges[earlier] * x,
            };
            ranges.push(range);
        }
        ranges
    }
}
