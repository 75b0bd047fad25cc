//! Small models, and what to read from their results.

use polyrank::enumerate::Enumeration;
use polyrank::{
    Model, Options, Polynomial, Problem, Status, Strategy, Variable, enumerate_k_smallest, proof,
};

pub const FREE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// The roots of one equation within a range, lowest first.
pub fn equation([lower, upper]: [f64; 2], left: impl Fn(Variable) -> Polynomial) -> Problem {
    let mut model = Model::new();
    let x = model.bounded("x", lower, upper);
    model.equal(left(x), 0.0);
    model.minimize(x);
    model.build().unwrap()
}

/// The minimisers of a function of N variables that share a range.
pub fn objective<const N: usize>(
    [lower, upper]: [f64; 2],
    cost: impl Fn([Variable; N]) -> Polynomial,
) -> Problem {
    let mut model = Model::new();
    let x = std::array::from_fn(|i| model.bounded(format!("x{i}"), lower, upper));
    model.minimize(cost(x));
    model.build().unwrap()
}

pub fn search(problem: &Problem, k: usize) -> Enumeration {
    enumerate_k_smallest(problem, Options::new(k).threads(1)).unwrap()
}

pub fn prove(problem: &Problem, k: usize) -> Enumeration {
    let options = Options::new(k).threads(1).strategy(Strategy::Search);
    enumerate_k_smallest(problem, options.prove(proof::Options::new().max_regions(3000))).unwrap()
}

#[track_caller]
pub fn assert_proven(found: &Enumeration, expected: &[f64]) {
    assert_listed(found, expected);
    assert_eq!(found.status(), Status::Proven, "{found}");
}

#[track_caller]
pub fn assert_listed(found: &Enumeration, expected: &[f64]) {
    let listed = Vec::from_iter(found.solutions().iter().map(|solution| solution.objective()));
    let agrees = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs() + 1e-12;
    assert!(
        listed.len() == expected.len() && listed.iter().zip(expected).all(agrees),
        "{listed:?} for {expected:?}"
    );
}

/// One formula with every function, and the same in floats. It is smooth for x and y in (0, 1).
pub fn medley(x: &Polynomial, y: &Polynomial) -> Polynomial {
    (x * y).exp() * (x + 0.1).ln() + (1.0 + x / 3.0).sqrt() / (y + 2.0) - x.powf(0.3) * y.powf(-2.0)
        + (x - y).sin() * y.cos().tan()
        + x.sinh() * y.cosh()
        - (3.0 * x).tanh() * (x * x + y).atan()
        + (y - 2.0).abs()
}

pub fn medley_at(x: f64, y: f64) -> f64 {
    (x * y).exp() * (x + 0.1).ln() + (1.0 + x / 3.0).sqrt() / (y + 2.0) - x.powf(0.3) * y.powf(-2.0)
        + (x - y).sin() * y.cos().tan()
        + x.sinh() * y.cosh()
        - (3.0 * x).tanh() * (x * x + y).atan()
        + (y - 2.0).abs()
}
