//! Small inputs of the kinds that trip solvers.

use crate::support::{assert_close, list, list_with, objectives, problem};
use polyrank::{Model, Options, Polynomial, Status, Strategy};

#[test]
fn a_continuum_of_minimisers_is_listed_once_and_flagged() {
    let cross = problem(|model, [x, y]| model.minimize((x * y).pow(2)));
    let circle = problem(|model, [x, y]| model.minimize((x * x + y * y - 1.0).pow(2)));
    for found in [list(&cross, 3), list(&circle, 3)] {
        assert_close(&objectives(&found), &[0.0], 1e-12, 1.0);
        assert!(!found.solutions()[0].is_isolated());
    }
}

#[test]
fn no_constraints_and_no_bounds() {
    let quartic = problem(|model, [x, y, z]| {
        model.minimize(1.0 + x.pow(4) + y.pow(4) + z.pow(4) + x * y * z + y)
    });
    assert_close(&objectives(&list(&quartic, 2)), &[0.4752748; 2], 1e-7, 1.0);
}

#[test]
fn maximising_with_fewer_solutions_than_asked_for() {
    let found = list(
        &problem(|model, [x]| {
            model.equal(x * x, 1.0);
            model.maximize(1.0 + x);
        }),
        5,
    );
    assert_close(&objectives(&found), &[2.0, 0.0], 1e-14, 1.0);
    assert_eq!((found.status(), found.lower_bound()), (Status::Proven, None));
}

#[test]
fn the_constant_term_is_kept() {
    let found =
        list(&problem(|model, [x, y]| model.minimize((x - 1.0).pow(2) + (y - 2.0).pow(2))), 2);
    assert_close(&objectives(&found), &[0.0], 1e-14, 1.0);
    assert_close(&[found.lower_bound().unwrap()], &[0.0], 1e-6, 1.0);
}

#[test]
fn rosenbrock_in_a_box() {
    let found = list(
        &problem(|model, [x, y]| {
            [x, y].into_iter().for_each(|v| model.set_bounds(v, -2.0, 2.0));
            model.minimize(100.0 * (y - x * x).pow(2) + (1.0 - x).pow(2));
        }),
        1,
    );
    assert_close(found.solutions()[0].values(), &[1.0, 1.0], 1e-7, 1.0);
}

#[test]
fn no_real_point_is_infeasible_and_no_minimum_is_unbounded() {
    let empty = list(
        &problem(|model, [x]| {
            model.equal(x * x + 1.0, 0.0);
            model.minimize(x);
        }),
        1,
    );
    assert_eq!((empty.status(), empty.solutions().len()), (Status::Infeasible, 0));
    let cubic = list(&problem(|model, [x]| model.minimize(x.pow(3))), 1);
    assert_eq!(
        (cubic.status(), cubic.solutions().len(), cubic.lower_bound()),
        (Status::Unbounded, 0, None)
    );
}

#[test]
fn a_root_that_misses_its_bound_by_a_rounding_is_not_proven() {
    let missed = problem(|model, [x]| {
        model.equal(x * x, 2.0);
        model.set_bounds(x, std::f64::consts::SQRT_2, 3.0);
    });
    let found = list_with(&missed, Options::new(2).strategy(Strategy::AllRoots));
    assert_ne!(found.status(), Status::Proven);
}

#[test]
fn saddles_and_maxima_are_not_solutions() {
    let camel = problem(|model, [x, y]| {
        model.minimize(
            4.0 * x * x - 2.1 * x.pow(4) + x.pow(6) / 3.0 + x * y - 4.0 * y * y + 4.0 * y.pow(4),
        );
    });
    let minima = [-1.0316285, -1.0316285, -0.2154638, -0.2154638, 2.1042503, 2.1042503];
    assert_close(&objectives(&list(&camel, 20)), &minima, 1e-7, 1.0);
}

#[test]
fn a_flat_minimum_and_a_double_root_are_listed_once() {
    let flat = list(&problem(|model, [x, y]| model.minimize((x - 1.0).pow(4) + y.pow(6))), 3);
    assert_close(&objectives(&flat), &[0.0], 1e-14, 1.0);
    assert!(flat.solutions()[0].is_isolated());

    let double = problem(|model, [x]| {
        model.equal((x - 1.0).pow(2) * (x + 2.0), 0.0);
        model.minimize(x);
    });
    let found = list_with(&double, Options::new(5).strategy(Strategy::Search));
    assert_close(&objectives(&found), &[-2.0, 1.0], 1e-7, 1.0);
    assert!(found.solutions()[0].is_certified() && !found.solutions()[1].is_certified());
}

#[test]
fn dependent_equations_leave_a_curve_to_minimise_on() {
    let twice = problem(|model, [x, y]| {
        model.equal(x * x + y * y, 1.0);
        model.equal(2.0 * x * x + 2.0 * y * y, 2.0);
        model.minimize(x + y);
    });
    assert_close(&objectives(&list(&twice, 3)), &[-2f64.sqrt()], 1e-10, 1.0);
}

#[test]
fn a_feasible_set_of_one_point_has_no_multipliers() {
    let point = problem(|model, [x, y]| {
        model.at_most((x - 1.0).pow(2) + y * y, 0.0);
        model.minimize(x);
    });
    assert_close(&objectives(&list(&point, 2)), &[1.0], 1e-7, 1.0);
}

