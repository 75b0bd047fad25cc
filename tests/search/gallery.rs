//! The quick part of the gallery. `cargo bench --bench gallery` has all of it, on many seeds.

use crate::common::gallery::{case, further, scalar, systems};
use crate::support::{assert_lists, list};
use polyrank::{Options, io};

#[test]
fn every_problem_of_one_field_on_its_coarsest_grid() {
    let mut cases = scalar();
    cases.dedup_by(|later, first| later.name == first.name);
    assert_eq!(cases.len(), 18);
    cases.iter().for_each(|case| drop(assert_lists(case, &case.problem())));
}

#[test]
fn other_walls_coupled_fields_scalars_rings_and_energies() {
    systems().iter().for_each(|case| drop(assert_lists(case, &case.problem())));
}

#[test]
fn the_further_equations() {
    let cases = further().into_iter().filter(|case| case.name != "spikes");
    cases.for_each(|case| drop(assert_lists(&case, &case.problem())));
}

/// With no symmetry to hold them, Newton's method alone seldom reaches even the two-spike solution.
#[test]
fn spikes_drift_to_their_places() {
    let mut case = case("spikes 41x41");
    case.expected.truncate(5);
    case.is_whole = false;
    assert_lists(&case, &case.problem());
}

#[test]
fn a_fine_grid_gives_one_list_on_any_number_of_threads() {
    let case = case("lane_emden 129x129");
    let problem = case.problem();
    let on = |threads| list(&problem, Options::new(case.k()).threads(threads));
    let found = on(1);
    assert_eq!(case.fault(&found), None);
    assert!(found == on(3));
}

#[test]
fn a_gams_file_has_no_grid_and_does_as_well() {
    for label in [
        "allen_cahn_100 33x33",
        "cube 13x13x13",
        "gross_pitaevskii 201",
        "swift_hohenberg 128",
        "saturable 33x33",
    ] {
        let case = case(label);
        assert_lists(&case, &io::gams::parse(&io::gams::to_string(&case.problem())).unwrap());
    }
}

#[test]
fn a_front_that_rounding_leaves_free_is_put_in_the_middle() {
    let case = case("neumann_layers 201");
    let problem = io::gams::parse(&io::gams::to_string(&case.problem())).unwrap();
    for seed in [3, 6] {
        assert_eq!(case.fault(&list(&problem, Options::new(case.k()).seed(seed))), None);
    }
}

#[test]
fn a_short_list_is_the_start_of_the_long_one() {
    for (label, k) in [("carrier_energy 401", 1), ("layers_21 201", 6), ("henon 33x33", 3)] {
        let mut case = case(label);
        case.expected.truncate(k);
        case.is_whole = false;
        assert_lists(&case, &case.problem());
    }
}
