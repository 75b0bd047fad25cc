//! The exact check that a representation describes distinct roots of the equations.
//!
//! A relation holds at every root if f divides the polynomial H that is left once the numerators
//! are put in and f′² is cleared. The check finds a q with H ≡ q·f modulo a product of primes M,
//! and then bounds the coefficients of H − q·f below M, so that they are zero. The primes affect
//! only whether the check succeeds, never whether it is right.

use super::quadratic::{QuadraticSystem, Term};
use super::{Representation, derivative};
use crate::roots::groebner::halt::{Run, checkpoint};
use crate::roots::groebner::integers::primitive;
use crate::roots::groebner::modular::{Field, Images, LANES, PRIME_BITS, Primes, Residue};
use crate::{Monitor, Phase, Progress};
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use rayon::prelude::*;

/// Whether each root of f gives a root of `system`, and no two give the same.
pub(super) fn holds(
    candidate: &Representation,
    system: &QuadraticSystem,
    primes: &mut Primes,
    monitor: &Monitor,
) -> Run<bool> {
    let (roots, slope) = (candidate.root_count(), derivative(&candidate.eliminant));
    if common_roots(&candidate.eliminant, &slope, primes) > 0 {
        return Ok(false);
    }
    let shifted: Vec<IBig> = [IBig::ZERO].iter().chain(&slope).cloned().collect();
    let factors: Vec<&Vec<IBig>> =
        [&slope].into_iter().chain(&candidate.numerators).chain([&shifted]).collect();
    // Σ cᵢxᵢ = T tells the points apart.
    let form = candidate.form.iter().cloned().zip(1..).chain([(IBig::NEG_ONE, factors.len() - 1)]);
    let form: Vec<Term> =
        form.map(|(coefficient, i)| Term { coefficient, factors: [0, i] }).collect();
    let relations: Vec<&Vec<Term>> = system.relations.iter().chain([&form]).collect();

    let sizes: Vec<usize> = factors.iter().map(|factor| norm(factor).bit_len()).collect();
    let term_norm =
        |t: &Term| (&t.coefficient).unsigned_abs() << (sizes[t.factors[0]] + sizes[t.factors[1]]);
    let height: UBig = relations.iter().flat_map(|relation| relation.iter().map(term_norm)).sum();
    // By Gauss's lemma a primitive divisor leaves a whole quotient, and by Mignotte's bound the
    // product of their norms is at most 2^deg(H) times the norm of H.
    let divisor = primitive(candidate.eliminant.clone());
    let needed = (height.bit_len() + 2 * roots + 2).div_ceil(PRIME_BITS as usize - 1);

    let grouped: Vec<Vec<Group>> =
        relations.iter().map(|relation| group(relation, factors.len())).collect();
    let image = |field: &Field<LANES>| quotients(&grouped, &factors, &divisor, field, monitor);
    let mut images = Images::new(relations.len() * roots, factors.len() * roots)?;
    while images.primes() < needed {
        let batches = (needed - images.primes()).div_ceil(LANES).min(4 * monitor.threads());
        if !images.extend(batches, &image, primes)? {
            return Ok(false);
        }
        monitor.report(
            Progress::new(Phase::Groebner, images.primes().min(needed) as u64).of(needed as u64),
        );
    }

    let combined = images.combined();
    let size = |index| {
        let residue = combined.residue(index);
        checkpoint(monitor).map(|()| (combined.modulus() - &residue).min(residue))
    };
    let quotient_norm =
        |relation: usize| (relation * roots..(relation + 1) * roots).map(size).sum::<Run<UBig>>();
    let norms =
        (0..relations.len()).into_par_iter().map(quotient_norm).collect::<Run<Vec<UBig>>>()?;
    let largest = norms.into_iter().max().unwrap_or_default();
    Ok(largest * norm(&divisor) + height < *combined.modulus())
}

/// A bound on the degree of gcd(f, g), which is sharp unless several primes are all unlucky.
pub(crate) fn common_roots(f: &[IBig], g: &[IBig], primes: &mut Primes) -> usize {
    let field = Field::<LANES>::new(primes.draw());
    // Making f monic drops the primes that would lower its degree.
    let divisor = field.gcd(&field.monic(field.integers(f)), &field.trimmed(field.integers(g)));
    if (0..LANES).any(|lane| field.is_lucky(lane)) { divisor.len() - 1 } else { f.len() - 1 }
}

/// The terms of a relation that share a factor, and so one long product.
struct Group {
    shared: usize,
    coefficients: Vec<IBig>,
    others: Vec<usize>,
}

