//! Bad input ends with status 2 and a message that names its cause.

use crate::shell::{CUBIC, Shell};

#[test]
fn a_fault_in_a_file_has_its_place() {
    let shell = Shell::new("files");
    shell.write("erf.gms", &CUBIC.replace("4*x", "erf(x)"));
    shell.write("short", "2\nx + y;\n");
    shell.write("huge.dat-s", "1\n1\n2000000000\n1\n");
    shell.write("complex", "1\nx - i;");
    shell.assert_refused("solve erf.gms --json", "erf.gms: line 3, column 22: the function `erf`");
    shell.assert_refused("roots short", "short: line 2");
    shell.assert_refused("sdp huge.dat-s", "huge.dat-s: line 3");
    shell.assert_refused("roots complex --method groebner", "complex: equation");
    shell.assert_refused("bound cubic.gms --order 1", "cubic.gms: relaxation order 1");
    shell.assert_refused("solve absent.gms", "absent.gms");
    shell.assert_refused("check cubic.gms", "cubic.gms: line 1");
}

#[test]
fn a_bad_argument_is_named() {
    let shell = Shell::new("arguments");
    let cases = [
        ("solve cubic.gms -k 0", "at least 1"),
        ("solve cubic.gms --time-limit -1", "seconds"),
        ("solve cubic.gms --time-limit nan", "seconds"),
        ("solve cubic.gms --strategy luck", "possible values"),
        ("solve cubic.gms --epsilon 1", "--strategy cuts"),
        ("solve cubic.gms --gap 0.1", "--prove"),
        ("solve cubic.gms --prove --gap 2", "gap"),
        ("solve cubic.gms --prove --box z=1", "`z`"),
        ("solve cubic.gms --prove --box 2:1", "LOWER"),
        ("solve cubic.gms --save absent/f.json", "no folder absent"),
        ("convert cubic.gms f.txt", ".gms"),
        ("cavity --reynolds inf --grid 5", "finite"),
        ("cavity --reynolds 1 --grid 5x", "NxM"),
        ("cavity --reynolds 1 --grid 2", "3"),
        ("cavity --reynolds 1 --grid 1000000", "limit"),
        ("flow --reynolds 1 --grid 1000000", "limit"),
    ];
    for (arguments, words) in cases {
        shell.assert_refused(arguments, words);
    }
}
