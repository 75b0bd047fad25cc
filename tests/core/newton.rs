use approx::assert_relative_eq;
use polyrank::refine::{Options, Outcome, newton};
use polyrank::{CancelToken, Error, Model, Polynomial, Problem, Stop, Variable};

fn system(unknowns: usize, equations: impl Fn(&[Variable]) -> Vec<Polynomial>) -> Problem {
    let mut model = Model::new();
    let x: Vec<_> = (0..unknowns).map(|i| model.variable(format!("x{i}"))).collect();
    equations(&x).into_iter().for_each(|equation| model.equal(equation, 0.0));
    model.build().unwrap()
}

#[test]
fn a_long_sparse_chain_is_solved() {
    // The solution is x = 1 everywhere, with the ends held at 1.
    let problem = system(2000, |x| {
        let at = |i: usize| x.get(i).map_or(Polynomial::from(1.0), Polynomial::from);
        (0..x.len()).map(|i| at(i.wrapping_sub(1)) + at(i + 1) - x[i].pow(3) - x[i]).collect()
    });
    let root = newton(&problem, &vec![5.0; 2000], Options::new()).unwrap();
    assert!(root.is_converged());
    assert!(root.values().iter().all(|x| (x - 1.0).abs() < 1e-12));
}

#[test]
fn too_few_equations_give_the_nearest_root() {
    let circle = system(2, |x| vec![x[0] * x[0] + x[1] * x[1] - 25.0]);
    let root = newton(&circle, &[6.0, 8.0], Options::new()).unwrap();
    assert_relative_eq!(root.values(), &[3.0, 4.0][..], epsilon = 1e-7);
    assert!(root.is_converged() && root.residual() < 1e-14);
}

#[test]
fn too_many_equations_converge_only_if_they_agree() {
    let with = |product: f64| {
        system(2, |x| vec![x[0] * x[0] - 4.0, x[1] * x[1] - 9.0, x[0] * x[1] - product])
    };
    let root = newton(&with(6.0), &[1.0, 1.0], Options::new()).unwrap();
    assert!(root.is_converged());
    assert_relative_eq!(root.values(), &[2.0, 3.0][..], epsilon = 1e-12);
    assert!(!newton(&with(7.0), &[1.0, 1.0], Options::new()).unwrap().is_converged());
}

#[test]
fn a_singular_jacobian_at_the_start_is_stepped_over() {
    let problem = system(2, |x| vec![x[0] * x[0] - x[1], x[0] * x[0] + x[1] - 2.0 + x[0] * x[1]]);
    let root = newton(&problem, &[0.0, 0.0], Options::new()).unwrap();
    assert!(root.is_converged() && root.residual() < 1e-14);
}

#[test]
fn no_real_root_is_an_outcome_with_a_finite_point() {
    let root = newton(&system(1, |x| vec![x[0] * x[0] + 1.0]), &[3.0], Options::new()).unwrap();
    assert_eq!(root.outcome(), Outcome::Stalled);
    assert!(root.values()[0].abs() < 0.1);
}

#[test]
fn bad_starts_are_errors_and_cancellation_returns_the_start() {
    let problem = system(1, |x| vec![x[0] * x[0] - 2.0]);
    assert!(matches!(newton(&problem, &[], Options::new()), Err(Error::WrongLength { .. })));
    assert!(matches!(newton(&problem, &[f64::NAN], Options::new()), Err(Error::NonFinite { .. })));
    assert!(matches!(
        newton(&problem, &[1e300], Options::new()),
        Err(Error::InvalidArgument { .. })
    ));
    let token = CancelToken::new();
    token.cancel();
    let root = newton(&problem, &[3.0], Options::new().cancel_token(token)).unwrap();
    assert_eq!((root.values(), root.stop()), (&[3.0][..], Stop::Cancelled));
}
