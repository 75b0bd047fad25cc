//! The homotopy beside PHCpack's `phc -b`, each as a process on one thread, from file to roots.
//!
//! `cargo bench --bench homotopy [-- NAME...]` runs the cases whose names contain an argument, or
//! all of them, and checks each count against the references. It needs `phc`, `timeout` and GNU
//! time. The argument `6x6` runs that cavity instead, without the peer.

mod support;

use polyrank::cavity::Cavity;
use polyrank::roots::SquareSystem;
use polyrank::roots::homotopy::{self, Options};
use std::path::Path;
use std::time::Instant;
use support::process::{self, Measured};
use support::systems::{Case, cavities, database};
use support::{Result, SOLVE, common};

/// The seconds after which the peer is stopped. Its time is then a lower bound.
const PEER_LIMIT: u32 = 15;
/// The exit status of `timeout` when it has stopped its command.
const TIMED_OUT: i32 = 124;

fn main() -> Result<()> {
    let arguments = support::arguments();
    match &arguments[..] {
        [flag, file] if flag == SOLVE => return solve(file),
        [name] if name == "6x6" => return six_by_six(),
        _ => {}
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("homotopy");
    std::fs::create_dir_all(&folder)?;
    let wanted = |case: &&Case| support::is_chosen(&case.name, &arguments);
    println!("| System | Paths | Roots | Real | Seconds | MB | phc seconds | MB | Speed-up |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for case in cavities()?.iter().filter(wanted) {
        compare(case, &folder)?;
    }
    let speed_ups: Vec<f64> = database()?
        .iter()
        .filter(wanted)
        .filter_map(|case| compare(case, &folder).transpose())
        .collect::<Result<_>>()?;
    if !speed_ups.is_empty() {
        let (count, mean) = (speed_ups.len(), support::geometric_mean(&speed_ups));
        println!("\nGeometric mean over {count} systems of the database: at least {mean:.1}");
    }
    Ok(())
}

/// Prints the numbers of paths, failed paths, roots and real roots.
fn solve(file: &str) -> Result<()> {
    let roots = homotopy::solve(&polyrank::io::phc::read(file)?, Options::new().threads(1))?;
    let paths = roots.paths();
    println!("{} {} {} {}", paths.total, paths.failed, roots.complex_count(), roots.real_count());
    Ok(())
}

/// Prints a row of the table and returns the speed-up, unless the peer crashes, as it sometimes does.
fn compare(case: &Case, folder: &Path) -> Result<Option<f64>> {
    let (input, output) = (folder.join("system.phc"), folder.join("phc.out"));
    let fresh_files = || -> Result<()> {
        // phc appends the roots to its input, and asks before it overwrites its output.
        if output.exists() {
            std::fs::remove_file(&output)?;
        }
        Ok(polyrank::io::phc::write(&case.system, &input)?)
    };
    let ours = measure(&[&std::env::current_exe()?, SOLVE.as_ref(), &input], 600, &fresh_files)?;
    let theirs =
        measure(&["phc".as_ref(), "-b".as_ref(), &input, &output], PEER_LIMIT, &fresh_files);
    let counts: Vec<usize> = ours.output.split_whitespace().flat_map(str::parse).collect();
    let &[paths, failed, complex, real] = &counts[..] else {
        return Err("no counts were printed".into());
    };
    assert_eq!((failed, complex, real), (0, case.complex, case.real), "{}", case.name);

    let theirs = match theirs {
        Ok(theirs) => theirs,
        Err(cause) => {
            eprintln!("{} is left out: {cause}", case.name);
            return Ok(None);
        }
    };
    let (speed_up, over) =
        (theirs.seconds / ours.seconds, if theirs.status == TIMED_OUT { "> " } else { "" });
    println!(
        "| {} | {paths} | {complex} | {real} | {:.4} | {:.0} | {over}{:.3} | {:.0} | {over}{speed_up:.1} |",
        case.name, ours.seconds, ours.megabytes, theirs.seconds, theirs.megabytes
    );
    Ok(Some(speed_up))
}

/// The fastest of up to five runs, as many as start within half a second, less the time that the
/// wrappers take to run a program that does nothing.
fn measure(command: &[&Path], limit: u32, prepare: &dyn Fn() -> Result<()>) -> Result<Measured> {
    let limit = limit.to_string();
    let fastest = |command: &[&Path]| {
        let mut limited = vec!["timeout".as_ref(), limit.as_ref()];
        limited.extend(command.iter().map(|word| word.as_os_str()));
        let once = || {
            prepare().and_then(|()| process::run(&limited, |code| [0, TIMED_OUT].contains(&code)))
        };
        process::fastest(|count, seconds| count < 5 && seconds < 0.5, once)
    };
    let (wrappers, measured) = (fastest(&["true".as_ref()])?, fastest(command)?);
    Ok(Measured { seconds: measured.seconds - wrappers.seconds, ..measured })
}

/// Counts the roots of CF(10000, 1, 6), and sets its lowest energies beside the best known.
fn six_by_six() -> Result<()> {
    const REYNOLDS: f64 = 10_000.0;
    let problem = Cavity::new(REYNOLDS, 1.0, 6).problem()?;
    let start = Instant::now();
    let roots = homotopy::solve(&SquareSystem::from_problem(&problem)?, Options::new().threads(1))?;
    let (certified, real) = (roots.paths().regular, roots.real_count());
    println!(
        "{certified} certified roots, {real} real, in {:.0?} ({})\n",
        start.elapsed(),
        roots.paths()
    );

    let points = roots.roots().iter().filter_map(homotopy::Root::real_values);
    let mut energies =
        points.map(|x| problem.objective().evaluate(&x)).collect::<polyrank::Result<Vec<_>>>()?;
    energies.sort_by(f64::total_cmp);
    let known = common::read_csv(common::reference("cavity_best_known.csv"));
    let is_case = |row: &&common::Row| {
        (row.text("scheme"), row.count("nx"), row.number("reynolds")) == ("central", 6, REYNOLDS)
    };
    println!("| Rank | Energy | Best known |\n| ---: | ---: | ---: |");
    for (row, energy) in known.iter().filter(is_case).zip(energies) {
        println!("| {} | {energy:.10e} | {:.10e} |", row.text("rank"), row.number("energy"));
    }
    Ok(())
}
