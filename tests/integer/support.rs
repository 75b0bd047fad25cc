//! Ways to run, and models that several tests use.

use polyrank::{Enumeration, Model, Options, Problem, Status, enumerate_k_smallest, proof};

pub fn proving(k: usize) -> Options {
    Options::new(k).threads(1).prove(proof::Options::new())
}

pub fn prove(model: Model, k: usize) -> Enumeration {
    enumerate_k_smallest(&model.build().unwrap(), proving(k)).unwrap()
}

pub fn objectives(found: &Enumeration) -> Vec<f64> {
    found.solutions().iter().map(|solution| solution.objective()).collect()
}

#[track_caller]
pub fn assert_listed(found: &Enumeration, status: Status, expected: &[f64]) {
    let listed = objectives(found);
    let agrees = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs() + 1e-13;
    assert_eq!(found.status(), status, "{found}");
    assert!(
        listed.len() == expected.len() && listed.iter().zip(expected).all(agrees),
        "{listed:?} for {expected:?}"
    );
}

/// For each n from 1 to 3 there are two roots x = ±√n. The objective is x + n/4.
pub fn parabola() -> Problem {
    let mut model = Model::new();
    let (n, x) = (model.integer("n", -2.0, 3.0), model.variable("x"));
    model.equal(x * x, n);
    model.at_least(n, 0.5);
    model.minimize(x + n / 4.0);
    model.build().unwrap()
}

/// The values of its solutions, ascending.
pub fn parabola_values() -> Vec<f64> {
    let both = |n: f64| [n / 4.0 - n.sqrt(), n / 4.0 + n.sqrt()];
    let mut values = [1.0, 2.0, 3.0].map(both).concat();
    values.sort_by(f64::total_cmp);
    values
}
