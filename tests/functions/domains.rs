//! A point at which a term is undefined is no solution.

use crate::support::{FREE, assert_listed, equation, prove, search};
use polyrank::refine::{self, continuation};
use polyrank::{Model, Options, Polynomial, Status, Strategy, Variable, enumerate_k_smallest};

type Formula = fn(Variable) -> Polynomial;

/// Equations with all their roots.
const PUNCTURED: [(Formula, &[f64]); 10] = [
    (|x| (x * x - 1.0) / (x - 1.0) - 2.0, &[]),
    (|x| (x * x - 1.0) / (x - 1.0), &[-1.0]),
    (|x| x * x / x, &[]),
    (|x| x.sin() / x - 1.0, &[]),
    (|x| x / (x - 2.0) - 2.0 / (x - 2.0), &[]),
    (|x| x * x - 4.0 + x.ln() - x.ln(), &[2.0]),
    (|x| x * x - 4.0 + 0.0 * x.sqrt(), &[2.0]),
    (|x| x * x - 2.0 + (1.0 / (x + 1.0)).pow(0), &[1.0]),
    (|x| x.sqrt() - x + 2.0, &[4.0]),
    (|x| x + 1.0 + 0.0 * x.ln(), &[]),
];

#[test]
fn no_root_lies_outside_the_domain() {
    for (left, roots) in PUNCTURED {
        let problem = equation([-9.0, 9.0], left);
        assert_listed(&search(&problem, 3), roots);
        assert_listed(&prove(&problem, 3), roots);
        let all_roots = Options::new(3).strategy(Strategy::AllRoots);
        match enumerate_k_smallest(&problem, all_roots) {
            Ok(found) => assert_listed(&found, roots),
            Err(refusal) => assert!(refusal.to_string().contains("sin(x)"), "{refusal}"),
        }
    }
}

#[test]
fn a_root_beside_a_pole_is_kept() {
    let mut model = Model::new();
    let x = model.variable("x");
    model.equal(1.0 / (x - 1.0), 1e6);
    model.minimize(x);
    model.start_at(x, 1.000_000_9);
    assert_listed(&search(&model.build().unwrap(), 1), &[1.000_001]);
}

#[test]
fn all_roots_are_ranked_only_where_the_objective_is_defined() {
    let mut model = Model::new();
    let x = model.variable("x");
    model.equal(x * (x * x - 2.0) * (x - 3.0), 0.0);
    model.minimize(x.ln());
    let options = Options::new(4).strategy(Strategy::AllRoots);
    let found = enumerate_k_smallest(&model.build().unwrap(), options).unwrap();
    assert_listed(&found, &[0.5 * 2_f64.ln(), 3_f64.ln()]);
    assert_eq!(found.status(), Status::Proven);
}

#[test]
fn steps_back_away_from_the_edge() {
    // The first full step would end at a negative x.
    let problem = equation(FREE, |x| x.ln() + 3.0);
    let root = refine::newton(&problem, &[5.0], refine::Options::new()).unwrap();
    assert!(root.is_converged() && (root.values()[0] - (-3_f64).exp()).abs() < 1e-15);
    assert!(refine::newton(&problem, &[-1.0], refine::Options::new()).is_err());
    assert_eq!(problem.residual(&[0.0]).unwrap(), f64::INFINITY);

    let steep = equation(FREE, |x| x.exp() - 1e6);
    let root = refine::newton(&steep, &[7.0], refine::Options::new()).unwrap();
    assert!(root.is_converged() && (root.values()[0] - 1e6_f64.ln()).abs() < 1e-13);
}

#[test]
fn a_branch_ends_where_its_objective_does() {
    let mut model = Model::new();
    let (x, t) = (model.variable("x"), model.parameter("t", 1.0));
    model.equal(x, t);
    model.minimize(x.ln());
    let problem = model.build().unwrap();
    let branch = continuation::follow(&problem, &[1.0], "t", -1.0, Default::default()).unwrap();
    assert_eq!(branch.end(), continuation::End::Stalled);
    assert!(branch.points().iter().all(|point| point.objective.is_finite()));
}

#[test]
fn starts_are_drawn_within_the_domain() {
    let mut model = Model::new();
    let x = Vec::from_iter((0..18).map(|i| model.variable(format!("x{i}"))));
    for i in 0..18 {
        let sign = if i % 3 == 0 { -1.0 } else { 1.0 };
        model.equal((sign * x[i]).ln() + x[(i + 1) % 18].pow(2) / 9.0, 1.0 / 9.0);
    }
    model.minimize(x.iter().sum::<Polynomial>());
    assert_listed(&search(&model.build().unwrap(), 1), &[6.0]);
}
