//! The roots as rational functions of the roots of one polynomial.
//!
//! F. Rouillier, "Solving zero-dimensional systems through the rational univariate representation",
//! Appl. Algebra Engrg. Comm. Comput. 9 (1999), 433–461.

mod image;
mod quadratic;
mod representation;
mod verify;

pub use representation::Representation;
pub(super) use representation::derivative;
pub(super) use verify::common_roots;

use super::Ideal;
use super::f4::Quotient;
use super::halt::Run;
use super::modular::{Field, Images, LANES, Primes, lift};
use crate::Monitor;
use dashu_int::IBig;
use image::Parametrization;
use quadratic::QuadraticSystem;

impl Representation {
    /// Finds and verifies the representation. Returns `None` if a random choice was unlucky.
    pub(super) fn find(
        ideal: &Ideal,
        quotient: &mut Quotient,
        primes: &mut Primes,
        monitor: &Monitor,
    ) -> Run<Option<Self>> {
        let system = QuadraticSystem::new(ideal);
        let Some(chosen) = Parametrization::choose(quotient, &system.monomials, primes, monitor)?
        else {
            return Ok(None);
        };
        let trace = quotient.basis.trace().pruned(chosen.slots());
        let image = |field: &Field<LANES>| {
            chosen.image(field, &trace.replay(field, monitor)?, monitor).map(|i| i.values)
        };
        let count = chosen.roots * (1 + system.monomials.len());
        let Some(lifted) =
            lift(Images::new(count, trace.coefficients())?, &image, primes, monitor)?
        else {
            return Ok(None);
        };

        let ascending = |descending: &[IBig]| descending.iter().rev().cloned().collect::<Vec<_>>();
        let mut numerators: Vec<_> =
            lifted.numerators.chunks(chosen.roots).map(ascending).collect();
        let mut eliminant = numerators.remove(0);
        eliminant.push(lifted.denominator);
        let mut candidate = Self { form: chosen.form, eliminant, numerators };
        let holds = verify::holds(&candidate, &system, primes, monitor)?;
        candidate.numerators.truncate(ideal.variables);
        Ok(holds.then_some(candidate))
    }
}
