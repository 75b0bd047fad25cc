//! Moment relaxations of models with functions.

use crate::support::objective;
use approx::assert_abs_diff_eq;
use polyrank::relax::{Options, solve};

#[test]
fn exact_liftings_give_the_minimum() {
    let cases = [
        (objective([0.1, 9.0], |[x]| x + 4.0 / x), 4.0, 2.0),
        (objective([0.0, 9.0], |[x]| x - 3.0 * x.sqrt()), -2.25, 2.25),
        (objective([-3.0, 1.0], |[x]| x * x / 2.0 - 2.0 * x.abs()), -2.0, -2.0),
    ];
    for (problem, minimum, at) in cases {
        let relaxed = solve(&problem, Options::new().order(2)).unwrap();
        assert_abs_diff_eq!(relaxed.bound().unwrap(), minimum, epsilon = 1e-6);
        assert_abs_diff_eq!(relaxed.minimizers()[0][..], [at], epsilon = 1e-8);
    }
}

#[test]
fn envelopes_tighten_with_the_bounds() {
    let gap = |range| {
        let problem = objective(range, |[x]| x.exp() - 2.0 * x);
        2.0 - 4_f64.ln() - solve(&problem, Options::new()).unwrap().bound().unwrap()
    };
    let gaps = [[-3.0, 3.0], [0.0, 1.5], [0.6, 0.8]].map(gap);
    assert!(gaps.is_sorted_by(|a, b| a > b) && (-1e-7..1e-5).contains(&gaps[2]), "{gaps:?}");
    let circle = objective([-9.0, 9.0], |[x]| 3.0 * x.sin() + 4.0 * x.cos());
    assert_abs_diff_eq!(
        solve(&circle, Options::new()).unwrap().bound().unwrap(),
        -5.0,
        epsilon = 1e-6
    );
}
