use crate::common::seeded;
use approx::assert_abs_diff_eq;
use polyrank::refine::continuation::{End, Event, Options, follow};
use polyrank::{CancelToken, Model, Polynomial, Problem, Stop, Variable};
use proptest::prelude::*;

/// The curve equation(x, t) = 0, with t at `from`.
fn curve(from: f64, equation: impl Fn(Variable, Variable) -> Polynomial) -> Problem {
    let mut model = Model::new();
    model.parameter("unused", 7.0);
    let (x, t) = (model.variable("x"), model.parameter("t", from));
    model.equal(equation(x, t), 0.0);
    model.minimize(x + t);
    model.build().unwrap()
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn both_folds_of_an_s_are_found_at_any_scale(size in -6.0..6.0f64, unit in -6.0..6.0f64, sign in prop::sample::select(&[-1.0, 1.0][..])) {
        let (size, unit) = (10f64.powf(size), sign * 10f64.powf(unit));
        let problem = curve(-18.0 * unit, |x, t| (x / size).pow(3) - 3.0 * x / size - t / unit);
        let branch = follow(&problem, &[-4.0 * size], "t", 18.0 * unit, Options::new().visit([unit])).unwrap();
        let folds: Vec<f64> = branch.events(Event::Fold).map(|fold| fold.parameter / unit).collect();
        prop_assert!(folds.len() == 2 && (folds[0] - 2.0).abs() < 1e-7 && (folds[1] + 2.0).abs() < 1e-7, "{folds:?}");
        prop_assert_eq!(branch.at(unit).count(), 3);
        prop_assert!((branch.solution().unwrap().values[0] / size - 3.0).abs() < 1e-12);
        prop_assert!(branch.points().iter().all(|p| p.objective == p.values[0] + p.parameter));
    }
}

#[test]
fn a_failure_returns_the_branch_so_far() {
    let circle = curve(0.0, |x, t| x * x + t * t - 1.0);
    let run = |options| follow(&circle, &[1.0], "t", 3.0, options).unwrap();
    let stepped = run(Options::new().fixed_steps(10));
    assert_eq!(
        (stepped.end(), stepped.points().len(), stepped.solution()),
        (End::Stalled, 4, None)
    );
    let round = run(Options::new());
    assert_eq!(round.end(), End::TurnedBack);
    assert_abs_diff_eq!(round.last().unwrap().values[0], -1.0, epsilon = 1e-12);
    assert_eq!(run(Options::new().retreat_to(-0.5)).last().unwrap().parameter, -0.5);
    assert_eq!(run(Options::new().max_steps(2)).end(), End::StepLimit);

    let end = |problem| follow(&problem, &[1.0], "t", 2.0, Options::new()).unwrap().end();
    assert_eq!(end(curve(0.0, |x, t| x * x + 1.0 + t)), End::NoStart);
    assert_eq!(end(curve(0.0, |x, t| x * (1.0 - t) - 1.0)), End::Diverged);

    let token = CancelToken::new();
    let cancelled =
        run(Options::new().cancel_token(token.clone()).on_progress(move |_| token.cancel()));
    assert_eq!((cancelled.stop(), cancelled.points().len()), (Stop::Cancelled, 2));
}

#[test]
fn a_crossing_is_reported_and_a_near_miss_is_followed_round() {
    let with_gap = |gap: f64| {
        let problem = curve(-1.0, |x, t| (x - 1.0) * (x - 1.0 - t) - gap);
        follow(&problem, &[1.1], "t", 1.0, Options::new()).unwrap()
    };
    let (crossing, miss) = (with_gap(0.0), with_gap(1e-4));
    assert_abs_diff_eq!(
        crossing.events(Event::Bifurcation).next().unwrap().parameter,
        0.0,
        epsilon = 1e-5
    );
    assert_abs_diff_eq!(crossing.solution().unwrap().values[0], 1.0, epsilon = 1e-12);
    assert_abs_diff_eq!(miss.solution().unwrap().values[0], 2.0, epsilon = 1e-3);
}

#[test]
fn bad_input_is_refused() {
    let line = curve(0.0, |x, t| x - t);
    assert!(follow(&line, &[0.0], "s", 1.0, Options::new()).is_err());
    assert!(follow(&line, &[], "t", 1.0, Options::new()).is_err());
    assert!(follow(&line, &[0.0], "t", f64::NAN, Options::new()).is_err());
    let new = Options::new;
    for options in
        [new().fixed_steps(0), new().max_step(0.0), new().visit([f64::NAN]), new().retreat_to(0.5)]
    {
        assert!(follow(&line, &[0.0], "t", 1.0, options).is_err());
    }
    assert!(follow(&line, &[5.0], "t", 0.0, new()).unwrap().is_at_target());
    assert!(follow(&line, &[0.0], "t", 1e9, new()).unwrap().is_at_target());
}
