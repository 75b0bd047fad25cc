//! The binary as an AMPL solver.

use crate::running::Running;
use crate::shell::{Shell, assert_objectives};
use std::path::Path;
use std::process::Command;

/// Minimises (v0 − 2.25)² over the whole numbers from 0 to 9, with 1 ≤ v0 ≤ 8 as a constraint.
const NEAREST: &str =
    "g3 1 1 0\n1 1 1 1 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 1\n1 0\n0 0\n0 0 0 0 0
C0\nn0\nO0 0\no77\no1\nv0\nn2.25\nr\n0 1 8\nb\n0 0 9\nk0\nJ0 1\n0 1\n";

/// The lines of the answer after its message.
fn answer(shell: &Shell, model: &str, options: &str) -> String {
    shell.write("stub.nl", model);
    shell.table(&format!("stub -AMPL {options}"));
    shell.read("stub.sol").split_once("\n\n").unwrap().1.replace('\n', " ")
}

#[test]
fn the_answer_gives_back_the_options_and_holds_the_best_point() {
    let shell = Shell::new("ampl-answer");
    assert_eq!(answer(&shell, NEAREST, "k=3"), "Options 3 1 1 0 1 0 1 1 2 objno 0 0 ");
    assert!(shell.read("stub.sol").contains("proven; objective 0.0625, the best of 3 listed\n"));
    let with_tolerance = NEAREST.replace("g3 1 1 0", "g3 1 3 0 1e-7");
    assert_eq!(answer(&shell, &with_tolerance, ""), "Options 5 1 3 0 1 0 1 1 1e-7 2 objno 0 0 ");
    assert_objectives(&shell.json("solve stub.nl -k 2"), &[0.0625, 0.5625]);
    assert_eq!(shell.table("-v"), format!("polyrank {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_result_code_claims_what_the_status_does() {
    let shell = Shell::new("ampl-codes");
    let real = NEAREST.replace("0 0 0 0 1", "0 0 0 0 0");
    let falling = real.replace("O0 0", "O0 1").replace("0 1 8", "2 1").replace("0 0 9", "3");
    let cases = [
        (real.as_str(), "", "1 1 2.25 objno 0 100 "),
        (&real, "prove=1", "1 1 2.25 objno 0 0 "),
        (&NEAREST.replace("0 1 8", "0 1.2 1.8"), "", "1 0 objno 0 200 "),
        (&falling, "prove", "objno 0 300 "),
        (NEAREST, "time_limit=0", "1 0 objno 0 470 "),
        (&format!("{NEAREST}x1\n0 5\n"), "time_limit=0", "1 1 5 objno 0 400 "),
    ];
    for (model, options, end) in cases {
        let answer = answer(&shell, model, options);
        assert!(answer.ends_with(end), "{options}: {answer}");
    }
}

#[test]
fn the_command_line_overrides_the_variable_and_the_list_can_be_saved() {
    let shell = Shell::new("ampl-options");
    shell.write("my.model.nl", NEAREST);
    let mut command = shell.command("my.model.nl -AMPL k=3 prove=False wantsol=1");
    command.env("polyrank_options", "k 5 seed = 7 prove save=\"whole list.json\"");
    assert!(Running::start(&mut command).finish().status.success());
    let saved: serde_json::Value = serde_json::from_str(&shell.read("whole list.json")).unwrap();
    assert_objectives(&saved["runs"][0]["result"], &[0.0625, 0.5625, 1.5625]);
    assert!(saved["runs"][0]["result"]["proof"].is_null() && shell.path("my.model.sol").exists());
}

#[test]
fn a_refused_model_leaves_no_answer() {
    let shell = Shell::new("ampl-refusals");
    answer(&shell, NEAREST, "");
    shell.assert_refused("stub -AMPL tolerance=1", "the option `tolerance` is not one of");
    shell.assert_refused("stub -AMPL k", "the option `k` needs a value");
    shell.assert_refused("stub -AMPL k=0", "invalid value");
    shell.write("stub.nl", &NEAREST.replace("o77", "o14"));
    shell.assert_refused("stub -AMPL", "stub.nl: line 14, column 1: the operator `ceil`");
    assert!(!shell.path("stub.sol").exists());
}

#[test]
#[ignore = "needs Pyomo, in the Python that POLYRANK_PYTHON names or else in python3"]
fn pyomo_calls_the_binary_with_no_glue() {
    let folder = Path::new(env!("CARGO_BIN_EXE_polyrank")).parent().unwrap().to_owned();
    let others = std::env::var_os("PATH").unwrap_or_default();
    let path = std::env::join_paths([folder].into_iter().chain(std::env::split_paths(&others)));
    let output = Command::new(std::env::var_os("POLYRANK_PYTHON").unwrap_or("python3".into()))
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/pyomo_client.py"))
        .current_dir(Shell::new("pyomo").path(""))
        .env("PATH", path.unwrap())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
