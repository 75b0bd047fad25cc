//! A polynomial in floats stands for what was written, not for its rounded terms.

use crate::common::seeded;
use polyrank::io::{gams, parse_polynomial};
use polyrank::poly::Rational;
use polyrank::roots::SquareSystem;
use polyrank::{Model, Options, Polynomial, Status, enumerate_k_smallest, proof};
use proptest::prelude::*;

/// The same steps taken in floats and in fractions. Each step works on the last result and an earlier one.
fn both(steps: &[(u8, usize, f64)]) -> (Polynomial, Polynomial<Rational>) {
    let mut all: Vec<(Polynomial, Polynomial<Rational>)> =
        (0..2).map(|i| (Polynomial::variable(i), Polynomial::variable(i))).collect();
    for &(kind, other, number) in steps {
        let ((a, p), (b, q)) = (&all[all.len() - 1], &all[other % all.len()]);
        let exact = Rational::try_from(number).unwrap();
        let c = Polynomial::constant(exact.clone());
        let is_low = p.degree() * q.degree().max(2) <= 8;
        all.push(match kind {
            0 => (a + number, p + c),
            1 => (number * a - b, c * p - q),
            2 => (a / number, p * Polynomial::constant(Rational::ONE / exact)),
            3 if is_low => (a * b, p * q),
            4 if is_low => (a.pow(2), p.pow(2)),
            5 => (a.derivative(other % 2) + b, p.derivative(other % 2) + q),
            6 if is_low => (
                a.substitute(|i| if i == 0 { b.clone() } else { Polynomial::variable(i) }),
                p.substitute(|i| if i == 0 { q.clone() } else { Polynomial::variable(i) }),
            ),
            _ => ([a.clone(), -b, number.into(), a.clone()].into_iter().sum(), p - q + c + p),
        });
    }
    all.pop().unwrap()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_operation_is_exact(
        steps in prop::collection::vec(
            (0..8_u8, 0..20_usize, prop::sample::select(&[1.0, -1.0, 2.0, 0.1, -0.3, 3.0, 1e17][..])),
            1..10,
        ),
    ) {
        let (written, exact) = both(&steps);
        prop_assume!(written.terms().all(|(_, c)| c.is_finite()));
        let expected = SquareSystem::from_rational(["x", "y"], [exact, Polynomial::variable(1)]).unwrap();
        let mut model = Model::new();
        let [_, y] = ["x", "y"].map(|name| model.variable(name));
        model.equal(written, 0.0);
        model.equal(y, 0.0);
        let problem = model.build().unwrap();
        let saved = serde_json::from_str(&serde_json::to_string(&problem).unwrap()).unwrap();
        for problem in [Model::from(&problem).build().unwrap(), saved, problem] {
            prop_assert_eq!(&SquareSystem::from_problem(&problem).unwrap(), &expected);
        }
    }
}

#[test]
fn text_keeps_its_form_through_gams() {
    let text = "power(x - 1000.1, 8) + 0.1*sqr(y/3 - x)*(-(y + 2)) - (x - 0.3*(y - 1e17))";
    let mut model = Model::new();
    let [x, _] = ["x", "y"].map(|name| model.variable(name));
    model.equal(parse_polynomial(text, &["x", "y"]).unwrap(), 0.0);
    model.equal(x, 1.0);
    model.minimize(x);
    let problem = model.build().unwrap();
    let (x, y) = (Polynomial::variable(0), Polynomial::variable(1));
    let by_operators =
        (&x - 1000.1).pow(8) + 0.1 * (&y / 3.0 - &x).pow(2) * -(&y + 2.0) - (&x - 0.3 * (y - 1e17));
    let expected = SquareSystem::from_real(["x", "y"], [by_operators, x - 1.0]).unwrap();
    for problem in [gams::parse(&gams::to_string(&problem)).unwrap(), problem] {
        assert_eq!(SquareSystem::from_problem(&problem).unwrap(), expected);
    }
}

#[test]
fn a_square_is_never_negative() {
    let square = (Polynomial::variable(0) - 1000.1).pow(8);
    for x in [1000.0, 1000.1, 1000.2] {
        approx::assert_relative_eq!(
            square.evaluate(&[x]).unwrap(),
            (x - 1000.1_f64).powi(8),
            max_relative = 1e-14
        );
    }
}

#[test]
fn deep_and_shared_records_cost_only_their_length() {
    let mut model = Model::new();
    let x = model.bounded("x", -1.0, 1.0);
    let (mut deep, mut shared) = (Polynomial::zero(), 0.1 * x + 0.2 * x);
    (0..300_000).for_each(|_| deep += 0.1 * x);
    (0..200).for_each(|_| shared = (&shared + &shared) / 2.0);
    model.minimize(deep + shared);
    let problem = model.build().unwrap();
    approx::assert_relative_eq!(
        problem.objective().evaluate(&[1.0]).unwrap(),
        30_000.3,
        max_relative = 1e-9
    );
    assert_eq!(gams::parse(&gams::to_string(&problem)).unwrap().equalities().len(), 1);
}

#[test]
fn a_model_too_long_to_expand_exactly_is_searched_and_not_proven() {
    let mut model = Model::new();
    let x = model.variable("x");
    let factor = Polynomial::from(1.0 + f64::EPSILON).pow(u32::MAX);
    model.equal(factor * x * x, 4.0);
    model.minimize(x);
    let options = Options::new(2).prove(proof::Options::new());
    let found = enumerate_k_smallest(&model.build().unwrap(), options).unwrap();
    assert_eq!((found.status(), found.solutions().len()), (Status::BestFound, 2));
    assert!(found.solutions().iter().all(|solution| !solution.is_certified()));
}
