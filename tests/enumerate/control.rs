use crate::support::{list_with, problem};
use polyrank::cavity::Cavity;
use polyrank::{CancelToken, Error, Options, Phase, Stop, enumerate_k_smallest};
use std::time::Duration;

#[test]
fn options_out_of_range_are_named() {
    let line = problem(|model, [x]| model.minimize(x * x));
    let name_of = |options| match enumerate_k_smallest(&line, options) {
        Err(Error::InvalidArgument { name, .. }) => name,
        other => panic!("{other:?}"),
    };
    assert_eq!(name_of(Options::new(0)), "k");
    assert_eq!(name_of(Options::new(1).thoroughness(f64::NAN)), "thoroughness");
}

#[test]
fn the_largest_k_takes_no_memory() {
    let signs = problem(|model, [x]| model.equal(x * x, 1.0));
    assert_eq!(list_with(&signs, Options::new(usize::MAX)).solutions().len(), 2);
}

#[test]
fn a_claim_about_another_problem_is_not_merged() {
    let signs = |slope: f64| {
        problem(|model, [x]| {
            model.equal(x * x, 1.0);
            model.minimize(slope * x);
        })
    };
    let merged = |slope| {
        let results = [list_with(&signs(1.0), Options::new(3))];
        polyrank::Enumeration::merge(&signs(slope), results, Default::default())
    };
    assert_eq!(merged(1.0).unwrap().status(), polyrank::Status::Proven);
    assert!(matches!(merged(-1.0), Err(Error::InvalidArgument { .. })));
}

#[test]
fn threads_change_nothing() {
    let problem = Cavity::new(23000.0, 1.0, 6).problem().unwrap();
    let on =
        |threads| enumerate_k_smallest(&problem, Options::new(4).seed(7).threads(threads)).unwrap();
    assert_eq!(on(1), on(3));
}

#[test]
fn cancelling_from_the_callback_returns_what_was_found() {
    let token = CancelToken::new();
    let options = Options::new(5).cancel_token(token.clone()).on_progress(move |progress| {
        if progress.phase == Phase::Search && progress.solutions == Some(5) {
            token.cancel();
        }
    });
    let found = list_with(&Cavity::new(40000.0, 1.0, 7).problem().unwrap(), options);
    assert_eq!((found.stop(), found.solutions().len()), (Stop::Cancelled, 5));
    assert!(found.statistics().starts < 1000);
}

#[test]
fn a_time_limit_is_a_stop_and_keeps_earlier_solutions() {
    let problem = Cavity::new(4000.0, 1.0, 5).problem().unwrap();
    let earlier = list_with(&problem, Options::new(2));
    let found = list_with(&problem, Options::new(2).resume(earlier).time_limit(Duration::ZERO));
    assert_eq!((found.stop(), found.solutions().len()), (Stop::TimeLimit, 2));
}

#[test]
fn a_search_cut_short_for_a_proof_that_fails_is_reported_as_cut_short() {
    // The search never gathers this much evidence, and the proof gives up at once.
    let problem = Cavity::new(4000.0, 1.0, 5).problem().unwrap();
    let options = Options::new(3).strategy(polyrank::Strategy::Search).thoroughness(1e12);
    let options = options.prove(polyrank::proof::Options::new().max_regions(0));
    let found = list_with(&problem, options.time_limit(std::time::Duration::from_millis(600)));
    assert_eq!(found.stop(), polyrank::Stop::TimeLimit);
}
