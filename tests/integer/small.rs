//! Small models whose answers are known.

use crate::support::{assert_listed, objectives, parabola, parabola_values, prove, proving};
use polyrank::proof::{self, Coverage};
use polyrank::{
    CancelToken, Error, Model, Options, Polynomial, Status, Stop, enumerate_k_smallest,
};

const INFINITY: f64 = f64::INFINITY;

#[test]
fn the_best_assignments_are_listed_with_their_ties_in_a_fixed_order() {
    let mut model = Model::new();
    let (a, b) = (model.integer("a", -9.0, 9.0), model.integer("b", -9.0, 9.0));
    model.minimize((a - 0.5).pow(2) + (b - 2.0).pow(2));
    let problem = model.build().unwrap();
    for options in [Options::new(6), proving(6)] {
        let found = enumerate_k_smallest(&problem, options).unwrap();
        assert_listed(&found, Status::Proven, &[0.25, 0.25, 1.25, 1.25, 1.25, 1.25]);
        let points = Vec::from_iter(found.solutions().iter().map(|s| [s[a], s[b]]));
        assert_eq!(points, [[1., 2.], [0., 2.], [1., 3.], [1., 1.], [0., 3.], [0., 1.]]);
        assert!(found.solutions().iter().all(|solution| solution.is_certified()));
    }
}

#[test]
fn every_solution_of_each_assignment_counts() {
    let found = enumerate_k_smallest(&parabola(), proving(10)).unwrap();
    assert_listed(&found, Status::Proven, &parabola_values());
    assert!(found.is_exhaustive());
    let searched = enumerate_k_smallest(&parabola(), Options::new(4)).unwrap();
    assert_listed(&searched, searched.status(), &parabola_values()[..4]);
}

#[test]
fn local_minimisers_of_the_real_variables_count() {
    let mut model = Model::new();
    let (n, x) = (model.integer("n", 0.0, 5.0), model.bounded("x", -3.0, 3.0));
    // In x the minima are −32 at 2 and −5 at −1.
    model.minimize(3.0 * x.pow(4) - 4.0 * x.pow(3) - 12.0 * x * x + 20.0 * n);
    assert_listed(&prove(model, 4), Status::Proven, &[-32.0, -12.0, -5.0, 8.0]);
}

#[test]
fn a_maximum_has_an_upper_bound() {
    let mut model = Model::new();
    let (a, b) = (model.integer("a", 0.0, 10.0), model.integer("b", 0.0, 10.0));
    model.at_most(6.0 * a + 4.0 * b, 24.0);
    model.at_most(a + 2.0 * b, 6.0);
    model.maximize(5.0 * a + 4.0 * b);
    let found = prove(model, 2);
    assert_listed(&found, Status::Proven, &[20.0, 19.0]);
    assert!((18.0..19.001).contains(&found.upper_bound().unwrap()), "{found}");
}

#[test]
fn parity_makes_a_problem_infeasible() {
    let mut model = Model::new();
    let (a, b) = (model.integer("a", -1e9, 1e9), model.integer("b", -1e9, 1e9));
    model.equal(2.0 * a - 4.0 * b, 1.0);
    assert_listed(&prove(model, 1), Status::Infeasible, &[]);
}

#[test]
fn bounds_are_rounded_inwards() {
    let build = |lower, upper| {
        let mut model = Model::new();
        model.integer("n", lower, upper);
        model.build()
    };
    assert_eq!(build(-0.5, 2.5).unwrap().bounds(), [(0.0..=2.0).into()]);
    assert!(matches!(build(0.2, 0.8), Err(Error::CrossedBounds { .. })));
    assert!(matches!(build(f64::NAN, 1.0), Err(Error::NonFinite { .. })));
}

#[test]
fn an_objective_can_bound_an_integer_that_has_no_bounds() {
    let mut model = Model::new();
    let n = model.integer("n", -INFINITY, INFINITY);
    model.minimize((n - 1234.25).pow(2));
    assert_listed(&prove(model, 2), Status::Proven, &[0.0625, 0.5625]);
}

