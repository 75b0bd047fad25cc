//! SCIP on a GAMS file, through `peers/scip_gams.py`.

use super::Result;
use std::path::Path;
use std::process::Command;

pub struct Outcome {
    pub is_proven: bool,
    /// Of the solve alone.
    pub seconds: f64,
    pub objective: f64,
    pub bound: f64,
}

pub fn solve(path: &Path, seconds: f64) -> Result<Outcome> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/scip_gams.py");
    let output = Command::new("python3").arg(script).arg(path).arg(seconds.to_string()).output()?;
    let text = String::from_utf8(output.stdout)?;
    let last = text.lines().last().unwrap_or_default();
    let [status, seconds, objective, bound] = Vec::from_iter(last.split_whitespace())[..] else {
        return Err(format!("SCIP failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    };
    Ok(Outcome {
        is_proven: status != "timelimit",
        seconds: seconds.parse()?,
        objective: objective.parse()?,
        bound: bound.parse()?,
    })
}
