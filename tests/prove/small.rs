//! What each verdict means, on problems whose answers are plain.

use crate::support::{assert_proven, blind, coverage, objectives, prove, searching};
use polyrank::enumerate::Status;
use polyrank::enumerate::proof::{self, Coverage, Method};
use polyrank::problem::Bounds;
use polyrank::{Error, Model, Polynomial, Problem, Variable, enumerate_k_smallest};

fn plane(write: impl FnOnce(&mut Model, Variable, Variable)) -> Problem {
    crate::common::problem(|model, [x, y]| write(model, x, y))
}

fn line(write: impl FnOnce(&mut Model, Variable)) -> Problem {
    crate::common::problem(|model, [x]| write(model, x))
}

#[test]
fn fewer_solutions_than_asked_for_when_maximising() {
    let problem = line(|model, x| {
        model.equal(x * x, 1.0);
        model.maximize(1.0 + x);
    });
    let found = prove(&problem, 5);
    assert_proven(&found, &[2.0, 0.0]);
    assert_eq!(coverage(&found), Coverage::Everywhere);
    let bound = prove(&problem, 1).upper_bound().unwrap();
    assert!(2.0 < bound && bound <= 2.0 + 2e-6);
}

#[test]
fn ties_are_all_listed() {
    let problem = plane(|model, x, y| {
        model.equal(x.pow(3), x);
        model.equal(y.pow(3), y);
        model.minimize(x * x + y * y + 1.0);
    });
    for method in [Method::Boxes, Method::Relaxations] {
        let found =
            enumerate_k_smallest(&problem, blind(6, proof::Options::new().method(method))).unwrap();
        assert_proven(&found, &[1.0, 2.0, 2.0, 2.0, 2.0, 3.0]);
        assert!(found.solutions().iter().all(|solution| solution.is_certified()));
    }
}

#[test]
fn a_knapsack_of_binaries() {
    let mut model = Model::new();
    let items: Vec<_> = (0..4).map(|i| model.binary(format!("b{i}"))).collect();
    let total =
        |weights: [f64; 4]| items.iter().zip(weights).map(|(&b, w)| w * b).sum::<Polynomial>();
    model.at_most(total([3.0, 4.0, 5.0, 6.0]), 10.0);
    model.maximize(total([4.0, 5.0, 7.0, 9.0]));
    let found =
        enumerate_k_smallest(&model.build().unwrap(), blind(4, proof::Options::new())).unwrap();
    assert_proven(&found, &[14.0, 13.0, 12.0, 11.0]);
}

#[test]
fn infeasibility_needs_no_bounds() {
    let no_root = line(|model, x| model.equal(x * x, -1.0));
    let apart = plane(|model, x, y| {
        model.at_most(x * x - x * y + y * y, 1.0);
        model.at_least(x * y, 2.0);
    });
    for problem in [no_root, apart] {
        assert_eq!(prove(&problem, 1).status(), Status::Infeasible);
    }
}

#[test]
fn a_far_feasible_set_is_not_called_infeasible() {
    let problem = plane(|model, x, y| {
        model.equal(x * y, 1.0);
        model.equal(x * y + y, 1.0 + 2_f64.powi(-40));
    });
    let found = enumerate_k_smallest(&problem, blind(1, proof::Options::new())).unwrap();
    assert_ne!(found.status(), Status::Infeasible);
}

#[test]
fn a_falling_cost_is_never_proven() {
    assert_eq!(prove(&line(|model, x| model.minimize(x.pow(3))), 1).status(), Status::Unbounded);
    assert_eq!(
        prove(&line(|model, x| model.minimize(x.pow(3) - 3.0 * x)), 1).status(),
        Status::Unbounded
    );
    // It has a local minimiser, and falls without end along a parabola, which holds no half-line.
    let curved = plane(|model, x, y| {
        model.equal(y, x * x);
        model.equal(y * y, x.pow(4));
        model.minimize(x * y - 3.0 * x);
    });
    assert_ne!(prove(&curved, 1).status(), Status::Proven);
    let valley = plane(|model, x, y| {
        model.at_least(y, x * x);
        model.at_most(y, x * x + 1.0);
        model.minimize(x.pow(3) - 3.0 * x + (y - x * x - 0.5).pow(2));
    });
    assert_ne!(prove(&valley, 1).status(), Status::Proven);
}

#[test]
fn a_coercive_cost_is_proven_everywhere() {
    let mut model = Model::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| model.variable(name));
    model.minimize(1.0 + x.pow(4) + y.pow(4) + z.pow(4) + x * y * z + y);
    let found = prove(&model.build().unwrap(), 1);
    assert_eq!((found.status(), coverage(&found)), (Status::Proven, Coverage::Everywhere));
    assert!((objectives(&found)[0] - 0.475_274_8).abs() < 1e-7);
}

#[test]
fn minima_of_zero() {
    let flat = prove(&plane(|model, x, y| model.minimize((x * y).pow(2))), 1);
    assert_proven(&flat, &[0.0]);
    assert!(!flat.solutions()[0].is_certified());
    assert_proven(
        &prove(&plane(|model, x, y| model.minimize((x - 1.0).pow(2) + (y - 2.0).pow(2))), 1),
        &[0.0],
    );
}

