//! The strategy of cuts.

use crate::cavity::{cavity, energies};
use crate::free;
use approx::assert_relative_eq;
use polyrank::enumerate::Strategy;
use polyrank::enumerate::cuts::{Cut, Options, Round};
use polyrank::{Error, Problem, Result, enumerate_k_smallest};

fn objectives(problem: &Problem, k: usize, cuts: Options) -> Result<Vec<f64>> {
    let options = polyrank::Options::new(k).strategy(Strategy::Cuts(cuts)).threads(1);
    Ok(enumerate_k_smallest(problem, options)?.solutions().iter().map(|s| s.objective()).collect())
}

/// Its solutions (1, 2), (2, 1), (−1, −2) and (−2, −1) have the values 0, 2, 20 and 18.
fn circle_and_hyperbola() -> Problem {
    free(|m, [x, y]| {
        m.equal(x * x + y * y, 5.0);
        m.equal(x * y, 2.0);
        m.minimize((x - 1.0).pow(2) + (y - 2.0).pow(2));
    })
}

#[test]
fn the_documented_parameters_give_the_three_lowest() {
    let round = Round::new().order(1).cut(Cut::coordinate(1e-4).on_named("psi"));
    let found = objectives(&cavity(4000.0, 5), 3, Options::new().round(round)).unwrap();
    assert_relative_eq!(found[..], energies(4000.0)[..3], max_relative = 1e-6);
}

#[test]
fn order_two_finds_the_minimum_at_high_reynolds_numbers() {
    for reynolds in [20_000.0, 30_000.0, 50_000.0, 70_000.0, 100_000.0] {
        let options = Options::new().round(Round::new().order(2));
        let found = objectives(&cavity(reynolds, 5), 1, options).unwrap();
        assert_relative_eq!(found[..], energies(reynolds)[..1], max_relative = 1e-6);
    }
}

#[test]
fn each_kind_of_cut_lists_the_solutions_in_order() {
    for (cut, order, k) in [
        (Cut::coordinate(0.25), 3, 4),
        (Cut::auxiliary(0.5).first(1), 3, 3),
        (Cut::norm(2, 0.5), 3, 4),
        (Cut::norm(4, 0.5), 4, 4),
        (Cut::max_norm(0.5), 2, 2),
    ] {
        let options =
            Options::new().round(Round::new().order(order).cut(cut.clone())).max_rounds(k);
        let found = objectives(&circle_and_hyperbola(), k, options).unwrap();
        let rounded: Vec<f64> = found.iter().map(|value| value.round()).collect();
        assert_eq!(rounded, [0.0, 2.0, 18.0, 20.0][..k], "{cut:?}");
    }
}

#[test]
fn a_coordinate_cut_removes_a_slab_and_a_norm_cut_does_not() {
    let corners = free(|m, [x, y]| {
        m.equal(x * x, 1.0);
        m.equal(y * y, 1.0);
        m.minimize(2.0 * x + y);
    });
    let found = |cut| {
        objectives(&corners, 9, Options::new().round(Round::new().order(2).cut(cut))).unwrap()
    };
    assert_relative_eq!(found(Cut::coordinate(1.0))[..], [-3.0, 3.0][..], epsilon = 1e-9);
    assert_relative_eq!(
        found(Cut::coordinate(1.0).on_named("x1"))[..],
        [-3.0, -1.0][..],
        epsilon = 1e-9
    );
    assert_relative_eq!(found(Cut::norm(2, 1.0))[..], [-3.0, -1.0, 1.0, 3.0][..], epsilon = 1e-9);
}

#[test]
fn each_round_has_its_own_parameters() {
    // The second cut is wide enough to take the third solution with it.
    let line = free(|m, [x]| {
        m.equal(x * (x - 1.0) * (x - 2.0) * (x - 4.0), 0.0);
        m.minimize(x);
    });
    let round = |epsilon| Round::new().order(3).cut(Cut::coordinate(epsilon));
    let found = objectives(&line, 3, Options::new().round(round(0.25)).round(round(2.25))).unwrap();
    assert_relative_eq!(found[..], [0.0, 1.0, 4.0][..], epsilon = 1e-9);
}

#[test]
fn either_refinement_may_be_left_out() {
    for (sqp, newton) in [(true, false), (false, true)] {
        let options = Options::new().round(Round::new().order(2)).sqp(sqp).newton(newton);
        let found = objectives(&cavity(20_000.0, 5), 1, options).unwrap();
        assert_relative_eq!(found[..], energies(20_000.0)[..1], max_relative = 1e-6);
    }
    let neither = Options::new().sqp(false).newton(false).max_rounds(1);
    assert!(objectives(&cavity(20_000.0, 5), 1, neither).unwrap().is_empty());
}

#[test]
fn bad_parameters_are_named() {
    let error =
        |round| objectives(&circle_and_hyperbola(), 2, Options::new().round(round)).unwrap_err();
    for (cut, expected) in [
        (Cut::coordinate(0.0), "epsilon"),
        (Cut::auxiliary(f64::NAN), "epsilon"),
        (Cut::norm(3, 1.0), "p"),
        (Cut::max_norm(1.0).on_named("psi"), "group"),
    ] {
        let error = error(Round::new().cut(cut));
        assert!(
            matches!(error, Error::InvalidArgument { name, .. } if name == expected),
            "{error}"
        );
    }
    let too_low = error(Round::new().order(2).cut(Cut::norm(6, 1.0)));
    assert!(matches!(too_low, Error::OrderTooLow { order: 2, minimum: 3, .. }));
}
