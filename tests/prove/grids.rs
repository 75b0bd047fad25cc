//! Proofs and certificates on fine grids.

use crate::common::gallery::{Ranking, case, line, reacting, semilinear, square};
use crate::common::seeded;
use polyrank::certify::{Kind, certify};
use polyrank::enumerate::check;
use polyrank::pde::{Axis, Boundary, Dirichlet, Grid, Neumann, Periodic, Point, Wall};
use polyrank::proof::{self, Coverage, Obstacle};
use polyrank::{
    Enumeration, Model, Options, Polynomial, Problem, Status, enumerate_k_smallest, io,
};
use proptest::prelude::*;
use std::sync::{Arc, Mutex};

/// The search ends at once, so that the proof has to find the solutions.
fn unaided(k: usize, proof: proof::Options) -> Options {
    Options::new(k).threads(1).thoroughness(1e-9).prove(proof)
}

fn prove(problem: &Problem, k: usize) -> Enumeration {
    enumerate_k_smallest(problem, unaided(k, proof::Options::new().max_regions(20_000))).unwrap()
}

#[track_caller]
fn assert_proven(found: &Enumeration, count: usize) {
    assert_eq!((found.status(), found.solutions().len()), (Status::Proven, count), "{found}");
    assert_eq!(found.proof().unwrap().coverage(), Coverage::Everywhere);
    assert!(found.solutions().iter().all(|solution| solution.is_certified()), "{found}");
}

#[test]
fn the_gallery_is_proven() {
    for label in [
        "layers_9 201",
        "layers_21 201",
        "carrier_16 201",
        "painleve 201",
        "bratu_1d 201",
        "elastica 201",
        "allen_cahn_30 33x33",
        "allen_cahn_60 33x33",
    ] {
        let (case, problem) = (case(label), case(label).problem());
        let found = prove(&problem, case.k());
        assert_proven(&found, case.expected.len());
        assert_eq!(case.fault(&found), None, "{label}");
        assert!(found.is_exhaustive());
        assert_eq!(found.check(&problem, check::Options::new()).unwrap().faults(), [], "{label}");
    }
}

#[test]
fn gams_files_are_proven_and_threads_change_nothing() {
    for label in ["layers_9 201", "allen_cahn_60 33x33"] {
        let problem = io::gams::parse(&io::gams::to_string(&case(label).problem())).unwrap();
        let found = prove(&problem, 3);
        assert_proven(&found, 3);
        let shared = unaided(3, proof::Options::new()).threads(3);
        assert!(found == enumerate_k_smallest(&problem, shared).unwrap());
    }
}

#[test]
fn classes_are_proven() {
    let options = Options::new(2).up_to_symmetry(true).prove(proof::Options::new());
    let found = enumerate_k_smallest(&case("allen_cahn_60 33x33").problem(), options).unwrap();
    assert_proven(&found, 2);
    assert_eq!(Vec::from_iter(found.into_iter().flat_map(|s| s.multiplicity())), [2, 4]);
}

#[test]
fn past_its_fold_bratus_problem_is_infeasible() {
    let bratu = |lambda: f64| {
        reacting(line(101, 0.0, 1.0), 1.0, Ranking::Square, |_, u| lambda * u.exp(), |_, u| u)
    };
    assert_proven(&prove(&bratu(3.513), 3), 2);
    assert_eq!(prove(&bratu(3.514), 3).status(), Status::Infeasible);
}

#[test]
fn the_energy_bounds_what_the_maximum_principle_does_not() {
    let problem = semilinear(line(101, 0.0, 1.0), 1.0, Ranking::Energy, |_| [0.0, 0.0, 0.0, 1.0]);
    let options = Options::new(5).prove(proof::Options::new());
    let found = enumerate_k_smallest(&problem, options).unwrap();
    assert_proven(&found, 5);
    assert_eq!(Vec::from_iter(found.into_iter().flat_map(|s| s.index())), [0, 1, 1, 2, 2]);
}

#[test]
fn an_energy_without_equations_has_only_its_minimisers() {
    for grid in [line(101, 0.0, 1.0), square(17, 0.0, 1.0)] {
        let mut model = Model::new();
        let u = model.field("u", &grid, Dirichlet(0.0));
        let wells = grid.integrate(|p| 15.0 * (1.0 - u.at(p).pow(2)).pow(2) + 0.1 * p.x * u.at(p));
        model.minimize(u.gradient_energy() / 2.0 + wells);
        assert_proven(&prove(&model.build().unwrap(), 5), 2);
    }
}

