//! The search on discretised PDEs: its lists, symmetries, indices and verdicts.

#[path = "../common/mod.rs"]
mod common;

mod forms;
mod functions;
mod gallery;
mod hints;
mod indices;
mod properties;
mod stopping;
mod support;
mod symmetry;
