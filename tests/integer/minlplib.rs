//! The models of MINLPLib that have integer or binary variables, against SCIP's optima.

use crate::common::{data, read_csv};
use crate::support::proving;
use polyrank::enumerate::check;
use polyrank::{Status, enumerate_k_smallest, io::gams};

#[test]
#[ignore = "needs the third-party data"]
fn all_optima_are_found_and_proven() {
    let mut count = 0;
    for row in read_csv(data("minlplib/optima.csv")) {
        let (name, optimum) = (row.text("name"), row.number("optimum"));
        let problem = gams::read(data(&format!("minlplib/{name}.gms"))).unwrap();
        if !problem.names().iter().any(|name| name.starts_with(['b', 'i'])) {
            continue;
        }
        let found = enumerate_k_smallest(&problem, proving(1)).unwrap();
        assert_eq!(found.status(), Status::Proven, "{name}: {found}");
        let error = (found.solutions()[0].objective() - optimum).abs();
        assert!(error <= 1e-6 * optimum.abs().max(1.0), "{name}: {found}");
        assert_eq!(found.check(&problem, check::Options::new()).unwrap().faults(), [], "{name}");
        count += 1;
    }
    assert_eq!(count, 34);
}