fn group(relation: &[Term], factors: usize) -> Vec<Group> {
    let mut terms: Vec<&Term> = relation.iter().collect();
    let mut groups = Vec::new();
    while !terms.is_empty() {
        let mut uses = vec![0; factors];
        terms.iter().flat_map(|term| term.factors).for_each(|factor| uses[factor] += 1);
        let shared = (0..factors).max_by_key(|&factor| uses[factor]).unwrap_or(0);
        let members = terms.extract_if(.., |term| term.factors.contains(&shared));
        let (coefficients, others) = members
            .map(|term| (term.coefficient.clone(), term.factors[0] + term.factors[1] - shared))
            .unzip();
        groups.push(Group { shared, coefficients, others });
    }
    groups
}

/// The coefficients of −H/f for each relation, or nothing if a division leaves a remainder.
fn quotients(
    relations: &[Vec<Group>],
    factors: &[&Vec<IBig>],
    divisor: &[IBig],
    field: &Field<LANES>,
    monitor: &Monitor,
) -> Run<Vec<Residue<LANES>>> {
    let (roots, divisor) = (divisor.len() - 1, field.integers(divisor));
    let reduce = |factor: &&Vec<IBig>| checkpoint(monitor).map(|()| field.integers(factor));
    let factors = factors.iter().map(reduce).collect::<Run<Vec<_>>>()?;
    let mut quotients = Vec::new();
    for groups in relations {
        let mut negated = Vec::new();
        for Group { shared, coefficients, others } in groups {
            checkpoint(monitor)?;
            let coefficients = field.integers(coefficients);
            let mut column = vec![[0; LANES]; others.len()];
            let sum = (0..=roots).map(|k| {
                for (entry, &other) in column.iter_mut().zip(others) {
                    *entry = factors[other].get(k).copied().unwrap_or_default();
                }
                field.dot(&coefficients, &column)
            });
            // Only T·f′ has degree `roots`, and only f′ multiplies it, so no term is cut off.
            negated = field.minus_product(
                &negated,
                &sum.collect::<Vec<_>>(),
                &factors[*shared],
                2 * roots,
            );
        }
        let mut quotient = field.quotient(&negated, &divisor);
        if !field.minus_product(&negated, &quotient, &divisor, roots).is_empty() {
            return Ok(Vec::new());
        }
        quotient.resize(roots, [0; LANES]);
        quotients.extend(quotient);
    }
    Ok(quotients)
}

/// The sum of the coefficients' sizes.
fn norm(polynomial: &[IBig]) -> UBig {
    polynomial.iter().map(UnsignedAbs::unsigned_abs).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::roots::groebner::{Equation, Ideal};

    /// Checks a representation of the roots of x² = 2 and y = 3x, with T = x.
    fn accepts(eliminant: &[i128], x: &[i128], y: &[i128]) -> bool {
        let constant = |value: i32| Equation::constant(value.into());
        let (first, second) = (Equation::variable(0), Equation::variable(1));
        let equations = vec![&first * &first - constant(2), second - first * constant(3)];
        let system = QuadraticSystem::new(&Ideal { equations, variables: 2 });
        let whole = |p: &[i128]| p.iter().map(|&c| IBig::from(c)).collect::<Vec<_>>();
        let candidate = Representation {
            form: whole(&[1, 0]),
            eliminant: whole(eliminant),
            numerators: vec![whole(x), whole(y)],
        };
        holds(&candidate, &system, &mut Primes::new(0), &Monitor::default()).unwrap()
    }

    #[test]
    fn only_a_true_representation_is_accepted() {
        assert!(accepts(&[-2, 0, 1], &[4, 0], &[12, 0]));
        assert!(accepts(&[-10, 0, 5], &[20, 0], &[60, 0]), "a common factor changes nothing");
        assert!(!accepts(&[-2, 0, 1], &[4, 0], &[13, 0]), "y is wrong");
        assert!(!accepts(&[-3, 0, 1], &[6, 0], &[18, 0]), "x is wrong");
        assert!(!accepts(&[-2, 0, 1], &[-4, 0], &[-12, 0]), "T is not the form's value");
        assert!(!accepts(&[4, 0, -4, 0, 1], &[0; 4], &[0; 4]), "f has double roots");
    }

    #[test]
    fn an_error_that_the_first_primes_cannot_see_is_found() {
        let [_, primes] = {
            let mut source = Primes::new(0);
            [source.draw::<LANES>(), source.draw()]
        };
        let hidden: i128 = primes[..4].iter().map(|&p| i128::from(p)).product();
        assert!(!accepts(&[-2, 0, 1], &[4, 0], &[12 + hidden, 0]));
    }
}
