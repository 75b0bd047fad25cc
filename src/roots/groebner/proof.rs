//! Proofs that a verified list of roots is complete.
//!
//! The degree modulo a prime does not bound the degree over the rationals: px² − x has one root
//! modulo p and two in all. Two arguments do bound it.
//!
//! - If the degree modulo p is the product of the equations' degrees, no root is at infinity
//!   modulo p. The resultant of the leading forms is then not zero, so the same holds over the
//!   rationals, and Bézout's theorem gives the same degree there.
//! - The trace can be replayed over the rationals. Whatever it computes is in the ideal, so the
//!   monomials outside its leading ones span the quotient ring. That needs none of the reductions
//!   to zero that showing it to be a Gröbner basis would.

use super::f4::{ModularBasis, Quotient, Reduction, SparseVector, Step, Trace};
use super::halt::{MAX_BYTES, Run};
use super::integers::primitive;
use super::modular::Fractions;
use super::univariate::derivative;
use super::{Equation, Representation};
use crate::{Monitor, Phase, Progress};
use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd};

/// Why a proof was not finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// It ran out of work, memory or time.
    GaveUp,
    /// The rationals do not follow the trace, or have further roots: the prime was unlucky.
    Refuted,
}

/// Exact arithmetic that counts its work, in products of two 64-bit words.
pub(super) struct Prover<'a> {
    work_left: u64,
    monitor: &'a Monitor,
}

fn words(number: &IBig) -> u64 {
    number.bit_len() as u64 / 64 + 1
}

impl<'a> Prover<'a> {
    pub(super) fn new(work: u64, monitor: &'a Monitor) -> Self {
        Self { work_left: work, monitor }
    }

    /// Shows that the leading monomials modulo the prime are leading monomials over the rationals.
    pub(super) fn bound_degree(&mut self, basis: &ModularBasis) -> Result<(), Failure> {
        self.replay(&basis.trace_of_leading_terms()).map(drop)
    }

    /// Shows that every root is listed where some are multiple, so that counting does not.
    ///
    /// Each root is listed if f(T) and each xᵢ·f′(T) − gᵢ(T) vanish at it, as they do if a power
    /// of each is in the ideal.
    pub(super) fn cover_roots(
        &mut self,
        quotient: &mut Quotient,
        listed: &Representation,
    ) -> Result<(), Failure> {
        // The matrices are learned before their exact arithmetic is paid for.
        self.pay((listed.form.len() * quotient.degree().pow(3)) as u64)?;
        let variables = (0..listed.form.len()).map(Equation::variable);
        let form = variables.clone().zip(&listed.form).map(|(x, c)| x.scaled(c)).sum();
        let matrices = [form]
            .into_iter()
            .chain(variables)
            .map(|p| quotient.multiplication_by(&p, self.monitor));
        let matrices = matrices.collect::<Run<Vec<_>>>().map_err(|_| Failure::GaveUp)?;
        let outputs = matrices.iter().flatten().map(|vector| vector.slot);
        // The leading terms are needed to know that the basis monomials span the ring.
        let trace = quotient.basis.trace().pruned(outputs.chain(quotient.basis.slots()));
        let slots = self.replay(&trace)?;
        self.show_nilpotent(&matrices, &slots, listed)
    }

    fn show_nilpotent(
        &mut self,
        matrices: &[Vec<SparseVector>],
        slots: &[Fractions],
        listed: &Representation,
    ) -> Result<(), Failure> {
        let (form, slope) = (&matrices[0], derivative(&listed.eliminant));
        let highest_multiplicity = form.len() - listed.root_count() + 1;
        for (index, matrix) in matrices.iter().enumerate() {
            let mut power = Fractions::zeros(form.len());
            power.numerators[0] = IBig::ONE;
            for _ in 0..highest_multiplicity {
                let mut at_form = |polynomial: &[IBig]| {
                    let mut sum = Fractions::zeros(form.len());
                    for coefficient in polynomial.iter().rev() {
                        sum = self.multiply(form, slots, &sum)?;
                        self.add(&mut sum, coefficient.clone(), &IBig::ONE, &power, 0..)?;
                    }
                    Ok(sum)
                };
                power = if index == 0 {
                    at_form(&listed.eliminant)?
                } else {
                    let (numerator, slope) =
                        (at_form(&listed.numerators[index - 1])?, at_form(&slope)?);
                    let mut difference = self.multiply(matrix, slots, &slope)?;
                    self.add(&mut difference, IBig::NEG_ONE, &IBig::ONE, &numerator, 0..)?;
                    difference
                };
                if power.is_zero() {
                    break;
                }
            }
            if !power.is_zero() {
                return Err(Failure::Refuted);
            }
        }
        Ok(())
    }

