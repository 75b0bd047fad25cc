use crate::common::seeded;
use approx::assert_relative_eq;
use polyrank::refine::{Options, Outcome, sqp};
use polyrank::{Model, Polynomial};
use proptest::prelude::*;

/// Problem 71 of Hock and Schittkowski, with its published start and optimum.
#[test]
fn equalities_inequalities_and_bounds_together() {
    let mut model = Model::new();
    let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| model.bounded(name, 1.0, 5.0));
    model.minimize(a * d * (a + b + c) + c);
    model.at_least(a * b * c * d, 25.0);
    model.equal(a * a + b * b + c * c + d * d, 40.0);
    let best = sqp(&model.build().unwrap(), &[1.0, 5.0, 5.0, 1.0], Options::new()).unwrap();
    assert!(best.is_converged() && best.residual() < 1e-13 && best.iterations() <= 15);
    assert_relative_eq!(best.objective(), 17.0140173, epsilon = 1e-7);
}

/// Powell's example, on which full steps raise the merit function however near the optimum.
#[test]
fn the_maratos_effect_does_not_slow_it() {
    let mut model = Model::new();
    let (x, y) = (model.variable("x"), model.variable("y"));
    model.minimize(2.0 * (x * x + y * y - 1.0) - x);
    model.equal(x * x + y * y, 1.0);
    let best = sqp(&model.build().unwrap(), &[0.8, 0.6], Options::new()).unwrap();
    assert_relative_eq!(best.values(), &[1.0, 0.0][..], epsilon = 1e-9);
    assert!(best.iterations() <= 10, "{}", best.iterations());
}

#[test]
fn inconsistent_linearisations_do_not_stop_it() {
    let mut model = Model::new();
    let x = model.bounded("x", 0.0, 3.0);
    model.at_least(x * x, 4.0);
    model.minimize(x);
    let best = sqp(&model.build().unwrap(), &[0.1], Options::new()).unwrap();
    assert!(best.is_converged());
    assert_relative_eq!(best.objective(), 2.0, epsilon = 1e-12);
}

#[test]
fn a_minimiser_without_multipliers_is_reached_and_named() {
    let mut model = Model::new();
    let (x, y) = (model.variable("x"), model.variable("y"));
    model.at_most(x * x + y * y, 0.0);
    model.minimize(x);
    let best = sqp(&model.build().unwrap(), &[1.0, 1.0], Options::new()).unwrap();
    assert_eq!(best.outcome(), Outcome::Degenerate);
    assert!(best.objective().abs() < 1e-9);
}

#[test]
fn infeasible_and_unbounded_problems_do_not_converge() {
    for infeasible in [true, false] {
        let mut model = Model::new();
        let x = model.variable("x");
        model.at_most(x * x * f64::from(infeasible), if infeasible { -1.0 } else { 1.0 });
        model.minimize(x.pow(3));
        let last = sqp(&model.build().unwrap(), &[-1.0], Options::new()).unwrap();
        assert!(!last.is_converged() && last.objective().is_finite());
    }
}

#[test]
fn a_large_sparse_problem_reaches_its_known_local_minimum() {
    let mut model = Model::new();
    let x: Vec<_> = (0..100).map(|i| model.variable(format!("x{i}"))).collect();
    let links = x.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).pow(2) + (1.0 - x[1]).pow(2));
    model.minimize(1.0 + links.sum::<Polynomial>());
    x.chunks(20)
        .for_each(|group| model.at_most(group.iter().map(|x| x.pow(2)).sum::<Polynomial>(), 1.0));
    let best = sqp(&model.build().unwrap(), &[0.1; 100], Options::new()).unwrap();
    assert!(best.is_converged());
    assert_relative_eq!(best.objective(), 97.4452, epsilon = 1e-4);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn it_projects_onto_a_ball_from_any_start(
        target in prop::array::uniform3(-3.0..3.0_f64),
        start in prop::array::uniform3(-50.0..50.0_f64),
    ) {
        let mut model = Model::new();
        let x = ["x", "y", "z"].map(|name| model.variable(name));
        model.at_most(x.iter().map(|x| x.pow(2)).sum::<Polynomial>(), 1.0);
        model.minimize(x.iter().zip(target).map(|(x, t)| (x - t).pow(2)).sum::<Polynomial>());
        let best = sqp(&model.build().unwrap(), &start, Options::new()).unwrap();
        let length = target.iter().map(|t| t * t).sum::<f64>().sqrt().max(1.0);
        prop_assert!(best.is_converged());
        prop_assert!(best.values().iter().zip(target).all(|(x, t)| (x - t / length).abs() < 1e-8));
    }
}
