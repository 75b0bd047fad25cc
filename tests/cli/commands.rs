use crate::common;
use crate::shell::{CUBIC, Shell, assert_near, assert_objectives};
use serde_json::json;

#[test]
fn solve_lists_ranked_solutions() {
    let shell = Shell::new("solve");
    for strategy in ["auto", "search", "roots", "cuts --order 3 --cut-first 1 --epsilon 1"] {
        let result = shell.json(&format!("solve cubic.gms -k 2 --seed 7 --strategy {strategy}"));
        assert_objectives(&result, &[0.25, 2.25]);
        let best = &result["solutions"][0];
        assert_near(&best["values"]["x"], 2.0);
        assert_near(&best["values"]["objvar"], 0.25);
        assert!(best["residual"].as_f64().unwrap() < 1e-10 && best["certified"].is_boolean());
    }
    let table = shell.table("solve cubic.gms");
    assert!(table.contains("2.500000000e-1") && table.contains("\nx "), "{table}");
}

#[test]
fn solve_proves_within_a_box_and_bounds_the_rest() {
    let shell = Shell::new("prove");
    let result =
        shell.json("solve cubic.gms -k 2 --prove --gap 1e-4 --box x=-1:3 --strategy search");
    assert_eq!(result["status"], "proven");
    assert_eq!(result["proof"]["region"]["x"][1], 3.0);
    assert!((2.249..=12.25).contains(&result["lower_bound"].as_f64().unwrap()), "{result}");

    shell.write("max.gms", &CUBIC.replace("minimizing", "maximizing"));
    let result = shell.json("solve max.gms --prove");
    assert_objectives(&result, &[12.25]);
    assert!((2.25..=12.251).contains(&result["upper_bound"].as_f64().unwrap()), "{result}");
}

#[test]
fn an_infeasible_model_is_a_result() {
    let shell = Shell::new("infeasible");
    shell.write("none.gms", &CUBIC.replace("power(x, 3) =E= 4*x", "sqr(x) =E= -1"));
    let result = shell.json("solve none.gms");
    assert_eq!((&result["status"], &result["solutions"]), (&json!("infeasible"), &json!([])));
}

#[test]
fn bound_solves_one_relaxation() {
    let result = Shell::new("bound").json("bound cubic.gms --order 3");
    assert_eq!((&result["status"], &result["exact"]), (&json!("optimal"), &json!(true)));
    assert_near(&result["lower_bound"], 0.25);
}

#[test]
fn sdp_follows_the_convention_of_sdpa() {
    let shell = Shell::new("sdp");
    shell.write("one.dat-s", "1\n1\n2\n3\n0 1 1 2 -1\n1 1 1 1 1\n1 1 2 2 1\n");
    let result = shell.json("sdp one.dat-s");
    assert_eq!(result["status"], "optimal");
    assert_near(&result["objective"], 3.0);
    assert_eq!(result["dimacs_errors"].as_array().unwrap().len(), 6);

    shell.write("none.dat-s", "1\n1\n-2\n1\n0 1 1 1 1\n0 1 2 2 1\n1 1 1 1 1\n1 1 2 2 -1\n");
    let result = shell.json("sdp none.dat-s");
    assert_eq!(
        (&result["status"], &result["objective"]),
        (&json!("primal_infeasible"), &json!(null))
    );
}

#[test]
fn roots_are_counted_by_both_methods() {
    let shell = Shell::new("roots");
    shell.write("system", "2\nx^3 - 8;\ny - x/4;");
    shell.write("curve", "2\nx*y - 1;\n2*x*y - 2;");
    for method in ["homotopy", "groebner"] {
        let result = shell.json(&format!("roots system --method {method}"));
        assert_eq!((&result["complex_count"], &result["real_count"]), (&json!(3), &json!(1)));
        assert_eq!(result["roots"].as_array().unwrap().len(), 3);
        assert_near(&result["roots"][0]["values"]["y"][0], 0.5);
        assert_eq!(
            shell.json(&format!("roots curve --method {method}"))["status"],
            "positive_dimensional"
        );
    }
}

#[test]
fn roots_takes_more_equations_and_owns_up_to_clusters() {
    let shell = Shell::new("hard-roots");
    shell.write("long", include_str!("../groebner/overdetermined.phc"));
    let result = shell.json("roots long");
    assert_eq!((&result["status"], &result["real_count"]), (&json!("proven"), &json!(2)));
    shell.assert_refused("roots long --method homotopy", "need --method groebner");
    shell.write("close", include_str!("../homotopy/close_roots.phc"));
    assert_eq!(shell.json("roots close --quiet")["status"], "incomplete");
    assert_eq!(shell.json("roots close --method groebner")["real_count"], 2);
    shell.write("double", "1\n(x - 1)^2;");
    assert_eq!(shell.json("roots double")["multiple_count"], 1);
    assert!(shell.table("roots double").contains("may be a cluster"));
}

#[test]
fn cavity_lists_flows_and_writes_their_files() {
    let shell = Shell::new("cavity");
    let case = "cavity --reynolds 4000 --grid 5 -k 2";
    let result = shell.json(&format!("{case} --plot f.svg --fields f.csv --write-model f.gms"));
    let energy = |rank: usize| result["solutions"][rank]["objective"].as_f64().unwrap();
    assert_objectives(&shell.json("solve f.gms -k 2"), &[energy(0), energy(1)]);
    let values = result["solutions"][0]["values"].as_object().unwrap();
    assert!(
        values.len() == 18 && values.contains_key("psi_1_1") && values.contains_key("omega_3_3")
    );
    assert!(shell.read("f.svg").contains("<svg"));
    assert_eq!(shell.read("f.csv").lines().count(), 26);
    assert_ne!(shell.read("f.csv"), shell.read("f-2.csv"));

    let tall = shell.json("cavity --reynolds 1 --grid 4x5 --velocity -1 --scheme arakawa");
    assert!(tall["solutions"][0]["values"]["psi_2_3"].as_f64().unwrap() > 0.0);
}

#[test]
fn flow_matches_the_reference_branch() {
    let row = &common::read_csv(common::reference("cavity_branch.csv"))[1];
    let (reynolds, grid) = (row.text("reynolds"), row.text("n"));
    let result =
        Shell::new("flow").json(&format!("flow --reynolds {reynolds} --grid {grid} --stability"));
    for key in ["energy", "psi_min", "jacobian_max_real", "dynamic_max_real"] {
        assert_near(&result[key], row.number(key));
    }
}

#[test]
fn solve_lists_classes_with_their_multiplicities() {
    let shell = Shell::new("classes");
    shell.write(
        "wells.gms",
        "Variables x, y, z; Equations cost, ex, ey; cost.. z =E= sqr(sqr(x) - 1) + sqr(sqr(y) - 1);
        ex.. x =E= power(x, 3); ey.. y =E= power(y, 3); Model m /all/; Solve m using NLP minimizing z;",
    );
    let result = shell.json("solve wells.gms -k 3 --up-to-symmetry --save classes.json");
    assert_objectives(&result, &[0.0, 1.0, 2.0]);
    let column = |key: &str| Vec::from_iter((0..3).map(|rank| &result["solutions"][rank][key]));
    assert_eq!(column("multiplicity"), [4, 4, 1]);
    assert_eq!(column("index"), [0, 1, 2]);
    assert_eq!(result["support"], "settled");
    assert_eq!(shell.json("check classes.json")["status"], "passed");
    assert_objectives(&shell.json("solve wells.gms -k 5"), &[0.0, 0.0, 0.0, 0.0, 1.0]);
}
