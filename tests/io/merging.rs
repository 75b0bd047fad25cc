//! Merging and checking saved results.

use polyrank::enumerate::check::Fault;
use polyrank::enumerate::{
    Enumeration, Options, Status, Strategy, check, enumerate_k_smallest, merge, proof,
};
use polyrank::io::json::Run;
use polyrank::{Model, Problem};
use serde_json::{Value, json};

/// The solutions x = 2, 0 and −2, in that order, with the values ±0.25, ±2.25 and ±12.25.
fn cubic(maximize: bool) -> Problem {
    let mut model = Model::new();
    let x = model.bounded("x", -3.0, 3.0);
    model.equal(x.pow(3), 4.0 * x);
    let distance = (x - 1.5).pow(2);
    if maximize {
        model.maximize(-distance)
    } else {
        model.minimize(distance)
    }
    model.build().unwrap()
}

fn search(problem: &Problem, k: usize) -> Enumeration {
    enumerate_k_smallest(problem, Options::new(k).strategy(Strategy::Search)).unwrap()
}

fn prove(problem: &Problem, k: usize) -> Enumeration {
    enumerate_k_smallest(problem, Options::new(k).prove(proof::Options::new())).unwrap()
}

/// The result after its saved form has been changed.
fn edited(problem: &Problem, result: Enumeration, edit: impl FnOnce(&mut Value)) -> Enumeration {
    let mut saved = serde_json::to_value(Run::new(problem.clone(), result).unwrap()).unwrap();
    edit(&mut saved["runs"][0]["result"]);
    serde_json::from_value::<Run>(saved).unwrap().result().clone()
}

fn points(result: &Enumeration) -> Vec<f64> {
    result.solutions().iter().map(|solution| solution.values()[0].round()).collect()
}

fn merge<const N: usize>(
    problem: &Problem,
    results: [Enumeration; N],
    k: Option<usize>,
) -> polyrank::Result<Enumeration> {
    Enumeration::merge(
        problem,
        results,
        k.into_iter().fold(merge::Options::new(), merge::Options::k),
    )
}

#[test]
fn a_check_that_is_stopped_does_not_pass_and_a_merge_loses_nothing() {
    let (problem, now) = (cubic(false), std::time::Duration::ZERO);
    let results = [search(&problem, 1), search(&problem, 3)];
    let check = results[1].check(&problem, check::Options::new().time_limit(now)).unwrap();
    assert!(check.faults().is_empty() && !check.has_passed());
    let merged =
        Enumeration::merge(&problem, results, merge::Options::new().time_limit(now)).unwrap();
    assert_eq!((merged.solutions().len(), merged.stop()), (3, polyrank::Stop::TimeLimit));
}

#[test]
fn a_merged_list_is_proven_only_as_far_as_a_proof_reaches() {
    for maximize in [false, true] {
        let problem = cubic(maximize);
        let (proven, longer) = (prove(&problem, 2), search(&problem, 3));
        let merged = |k| merge(&problem, [longer.clone(), proven.clone()], k).unwrap();
        assert_eq!(
            (points(&merged(None)), merged(None).status()),
            (vec![2.0, 0.0, -2.0], Status::BestFound)
        );
        assert_eq!(
            (merged(Some(2)).solutions(), merged(Some(2)).status()),
            (proven.solutions(), Status::Proven)
        );

        let best = merged(Some(1));
        let bound = best.lower_bound().or(best.upper_bound().map(|bound| -bound)).unwrap();
        assert!(best.status() == Status::Proven && bound <= 2.25 + 1e-12, "{best}");
        assert_eq!(merge(&problem, [proven.clone()], None).unwrap(), proven);
        assert_eq!(merge(&problem, [proven], Some(3)).unwrap().status(), Status::BestFound);
    }
}

#[test]
fn partial_lists_interleave() {
    let problem = cubic(false);
    let without = |index| {
        let remove =
            |saved: &mut Value| drop(saved["solutions"].as_array_mut().unwrap().remove(index));
        edited(&problem, search(&problem, 3), remove)
    };
    assert_eq!(points(&merge(&problem, [without(0), without(1)], None).unwrap()), [2.0, 0.0, -2.0]);
}

#[test]
fn results_of_another_problem_are_not_merged() {
    let problem = cubic(false);
    let moved = edited(&problem, search(&problem, 1), |saved| {
        saved["solutions"][0]["values"] = json!([1.0])
    });
    assert!(merge(&problem, [moved], None).is_err());
    assert!(merge(&problem, [search(&cubic(true), 1)], None).is_err());
    assert!(merge(&problem, [], None).is_err());
}

#[test]
fn each_false_claim_is_found() {
    let problem = cubic(false);
    let found = prove(&problem, 2);
    let check = found.check(&problem, check::Options::new()).unwrap();
    assert_eq!((check.has_passed(), check.recertified()), (true, 2));

    let faults = |edit: fn(&mut Value)| {
        edited(&problem, found.clone(), edit)
            .check(&problem, check::Options::new())
            .unwrap()
            .faults()
            .to_vec()
    };
    assert_eq!(faults(|r| r["solutions"][1]["values"] = json!([1e-6])), [Fault::Infeasible(2)]);
    assert_eq!(faults(|r| r["solutions"][0]["objective"] = json!(0.2)), [Fault::WrongObjective(1)]);
    assert_eq!(
        faults(|r| r["solutions"].as_array_mut().unwrap().reverse()),
        [Fault::OutOfOrder(2)]
    );
    assert_eq!(faults(|r| r["solutions"][1] = r["solutions"][0].clone()), [Fault::Repeated(2)]);
    assert_eq!(faults(|r| r["status"] = json!("infeasible")), [Fault::WrongStatus]);
}

#[test]
fn a_feasible_point_on_a_slope_is_no_solution() {
    let mut model = Model::new();
    let x = model.variable("x");
    model.minimize((x - 1.0).pow(2));
    let problem = model.build().unwrap();
    let moved = edited(&problem, search(&problem, 1), |saved| {
        saved["solutions"][0]["values"] = json!([0.0]);
        saved["solutions"][0]["objective"] = json!(1.0);
    });
    assert_eq!(
        moved.check(&problem, check::Options::new()).unwrap().faults(),
        [Fault::NotOptimal(1)]
    );
}

#[test]
fn a_shortened_list_keeps_a_true_bound_and_gap() {
    let mut model = Model::new();
    let x = model.variable("x");
    model.equal(x * x, 2.0);
    model.minimize(x);
    let problem = model.build().unwrap();
    let both =
        enumerate_k_smallest(&problem, Options::new(3).prove(proof::Options::new())).unwrap();
    let lowest = merge(&problem, [both], Some(1)).unwrap();
    // The float nearest to √2 lies above it.
    assert!((1.414..std::f64::consts::SQRT_2).contains(&lowest.lower_bound().unwrap()));
    assert_eq!((lowest.status(), lowest.is_exhaustive()), (Status::Proven, false));

    let open = edited(&problem, prove(&problem, 2), |saved| {
        saved["status"] = json!("best_found");
        saved["bound"] = json!(-3.0 * std::f64::consts::SQRT_2);
        saved["proof"]["gap"] = json!(4.0);
    });
    let gap = merge(&problem, [open], Some(1)).unwrap().proof().unwrap().gap().unwrap();
    assert!((gap - 2.0).abs() < 1e-12, "{gap}");
}
