//! The systems on which the two root finders are timed, with their known roots.

use super::Result;
use super::common::{self, CavityCase, Row};
use polyrank::roots::SquareSystem;

pub struct Case {
    pub name: String,
    pub system: SquareSystem,
    pub complex: usize,
    pub real: usize,
    /// The real roots, where they are known.
    pub points: Vec<Vec<f64>>,
    pub positive_dimensional: bool,
}

pub fn cavities() -> Result<Vec<Case>> {
    let case = |CavityCase { cavity, rows }| {
        Ok(Case {
            name: cavity.to_string(),
            system: cavity.system()?,
            complex: rows[0].count("complex_roots"),
            real: rows.len(),
            points: rows.iter().map(|row| row.numbers("psi")).collect(),
            positive_dimensional: false,
        })
    };
    common::timed_cavities().into_iter().map(case).collect()
}

/// PHCpack's demo systems, or none if they are not at hand.
pub fn database() -> Result<Vec<Case>> {
    let counts = common::data("phc/counts.csv");
    if !counts.exists() {
        eprintln!("{} is missing, so only the cavity is run", counts.display());
        return Ok(Vec::new());
    }
    let case = |row: &Row| {
        let name = row.text("name").to_owned();
        Ok(Case {
            system: polyrank::io::phc::read(common::data(&format!("phc/{name}")))?,
            name,
            complex: row.count("complex"),
            real: row.count("real"),
            points: Vec::new(),
            positive_dimensional: row.text("note").contains("positive-dimensional"),
        })
    };
    common::read_csv(counts).iter().map(case).collect()
}
