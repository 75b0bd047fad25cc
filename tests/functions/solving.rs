//! The search, continuation, stability and certificates.

use crate::support::{FREE, assert_listed, equation, objective, search};
use approx::assert_abs_diff_eq;
use polyrank::certify::certify;
use polyrank::pde::stability::spectrum;
use polyrank::pde::{Axis, Dirichlet, Grid};
use polyrank::refine::continuation::{Event, follow};
use polyrank::{Model, Options, Polynomial, Problem, Variable, enumerate_k_smallest};
use std::f64::consts::PI;

/// u″ + source(λ, u) = 0 on the unit interval.
fn line(
    points: usize,
    lambda: f64,
    source: impl Fn(Variable, Polynomial) -> Polynomial,
) -> Problem {
    let (grid, mut model) = (Grid::line(Axis::new(points, 0.0, 1.0)).unwrap(), Model::new());
    let (lambda, u) = (model.parameter("lambda", lambda), model.field("u", &grid, Dirichlet(0.0)));
    grid.interior().for_each(|p| model.equal(u.laplacian(p) + source(lambda, u.at(p)), 0.0));
    model.minimize(grid.integrate(|p| u.at(p).pow(2)));
    model.build().unwrap()
}

#[test]
fn roots_are_found_and_certified() {
    let found = search(&equation([-1.0, 7.0], |x| x.sin() - 0.5), 4);
    assert_listed(&found, &[PI / 6.0, 5.0 * PI / 6.0, 13.0 * PI / 6.0]);
    assert!(found.solutions().iter().all(|solution| solution.is_certified()));

    let omega = equation(FREE, |x| x * x.exp() - 1.0);
    let enclosure = certify(&omega, &[0.567_143_290_41]).unwrap().unwrap().enclosure()[0];
    assert!(enclosure.contains(0.567_143_290_409_783_8) && enclosure.radius() < 1e-14);
    // The derivative 1 − 1/x vanishes at 1, but 1 + 1/x does so outside the domain.
    assert!(certify(&objective(FREE, |[x]| x - x.ln()), &[1.0]).unwrap().is_some());
    assert!(certify(&objective(FREE, |[x]| -x - x.ln()), &[-1.0]).unwrap().is_none());
}

#[test]
fn local_minimisers_are_listed() {
    let waves = objective([0.0, 10.0], |[x, y]| x.cos() + x / 2.0 + y + 4.0 / y);
    let valley = |turns: f64| 4.0 - 0.75_f64.sqrt() + (5.0 / 12.0 + turns) * PI;
    assert_listed(&search(&waves, 4), &[valley(0.0), 5.0, valley(1.0)]);
}

#[test]
fn bratu_has_two_solutions_and_a_fold() {
    let found = search(&line(15, 3.0, |lambda, u| lambda * u.exp()), 2);
    let unstable = |rank: usize| {
        let problem = line(15, 3.0, |lambda, u| lambda * u.exp());
        let values = found.solutions()[rank].values();
        spectrum(&problem, values, Default::default()).unwrap().unstable_count()
    };
    assert_eq!([0, 1].map(unstable), [0, 1]);

    let fold = |problem: Problem, target| {
        let branch = follow(&problem, &[0.0; 199], "lambda", target, Default::default()).unwrap();
        branch.events(Event::Fold).next().unwrap().parameter
    };
    let outside = fold(line(201, 0.1, |lambda, u| lambda * u.exp()), 4.0);
    let inside = fold(line(201, -2.0, |lambda, u| (u + lambda).exp()), 2.0);
    assert_abs_diff_eq!(outside, 3.513_830_719, epsilon = 1e-4);
    assert_abs_diff_eq!(inside.exp(), outside, epsilon = 1e-8);
}

#[test]
fn odd_and_even_functions_keep_symmetries() {
    let multiplicity = |source: fn(Polynomial) -> Polynomial| {
        let options = Options::new(2).threads(1).up_to_symmetry(true);
        let found = enumerate_k_smallest(&line(9, 0.0, |_, u| source(u)), options).unwrap();
        found.solutions()[1].multiplicity()
    };
    assert_eq!(multiplicity(|u| 15.0 * u.sin()), Some(2));
    assert_eq!(multiplicity(|u| 15.0 * &u / (1.0 + &u * &u)), Some(2));
    assert_eq!(multiplicity(|u| 15.0 * &u - &u * u.abs()), Some(2));
    assert_eq!(multiplicity(|u| 15.0 * u.sin() + u.cos() - 1.0), Some(1));
    assert_eq!(multiplicity(|u| u.exp()), Some(1));
}

#[test]
fn a_check_accepts_a_minimiser_at_a_corner() {
    let problem = objective([0.0, 5.0], |[x]| (x * x * (1.0 - 0.25 * x)).abs() + 1.3 * x);
    let found = search(&problem, 2);
    assert_listed(&found, &[0.0, 5.2]);
    assert_eq!(found.check(&problem, Default::default()).unwrap().faults(), []);
}
