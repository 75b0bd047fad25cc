//! The cavity at R = 1000 from rest, beside Newton's method with SciPy's `splu`, on one thread.
//!
//! `cargo bench --bench flow` leaves SciPy out at N = 257; add `-- full` to run it there too.

mod support;

use polyrank::cavity::Cavity;
use polyrank::refine::continuation::Options;
use std::process::Command;
use std::time::Instant;
use support::SOLVE;
use support::process::peak_megabytes;

const REYNOLDS: f64 = 1000.0;

/// The least ψ at R = 1000 by Botella and Peyret's spectral method (1998).
const SPECTRAL_MINIMUM: f64 = -0.118_936_6;

/// What one run prints, in this order. The peer prints no least ψ.
struct Measurement {
    seconds: f64,
    megabytes: f64,
    energy: f64,
    psi_min: f64,
}

/// Runs a solver in a process of its own, so that the peak memory is its own.
fn measure(command: &mut Command) -> Option<Measurement> {
    let output = command.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1").output();
    let text = String::from_utf8(output.ok()?.stdout).ok()?;
    let mut numbers = text.split_whitespace().map_while(|word| word.parse().ok());
    Some(Measurement {
        seconds: numbers.next()?,
        megabytes: numbers.next()?,
        energy: numbers.next()?,
        psi_min: numbers.next().unwrap_or(f64::NAN),
    })
}

/// The timed work includes building the model.
fn solve(points: usize) {
    let (cavity, clock) = (Cavity::new(REYNOLDS, 1.0, points), Instant::now());
    let branch = cavity.continued(Options::new().threads(1)).unwrap();
    let (seconds, megabytes) =
        (clock.elapsed().as_secs_f64(), peak_megabytes().unwrap_or(f64::NAN));
    let flow = cavity.flow(&branch.solution().expect("the branch is complete").values).unwrap();
    println!("{seconds} {megabytes} {} {}", flow.energy, flow.psi.min());
}

fn main() {
    let arguments = support::arguments();
    if let [mode, points] = &arguments[..]
        && mode == SOLVE
    {
        return solve(points.parse().unwrap());
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/cavity_scipy.py");
    println!(
        "| N | polyrank, s | Growth | MB | SciPy, s | MB | Speed-up | Least ψ |\n|{}",
        " --- |".repeat(8)
    );
    let mut runs: Vec<Measurement> = Vec::new();
    for points in ["65", "129", "257"] {
        let ours =
            measure(Command::new(std::env::current_exe().unwrap()).args([SOLVE, points])).unwrap();
        let wanted = points != "257" || arguments.iter().any(|argument| argument == "full");
        let scipy =
            || measure(Command::new("python3").args([script, points, &REYNOLDS.to_string()]));
        let peer = wanted.then(scipy).flatten().map_or("not run | |".into(), |peer| {
            assert!((peer.energy / ours.energy - 1.0).abs() < 1e-6, "the two solvers disagree");
            format!(
                "{:.2} | {:.0} | {:.1}",
                peer.seconds,
                peer.megabytes,
                peer.seconds / ours.seconds
            )
        });
        let growth =
            runs.last().map_or(String::new(), |last| format!("{:.1}", ours.seconds / last.seconds));
        let Measurement { seconds, megabytes, psi_min, .. } = ours;
        println!("| {points} | {seconds:.2} | {growth} | {megabytes:.0} | {peer} | {psi_min:.7} |");
        runs.push(ours);
    }
    let limit = (4.0 * runs[2].psi_min - runs[1].psi_min) / 3.0;
    let error = 100.0 * (limit / SPECTRAL_MINIMUM - 1.0).abs();
    println!(
        "\nExtrapolated least ψ: {limit:.7}, {error:.3}% from the spectral {SPECTRAL_MINIMUM}."
    );
}
