//! The text of a `.sol` file.

use super::header::Header;
use crate::claim::Coverage;
use crate::io::Shortest;
use crate::{Enumeration, Solution, Status, Stop};

/// What a writer that gave no options is taken to have meant. Pyomo's reader needs some.
const USUAL_OPTIONS: [i64; 3] = [1, 1, 0];

/// The message, the writer's options, the best solution without multipliers, and the result code.
pub(super) fn text(header: &Header, found: &Enumeration) -> String {
    let options = if header.options.len() < 2 { &USUAL_OPTIONS } else { &header.options[..] };
    let values = found.solutions().first().map_or(&[][..], Solution::values);
    let mut lines = vec![message(found), String::new(), "Options".to_owned()];
    lines.push((options.len() + if header.tolerance.is_some() { 2 } else { 0 }).to_string());
    lines.extend(options.iter().map(i64::to_string));
    lines.extend(
        [header.constraints, 0, header.variables, values.len()].map(|count| count.to_string()),
    );
    lines.extend(header.tolerance.iter().chain(values).map(|&value| Shortest(value).to_string()));
    lines.push(format!("objno 0 {}\n", code(found)));
    lines.join("\n")
}

fn message(found: &Enumeration) -> String {
    let mut parts = vec![format!("polyrank {}: {}", env!("CARGO_PKG_VERSION"), found.status())];
    parts.extend(within_box(found).map(|coverage| coverage.to_string()));
    parts.extend((found.stop() != Stop::Done).then(|| found.stop().to_string()));
    parts.push(match found.solutions() {
        [] => "no solution listed".to_owned(),
        [best] => format!("objective {}", Shortest(best.objective())),
        all => {
            format!("objective {}, the best of {} listed", Shortest(all[0].objective()), all.len())
        }
    });
    parts.join("; ")
}

/// Where the box comes from, if a list is proven only within one.
fn within_box(found: &Enumeration) -> Option<Coverage> {
    let proof = found.proof().filter(|_| found.status() == Status::Proven)?;
    Some(proof.coverage()).filter(|&coverage| coverage != Coverage::Everywhere)
}

/// AMPL reads the hundreds: solved, solved with a doubt, infeasible, unbounded, limit and failure.
fn code(found: &Enumeration) -> u32 {
    let has_point = !found.solutions().is_empty();
    match (found.status(), found.stop(), has_point) {
        (Status::Proven, _, true) if within_box(found).is_none() => 0,
        (Status::Infeasible, ..) => 200,
        (Status::Unbounded, ..) => 300,
        (_, Stop::Done, true) => 100,
        (_, Stop::TimeLimit, true) => 400,
        (_, Stop::Cancelled, true) => 401,
        (_, Stop::TimeLimit, false) => 470,
        (_, Stop::Cancelled, false) => 471,
        (_, Stop::Done, false) => 500,
    }
}
