use crate::common;
use crate::support::{assert_refused, model};
use polyrank::io::{gams, parse_polynomial};
use polyrank::problem::{Bounds, Sense};
use polyrank::{Model, Polynomial, Problem};

const INFINITY: f64 = f64::INFINITY;

fn polynomial(problem: &Problem, text: &str) -> Polynomial {
    parse_polynomial(text, problem.names()).unwrap()
}

fn ranges(problem: &Problem) -> Vec<(f64, f64)> {
    problem.bounds().iter().map(|&Bounds { lower, upper }| (lower, upper)).collect()
}

#[test]
fn a_converted_model_is_read() {
    let problem = gams::parse(
        "* Solve m using NLP minimizing x1;
Variables  x1,x2,b3,x4,objvar;
Positive Variables x1; Negative Variables x2; Binary Variables b3;
Equations  e1,e2,e3,e4;
e1..  - (sqr(x1) + POWER(x2,3))
      + objvar =E= 1;
e2.. x1*b3 =L= X4; e3.. x2 =g= -4; e4.. x1 =N= 0;
x1.up = 1/4; x4.fx = 2; x2.lo = -INF; x1.l = 0.125; x1.m = EPS; e1.m = 1;
Model m / all /;
m.limrow=0; m.limcol=0;
$if NOT '%gams.u1%' == '' $include '%gams.u1%'
$if not set MINLP $set MINLP MINLP
Solve m using %MINLP% maximizing objvar;",
    )
    .unwrap();
    let p = |text| polynomial(&problem, text);
    assert_eq!(problem.names(), ["x1", "x2", "b3", "x4", "objvar"]);
    assert_eq!((problem.sense(), problem.objective()), (Sense::Maximize, &p("objvar")));
    assert_eq!(problem.equalities(), [p("objvar - x1^2 - x2^3 - 1"), p("b3^2 - b3")]);
    assert_eq!(problem.inequalities(), [p("x4 - x1*b3"), p("x2 + 4")]);
    let free = (-INFINITY, INFINITY);
    assert_eq!(ranges(&problem), [(0.0, 0.25), (-INFINITY, 0.0), (0.0, 1.0), (2.0, 2.0), free]);
    assert!(gams::to_string(&problem).contains("x1.l = 0.125;"));
}

#[test]
fn a_model_written_by_hand_is_read() {
    let problem = gams::parse(
        "$title A can
$onText
Variables nothing; it's a comment
$offText
$eolCom //
Scalar volume 'in litres; roughly' / 2 /, price;
price = 3*volume;
Variables
   r  radius (cm)
   h  \"height, inside\"
   cost
Equations
   total  what is paid
   holds, spare;
  * an indented comment
total.. cost =e= price*r*h; // sides only
holds.. pi*sqr(r)*h =g= volume;
spare.. r =e= 1;
Model can 'the can' / all - spare /;
option nlp = conopt
solve can min cost using nlp;
r.up = 1; display r.l, 'solve; done';",
    )
    .unwrap();
    assert_eq!(problem.names(), ["r", "h", "cost"]);
    assert_eq!(problem.equalities(), [polynomial(&problem, "cost - 6*r*h")]);
    assert_eq!(problem.inequalities(), [polynomial(&problem, "3.141592653589793*r^2*h - 2")]);
    assert_eq!(problem.bounds()[0], Bounds::FREE);
}

#[test]
fn a_variable_in_no_equation_stays_at_its_level() {
    let problem = gams::parse(&model("e1.. objvar =E= x; y.lo = 1; y.up = 3;")).unwrap();
    assert_eq!(ranges(&problem)[1], (1.0, 1.0));
    let problem = gams::parse(&model("e1.. objvar =E= x + 0*y; y.lo = 1; y.up = 3;")).unwrap();
    assert_eq!(ranges(&problem)[1], (1.0, 3.0));
}

#[test]
fn integers_may_be_binary_fixed_or_relaxed() {
    let text = |bounds| model(&format!("Integer Variables y;\ne1.. objvar =E= x*y; {bounds}"));
    let binary = gams::parse(&text("y.up = 1.5;")).unwrap();
    assert_eq!(binary.equalities()[1], polynomial(&binary, "y^2 - y"));
    assert_eq!(ranges(&gams::parse(&text("y.fx = 7;")).unwrap())[1], (7.0, 7.0));
    assert_eq!(gams::parse(&text("y.up = 5;")).unwrap().integers(), [1]);
    let relaxed = gams::parse(&text("y.up = 5;").replace("NLP", "RMINLP")).unwrap();
    assert_eq!((relaxed.equalities().len(), ranges(&relaxed)[1]), (1, (0.0, 5.0)));
}