#[test]
fn two_fields_and_a_ring_are_proven() {
    // Each of two competing species survives alone with either sign, or neither does; or both do.
    let (grid, mut model) = (line(41, 0.0, 1.0), Model::new());
    let [u, v] = ["u", "v"].map(|name| model.field(name, &grid, Dirichlet(0.0)));
    for (own, other, rate) in [(&u, &v, 16.0), (&v, &u, 14.0)] {
        let crowding = |p| own.at(p).pow(2) + 0.3 * other.at(p).pow(2);
        grid.interior()
            .for_each(|p| model.equal(own.dxx(p) + rate * own.at(p) * (1.0 - crowding(p)), 0.0));
    }
    model.minimize(grid.integrate(|p| u.at(p) + 0.1 * v.at(p)));
    assert_proven(&prove(&model.build().unwrap(), 12), 9);

    let (grid, mut model) = (Grid::line(Axis::periodic(60, 0.0, 4.0)).unwrap(), Model::new());
    let u = model.field("u", &grid, Periodic);
    grid.interior().for_each(|p| model.equal(u.dxx(p) + u.at(p) + 0.02 * p.x, u.at(p).pow(3)));
    model.minimize(grid.integrate(|p| u.at(p)));
    assert_proven(&prove(&model.build().unwrap(), 5), 3);
}

#[test]
fn an_obstacle_is_named_and_a_box_removes_it() {
    let bratu =
        reacting(square(17, 0.0, 1.0), 1.0, Ranking::Square, |_, u| 6.0 * u.exp(), |_, u| u);
    let found = prove(&bratu, 5);
    assert_eq!(
        (found.status(), found.proof().unwrap().obstacle()),
        (Status::BestFound, Some(Obstacle::ManyModes))
    );
    assert!(found.to_string().contains("too many modes"), "{found}");
    let saved = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("obstacle.json");
    io::json::write_runs(&[io::json::Run::new(bratu.clone(), found.clone()).unwrap()], &saved)
        .unwrap();
    assert!(*io::json::read_runs(&saved).unwrap()[0].result() == found);

    let within = proof::Options::new().region(vec![0.0..=1.5; bratu.variable_count()]);
    let found = enumerate_k_smallest(&bratu, unaided(1, within)).unwrap();
    assert_eq!(
        (found.status(), found.proof().unwrap().coverage()),
        (Status::Proven, Coverage::Given)
    );

    let obstacle = |label| prove(&case(label).problem(), 3).proof().unwrap().obstacle();
    assert_eq!(obstacle("gross_pitaevskii 201"), Some(Obstacle::Structure));
    let unbounded =
        semilinear(square(17, 0.0, 1.0), 1.0, Ranking::Square, |_| [0.0, 0.0, 0.0, 1.0]);
    assert_eq!(prove(&unbounded, 999).proof().unwrap().obstacle(), Some(Obstacle::NoBound));
}

#[test]
fn a_singular_solution_is_not_proven() {
    // Between insulated walls u = 0 is a triple root of u″ = u³.
    for grid in [line(81, 0.0, 1.0), square(11, 0.0, 1.0)] {
        let mut model = Model::new();
        let u = model.field("u", &grid, Neumann(0.0));
        grid.interior().for_each(|p| model.equal(u.laplacian(p), u.at(p).pow(3)));
        model.minimize(grid.integrate(|p| u.at(p)));
        let found = prove(&model.build().unwrap(), 2);
        assert_eq!(
            (found.status(), found.proof().unwrap().obstacle()),
            (Status::BestFound, Some(Obstacle::Singular))
        );
    }
}

#[test]
fn a_stopped_proof_has_a_bound_that_rises() {
    let (case, shares) = (case("allen_cahn_60 33x33"), Arc::new(Mutex::new(Vec::new())));
    let bound = |regions| {
        let seen = shares.clone();
        let options = Options::new(2).prove(proof::Options::new().max_regions(regions));
        let options =
            options.on_progress(move |progress| seen.lock().unwrap().extend(progress.share_left));
        enumerate_k_smallest(&case.problem(), options).unwrap().lower_bound().unwrap()
    };
    let bounds = [1, 5, 1000].map(bound);
    assert!(
        bounds[0] < bounds[1] && bounds[1] < bounds[2] && bounds[2] <= case.expected[2].objective,
        "{bounds:?}"
    );
    assert!(shares.lock().unwrap().iter().any(|&share| share < 0.5));
}

