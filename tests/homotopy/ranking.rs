use crate::cavity::{cases, cavity};
use crate::support::agrees;
use polyrank::enumerate::{Enumeration, Options, Status, Strategy};
use polyrank::{Error, Model, Problem, enumerate_k_smallest};

fn ranked(problem: &Problem, k: usize) -> Enumeration {
    enumerate_k_smallest(problem, Options::new(k).strategy(Strategy::AllRoots)).unwrap()
}

fn objectives(found: &Enumeration) -> Vec<f64> {
    found.solutions().iter().map(|solution| solution.objective()).collect()
}

#[test]
fn every_solution_of_the_small_cavity_is_proven() {
    for case in cases("central", 5).iter().step_by(9) {
        let found = ranked(&cavity(case).problem().unwrap(), 40);
        let energies: Vec<f64> = case.iter().map(|row| row.number("energy")).collect();
        assert_eq!((found.status(), found.solutions().len()), (Status::Proven, case.len()));
        assert!(agrees(&objectives(&found), &energies, 1e-9), "{}", cavity(case));
    }
}

#[test]
fn bounds_and_inequalities_select_among_the_roots() {
    let mut model = Model::new();
    let x = model.bounded("x", 0.0, 10.0);
    model.equal((x + 1.0) * x * (x - 1.0) * (x - 2.0) * (x - 3.0), 0.0);
    model.at_least((x - 1.0).pow(2), 0.25);
    model.maximize(x);
    let found = ranked(&model.build().unwrap(), 5);
    assert_eq!((found.status(), objectives(&found)), (Status::Proven, vec![3.0, 2.0, 0.0]));
}

#[test]
fn a_double_root_is_proven_by_the_exact_method() {
    let mut model = Model::new();
    let x = model.variable("x");
    model.equal((x - 1.0).pow(2) * (x + 2.0), 0.0);
    model.minimize(x);
    let found = ranked(&model.build().unwrap(), 3);
    assert_eq!((found.status(), objectives(&found)), (Status::Proven, vec![-2.0, 1.0]));
}

#[test]
fn no_real_root_is_infeasible() {
    let mut model = Model::new();
    let x = model.variable("x");
    model.equal(x * x + 1.0, 0.0);
    model.minimize(x);
    assert_eq!(ranked(&model.build().unwrap(), 1).status(), Status::Infeasible);
}

#[test]
fn a_curve_of_roots_prevents_a_proof() {
    let mut model = Model::new();
    let (x, y) = (model.variable("x"), model.variable("y"));
    let circle = x * x + y * y - 1.0;
    model.equal(&circle * (x - 3.0), 0.0);
    model.equal(&circle * (y - 4.0), 0.0);
    model.minimize(x);
    assert_eq!(ranked(&model.build().unwrap(), 1).status(), Status::BestFound);
}

#[test]
fn a_problem_that_is_not_square_is_refused() {
    let mut model = Model::new();
    let (x, y) = (model.variable("x"), model.variable("y"));
    model.equal(x * x + y * y, 1.0);
    model.minimize(x);
    let result =
        enumerate_k_smallest(&model.build().unwrap(), Options::new(1).strategy(Strategy::AllRoots));
    assert!(matches!(result, Err(Error::NotSquare { equations: 1, variables: 2, .. })));
}