    /// The product of `element` and the polynomial whose multiples of the basis are `matrix`.
    fn multiply(
        &mut self,
        matrix: &[SparseVector],
        slots: &[Fractions],
        element: &Fractions,
    ) -> Result<Fractions, Failure> {
        let mut product = Fractions::zeros(matrix.len());
        for (row, factor) in matrix.iter().zip(&element.numerators).filter(|(_, x)| !x.is_zero()) {
            self.add(
                &mut product,
                factor.clone(),
                &IBig::ONE,
                &slots[row.slot],
                row.indices.iter().copied(),
            )?;
        }
        product.denominator *= &element.denominator;
        self.lowest_terms(product)
    }

    /// The coefficients in each slot, over the rationals.
    fn replay(&mut self, trace: &Trace) -> Result<Vec<Fractions>, Failure> {
        let mut slots = vec![Fractions::zeros(0); trace.slots];
        for input in &trace.inputs {
            slots[input.slot].numerators = input.coefficients.clone();
        }
        let total = trace.steps.iter().map(|step| step.reductions.len() as u64).sum();
        let products = |step: &Step| step.reductions.iter().map(|r| step.products(r)).sum::<u64>();
        let mut products_left: u64 = trace.steps.iter().map(products).sum();
        let (mut done, mut bytes) = (0, 0);
        for step in &trace.steps {
            let (work_before, mut entries) = (self.work_left, 0);
            for reduction in &step.reductions {
                let result = self.reduce(step, reduction, &slots)?;
                bytes += result.numerators.iter().map(|n| n.bit_len() / 8).sum::<usize>();
                slots[step.row(reduction.result).slot] = result;
                done += 1;
                self.monitor.report(Progress::new(Phase::Proof, done).of(total));

                // The numbers tend to grow, so the rest will hardly be cheaper than this step.
                products_left -= step.products(reduction);
                entries += step.products(reduction) + step.width as u64;
                let forecast =
                    products_left.saturating_mul((work_before - self.work_left) / entries);
                if forecast > self.work_left || bytes > MAX_BYTES {
                    log::debug!("gave up the exact replay after {done} of {total} rows");
                    return Err(Failure::GaveUp);
                }
            }
        }
        Ok(slots)
    }

    fn reduce(
        &mut self,
        step: &Step,
        reduction: &Reduction,
        slots: &[Fractions],
    ) -> Result<Fractions, Failure> {
        let source = step.row(reduction.source);
        let mut row = Fractions::zeros(step.width);
        self.add(
            &mut row,
            IBig::ONE,
            &IBig::ONE,
            &slots[source.slot],
            source.columns.iter().copied(),
        )?;
        for &number in &reduction.reducers {
            let reducer = step.row(number);
            let (entry, denominator) =
                (-&row.numerators[reducer.columns[0] as usize], row.denominator.clone());
            self.add(
                &mut row,
                entry,
                &denominator,
                &slots[reducer.slot],
                reducer.columns.iter().copied(),
            )?;
        }
        let kept = step.row(reduction.result).columns.iter();
        let numerators: Vec<IBig> =
            kept.map(|&c| std::mem::take(&mut row.numerators[c as usize])).collect();
        if !row.is_zero() || (reduction.monic && numerators[0].is_zero()) {
            return Err(Failure::Refuted);
        }
        let denominator = if reduction.monic { numerators[0].clone() } else { row.denominator };
        self.lowest_terms(Fractions { numerators, denominator })
    }

