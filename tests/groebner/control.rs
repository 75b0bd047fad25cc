//! Limits, cancellation, threads and seeds.

use crate::support::{real_points, system};
use polyrank::cavity::Cavity;
use polyrank::roots::SquareSystem;
use polyrank::roots::groebner::{self, Completeness, Options};
use polyrank::{CancelToken, Error, RootsError, Stop};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

fn powers(count: usize, degree: usize) -> SquareSystem {
    let equations: Vec<String> = (0..count).map(|k| format!("x{k}^{degree} - 1")).collect();
    system(&equations.iter().map(String::as_str).collect::<Vec<_>>())
}

#[test]
fn what_is_too_large_is_refused_by_name() {
    let cases = [
        (powers(257, 1), Options::new(), "the number of unknowns"),
        (powers(33, 2), Options::new(), "the product of the degrees"),
        (powers(13, 2), Options::new(), "the number of roots"),
        (powers(1, 2), Options::new().precision(usize::MAX), "the precision in bits"),
    ];
    for (system, options, name) in cases {
        let error = groebner::solve(&system, options).unwrap_err();
        assert!(matches!(error, Error::TooLarge { what, .. } if what == name), "{error}");
    }
    assert_eq!(
        real_points(&groebner::solve(&powers(256, 1), Options::new()).unwrap()),
        [[1.0; 256]]
    );
}

#[test]
fn a_complex_coefficient_is_refused() {
    let error = groebner::solve(&system(&["x - 1", "y - i"]), Options::new()).unwrap_err();
    assert!(matches!(error, Error::Roots(RootsError::ComplexCoefficient { equation: 1, .. })));
}

#[test]
fn the_time_limit_ends_a_hopeless_run() {
    let system = Cavity::new(10_000.0, 1.0, 6).system().unwrap();
    let options = Options::new().time_limit(Duration::from_millis(100));
    let roots = groebner::solve(&system, options.clone()).unwrap();
    assert_eq!(
        (roots.stop(), roots.dimension(), roots.complex_count()),
        (Stop::TimeLimit, None, None)
    );
    assert_eq!(roots.completeness(), Completeness::Unknown);
    assert_eq!(groebner::basis(&system, options).unwrap().stop(), Stop::TimeLimit);
}

#[test]
fn a_run_cancelled_at_any_report_claims_only_what_it_finished() {
    let system = system(&["x*y*z - 1", "x*y + y*z - 3*x", "x^2 - y + 2*z - 7"]);
    let whole = groebner::solve(&system, Options::new()).unwrap();
    let mut stages = std::collections::BTreeSet::new();
    for last in 0.. {
        let (token, reports) = (CancelToken::new(), Arc::new(AtomicUsize::new(0)));
        let options =
            Options::new().threads(1).cancel_token(token.clone()).on_progress(move |_| {
                if reports.fetch_add(1, Ordering::Relaxed) == last {
                    token.cancel();
                }
            });
        let roots = groebner::solve(&system, options).unwrap();
        if roots.stop() == Stop::Done {
            assert_eq!(roots, whole);
            break;
        }
        assert_eq!(roots.stop(), Stop::Cancelled);
        assert_ne!(roots.completeness(), Completeness::Proven);
        assert_eq!(roots.real_roots(), if roots.is_verified() { whole.real_roots() } else { &[] });
        stages.insert([
            roots.degree().is_some(),
            roots.complex_count().is_some(),
            roots.is_verified(),
        ]);
    }
    assert_eq!(stages.len(), 4, "{stages:?}");
}

#[test]
fn threads_change_nothing_and_seeds_change_no_root() {
    let system = Cavity::new(500.0, 1.0, 5).system().unwrap();
    let solve = |options| groebner::solve(&system, options).unwrap();
    let single = solve(Options::new().threads(1));
    assert_eq!(single, solve(Options::new().threads(3)));
    assert_eq!(real_points(&single), real_points(&solve(Options::new().seed(7))));
}
