//! The binary, run as a user runs it.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod ampl;
mod commands;
mod mistakes;
mod process;
mod running;
mod saved;
mod shell;
