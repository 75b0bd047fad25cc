//! The reduced Gröbner basis over the rationals.

use super::f4::{ModularBasis, Shape};
use super::halt::{Run, checkpoint};
use super::modular::{Field, Images, LANES, Primes, lift};
use super::{Dimension, Ideal};
use crate::poly::{Monomial, Polynomial, Rational};
use crate::{Monitor, Stop};

/// The result of [`basis`](super::basis).
///
/// The order is graded reverse lexicographic, with the first variable the greatest. The basis is
/// reconstructed from its images modulo primes and confirmed by a separate computation modulo one
/// more, so it is right with high probability, but not proven.
#[derive(Clone, Debug, PartialEq)]
pub struct Basis {
    stop: Stop,
    shape: Option<Shape>,
    polynomials: Vec<Polynomial<Rational>>,
    leading_monomials: Vec<Monomial>,
}

impl Basis {
    /// Why the run ended. A run that was stopped has no polynomials.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The monic polynomials, by ascending leading monomial.
    pub fn polynomials(&self) -> &[Polynomial<Rational>] {
        &self.polynomials
    }

    /// The leading monomial of each polynomial.
    pub fn leading_monomials(&self) -> &[Monomial] {
        &self.leading_monomials
    }

    /// The dimension of the set of roots, unless the run was stopped.
    pub fn dimension(&self) -> Option<Dimension> {
        self.shape.map(|shape| shape.dimension)
    }

    /// The degree of the ideal, unless the run was stopped.
    pub fn degree(&self) -> Option<u64> {
        self.shape.map(|shape| shape.degree)
    }

    pub(super) fn stopped(stop: Stop) -> Self {
        Self { stop, shape: None, polynomials: Vec::new(), leading_monomials: Vec::new() }
    }

    /// Returns `None` if a prime was unlucky.
    pub(super) fn find(ideal: &Ideal, primes: &mut Primes, monitor: &Monitor) -> Run<Option<Self>> {
        let learned = ModularBasis::new(ideal, primes, monitor)?;
        let slots: Vec<_> = learned.slots().collect();
        let supports: Vec<Vec<Monomial>> =
            slots.iter().map(|&slot| learned.support(slot).collect()).collect();
        let trace = learned.trace().pruned(learned.slots());
        let image = |field: &Field<LANES>| {
            let values = trace.replay(field, monitor)?;
            Ok(slots.iter().flat_map(|&slot| &values[slot]).copied().collect())
        };
        let images = Images::new(supports.iter().map(Vec::len).sum(), trace.coefficients())?;
        let Some(lifted) = lift(images, &image, primes, monitor)? else { return Ok(None) };

        // The trace skips what reduced to zero the first time, and this run does not.
        let witness = ModularBasis::new(ideal, primes, monitor)?;
        let field = witness.field();
        let denominator = field.integer(&lifted.denominator);
        let values = witness.slots().flat_map(|slot| &witness.values()[slot]);
        let agrees = witness
            .slots()
            .map(|slot| witness.support(slot).collect::<Vec<_>>())
            .eq(supports.iter().cloned())
            && values
                .zip(&lifted.numerators)
                .all(|(&x, n)| field.mul(x, denominator) == field.integer(n));
        if !agrees {
            return Ok(None);
        }

        let mut coefficients = lifted
            .numerators
            .into_iter()
            .map(|n| Rational::from_parts_signed(n, lifted.denominator.clone()));
        let leading_monomials = supports.iter().map(|support| support[0].clone()).collect();
        let mut polynomials = Vec::new();
        for support in supports {
            checkpoint(monitor)?;
            polynomials.push(Polynomial::from_terms(support.into_iter().zip(&mut coefficients)));
        }
        Ok(Some(Self {
            stop: Stop::Done,
            shape: Some(learned.shape(monitor)?),
            polynomials,
            leading_monomials,
        }))
    }
}
