//! `polyrank bound`.

use crate::failure::Result;
use crate::files::{read, read_model};
use crate::flags::finite;
use crate::listing::{FEW_UNKNOWNS, add_points};
use crate::report::{Report, bound_key, named};
use crate::runtime::{Runtime, controlled};
use polyrank::relax::{self, Options, TermSparsity};
use serde_json::Value;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Bound {
    /// A GAMS scalar model, an AMPL .nl file, or a saved problem or result (.json)
    pub model: PathBuf,
    /// The order of the relaxation [default: the least possible]
    #[arg(long, value_name = "W")]
    order: Option<usize>,
    /// Use one clique of all the unknowns
    #[arg(long)]
    dense: bool,
    /// auto, off, or a number of steps
    #[arg(long, value_name = "STEPS", value_parser = term_sparsity, default_value = "auto")]
    term_sparsity: TermSparsity,
    /// Leave out the products of linear constraints and the bounds on moments
    #[arg(long)]
    plain: bool,
    /// The relative accuracy of the SDP
    #[arg(long, value_name = "TOL", value_parser = finite)]
    tolerance: Option<f64>,
    /// Show the values of the minimisers, however many unknowns there are
    #[arg(long)]
    values: bool,
}

impl Bound {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let problem = read(runtime, &self.model, read_model)?;
        let relaxation = relax::solve(&problem, controlled!(runtime, self.options()))?;
        let (names, minimizers) = (problem.names(), relaxation.minimizers());

        let mut report = Report::default();
        report.phrase("status", relaxation.status());
        report.key("lower_bound", Value::Null);
        report.fact(bound_key(problem.sense()), relaxation.bound());
        report.fact("assumes_scale", relaxation.assumes_scale());
        report.fact("order", relaxation.order());
        report.fact("exact", relaxation.is_exact());
        report.fact("flat", relaxation.is_flat());
        report.fact("blocks", relaxation.block_sizes().len());
        report.fact("largest_block", relaxation.block_sizes().first().copied().unwrap_or(0));
        report.fact("sdp_variables", relaxation.sdp_variables());
        report.fact("iterations", relaxation.iterations());
        report.stop(relaxation.stop());
        let points = minimizers.iter().map(|point| named(names, point.iter().copied()));
        report.key("minimizers", Value::from_iter(points));
        if self.values || names.len() <= FEW_UNKNOWNS {
            add_points(&mut report, names, minimizers.iter().map(Vec::as_slice));
        }
        Ok(report)
    }

    fn options(&self) -> Options {
        let options = Options::new()
            .correlative_sparsity(!self.dense)
            .term_sparsity(self.term_sparsity)
            .products(!self.plain)
            .moment_bounds(!self.plain);
        let options = self.order.into_iter().fold(options, Options::order);
        self.tolerance.into_iter().fold(options, Options::tolerance)
    }
}

fn term_sparsity(text: &str) -> std::result::Result<TermSparsity, &'static str> {
    match text {
        "auto" => Ok(TermSparsity::Auto),
        "off" => Ok(TermSparsity::Off),
        _ => text.parse().map(TermSparsity::Steps).map_err(|_| "expected auto, off or a number"),
    }
}
