//! `polyrank check`.

use crate::failure::Result;
use crate::files::{read, read_model, read_run_for};
use crate::report::Report;
use crate::runtime::{Runtime, controlled};
use polyrank::io::json;
use polyrank::{Stop, enumerate::check};
use serde_json::json;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Check {
    /// Files written by --save
    #[arg(required = true, value_name = "F.json")]
    files: Vec<PathBuf>,
    /// Require the results to be for this model, and not just for the one saved with them
    #[arg(long, value_name = "MODEL")]
    model: Option<PathBuf>,
}

impl Check {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let model =
            self.model.as_deref().map(|path| read(runtime, path, read_model)).transpose()?;
        let mut report = Report::default();
        let (mut entries, mut is_whole) = (Vec::new(), true);
        for path in &self.files {
            let runs = match &model {
                Some(problem) => {
                    let problem = problem.clone();
                    vec![read(runtime, path, move |path| read_run_for(&problem, path))?]
                }
                None => read(runtime, path, |path| json::read_runs(path))?,
            };
            for run in runs {
                let check = run
                    .result()
                    .check(run.problem(), controlled!(runtime, check::Options::new()))?;
                let (file, count) = (path.display().to_string(), run.result().solutions().len());
                let faults: Vec<String> = check.faults().iter().map(ToString::to_string).collect();
                let recertified = check.recertified();
                report.line(format_args!("{file}: {count} listed, {recertified} certified again"));
                faults.iter().for_each(|fault| report.line(format_args!("  {fault}")));
                is_whole &= check.stop() == Stop::Done;
                report.failed |= !faults.is_empty();
                entries.push(json!({"file": file, "count": count, "recertified": recertified, "faults": faults}));
            }
        }
        let otherwise = if is_whole { "passed" } else { "unfinished" };
        report.phrase("status", if report.failed { "failed" } else { otherwise });
        report.failed |= !is_whole;
        report.key("runs", entries);
        Ok(report)
    }
}
