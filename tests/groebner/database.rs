//! PHCpack's test systems.

use crate::common::{data, read_csv};
use crate::support::{counts, worst_residual};
use polyrank::roots::groebner::{self, Completeness, Dimension, Options, ProofEffort};
use polyrank::{Error, RootsError, io};

#[test]
#[ignore = "reads the third-party data"]
fn the_systems_with_up_to_160_roots_have_their_counts() {
    let rows = read_csv(data("phc/counts.csv"));
    let rows: Vec<_> = rows.iter().filter(|row| row.count("complex") <= 160).collect();
    assert_eq!(rows.len(), 21);
    for row in rows {
        let name = row.text("name");
        let system = io::phc::read(data(&format!("phc/{name}"))).unwrap();
        let result = groebner::solve(&system, Options::new());
        if name == "gaukwa2" {
            assert!(matches!(result, Err(Error::Roots(RootsError::ComplexCoefficient { .. }))));
            continue;
        }
        let roots = result.unwrap();
        if name == "butcher" {
            assert_eq!(roots.dimension(), Some(Dimension::Positive(3)));
            continue;
        }
        let degree = match name {
            "caprasse_new" => 56,
            "rose" => 136,
            _ => row.count("complex"),
        };
        assert_eq!(counts(&roots), [degree, row.count("complex"), row.count("real")], "{name}");
        assert!(worst_residual(&system, &roots) < 1e-14, "{name}");
    }
}

#[test]
#[ignore = "reads the third-party data"]
fn a_list_with_multiple_roots_is_proven() {
    let system = io::phc::read(data("phc/caprasse_new")).unwrap();
    let roots = groebner::solve(&system, Options::new().proof(ProofEffort::Thorough)).unwrap();
    assert_eq!(roots.completeness(), Completeness::Proven);
}
