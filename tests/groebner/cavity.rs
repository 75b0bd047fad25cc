//! The 5 x 5 cavity against the reference answers. The 5 x 6 grid is checked by the benchmark.

use crate::common::{Row, read_csv, reference};
use crate::support::{counts, real_points, worst_residual};
use polyrank::cavity::{Cavity, Scheme};
use polyrank::roots::SquareSystem;
use polyrank::roots::groebner::{self, Completeness, Options, ProofEffort};

#[test]
fn every_count_and_every_real_solution_is_right() {
    let rows = read_csv(reference("cavity_exact.csv"));
    let same_case = |a: &Row, b: &Row| {
        ["scheme", "ny", "reynolds", "velocity"].iter().all(|key| a.text(key) == b.text(key))
    };
    let cases: Vec<&[Row]> =
        rows.chunk_by(same_case).filter(|case| case[0].count("ny") == 5).collect();
    assert_eq!(cases.len(), 22);
    for case in cases {
        let is_central = case[0].text("scheme") == "central";
        let cavity = Cavity::new(case[0].number("reynolds"), case[0].number("velocity"), 5)
            .scheme(if is_central { Scheme::Central } else { Scheme::Arakawa });
        let system = cavity.system().unwrap();
        let roots = groebner::solve(&system, Options::new()).unwrap();
        let complex = case[0].count("complex_roots");
        assert_eq!(counts(&roots), [complex, complex, case.len()], "{cavity}");
        assert!(worst_residual(&system, &roots) < 1e-15, "{cavity}");
        let expected = if is_central { Completeness::Proven } else { Completeness::Probable };
        assert_eq!(roots.completeness(), expected, "{cavity}");
        for psi in case.iter().map(|row| row.numbers("psi")) {
            let matches = |point: &&Vec<f64>| {
                point.iter().zip(&psi).all(|(a, b)| (a - b).abs() <= 1e-13 * b.abs())
            };
            assert_eq!(real_points(&roots).iter().filter(matches).count(), 1, "{cavity}: {psi:?}");
        }
    }
}

#[test]
fn the_arakawa_list_is_proven_with_more_work() {
    let system = Cavity::new(100.0, 1.0, 5).scheme(Scheme::Arakawa).system().unwrap();
    let roots = groebner::solve(&system, Options::new().proof(ProofEffort::Thorough)).unwrap();
    assert_eq!(roots.completeness(), Completeness::Proven);
}

#[test]
fn the_vorticity_need_not_be_eliminated() {
    let system =
        SquareSystem::from_problem(&Cavity::new(4000.0, 1.0, 5).problem().unwrap()).unwrap();
    assert_eq!(system.variable_count(), 18);
    assert_eq!(counts(&groebner::solve(&system, Options::new()).unwrap()), [38, 38, 18]);
}
