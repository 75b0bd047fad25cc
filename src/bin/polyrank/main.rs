//! The command line: a thin layer over the library's public API.

mod ampl;
mod commands;
mod failure;
mod files;
mod flags;
mod listing;
mod progress;
mod report;
mod runtime;
mod signals;

use clap::{CommandFactory, Parser};
use failure::Failure;
use std::io::Write;
use std::process::ExitCode;

const AFTER_HELP: &str =
    "`polyrank STUB -AMPL [name=value...]` acts as a solver for AMPL, Pyomo and JuMP.
Ctrl-C and SIGTERM print what has been found so far.";

/// The k lowest solutions of a nonlinear problem, and whether that list is proven.
#[derive(Debug, Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    common: runtime::Flags,
}

fn main() -> ExitCode {
    run().unwrap_or_else(|failure| {
        // With standard error closed too, the exit status is all that can be given.
        let _ = writeln!(std::io::stderr(), "error: {failure}");
        ExitCode::from(failure::BAD_INPUT)
    })
}

fn run() -> Result<ExitCode, Failure> {
    let arguments = ampl::translate(std::env::args_os().collect(), Cli::command)?;
    let Cli { command, common } = Cli::parse_from(arguments);
    let runtime = runtime::Runtime::start(&common);
    let report = command.run(&runtime);
    runtime.finish();
    report?.print(common.json)
}