#[test]
fn faults_have_a_line_a_column_and_a_cause() {
    let cases = [
        ("e1.. objvar =E=\n  x + erf(y);", (4, 7), "`erf`"),
        ("e1.. objvar =E= z;", (3, 17), "`z` is not a declared variable"),
        ("e1.. objvar = x;", (3, 13), "`=E=`"),
        ("e1.. objvar =E= x", (4, 1), "expected an operator or `;`, found `Model`"),
        ("e2.. objvar =E= x;", (3, 1), "`e2` is not a declared equation"),
        ("e1.. x =E= 1; e1.. x =E= 2;", (3, 15), "given twice"),
        ("", (2, 11), "the definition of the equation `e1` is missing"),
        ("e1.. x =E= y; x.lo = 2; x.up = 1;", (3, 25), "crossed"),
        ("e1.. x =E= y; x.lo = 1,5;", (3, 23), "found `,`"),
        ("e1.. x =E= y; x.lo = y;", (3, 22), "expected a number"),
        ("e1.. x =E= y; x.low = 1;", (3, 17), "found `low`"),
        ("e1.. x =E= y; z.lo = 1;", (3, 15), "`z` is not a declared variable"),
        ("e1.. 1e308*x =E= -1e308*x;", (3, 1), "finite"),
        ("Equations X;", (3, 11), "given twice"),
        ("Set i / 1*3 /;", (3, 1), "GAMS Convert"),
        ("Variables z(i);", (3, 11), "GAMS Convert"),
        ("SOS1 Variables x;", (3, 1), "not supported"),
        ("$include more.gms", (3, 1), "`$include` is not supported"),
        ("$ontext", (3, 1), "`$offText`"),
        ("Scalar a /1/; e1.. x =E= a; a = 2;", (3, 29), "after an equation has used it"),
        ("Model n /all/; Solve n using NLP min x;", (5, 1), "a second `Solve`"),
    ];
    for (body, place, words) in cases {
        assert_refused(gams::parse(&model(body)), place, words);
    }
    assert_refused(gams::parse("Variables x;\n\n"), (1, 13), "`Solve m using NLP");
}

#[test]
fn the_writer_defines_the_objective_and_replaces_illegal_names() {
    let mut model = Model::new();
    let unknowns = ["u[1]", "x1", "X1", "objvar", "e1", "Model"].map(|name| model.variable(name));
    model.maximize(unknowns[..5].iter().sum::<Polynomial>().pow(2));
    let problem = gams::parse(&gams::to_string(&model.build().unwrap())).unwrap();
    assert_eq!(problem.names(), ["x2", "x1", "x3", "objvar", "e1", "x4", "x5"]);
    assert_eq!(problem.sense(), Sense::Maximize);
    assert_eq!(problem.objective(), &Polynomial::variable(6));
    assert_eq!(problem.residual(&[1.0, 1.0, 1.0, 1.0, 1.0, 9.0, 25.0]).unwrap(), 0.0);
}

#[test]
fn the_reference_models_are_read() {
    for name in ["allen_cahn.gms", "forced_quadratic.gms"] {
        let problem = gams::read(common::reference(name)).unwrap();
        assert_eq!((problem.variable_count(), problem.equalities().len()), (50, 50));
    }
}

#[test]
#[ignore = "needs the GLOBALLib files"]
fn globallib_matches_its_headers_and_round_trips() {
    for row in common::read_csv(common::data("globallib/optima.csv")) {
        let path = common::data(&format!("globallib/{}.gms", row.text("name")));
        let problem = gams::read(&path).unwrap();
        let text = std::fs::read_to_string(&path).unwrap();
        let numbers = |line: &str| line.split_whitespace().flat_map(str::parse).collect();
        let counts: Vec<Vec<usize>> = text.lines().take(10).map(numbers).collect();
        assert_eq!(problem.equalities().len(), counts[4][1], "{path:?}");
        assert_eq!(problem.inequalities().len(), counts[4][2] + counts[4][3], "{path:?}");
        assert_eq!(problem.variable_count(), counts[9][0], "{path:?}");
        assert_eq!(gams::parse(&gams::to_string(&problem)).unwrap(), problem, "{path:?}");
    }
}
