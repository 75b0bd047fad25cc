//! Functions in GAMS files and in saved problems.

use crate::support::{assert_listed, medley, medley_at, search};
use approx::assert_relative_eq;
use polyrank::io::{gams, json};
use polyrank::{Model, Problem};
use std::path::Path;

fn model(formula: &str) -> String {
    format!("Variables x, y, objvar; Equations e; e.. objvar =E= {formula};")
}

fn with_every_function() -> Problem {
    let mut model = Model::new();
    let (x, y) = (model.bounded("x", 0.1, 1.0), model.bounded("y", 0.1, 1.0));
    let rate = model.parameter("rate", 0.5);
    model.at_least((rate * x).exp(), y / rate);
    model.minimize(medley(&x.into(), &y.into()));
    model.build().unwrap()
}

#[test]
fn the_functions_of_gams_are_read() {
    let (x, y) = (0.7_f64, 1.9_f64);
    let cases = [
        ("EXP(x)/y/2", x.exp() / y / 2.0),
        ("log10(x) + log2(y) + log(x*y)", x.log10() + y.log2() + (x * y).ln()),
        ("x**y + 2**x + rpower(y, 0.25)", x.powf(y) + x.exp2() + y.powf(0.25)),
        ("x**(-1.5) + power(x - y, -3)", x.powf(-1.5) + (x - y).powi(-3)),
        ("arctan(x)*abs(x - y) - sqrt(sqr(x) + 1)", x.atan() * (y - x) - x.hypot(1.0)),
        ("-1/(1 + 1/x)*tanh(y)", -y.tanh() / (1.0 + 1.0 / x)),
    ];
    for (formula, value) in cases {
        let problem = gams::parse(&(model(formula) + "x.lo = 0.1;")).unwrap();
        let row = problem.equalities()[0].evaluate(&[x, y, 0.0]).unwrap();
        assert_relative_eq!(-row, value, max_relative = 1e-14);
    }
    let deep = format!("{}x{}", "sin(".repeat(5000), ")".repeat(5000));
    assert!(gams::parse(&model(&deep)).unwrap_err().to_string().contains("nesting of functions"));
}

#[test]
fn a_written_gams_file_holds_the_same_functions() {
    let text = gams::to_string(&with_every_function());
    assert!(text.contains("using DNLP") && text.contains("arctan("), "{text}");
    let (read, point) = (gams::parse(&text).unwrap(), [0.3, 0.8, 0.0]);
    let [h, g] = [read.equalities(), read.inequalities()].map(|p| p[0].evaluate(&point).unwrap());
    assert_relative_eq!(-h, medley_at(0.3, 0.8), max_relative = 1e-14);
    assert_relative_eq!(g, 0.15_f64.exp() - 1.6, max_relative = 1e-14);
}

#[test]
fn a_defined_objective_is_minimised() {
    let problem = gams::parse(&model("x*log(x) + exp(y) - 2*y")).unwrap();
    assert_listed(&search(&problem, 2), &[2.0 - 4_f64.ln() - (-1_f64).exp()]);
}

#[test]
fn a_saved_problem_holds_the_same_functions() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("functions.json");
    json::write_problem(&with_every_function(), &path).unwrap();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/io/version-2/functions.json");
    for file in [&path, &fixture] {
        let read = json::read_problem(file).unwrap();
        let at = |p: &polyrank::Polynomial| p.evaluate(&[0.3, 0.8]).unwrap();
        assert_relative_eq!(at(read.objective()), medley_at(0.3, 0.8), max_relative = 1e-14);
        let moved = read.with_parameter("rate", 2.0).unwrap();
        assert_relative_eq!(
            at(&moved.inequalities()[0]),
            0.6_f64.exp() - 0.4,
            max_relative = 1e-14
        );
    }
    for (from, to) in [("\"tanh\"", "\"erf\""), ("0.3]", "3.0]")] {
        std::fs::write(&path, std::fs::read_to_string(&fixture).unwrap().replace(from, to))
            .unwrap();
        assert!(json::read_problem(&path).is_err(), "{to}");
    }
}

#[test]
fn a_variable_exponent_needs_a_positive_base() {
    for bounds in ["", "x.lo = 0;", "x.lo = -2; x.up = 2;"] {
        let refusal = gams::parse(&(model("x**y") + bounds)).unwrap_err().to_string();
        assert!(refusal.contains("a base in `x` that may not be positive"), "{refusal}");
    }
}
