//! The search on the PDEs of the literature, with default options and no hints.
//!
//! `cargo bench --bench gallery [-- PART [NAME...]]` runs all parts, or one on the cases whose labels
//! contain a NAME. The parts:
//!
//! - `lists`: each case on 20 seeds, on one thread.
//! - `gams`: the same from GAMS text.
//! - `further`: the same for ten equations that were made up before the search was tuned.
//! - `fine`: time, memory and threads at 129 x 129 and 257 x 257.
//! - `peer`: deflated Newton's method in SciPy, given ten times our time, on the polynomial equations.
//!
//! `terms NAME...` only writes further equations as `peers/multistart.py` reads them.

mod support;

use polyrank::{Enumeration, Options, Polynomial, Problem, enumerate_k_smallest, io, refine};
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Instant;
use support::common::gallery::{Case, case, further, is_close, scalar, systems};
use support::process::{self, peak_megabytes};
use support::{Result, SOLVE};

const SEEDS: u64 = 20;

fn timed(problem: &Problem, options: Options) -> (Enumeration, f64) {
    let clock = Instant::now();
    let found = enumerate_k_smallest(problem, options).unwrap();
    (found, clock.elapsed().as_secs_f64())
}

fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

fn lists(cases: &[Case], problem: impl Fn(&Case) -> Problem) {
    header(&["Case", "Listed", "Right", "Mean, s", "Slowest, s"]);
    for case in cases {
        let (problem, mut right, mut seconds) = (problem(case), 0, Vec::new());
        for seed in 0..SEEDS {
            let (found, time) = timed(&problem, Options::new(case.k()).seed(seed).threads(1));
            match case.fault(&found) {
                Some(fault) => eprintln!("{}, seed {seed}: {fault}", case.label()),
                None => right += 1,
            }
            seconds.push(time);
        }
        let (mean, slowest) = (
            seconds.iter().sum::<f64>() / SEEDS as f64,
            seconds.iter().copied().fold(0.0, f64::max),
        );
        println!(
            "| {} | {} | {right} of {SEEDS} | {mean:.2} | {slowest:.2} |",
            case.label(),
            case.expected.len()
        );
    }
}

/// The least of three times for the whole list, and the peak memory, in a process of its own.
fn solve_alone(case: &Case, points: usize, threads: usize) -> Result<[f64; 2]> {
    let (program, [points, threads]) =
        (std::env::current_exe()?, [points, threads].map(|n| n.to_string()));
    let label = case.label();
    let command =
        [program.as_os_str(), SOLVE.as_ref(), label.as_ref(), points.as_ref(), threads.as_ref()];
    let figures: Vec<f64> = process::run(&command, |status| status == 0)?
        .output
        .split(' ')
        .flat_map(str::parse)
        .collect();
    Ok(figures[..].try_into()?)
}

fn solve(case: &Case, points: usize, threads: usize) {
    let problem = (case.build)(points);
    let once = |_| {
        let (found, seconds) = timed(&problem, Options::new(case.k()).threads(threads));
        assert_eq!(found.solutions().len(), case.expected.len());
        seconds
    };
    let seconds = (0..3).map(once).fold(f64::INFINITY, f64::min);
    println!("{seconds} {}", peak_megabytes().unwrap_or(f64::NAN));
}

/// The time of one Newton step, nearly all of which is a factorisation: the difference between a long run
/// and a short one, which have the same set-up.
fn newton_step(problem: &Problem) -> f64 {
    let start = vec![10.0; problem.variable_count()];
    let run = |steps| {
        let once = |_| {
            let clock = Instant::now();
            let refined = refine::newton(
                problem,
                &start,
                refine::Options::new().threads(1).max_iterations(steps),
            )
            .unwrap();
            (clock.elapsed().as_secs_f64(), refined.iterations() as f64)
        };
        (0..5).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
    };
    let (short, long) = (run(1), run(4));
    (long.0 - short.0) / (long.1 - short.1)
}

