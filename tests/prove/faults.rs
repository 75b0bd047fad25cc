//! Small models on which rounding, in an expansion or a comparison, would give a false result.

use crate::common::{read_csv, reference};
use crate::support::objectives;
use polyrank::enumerate::{Status, proof};
use polyrank::io::gams;
use polyrank::{Options, enumerate_k_smallest};

fn assert_right(name: &str) {
    let answers = read_csv(reference("faults/answers.csv"));
    let answer = answers.iter().find(|row| row.text("name") == name).unwrap();
    let problem = gams::read(reference(&format!("faults/{name}.gms"))).unwrap();
    let plain = Options::new(answer.count("k")).threads(1);
    let proving = plain.clone().prove(proof::Options::new().max_regions(20_000));
    let [plain, proved] = [plain, proving].map(|o| enumerate_k_smallest(&problem, o).unwrap());
    for found in [&plain, &proved] {
        assert_eq!(found.check(&problem, Default::default()).unwrap().faults(), [], "{found}");
        if answer.text("objectives").is_empty() {
            assert!(matches!(found.status(), Status::BestFound | Status::Unbounded), "{found}");
            assert!(found.lower_bound().is_none() || found.assumes_scale(), "{found}");
            continue;
        }
        let (listed, expected) = (objectives(found), answer.numbers("objectives"));
        let agrees = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs().max(1.0);
        assert!(
            listed.len() == expected.len() && listed.iter().zip(&expected).all(agrees),
            "{found}"
        );
        assert!(matches!(found.status(), Status::BestFound | Status::Proven), "{found}");
    }
    if answer.text("must_be_proven") == "yes" {
        assert_eq!(proved.status(), Status::Proven, "{proved}");
        assert!(proved.proof().unwrap().gap().unwrap() <= 1e-6, "{proved}");
    }
}

macro_rules! models {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            assert_right(stringify!($name));
        }
    )*};
}

models!(
    badly_scaled,
    cusp,
    eighth_power,
    falls_far_out,
    goldstein_price,
    least_squares,
    near_miss,
    penalty_binaries,
    penalty_wells,
    root_past_bound,
    sixteen_binaries,
    sixth_power,
    two_squares
);
