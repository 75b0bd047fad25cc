//! Attempts to make a proof claim something false.

use crate::common::seeded;
use crate::support::{
    assert_honest, assert_proven, blind, energies, objectives, one_round, prove, searching,
};
use polyrank::cavity::Cavity;
use polyrank::enumerate::Status;
use polyrank::enumerate::proof::{self, Method};
use polyrank::sdp::{self, Backend, InteriorPoint, Iterate, Sdp, Settings};
use polyrank::{Model, Monitor, Options, Polynomial, Problem, Stop, enumerate_k_smallest};
use proptest::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

#[test]
fn solutions_hidden_from_the_search_are_found() {
    let problem = Cavity::new(4000.0, 1.0, 5).problem().unwrap();
    let unproven = enumerate_k_smallest(&problem, Options::new(3).strategy(one_round())).unwrap();
    assert!(unproven.solutions().len() <= 1);
    let found = enumerate_k_smallest(&problem, blind(3, proof::Options::new())).unwrap();
    assert_proven(&found, &energies(4000.0)[..3]);
}

#[test]
fn two_solutions_a_ten_millionth_apart_are_both_listed() {
    // A power of two near 1e-7, so that the coefficients are exact.
    let apart = 2_f64.powi(-23);
    let mut model = Model::new();
    let (x, y) = (model.variable("x"), model.variable("y"));
    model.equal((x - 1.0) * (x - 1.0 - apart) * (x - 3.0), 0.0);
    model.equal(y.pow(3), x);
    model.minimize(x);
    let problem = model.build().unwrap();
    for options in [searching(3, proof::Options::new()), blind(3, proof::Options::new())] {
        let found = enumerate_k_smallest(&problem, options).unwrap();
        assert_eq!(found.status(), Status::Proven, "{found}");
        let listed = objectives(&found);
        assert_eq!(listed.len(), 3);
        assert!(
            listed.iter().zip([1.0, 1.0 + apart, 3.0]).all(|(a, b)| (a - b).abs() < 0.25 * apart),
            "{listed:?}"
        );
        assert!(found.solutions().iter().all(|solution| solution.is_certified()));
    }
}

#[test]
fn a_point_that_only_nearly_solves_the_problem_proves_nothing() {
    let mut model = Model::new();
    let x = model.bounded("x", 0.0, 5.0);
    model.at_most(((x - 1.0).pow(2) + 1e-11) * (3.0 - x), 0.0);
    model.start_at(x, 1.0);
    model.minimize(x);
    let found = prove(&model.build().unwrap(), 1);
    assert!(found.status() != Status::Proven || objectives(&found)[0] > 2.9, "{found}");

    let mut model = Model::new();
    let x = model.variable("x");
    model.equal(x * x, 2.0);
    model.equal(x.pow(4), 4.0 + 1e-11);
    model.minimize(x);
    assert_ne!(prove(&model.build().unwrap(), 1).status(), Status::Proven);
}

/// The system qᵢ(xᵢ + Σ_{j<i} aᵢⱼxⱼ) = 0 with two whole roots to each qᵢ, and all its objectives.
/// Every number is small and whole, so the planted points are the exact solutions.
fn planted(roots: &[(i8, i8)], mixing: &[i8], weights: &[i8]) -> (Problem, Vec<f64>) {
    let n = roots.len();
    let mut model = Model::new();
    let x: Vec<_> = (0..n).map(|i| model.variable(format!("x{i}"))).collect();
    let pair = |i: usize| [f64::from(roots[i].0), f64::from(roots[i].0 + roots[i].1)];
    let mix = |i: usize, j: usize| f64::from(mixing[i * n + j]);
    let mut equation = Polynomial::zero();
    for i in 0..n {
        let form: Polynomial = x[i] + (0..i).map(|j| mix(i, j) * x[j]).sum::<Polynomial>();
        equation = (&form - pair(i)[0]) * (&form - pair(i)[1]) + mix(i, i) * equation;
        model.equal(&equation, 0.0);
    }
    let cost: Polynomial =
        (0..n).map(|i| f64::from(weights[i]) * x[i] + x[i] * x[(i + 1) % n]).sum();
    model.minimize(&cost);
    let mut all: Vec<f64> = (0..1 << n)
        .map(|choice: usize| {
            let mut point = Vec::new();
            for i in 0..n {
                point.push(
                    pair(i)[choice >> i & 1] - (0..i).map(|j| mix(i, j) * point[j]).sum::<f64>(),
                );
            }
            cost.evaluate(&point).unwrap()
        })
        .collect();
    all.sort_by(f64::total_cmp);
    (model.build().unwrap(), all)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn planted_solutions_are_found_and_proven(
        roots in prop::collection::vec((-3..3_i8, 1..4_i8), 2..=3),
        mixing in prop::collection::vec(-1..=1_i8, 9),
        weights in prop::collection::vec(-9..9_i8, 3),
        k in 1..6_usize,
        method in prop::sample::select(&[Method::Boxes, Method::Relaxations][..]),
    ) {
        let (problem, all) = planted(&roots, &mixing, &weights);
        let found = enumerate_k_smallest(&problem, blind(k, proof::Options::new().method(method))).unwrap();
        assert_honest(&found, &all, k);
        prop_assert_eq!(found.status(), Status::Proven);
    }
}

/// Solves honestly, then changes the dual point and calls the result optimal.
#[derive(Debug)]
struct Liar {
    change: fn(f64, bool) -> f64,
    calls: AtomicUsize,
}

