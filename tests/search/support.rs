use crate::common::gallery::{Case, Ranking, is_close, line, semilinear};
use polyrank::{Enumeration, Options, Problem, Solution, enumerate_k_smallest};

pub fn list(problem: &Problem, options: Options) -> Enumeration {
    let found = enumerate_k_smallest(problem, options).unwrap();
    for solution in &found {
        assert!(problem.residual(solution.values()).unwrap() <= 1e-10, "{found}");
    }
    found
}

/// Asserts that a problem, which is the case's in some form, has the case's list.
#[track_caller]
pub fn assert_lists(case: &Case, problem: &Problem) -> Enumeration {
    let found = list(problem, Options::new(case.k()).certify(false));
    assert_eq!(case.fault(&found), None, "{}\n{found}", case.label());
    found
}

pub fn objectives(found: &Enumeration) -> Vec<f64> {
    found.into_iter().map(Solution::objective).collect()
}

pub fn indices(found: &Enumeration) -> Vec<Option<usize>> {
    found.into_iter().map(Solution::index).collect()
}

pub fn multiplicities(found: &Enumeration) -> Vec<usize> {
    found.into_iter().map(|solution| solution.multiplicity().unwrap()).collect()
}

#[track_caller]
pub fn assert_same(found: &[f64], expected: &[f64]) {
    let agree = found.iter().zip(expected).all(|(&a, &b)| is_close(a, b));
    assert!(agree && found.len() == expected.len(), "found {found:?}, expected {expected:?}");
}

/// εu″ + u − u³ = 0 on the unit interval. Each j with εj²π² < 1 gives a pair of solutions of index j − 1.
pub fn layers(epsilon: f64, points: usize) -> Problem {
    semilinear(line(points, 0.0, 1.0), epsilon, Ranking::Energy, |_| [0.0, 1.0, 0.0, -1.0])
}
