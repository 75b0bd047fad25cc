//! Why a command gave no result.

use polyrank::Stop;
use std::path::PathBuf;

/// The exit status for bad input, which is also clap's for bad arguments.
pub const BAD_INPUT: u8 = 2;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Library(#[from] polyrank::Error),
    /// A solver refused what a file holds.
    #[error("{}: {cause}", path.display())]
    Refused { path: PathBuf, cause: polyrank::Error },
    /// A file does not suit its part in the command.
    #[error("{}: {cause}", path.display())]
    Unsuitable { path: PathBuf, cause: &'static str },
    #[error("--box: no unknown matches `{0}`")]
    NoMatch(String),
    #[error("the option `{name}` {fault}")]
    Option { name: String, fault: &'static str },
    #[error("{0}")]
    Usage(&'static str),
    #[error("standard output: {0}")]
    Output(std::io::Error),
    #[error("no thread could be started: {0}")]
    Thread(std::io::Error),
    /// The run was stopped in a step that has no partial result.
    #[error("stopped while {activity}: {stop}")]
    Stopped { stop: Stop, activity: &'static str },
}

impl Failure {
    pub fn unsuitable(path: impl Into<PathBuf>, cause: &'static str) -> Self {
        Self::Unsuitable { path: path.into(), cause }
    }

    /// Names the input file in a library error that names none.
    pub fn about(self, path: impl Into<PathBuf>) -> Self {
        use polyrank::Error::{InvalidArgument, Io, Read};
        match self {
            Self::Library(Io { .. } | Read(_) | InvalidArgument { .. }) => self,
            Self::Library(cause) => Self::Refused { path: path.into(), cause },
            other => other,
        }
    }
}

pub type Result<T, E = Failure> = std::result::Result<T, E>;
