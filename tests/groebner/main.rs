//! The exact method: Gröbner bases, univariate representations and isolated roots.

#[path = "../common/mod.rs"]
mod common;

mod bases;
mod cavity;
mod completeness;
mod control;
mod database;
mod overdetermined;
mod precision;
mod properties;
mod small;
mod support;
