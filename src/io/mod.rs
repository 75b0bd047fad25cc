//! File formats.
//!
//! Every reader takes UTF-8, UTF-16 and Latin-1, any line ending, and Fortran's `D` exponents. A
//! fault is an [`Error::Read`](crate::Error::Read) with the file, line, column and cause. Every
//! writer leaves either the whole new file or the old one.

pub mod fields;
pub mod gams;
#[cfg(feature = "serde")]
pub mod json;
pub mod nl;
pub mod phc;
pub mod sdpa;

mod expression;
mod file;
mod number;
mod quote;
mod scanner;
mod source;

pub use crate::error::ReadCause;
pub use expression::parse_polynomial;

pub(crate) use file::write_atomically;
pub(crate) use number::Shortest;
pub(crate) use quote::quote;
pub(crate) use scanner::{Kind, Scanner, Token};
pub(crate) use source::Source;
