//! What can be wrong with an input. A hard problem is never an error: it is a status.

mod pde;
mod read;
mod roots;
mod sdp;
pub(crate) mod wall;

pub use pde::PdeError;
pub use read::{ReadCause, ReadError};
pub use roots::RootsError;
pub use sdp::SdpError;

use std::{fmt, path::PathBuf, sync::Arc};

/// The result of anything that checks its input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, with its cause.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number that must be finite is NaN or infinite.
    #[error("{place} holds a NaN or infinite number")]
    #[non_exhaustive]
    NonFinite {
        /// Where the number stands.
        place: Place,
    },
    /// No real number lies between a variable's bounds.
    #[error("the bounds of `{name}` are crossed: no number lies in [{lower}, {upper}]")]
    #[non_exhaustive]
    CrossedBounds {
        /// The variable.
        name: String,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
    },
    /// A variable was used with a model that did not create it.
    #[error("{place} uses a variable from another model")]
    #[non_exhaustive]
    ForeignVariable {
        /// Where it was used.
        place: Place,
    },
    /// Two variables or parameters share a name.
    #[error("the name `{name}` is used twice")]
    #[non_exhaustive]
    DuplicateName {
        /// The name.
        name: String,
    },
    /// The problem has no parameter of this name.
    #[error("the problem has no parameter `{name}`")]
    #[non_exhaustive]
    UnknownParameter {
        /// The name.
        name: String,
    },
    /// An option or argument is outside its range.
    #[error("`{name}` must be {requirement}")]
    #[non_exhaustive]
    InvalidArgument {
        /// The option or argument.
        name: &'static str,
        /// What it has to be.
        requirement: &'static str,
    },
    /// A relaxation of this order cannot hold the problem's polynomials.
    #[error("relaxation order {order} is below this problem's minimum, {minimum}")]
    #[non_exhaustive]
    OrderTooLow {
        /// The order asked for.
        order: usize,
        /// Half the highest degree, rounded up.
        minimum: usize,
    },
    /// A method that needs polynomials met a function or a quotient.
    #[error("the term `{term}` is not polynomial, and this method needs polynomials")]
    #[non_exhaustive]
    NotPolynomial {
        /// The function with its argument, cut short if that is long.
        term: String,
    },
    /// The input is past a stated limit. It is refused before the memory is taken.
    #[error("{what} would be {}, past the limit of {limit}", saturated(*size))]
    #[non_exhaustive]
    TooLarge {
        /// The quantity that is limited.
        what: &'static str,
        /// Its size, which saturates at `u64::MAX`.
        size: u64,
        /// The largest size accepted.
        limit: u64,
    },
    /// A list has the wrong length.
    #[error("{what} has {found} entries where {expected} are needed")]
    #[non_exhaustive]
    WrongLength {
        /// The list.
        what: &'static str,
        /// The length needed.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// Root finding, continuation and stability need one equation for each unknown.
    #[error("the system is not square: it has {equations} equations in {variables} unknowns")]
    #[non_exhaustive]
    NotSquare {
        /// The number of equations.
        equations: usize,
        /// The number of unknowns.
        variables: usize,
    },
    /// A method for real variables was given an integer one.
    #[error("{method} cannot take the integer variable `{name}`")]
    #[non_exhaustive]
    IntegerVariable {
        /// The first such variable.
        name: String,
        /// What was asked for.
        method: &'static str,
    },

    /// A file could not be opened, read or written.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: Arc<std::io::Error>,
    },
    /// A file or text is malformed.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A semidefinite program is malformed.
    #[error(transparent)]
    Sdp(#[from] SdpError),
    /// A discretised PDE is malformed.
    #[error(transparent)]
    Pde(#[from] PdeError),
    /// A system is not one whose roots can be listed.
    #[error(transparent)]
    Roots(#[from] RootsError),
}

impl Error {
    /// Refuses a `size` above `limit`.
    pub(crate) fn check_size(what: &'static str, size: u64, limit: u64) -> Result<()> {
        if size > limit { Err(Self::TooLarge { what, size, limit }) } else { Ok(()) }
    }

    /// Refuses an argument that does not meet its requirement.
    pub(crate) fn require(met: bool, name: &'static str, requirement: &'static str) -> Result<()> {
        if met { Ok(()) } else { Err(Self::InvalidArgument { name, requirement }) }
    }

    /// Refuses a point of the wrong length or with a coordinate that is not finite.
    pub(crate) fn check_point(point: &[f64], expected: usize) -> Result<()> {
        if point.len() != expected {
            return Err(Self::WrongLength { what: "the point", expected, found: point.len() });
        }
        if point.iter().all(|x| x.is_finite()) {
            Ok(())
        } else {
            Err(Self::NonFinite { place: Place::Point })
        }
    }
}

fn saturated(size: u64) -> String {
    if size == u64::MAX { "over 10^19".to_owned() } else { size.to_string() }
}

/// A part of a problem, for an error to point at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// The objective.
    Objective,
    /// An equality, counted from 0 in the order given.
    Equality(usize),
    /// An inequality, counted from 0 in the order given.
    Inequality(usize),
    /// The bounds, start or value of the named variable or parameter.
    Variable(String),
    /// A call that sets a bound or gives a hint.
    Hint,
    /// A point passed to a solver.
    Point,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Objective => write!(f, "the objective"),
            Self::Equality(index) => write!(f, "equality {index}"),
            Self::Inequality(index) => write!(f, "inequality {index}"),
            Self::Variable(name) => write!(f, "`{name}`"),
            Self::Hint => write!(f, "a bound or hint"),
            Self::Point => write!(f, "the point"),
        }
    }
}