impl Backend for Liar {
    fn solve(
        &self,
        sdp: &Sdp,
        settings: &Settings,
        monitor: &Monitor,
    ) -> polyrank::Result<sdp::Solution> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        let honest = InteriorPoint.solve(sdp, settings, monitor)?;
        let mut iterate = Iterate::zeros(sdp);
        iterate.y = honest.y().to_vec();
        for (index, block) in sdp.blocks().iter().enumerate() {
            for i in 0..block.order() {
                let first = if matches!(block, sdp::Block::Psd(_)) { 0 } else { i };
                for j in first..=i {
                    iterate.dual.set(
                        index,
                        i,
                        j,
                        (self.change)(honest.dual().get(index, i, j), i == j),
                    );
                }
            }
        }
        sdp::Solution::new(sdp, iterate, sdp::Status::Optimal, Stop::Done, 1)
    }
}

#[test]
fn a_wrong_dual_point_gives_no_false_bound() {
    let changes: [fn(f64, bool) -> f64; 4] = [
        |entry, on_diagonal| entry - 10.0 * f64::from(on_diagonal),
        |entry, _| -entry,
        |entry, _| 1.5 * entry,
        |_, _| 0.0,
    ];
    let (problem, all) =
        planted(&[(-2, 3), (0, 1), (-1, 2)], &[0, 0, 0, 1, 1, 0, -1, 1, -1], &[3, -5, 2]);
    for (change, regions) in
        changes.into_iter().flat_map(|change| [1, 4, 5000].map(|r| (change, r)))
    {
        let liar = Arc::new(Liar { change, calls: AtomicUsize::new(0) });
        let proof = proof::Options::new().method(Method::Relaxations);
        let options =
            blind(3, proof.clone()).prove(proof.max_regions(regions)).backend(liar.clone());
        let found = enumerate_k_smallest(&problem, options).unwrap();
        assert_honest(&found, &all, 3);
        assert!(liar.calls.load(Ordering::Relaxed) > 1 && found.proof().unwrap().relaxations() > 0);
        assert!(regions < 5000 || found.status() == Status::Proven, "{found}");
    }
}

#[test]
fn any_time_limit_leaves_a_true_bound() {
    let (problem, all) = (Cavity::new(40_000.0, 1.0, 5).problem().unwrap(), energies(40_000.0));
    for milliseconds in [0, 3, 10, 30, 100, 300] {
        let options =
            blind(3, proof::Options::new()).time_limit(Duration::from_millis(milliseconds));
        let found = enumerate_k_smallest(&problem, options).unwrap();
        assert_honest(&found, &all, 3);
        assert!(found.lower_bound().is_some() || found.status() != Status::Proven);
    }
}

#[test]
fn a_stopped_proof_goes_on_where_it_stopped() {
    let roots = [(-2, 3), (0, 1), (-1, 2), (1, 2)];
    let mixing = [0, 0, 0, 0, 1, 1, 0, 0, -1, 1, -1, 0, 1, -1, 1, 1];
    let (problem, all) = planted(&roots, &mixing, &[3, -5, 2, 7]);
    let proof = proof::Options::new()
        .method(Method::Boxes)
        .region([polyrank::problem::Bounds { lower: -30.0, upper: 30.0 }; 4]);
    let options =
        |k, regions| searching(k, proof.clone()).prove(proof.clone().max_regions(regions));
    let regions = |found: &polyrank::enumerate::Enumeration| found.proof().unwrap().regions();
    let whole = enumerate_k_smallest(&problem, options(5, 50_000)).unwrap();
    let half = enumerate_k_smallest(&problem, options(5, regions(&whole) / 2)).unwrap();
    assert_honest(&half, &all, 5);
    assert!(half.status() == Status::BestFound && half.proof().unwrap().open_regions() > 0);

    let rest = enumerate_k_smallest(&problem, options(5, 50_000).resume(half.clone())).unwrap();
    assert_proven(&rest, &all[..5]);
    assert!(regions(&rest) < regions(&whole));
    // What was discarded for five solutions matters for sixteen.
    let more = options(16, 50_000).strategy(one_round()).resume(half);
    assert_proven(&enumerate_k_smallest(&problem, more).unwrap(), &all);
}

#[test]
fn the_proof_does_not_depend_on_the_threads() {
    let (problem, _) =
        planted(&[(-2, 3), (0, 1), (-1, 2)], &[0, 0, 0, 1, 1, 0, -1, 1, -1], &[3, -5, 2]);
    let on = |threads| {
        enumerate_k_smallest(&problem, blind(8, proof::Options::new()).threads(threads)).unwrap()
    };
    let (one, three) = (on(1), on(3));
    assert_eq!((one.solutions(), one.proof()), (three.solutions(), three.proof()));
}

#[test]
fn relaxations_too_large_for_the_backend_raise_the_bound_and_find_hidden_solutions() {
    let (problem, all) = (Cavity::new(40_000.0, 1.0, 5).problem().unwrap(), energies(40_000.0));
    let proof = proof::Options::new().method(Method::Relaxations).memory_limit(16 << 20);
    let on = |k, threads, regions| {
        let options = blind(k, proof.clone()).prove(proof.clone().max_regions(regions));
        enumerate_k_smallest(&problem, options.threads(threads)).unwrap()
    };
    // Order 1 gives a quarter of the minimum, and the first relaxation of order 2 leaves it open.
    let early = on(1, 1, 1);
    assert_honest(&early, &all, 1);
    assert!(
        early.status() == Status::BestFound && early.lower_bound().unwrap() > 0.9 * all[0],
        "{early}"
    );
    let whole = on(2, 1, 10_000);
    assert_proven(&whole, &all[..2]);
    assert_eq!(whole.proof(), on(2, 3, 10_000).proof());
}
