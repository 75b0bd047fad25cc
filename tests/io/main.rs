//! The file formats.

#[path = "../common/mod.rs"]
mod common;

mod directives;
mod encodings;
mod expressions;
mod files;
mod gams;
#[cfg(feature = "serde")]
mod json;
mod limits;
#[cfg(feature = "serde")]
mod merging;
mod nl;
mod phc;
mod properties;
mod support;
