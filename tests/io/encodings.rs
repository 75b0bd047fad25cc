//! The same text, as different programs save it.

use crate::support::{assert_refused, model, refusal, scratch};
use polyrank::io::{gams, phc, sdpa};
use std::fmt::Debug;
use std::path::Path;

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("byte-order mark", windows.clone().into()),
        ("UTF-16 LE", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&windows, u16::to_be_bytes)),
        ("UTF-16 LE, no mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE, no mark", utf16(text, u16::to_be_bytes)),
        ("Latin-1", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("blank lines", format!("\n{}", text.replace('\n', " \n\n")).into()),
        ("Fortran exponents", text.replace("E-", "D-").into()),
        ("no last newline", text.trim_end().into()),
        ("DOS end of file", format!("{text}\x1a").into()),
    ]
}

fn assert_all_alike<T: PartialEq + Debug>(
    name: &str,
    text: &str,
    read: fn(&Path) -> polyrank::Result<T>,
) {
    let path = scratch(name).join(name);
    std::fs::write(&path, text).unwrap();
    let clean = read(&path).unwrap();
    for (variant, bytes) in variants(text) {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(read(&path).unwrap_or_else(|e| panic!("{variant}: {e}")), clean, "{variant}");
    }
}

#[test]
fn gams_files_read_alike() {
    let text = model("* Größe in µm\ne1.. objvar =E= 2.5E-1*sqr(x)\n - y;\nx.lo = 1E-3;");
    assert_all_alike("model.gms", &text, |path| gams::read(path));
    let (upper, clean) = (gams::parse(&text.to_uppercase()).unwrap(), gams::parse(&text).unwrap());
    assert_eq!((upper.equalities(), upper.bounds()), (clean.equalities(), clean.bounds()));
}

#[test]
fn phc_files_read_alike() {
    let text = "2\n x**2 - 2.5E-1*y;\n x + y - 1;\nTITLE : Gröbner\n";
    assert_all_alike("system.phc", text, |path| phc::read(path));
}

#[test]
fn sdpa_files_read_alike() {
    let text = "\"Größe\n1\n1\n2\n1.0\n0 1 1 2 2.5E-1\n1 1 1 1 1\n1 1 2 2 1\n";
    assert_all_alike("problem.dat-s", text, |path| sdpa::read(path).map(|sdp| format!("{sdp:?}")));
}

#[test]
fn an_error_has_the_same_place_in_every_encoding() {
    let path = scratch("place").join("model.gms");
    for (variant, bytes) in variants(&model("* é\ne1.. objvar =E= erf(x);")) {
        std::fs::write(&path, bytes).unwrap();
        let error = refusal(gams::read(&path));
        let line = if variant == "blank lines" { 8 } else { 4 };
        assert_eq!(
            (error.file(), error.line(), error.column()),
            (Some(&*path), line, 17),
            "{variant}"
        );
    }
}

#[test]
fn binary_files_are_named_so() {
    let path = scratch("binary").join("model.gms");
    std::fs::write(&path, b"\x1f\x8b\x08\x00").unwrap();
    assert_refused(gams::read(&path), (1, 1), "compressed");
    std::fs::write(&path, b"\x7fELF\x02\x00").unwrap();
    assert_refused(gams::read(&path), (1, 6), "not text");
}
