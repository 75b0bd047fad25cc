//! Proofs on one thread, against SCIP. Prints Markdown tables.
//!
//! | `cargo bench --bench prove -- …` | Runs |
//! | --- | --- |
//! | | every 5 x 5 case with R ≥ 100, SCIP on five of them, and GLOBALLib |
//! | `five` | the 5 x 5 cases, and SCIP on all of them |
//! | `globallib` | GLOBALLib alone |
//! | `grids [NAME…]` | the gallery on fine grids, with SCIP on the minimum alone for as long |
//! | `certify` | the certificates of the gallery at 129 x 129 |
//! | `cavity N R K SECONDS` | one cavity, printing the verified bound as it rises |

mod support;

use polyrank::cavity::{Cavity, Scheme};
use polyrank::enumerate::{Enumeration, Status, Strategy, proof};
use polyrank::{Options, Problem, enumerate_k_smallest};
use std::process::Command;
use std::time::{Duration, Instant};
use support::common::gallery::{Case, case, scalar};
use support::common::{Row, data, read_csv, reference};

/// The Reynolds numbers at which SCIP runs by default.
const SAMPLE: [f64; 5] = [100.0, 1000.0, 2000.0, 4000.0, 40_000.0];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => {
            five_by_five(|case| {
                case.text("scheme") == "central" && SAMPLE.contains(&case.number("reynolds"))
            });
            globallib();
        }
        ["five"] => five_by_five(|_| true),
        ["globallib"] => globallib(),
        ["grids", names @ ..] => grids(names),
        ["certify"] => certificates(),
        ["cavity", points, reynolds, k, seconds] => {
            let cavity = Cavity::new(reynolds.parse().unwrap(), 1.0, points.parse().unwrap());
            one_cavity(cavity, k.parse().unwrap(), seconds.parse().unwrap());
        }
        _ => eprintln!(
            "arguments: [five | globallib | grids [NAME…] | certify | cavity N R K SECONDS]"
        ),
    }
}

/// A result, with the seconds and the peak memory that it took.
struct Run {
    found: Enumeration,
    seconds: f64,
    megabytes: f64,
}

fn prove(problem: &Problem, options: Options, seconds: f64) -> Run {
    let options = options
        .threads(1)
        .prove(proof::Options::new())
        .time_limit(Duration::from_secs_f64(seconds));
    // Linux starts its record of the peak afresh on this; elsewhere memory is reported as NaN.
    std::fs::write("/proc/self/clear_refs", "5").ok();
    let start = Instant::now();
    let found = enumerate_k_smallest(problem, options).unwrap();
    Run {
        found,
        seconds: start.elapsed().as_secs_f64(),
        megabytes: peak_kibibytes().unwrap_or(f64::NAN) / 1024.0,
    }
}

fn peak_kibibytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}

