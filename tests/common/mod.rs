//! What the test suites share.

#![allow(dead_code, unused_imports, reason = "each suite uses its own part")]

pub mod gallery;

use polyrank::{Model, Problem, Variable};
use std::path::{Path, PathBuf};

/// A file of the third-party benchmark sets, which lie outside the project: in the folder that
/// `POLYRANK_DATA` names, or else in `../shared/data`. Tests that call this are `#[ignore]`d.
pub fn data(relative: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    std::env::var_os("POLYRANK_DATA").map_or_else(beside, PathBuf::from).join(relative)
}

/// A file of the project's own reference answers.
pub fn reference(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reference").join(name)
}

/// One line of a CSV file that quotes nothing.
#[derive(Clone, Debug)]
pub struct Row(std::collections::HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap()
    }

    pub fn count(&self, column: &str) -> usize {
        self.text(column).parse().unwrap()
    }

    /// A cell of numbers set apart by blanks.
    pub fn numbers(&self, column: &str) -> Vec<f64> {
        self.text(column).split(' ').map(|number| number.parse().unwrap()).collect()
    }
}

/// The lines below the header.
pub fn read_csv(path: PathBuf) -> Vec<Row> {
    let text = std::fs::read_to_string(&path).unwrap_or_else(|e| panic!("{}: {e}", path.display()));
    let mut lines = text.lines().map(|line| line.split(',').map(str::to_owned));
    let header: Vec<String> = lines.next().unwrap().collect();
    lines.map(|cells| Row(header.iter().cloned().zip(cells).collect())).collect()
}

/// Settings for a quick property test that draws the same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2008),
        failure_persistence: None,
        ..Default::default()
    }
}

/// One cavity of a reference file.
#[derive(Clone, Debug)]
pub struct CavityCase {
    pub cavity: polyrank::cavity::Cavity,
    /// One for each solution, by rank.
    pub rows: Vec<Row>,
}

impl CavityCase {
    /// The energies of the `k` lowest solutions.
    pub fn energies(&self, k: usize) -> Vec<f64> {
        self.rows.iter().take(k).map(|row| row.number("energy")).collect()
    }
}

/// The cases of `cavity_exact.csv` or `cavity_best_known.csv`.
pub fn cavity_cases(name: &str) -> Vec<CavityCase> {
    use polyrank::cavity::{Cavity, Scheme};
    let case = |rows: &[Row]| {
        let row = &rows[0];
        let scheme =
            if row.text("scheme") == "arakawa" { Scheme::Arakawa } else { Scheme::Central };
        let cavity = Cavity::new(row.number("reynolds"), row.number("velocity"), row.count("nx"));
        CavityCase { cavity: cavity.rows(row.count("ny")).scheme(scheme), rows: rows.to_vec() }
    };
    read_csv(reference(name)).chunk_by(|_, next| next.count("rank") > 1).map(case).collect()
}

/// The cavities on which the two root finders are timed.
pub fn timed_cavities() -> Vec<CavityCase> {
    let names = ["CF(0.01,1,5)", "CF(4000,1,5)", "CF(4000,1,5x6)", "CF(5000,1,5), Arakawa"];
    let mut cases = cavity_cases("cavity_exact.csv");
    cases.retain(|case| names.contains(&case.cavity.to_string().as_str()));
    cases
}

/// The problem that `write` states on free variables.
pub fn problem<const N: usize>(write: impl FnOnce(&mut Model, [Variable; N])) -> Problem {
    let mut model = Model::new();
    let variables = std::array::from_fn(|i| model.variable(format!("x{i}")));
    write(&mut model, variables);
    model.build().unwrap()
}
