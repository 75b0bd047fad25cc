//! Integer variables, in every part of the crate.

#[path = "../common/mod.rs"]
mod common;

mod elsewhere;
mod files;
mod minlplib;
mod properties;
mod small;
mod support;
