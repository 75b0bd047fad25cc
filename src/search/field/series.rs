//! A term as a sum of powers, which shows at what size its functions bend.

use crate::poly::{Call, Monomial, Polynomial, exact};

/// The degree of Taylor's polynomial: the first at which an odd function bends.
const DEGREE: u32 = 3;

/// A term along a ray: each unknown i is `state[i]` times the variable `part_of(i)`.
///
/// A function that is smooth where the ray starts gives way to its Taylor polynomial. Any other, such
/// as |u|^1.5, keeps only its order of growth.
pub(super) fn along(
    monomial: &Monomial,
    coefficient: f64,
    state: &[f64],
    part_of: &dyn Fn(usize) -> usize,
) -> Polynomial {
    let value = monomial.factors().fold(coefficient, |value, i| value * state[i]);
    let plain =
        Polynomial::from_terms([(Monomial::product(monomial.factors().map(part_of)), value)]);
    monomial.calls().iter().fold(plain, |product, call| {
        let terms = call.terms().map(|(inner, c)| along(inner, c.midpoint(), state, part_of));
        terms_of(&(product * expand(call, &terms_of(&terms.sum()))))
    })
}

fn expand(call: &Call, argument: &Polynomial) -> Polynomial {
    let start = argument.coefficient(&Monomial::one());
    if call.function.is_smooth_on(start.into()) {
        let (step, mut derivative) =
            (argument - start, Polynomial::variable(0).call(call.function));
        let (mut sum, mut factorial) = (Polynomial::zero(), 1.0);
        for order in 0..=DEGREE {
            sum += derivative.value_at(&[start]) / factorial * step.pow(order);
            (derivative, factorial) = (derivative.derivative(0), factorial * f64::from(order + 1));
        }
        return sum;
    }
    let largest = argument.terms().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    let power = call.function.homogeneity().zip(largest).map(|(exponent, (monomial, c))| {
        let base = Polynomial::from_terms([(monomial.clone(), exact(1.0))]);
        (Monomial::from(Call::new(call.function, base)), c.abs().powf(exponent))
    });
    Polynomial::from_terms([power.unwrap_or((Monomial::one(), 1.0))])
}

/// The finite terms, without the record of how they were made.
fn terms_of(polynomial: &Polynomial) -> Polynomial {
    let terms = polynomial.terms().filter(|(_, c)| c.is_finite());
    Polynomial::from_terms(terms.map(|(monomial, &c)| (monomial.clone(), c)))
}
