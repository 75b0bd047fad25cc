//! GAMS's `$` lines, and files that leave out the `Solve` statement.

use crate::support::{assert_refused, model};
use approx::assert_abs_diff_eq;
use polyrank::io::gams;
use polyrank::problem::Sense;
use polyrank::{Options, Problem, enumerate_k_smallest};

/// The upper bound of x, after these lines.
fn upper(lines: &str) -> f64 {
    let problem = gams::parse(&model(&format!("e1.. objvar =E= x*y; x.up = 1;\n{lines}")));
    problem.unwrap_or_else(|error| panic!("{lines}: {error}")).bounds()[0].upper
}

#[test]
fn the_forms_of_older_libraries_have_their_minima() {
    for (text, minimum) in [
        (include_str!("models/goto_label.gms"), 0.0),
        (include_str!("models/relaxed_by_set.gms"), 0.0),
        (include_str!("models/no_solve.gms"), -2.0),
    ] {
        let found = enumerate_k_smallest(&gams::parse(text).unwrap(), Options::new(1)).unwrap();
        assert_abs_diff_eq!(found.solutions()[0].objective(), minimum, epsilon = 1e-9);
    }
}

#[test]
fn a_goto_skips_lines_only_if_its_condition_holds() {
    let has_start = |before: &str| {
        let text = before.to_owned() + include_str!("models/goto_label.gms");
        gams::to_string(&gams::parse(&text).unwrap()).contains("x.l = 2;")
    };
    assert!(has_start("") && !has_start("$set NoStart\n"));
    assert_eq!(upper("$goto B\n$label a\nx.up = 2;\n$include no\n$LABEL b"), 1.0);
}

#[test]
fn the_default_model_type_yields_to_one_that_is_set() {
    let is_relaxed = |before: &str| {
        let text = include_str!("models/relaxed_by_set.gms")
            .replace("$set MINLP RMINLP", &format!("{before}\n$if not set MINLP $set MINLP MINLP"));
        gams::parse(&text).unwrap().equalities().len() == 1
    };
    assert!(!is_relaxed("") && !is_relaxed("$if set other $set MINLP RMINLP"));
    assert!(is_relaxed("$setGlobal minlp 'rminlp'") && is_relaxed("$set a R\n$set MINLP %A%MINLP"));
}

#[test]
fn conditions_and_values_follow_gams() {
    for (lines, expected) in [
        ("$set top 3\nx.up = %top% + %TOP%;", 6.0),
        ("$setLocal top 4\n$set top 3\n$setGlobal top 2\nx.up = %top%;", 4.0),
        ("$set a on\n$if %a% == on x.up = 2;", 2.0),
        ("$set a on\n$if '%a%'==\"ON\" x.up = 2;", 1.0),
        ("$set a on\n$ifI %a%==ON $if not setGlobal a x.up = 2;", 2.0),
        ("$if set a\nx.up = 2;", 1.0),
        ("$if not set a\nx.up = 2;", 2.0),
        ("$if NOT %gams.u1% == '' $include %gams.u1%", 1.0),
        ("$if exist a.gdx $set unused 1\n$set day %system.date%", 1.0),
        ("$set a 1\nScalar s '5% of 10%a' / 2 /; x.up = s;", 2.0),
    ] {
        assert_eq!(upper(lines), expected, "{lines}");
    }
}

#[test]
fn comments_within_lines_are_passed_over() {
    for (lines, expected) in [
        ("$onInline\nx.up = 2 /* + 1 */ + 3; /* x.up = 9;\n$exit\n*/ x.lo = 0;", 5.0),
        ("$offListing inlineCom { } eolCom #\nx.up = {#} 2; # { x.up = 3;", 2.0),
        ("$onInline onNestCom\n/* /* */ x.up = 3; */", 1.0),
        ("$onInline\n/* /* */ x.up = 3;", 3.0),
        ("$onInline\nScalar s 'a /* b' / 2 /; x.up = s; /* it's é */", 2.0),
        ("$inlineCom { }\n$offInline\nx.up = {2};", 2.0),
        ("$eolCom //\n$offEolCom\n$onEolCom\n// x.up = 2;", 1.0),
    ] {
        assert_eq!(upper(lines), expected, "{lines}");
    }
}

#[test]
fn what_cannot_be_followed_is_refused_at_its_line() {
    let doubling = "$set a 0123456789\n".to_owned() + &"$set a %a%%a%\n".repeat(80) + "%a%";
    for (lines, place, words) in [
        ("$label a\n$goto a", (4, 1), "a `$label` `a` below this `$goto` is missing"),
        ("$onInline\nx.up = 1; /* a", (4, 1), "the end of the comment"),
        ("$onInline\n/* é */ z.up = 1;", (4, 9), "`z` is not a declared variable"),
        ("$if not set a z.up = 1;", (3, 15), "`z` is not a declared variable"),
        ("$inlineCom {", (3, 1), "a comment marker"),
        ("$if exist a.gms $goto b", (3, 1), "the condition `exist`"),
        ("$if not set a $include a.gms", (3, 1), "`$include` is not supported"),
        ("$if %system.filesys% == UNIX x.up = 2;", (3, 1), "`%system.filesys%` is ambiguous"),
        ("$if exist a $set top 2\nx.up = %top%;", (4, 1), "`%top%` is ambiguous"),
        (&doubling, (84, 1), "limit"),
    ] {
        assert_refused(gams::parse(&model(lines)), place, words);
    }
}

#[test]
fn without_a_solve_statement_objvar_is_minimised() {
    let text = include_str!("models/no_solve.gms");
    let read = |end: &str| gams::parse(&format!("{text}{end}"));
    let stated: Problem = read("Model m / all /; Solve m using NLP min objvar;").unwrap();
    assert_eq!((read("").unwrap(), stated.sense()), (stated, Sense::Minimize));
    assert!(read("Model m / e1 /;").unwrap().inequalities().is_empty());
    assert_refused(read("Model m / e1 /, n / e2 /;"), (6, 26), "`Solve m using NLP");
    assert_refused(gams::parse(&text.replace("objvar", "z")), (5, 22), "`Solve m using NLP");
    assert_refused(gams::parse("Variables objvar;"), (1, 18), "`Solve m using NLP");
}
