pub use crate::common::problem;
use polyrank::{Enumeration, Options, Problem, Solution, enumerate_k_smallest};

pub fn list(problem: &Problem, k: usize) -> Enumeration {
    list_with(problem, Options::new(k))
}

/// Enumerates, and checks what every result promises.
pub fn list_with(problem: &Problem, options: Options) -> Enumeration {
    let found = enumerate_k_smallest(problem, options).unwrap();
    for solution in found.solutions() {
        assert!(problem.residual(solution.values()).unwrap() < 1e-10, "{found}");
    }
    assert_eq!(found.check(problem, Default::default()).unwrap().faults(), [], "{found}");
    found
}

pub fn objectives(found: &Enumeration) -> Vec<f64> {
    found.solutions().iter().map(Solution::objective).collect()
}

/// The lists have one length, and agree to `tolerance` times the larger of the value and `floor`.
#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, floor: f64) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs().max(floor);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(close),
        "found {found:?}, expected {expected:?}"
    );
}
