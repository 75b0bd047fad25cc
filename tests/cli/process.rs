//! The binary as a process: limits, signals and pipes.

use crate::running::Running;
use crate::shell::Shell;

/// A search that would run for hours.
const ENDLESS: &str = "cavity --reynolds 10000 --grid 8 -k 5 --thoroughness 1e9 --threads 1";

#[test]
fn the_time_limit_ends_a_run_with_a_result() {
    let result = Shell::new("limit").json(&format!("{ENDLESS} --time-limit 0.2"));
    assert_eq!([&result["status"], &result["stop"]], ["best_found", "time_limit"]);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let shell = Shell::new("threads");
    let on =
        |threads| shell.json(&format!("cavity --reynolds 500 --grid 5 -k 3 --threads {threads}"));
    assert_eq!(on(1), on(3));
}

#[cfg(unix)]
#[test]
fn ctrl_c_and_sigterm_print_and_save_what_was_found() {
    for signal in ["INT", "TERM"] {
        let shell = Shell::new(signal);
        let arguments = format!("{ENDLESS} --json --save f.json --write-model f.gms");
        let mut run = Running::start(&mut shell.command(&arguments));
        // The model is written once the handler is in place.
        run.wait_for("the model was written", || shell.path("f.gms").exists());
        run.signal(signal);
        let output = run.finish();
        assert_eq!(output.status.code(), Some(0), "SIG{signal}: {}", output.status);
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!([&result["status"], &result["stop"]], ["best_found", "cancelled"]);
        assert!(shell.read("f.json").contains(r#""stop":"cancelled""#));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        Running::start(Shell::new("pipe").command("solve cubic.gms").stdout(writer)).finish();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

/// A named pipe that nobody writes to is a file whose reading never ends.
#[cfg(unix)]
#[test]
fn the_time_limit_ends_the_reading_of_a_file() {
    let shell = Shell::new("reading");
    assert!(
        std::process::Command::new("mkfifo").arg(shell.path("pipe")).status().unwrap().success()
    );
    for (command, status, unknown) in [
        ("solve", "best_found", "lower_bound"),
        ("bound", "inaccurate", "lower_bound"),
        ("sdp", "inaccurate", "objective"),
        ("roots", "incomplete", "complex_count"),
    ] {
        let result = shell.json(&format!("{command} pipe --time-limit 0 --quiet"));
        assert_eq!([&result["status"], &result["stop"]], [status, "time_limit"]);
        assert_eq!(result.get(unknown), Some(&serde_json::Value::Null));
    }
    shell.assert_refused("convert pipe f.gms --time-limit 0", "stopped while reading: time limit");
    assert!(!shell.path("f.gms").exists());
}
