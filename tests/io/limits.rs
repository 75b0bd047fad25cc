use crate::support::{model, refusal};
use polyrank::io::{gams, parse_polynomial, phc};

const MAX_NESTING: usize = 10_000;

#[track_caller]
fn assert_both_refuse(expression: &str, words: &str) {
    let in_gams = refusal(gams::parse(&model(&format!("e1.. objvar =E= {expression};"))));
    let in_phc = refusal(phc::parse(&format!("2\nx + y;\n{expression};")));
    for error in [in_gams, in_phc] {
        assert_eq!(error.line(), 3);
        assert!(error.to_string().contains(words), "{error}");
    }
}

fn nested(depth: usize) -> String {
    format!("{}x{}", "(".repeat(depth), "+1)".repeat(depth))
}

#[test]
fn nesting_is_limited() {
    let deepest = parse_polynomial(&nested(MAX_NESTING), &["x"]).unwrap();
    assert_eq!(deepest.evaluate(&[0.0]).unwrap(), MAX_NESTING as f64);
    assert_both_refuse(&nested(MAX_NESTING + 1), "nesting");
    assert_both_refuse(&nested(200_000), "nesting");
    assert_both_refuse(&"sqr(".repeat(200_000), "nesting");
}

#[test]
fn degree_is_limited() {
    assert_eq!(parse_polynomial("x^1000", &["x"]).unwrap().degree(), 1000);
    for expression in ["power(x+1,2000000000)", "x**1001", "x^1e300", "x^600*y^600"] {
        assert_both_refuse(expression, "degree");
    }
}

#[test]
fn expansion_is_limited() {
    assert_eq!(parse_polynomial("(x + y + 1)^60", &["x", "y"]).unwrap().terms().len(), 1891);
    assert_both_refuse("(x + y + 1)^1000", "expansion");
}

#[test]
fn exact_numbers_are_limited() {
    let long = "7".repeat(20_000);
    for number in
        ["1e2000000000", "1e-99999999999999999999999", &long, "3^2000000000", "(2/3)^1e18"]
    {
        let error = refusal(phc::parse(&format!("1\nx - {number};")));
        assert!(["out of range", "past the limit"].iter().any(|w| error.to_string().contains(w)));
    }
}

#[test]
fn a_coefficient_that_is_read_can_be_written_and_read_again() {
    let longest = phc::parse("1\n9e9999*x - 1e-9999*i;").unwrap();
    assert_eq!(phc::parse(&phc::to_string(&longest)).unwrap(), longest);
    for number in ["401e9999", "1e10000", "0.1e-9999", "1e9999*1e9999*i"] {
        let error = refusal(phc::parse(&format!("1\nx - {number};")));
        assert!(error.to_string().contains("10000 digits each"), "{error}");
    }
}

#[test]
fn long_sums_and_runs_of_signs_are_read() {
    let names: Vec<String> = (0..100_000).map(|i| format!("x{i}")).collect();
    let backwards: Vec<&str> = names.iter().rev().map(String::as_str).collect();
    assert_eq!(parse_polynomial(&backwards.join(" + "), &names).unwrap().terms().len(), 100_000);
    let signs = parse_polynomial(&format!("{}x", "-".repeat(200_001)), &["x"]).unwrap();
    assert_eq!(signs.evaluate(&[1.0]).unwrap(), -1.0);
}

/// The marker is looked for in every line, so a long one would make reading quadratic.
#[test]
fn a_comment_marker_is_short() {
    let with = |marker| gams::parse(&model(&format!("$eolCom {marker}\ne1.. objvar =E= x; // y")));
    assert_eq!(with("//").unwrap().equalities().len(), 1);
    assert!(refusal(with("///")).to_string().contains("one or two characters"));
}
