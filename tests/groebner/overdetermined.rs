//! Systems with more equations than unknowns.

use crate::support::{counts, real_points};
use polyrank::Error;
use polyrank::io::phc;
use polyrank::roots::SquareSystem;
use polyrank::roots::groebner::{self, Dimension, ExactRoots, Options};

fn solve(text: &str) -> ExactRoots {
    groebner::solve_system(&phc::parse_system(text).unwrap(), Options::new()).unwrap()
}

#[test]
fn only_the_roots_of_all_equations_are_listed() {
    let text = include_str!("overdetermined.phc");
    let roots = solve(text);
    assert_eq!(real_points(&roots), [[-1.0, -1.0], [1.0, 1.0]]);
    assert!(counts(&roots) == [2, 2, 2] && roots.is_complete());
    let square = SquareSystem::try_from(phc::parse_system(text).unwrap());
    assert!(matches!(square, Err(Error::NotSquare { equations: 3, variables: 2, .. })));
    assert!(phc::parse(text).is_err());
}

#[test]
fn there_may_be_no_root_a_multiple_one_or_a_curve() {
    let none = solve("2\n x^2 - 2; x^2 - 2 - 1e-60;");
    assert!(none.complex_count() == Some(0) && none.is_complete());
    let multiple = solve("3 2\n x^2; x*y; y^2;");
    assert!(counts(&multiple) == [3, 1, 1] && multiple.is_complete());
    let curve = solve("3 2\n x*(x - y); y*(x - y); x^2 - y^2;");
    assert_eq!(curve.dimension(), Some(Dimension::Positive(1)));
}

#[test]
fn equations_that_follow_from_the_others_change_nothing() {
    let [f, g] = ["x^3 + y^2 - 5", "x*y - 1 + y"];
    let more = Vec::from_iter((1..60).map(|k| format!("(x + {k})*({f}) - {k}*y*({g});")));
    let (square, long) =
        (solve(&format!("2\n{f};{g};")), solve(&format!("61\n{}{f};{g};", more.concat())));
    assert_eq!((counts(&long), real_points(&long)), (counts(&square), real_points(&square)));
    assert!(counts(&long)[1] == 5 && long.is_complete());
}

#[test]
fn the_unknowns_must_be_as_many_as_stated_and_no_more_than_the_equations() {
    let refusal = |text| phc::parse_system(text).unwrap_err().to_string();
    assert!(refusal("3 1\n x; y; x - y;").contains("the number of unknowns is out of range"));
    assert!(refusal("1\n x - y;").contains("1 equations in 2 unknowns"));
    assert!(refusal("1\n 3;").contains("1 equations in 0 unknowns"));
}
