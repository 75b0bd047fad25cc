//! What can be wrong with a file or text, and where.

use super::Error;
use std::fmt;
use std::path::{Path, PathBuf};

/// A fault in a file or text. It prints as `model.gms: line 7, column 12: cause`.
#[derive(Clone, Debug)]
pub struct ReadError {
    file: Option<PathBuf>,
    line: usize,
    column: usize,
    cause: Box<ReadCause>,
}

impl ReadError {
    pub(crate) fn new(file: Option<&Path>, line: usize, column: usize, cause: ReadCause) -> Self {
        Self { file: file.map(Path::to_owned), line, column, cause: Box::new(cause) }
    }

    /// The file, unless the text came from memory.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong there.
    pub fn cause(&self) -> &ReadCause {
        &self.cause
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        write!(f, "line {}, column {}: {}", self.line, self.column, self.cause)
    }
}

impl std::error::Error for ReadError {}

/// Why a file or text was refused.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadCause {
    /// The bytes are not text in a supported encoding.
    #[error("a NUL byte: this is not text in UTF-8, UTF-16 or Latin-1")]
    NotText,
    /// The file is a compressed archive.
    #[error("the file is compressed: unpack it first")]
    Compressed,
    /// The format has no place for what stands here.
    #[error("expected {expected}, found {found}")]
    #[non_exhaustive]
    Unexpected {
        /// What could stand here.
        expected: &'static str,
        /// What does, in backquotes, or the end of the line or text.
        found: String,
    },
    /// A number is too large or too small for its use.
    #[error("{what} is out of range: it must be {range}")]
    #[non_exhaustive]
    OutOfRange {
        /// The number, by its text or its role.
        what: String,
        /// The values accepted.
        range: String,
    },
    /// A name is used without a declaration.
    #[error("`{name}` is not a declared {kind}")]
    #[non_exhaustive]
    Undeclared {
        /// The name.
        name: String,
        /// What it would have to be, such as a variable.
        kind: &'static str,
    },
    /// Something that may be given once is given again.
    #[error("{what} is given twice")]
    #[non_exhaustive]
    Repeated {
        /// What is repeated.
        what: String,
    },
    /// Something that must be given is not.
    #[error("{what} is missing")]
    #[non_exhaustive]
    Missing {
        /// What is missing.
        what: String,
    },
    /// An expression is not a polynomial.
    #[error("{what} is not polynomial")]
    #[non_exhaustive]
    NotPolynomial {
        /// The function or operation.
        what: String,
    },
    /// An expression divides by zero.
    #[error("division by zero")]
    DivisionByZero,
    /// The format allows this, but the reader does not.
    #[error("{what} is not supported: {advice}")]
    #[non_exhaustive]
    Unsupported {
        /// The construct.
        what: String,
        /// What is supported in its place.
        advice: &'static str,
    },
    /// The text can be read in two ways.
    #[error("{what} is ambiguous: {advice}")]
    #[non_exhaustive]
    Ambiguous {
        /// The construct.
        what: String,
        /// How to say what is meant.
        advice: &'static str,
    },
    /// A saved file is not the JSON that it should be.
    #[error("{message}")]
    #[non_exhaustive]
    Json {
        /// What the JSON parser says.
        message: String,
    },
    /// The text is well formed, but what it describes is not valid or is past a limit.
    #[error(transparent)]
    Invalid(#[from] Error),
}
