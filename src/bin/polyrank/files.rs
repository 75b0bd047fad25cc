//! File formats by extension, and checks on output paths before any work is done.

use crate::failure::{Failure, Result};
use crate::runtime::Runtime;
use polyrank::Problem;
use polyrank::io::{gams, json, nl, phc};
use polyrank::roots::SquareSystem;
use std::path::{Path, PathBuf};

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Reads a file with `reader`, unless the run is stopped first.
pub fn read<T: Send + 'static, E: Into<Failure> + Send + 'static>(
    runtime: &Runtime,
    path: &Path,
    reader: impl FnOnce(&Path) -> Result<T, E> + Send + 'static,
) -> Result<T> {
    let path = path.to_owned();
    runtime.watch("reading", move || reader(&path))
}

/// Reads saved JSON or AMPL's format, or else GAMS.
pub fn read_model(path: &Path) -> Result<Problem> {
    Ok(match path {
        _ if has_extension(path, "json") => json::read_problem(path),
        _ if has_extension(path, "nl") => nl::read(path),
        _ => gams::read(path),
    }?)
}

/// Writes to a path that [`model_output`] has accepted, unless the run is stopped first.
pub fn write_model(runtime: &Runtime, problem: &Problem, path: &Path) -> Result<()> {
    let (problem, path) = (problem.clone(), path.to_owned());
    runtime.watch("writing the model", move || {
        if has_extension(&path, "json") {
            json::write_problem(&problem, path)
        } else if has_extension(&path, "phc") {
            phc::write(&SquareSystem::from_problem(&problem)?, path)
        } else {
            gams::write(&problem, path)
        }
    })
}

/// The saved result for `problem`.
pub fn read_run_for(problem: &Problem, path: &Path) -> Result<json::Run> {
    let run = json::read_runs(path)?.into_iter().find(|run| run.is_for(problem));
    run.ok_or_else(|| Failure::unsuitable(path, "it holds no result for this problem"))
}

/// A path to write to. A mistyped folder should not cost the result of a long run.
pub fn output(text: &str) -> std::result::Result<PathBuf, String> {
    let path = PathBuf::from(text);
    match path.parent() {
        _ if path.is_dir() => Err("it is a folder".to_owned()),
        Some(folder) if folder.as_os_str().is_empty() || folder.is_dir() => Ok(path),
        Some(folder) => Err(format!("there is no folder {}", folder.display())),
        None => Err("expected the name of a file".to_owned()),
    }
}

pub fn model_output(text: &str) -> std::result::Result<PathBuf, String> {
    output_as(text, &["gms", "json", "phc"])
}

/// An [`output`] whose extension chooses the format.
pub fn output_as(text: &str, extensions: &[&str]) -> std::result::Result<PathBuf, String> {
    let path = output(text)?;
    if extensions.iter().any(|extension| has_extension(&path, extension)) {
        Ok(path)
    } else {
        Err(format!("the name must end in .{}", extensions.join(" or .")))
    }
}
