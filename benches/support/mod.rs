//! What the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses its own part")]

#[path = "../../tests/common/mod.rs"]
pub mod common;
pub mod process;
pub mod scip;
pub mod systems;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The argument with which a benchmark runs itself on one case, as a process to be measured.
pub const SOLVE: &str = "--solve";

/// The words after `--` on the command line of `cargo bench`.
pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|word| word != "--bench").collect()
}

/// Whether `name` contains one of the arguments, or there are none.
pub fn is_chosen(name: &str, arguments: &[String]) -> bool {
    arguments.is_empty() || arguments.iter().any(|part| name.contains(part))
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
