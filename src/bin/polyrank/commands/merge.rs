//! `polyrank merge`.

use crate::failure::{Failure, Result};
use crate::files::{output, read};
use crate::flags::positive;
use crate::listing::{add_list, solution_json};
use crate::report::{Report, spelled};
use crate::runtime::{Runtime, controlled};
use polyrank::Problem;
use polyrank::enumerate::{Status, merge};
use polyrank::io::json::{self, Run};
use polyrank::problem::Sense;
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Merge {
    /// Files written by --save
    #[arg(required = true, value_name = "F.json")]
    files: Vec<PathBuf>,
    /// How many solutions to list [default: all]
    #[arg(short, value_name = "K", value_parser = positive)]
    k: Option<usize>,
    /// Save the merged results, one for each problem
    #[arg(long, value_name = "F.json", value_parser = output)]
    save: Option<PathBuf>,
}

impl Merge {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let mut runs: Vec<Run> = Vec::new();
        for path in &self.files {
            let known = runs.len();
            runs.extend(read(runtime, path, |path| json::read_runs(path))?);
            if runs[known..].iter().any(|run| run.problem().sense() != runs[0].problem().sense()) {
                return Err(Failure::unsuitable(path, "minima and maxima cannot share a list"));
            }
        }
        let options = self.k.into_iter().fold(merge::Options::new(), merge::Options::k);
        let merged = Run::merge(runs, controlled!(runtime, options))?;

        let mut report = Report::default();
        if let Some(path) = &self.save {
            report.wrote(json::write_runs(&merged, path).map_err(Failure::from));
        }
        match &merged[..] {
            [run] => add_list(&mut report, run.problem(), run.result(), false),
            sweep => add_sweep(&mut report, sweep, self.k.unwrap_or(usize::MAX)),
        }
        Ok(report)
    }
}

/// Ranks the solutions of several problems together. Only each problem's own list can be proven.
fn add_sweep(report: &mut Report, runs: &[Run], k: usize) {
    let numbered = (1..).zip(runs);
    let mut ranked: Vec<_> = numbered
        .clone()
        .flat_map(|(number, run)| {
            run.result().solutions().iter().map(move |s| (number, run.problem(), s))
        })
        .collect();
    ranked.sort_by(|(_, problem, a), (_, _, b)| match problem.sense() {
        Sense::Minimize => a.objective().total_cmp(&b.objective()),
        Sense::Maximize => b.objective().total_cmp(&a.objective()),
    });
    ranked.truncate(k);

    report.line(format_args!("rank  {:>16}  certified  problem", "objective"));
    let mut solutions = Vec::new();
    for (rank, (number, problem, solution)) in (1..).zip(ranked) {
        let (objective, certified) =
            (solution.objective(), if solution.is_certified() { "yes" } else { "no" });
        report.line(format_args!(
            "{rank:>4}  {objective:>16.9e}  {certified:<9}  {}",
            title(number, problem)
        ));
        let mut entry = solution_json(problem, solution);
        entry["problem"] = json!(number);
        entry["parameters"] = parameters(problem);
        solutions.push(entry);
    }
    report.line("");
    let mut problems = Vec::new();
    for (number, run) in numbered {
        let (status, count) = (run.result().status(), run.result().solutions().len());
        report.line(format_args!(
            "problem {}: {count} listed, {status}",
            title(number, run.problem())
        ));
        problems.push(json!({
            "problem": number,
            "parameters": parameters(run.problem()),
            "status": spelled(status),
            "count": count,
        }));
    }
    report.key("status", spelled(Status::BestFound));
    report.key("lower_bound", Value::Null);
    report.key("solutions", solutions);
    report.key("problems", problems);
}

fn parameters(problem: &Problem) -> Value {
    problem.parameters().iter().map(|p| (p.name.as_str(), p.value)).collect()
}

/// `2 (reynolds = 100, velocity = 1)`.
fn title(number: usize, problem: &Problem) -> String {
    let values: Vec<_> =
        problem.parameters().iter().map(|p| format!("{} = {}", p.name, p.value)).collect();
    if values.is_empty() { number.to_string() } else { format!("{number} ({})", values.join(", ")) }
}
