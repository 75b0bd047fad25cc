//! Saved problems and results.

use crate::common::seeded;
use crate::support::{refusal, scratch};
use polyrank::cavity::Cavity;
use polyrank::enumerate::{Options, Status, Strategy, enumerate_k_smallest, proof};
use polyrank::io::json::{self, Run};
use polyrank::{Model, Problem};
use proptest::prelude::*;
use std::path::{Path, PathBuf};

/// Files of version 1, which every later release must read. They are never written again.
fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/io/version-1").join(name)
}

/// The problem of the fixtures, which has something for every key of the format.
fn problem() -> Problem {
    let mut coarse = Model::new();
    let z = coarse.variable("z");
    coarse.equal(z * z, 4.0);

    let mut model = Model::new();
    let x = model.bounded("x", -3.0, f64::INFINITY);
    let y = model.variable("y \"é\"");
    let a = model.parameter("a", 4.0);
    model.equal(x.pow(3), a * x);
    model.equal(y * y * y, x + 0.1);
    model.at_most(x, 2.5);
    model.maximize(x + y / 3.0);
    model.start_at(x, 1.0 / 3.0);
    model.prove_within(y, -5.0, 5.0);
    model.continue_from(a, 1.0);
    model.refine_from(coarse.build().unwrap(), vec![z.into(), 0.5 * z]);
    model.build().unwrap()
}

fn run() -> Run {
    let options = Options::new(2).strategy(Strategy::Search).prove(proof::Options::new());
    Run::new(problem(), enumerate_k_smallest(&problem(), options).unwrap()).unwrap()
}

#[test]
fn version_1_is_read_and_written() {
    assert_eq!(json::read_problem(fixture("problem.json")).unwrap(), problem());
    let runs = json::read_runs(fixture("result.json")).unwrap();
    let (result, best) = (runs[0].result(), &runs[0].result().solutions()[0]);
    assert_eq!(runs[0].problem(), &problem());
    assert_eq!((result.status(), result.solutions().len()), (Status::Proven, 2));
    assert!(result.proof().is_some() && result.upper_bound().is_some() && best.is_certified());
    assert!((best.objective() - (2.0 + 2.1_f64.cbrt() / 3.0)).abs() < 1e-12);

    let path = scratch("version").join("result.json");
    json::write_runs(&runs, &path).unwrap();
    assert_eq!(std::fs::read(path).unwrap(), std::fs::read(fixture("result.json")).unwrap());
}

#[test]
fn an_open_proof_of_version_1_is_finished() {
    let saved = json::read_runs(fixture("open-proof.json")).unwrap().remove(0);
    assert!(saved.result().proof().unwrap().open_regions() > 0);
    let text = std::fs::read_to_string(fixture("open-proof.json")).unwrap();
    assert_eq!(serde_json::to_string(&saved).unwrap(), text.trim_end());
    let options = Options::new(2).strategy(Strategy::Search).prove(proof::Options::new());
    let options = options.resume(saved.result().clone());
    assert_eq!(enumerate_k_smallest(saved.problem(), options).unwrap().status(), Status::Proven);
}

