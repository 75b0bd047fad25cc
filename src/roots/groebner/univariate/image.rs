//! The representation modulo primes, from the powers of a linear form in the quotient ring.
//!
//! For a random functional ℓ, the series Σ ℓ(v·Tᵏ)/Tᵏ⁺¹ is a fraction Nᵥ/μ, where μ is the
//! minimal polynomial of T. If T is general enough, v takes the value Nᵥ(t)/N₁(t) at the root
//! where T = t, whatever its multiplicity.
//!
//! A. Bostan, B. Salvy and É. Schost, "Fast algorithms for zero-dimensional polynomial systems
//! using duality", Appl. Algebra Engrg. Comm. Comput. 14 (2003), 239–272.

use crate::Monitor;
use crate::poly::Monomial;
use crate::roots::groebner::Equation;
use crate::roots::groebner::f4::{Quotient, Slot, SparseVector};
use crate::roots::groebner::halt::{Run, checkpoint};
use crate::roots::groebner::modular::{Field, Primes, Residue};
use dashu_int::IBig;

/// A linear form, and what is needed to compute its representation from a replayed trace.
#[derive(Debug)]
pub(super) struct Parametrization {
    pub(super) form: Vec<IBig>,
    /// How many distinct values the form takes.
    pub(super) roots: usize,
    /// T times each basis monomial.
    multiplication: Vec<SparseVector>,
    /// The monomials that get a numerator.
    monomials: Vec<SparseVector>,
    /// ℓ of each basis monomial.
    functional: Vec<u32>,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Image<const N: usize> {
    roots: usize,
    /// Whether the powers of T span the quotient ring, which shows that T is general enough.
    generates: bool,
    /// The monic f without its first term, then each numerator, all descending.
    pub(super) values: Vec<Residue<N>>,
}

impl Parametrization {
    /// Finds a form that separates the roots. Small coefficients keep the representation small.
    pub(super) fn choose(
        quotient: &mut Quotient,
        monomials: &[Monomial],
        primes: &mut Primes,
        monitor: &Monitor,
    ) -> Run<Option<Self>> {
        /// The size of the largest coefficients, which fail with a chance of degree²/2²⁷ at most.
        const GENERAL: u32 = 26;
        let (variables, degree) = (quotient.variables(), quotient.degree());
        let monomials = quotient.normal_forms(monomials, monitor)?;
        // A form with its image, unless that depends on ℓ and so does not describe roots.
        let mut attempt = |bits: u32| -> Run<Option<(Self, bool)>> {
            let coefficient = |variable| match bits {
                _ if variable == variables - 1 => IBig::ONE,
                0 => IBig::ZERO,
                _ => IBig::from(primes.below_all() % (2 << bits)) - (1 << bits),
            };
            let form: Vec<IBig> = (0..variables).map(coefficient).collect();
            let terms = form.iter().enumerate().map(|(i, c)| (Monomial::product([i]), c.clone()));
            let multiplication =
                quotient.multiplication_by(&Equation::from_terms(terms), monitor)?;
            let mut this = Self {
                form,
                roots: 0,
                multiplication,
                monomials: monomials.clone(),
                functional: vec![],
            };
            let mut sample = || {
                this.functional = (0..degree).map(|_| primes.below_all()).collect();
                this.image(quotient.basis.field(), quotient.basis.values(), monitor)
            };
            let image = sample()?;
            let is_sound = image.generates || (image.roots > 0 && sample()? == image);
            Ok(is_sound.then_some((Self { roots: image.roots, ..this }, image.generates)))
        };

        let mut root_count = None;
        for bits in [0, 3, 5, 7, 9, 12, 16, 20, GENERAL] {
            let Some((candidate, generates)) = attempt(bits)? else { continue };
            if !generates && root_count.is_none() {
                let general = [attempt(GENERAL)?, attempt(GENERAL)?];
                root_count = general.iter().flatten().map(|(general, _)| general.roots).max();
            }
            if generates || root_count.is_some_and(|count| candidate.roots >= count) {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// The slots that [`image`](Self::image) reads.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.multiplication.iter().chain(&self.monomials).map(|vector| vector.slot)
    }

    pub(super) fn image<const N: usize>(
        &self,
        field: &Field<N>,
        slots: &[Vec<Residue<N>>],
        monitor: &Monitor,
    ) -> Run<Image<N>> {
        let degree = self.multiplication.len();
        let apply = |functional: &[Residue<N>], vector: &SparseVector| match &*slots[vector.slot] {
            [only] if *only == field.one() => functional[vector.indices[0] as usize],
            values => field.dot_sparse(values, &vector.indices, functional),
        };
        // After k rounds this is the functional v ↦ ℓ(v·Tᵏ).
        let mut functional: Vec<Residue<N>> = self.functional.iter().map(|&x| [x; N]).collect();
        let mut powers = Vec::with_capacity(2 * degree);
        let mut sequences = vec![Vec::with_capacity(degree); self.monomials.len()];
        for k in 0..2 * degree {
            checkpoint(monitor)?;
            powers.push(functional[0]);
            for (sequence, monomial) in
                sequences.iter_mut().zip(&self.monomials).filter(|_| k < degree)
            {
                sequence.push(apply(&functional, monomial));
            }
            functional = self.multiplication.iter().map(|row| apply(&functional, row)).collect();
        }

        let minimal = field.minimal_polynomial(&powers);
        let eliminant = field.quotient(&minimal, &field.gcd(&minimal, &field.derivative(&minimal)));
        let Some(roots @ 1..) = eliminant.len().checked_sub(1) else { return Ok(Image::default()) };
        let numerator = |sequence: &[Residue<N>]| {
            let term = |k| field.dot(&minimal[k..], sequence);
            field.trimmed((1..minimal.len()).map(term).collect())
        };
        let Some(inverse) = field.inverse_modulo(&numerator(&powers), &eliminant) else {
            return Ok(Image::default());
        };
        let factor = field.product_modulo(&inverse, &field.derivative(&eliminant), &eliminant);
        let mut values: Vec<Residue<N>> = eliminant[..roots].iter().rev().copied().collect();
        for sequence in &sequences {
            checkpoint(monitor)?;
            let mut coefficients = field.product_modulo(&numerator(sequence), &factor, &eliminant);
            coefficients.resize(roots, [0; N]);
            values.extend(coefficients.iter().rev());
        }
        Ok(Image { roots, generates: minimal.len() == degree + 1, values })
    }
}