fn fine(cases: &[Case]) -> Result<()> {
    header(&[
        "Case",
        "Classes",
        "Newton step, ms",
        "Allowed, s",
        "Seconds",
        "MB",
        "Two threads",
        "257 x 257, s",
        "Growth",
        "MB",
    ]);
    for case in cases.iter().filter(|case| case.dimension == 2 && case.points == 129) {
        let problem = case.problem();
        let (found, _) = timed(&problem, Options::new(case.k()));
        // In these problems only the members of one class have equal objectives.
        let classes =
            found.solutions().chunk_by(|a, b| is_close(a.objective(), b.objective())).count();
        let step = newton_step(&problem);
        let [seconds, megabytes] = solve_alone(case, 129, 1)?;
        let ([shared, _], [finer, finer_megabytes]) =
            (solve_alone(case, 129, 2)?, solve_alone(case, 257, 1)?);
        print!(
            "| {} | {classes} | {:.0} | {:.2} ",
            case.name,
            1e3 * step,
            1.0 + 5.0 * classes as f64 * step
        );
        println!(
            "| {seconds:.2} | {megabytes:.0} | {:.2} | {finer:.2} | {:.1} | {finer_megabytes:.0} |",
            seconds / shared,
            finer / seconds
        );
    }
    Ok(())
}

/// Writes a problem in the format of `peers/terms.py`.
fn write_terms(case: &Case, problem: &Problem) -> Result<PathBuf> {
    let mut text = problem.names().join(" ");
    for (row, polynomial) in
        [problem.objective()].into_iter().chain(problem.equalities()).enumerate()
    {
        for (monomial, coefficient) in polynomial.terms() {
            write!(text, "\n{row} {coefficient:e}")?;
            for power in monomial.powers() {
                text += &format!(" {}", power.variable).repeat(power.exponent as usize);
            }
        }
    }
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{}.terms", case.name));
    std::fs::write(&path, text)?;
    Ok(path)
}

fn peer(cases: &[Case]) -> Result<()> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/deflation.py");
    header(&["Case", "Listed", "Our seconds", "Deflation's seconds", "It finds"]);
    for case in cases.iter().filter(|case| case.dimension == 1 || case.points == 129) {
        let problem = case.problem();
        if problem.equalities().is_empty()
            || problem.equalities().iter().any(Polynomial::has_functions)
        {
            continue;
        }
        let (_, seconds) = timed(&problem, Options::new(case.k()).threads(1));
        let (path, allowed) = (write_terms(case, &problem)?, format!("{:.2}", 10.0 * seconds));
        let command = [
            "python3".as_ref(),
            "-B".as_ref(),
            script.as_ref(),
            path.as_os_str(),
            allowed.as_ref(),
        ];
        let mut values: Vec<f64> = process::run(&command, |status| status == 0)?
            .output
            .split(' ')
            .flat_map(str::parse)
            .collect();
        let mut take = |objective: f64| {
            values
                .iter()
                .position(|&value| is_close(value, objective))
                .map(|at| values.swap_remove(at))
        };
        let met = case.expected.iter().filter_map(|expected| take(expected.objective)).count();
        println!(
            "| {} | {} | {seconds:.2} | {allowed} | {met} |",
            case.label(),
            case.expected.len()
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let arguments = support::arguments();
    if let [mode, label, points, threads] = &arguments[..]
        && mode == SOLVE
    {
        solve(&case(label), points.parse()?, threads.parse()?);
        return Ok(());
    }
    let wants = |part: &str| arguments.first().is_none_or(|first| first == part);
    let chosen = |mut cases: Vec<Case>| {
        cases.retain(|case| {
            support::is_chosen(&case.label(), arguments.get(1..).unwrap_or_default())
        });
        cases
    };
    let gallery = || chosen(scalar().into_iter().chain(systems()).collect());
    if arguments.first().is_some_and(|first| first == "terms") {
        for case in &chosen(further()) {
            println!("{}", write_terms(case, &case.problem())?.display());
        }
    }
    if wants("lists") {
        lists(&gallery(), Case::problem);
    }
    if wants("gams") {
        let mut cases = gallery();
        cases.retain(|case| case.dimension == 1 || [65, 13].contains(&case.points));
        lists(&cases, |case| io::gams::parse(&io::gams::to_string(&case.problem())).unwrap());
    }
    if wants("further") {
        lists(&chosen(further()), Case::problem);
    }
    if wants("fine") {
        fine(&gallery())?;
    }
    if wants("peer") {
        peer(&gallery())?;
    }
    Ok(())
}
