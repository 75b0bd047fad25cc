//! AMPL's format.

use crate::common::seeded;
use crate::support::{assert_refused, refusal, scratch};
use polyrank::io::nl;
use polyrank::{Error, Model, Problem};
use proptest::prelude::*;
use std::path::Path;

/// It has a segment of each kind that is read, and an integer in most groups of variables.
const PLANT: &str = include_str!("nl/plant.nl");

fn plant(names: [&str; 7]) -> Problem {
    let mut model = Model::new();
    let (flow, units) = (model.bounded(names[0], 0.0, 3.0), model.integer(names[1], 1.0, 4.0));
    let (vent, shift) =
        (model.bounded(names[2], 0.0, f64::INFINITY), model.integer(names[3], -3.0, 3.0));
    let (base, load) = (model.bounded(names[4], 1.5, 1.5), flow * units + 2.0 * flow);
    model.equal(&load + vent * vent, 9.0);
    let (open, crews) = (model.binary(names[5]), model.integer(names[6], 0.0, 6.0));
    model.at_least((-flow).exp(), 0.25);
    model.at_most((-flow).exp(), 1.0);
    model.at_most(base + 2.0 * open + crews, 4.5);
    model.maximize(load / 4.0 - (shift - 2.0).pow(2) - 0.15 - vent + 3.0 * open + crews);
    model.start_at(flow, 0.5);
    model.start_at(shift, 1.0);
    model.build().unwrap()
}

fn unnamed() -> Problem {
    plant(["v0", "v1", "v2", "v3", "v4", "v5", "v6"])
}

/// The binary form of a text file.
fn binary(text: &str, is_big_endian: bool) -> Vec<u8> {
    let mut lines = text.lines().map(|line| line.split('#').next().unwrap());
    let mut header = Vec::from_iter(lines.by_ref().take(10).map(str::to_owned));
    header[0].replace_range(..1, "b");
    header[5] = format!("0 0 {} 1", if is_big_endian { 2 } else { 1 });
    let (mut bytes, mut segment) = ((header.join("\n") + "\n").into_bytes(), ' ');
    let mut has_reals = true;
    for line in lines {
        let first = line.chars().next().unwrap();
        let has_key = first.is_alphabetic() || "rb".contains(segment);
        let words = Vec::from_iter(line[usize::from(has_key)..].split_whitespace());
        bytes.extend(has_key.then_some(first as u8));
        if first.is_alphabetic() {
            (segment, has_reals) = (first, first != 'S' || words[0] == "5");
        }
        for (position, word) in words.iter().enumerate() {
            let is_real =
                first == 'n' || !first.is_alphabetic() && (has_key || position == 1 && has_reals);
            let mut number = match word.parse::<i32>() {
                _ if is_real => word.parse::<f64>().unwrap().to_le_bytes().to_vec(),
                Ok(value) => value.to_le_bytes()[..if first == 's' { 2 } else { 4 }].to_vec(),
                Err(_) => (word.len() as i32).to_le_bytes().to_vec(),
            };
            if is_big_endian {
                number.reverse();
            }
            bytes.extend(number);
            bytes.extend(word.bytes().filter(|_| word.starts_with(char::is_alphabetic)));
        }
    }
    bytes
}

/// A file that minimises an expression, whose words are its lines, in two free variables.
fn minimizing(expression: &str) -> String {
    let header = "g3 1 1 0\n2 0 1 0 0\n0 1\n0 0\n0 2 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0";
    format!("{header}\nO0 0\n{}\nb\n2 0.5\n3\n", expression.replace(' ', "\n"))
}

#[test]
fn text_and_both_byte_orders_give_the_model() {
    for contents in [PLANT.into(), binary(PLANT, false), binary(PLANT, true)] {
        assert_eq!(nl::parse(contents).unwrap(), unnamed());
    }
    let windows = format!("\u{feff}{}", PLANT.replace('\n', " \r\n\r\n"));
    assert_eq!(nl::parse(windows.trim_end()).unwrap(), unnamed());
}

#[test]
fn names_come_from_the_files_beside_it() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/io/nl/plant.nl");
    let names = ["flow", "units[a b]", "vent", "shift", "base", "open", "crews"];
    assert_eq!(nl::read(&path).unwrap(), plant(names));

    let copy = scratch("nl").join("plant.nl");
    std::fs::write(&copy, PLANT).unwrap();
    std::fs::write(copy.with_extension("col"), "left\nby another model\n").unwrap();
    assert_eq!(nl::read(&copy).unwrap(), unnamed());
    std::fs::copy(path.with_extension("row"), copy.with_extension("row")).unwrap();
    std::fs::write(&copy, PLANT.replace("o44", "o13")).unwrap();
    assert_refused(nl::read(&copy), (27, 1), "the operator `floor` (o13) in constraint `heat`");
}