#[test]
fn a_knapsack_is_ranked_as_brute_force_ranks_it() {
    let worth = [9.0, 11.5, 13.25, 15.125, 4.0625, 7.75, 19.5, 2.375, 6.0, 10.875, 3.5, 8.25];
    let weight = [6.0, 5.0, 9.0, 7.0, 3.0, 4.0, 11.0, 1.0, 5.0, 6.0, 2.0, 8.0];
    let mut model = Model::new();
    let x: Vec<_> = (0..12).map(|i| model.binary(format!("take{i}"))).collect();
    let total = |each: [f64; 12]| x.iter().zip(each).map(|(x, each)| each * x).sum::<Polynomial>();
    model.at_most(total(weight), 25.0);
    model.maximize(total(worth));

    let sum = |each: [f64; 12], set: u32| {
        (0..12).filter(|i| set >> i & 1 == 1).map(|i| each[i]).sum::<f64>()
    };
    let mut best: Vec<f64> =
        (0..1 << 12).filter(|&set| sum(weight, set) <= 25.0).map(|set| sum(worth, set)).collect();
    best.sort_by(|a, b| b.total_cmp(a));
    assert_close(&objectives(&list(&model.build().unwrap(), 4)), &best[..4], 1e-12, 1.0);
}

/// The quartic whose derivative is 12 (t − a)(t − b)(t − c), and which vanishes at 0.
fn quartic(t: &Polynomial, [a, b, c]: [f64; 3]) -> Polynomial {
    let coefficients = [3.0, -4.0 * (a + b + c), 6.0 * (a * b + a * c + b * c), -12.0 * a * b * c];
    coefficients.into_iter().fold(Polynomial::zero(), |sum, c| (sum + c) * t)
}

#[test]
fn a_minimiser_with_a_vanishing_multiplier_is_listed_once() {
    let problem = problem(|model, [x, y]| {
        let (s, t) = (2.0 * x + 0.0625 * y, 2.0 * x + 0.09375 * y);
        model.at_least(&t, -2.0);
        model.at_most(&t, 1.0);
        model.minimize(quartic(&s, [3.0, 4.0, -4.0]) + quartic(&t, [-2.0, 4.0, 2.0]));
    });
    assert_close(&objectives(&list(&problem, 4)), &[-2608.0, 464.0], 1e-9, 1.0);
}

#[test]
fn an_inflection_in_a_narrow_valley_is_no_solution() {
    let problem = problem(|model, [x, y]| {
        let (s, t) = (8.0 * x + 0.5 * y, 0.5 * y);
        model.minimize(quartic(&s, [-1.0, -1.0, -4.0]) + quartic(&t, [3.0, 4.0, 4.0]));
    });
    assert_close(&objectives(&list(&problem, 2)), &[-609.0], 1e-9, 1.0);
}

#[test]
fn a_product_of_two_small_factors_does_not_pass_for_zero() {
    // Both factors vanish at the minimum, and an error of ε in their product would gain √ε.
    let problem = problem(|model, [x, y]| {
        let (slack, multiplier) = (20.0 - x - y, 60.0 - 2.0 * x - 4.0 * y);
        model.at_most(y, x);
        model.at_least(&slack, 0.0);
        model.at_least(&multiplier, 0.0);
        model.equal(slack * multiplier, 0.0);
        model.minimize(x * x + (y - 10.0).pow(2));
    });
    assert_close(&objectives(&list(&problem, 1)), &[100.0], 1e-12, 1.0);
}

#[test]
fn an_inflection_on_the_boundary_is_no_solution() {
    let problem = problem(|model, [x, y]| {
        let (s, t) = (x / 512.0 + y / 64.0, -x / 512.0 - y / 128.0);
        for (form, lower, upper) in [(&s, -4.0, 3.0), (&t, -3.0, 1.0)] {
            model.at_least(form, lower);
            model.at_most(form, upper);
        }
        model.minimize(quartic(&s, [3.0, 4.0, -2.0]) + quartic(&t, [-3.0, -3.0, 0.0]));
    });
    let found = list_with(&problem, Options::new(3).thoroughness(0.1));
    assert_close(&objectives(&found), &[-416.0], 1e-9, 1.0);
}

#[test]
fn a_stall_far_out_on_a_falling_curve_is_no_minimiser() {
    // Along the curve, x·w is constant and the cost falls with x without end.
    let falling = problem(|model, [x, y, z, w]| {
        for (variable, lower) in [(x, -1.0), (y, -1.0), (z, 0.0), (w, 0.0)] {
            model.set_bounds(variable, lower, f64::INFINITY);
        }
        model.equal(z - y * y * z - 3.0 * y * z - 0.716 * x * z * w, -2.0405);
        model.equal(2.0 * x * w - 0.25 * z * w + y * z * w, 0.9375);
        model.equal(3.0 * x * w - 0.25 * y * z, 0.03125);
        model.minimize(y + w - 3.293 * z - 3.0 * x);
    });
    assert_close(&objectives(&list(&falling, 4)), &[-58.819_392_99], 1e-8, 1.0);

    let ray = problem(|model, [x, y, z]| {
        model.equal(y, 2.0 * z);
        model.equal(x * x * y, 0.0);
        model.equal(x * z - 1.1 * x * y, 0.0);
        model.at_least(z, 0.5);
        model.minimize(3.0 * x - 0.25 * z);
    });
    assert_eq!(list(&ray, 4).solutions().len(), 0);
}

#[test]
fn of_a_trivial_branch_only_the_minimiser_is_listed() {
    // u = 0 solves both equations for every λ. Besides, there is the root u = 2, λ = 3.
    let branches = problem(|model, [u, lambda]| {
        model.equal(u * u * u - lambda * u - u, 0.0);
        model.equal(u * (u + lambda - 5.0) * (lambda * lambda + 1.0), 0.0);
        model.set_bounds(u, -1.0, 10.0);
        model.minimize((lambda - 1.0).pow(2) + 1.0);
    });
    assert_close(&objectives(&list(&branches, 4)), &[1.0, 5.0], 1e-9, 1.0);
}
