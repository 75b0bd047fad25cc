//! The time and memory of whole processes.

use super::Result;
use std::ffi::OsStr;
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Measured {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub megabytes: f64,
    pub status: i32,
    pub output: String,
}

/// Runs a program with its arguments under GNU time, in the scratch folder and with any BLAS on one
/// thread. An exit status that is not `accepted` is an error.
pub fn run(command: &[&OsStr], accepted: impl Fn(i32) -> bool) -> Result<Measured> {
    let start = Instant::now();
    let output = Command::new("time")
        .args(["-f", "%U %S %M"])
        .args(command)
        .current_dir(env!("CARGO_TARGET_TMPDIR"))
        .stdin(Stdio::null())
        .env_remove("OPENBLAS_CORETYPE")
        .env_remove("OPENBLAS_L2_SIZE")
        .envs([("OPENBLAS_NUM_THREADS", "1"), ("OMP_NUM_THREADS", "1")])
        .output()
        .map_err(|cause| format!("GNU time is needed: {cause}"))?;
    let seconds = start.elapsed().as_secs_f64();
    let report = String::from_utf8_lossy(&output.stderr);
    let figures = report.lines().last().unwrap_or_default().split(' ').flat_map(str::parse);
    match (output.status.code(), &figures.collect::<Vec<f64>>()[..]) {
        (Some(status), &[user, system, kilobytes]) if accepted(status) => Ok(Measured {
            seconds,
            cpu_seconds: user + system,
            megabytes: kilobytes / 1024.0,
            status,
            output: String::from_utf8_lossy(&output.stdout).trim().to_owned(),
        }),
        _ => Err(format!("{command:?} failed: {report}").into()),
    }
}

/// The fastest of the runs that `once` makes. Another is made while `again` says so, given the
/// number made and the seconds that they took.
pub fn fastest(
    again: impl Fn(usize, f64) -> bool,
    once: impl Fn() -> Result<Measured>,
) -> Result<Measured> {
    let (start, mut best, mut count) = (Instant::now(), once()?, 1);
    while again(count, start.elapsed().as_secs_f64()) {
        best = std::cmp::min_by(best, once()?, |a, b| a.seconds.total_cmp(&b.seconds));
        count += 1;
    }
    Ok(best)
}

/// The peak memory of this process, on Linux.
pub fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}