fn five_by_five(runs_scip: impl Fn(&Row) -> bool) {
    println!(
        "The three lowest on the 5 x 5 grid, search included, against SCIP's minimum alone.\n"
    );
    println!(
        "| Scheme | R | v | Default, s | Branch and bound, s | MB | SCIP, s | MB | SCIP / default | SCIP / branch and bound |"
    );
    println!("|{}", " --- |".repeat(10));
    let rows = read_csv(reference("cavity_exact.csv"));
    let columns = ["scheme", "ny", "reynolds", "velocity"];
    for solutions in rows.chunk_by(|a, b| columns.iter().all(|&c| a.text(c) == b.text(c))) {
        let case = &solutions[0];
        let (reynolds, velocity) = (case.number("reynolds"), case.number("velocity"));
        if case.count("ny") != 5 || reynolds < 100.0 {
            continue;
        }
        let scheme =
            if case.text("scheme") == "central" { Scheme::Central } else { Scheme::Arakawa };
        let problem = Cavity::new(reynolds, velocity, 5).scheme(scheme).problem().unwrap();
        let [default, branching] = [Strategy::Auto, Strategy::Search].map(|strategy| {
            let run = prove(&problem, Options::new(3).strategy(strategy), 15.0);
            let listed = run.found.solutions();
            let agrees = listed.len() == solutions.len().min(3)
                && listed
                    .iter()
                    .zip(solutions)
                    .all(|(s, row)| (s.objective() / row.number("energy") - 1.0).abs() < 1e-8);
            assert!(
                agrees || run.found.status() != Status::Proven,
                "a false proof:\n{}",
                run.found
            );
            run
        });
        let time = |run: &Run| match run.found.status() {
            Status::Proven => format!("{:.2}", run.seconds),
            _ => format!("open at {:.0}", run.seconds),
        };
        print!(
            "| {} | {reynolds} | {velocity} | {} | {} | {:.0} |",
            case.text("scheme"),
            time(&default),
            time(&branching),
            branching.megabytes
        );
        match runs_scip(case).then(|| scip(case)).flatten() {
            Some(Peer { is_solved, seconds, megabytes }) => {
                let over = if is_solved { "" } else { "> " };
                let [a, b] = [default, branching].map(|run| seconds / run.seconds);
                println!(" {over}{seconds:.2} | {megabytes:.0} | {over}{a:.1} | {over}{b:.1} |");
            }
            None => println!(" | | | |"),
        }
    }
}

struct Peer {
    is_solved: bool,
    seconds: f64,
    megabytes: f64,
}

/// `None` if Python or `pyscipopt` is missing.
fn scip(case: &Row) -> Option<Peer> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/scip_cavity.py");
    let case = ["nx", "reynolds", "velocity", "scheme"].map(|column| case.text(column));
    let output = Command::new("python3").arg(script).args(case).arg("60").output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    let [status, seconds, _, _, kibibytes] = text.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let megabytes = kibibytes.parse::<f64>().ok()? / 1024.0;
    Some(Peer { is_solved: status != "timelimit", seconds: seconds.parse().ok()?, megabytes })
}

fn globallib() {
    let optima = data("globallib/optima.csv");
    if !optima.exists() {
        return println!("\nGLOBALLib is not at {}.", optima.display());
    }
    println!(
        "\n| Model | Status | Coverage | Objective | Bound | Regions | s | MB |\n|{}",
        " --- |".repeat(8)
    );
    for row in read_csv(optima) {
        let (name, optimum) = (row.text("name"), row.number("optimum"));
        let problem = polyrank::io::gams::read(data(&format!("globallib/{name}.gms"))).unwrap();
        let Run { found, seconds, megabytes } = prove(&problem, Options::new(1), 20.0);
        let objective = found.solutions().first().map_or(f64::NAN, |best| best.objective());
        let bound = found.lower_bound().unwrap_or(f64::NEG_INFINITY);
        assert!(
            bound <= optimum + 1e-7 * optimum.abs().max(1.0),
            "a false bound on {name}:\n{found}"
        );
        let coverage = found.proof().map_or(proof::Coverage::Everywhere, proof::Proof::coverage);
        let (status, regions) = (found.status(), found.proof().map_or(0, proof::Proof::regions));
        println!(
            "| {name} | {status} | {coverage} | {objective:.7e} | {bound:.7e} | {regions} | {seconds:.2} | {megabytes:.0} |"
        );
    }
}

/// Each with its number of points along an axis, its k if that is not the whole list, and the seconds allowed.
const GRIDS: [(&str, usize, Option<usize>, f64); 13] = [
    ("layers_9 201", 201, None, 10.0),
    ("layers_9 201", 2001, None, 60.0),
    ("layers_15 201", 201, None, 10.0),
    ("layers_21 201", 201, None, 120.0),
    ("carrier_16 201", 201, None, 10.0),
    ("carrier_36 401", 401, None, 120.0),
    ("painleve 201", 201, None, 10.0),
    ("bratu_1d 201", 201, None, 10.0),
    ("elastica 201", 201, None, 10.0),
    ("allen_cahn_30 129x129", 129, None, 30.0),
    ("allen_cahn_60 65x65", 65, None, 300.0),
    ("sine 65x65", 65, None, 300.0),
    ("allen_cahn_100 33x33", 33, Some(6), 600.0),
];

