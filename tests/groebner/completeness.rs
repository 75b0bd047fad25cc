//! What is claimed about missing roots, with and without unlucky primes.

use crate::support::{counts, system};
use polyrank::roots::groebner::{self, Completeness, Options, ProofEffort};

fn completeness(equations: &[&str], proof: ProofEffort) -> Completeness {
    groebner::solve(&system(equations), Options::new().proof(proof)).unwrap().completeness()
}

#[test]
fn without_a_proof_only_bezouts_bound_is_proven() {
    assert_eq!(
        completeness(&["x^2 + y^2 - 5", "x*y - 2"], ProofEffort::Skip),
        Completeness::Proven
    );
    for equations in [["x*y - 2", "x*y - x - 1"], ["x^2", "y - 1"], ["x*y - 1", "x*y - 2"]] {
        assert_eq!(completeness(&equations, ProofEffort::Skip), Completeness::Probable);
        assert_eq!(completeness(&equations, ProofEffort::Quick), Completeness::Proven);
    }
}

/// The first prime that seed 0 draws. The unit tests of the prime source pin it.
const PRIME: u64 = 226_544_959;

#[test]
fn a_root_that_is_at_infinity_modulo_the_first_prime_is_found() {
    // The difference is p·xy − x + 1, and no coefficient of the input gives that away.
    let system = system(&[&format!("{}*x*y - x + y - 1", PRIME + 1), "x*y + y - 2"]);
    for proof in [ProofEffort::Skip, ProofEffort::Quick] {
        assert_eq!(counts(&groebner::solve(&system, Options::new().proof(proof)).unwrap())[1], 2);
    }
    assert_eq!(groebner::basis(&system, Options::new()).unwrap().degree(), Some(2));
}

#[test]
fn roots_that_meet_modulo_the_first_prime_are_told_apart() {
    let system = system(&[&format!("(x - 1)*(x - {})", PRIME + 1)]);
    assert_eq!(counts(&groebner::solve(&system, Options::new()).unwrap()), [2, 2, 2]);
}

#[test]
fn equations_that_agree_or_clash_modulo_the_first_prime_have_their_root() {
    for constant in [1, 2] {
        let system = system(&["x + y - 1", &format!("x + {}*y - {constant}", PRIME + 1)]);
        assert_eq!(counts(&groebner::solve(&system, Options::new()).unwrap()), [1, 1, 1]);
    }
}