#[test]
fn local_minimisers_are_ranked_past_saddles_and_bounds() {
    let wells = plane(|model, x, y| {
        model.set_bounds(x, -3.0, 3.0);
        model.set_bounds(y, -1.0, 2.0);
        // In x: minima of −32 at 2 and −5 at −1. In y: of −4 at 2 and −1 at −1.
        model.minimize(3.0 * x.pow(4) - 4.0 * x.pow(3) - 12.0 * x * x - y * y);
    });
    let found = enumerate_k_smallest(&wells, blind(6, proof::Options::new())).unwrap();
    assert_proven(&found, &[-36.0, -33.0, -9.0, -6.0]);

    let circle = plane(|model, x, y| {
        model.equal(x * x + y * y, 1.0);
        model.minimize(x - 2.0 * x * x);
    });
    let found = enumerate_k_smallest(&circle, blind(3, proof::Options::new())).unwrap();
    assert_proven(&found, &[-3.0, -1.0]);
}

#[test]
fn a_double_root_below_the_last_leaves_the_proof_open() {
    let problem = line(|model, x| {
        model.equal((x - 1.0).pow(2) * (x - 3.0), 0.0);
        model.minimize(x);
    });
    let found = prove(&problem, 2);
    assert_eq!(found.status(), Status::BestFound);
    assert!(!found.solutions()[0].is_certified() && found.solutions()[1].is_certified());
}

#[test]
fn a_region_is_reported_as_what_it_is() {
    let problem = plane(|model, x, y| {
        model.equal(x * y, 1.0);
        model.equal(x * y + x, 3.0);
        model.minimize(y);
    });
    let assumed = prove(&problem, 2);
    assert_eq!((assumed.status(), objectives(&assumed)), (Status::BestFound, vec![0.5]));
    assert!(assumed.assumes_scale() && assumed.proof().unwrap().open_regions() == 0);
    assert_eq!(coverage(&assumed), Coverage::Assumed);
    assert!(assumed.to_string().contains("assumed box"), "{assumed}");

    let square = [Bounds { lower: -5.0, upper: 5.0 }; 2];
    let given =
        enumerate_k_smallest(&problem, searching(2, proof::Options::new().region(square))).unwrap();
    assert_eq!((coverage(&given), given.proof().unwrap().region()), (Coverage::Given, &square[..]));
}

#[test]
fn bad_options_are_errors() {
    let problem = line(|model, x| model.equal(x * x, 1.0));
    let error = |options| enumerate_k_smallest(&problem, searching(1, options)).unwrap_err();
    for gap in [0.0, 1.0, f64::NAN] {
        assert!(matches!(error(proof::Options::new().gap(gap)), Error::InvalidArgument { .. }));
    }
    assert!(matches!(
        error(proof::Options::new().region([Bounds::FREE; 0])),
        Error::WrongLength { .. }
    ));
    let crossed = [Bounds { lower: 1.0, upper: 0.0 }];
    assert!(matches!(error(proof::Options::new().region(crossed)), Error::InvalidArgument { .. }));
}

#[test]
fn binaries_beside_real_variables_are_proven_past_the_first() {
    let mut model = Model::new();
    let (x, b) = (model.bounded("x", -5.0, 5.0), model.binary("b"));
    model.minimize((x - b - 0.5).pow(2) + b + 1.0);
    let found = prove(&model.build().unwrap(), 3);
    assert_proven(&found, &[1.0, 2.0]);
    assert!(found.is_exhaustive() && found.lower_bound() == Some(objectives(&found)[1]), "{found}");
}

#[test]
fn a_small_value_is_not_taken_for_zero() {
    // Two roots, whose values are tiny beside the objective's terms but well above their rounding.
    let (low, high) = (2_f64.powi(-36), 2_f64.powi(-35));
    let problem = line(|model, x| {
        model.equal(x * x, 1.0);
        model.minimize(x * x - 1.0 + 0.5 * (high + low) + 0.5 * (high - low) * x);
    });
    let found = enumerate_k_smallest(&problem, blind(1, proof::Options::new())).unwrap();
    let (value, bound) = (objectives(&found)[0], found.lower_bound().unwrap());
    assert!(bound <= high && (value == low || bound <= low), "{found}");
    assert!(found.status() != Status::Proven || bound >= value * (1.0 - 1e-6), "{found}");
}

#[test]
fn exact_points_are_not_tied_by_a_huge_common_cost() {
    let mut model = Model::new();
    let (x, y) = (model.binary("x"), model.binary("y"));
    model.minimize(1e15 * (x + y - 1.0).pow(2) - 1.5 * x - 1.125 * y);
    let options = polyrank::Options::new(4).prove(proof::Options::new());
    let found = enumerate_k_smallest(&model.build().unwrap(), options).unwrap();
    assert_eq!(objectives(&found), [-1.5, -1.125, 1e15 - 2.625, 1e15]);
}
