//! Values, derivatives and substitution.

use crate::common::seeded;
use crate::support::{FREE, equation, medley, medley_at};
use approx::assert_relative_eq;
use polyrank::roots::SquareSystem;
use polyrank::{Error, Model, Options, Polynomial, Strategy, enumerate_k_smallest};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn values_and_two_derivatives_agree_with_floats(x in 0.2..0.9_f64, y in 0.2..0.9_f64) {
        let [p, q] = [0, 1].map(Polynomial::variable);
        let (f, h) = (medley(&p, &q), 1e-4);
        let at = |f: &Polynomial| f.evaluate(&[x, y]).unwrap();
        assert_relative_eq!(at(&f), medley_at(x, y), epsilon = 1e-13, max_relative = 1e-13);
        let slope = |y| (medley_at(x + h, y) - medley_at(x - h, y)) / (2.0 * h);
        assert_relative_eq!(at(&f.derivative(0)), slope(y), epsilon = 1e-5, max_relative = 1e-5);
        let mixed = (slope(y + h) - slope(y - h)) / (2.0 * h);
        assert_relative_eq!(at(&f.derivative(0).derivative(1)), mixed, epsilon = 1e-4, max_relative = 1e-4);
        let composed = f.substitute(|i| if i == 0 { q.sin() } else { &p * &q });
        assert_relative_eq!(at(&composed), medley_at(y.sin(), x * y), epsilon = 1e-12, max_relative = 1e-12);
    }
}

#[test]
fn a_function_is_a_factor_of_its_term() {
    let x = Polynomial::variable(0);
    let f = 2.0 * &x * (&x + 1.0).exp() + (1.0 + &x).exp() * &x - 1.0;
    assert_eq!(f.to_string(), "3*x0*exp(x0 + 1) - 1");
    assert!(f.has_functions() && f.degree() > 2 && f.variables() == [0]);
    assert_eq!(x.powf(2.0), &x * &x);
    assert!(matches!(x.ln().evaluate(&[0.0]), Err(Error::InvalidArgument { .. })));
    assert!(matches!(x.exp().evaluate(&[]), Err(Error::WrongLength { .. })));
}

#[test]
fn faults_within_functions_reach_the_build() {
    let build = |cost: &dyn Fn(Polynomial) -> Polynomial| {
        let mut model = Model::new();
        let x = model.variable("x");
        model.minimize(cost(x.into()));
        model.build().unwrap_err()
    };
    let foreign = Model::new().variable("y");
    assert!(matches!(build(&|x| x + foreign.exp()), Error::ForeignVariable { .. }));
    assert!(matches!(build(&|_| Polynomial::variable(7).sin()), Error::ForeignVariable { .. }));
    assert!(matches!(build(&|x| (x * f64::NAN).sin()), Error::NonFinite { .. }));
    assert!(matches!(build(&|x| x.powf(f64::INFINITY)), Error::NonFinite { .. }));
    assert!(matches!(build(&|x| x / Polynomial::zero()), Error::NonFinite { .. }));
    assert!(matches!(build(&|x| x + Polynomial::constant(-1.0).ln()), Error::NonFinite { .. }));
    assert!(matches!(build(&|x| (0..1000).fold(x, |y, _| y.sin())), Error::TooLarge { .. }));
    assert!(matches!(build(&|x| (0..60).fold(x, |y, _| y.sin() + y)), Error::TooLarge { .. }));
}

#[test]
fn a_method_for_polynomials_names_the_term_that_it_refuses() {
    let problem = equation(FREE, |x| (2.0 * x).exp() - x - 3.0);
    let all_roots = Options::new(1).strategy(Strategy::AllRoots);
    let refusals = [
        SquareSystem::from_problem(&problem).unwrap_err(),
        enumerate_k_smallest(&problem, all_roots).unwrap_err(),
    ];
    for refusal in refusals {
        assert!(matches!(&refusal, Error::NotPolynomial { term, .. } if term == "exp(2*x)"));
    }
    let cancelled = equation(FREE, |x| x * x - 1.0 + 0.0 * x.ln());
    assert!(SquareSystem::from_problem(&cancelled).unwrap_err().to_string().contains("log(x)"));
}
