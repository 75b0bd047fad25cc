//! The command line: a thin layer over the library's public API.

mod commands;
mod failure;
mod files;
mod flags;
mod listing;
mod progress;
mod report;
mod runtime;
mod signals;

use clap::Parser;
use failure::Failure;
use std::io::Write;
use std::process::ExitCode;

/// The k lowest solutions of a polynomial problem, and whether that list is proven.
#[derive(Debug, Parser)]
#[command(version, after_help = "Ctrl-C and SIGTERM print what has been found so far.")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    common: runtime::Flags,
}

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let runtime = runtime::Runtime::start(&common);
    let report = command.run(&runtime);
    runtime.finish();
    report.and_then(|report| report.print(common.json)).unwrap_or_else(|failure: Failure| {
        // With standard error closed too, the exit status is all that can be given.
        let _ = writeln!(std::io::stderr(), "error: {failure}");
        ExitCode::from(failure::BAD_INPUT)
    })
}
