//! The interior-point solver beside SDPA and CSDP on SDPLIB: `cargo bench --bench sdp [-- NAME...]`.
//!
//! Each solver is timed as a whole process, reading the file included, with its default
//! parameters. Needs `sdpa`, `csdp` and GNU `time` on the path.

mod support;

use std::ffi::OsStr;
use std::path::Path;

use polyrank::io::sdpa;
use polyrank::sdp::{Options, Status, solve};
use support::process::{self, Measured};
use support::{SOLVE, common};

/// Shorter runs mostly measure the start of a process.
const LEAST_SECONDS: f64 = 0.1;
/// Two threads are tried where one takes longer than this.
const SECONDS_FOR_THREADS: f64 = 0.15;
const MEMORY_ALLOWANCE_MB: f64 = 20.0;

/// The fastest of three runs of a program, or of two if it is slow.
fn measure(program: impl AsRef<OsStr>, arguments: &[&OsStr]) -> Measured {
    let command = [&[program.as_ref()], arguments].concat();
    // CSDP's codes below 10 tell how the solve ended.
    let once = || process::run(&command, |code| code < 10);
    process::fastest(|count, seconds| count < 2 || (count < 3 && seconds < 4.0), once).unwrap()
}

fn measure_own(file: &Path, threads: &str) -> Measured {
    measure(std::env::current_exe().unwrap(), &[SOLVE.as_ref(), file.as_ref(), threads.as_ref()])
}

/// The child process: prints the cells that describe the solution.
fn solve_file(file: &str, threads: usize) {
    let sdp = sdpa::read(file).unwrap();
    let solution = solve(&sdp, Options::new().threads(threads)).unwrap();
    print!("{} | {} | ", solution.status(), solution.iterations());
    if let Status::Optimal | Status::Inaccurate = solution.status() {
        let error = solution.dimacs_errors(&sdp).map(f64::abs).into_iter().fold(0.0, f64::max);
        println!("{:.7e} | {error:.0e}", solution.primal_objective());
    } else {
        println!("|");
    }
}

fn main() {
    let arguments = support::arguments();
    if let [flag, file, threads] = &arguments[..]
        && flag == SOLVE
    {
        return solve_file(file, threads.parse().unwrap());
    }
    let rows = common::read_csv(common::data("sdplib/optima.csv"));
    let names = rows.iter().map(|row| row.text("name"));

    println!(
        "| Problem | Status | Iterations | Objective | DIMACS error | Time (s) | SDPA (s) \
         | CSDP (s) | Ratio | Memory (MB) | CSDP (MB) | Two threads (s) | Speed-up |"
    );
    println!("|{}", " --- |".repeat(13));
    let (mut ratios, mut worst_memory) = (Vec::new(), 0.0f64);
    for name in names.filter(|name| arguments.is_empty() || arguments.iter().any(|a| a == name)) {
        let file = std::path::absolute(common::data(&format!("sdplib/{name}.dat-s"))).unwrap();
        let own = measure_own(&file, "1");
        let options = ["-o", "sdpa.out", "-numThreads", "1", "-ds"].map(OsStr::new);
        let sdpa = measure("sdpa", &[&options[..], &[file.as_ref()]].concat());
        let csdp = measure("csdp", &[file.as_ref()]);
        let peer = sdpa.seconds.min(csdp.seconds);
        let ratio = own.seconds / peer;
        ratios.extend((peer > LEAST_SECONDS).then_some(ratio));
        worst_memory = worst_memory.max((own.megabytes - MEMORY_ALLOWANCE_MB) / csdp.megabytes);
        let threaded = if own.seconds > SECONDS_FOR_THREADS {
            let seconds = measure_own(&file, "2").seconds;
            format!("{seconds:.3} | {:.2}", own.seconds / seconds)
        } else {
            "|".to_owned()
        };
        println!(
            "| {name} | {} | {:.3} | {:.3} | {:.3} | {ratio:.2} | {:.0} | {:.0} | {threaded} |",
            own.output, own.seconds, sdpa.seconds, csdp.seconds, own.megabytes, csdp.megabytes,
        );
    }
    if !ratios.is_empty() {
        let mean = support::geometric_mean(&ratios);
        println!(
            "\nTime over the faster peer's, on the {} problems where it needs over {LEAST_SECONDS} s: \
             geometric mean {mean:.2} (target 0.7), worst {:.2} (target 1.5).",
            ratios.len(),
            ratios.iter().copied().fold(0.0, f64::max),
        );
    }
    println!(
        "Peak memory above {MEMORY_ALLOWANCE_MB} MB, over CSDP's: worst {worst_memory:.2} (target 1.5)."
    );
}
