//! Models from GLOBALLib.

use crate::{assert_bound, at_order, common};
use polyrank::io::gams;
use polyrank::relax::{self, Options};
use polyrank::{Model, Problem};

#[test]
fn two_quartics_are_bounded_ever_more_tightly() {
    // GLOBALLib's ex4_1_9, from the handbook of Floudas and others.
    let mut model = Model::new();
    let (x, y) = (model.bounded("x", 0.0, 3.0), model.bounded("y", 0.0, 4.0));
    model.at_most(y, 2.0 * (x * (x - 2.0)).pow(2) + 2.0);
    model.at_most(y, 4.0 * ((x - 1.0) * (x - 3.0)).pow(2));
    model.minimize(-x - y);
    let problem = model.build().unwrap();
    let [second, third, fourth, fifth] = [2, 3, 4, 5].map(|order| at_order(&problem, order));
    let bounds = [&second, &third, &fourth].map(|relaxation| relaxation.bound().unwrap());
    // From order 3 on the relaxation is exact, so those bounds differ only by the solver's error.
    assert!(bounds[0] < bounds[1].min(bounds[2]) && !second.is_exact(), "{bounds:?}");
    for relaxation in [third, fourth, fifth] {
        assert_bound(&relaxation, -5.508_013_271, 1e-6);
        assert!(relaxation.is_exact());
    }
}

fn models() -> impl Iterator<Item = (String, Problem, f64)> {
    common::read_csv(common::data("globallib/optima.csv")).into_iter().map(|row| {
        let name = row.text("name").to_owned();
        let problem = gams::read(common::data(&format!("globallib/{name}.gms"))).unwrap();
        (name, problem, row.number("optimum"))
    })
}

/// The models for which neither order is exact, each with a value that the better bound exceeds.
const INEXACT: [(&str, f64); 8] = [
    ("ex2_1_1", -17.45),
    ("ex3_1_1", 7020.0),
    ("ex3_1_4", -4.91),
    ("ex5_2_2_case2", -600.6),
    ("ex5_3_2", 1.257),
    ("ex5_4_2", 7499.0),
    ("ex9_2_2", 99.999),
    ("haverly", -600.1),
];

#[test]
#[ignore = "needs the benchmark data"]
fn every_model_gets_a_bound_that_holds_and_most_an_exact_one() {
    assert_eq!(models().count(), 26);
    for (name, problem, optimum) in models() {
        let lowest = relax::solve(&problem, Options::new().threads(1)).unwrap();
        let next = (problem.variable_count() <= 11).then(|| at_order(&problem, lowest.order() + 1));
        let size = optimum.abs().max(1.0);
        let (mut best, mut exact) = (f64::NEG_INFINITY, false);
        for relaxation in std::iter::once(lowest).chain(next) {
            let bound = relaxation.bound().unwrap_or_else(|| panic!("{name} has no bound"));
            // The optima are known to nine digits.
            assert!(bound <= optimum + 1e-9 * size, "{name}: {bound} is above {optimum}");
            assert!(!relaxation.is_exact() || bound >= optimum - 2e-6 * size, "{name}: {bound}");
            (best, exact) = (best.max(bound), exact || relaxation.is_exact());
        }
        let floor = INEXACT.iter().find(|(inexact, _)| *inexact == name);
        assert!(floor.map_or(exact, |&(_, floor)| best > floor), "{name}: {best} is too weak");
    }
}