#[test]
fn integers_are_found_where_jump_counts_the_groups_its_own_way() {
    assert_eq!(nl::parse(PLANT.replace(" 3 4 2", " 3 3 2")).unwrap(), unnamed());
}

#[test]
fn each_operator_has_its_value() {
    let (x, y) = (0.7_f64, 1.9_f64);
    let cases = [
        ("o1 v0 v1", x - y),
        ("o3 v0 v1", x / y),
        ("o5 v0 v1", x.powf(y)),
        ("o5 v0 n-2", x.powi(-2)),
        ("o76 v0 n1.5", x.powf(1.5)),
        ("o78 n2 v1", y.exp2()),
        ("o15 o16 v0", x),
        ("o37 v0", x.tanh()),
        ("o38 v0", x.tan()),
        ("o39 v0", x.sqrt()),
        ("o40 v0", x.sinh()),
        ("o41 v0", x.sin()),
        ("o42 v0", x.log10()),
        ("o43 v0", x.ln()),
        ("o45 v0", x.cosh()),
        ("o46 v0", x.cos()),
        ("o49 v0", x.atan()),
        ("o0 v0 o54 3 v1 o39 n4 o54 0", x + y + 2.0),
    ];
    for (expression, expected) in cases {
        let value =
            nl::parse(minimizing(expression)).unwrap().objective().evaluate(&[x, y]).unwrap();
        assert!((value - expected).abs() <= 1e-14, "{expression}: {value}");
    }
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let names =
        [(4, "mod"), (12, "max"), (23, "<="), (35, "if-then-else"), (48, "atan2"), (51, "asin")];
    for (code, name) in
        names.into_iter().chain([(53, "acos"), (64, "piecewise-linear"), (74, "alldiff")])
    {
        let words = format!("`{name}` (o{code}) in objective 0 is not supported");
        assert_refused(nl::parse(minimizing(&format!("o16 o{code} v0"))), (13, 1), &words);
    }
    let call = minimizing("f0").replace("O0 0\nf0", "F0 1 -1 gsl_erf\nO0 0\nf0 1\nv0");
    assert_refused(nl::parse(call), (13, 1), "the imported function `gsl_erf`");
    assert_refused(nl::parse(PLANT.replace("priority", "sosno")), (11, 6), "special ordered set");
    assert_refused(nl::parse(PLANT.replace("1 4.5", "5 1 3")), (54, 1), "complementarity");
    assert_refused(
        nl::parse(PLANT.replace("7 4 1 1 1", "7 4 1 1 1 2")),
        (2, 2),
        "logical constraint",
    );
}

#[test]
fn faults_have_a_line_a_column_and_a_cause() {
    let cases = [
        ("g3", "x3", (1, 1), "`g` or `b`"),
        (" 7 4 1", " 2000000000 4 1", (2, 2), "at most the file's"),
        (" 1 1 1 0 1", " 1 9 1 0 1", (7, 2), "a count of integers"),
        ("v2", "v8", (24, 2), "the variable 8 is out of range"),
        ("v1\n", "v7\n", (19, 2), "an earlier definition"),
        ("n2\n", "n2,5\n", (25, 2), "expected a number, found `2,5`"),
        ("n2\n", "n2 5\n", (25, 4), "the end of the line"),
        ("n2\n", "nNaN\n", (25, 2), "expected a number"),
        ("s4", "s0", (37, 1), "division by zero"),
        ("C3", "C2", (32, 1), "given twice"),
        ("0 1 4", "0 1.2 1.8", (58, 1), "crossed"),
    ];
    for (old, new, place, words) in cases {
        assert_refused(nl::parse(PLANT.replacen(old, new, 1)), place, words);
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let bytes = binary(PLANT, false);
    let texts = (0..PLANT.trim_end().len()).map(|length| &PLANT.as_bytes()[..length]);
    for start in texts.chain((0..bytes.len()).map(|length| &bytes[..length])) {
        refusal(nl::parse(start));
    }
}

#[test]
fn nesting_and_work_are_limited() {
    let nested = |depth: usize| nl::parse(minimizing(&("o0 v1 ".repeat(depth) + "v0")));
    assert_eq!(nested(10_000).unwrap().objective().evaluate(&[0.5, 1.0]).unwrap(), 10_000.5);
    assert!(refusal(nested(10_001)).to_string().contains("the nesting of operators"));
    let power = refusal(nl::parse(minimizing("o5 o54 3 v0 v1 n1 n900")));
    assert!(power.to_string().contains("past the limit"), "{power}");
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_damaged_file_is_read_or_refused_with_a_place(
        is_binary: bool,
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
    ) {
        let mut bytes = if is_binary { binary(PLANT, true) } else { PLANT.into() };
        for (index, byte) in changes {
            *index.get_mut(&mut bytes) = byte;
        }
        let outcome = nl::parse(bytes);
        prop_assert!(matches!(outcome, Ok(_) | Err(Error::Read(_))), "{outcome:?}");
    }
}
