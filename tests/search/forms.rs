//! One problem, written in the ways that users write it.

use crate::common::gallery::{case, line, square};
use crate::support::{assert_lists, assert_same, indices, layers, list, objectives};
use polyrank::pde::{Dirichlet, Neumann, Point};
use polyrank::{Model, Options, Polynomial, Problem, Variable};

/// The same problem with its unknowns and equations shuffled, each equation multiplied by a number of its
/// own, and the unknowns measured in `unit`.
fn disguised(problem: &Problem, unit: f64) -> Problem {
    let (size, mut model) = (problem.variable_count(), Model::new());
    let shuffled = |step: usize| (0..size).map(move |i| (i * step + 5) % size);
    let unknowns: Vec<Variable> = (0..size).map(|i| model.variable(format!("x{i}"))).collect();
    let places = Vec::from_iter(shuffled(7919));
    let rewrite = |polynomial: &Polynomial| polynomial.substitute(|i| unit * unknowns[places[i]]);
    for row in shuffled(104_729) {
        model.equal(
            [1.0, -3.0, 1e-4, -250.0, 7.0][row % 5] * rewrite(&problem.equalities()[row]),
            0.0,
        );
    }
    model.minimize(rewrite(problem.objective()));
    model.build().unwrap()
}

#[test]
fn neither_the_order_nor_the_scale_of_equations_and_unknowns_matters() {
    for (label, unit) in [
        ("breuer 33x33", 1e9),
        ("layers_15 201", 1e-7),
        ("gray_scott 201", 1e3),
        ("gross_pitaevskii 201", 1.0),
    ] {
        let case = case(label);
        assert_lists(&case, &disguised(&case.problem(), unit));
    }
}

#[test]
fn walls_may_be_unknowns_with_equations_of_their_own() {
    let (mut model, h) = (Model::new(), 1.0 / 400.0);
    let u: Vec<Variable> = (0..=400).map(|i| model.variable(format!("u{i}"))).collect();
    model.equal(u[0], 0.0);
    for near in u.windows(3) {
        model
            .equal(0.005 * (near[0] - 2.0 * near[1] + near[2]) / (h * h) + near[1], near[1].pow(3));
    }
    model.equal(3.0 * u[400] - 4.0 * u[399] + u[398], 0.0);
    model.minimize(-h * u.iter().map(|u| u.pow(2)).sum::<Polynomial>());
    // With one insulated end, the modes are those with ε(j − ½)²π² < 1: five of them.
    let found = list(&model.build().unwrap(), Options::new(20).certify(false));
    assert_eq!(indices(&found), [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5].map(Some));
}

#[test]
fn an_algebraic_equation_at_each_point_changes_no_solution() {
    let (grid, mut model) = (line(201, 0.0, 1.0), Model::new());
    let [u, w] = ["u", "w"].map(|name| model.field(name, &grid, Dirichlet(0.0)));
    for p in grid.interior() {
        model.equal(w.at(p), u.at(p).pow(2));
        model.equal(0.005 * u.dxx(p) + u.at(p) * (1.0 - w.at(p)), 0.0);
    }
    model.minimize(
        0.0025 * u.gradient_energy() + grid.integrate(|p| w.at(p) * (w.at(p) - 2.0) / 4.0),
    );
    let expected = Vec::from_iter(case("layers_9 201").expected.iter().map(|e| e.objective));
    assert_same(
        &objectives(&list(&model.build().unwrap(), Options::new(12).certify(false))),
        &expected,
    );
}

#[test]
fn bounds_pick_the_positive_solutions() {
    let (case, mut model) = (case("henon 33x33"), Model::from(&case("henon 33x33").problem()));
    for name in case.problem().names() {
        model.set_bounds(model.find(name).unwrap(), 0.0, f64::INFINITY);
    }
    let found = list(&model.build().unwrap(), Options::new(10));
    let expected = [0, 1, 1, 1, 1, 9, 9, 9, 9, 17].map(|rank| case.expected[rank].objective);
    assert_same(&objectives(&found), &expected);
}

#[test]
fn an_energy_alone_gives_the_stable_states_of_its_equations() {
    let case = case("allen_cahn_100 65x65");
    let (problem, mut model) = (case.problem(), Model::new());
    let unknowns = Vec::from_iter(problem.names().iter().map(|name| model.variable(name)));
    model.minimize(problem.objective().substitute(|i| unknowns[i].into()));
    let found = list(&model.build().unwrap(), Options::new(5));
    assert_same(&objectives(&found), &[case.expected[0].objective; 2]);
    assert_eq!(indices(&found), [Some(0); 2]);
}

#[test]
fn an_energy_under_a_constraint_gives_its_ground_states() {
    let (grid, mut model) = (line(201, -8.0, 8.0), Model::new());
    let u = model.field("u", &grid, Dirichlet(0.0));
    model.equal(grid.integrate(|p| u.at(p).pow(2)), 1.0);
    let density = |p: Point| p.x * p.x / 2.0 * u.at(p).pow(2) + 5.0 * u.at(p).pow(4);
    model.minimize(u.gradient_energy() / 2.0 + grid.integrate(density));
    let found = list(&model.build().unwrap(), Options::new(4).certify(false));
    assert_same(&objectives(&found), &[1.94708607; 2]);
}

#[test]
fn a_very_fine_line_has_the_solutions_of_a_coarser_one() {
    let found = list(&layers(0.005, 20_001), Options::new(12));
    assert_eq!(indices(&found), [0, 0, 1, 1, 2, 2, 3, 3, 4].map(Some));
    let coarse = case("layers_9 201").expected;
    assert!(
        found
            .into_iter()
            .zip(coarse)
            .all(|(fine, coarse)| (fine.objective() - coarse.objective).abs() < 1e-4)
    );
}

#[test]
fn stripes_between_insulated_walls_are_the_solutions_on_a_line() {
    let build = |grid| {
        let mut model = Model::new();
        let u = model.field("u", &grid, Neumann(0.0));
        grid.interior()
            .for_each(|p| model.equal(u.laplacian(p) + 15.0 * (u.at(p) - u.at(p).pow(3)), 0.0));
        model.maximize(grid.integrate(|p| u.at(p).pow(2)));
        objectives(&list(&model.build().unwrap(), Options::new(20)))
    };
    let (plane, line) = (build(square(49, 0.0, 1.0)), build(line(49, 0.0, 1.0)));
    // Two constants and 0; four stripes along an axis, and four along a diagonal.
    assert_eq!((plane.len(), line.len()), (11, 5));
    assert_same(&plane[..6], &[line[0], line[0], line[2], line[2], line[2], line[2]]);
}
