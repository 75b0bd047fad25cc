//! One module for each command.

mod bound;
mod cavity;
mod check;
mod convert;
mod flow;
mod merge;
mod roots;
mod sdp;
mod solve;
mod unstarted;

use crate::failure::{Failure, Result};
use crate::report::Report;
use crate::runtime::Runtime;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// List the k lowest solutions of a model
    Solve(solve::Solve),
    /// List the k lowest steady flows of the lid-driven cavity
    Cavity(cavity::Cavity),
    /// Continue the cavity flow from R = 0
    Flow(flow::Flow),
    /// Bound a model's optimum by one semidefinite relaxation
    Bound(bound::Bound),
    /// Solve a semidefinite program in SDPA's sparse format
    Sdp(sdp::Sdp),
    /// List all isolated roots of a system in PHCpack's format
    Roots(roots::Roots),
    /// Check saved results against their problems
    Check(check::Check),
    /// Merge saved results into one ranked list
    Merge(merge::Merge),
    /// Write a model in another format
    Convert(convert::Convert),
}

impl Command {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        match self.attempt(runtime) {
            Err(failure @ Failure::Stopped { stop, .. }) => match unstarted::report(self, stop) {
                Some(report) => {
                    log::warn!("{failure}; nothing was found, and no result is saved");
                    Ok(report)
                }
                None => Err(failure),
            },
            outcome => outcome,
        }
    }

    fn attempt(&self, runtime: &Runtime) -> Result<Report> {
        match self {
            Self::Solve(solve) => solve.run(runtime).map_err(|e| e.about(&solve.model)),
            Self::Cavity(cavity) => cavity.run(runtime),
            Self::Flow(flow) => flow.run(runtime),
            Self::Bound(bound) => bound.run(runtime).map_err(|e| e.about(&bound.model)),
            Self::Sdp(sdp) => sdp.run(runtime).map_err(|e| e.about(&sdp.file)),
            Self::Roots(roots) => roots.run(runtime).map_err(|e| e.about(&roots.file)),
            Self::Check(check) => check.run(runtime),
            Self::Merge(merge) => merge.run(runtime),
            Self::Convert(convert) => convert.run(runtime).map_err(|e| e.about(&convert.model)),
        }
    }
}
