//! Random systems.

use crate::bases::{is_groebner, remainder};
use crate::common::seeded;
use crate::support::{counts, real_points, solve, worst_residual};
use polyrank::poly::{Monomial, Polynomial};
use polyrank::roots::SquareSystem;
use polyrank::roots::groebner::{self, Completeness, Dimension, Options, ProofEffort};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;

/// Few terms with small coefficients, so that every kind of degeneracy is common.
fn sparse_system() -> impl Strategy<Value = SquareSystem> {
    let term = (vec(0..3usize, 0..4), -2..=2i32)
        .prop_map(|(factors, c)| (Monomial::product(factors), f64::from(c)));
    vec(vec(term, 2..6).prop_map(Polynomial::from_terms), 3)
        .prop_map(|equations| SquareSystem::from_real(["x", "y", "z"], equations).unwrap())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn planted_roots_are_found_whatever_their_multiplicity(
        xs in btree_map(-4..=4i32, 1..=3usize, 1..4),
        ys in btree_map(-4..=4i32, 1..=2usize, 1..4),
        shear in -2..=2i32,
    ) {
        let first: Vec<_> = xs.iter().map(|(x, power)| format!("(x - ({x}))^{power}")).collect();
        let second: Vec<_> = ys.iter().map(|(y, power)| format!("(y - ({shear})*x^2 - ({y}))^{power}")).collect();
        let roots = solve(&[&first.join("*"), &second.join("*")]);
        let points = xs.keys().flat_map(|&x| ys.keys().map(move |&y| vec![f64::from(x), f64::from(y + shear * x * x)]));
        prop_assert_eq!(real_points(&roots), points.collect::<Vec<_>>());
        let distinct = xs.len() * ys.len();
        prop_assert_eq!(counts(&roots), [xs.values().sum::<usize>() * ys.values().sum::<usize>(), distinct, distinct]);
    }

    #[test]
    fn every_finite_list_is_proven_and_satisfies_the_equations(system in sparse_system()) {
        let roots = groebner::solve(&system, Options::new().proof(ProofEffort::Unlimited)).unwrap();
        if roots.dimension() <= Some(Dimension::Finite) {
            prop_assert_eq!(roots.completeness(), Completeness::Proven);
            prop_assert!(worst_residual(&system, &roots) < 1e-15);
        }
    }

    #[test]
    fn the_basis_meets_buchbergers_criterion_and_reduces_the_equations(system in sparse_system()) {
        let basis = groebner::basis(&system, Options::new()).unwrap();
        prop_assert!(is_groebner(&basis));
        for equation in system.rational_equations().unwrap() {
            prop_assert!(remainder(equation, &basis).is_zero());
        }
    }
}
