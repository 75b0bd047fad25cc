//! `polyrank cavity`.

use crate::failure::Result;
use crate::files::{model_output, write_model};
use crate::flags::{Case, Export, Search};
use crate::report::Report;
use crate::runtime::Runtime;
use polyrank::enumerate::Solution;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Cavity {
    #[command(flatten)]
    case: Case,
    #[command(flatten)]
    export: Export,
    /// Write the problem before solving it (.gms, .json or .phc)
    #[arg(long, value_name = "FILE", value_parser = model_output)]
    write_model: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
}

impl Cavity {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let cavity = self.case.cavity();
        let problem = runtime.watch("building the equations", move || cavity.problem())?;
        if let Some(path) = &self.write_model {
            write_model(runtime, &problem, path)?;
        }
        let mut report = Report::default();
        report.line(cavity);
        let found = self.search.run(&problem, runtime, &mut report)?;
        let points: Vec<_> = found.solutions().iter().map(Solution::values).collect();
        self.export.write(&mut report, &cavity, &points);
        Ok(report)
    }
}