#[test]
fn only_a_ray_of_whole_points_shows_unboundedness() {
    let line = |offset: f64| {
        let mut model = Model::new();
        let (a, b) = (model.integer("a", 0.0, INFINITY), model.integer("b", 0.0, INFINITY));
        model.equal(a - b, offset);
        model.minimize(-a);
        prove(model, 1).status()
    };
    assert_eq!([line(0.0), line(0.5)], [Status::Unbounded, Status::Infeasible]);

    let mut model = Model::new();
    let (n, x) = (model.integer("n", 2.0, 3.0), model.variable("x"));
    model.minimize((n - 2.0) * x);
    assert_eq!(prove(model, 1).status(), Status::Unbounded);
}

#[test]
fn a_search_without_end_stops_and_claims_nothing() {
    let mut model = Model::new();
    let (a, b) = (model.integer("a", 1.0, INFINITY), model.integer("b", 1.0, INFINITY));
    model.equal(a * a, 2.0 * b * b);
    let problem = model.build().unwrap();
    let limited = Options::new(1).prove(proof::Options::new().max_regions(2000));
    for options in [Options::new(1).thoroughness(0.01), limited] {
        assert_listed(&enumerate_k_smallest(&problem, options).unwrap(), Status::BestFound, &[]);
    }
}

#[test]
fn a_given_box_limits_the_claim() {
    let options = proof::Options::new().region([1.0..=1.0, -5.0..=5.0]);
    let found = enumerate_k_smallest(&parabola(), Options::new(2).prove(options)).unwrap();
    assert_listed(&found, Status::Proven, &parabola_values()[..2]);
    let proof = found.proof().unwrap();
    assert_eq!((proof.coverage(), proof.region()[0]), (Coverage::Given, (1.0..=1.0).into()));
}

#[test]
fn a_point_that_only_rounding_excludes_is_listed_but_not_proven() {
    let mut model = Model::new();
    let (a, b) = (model.integer("a", 0.0, 1.0), model.integer("b", 0.0, 1.0));
    model.at_most(0.1 * a + 0.2 * b, 0.3);
    model.maximize(a + b);
    let found = prove(model, 1);
    assert_listed(&found, Status::BestFound, &[2.0]);
    assert!(!found.solutions()[0].is_certified());
}

#[test]
fn an_assignment_at_which_a_function_is_undefined_is_no_solution() {
    let mut model = Model::new();
    let n = model.integer("n", -2.0, 3.0);
    model.at_least((n + 1.0).ln().cos(), -2.0);
    model.minimize(Polynomial::constant(6.0) / (n - 1.0));
    assert_listed(&prove(model, 9), Status::Proven, &[-6.0, 3.0, 6.0]);
}

#[test]
fn a_stopped_run_keeps_earlier_solutions_and_claims_nothing() {
    let earlier = enumerate_k_smallest(&parabola(), proving(2)).unwrap();
    let token = CancelToken::new();
    token.cancel();
    let options = proving(3).resume(earlier.clone()).cancel_token(token);
    let found = enumerate_k_smallest(&parabola(), options).unwrap();
    assert_listed(&found, Status::BestFound, &objectives(&earlier));
    assert_eq!(found.stop(), Stop::Cancelled);
    assert!(found.lower_bound().is_none_or(|bound| bound <= parabola_values()[2]));
}

#[test]
fn a_point_that_enclosures_cannot_decide_is_listed_but_not_proven() {
    let mut model = Model::new();
    let n = model.integer("n", 1.0, 9.0);
    model.equal((n * Polynomial::constant(2.0).ln()).exp(), 8.0);
    model.minimize(n);
    assert_listed(&prove(model, 1), Status::BestFound, &[3.0]);
}

#[test]
fn whole_numbers_that_floats_skip_are_not_listed() {
    let mut model = Model::new();
    let n = model.integer("n", 0.0, INFINITY);
    model.minimize(n.sin() - 1e-9 * n);
    let options = Options::new(1).prove(proof::Options::new().max_regions(3000));
    let found = enumerate_k_smallest(&model.build().unwrap(), options).unwrap();
    assert!(
        found.status() != Status::Proven && found.into_iter().all(|s| s[n] < 2_f64.powi(53)),
        "{found}"
    );
}
