use crate::common::gallery::{Ranking, case, semilinear, square};
use crate::common::problem;
use crate::support::{assert_same, indices, list, multiplicities, objectives};
use polyrank::pde::{Axis, Grid, Periodic};
use polyrank::{Enumeration, Model, Options, Polynomial, Problem, Status, proof};
use std::f64::consts::{PI, TAU};

fn classes(problem: &Problem, k: usize) -> Enumeration {
    list(problem, Options::new(k).up_to_symmetry(true))
}

#[test]
fn classes_have_the_sizes_of_their_orbits() {
    for (label, sizes) in [
        ("henon 33x33", &[1, 8, 8, 2, 4][..]),
        ("cube 13x13x13", &[2, 6, 12, 8, 1]),
        ("breuer 33x33", &[1, 4, 4, 1]),
    ] {
        let case = case(label);
        let found = classes(&case.problem(), sizes.len());
        assert_eq!(multiplicities(&found), sizes, "{found}");
        let mut expected = Vec::from_iter(case.expected.iter().map(|e| e.objective));
        expected.dedup_by(|a, b| (*a - *b).abs() < 1e-6);
        assert_same(&objectives(&found), &expected);
        assert!(found.is_up_to_symmetry() && found.to_string().contains("multiplicity"));
    }
}

#[test]
fn an_objective_or_a_slight_tilt_breaks_the_symmetry() {
    let grid = square(25, 0.0, 1.0);
    let tilted = semilinear(grid, 1.0, Ranking::Energy, |p| [1e-6 * p.x, 60.0, 0.0, -60.0]);
    // Only the reflection in y is left, and no change of sign.
    let sizes = multiplicities(&classes(&tilted, 20));
    assert_eq!((sizes.iter().sum::<usize>(), sizes.iter().max()), (11, Some(&2)));

    let plain = semilinear(grid, 1.0, Ranking::Energy, |_| [0.0, 30.0, 0.0, -30.0]);
    let mut model = Model::from(&plain);
    model.minimize(model.find("u_12_12").unwrap());
    assert_eq!(multiplicities(&classes(&model.build().unwrap(), 5)), [1, 1, 1]);
}

#[test]
fn a_forcing_that_is_odd_only_to_rounding_keeps_its_symmetries() {
    let odd = |p: polyrank::pde::Point| [(TAU * p.x).sin() * (PI * p.y).sin(), 30.0, 0.0, -30.0];
    let found = classes(&semilinear(square(33, 0.0, 1.0), 1.0, Ranking::Energy, odd), 5);
    assert_eq!(multiplicities(&found), [2, 1]);
}

fn periodic(grid: Grid, [linear, cubic]: [f64; 2]) -> Problem {
    let mut model = Model::new();
    let u = model.field("u", &grid, Periodic);
    grid.interior()
        .for_each(|p| model.equal(u.laplacian(p) + linear * u.at(p) + cubic * u.at(p).pow(3), 0.0));
    let potential =
        grid.integrate(|p| linear / 2.0 * u.at(p).pow(2) + cubic / 4.0 * u.at(p).pow(4));
    model.minimize(u.gradient_energy() / 2.0 - potential);
    model.build().unwrap()
}

fn isolated(found: &Enumeration) -> Vec<bool> {
    found.into_iter().map(|solution| solution.is_isolated()).collect()
}

#[test]
fn a_circle_of_translates_is_one_flagged_entry() {
    let ring = Grid::line(Axis::periodic(96, 0.0, TAU)).unwrap();
    // The constants ±1, waves of one and of two periods, and 0.
    let found = list(&periodic(ring, [6.0, -6.0]), Options::new(30));
    assert_eq!(isolated(&found), [true, true, false, false, true], "{found}");
    assert_eq!(indices(&found), [0, 0, 1, 3, 5].map(Some));

    // A spike and its negative are not translates.
    let spikes = periodic(ring, [-1.5, 1.0]);
    let found = list(&spikes, Options::new(3));
    assert_eq!(isolated(&found), [true, false, false], "{found}");
    assert!(found.solutions()[1].values()[0] * found.solutions()[2].values()[0] < 0.0);
    assert_eq!(multiplicities(&classes(&spikes, 2)), [1, 2]);
}

#[test]
fn stripes_on_a_torus_are_one_entry_for_each_direction() {
    let axis = Axis::periodic(40, 0.0, TAU);
    let found =
        list(&periodic(Grid::rectangle(axis, axis).unwrap(), [1.5, -1.5]), Options::new(30));
    // Besides the constants and 0: stripes along x and along y, and a torus of chequers.
    assert_eq!(isolated(&found), [true, true, false, false, false, true], "{found}");
    assert_eq!(indices(&found), [0, 0, 1, 1, 2, 5].map(Some));
}

#[test]
fn small_problems_are_closed_and_proven_by_class() {
    let corners = problem(|model, x: [_; 4]| {
        x.iter().for_each(|&x| model.equal(x * x, 1.0));
        model.minimize(x.iter().sum::<Polynomial>().pow(2));
    });
    let found = list(&corners, Options::new(2).up_to_symmetry(true).prove(proof::Options::new()));
    assert_eq!(
        (found.status(), multiplicities(&found), objectives(&found)),
        (Status::Proven, vec![6, 8], vec![0.0, 4.0])
    );
    assert!(found.lower_bound().unwrap() <= 16.0);
    let all = classes(&corners, 5);
    assert!(all.is_exhaustive() && multiplicities(&all) == [6, 8, 2]);
    assert_eq!(list(&corners, Options::new(1)).solutions()[0].multiplicity(), None);
}

#[test]
fn large_classes_are_counted() {
    let mut model = Model::new();
    let chosen = Vec::from_iter((0..14).map(|i| model.binary(format!("b{i}"))));
    model.minimize((chosen.iter().sum::<Polynomial>() - 5.25).pow(2));
    assert_eq!(multiplicities(&classes(&model.build().unwrap(), 2)), [2002, 3003]);
}

#[test]
fn coefficients_that_only_look_equal_make_no_class() {
    let penalty = problem(|model, [x, y]| {
        [x, y].into_iter().for_each(|b| model.equal(b * b, b));
        model.minimize(1e13 * (x + y - 1.0).pow(2) + 0.4375 * x + 0.3125 * y);
    });
    let found = classes(&penalty, 2);
    assert_eq!((objectives(&found), multiplicities(&found)), (vec![0.3125, 0.4375], vec![1, 1]));
}

#[test]
fn lists_by_class_are_saved_and_merged_with_their_like_only() {
    use polyrank::io::json::Run;
    let problem = case("layers_9 201").problem();
    let run = Run::new(problem.clone(), classes(&problem, 2)).unwrap();
    let text = serde_json::to_string(&run).unwrap();
    assert!(serde_json::from_str::<Run>(&text).unwrap() == run);

    let merge =
        |other| Enumeration::merge(&problem, [run.result().clone(), other], Default::default());
    let longer = list(&problem, Options::new(3).seed(1).up_to_symmetry(true));
    assert_eq!(multiplicities(&merge(longer).unwrap()), [2, 2, 2]);
    assert!(merge(list(&problem, Options::new(3))).is_err());
}
