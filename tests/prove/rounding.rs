//! Decimal data are rounded, and no claim may hang on which way.

use crate::common::{problem, seeded};
use crate::support::{assert_proven, objectives};
use polyrank::enumerate::{Enumeration, Status, Strategy, proof};
use polyrank::io::gams;
use polyrank::{Model, Options, Problem, enumerate_k_smallest, relax};
use proptest::prelude::*;

/// The lowest solution by each route that can end in a claim.
fn every_way(problem: &Problem) -> [Enumeration; 3] {
    let plain = Options::new(1).threads(1);
    let proving = plain.clone().prove(proof::Options::new().max_regions(10_000));
    [plain, proving.clone(), proving.strategy(Strategy::Search)]
        .map(|options| enumerate_k_smallest(problem, options).unwrap())
}

#[track_caller]
fn assert_lowest(problem: &Problem, expected: f64) {
    for found in every_way(problem) {
        let is_right = matches!(objectives(&found)[..], [value] if (value - expected).abs() < 1e-7);
        assert!(is_right, "{expected} is not in\n{found}");
        assert_eq!(found.check(problem, Default::default()).unwrap().faults(), [], "{found}");
    }
}

#[test]
fn a_redundant_equation_is_no_contradiction() {
    let sum = problem(|model, [x, y, z]| {
        model.equal(x + y, 0.3);
        model.equal(x, 0.1);
        model.equal(y, 0.2);
        model.minimize((z - x).pow(2) + y);
    });
    assert_lowest(&sum, 0.2);
}

#[test]
fn a_curve_that_rounding_removes_keeps_its_minimiser() {
    // As written, x = 0.1 leaves y free. As floats, only (2, 5) is a root.
    let curve = problem(|model, [x, y]| {
        model.equal((x - 0.1) * (x - 2.0), 0.0);
        model.equal((x * x - 0.01) * (y - 5.0), 0.0);
        model.minimize(x + (y - 1.0).pow(2));
    });
    assert_lowest(&curve, 0.1);
}

#[test]
fn a_full_knapsack_is_not_proven_away() {
    let mut model = Model::new();
    let (a, b) = (model.binary("a"), model.binary("b"));
    model.at_most(0.1 * a + 0.2 * b, 0.3);
    model.minimize(-2.0 * a - 3.0 * b);
    let knapsack = model.build().unwrap();
    assert_lowest(&knapsack, -5.0);
    // As floats the two items do not fit, so that reading has −3 as its minimum.
    assert!(every_way(&knapsack).iter().all(|found| found.status() == Status::BestFound));
}

#[test]
fn a_variable_that_is_determined_to_lie_on_its_bound() {
    let pinned = problem(|model, [x, y]| {
        model.set_bounds(x, 0.0, 0.3);
        model.equal(y, 0.1);
        model.equal(x - y, 0.2);
        model.minimize(x);
    });
    assert_lowest(&pinned, 0.3);
    let relaxation = relax::solve(&pinned, relax::Options::new()).unwrap();
    assert_ne!(relaxation.status(), relax::Status::Infeasible);
}

#[test]
fn a_problem_without_a_minimum_is_not_called_infeasible() {
    let text = "Variables o, x, y, z; Equations a, b, c, d;
        a.. o =E= z * y;  b.. x + y =E= 0.3;  c.. x =E= 0.1;  d.. y =E= 0.2;
        Model m /all/; Solve m using NLP minimizing o;";
    for found in every_way(&gams::parse(text).unwrap()) {
        assert_ne!(found.status(), Status::Infeasible);
    }
}

#[test]
fn a_miss_that_rounding_cannot_explain_is_still_proven() {
    let short = |room: f64| {
        problem(|model, [x]| {
            model.equal(x * x, 0.01);
            model.at_least(x, room);
            model.minimize(x);
        })
    };
    let [_, by_roots, by_boxes] = every_way(&short(-0.1 + 1e-12));
    assert_proven(&by_roots, &[0.1]);
    assert_proven(&by_boxes, &[0.1]);
    let [_, by_roots, _] = every_way(&short(0.1 + 1e-12));
    assert_eq!(by_roots.status(), Status::Infeasible);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_root_on_a_decimal_boundary_is_listed(hundredths in 1..300_u32) {
        let (root, square) = (f64::from(hundredths) / 1e2, f64::from(hundredths.pow(2)) / 1e4);
        let bounded = problem(|model, [x]| {
            model.equal(x * x, square);
            model.at_least(x, -root);
            model.minimize(x);
        });
        assert_lowest(&bounded, -root);
    }

    #[test]
    fn a_decimal_double_root_is_listed(hundredths in 1..300_u32) {
        let root = f64::from(hundredths) / 1e2;
        let touching = problem(|model, [x]| {
            model.equal((x - root).pow(2), 0.0);
            model.minimize(x);
        });
        assert_lowest(&touching, root);
    }
}
