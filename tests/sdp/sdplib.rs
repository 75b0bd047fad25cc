//! The known optima of SDPLIB (Borchers, 1999).

use polyrank::io::sdpa;
use polyrank::sdp::{Options, Status, solve};

use crate::common::{data, read_csv};
use crate::support::{assert_infeasible, largest_error};

/// One unit of the last digit of a number such as `-4.25e+02`.
fn last_digit(number: &str) -> f64 {
    let (digits, exponent) = number.split_once('e').unwrap();
    let decimals = digits.split_once('.').unwrap().1.len() as i32;
    10f64.powi(exponent.parse::<i32>().unwrap() - decimals)
}

fn check(options: Options, is_chosen: impl Fn(&str) -> bool) {
    let rows = read_csv(data("sdplib/optima.csv"));
    assert_eq!(rows.len(), 31);
    for row in rows.iter().filter(|row| is_chosen(row.text("name"))) {
        let name = row.text("name");
        let sdp = sdpa::read(data(&format!("sdplib/{name}.dat-s"))).unwrap();
        let solution = solve(&sdp, options.clone()).unwrap();
        match row.text("note") {
            "primal infeasible" => assert_infeasible(&sdp, &solution, Status::PrimalInfeasible),
            "dual infeasible" => assert_infeasible(&sdp, &solution, Status::DualInfeasible),
            _ => {
                let (found, optimum) = (solution.primal_objective(), row.number("optimum"));
                let allowed = f64::max(0.5 * last_digit(row.text("optimum")), 1e-6 * optimum.abs());
                assert!((found - optimum).abs() <= allowed, "{name}: {found} is not {optimum}");
                let most = if solution.status() == Status::Optimal { 1e-6 } else { 1e-5 };
                assert!(
                    largest_error(&sdp, &solution) < most,
                    "{name}: {:?}",
                    solution.dimacs_errors(&sdp)
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the benchmark data"]
fn interior_point_solves_all() {
    check(Options::new().threads(1), |_| true);
}

#[cfg(feature = "clarabel")]
#[test]
#[ignore = "needs the benchmark data"]
fn clarabel_solves_the_small_ones() {
    let small = ["control1", "infd1", "qap5", "truss1", "truss4"];
    let options = Options::new().backend(std::sync::Arc::new(polyrank::sdp::Clarabel));
    check(options.clone(), |name| small.contains(&name));
    // Here it finds only an approximate ray, which shows nothing.
    let almost = sdpa::read(data("sdplib/infp1.dat-s")).unwrap();
    assert_eq!(solve(&almost, options).unwrap().status(), Status::Inaccurate);
}
