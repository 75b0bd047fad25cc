//! The enumeration that `cavity` and `solve` run.

use super::cuts::Cuts;
use super::proof::Proof;
use super::{finite, positive};
use crate::failure::{Failure, Result};
use crate::files::{output, read, read_run_for};
use crate::listing::add_list;
use crate::report::Report;
use crate::runtime::{Runtime, controlled};
use clap::{Args, ValueEnum};
use polyrank::Problem;
use polyrank::enumerate::{self, Enumeration, Options, enumerate_k_smallest};
use polyrank::io::json::{self, Run};
use std::path::PathBuf;

#[derive(Debug, Args)]
pub struct Search {
    /// How many solutions to list
    #[arg(short, value_name = "K", value_parser = positive, default_value_t = 1, allow_negative_numbers = true)]
    k: usize,
    /// List one solution of each symmetry class, with its multiplicity; K counts classes
    #[arg(long)]
    up_to_symmetry: bool,
    /// How solutions are found
    #[arg(long, value_enum, ignore_case = true, default_value_t = Strategy::Auto)]
    strategy: Strategy,
    /// The same seed gives the same list on any number of threads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Multiply the evidence that the search wants before it stops
    #[arg(long, value_name = "FACTOR", value_parser = finite, default_value_t = 1.0)]
    thoroughness: f64,
    /// Certify the listed solutions even where that is costly
    #[arg(long)]
    certify: bool,
    /// Show the values of the unknowns, however many there are
    #[arg(long)]
    values: bool,
    /// Save the result with its problem, also when the run is cut short
    #[arg(long, value_name = "F.json", value_parser = output)]
    save: Option<PathBuf>,
    /// Go on from a saved result for the same problem; may be repeated
    #[arg(long, value_name = "F.json")]
    resume: Vec<PathBuf>,
    #[command(flatten)]
    proof: Proof,
    #[command(flatten)]
    cuts: Cuts,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Strategy {
    /// The search, completed by all roots where that is the cheaper way to a full answer
    #[value(alias = "default")]
    Auto,
    /// The search alone
    Search,
    /// Relaxations, with a cut around each solution found
    Cuts,
    /// Rank all real roots of a square system
    #[value(alias = "all-roots")]
    Roots,
}

impl Search {
    /// Runs the enumeration, saves it if asked, and adds it to the report.
    pub fn run(
        &self,
        problem: &Problem,
        runtime: &Runtime,
        report: &mut Report,
    ) -> Result<Enumeration> {
        let options = self.options(problem, runtime)?;
        let found = enumerate_k_smallest(problem, controlled!(runtime, options))?;
        if let Some(path) = &self.save {
            let run = Run::new(problem.clone(), found.clone())?;
            report.wrote(json::write_runs(&[run], path).map_err(Failure::from));
        }
        add_list(report, problem, &found, self.values);
        Ok(found)
    }

    fn options(&self, problem: &Problem, runtime: &Runtime) -> Result<Options> {
        let strategy = match self.strategy {
            Strategy::Cuts => enumerate::Strategy::Cuts(self.cuts.options()),
            _ if self.cuts.are_given() => {
                return Err(Failure::Usage("the options of cuts need --strategy cuts"));
            }
            Strategy::Auto => enumerate::Strategy::Auto,
            Strategy::Search => enumerate::Strategy::Search,
            Strategy::Roots => enumerate::Strategy::AllRoots,
        };
        let mut options = Options::new(self.k)
            .up_to_symmetry(self.up_to_symmetry)
            .strategy(strategy)
            .seed(self.seed)
            .thoroughness(self.thoroughness);
        if self.certify {
            options = options.certify(true);
        }
        if let Some(proof) = self.proof.options(problem)? {
            options = options.prove(proof);
        }
        for path in &self.resume {
            let problem = problem.clone();
            let saved = read(runtime, path, move |path| read_run_for(&problem, path))?;
            options = options.resume(saved.result().clone());
        }
        Ok(options)
    }
}
