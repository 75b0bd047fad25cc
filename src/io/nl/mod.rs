//! AMPL's `.nl` format, text and binary, as AMPL, Pyomo and JuMP write it, and the `.sol` files that they
//! read back.
//!
//! The formats are D. M. Gay's ("Writing .nl files", SAND2005-7907P, 2005; "Hooking your solver to AMPL",
//! Bell Laboratories, 1997).
//!
//! ```
//! // Minimise (v0 - 3)^2 over the whole numbers from 0 to 2.
//! let problem = polyrank::io::nl::parse(
//!     "g3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 0 1\n 0 0 0 0 1\n 0 0\n 0 0\n 0 0 0 0 0\n\
//!      O0 0\no5\no1\nv0\nn3\nn2\nb\n0 0 2\n",
//! )?;
//! assert_eq!((problem.integers(), problem.objective().evaluate(&[2.0])?), (&[0][..], 1.0));
//! # Ok::<(), polyrank::Error>(())
//! ```

mod expression;
mod header;
mod input;
mod operators;
mod program;
mod segments;
mod solution;

use super::file::{failure, read_bytes};
use super::{Source, write_atomically};
use crate::{Enumeration, Error, Problem, Result};
use header::Header;
use input::Input;
use program::Names;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// Reads a file. The variables take their names from the `.col` file beside it, if there is one, and are
/// otherwise `v0`, `v1` and so on.
///
/// # Errors
/// If it cannot be read, is malformed or past a limit, or holds an operator or a kind of constraint that
/// is not supported.
pub fn read(path: impl AsRef<Path>) -> Result<Problem> {
    Ok(read_file(path.as_ref())?.0)
}

/// Reads the contents of a file.
///
/// # Errors
/// As for [`read`].
pub fn parse(contents: impl AsRef<[u8]>) -> Result<Problem> {
    Ok(decode(None, contents.as_ref().to_vec(), &Names::default())?.0)
}

/// A problem that a modelling system has handed over as `STUB.nl`, and that is answered in `STUB.sol`.
#[derive(Clone, Debug)]
pub struct Stub {
    problem: Problem,
    header: Header,
    answer: PathBuf,
}

impl Stub {
    /// Reads `stub`, with or without its `.nl`. An earlier `.sol` file is removed first, so that it cannot
    /// be taken for the answer.
    ///
    /// # Errors
    /// As for [`read`].
    pub fn open(stub: impl AsRef<Path>) -> Result<Self> {
        let stub = stub.as_ref();
        let is_whole = stub.extension().is_some_and(|own| own.eq_ignore_ascii_case("nl"));
        let path = if is_whole { stub.to_owned() } else { stub.with_added_extension("nl") };
        let answer = path.with_extension("sol");
        match std::fs::remove_file(&answer) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => Err(failure(&answer, cause)),
            _ => read_file(&path).map(|(problem, header)| Self { problem, header, answer }),
        }
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Writes the best solution and the status. Only a list that is proven everywhere has the result code 0.
    ///
    /// # Errors
    /// If the result is for another problem, or the file cannot be written.
    pub fn answer(&self, found: &Enumeration) -> Result<()> {
        Error::require(
            found.fingerprint == self.problem.fingerprint(),
            "found",
            "for this problem",
        )?;
        write_atomically(&self.answer, solution::text(&self.header, found))
    }
}

fn read_file(path: &Path) -> Result<(Problem, Header)> {
    let list = |extension: &str| -> Result<Vec<String>> {
        let path = path.with_extension(extension);
        let text = path.is_file().then(|| Source::read(&path)).transpose()?;
        let lines = text.iter().flat_map(|source| source.text().lines()).map(str::trim);
        Ok(lines.filter(|line| !line.is_empty()).map(str::to_owned).collect())
    };
    decode(Some(path), read_bytes(path)?, &Names { variables: list("col")?, rows: list("row")? })
}

fn decode(file: Option<&Path>, mut bytes: Vec<u8>, names: &Names) -> Result<(Problem, Header)> {
    let body = (bytes.first() == Some(&b'b')).then(|| {
        let lines = bytes.split_inclusive(|&byte| byte == b'\n').take(header::LINES);
        bytes.split_off(lines.map(<[u8]>::len).sum())
    });
    let source = Source::from_bytes(file, bytes)?;
    let mut input = Input::text(&source);
    let header = Header::read(&mut input, body.as_deref())?;
    if let Some(body) = &body {
        input = Input::binary(&source, body, header.is_big_endian);
    }
    Ok((segments::read(&mut input, &header, names)?, header))
}