#[test]
fn a_damaged_frontier_is_refused() {
    let text = std::fs::read_to_string(fixture("open-proof.json")).unwrap();
    let error =
        serde_json::from_str::<Run>(&text.replace(r#""boxes":"#, r#""cells":"#)).unwrap_err();
    assert!(error.to_string().contains("boxes"), "{error}");
}

#[test]
fn a_result_reads_back_exactly() {
    let (run, path) = (run(), scratch("result").join("result.json"));
    json::write_runs(std::slice::from_ref(&run), &path).unwrap();
    assert_eq!(json::read_problem(&path).unwrap(), problem());
    assert_eq!(serde_json::from_str::<Run>(&serde_json::to_string(&run).unwrap()).unwrap(), run);
    assert_eq!(json::read_runs(&path).unwrap(), [run]);
}

#[test]
fn a_cavity_keeps_its_parameters_and_coarse_grids() {
    let (problem, path) =
        (Cavity::new(0.1, 1.0, 25).problem().unwrap(), scratch("cavity").join("p.json"));
    json::write_problem(&problem, &path).unwrap();
    assert!(json::read_problem(&path).unwrap() == problem);
}

#[test]
fn a_result_is_not_paired_with_another_problem() {
    let other = Cavity::new(1.0, 1.0, 3).problem().unwrap();
    assert!(!run().is_for(&other) && !run().is_for(&problem().with_parameter("a", 9.0).unwrap()));
    for other in [other, problem().with_parameter("a", 9.0).unwrap()] {
        assert!(Run::new(other, run().result().clone()).is_err());
    }
}

#[test]
fn a_damaged_file_is_refused_with_its_cause() {
    let text = std::fs::read_to_string(fixture("result.json")).unwrap();
    let path = scratch("damaged").join("result.json");
    let cases = [
        (r#""version":1"#, r#""version":2,"more":0"#, "version 2"),
        (r#""format":"polyrank","#, "", "not a saved file"),
        (r#""polyrank""#, r#""other""#, "found `other`"),
        (r#""start""#, r#""strat""#, "unknown field `strat`"),
        (r#""proven""#, r#""sure""#, "unknown variant `sure`"),
        (r#"[-3.0,"inf"]"#, "[-3.0,-4]", "crossed"),
        (r#"[-3.0,"inf"]"#, r#"[-3.0,"nan"]"#, "expected a number"),
        ("[0,0,0]", "[0,0,3]", "equality 0"),
        (r#""values":["#, r#""values":[1.0,"#, "3 entries where 2"),
        ("}]}\n", "", "EOF"),
    ];
    for (old, new, words) in cases {
        std::fs::write(&path, text.replacen(old, new, 1)).unwrap();
        let error = refusal(json::read_runs(&path));
        assert!(error.to_string().contains(words), "{error}");
    }
    assert!(refusal(json::read_runs(fixture("problem.json"))).to_string().contains("`runs`"));
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_problem_reads_back_exactly(problem in crate::properties::problem()) {
        prop_assert_eq!(serde_json::from_str::<Problem>(&serde_json::to_string(&problem)?)?, problem);
    }
}

/// Files of version 2, which every later release must read. They are never written again.
fn second_fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/io/version-2").join(name)
}

/// Its expansion in floats has lost the 0.25, and it has a step of every kind.
fn factored() -> Problem {
    let mut model = Model::new();
    let (x, y) = (model.variable("x"), model.variable("y"));
    let a = model.parameter("a", 1e9);
    model.at_least(-((x + y) * (y - 1.0)) / 3.0, -1e10);
    model.minimize((x - a).pow(2) + y * y + 0.25);
    model.build().unwrap()
}

#[test]
fn version_2_keeps_the_model_as_it_was_written() {
    let text = std::fs::read_to_string(second_fixture("problem.json")).unwrap();
    assert_eq!(serde_json::to_string(&factored()).unwrap(), text.trim_end());
    let problem = json::read_problem(second_fixture("problem.json")).unwrap();
    assert_eq!(problem.objective().evaluate(&[1e9, 0.0]).unwrap(), 0.25);

    let run = json::read_runs(second_fixture("result.json")).unwrap().remove(0);
    assert_eq!(
        (run.result().status(), run.result().solutions()[0].objective()),
        (Status::Proven, 0.25)
    );
    assert!(run.result().check(&factored(), Default::default()).unwrap().has_passed());
}

#[test]
fn damaged_steps_are_refused() {
    let text = std::fs::read_to_string(second_fixture("problem.json")).unwrap();
    let cases = [
        (r#"{"variable":0}"#, r#"{"variable":3}"#, "objective"),
        (r#"{"variable":0}"#, r#"{"negation":0}"#, "earlier ones"),
        (r#"{"variable":0}"#, r#"{"sine":0}"#, "unknown variant"),
        (r#"{"number":0.25}"#, r#"{"number":0.5}"#, "its terms expand"),
        (",3.0]}", ",0.0]}", "inequality 0"),
        (r#""function":1"#, r#""function":2"#, "ascending"),
    ];
    for (old, new, words) in cases {
        let error = serde_json::from_str::<Problem>(&text.replacen(old, new, 1)).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn version_2_keeps_classes_indices_and_support() {
    let run = json::read_runs(second_fixture("classes.json")).unwrap().remove(0);
    let result = run.result();
    let classes = result.into_iter().flat_map(|s| s.multiplicity().zip(s.index()));
    assert_eq!(Vec::from_iter(classes), [(4, 0), (4, 1), (1, 2)]);
    assert!(result.is_up_to_symmetry());
    assert_eq!(result.statistics().support, Some(polyrank::enumerate::Support::Settled));
    assert!(result.check(run.problem(), Default::default()).unwrap().has_passed());
}
