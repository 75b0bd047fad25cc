//! What a command prints when it is stopped before its solver has anything to say.

use super::Command;
use crate::report::Report;
use polyrank::Stop;
use serde_json::Value;

/// The weakest status, and the command's main keys with nothing in them. `None` for a command that
/// has no partial result.
pub fn report(command: &Command, stop: Stop) -> Option<Report> {
    let (status, numbers, list): (_, &[&str], _) = match command {
        // The caller would look for a .sol file, and there is none.
        Command::Solve(solve) if solve.ampl => return None,
        Command::Solve(_) | Command::Cavity(_) => {
            ("best found", &["lower_bound"], Some("solutions"))
        }
        Command::Flow(flow) => {
            let keys =
                &["reynolds_reached", "energy", "psi_min", "jacobian_max_real", "dynamic_max_real"];
            ("not reached", if flow.stability { keys } else { &keys[..3] }, None)
        }
        Command::Bound(_) => ("inaccurate", &["lower_bound"], Some("minimizers")),
        Command::Sdp(_) => ("inaccurate", &["objective", "dual_objective"], None),
        Command::Roots(_) => ("incomplete", &["complex_count", "real_count"], Some("roots")),
        Command::Check(_) | Command::Merge(_) | Command::Convert(_) => return None,
    };
    let mut report = Report::default();
    report.phrase("status", status);
    numbers.iter().for_each(|key| report.fact(key, Value::Null));
    list.into_iter().for_each(|key| report.key(key, Value::Array(Vec::new())));
    report.stop(stop);
    Some(report)
}
