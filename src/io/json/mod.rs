//! Problems and results as versioned JSON, with every float exact. Needs the feature `serde`.
//!
//! A saved result carries its problem, so it can be checked, resumed or merged on its own.
//! [`Problem`] and [`Run`] also implement serde's traits, for use inside your own JSON.
//!
//! ```
//! use polyrank::io::json::{self, Run};
//! use polyrank::{Options, cavity::Cavity, enumerate_k_smallest};
//!
//! # let path = std::env::temp_dir().join(format!("polyrank-{}.json", std::process::id()));
//! let problem = Cavity::new(4000.0, 1.0, 5).problem()?;
//! let found = enumerate_k_smallest(&problem, Options::new(1))?;
//! json::write_runs(&[Run::new(problem, found)?], &path)?;
//!
//! let saved = json::read_runs(&path)?.remove(0);
//! let options = Options::new(3).resume(saved.result().clone());
//! assert_eq!(enumerate_k_smallest(saved.problem(), options)?.solutions().len(), 3);
//! # std::fs::remove_file(path).unwrap();
//! # Ok::<(), polyrank::Error>(())
//! ```

mod document;
mod problem;
mod real;
mod result;
mod run;
mod written;

pub use run::Run;

use super::file::failure;
use super::{Source, write_atomically};
use crate::{Problem, Result};
use document::Document;
use std::path::Path;

/// Reads a saved problem, or the problem of a file that holds one run.
///
/// # Errors
/// If the file cannot be read, is malformed or of a later version, or its problem is not valid.
pub fn read_problem(path: impl AsRef<Path>) -> Result<Problem> {
    Document::read(&Source::read(path.as_ref())?, Document::into_problem)
}

/// Saves a problem with its parameters and hints.
///
/// # Errors
/// If the file cannot be written.
pub fn write_problem(problem: &Problem, path: impl AsRef<Path>) -> Result<()> {
    write(&Document::of_problem(problem), path.as_ref())
}

/// Reads saved results. What they claim is taken as written.
///
/// # Errors
/// As for [`read_problem`], or if a result does not have the shape of its problem.
pub fn read_runs(path: impl AsRef<Path>) -> Result<Vec<Run>> {
    Document::read(&Source::read(path.as_ref())?, Document::into_runs)
}

/// Saves results with their problems: one run, or those of a sweep.
///
/// # Errors
/// If the file cannot be written.
pub fn write_runs(runs: &[Run], path: impl AsRef<Path>) -> Result<()> {
    write(&Document::of_runs(runs), path.as_ref())
}

fn write(document: &Document, path: &Path) -> Result<()> {
    let text = serde_json::to_string(document).map_err(|cause| failure(path, cause.into()))?;
    write_atomically(
        path,
        text + "
",
    )
}
