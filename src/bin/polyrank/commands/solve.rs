//! `polyrank solve`.

use crate::failure::Result;
use crate::files::{read, read_model};
use crate::flags::Search;
use crate::report::Report;
use crate::runtime::Runtime;
use polyrank::io::nl::Stub;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Solve {
    /// A GAMS scalar model, an AMPL .nl file, or a saved problem or result (.json)
    pub model: PathBuf,
    /// Set by -AMPL: the model is a stub, and gets a .sol file
    #[arg(long, hide = true)]
    pub ampl: bool,
    #[command(flatten)]
    search: Search,
}

impl Solve {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let mut report = Report::default();
        if self.ampl {
            let stub = read(runtime, &self.model, |path| Stub::open(path))?;
            let found = self.search.run(stub.problem(), runtime, &mut report)?;
            report.wrote(stub.answer(&found).map_err(Into::into));
        } else {
            self.search.run(&read(runtime, &self.model, read_model)?, runtime, &mut report)?;
        }
        Ok(report)
    }
}
