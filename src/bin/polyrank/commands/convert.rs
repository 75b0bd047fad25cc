//! `polyrank convert`.

use crate::failure::Result;
use crate::files::{model_output, read, read_model, write_model};
use crate::report::Report;
use crate::runtime::Runtime;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Convert {
    /// A GAMS scalar model, an AMPL .nl file, or a saved problem or result (.json)
    pub model: PathBuf,
    /// The file to write: .gms, .json, or .phc for the equalities alone
    #[arg(value_parser = model_output)]
    output: PathBuf,
}

impl Convert {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let problem = read(runtime, &self.model, read_model)?;
        write_model(runtime, &problem, &self.output)?;
        let mut report = Report::default();
        report.fact("unknowns", problem.variable_count());
        report.fact("equalities", problem.equalities().len());
        report.fact("inequalities", problem.inequalities().len());
        Ok(report)
    }
}
