//! A sum over the whole grid, such as an integral, as a function of the modes' coefficients.

use crate::linalg::vector::dot;
use crate::linalg::{Pattern, tall};
use crate::poly::Polynomial;
use faer::{Mat, MatRef};

/// The terms up to the second degree, which may hold differences, are projected exactly.
pub(super) struct Functional {
    /// Symmetric, in the coefficients followed by 1.
    quadratic: Mat<f64>,
}

impl Functional {
    /// Also returns the higher terms and those with functions, each times the `weight` of its first unknown.
    pub(super) fn new(
        polynomial: &Polynomial,
        place: impl Fn(usize) -> usize,
        basis: MatRef<'_, f64>,
        weights: &[f64],
    ) -> (Self, Polynomial) {
        let (size, last) = (basis.nrows(), basis.ncols() - 1);
        let (mut constant, mut linear) = (0.0, vec![0.0; size]);
        let (mut products, mut higher) = (Vec::new(), Vec::new());
        for (monomial, &coefficient) in polynomial.terms() {
            let mut places = monomial.factors().map(&place);
            match (monomial.degree(), places.next(), places.next()) {
                (0, ..) => constant += coefficient,
                (1, Some(i), _) => linear[i] = coefficient,
                (2, Some(i), Some(j)) => products.push(([i.max(j), i.min(j)], coefficient)),
                _ => {
                    let weight = monomial.variables().map(&place).min().map_or(1.0, |i| weights[i]);
                    higher
                        .extend((weight != 0.0).then(|| (monomial.clone(), weight * coefficient)));
                    // The sample need only sum what vanishes on a wall, as the modes do.
                    let level = monomial.times_in(coefficient, |_| 0.0);
                    constant += if level.is_finite() { (1.0 - weight) * level } else { 0.0 };
                }
            }
        }
        products.sort_unstable_by_key(|(place, _)| *place);
        let (places, values): (Vec<_>, Vec<_>) = products.into_iter().unzip();
        let mut half = tall::form(basis, &Pattern::from_sorted(size, size, places), &values, basis);
        for (k, slope) in tall::combination(basis.transpose(), &linear).into_iter().enumerate() {
            half[(k, last)] += slope;
        }
        half[(last, last)] += constant;
        (
            Self { quadratic: 0.5 * (&half + half.transpose()) },
            Polynomial::from_terms(higher).renumber(place),
        )
    }

    /// The value and the gradient of the projected terms.
    pub(super) fn at(&self, coefficients: &[f64]) -> (f64, Vec<f64>) {
        let extended = [coefficients, &[1.0]].concat();
        let half = tall::combination(self.quadratic.as_ref(), &extended);
        (dot(&half, &extended), half[..coefficients.len()].iter().map(|x| 2.0 * x).collect())
    }
}