#[test]
fn large_solutions_are_certified_with_their_indices() {
    let certified = |label| {
        let case = case(label);
        let found =
            enumerate_k_smallest(&case.problem(), Options::new(case.k()).certify(true)).unwrap();
        assert_eq!(case.fault(&found), None);
        assert!(found.solutions().iter().all(|solution| solution.is_certified()), "{found}");
        found
    };
    let found = certified("lane_emden 65x65");
    assert!(found.solutions().iter().all(|solution| solution.is_index_verified()), "{found}");
    // Its Jacobian is not symmetric.
    assert!(!certified("gray_scott 201").solutions()[1].is_index_verified());

    let (problem, solution) = (case("lane_emden 65x65").problem(), &found.solutions()[1]);
    let certificate = certify(&problem, solution.values()).unwrap().unwrap();
    assert!(certificate.kind() == Kind::Root && certificate.objective().radius() < 1e-8);
    assert!(
        certificate
            .enclosure()
            .iter()
            .zip(solution.values())
            .all(|(range, x)| (range.midpoint() - x).abs() < 1e-9)
    );
    let moved = Vec::from_iter(solution.values().iter().map(|x| 1.001 * x));
    assert_eq!(certify(&problem, &moved).unwrap(), None);
}

type Reaction = fn(Polynomial) -> Polynomial;

const REACTIONS: [Reaction; 4] = [
    |u| &u - u.pow(3),
    |u| 0.8 * &u + 0.5 * u.pow(2) - u.pow(3),
    |u| u.sin(),
    |u| 1.2 * u.tanh() - 0.2 * u.sinh(),
];

/// A problem whose forcing makes a rough function a solution, ranked by its distance from another.
fn planted(
    grid: &Grid,
    reaction: &dyn Fn(Polynomial) -> Polynomial,
    heights: &[f64],
    is_insulated: bool,
) -> (Problem, Vec<f64>) {
    let mut model = Model::new();
    let walls = Boundary::all(Dirichlet(0.1));
    let u = model.field(
        "u",
        grid,
        if is_insulated { walls.on(Wall::Left, Neumann(0.0)) } else { walls },
    );
    let shape = |(i, p): (usize, Point)| {
        let waves = heights[0] * (3.1 * p.x).sin() + heights[1] * (6.3 * p.x + p.y).sin();
        waves + 0.002 * heights[2] * (i as f64).powi(2).sin()
    };
    let point = Vec::from_iter(grid.interior().enumerate().map(shape));
    for p in grid.interior() {
        let left = u.laplacian(p) + reaction(u.at(p));
        model.equal(&left, left.evaluate(&point).unwrap());
    }
    model.minimize(grid.integrate(|p| (u.at(p) - heights[3]).pow(2)));
    (model.build().unwrap(), point)
}

/// Whether the proof is finished. However far it comes, the planted solution is listed or above the bound.
fn finds(problem: &Problem, point: &[f64], regions: u64) -> bool {
    let found =
        enumerate_k_smallest(problem, unaided(99, proof::Options::new().max_regions(regions)))
            .unwrap();
    let is_at = |values: &[f64]| values.iter().zip(point).all(|(a, b)| (a - b).abs() < 1e-7);
    let is_listed = found.solutions().iter().any(|solution| is_at(solution.values()));
    let cost = problem.objective().evaluate(point).unwrap();
    let is_open = found.status() == Status::BestFound;
    assert!(
        is_listed || (is_open && found.lower_bound().is_none_or(|bound| bound <= cost + 1e-9)),
        "{cost}\n{found}"
    );
    assert_eq!(found.proof().unwrap().obstacle(), None, "{found}");
    !is_open
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_chain_finds_a_planted_solution(
        kind in 0..REACTIONS.len(),
        rate in 20.0..120.0_f64,
        heights in prop::collection::vec(-0.4..0.4_f64, 4),
        is_insulated: bool,
    ) {
        let (problem, point) = planted(&line(305, 0.0, 1.0), &|u| rate * REACTIONS[kind](u), &heights, is_insulated);
        finds(&problem, &point, 15);
        prop_assert!(finds(&problem, &point, 20_000));
    }

    #[test]
    fn modes_find_a_planted_solution(
        kind in 0..REACTIONS.len(),
        rate in 25.0..42.0_f64,
        heights in prop::collection::vec(-0.2..0.2_f64, 4),
        is_insulated: bool,
    ) {
        let grid = Grid::rectangle(Axis::new(13, 0.0, 1.2), Axis::new(10, 0.0, 1.0)).unwrap();
        let (problem, point) = planted(&grid, &|u| rate * REACTIONS[kind](u), &heights, is_insulated);
        finds(&problem, &point, 5);
        prop_assert!(finds(&problem, &point, 20_000));
    }
}
