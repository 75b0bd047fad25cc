//! A folder to run the binary in.

use crate::running::Running;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// The solutions are x = 2, 0 and −2, with the values 0.25, 2.25 and 12.25.
pub const CUBIC: &str = "Variables x, objvar;
Equations e1, e2;
e1.. power(x, 3) =E= 4*x;
e2.. objvar =E= sqr(x - 1.5);
Model m / all /;
Solve m using NLP minimizing objvar;
";

pub struct Shell(PathBuf);

impl Shell {
    /// An empty folder, but for `cubic.gms`.
    pub fn new(name: &str) -> Self {
        let shell = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("cli").join(name));
        if shell.0.exists() {
            std::fs::remove_dir_all(&shell.0).unwrap();
        }
        std::fs::create_dir_all(&shell.0).unwrap();
        shell.write("cubic.gms", CUBIC);
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_polyrank"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    pub fn output(&self, arguments: &str) -> Output {
        Running::start(&mut self.command(arguments)).finish()
    }

    /// What a successful run prints. Off a terminal, it must leave standard error empty.
    #[track_caller]
    pub fn table(&self, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.output(arguments);
        assert_eq!(
            (status.code(), &*String::from_utf8_lossy(&stderr)),
            (Some(0), ""),
            "{arguments}"
        );
        String::from_utf8(stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.table(&format!("{arguments} --json"))).unwrap()
    }

    /// Checks that the run ends with status 2, no result, and a message that holds `words`.
    #[track_caller]
    pub fn assert_refused(&self, arguments: &str, words: &str) {
        let Output { status, stdout, stderr } = self.output(arguments);
        let message = String::from_utf8_lossy(&stderr);
        assert_eq!((status.code(), stdout.len()), (Some(2), 0), "{arguments}: {message}");
        assert!(message.contains(words), "{arguments}: {message}");
    }
}

#[track_caller]
pub fn assert_near(value: &Value, expected: f64) {
    let error = (value.as_f64().unwrap() - expected).abs();
    assert!(error <= 1e-5 * expected.abs() + 1e-12, "{value} is not {expected}");
}

#[track_caller]
pub fn assert_objectives(result: &Value, expected: &[f64]) {
    let solutions = result["solutions"].as_array().unwrap();
    assert_eq!(solutions.len(), expected.len(), "{result}");
    solutions
        .iter()
        .zip(expected)
        .for_each(|(found, &value)| assert_near(&found["objective"], value));
}
