//! MINLPLib's small models, proven on one thread beside SCIP. Prints a Markdown table.
//!
//! `cargo bench --bench minlplib -- [part of a name…]`

mod support;

use polyrank::{Options, Status, enumerate_k_smallest, io::gams, proof};
use std::path::Path;
use std::time::{Duration, Instant};
use support::common::{data, read_csv};
use support::scip::{self, Outcome};
use support::{Result, arguments, geometric_mean, is_chosen};

/// The seconds allowed for one model. A model that is not proven counts as taking them all.
const LIMIT: f64 = 10.0;
/// The shifts of the geometric means, in seconds.
const SHIFTS: [f64; 3] = [1.0, 0.1, 0.01];

fn main() -> Result<()> {
    let (optima, arguments) = (data("minlplib/optima.csv"), arguments());
    if !optima.exists() {
        return Err(format!("MINLPLib is not at {}", optima.display()).into());
    }
    println!("| Model | Optimum | polyrank, s | SCIP, s |\n|{}", " --- |".repeat(4));
    let mut columns: [Vec<(Outcome, bool)>; 2] = Default::default();
    for row in read_csv(optima).iter().filter(|row| is_chosen(row.text("name"), &arguments)) {
        let (name, optimum) = (row.text("name"), row.number("optimum"));
        let path = data(&format!("minlplib/{name}.gms"));
        print!("| {name} | {optimum} |");
        for (column, outcome) in columns.iter_mut().zip([ours(&path)?, scip::solve(&path, LIMIT)?])
        {
            let is_found = (outcome.objective - optimum).abs() <= 1e-4 * optimum.abs().max(1.0);
            let note = match (is_found, outcome.is_proven) {
                (true, true) => "",
                (true, false) => ", not proven",
                (false, true) => ", wrong",
                (false, false) => ", not found",
            };
            print!(" {:.3}{note} |", outcome.seconds);
            column.push((outcome, is_found));
        }
        println!();
    }
    println!(
        "\n| Solver | Found | Proven | Proven wrongly | Mean s, shifted by {SHIFTS:?} |\n|{}",
        " --- |".repeat(5)
    );
    for (solver, column) in ["polyrank", "SCIP"].iter().zip(&columns) {
        let count = |test: fn(bool, bool) -> bool| {
            column.iter().filter(|(o, found)| test(*found, o.is_proven)).count()
        };
        let mean = |shift: f64| {
            let times =
                column.iter().map(|(o, _)| shift + if o.is_proven { o.seconds } else { LIMIT });
            format!("{:.3}", geometric_mean(&Vec::from_iter(times)) - shift)
        };
        let counts = [count(|found, _| found), count(|f, p| f && p), count(|f, p| !f && p)];
        println!(
            "| {solver} | {} | {} |",
            counts.map(|n| n.to_string()).join(" | "),
            SHIFTS.map(mean).join(", ")
        );
    }
    Ok(())
}

/// Reading the file is part of the time.
fn ours(path: &Path) -> Result<Outcome> {
    let options = Options::new(1).threads(1).prove(proof::Options::new());
    let start = Instant::now();
    let found = enumerate_k_smallest(
        &gams::read(path)?,
        options.time_limit(Duration::from_secs_f64(LIMIT)),
    )?;
    Ok(Outcome {
        objective: found.solutions().first().map_or(f64::NAN, |best| best.objective()),
        bound: found.lower_bound().unwrap_or(f64::NEG_INFINITY),
        is_proven: found.status() != Status::BestFound,
        seconds: start.elapsed().as_secs_f64(),
    })
}
