//! `polyrank sdp`.

use crate::failure::{Failure, Result};
use crate::files::read;
use crate::flags::finite;
use crate::report::Report;
use crate::runtime::{Runtime, controlled};
use polyrank::io::sdpa;
use polyrank::sdp::{self, Options, Status};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Debug, clap::Args)]
pub struct Sdp {
    /// The program (.dat-s)
    pub file: PathBuf,
    /// The relative infeasibilities and gap at which a point is optimal
    #[arg(long, value_name = "TOL", value_parser = finite)]
    tolerance: Option<f64>,
    /// Give the best point after this many iterations
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,
}

impl Sdp {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let program = read(runtime, &self.file, |path| sdpa::read(path))?;
        let options = self.tolerance.into_iter().fold(Options::new(), Options::tolerance);
        let options = self.max_iterations.into_iter().fold(options, Options::max_iterations);
        let solution = Arc::new(sdp::solve(&program, controlled!(runtime, options))?);
        // A certificate of infeasibility is a ray, which has no objective value.
        let is_point =
            !matches!(solution.status(), Status::PrimalInfeasible | Status::DualInfeasible);

        let mut report = Report::default();
        report.phrase("status", solution.status());
        report.fact("objective", is_point.then(|| solution.primal_objective()));
        report.fact("dual_objective", is_point.then(|| solution.dual_objective()));
        report.fact("iterations", solution.iterations());
        // The errors take the eigenvalues of every block.
        let measured = Arc::clone(&solution);
        let measure = move || Ok::<_, Failure>(is_point.then(|| measured.dimacs_errors(&program)));
        let (errors, stop) = match runtime.watch("measuring the errors", measure) {
            Err(Failure::Stopped { stop, .. }) => (None, stop),
            finished => (finished?, solution.stop()),
        };
        report.key("dimacs_errors", errors);
        if let Some(errors) = errors {
            report.labelled("DIMACS errors", errors.map(|error| format!("{error:.1e}")).join("  "));
        }
        report.stop(stop);
        report.key("y", solution.y());
        Ok(report)
    }
}
