//! Proofs about models with functions.

use crate::support::{FREE, assert_listed, assert_proven, equation, objective, prove};
use polyrank::{Model, Options, Status, Strategy, enumerate_k_smallest, proof};
use std::f64::consts::{E, LN_2, PI};

#[test]
fn all_roots_in_a_range_are_proven() {
    let sixths = [1.0, 5.0, 13.0].map(|k| k * PI / 6.0);
    assert_proven(&prove(&equation([-1.0, 7.0], |x| x.sin() - 0.5), 5), &sixths);
    assert_proven(&prove(&equation([0.0, 5.0], |x| x.tan() - 1.0), 5), &[PI / 4.0, 1.25 * PI]);
    assert_proven(&prove(&equation(FREE, |x| x.cosh() - 1.25), 5), &[-LN_2, LN_2]);
    assert_proven(&prove(&equation(FREE, |x| x.tanh() - 0.6), 5), &[LN_2]);
    assert_proven(&prove(&equation(FREE, |x| x.sinh() + 0.75), 5), &[-LN_2]);
    assert_proven(&prove(&equation(FREE, |x| x.atan() - 1.0), 5), &[1_f64.tan()]);
    assert_proven(&prove(&equation(FREE, |x| (x - 1.0).abs() - 2.0), 5), &[-1.0, 3.0]);
    assert_proven(&prove(&equation(FREE, |x| x * x.exp() - E), 5), &[1.0]);
}

#[test]
fn all_roots_of_algebraic_equations_are_proven_everywhere() {
    let all_roots = |problem| {
        enumerate_k_smallest(&problem, Options::new(5).strategy(Strategy::AllRoots)).unwrap()
    };
    assert_proven(&all_roots(equation(FREE, |x| x + 1.0 / x - 2.5)), &[0.5, 2.0]);
    assert_proven(&all_roots(equation(FREE, |x| (x + 2.0).sqrt() - x)), &[2.0]);
    let hole = all_roots(equation(FREE, |x| (x * x - 1.0) / (x - 1.0) - 2.0));
    assert_eq!(hole.status(), Status::Infeasible);
}

#[test]
fn every_local_minimiser_is_proven() {
    let waves = objective([0.0, 10.0], |[x, y]| x.cos() + x / 2.0 + y + 4.0 / y);
    let valley = |turns: f64| 4.0 - 0.75_f64.sqrt() + (5.0 / 12.0 + turns) * PI;
    assert_proven(&prove(&waves, 2), &[valley(0.0), 5.0]);
    assert_proven(&prove(&objective(FREE, |[x]| x * x - x.cos()), 1), &[-1.0]);
    assert_proven(
        &prove(&objective([-1e6, 700.0], |[x]| x.exp() - 2.0 * x), 1),
        &[2.0 - 2.0 * LN_2],
    );
}

#[test]
fn an_entropy_is_proven_up_to_the_ends_of_its_domain() {
    let mut model = Model::new();
    let p = Vec::from_iter((0..8).map(|i| model.bounded(format!("p{i}"), 0.0, 1.0)));
    model.equal(p.iter().sum::<polyrank::Polynomial>(), 1.0);
    let terms = p.iter().zip(0..).map(|(p, level)| p * p.ln() + 0.5 * f64::from(level) * p);
    model.minimize(terms.sum::<polyrank::Polynomial>());
    let partition: f64 = (0..8).map(|level| (-0.5 * f64::from(level)).exp()).sum();
    assert_proven(&prove(&model.build().unwrap(), 1), &[-partition.ln()]);
}

#[test]
fn minimisers_at_corners_and_at_the_end_of_a_domain_are_proven() {
    let corner =
        objective([-5.0, 5.0], |[x, y]| (x - 1.0).abs() + (y - x / 4.0).pow(2) + y * y + 1.0);
    assert_proven(&prove(&corner, 1), &[1.0 + 1.0 / 32.0]);
    let ridge = objective([-5.0, 5.0], |[x, y]| 3.0 * (x - y).abs() + (x + y - 1.0).abs() + x * x);
    assert_proven(&prove(&ridge, 1), &[0.25]);
    let end = objective([-5.0, 5.0], |[x, y]| x.sqrt() + (y - 1.0).powf(0.7) + x * y + y);
    assert_proven(&prove(&end, 1), &[1.0]);
}

#[test]
fn infeasible_and_unbounded_need_their_certificates() {
    assert_eq!(prove(&equation(FREE, |x| x.exp() + x * x + 0.1), 1).status(), Status::Infeasible);
    assert_eq!(prove(&equation(FREE, |x| x.sin() - 2.0), 1).status(), Status::Infeasible);
    assert_eq!(prove(&equation([-3.0, -1.0], |x| x.ln()), 1).status(), Status::Infeasible);
    assert_eq!(prove(&objective(FREE, |[x, y]| x + y.cos()), 1).status(), Status::Unbounded);
    // Without the domain these would fall without end.
    assert_ne!(prove(&objective(FREE, |[x]| x + 0.0 * x.ln()), 1).status(), Status::Unbounded);
    assert_proven(&prove(&objective(FREE, |[x]| x + 1.0 + 0.0 * x.sqrt()), 1), &[1.0]);
}

#[test]
fn a_cost_that_falls_towards_a_pole_is_not_proven() {
    let found = prove(&objective([-3.0, 3.0], |[x]| x * x + 2.0 / x), 1);
    assert_listed(&found, &[3.0]);
    assert_eq!(found.status(), Status::BestFound);
}

#[test]
fn a_stopped_proof_goes_on() {
    let problem = objective([-9.0, 9.0], |[x, y]| (x * y).sin() + (x * x + 2.0 * y * y + x) / 50.0);
    let options =
        |regions| Options::new(3).threads(1).prove(proof::Options::new().max_regions(regions));
    let stopped = enumerate_k_smallest(&problem, options(3)).unwrap();
    assert_eq!(stopped.status(), Status::BestFound);
    let resumed = enumerate_k_smallest(&problem, options(10_000).resume(stopped)).unwrap();
    assert_proven(&resumed, &Vec::from_iter(prove(&problem, 3).into_iter().map(|s| s.objective())));
}

#[test]
fn a_value_that_floats_cannot_give_is_not_proven() {
    let found = prove(&objective([1.0, 2.0], |[x]| 1e12 * (1.0 + 1e-12 * x).ln()), 1);
    assert_eq!(found.status(), Status::BestFound, "{found}");

    let mut model = Model::new();
    let (x, y) = (model.variable("x"), model.variable("y"));
    model.equal(x, (y + 1e16).sin());
    model.equal(y, 1.0);
    let found = prove(&model.build().unwrap(), 1);
    assert!(found.solutions().iter().all(|solution| !solution.is_certified()), "{found}");
    assert_eq!(found.status(), Status::BestFound);
}
