use crate::support::{agrees, counts, real_points, resolved, solve, system};
use polyrank::roots::Complex64;
use polyrank::roots::homotopy::{self, Options, Root, Start};

#[test]
fn a_root_at_the_origin_is_found() {
    let roots = solve(&["-2*x"]);
    assert_eq!(real_points(&roots), [[0.0]]);
    assert!(roots.is_complete());
}

#[test]
fn roots_with_a_zero_coordinate_are_found() {
    for start in [Start::Auto, Start::Polyhedral, Start::TotalDegree] {
        let roots = resolved(&system(&["x - 1", "y*(x - y)"]), Options::new().start(start));
        assert_eq!(real_points(&roots), [[1.0, 0.0], [1.0, 1.0]]);
        assert!(roots.is_complete());
        let roots = resolved(&system(&["x*y - x", "x*y - 2*y"]), Options::new().start(start));
        assert_eq!(real_points(&roots), [[0.0, 0.0], [2.0, 1.0]]);
    }
}

#[test]
fn a_linear_system_has_one_root() {
    let roots = solve(&["x + y + z - 6", "x - y + 1", "x + y - z"]);
    assert_eq!(real_points(&roots), [[1.0, 2.0, 3.0]]);
}

#[test]
fn complex_coefficients_are_accepted() {
    let roots = solve(&["(x - 2)*(x - i)"]);
    let values: Vec<_> = roots.roots().iter().map(|root| root.values()[0]).collect();
    assert_eq!(values, [Complex64::new(2.0, 0.0), Complex64::I]);
    assert_eq!(counts(&roots), (2, 1));
}

#[test]
fn a_multiple_root_is_listed_once_and_not_certified() {
    for multiplicity in [2, 3, 7] {
        let roots = solve(&[&format!("(x - 3)^{multiplicity}*(x + 1)")]);
        let [simple, multiple] = roots.roots() else { panic!("{roots:?}") };
        assert!(simple.is_certified() && !multiple.is_certified() && multiple.is_real());
        assert_eq!(multiple.multiplicity(), multiplicity);
        assert!(agrees(&multiple.real_values().unwrap(), &[3.0], 1e-12));
        assert!(!roots.is_complete() && !roots.has_positive_dimension());
    }
    let roots = solve(&["x^2 + y^3", "x*y"]);
    assert_eq!(real_points(&roots), [[0.0, 0.0]]);
    assert_eq!(roots.roots()[0].multiplicity(), 5);
}

#[test]
fn close_roots_are_told_apart_and_their_reality_decided() {
    let (apart, conjugate) = (solve(&["(x - 1)^2 - 1e-22"]), solve(&["(x - 1)^2 + 1e-22"]));
    assert_eq!(real_points(&apart), [[1.0 - 1e-11], [1.0 + 1e-11]]);
    assert_eq!(counts(&conjugate), (2, 0));
    assert!(apart.is_complete() && conjugate.is_complete());
}

#[test]
fn a_cluster_does_not_pass_for_a_multiple_root() {
    for (system, real) in [
        (polyrank::io::phc::parse(include_str!("close_roots.phc")).unwrap(), 1),
        (system(&["(x - 1)^2 + 1e-40"]), 0),
        (system(&["(x - 3)^2 - 1e-80"]), 1),
        (system(&["(x + y - 3)^2 - 1e-50", "x - 2*y^3 + 1"]), 1),
    ] {
        let roots = homotopy::solve(&system, Options::new()).unwrap();
        let paths = roots.paths();
        assert_eq!((paths.singular, paths.failed), (0, paths.regular), "{paths}");
        assert!(roots.real_count() == real && paths.failed > 0 && !roots.is_complete());
        assert!(roots.roots().iter().all(|root| root.is_certified()));
    }
}

#[test]
fn wilkinsons_polynomial_has_twenty_real_roots() {
    let factors: Vec<_> = (1..=20).map(|root| format!("(x - {root})")).collect();
    let expected: Vec<_> = (1..=20).map(|root| vec![f64::from(root)]).collect();
    assert_eq!(real_points(&solve(&[&factors.join("*")])), expected);
}

#[test]
fn roots_of_very_different_sizes_are_found() {
    let roots = solve(&["(x - 1e-30)*(x - 1)*(x - 1e50)", "x*y - 1"]);
    let known = [[1e-30, 1e30], [1.0, 1.0], [1e50, 1e-50]];
    assert_eq!(counts(&roots), (3, 3));
    assert!(
        real_points(&roots).iter().zip(known).all(|(point, known)| agrees(point, &known, 1e-14))
    );
}

/// The terms of highest degree nearly share a factor, which the generic system inherits.
#[test]
fn a_large_root_that_no_scaling_reveals_is_found() {
    for gap in ["1e-6", "1e-12", "1e-20"] {
        let roots = solve(&["x^2 - y^2 + x - 3", &format!("x^2 - (1 + {gap})*x*y + 2*y - 1")]);
        assert_eq!(roots.complex_count(), 4, "{gap}");
    }
}

#[test]
fn a_high_degree_is_no_obstacle() {
    let roots = solve(&["x^200 - 2"]);
    assert_eq!(counts(&roots), (200, 2));
}

#[test]
fn enclosures_hold_the_roots() {
    let roots = solve(&["x^2 - 2", "x + y - 1"]);
    let root: &Root = &roots.roots()[1];
    let [x, y] = root.enclosure().unwrap() else { panic!("{root:?}") };
    assert!(x.contains(2_f64.sqrt().into()) && x.re.radius() < 1e-14);
    assert!(y.contains((-0.414_213_562_373_095_03).into()) && y.re.radius() < 1e-14);
}

#[test]
fn only_a_plain_contradiction_is_proven_empty() {
    let contradiction = solve(&["x + y - 1", "x + y - 2"]);
    assert!(contradiction.roots().is_empty() && contradiction.is_complete());
    for equations in [["x*y - 1", "x*y - 2"], ["x^2 + y^2 - 1", "x^2 + y^2 - 4"]] {
        let roots = solve(&equations);
        assert!(
            roots.roots().is_empty() && !roots.is_complete() && !roots.has_positive_dimension()
        );
    }
}

#[test]
fn components_are_reported_and_their_points_not_listed() {
    let circle_and_point = solve(&["(x^2 + y^2 - 1)*(x - 3)", "(x^2 + y^2 - 1)*(y - 4)"]);
    assert_eq!(real_points(&circle_and_point), [[3.0, 4.0]]);
    assert!(circle_and_point.has_positive_dimension() && !circle_and_point.is_complete());
    let curves = [
        ["x - y", "2*x - 2*y"],
        ["x*y", "x^2*y"],
        ["x*y - 1", "(x*y - 1)^2"],
        ["(x - y)^2", "x*(x - y)^2"],
    ];
    for equations in curves {
        let roots = solve(&equations);
        assert!(roots.roots().is_empty() && roots.has_positive_dimension(), "{equations:?}");
        assert!(!roots.is_complete());
    }
}
