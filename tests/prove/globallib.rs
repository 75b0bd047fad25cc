//! The GLOBALLib models against their published optima.

use crate::common::{data, read_csv};
use crate::support::prove;
use polyrank::enumerate::Status;
use polyrank::enumerate::proof::Coverage;
use polyrank::io::gams;

#[test]
#[ignore = "needs the third-party data"]
fn all_optima_are_found_and_all_but_one_proven_everywhere() {
    let mut open = Vec::new();
    for row in read_csv(data("globallib/optima.csv")) {
        let (name, optimum) = (row.text("name"), row.number("optimum"));
        let found = prove(&gams::read(data(&format!("globallib/{name}.gms"))).unwrap(), 1);
        let tolerance = 1e-7 * optimum.abs().max(1.0);
        assert!(found.lower_bound().unwrap() <= optimum + tolerance, "{name}: {found}");
        assert!((found.solutions()[0].objective() - optimum).abs() <= tolerance, "{name}: {found}");
        let proof = found.proof().unwrap();
        assert!(proof.gap().unwrap() <= 1e-6, "{name}: {found}");
        if (found.status(), proof.coverage()) != (Status::Proven, Coverage::Everywhere) {
            open.push(name.to_owned());
        }
    }
    // Its variables have no bounds, and its proof holds only within an assumed box.
    assert_eq!(open, ["mhw4d"]);
}