fn grids(names: &[&str]) {
    println!(
        "| Case | Points | Listed | Status | Cells | s | MB | SCIP's best | SCIP's bound |\n|{}",
        " --- |".repeat(9)
    );
    let is_chosen = |label: &str| names.is_empty() || names.iter().any(|name| label.contains(name));
    for (label, points, k, limit) in GRIDS.into_iter().filter(|row| is_chosen(row.0)) {
        let case = case(label);
        let problem = (case.build)(points);
        let Run { found, seconds, megabytes } =
            prove(&problem, Options::new(k.unwrap_or(case.k())), limit);
        let expected = case.expected[..k.unwrap_or(case.expected.len())].to_vec();
        let (name, count) = (case.name.clone(), found.solutions().len());
        assert_eq!(count, expected.len(), "{label}:\n{found}");
        if points == case.points {
            assert_eq!(Case { expected, ..case }.fault(&found), None, "{label}");
        }
        let (status, cells) = (found.status(), found.proof().map_or(0, proof::Proof::regions));
        print!(
            "| {name} | {points} | {count} | {status} | {cells} | {seconds:.2} | {megabytes:.0} |"
        );
        let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("grid.gms");
        polyrank::io::gams::write(&problem, &path).unwrap();
        let peer = (problem.variable_count() <= 5000)
            .then(|| support::scip::solve(&path, seconds.ceil()).ok());
        match peer.flatten() {
            Some(peer) => println!(" {:.4e} | {:.4e} |", peer.objective, peer.bound),
            None => println!(" not run | |"),
        }
    }
}

/// Each by a call of its own, which expands the model anew.
fn certificates() {
    println!("| Case | Certified | Slowest, s |\n|{}", " --- |".repeat(3));
    for case in scalar().iter().filter(|case| case.dimension == 2 && case.points == 129) {
        let (problem, mut slowest) = (case.problem(), 0.0_f64);
        let found = enumerate_k_smallest(&problem, Options::new(case.k())).unwrap();
        let is_certified = |solution: &&polyrank::Solution| {
            let start = Instant::now();
            let certificate = polyrank::certify::certify(&problem, solution.values()).unwrap();
            slowest = slowest.max(start.elapsed().as_secs_f64());
            certificate.is_some()
        };
        let count = found.into_iter().filter(is_certified).count();
        println!("| {} | {count} of {} | {slowest:.2} |", case.name, found.solutions().len());
    }
}

/// Prints what the proof logs, with the time.
struct Printer(Instant);

impl log::Log for Printer {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("polyrank::prove")
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            eprintln!("{:7.1} s  {}", self.0.elapsed().as_secs_f64(), record.args());
        }
    }

    fn flush(&self) {}
}

fn one_cavity(cavity: Cavity, k: usize, seconds: f64) {
    log::set_logger(Box::leak(Box::new(Printer(Instant::now())))).unwrap();
    log::set_max_level(log::LevelFilter::Debug);
    let options = Options::new(k).strategy(Strategy::Search);
    let Run { found, seconds, megabytes } = prove(&cavity.problem().unwrap(), options, seconds);
    let (bound, proof) = (found.lower_bound().unwrap_or(f64::NEG_INFINITY), found.proof().unwrap());
    println!(
        "{found}\n\n| Case | k | Status | Bound | Relaxations | Regions | s | MB |\n|{}",
        " --- |".repeat(8)
    );
    let (status, relaxations, regions) = (found.status(), proof.relaxations(), proof.regions());
    println!(
        "| {cavity} | {k} | {status} | {bound:.6e} | {relaxations} | {regions} | {seconds:.1} | {megabytes:.0} |"
    );
}
