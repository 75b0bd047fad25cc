//! The outermost object of a saved file, which names its format and version.

use super::Run;
use super::problem::SavedProblem;
use super::result::SavedResult;
use crate::io::quote;
use crate::io::{ReadCause, Source};
use crate::{Error, Problem, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const FORMAT: &str = "polyrank";

/// The latest version of the format. A file is written in the earliest that holds all it says.
const VERSION: u32 = 2;

/// Read on its own first, so that a later version is named as such, whatever else it holds.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    format: String,
    version: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    problem: Option<SavedProblem>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    runs: Option<Vec<SavedRun>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedRun {
    problem: SavedProblem,
    result: SavedResult,
}

impl Document {
    pub(super) fn of_problem(problem: &Problem) -> Self {
        let problem = SavedProblem::from(problem);
        let version = problem.version();
        Self { format: FORMAT.to_owned(), version, problem: Some(problem), runs: None }
    }

    pub(super) fn of_runs(runs: &[Run]) -> Self {
        let save =
            |run: &Run| SavedRun { problem: run.problem().into(), result: run.result().into() };
        let runs: Vec<SavedRun> = runs.iter().map(save).collect();
        let version = runs
            .iter()
            .map(|run| run.problem.version().max(run.result.version()))
            .fold(1, u32::max);
        Self { format: FORMAT.to_owned(), version, problem: None, runs: Some(runs) }
    }

    /// Parses `source` and takes `part` of it. A fault in its meaning is placed at its start.
    pub(super) fn read<T>(source: &Source, part: fn(Self) -> Result<T, ReadCause>) -> Result<T> {
        let Header { format, version } = parse(source, "")?;
        check_header(&format, version).map_err(|cause| source.error(0, cause))?;
        let document = parse(source, &format!(", in version {version} of the format"))?;
        part(document).map_err(|cause| source.error(0, cause))
    }

    /// The problem, or that of the only run.
    pub(super) fn into_problem(self) -> Result<Problem, ReadCause> {
        check_header(&self.format, self.version)?;
        match (self.problem, self.runs.map(<[SavedRun; 1]>::try_from)) {
            (Some(problem), _) | (None, Some(Ok([SavedRun { problem, .. }]))) => {
                Ok(problem.restore()?)
            }
            _ => Err(ReadCause::Missing { what: "a single problem".to_owned() }),
        }
    }

    pub(super) fn into_runs(self) -> Result<Vec<Run>, ReadCause> {
        check_header(&self.format, self.version)?;
        let runs =
            self.runs.ok_or_else(|| ReadCause::Missing { what: "the list `runs`".to_owned() })?;
        let restore = |SavedRun { problem, result }| {
            let problem = problem.restore()?;
            let result = result.restore(&problem)?;
            Ok(Run::new(problem, result)?)
        };
        runs.into_iter().map(restore).collect()
    }
}

fn check_header(format: &str, version: u32) -> Result<(), ReadCause> {
    if format != FORMAT {
        Err(ReadCause::Unexpected { expected: "the format `polyrank`", found: quote(format) })
    } else if !(1..=VERSION).contains(&version) {
        let what = format!("version {version} of the format");
        Err(ReadCause::Unsupported { what, advice: "this release reads versions 1 and 2" })
    } else {
        Ok(())
    }
}

/// `context` ends the message of a fault.
fn parse<T: DeserializeOwned>(source: &Source, context: &str) -> Result<T> {
    serde_json::from_str(source.text()).map_err(|fault| located(source, &fault, context))
}

/// serde_json counts columns in bytes, and ends its message with the place.
fn located(source: &Source, fault: &serde_json::Error, context: &str) -> Error {
    let text = source.text();
    let before = text.split_inclusive('\n').take(fault.line().saturating_sub(1));
    let offset = before.map(str::len).sum::<usize>() + fault.column().saturating_sub(1);
    let full = fault.to_string();
    let message = full.rsplit_once(" at line ").map_or(&*full, |(message, _)| message);
    let message = message.replace("field `format`", "field `format`: this is not a saved file");
    source.error(text.floor_char_boundary(offset), ReadCause::Json { message: message + context })
}

/// Writes the same object as [`write_problem`](super::write_problem).
impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Document::of_problem(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Document::deserialize(deserializer)?.into_problem().map_err(serde::de::Error::custom)
    }
}

/// Writes the same object as [`write_runs`](super::write_runs) does for this run alone.
impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Document::of_runs(std::slice::from_ref(self)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Run {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        use serde::de::Error as _;
        let runs = Document::deserialize(deserializer)?.into_runs().map_err(D::Error::custom)?;
        match <[Self; 1]>::try_from(runs) {
            Ok([run]) => Ok(run),
            Err(runs) => Err(D::Error::invalid_length(runs.len(), &"one run")),
        }
    }
}
