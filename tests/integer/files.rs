//! Integers in GAMS and saved files.

use crate::support::{assert_listed, parabola, parabola_values, proving};
use polyrank::io::{gams, json};
use polyrank::{Bounds, Model, Status, enumerate_k_smallest};
use std::path::Path;

#[test]
fn a_gams_integer_runs_from_zero_without_end() {
    let text = "Variables z; Integer Variables n; Equations e; e.. z =E= sqr(n - 250.4);
                Model m / all /; Solve m using MINLP minimizing z;";
    let problem = gams::parse(text).unwrap();
    assert_eq!(
        (problem.integers(), problem.bounds()[1]),
        (&[1][..], Bounds::new(0.0, f64::INFINITY))
    );
    let found = enumerate_k_smallest(&problem, proving(1)).unwrap();
    assert_eq!((found.status(), found.solutions()[0].value("n")), (Status::Proven, Some(250.0)));
}

#[test]
fn gams_text_keeps_integers_and_their_bounds() {
    let mut model = Model::from(&parabola());
    let free = model.integer("free", f64::NEG_INFINITY, 7.0);
    model.at_least(free, 7.0);
    let problem = model.build().unwrap();
    let text = gams::to_string(&problem);
    assert!(text.contains("using MINLP"), "{text}");
    let again = gams::parse(&text).unwrap();
    assert_eq!((again.integers(), &again.bounds()[..3]), (problem.integers(), problem.bounds()));
    let found = enumerate_k_smallest(&again, proving(3)).unwrap();
    assert_listed(&found, Status::Proven, &parabola_values()[..3]);
}

/// The file is never written again, and every later release must read it.
#[test]
fn version_2_holds_integers() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/io/version-2/integers.json");
    let run = json::read_runs(path).unwrap().remove(0);
    assert_eq!(run.problem().integers(), [0]);
    assert_listed(run.result(), Status::Proven, &parabola_values()[..3]);

    let text = serde_json::to_string(&parabola()).unwrap();
    assert!(text.contains(r#""version":2"#) && text.contains(r#""integer":true"#), "{text}");
    assert_eq!(serde_json::from_str::<polyrank::Problem>(&text).unwrap(), parabola());
}
