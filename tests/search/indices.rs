use crate::common::gallery::case;
use crate::common::problem;
use crate::support::{indices, list};
use polyrank::Options;
use polyrank::cavity::Cavity;
use polyrank::pde::stability::{self, Method};

#[test]
fn a_double_eigenvalue_is_counted_twice() {
    for label in ["allen_cahn_100 33x33", "cube 13x13x13"] {
        let case = case(label);
        let problem = case.problem();
        let spectrum =
            stability::spectrum(&problem, &vec![0.0; problem.variable_count()], Default::default())
                .unwrap();
        assert!(spectrum.is_converged());
        assert_eq!(Some(spectrum.unstable_count()), case.expected.last().unwrap().index);
    }
}

#[test]
fn without_an_energy_the_index_counts_the_unstable_eigenvalues() {
    // The equations in the order of their unknowns, as `spectrum` wants them.
    let given = (case("gray_scott 201").build)(101);
    let mut model = polyrank::Model::new();
    given.names().iter().for_each(|name| _ = model.variable(name));
    let rates =
        given.equalities().iter().step_by(2).chain(given.equalities().iter().skip(1).step_by(2));
    rates.for_each(|rate| model.equal(rate, 0.0));
    let (ordered, found) = (model.build().unwrap(), list(&given, Options::new(13)));
    let dense = |solution: &polyrank::Solution| {
        let options = stability::Options::new().method(Method::Dense);
        Some(stability::spectrum(&ordered, solution.values(), options).unwrap().unstable_count())
    };
    assert_eq!(indices(&found), Vec::from_iter(found.into_iter().map(dense)));
    assert!(indices(&found).contains(&Some(0)) && indices(&found).contains(&Some(2)), "{found}");
}

#[test]
fn under_a_constraint_the_index_counts_the_nodes() {
    let found = list(&case("gross_pitaevskii 201").problem(), Options::new(4).up_to_symmetry(true));
    assert_eq!(indices(&found), [0, 1, 2, 3].map(Some));
}

#[test]
fn critical_points_of_a_small_energy_have_their_morse_indices() {
    let wells = problem(|model, [x, y]| {
        model.equal(y, y.pow(3));
        model.equal(x.pow(3), 4.0 * x);
        model.minimize((x * x - 4.0).pow(2) + (y * y - 1.0).pow(2));
    });
    assert_eq!(indices(&list(&wells, Options::new(9))), [0, 0, 0, 0, 1, 1, 1, 1, 2].map(Some));
}

#[test]
fn equations_that_are_no_rates_have_no_index() {
    let circle = problem(|model, [x, y]| {
        model.equal(x * x + y * y, 25.0);
        model.equal(x * y, 12.0);
    });
    for problem in [circle, Cavity::new(100.0, 1.0, 17).problem().unwrap()] {
        let found = list(&problem, Options::new(1).thoroughness(0.1));
        assert!(indices(&found) == [None] && !found.to_string().contains("index"), "{found}");
    }
}

#[test]
fn equations_that_have_lost_a_field_to_presolve_have_no_index() {
    let problem = polyrank::cavity::Cavity::new(40000.0, 1.0, 7).problem().unwrap();
    let found = polyrank::enumerate_k_smallest(&problem, polyrank::Options::new(1)).unwrap();
    assert_eq!(found.solutions()[0].index(), None);
}