    /// Adds `numerator`/`denominator` times `summand` to some of the entries of `sum`. The
    /// denominator divides that of the sum.
    fn add(
        &mut self,
        sum: &mut Fractions,
        numerator: IBig,
        denominator: &IBig,
        summand: &Fractions,
        positions: impl Iterator<Item = u32>,
    ) -> Result<(), Failure> {
        if numerator.is_zero() {
            return Ok(());
        }
        let factor = numerator * (&sum.denominator / denominator);
        self.charge(&factor, std::iter::repeat_n(&summand.denominator, 8))?;
        let common = IBig::from((&factor).gcd(&summand.denominator));
        let (factor, scale) = (factor / &common, &summand.denominator / common);
        if !scale.is_one() {
            self.charge(&scale, sum.numerators.iter().filter(|entry| !entry.is_zero()))?;
            sum.numerators.iter_mut().for_each(|entry| *entry *= &scale);
            sum.denominator *= scale;
        }
        self.charge(&factor, summand.numerators.iter())?;
        for (entry, position) in summand.numerators.iter().zip(positions) {
            sum.numerators[position as usize] += entry * &factor;
        }
        Ok(())
    }

    fn lowest_terms(&mut self, fractions: Fractions) -> Result<Fractions, Failure> {
        let Fractions { mut numerators, denominator } = fractions;
        self.charge(&denominator, numerators.iter())?;
        numerators.push(denominator);
        let mut numerators = primitive(numerators);
        let denominator = numerators.pop().unwrap_or(IBig::ONE);
        Ok(Fractions { numerators, denominator })
    }

    /// Pays for multiplying each of `others` by `factor`.
    fn charge<'b>(
        &mut self,
        factor: &IBig,
        others: impl Iterator<Item = &'b IBig>,
    ) -> Result<(), Failure> {
        /// What allocating and adding a product costs.
        const OVERHEAD: u64 = 50;
        self.pay(others.map(|other| words(factor) * words(other) + OVERHEAD).sum())
    }

    fn pay(&mut self, work: u64) -> Result<(), Failure> {
        let left = self.work_left.checked_sub(work).filter(|_| !self.monitor.should_stop());
        self.work_left = left.ok_or(Failure::GaveUp)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::Ideal;
    use super::super::modular::Primes;
    use super::*;

    fn number(value: impl Into<IBig>) -> Equation {
        Equation::constant(value.into())
    }

    fn basis(equations: [Equation; 2]) -> ModularBasis {
        let ideal = Ideal { equations: equations.into(), variables: 2 };
        ModularBasis::new(&ideal, &mut Primes::new(0), &Monitor::default()).unwrap()
    }

    #[test]
    fn a_degree_that_is_too_low_modulo_the_prime_is_refuted() {
        let [x, y] = [0, 1].map(Equation::variable);
        let [prime] = Primes::new(0).draw();
        let bound = |coefficient: u32| {
            let basis = basis([
                number(coefficient) * &x * &y - &x + &y - number(1),
                &x * &y + &y - number(2),
            ]);
            Prover::new(u64::MAX, &Monitor::default()).bound_degree(&basis)
        };
        assert_eq!(bound(prime + 2), Ok(()));
        assert_eq!(bound(prime + 1), Err(Failure::Refuted));
    }

    #[test]
    fn a_list_that_lacks_a_root_is_refuted() {
        let whole = |numbers: &[i32]| numbers.iter().map(|&n| IBig::from(n)).collect::<Vec<_>>();
        // The root (3, 2) alone, with T = y.
        let listed = Representation {
            form: whole(&[0, 1]),
            eliminant: whole(&[-2, 1]),
            numerators: vec![whole(&[3]), whole(&[2])],
        };
        let cover = |xs: [i32; 2], ys: [i32; 2]| {
            let vanishing = |variable, at: [i32; 2]| {
                at.map(|a| Equation::variable(variable) - number(a)).into_iter().product()
            };
            let equations = [vanishing(0, xs), vanishing(1, ys)];
            Prover::new(u64::MAX, &Monitor::default())
                .cover_roots(&mut Quotient::new(basis(equations)), &listed)
        };
        assert_eq!(cover([3, 3], [2, 2]), Ok(()));
        assert_eq!(cover([3, 3], [2, 1]), Err(Failure::Refuted));
        assert_eq!(cover([3, 4], [2, 2]), Err(Failure::Refuted));
    }
}
