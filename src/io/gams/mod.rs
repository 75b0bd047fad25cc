//! The GAMS scalar format, as GAMS Convert writes it and GLOBALLib and MINLPLib use it.
//!
//! The variable that the `Solve` statement names stays an ordinary unknown, and is the objective.
//! Without that statement, as in SparsePOP's files, the variable `objvar` is minimised.
//! Levels (`x.l = 1;`) become start values for the search.
//!
//! ```
//! let problem = polyrank::io::gams::parse(
//!     "Variables x, cost; Binary Variables b; Equations e1;
//!      e1.. cost =E= sqr(x - 2) + 3*b*x;
//!      x.lo = 0; x.up = 5;
//!      Model m / all /;
//!      Solve m using MINLP minimizing cost;",
//! )?;
//! assert_eq!(problem.names(), ["x", "cost", "b"]);
//! assert_eq!(problem.residual(&[1.0, 4.0, 1.0])?, 0.0);
//! # Ok::<(), polyrank::Error>(())
//! ```

mod declarations;
mod preprocess;
mod program;
mod statements;
mod writer;

pub use writer::to_string;

use super::{Source, write_atomically};
use crate::{Problem, Result};
use std::path::Path;

/// Reads a file.
///
/// # Errors
/// If it cannot be read, is malformed or past a limit, or holds a function that is not supported.
pub fn read(path: impl AsRef<Path>) -> Result<Problem> {
    problem(&Source::read(path.as_ref())?)
}

/// Reads the text of a file.
///
/// # Errors
/// As for [`read`].
pub fn parse(text: &str) -> Result<Problem> {
    problem(&Source::from_text(text))
}

/// Writes [`to_string`] to a file.
///
/// # Errors
/// If the file cannot be written.
pub fn write(problem: &Problem, path: impl AsRef<Path>) -> Result<()> {
    write_atomically(path.as_ref(), to_string(problem))
}

fn problem(source: &Source) -> Result<Problem> {
    statements::Reader::new(&preprocess::run(source)?).run()
}
