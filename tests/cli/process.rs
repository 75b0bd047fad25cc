//! The binary as a process: limits, signals and pipes.

use crate::shell::Shell;
use std::process::Stdio;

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
fn an_interrupt_prints_and_saves_what_was_found() {
    let shell = Shell::new("interrupt");
    let mut command = shell.command(&format!("{ENDLESS} --json --save f.json --write-model f.gms"));
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    // The model is written once the handler is in place.
    while !shell.output("convert f.gms g.gms").status.success() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), result["stop"].as_str()), (Some(0), Some("cancelled")));
    assert!(shell.read("f.json").contains(r#""stop":"cancelled""#));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Shell::new("pipe").command("solve cubic.gms").stdout(writer).output().unwrap();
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
