//! Models with elementary functions and quotients.

#[path = "../common/mod.rs"]
mod common;

mod algebra;
mod domains;
mod files;
mod minlplib;
mod planted;
mod proofs;
mod relaxations;
mod solving;
mod support;
