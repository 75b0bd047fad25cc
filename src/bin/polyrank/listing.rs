//! Solutions as JSON and as tables.

use crate::report::{Report, bound_key, named, spelled};
use polyrank::Problem;
use polyrank::enumerate::{Enumeration, Solution, Support};
use serde_json::{Value, json};

/// Up to this many unknowns, their values are shown unasked.
pub const FEW_UNKNOWNS: usize = 16;

pub fn solution_json(problem: &Problem, solution: &Solution) -> Value {
    let mut json = json!({
        "objective": solution.objective(),
        "values": named(problem.names(), solution.values().iter().copied()),
        "residual": solution.residual(),
        "certified": solution.is_certified(),
        "isolated": solution.is_isolated(),
        "index": solution.index(),
        "index_verified": solution.is_index_verified(),
    });
    if let Some(multiplicity) = solution.multiplicity() {
        json["multiplicity"] = multiplicity.into();
    }
    json
}

fn support_name(support: Support) -> &'static str {
    match support {
        Support::Incomplete => "incomplete",
        Support::Settled => "settled",
        Support::Balanced => "balanced",
        _ => "weak",
    }
}

/// Adds a ranked list, with the table of its values if there are few or `values` asks for it.
pub fn add_list(report: &mut Report, problem: &Problem, found: &Enumeration, values: bool) {
    let solutions = found.solutions();
    report.key("status", spelled(found.status()));
    report.key("stop", spelled(found.stop()));
    report.key("lower_bound", Value::Null);
    report.key(bound_key(problem.sense()), found.lower_bound().or(found.upper_bound()));
    report.key("assumes_scale", found.assumes_scale());
    report.key("support", found.statistics().support.map(support_name));
    report.key("solutions", Value::from_iter(solutions.iter().map(|s| solution_json(problem, s))));
    if let Some(proof) = found.proof() {
        use polyrank::enumerate::proof::Coverage;
        let coverage = match proof.coverage() {
            Coverage::Everywhere => "everywhere",
            Coverage::Given => "given",
            Coverage::ModelDefault => "model_default",
            _ => "assumed",
        };
        let ranges = proof.region().iter().map(|range| [range.lower, range.upper]);
        let proof = json!({
            "coverage": coverage,
            "region": named(problem.names(), ranges),
            "gap": proof.gap(),
            "regions": proof.regions(),
            "open_regions": proof.open_regions(),
            "obstacle": proof.obstacle().map(|obstacle| obstacle.to_string()),
        });
        report.key("proof", proof);
    }

    report.line(found);
    if values || problem.variable_count() <= FEW_UNKNOWNS {
        add_points(report, problem.names(), solutions.iter().map(Solution::values));
    } else if !solutions.is_empty() {
        report.line(format_args!("--values shows the {} unknowns", problem.variable_count()));
    }
}

/// Adds tables with a row for each unknown and a numbered column for each point.
pub fn add_points<'a>(
    report: &mut Report,
    names: &[String],
    points: impl Iterator<Item = &'a [f64]>,
) {
    let columns = points.map(|point| point.iter().map(|x| format!("{x:.9e}")).collect());
    add_columns(report, names, &columns.collect::<Vec<_>>());
}

/// As [`add_points`], for entries that are text already.
pub fn add_columns(report: &mut Report, names: &[String], columns: &[Vec<String>]) {
    const LINE: usize = 100;
    let margin = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let width = 2 + columns.iter().flatten().map(String::len).max().unwrap_or(0);
    let side_by_side = (LINE.saturating_sub(margin) / width).max(1);
    for (table, columns) in columns.chunks(side_by_side).enumerate() {
        let ranks = (1..=columns.len()).map(|i| format!("{:>width$}", table * side_by_side + i));
        report.line(format_args!("\n{:margin$}{}", "", ranks.collect::<String>()));
        for (row, name) in names.iter().enumerate() {
            let cells = columns.iter().map(|column| format!("{:>width$}", column[row]));
            report.line(format_args!("{name:margin$}{}", cells.collect::<String>()));
        }
    }
}
