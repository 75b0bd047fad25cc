//! `polyrank solve`.

use crate::failure::Result;
use crate::files::{read, read_model};
use crate::flags::Search;
use crate::report::Report;
use crate::runtime::Runtime;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Solve {
    /// A GAMS scalar model, or a saved problem or result (.json)
    pub model: PathBuf,
    #[command(flatten)]
    search: Search,
}

impl Solve {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let mut report = Report::default();
        self.search.run(&read(runtime, &self.model, read_model)?, runtime, &mut report)?;
        Ok(report)
    }
}
