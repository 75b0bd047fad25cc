//! The continuous models of MINLPLib against their optima.

use crate::common::{data, read_csv};
use polyrank::io::gams;
use polyrank::{Options, Status, enumerate_k_smallest, proof};

#[test]
#[ignore = "needs the third-party data"]
fn every_continuous_model_is_proven() {
    let mut count = 0;
    for row in read_csv(data("minlplib/optima.csv")) {
        let (name, optimum) = (row.text("name"), row.number("optimum"));
        let text = std::fs::read_to_string(data(&format!("minlplib/{name}.gms"))).unwrap();
        if text.contains("Integer Variables") || text.contains("Binary Variables") {
            continue;
        }
        let options = Options::new(1).prove(proof::Options::new().max_regions(10_000));
        let found = enumerate_k_smallest(&gams::parse(&text).unwrap(), options).unwrap();
        let error = (found.solutions()[0].objective() - optimum).abs();
        assert!(error <= 1e-6 * optimum.abs().max(1.0), "{name}: {found}");
        assert_eq!(found.status(), Status::Proven, "{name}: {found}");
        count += 1;
    }
    assert_eq!(count, 13);
}
