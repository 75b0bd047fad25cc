use crate::common::{data, read_csv, reference};
use approx::{assert_abs_diff_eq, assert_relative_eq};
use polyrank::cavity::{Cavity, Flow, Optimality, Scheme, Stability};
use polyrank::enumerate_k_smallest;
use polyrank::pde::stability::{self, Method};
use polyrank::pde::{Verdict, refine_grids};
use polyrank::refine::continuation::Options;
use std::sync::LazyLock;

fn continued(cavity: Cavity) -> Vec<f64> {
    cavity.continued(Options::new()).unwrap().solution().unwrap().values.clone()
}

/// The unknowns at N = 129 for R = 100, 400 and 1000, from one branch.
static FINE: LazyLock<[Vec<f64>; 3]> = LazyLock::new(|| {
    let branch =
        Cavity::new(1000.0, 1.0, 129).continued(Options::new().visit([100.0, 400.0])).unwrap();
    [100.0, 400.0, 1000.0].map(|reynolds| branch.at(reynolds).next().unwrap().values.clone())
});

fn fine_flow(reynolds: f64) -> Flow {
    let index = [100.0, 400.0, 1000.0].iter().position(|&r| r == reynolds).unwrap();
    Cavity::new(reynolds, 1.0, 129).flow(&FINE[index]).unwrap()
}

#[test]
fn the_branch_from_rest_matches_the_reference() {
    for row in read_csv(reference("cavity_branch.csv")) {
        let cavity = Cavity::new(row.number("reynolds"), 1.0, row.count("n"));
        let point = (row.count("n") < 129).then(|| continued(cavity));
        let flow = point
            .as_ref()
            .map_or_else(|| fine_flow(row.number("reynolds")), |x| cavity.flow(x).unwrap());
        assert_relative_eq!(flow.energy, row.number("energy"), max_relative = 1e-6);
        assert_relative_eq!(flow.psi.min(), row.number("psi_min"), max_relative = 1e-6);
        let Some(point) = point.filter(|_| !row.text("jacobian_max_real").is_empty()) else {
            continue;
        };
        assert!(cavity.problem().unwrap().residual(&point).unwrap() < 1e-10);
        for method in [Method::Auto, Method::Sparse] {
            let spectrum = |kind| {
                cavity.stability(&point, kind, stability::Options::new().method(method)).unwrap()
            };
            let (jacobian, dynamic) = (spectrum(Stability::Jacobian), spectrum(Stability::Dynamic));
            assert_abs_diff_eq!(
                jacobian.max_real().unwrap(),
                row.number("jacobian_max_real"),
                epsilon = 1e-5
            );
            assert_eq!(jacobian.unstable_count(), row.count("jacobian_positive"));
            assert_abs_diff_eq!(
                dynamic.max_real().unwrap(),
                row.number("dynamic_max_real"),
                epsilon = 1e-5
            );
            assert!(dynamic.is_stable() && jacobian.is_converged(), "{cavity}");
        }
    }
}

#[test]
#[ignore = "needs the benchmark data"]
fn centre_line_velocities_match_ghia() {
    let rows = read_csv(data("ghia/ghia.csv"));
    for reynolds in [100.0, 400.0, 1000.0] {
        let (flow, mut worst) = (fine_flow(reynolds), 0.0_f64);
        for row in
            rows.iter().filter(|row| row.number("re") == reynolds && row.text("flag").is_empty())
        {
            let at = row.count("grid_index") as isize - 1;
            let velocity =
                if row.text("component") == "u" { flow.u.get(64, at) } else { flow.v.get(at, 64) };
            worst = worst.max((velocity.unwrap() - row.number("velocity")).abs());
        }
        println!("R = {reynolds}: within {worst:.4}");
        assert!(worst > 0.0 && worst < 0.015);
    }
}

#[test]
#[ignore = "solves on 257 × 257 points"]
fn extrapolation_meets_the_spectral_minimum() {
    let grids = [129, 257].map(|n| Cavity::new(1000.0, 1.0, n).discretization().unwrap());
    let refinement = refine_grids(&grids, &FINE[2], Default::default()).unwrap();
    let least = |level: &polyrank::pde::Level| {
        level.values[..level.values.len() / 2].iter().fold(0.0, |a, b| b.min(a))
    };
    assert_relative_eq!(
        refinement.extrapolate(2.0, least).unwrap().value,
        -0.1189366,
        max_relative = 3e-3
    );
}

#[test]
fn the_search_meets_the_published_energies_where_continuation_does_not() {
    for (reynolds, points, published) in
        [(10000.0, 16, 1.95e-5), (10000.0, 18, 3.95e-5), (5000.0, 16, 1.15e-4)]
    {
        let cavity = Cavity::new(reynolds, 1.0, points);
        assert!(cavity.flow(&continued(cavity)).unwrap().energy > published);
        let found =
            enumerate_k_smallest(&cavity.problem().unwrap(), polyrank::Options::new(1)).unwrap();
        assert!(found.solutions()[0].objective() < published, "{cavity}");
    }
}

#[test]
fn speed_trades_for_reynolds_number_and_fixed_steps_agree() {
    for scheme in [Scheme::Central, Scheme::Arakawa] {
        let slow = continued(Cavity::new(300.0, 1.0, 9).rows(12).scheme(scheme));
        let fast = Cavity::new(100.0, 3.0, 9)
            .rows(12)
            .scheme(scheme)
            .continued(Options::new().fixed_steps(5))
            .unwrap();
        assert_eq!(fast.points().len(), 6);
        for (slow, fast) in slow.iter().zip(&fast.solution().unwrap().values) {
            assert_abs_diff_eq!(3.0 * slow, fast, epsilon = 1e-10);
        }
    }
    assert!(continued(Cavity::new(100.0, 0.0, 5)).iter().all(|&x| x == 0.0));
}

#[test]
fn fake_solutions_and_higher_ones_are_flagged() {
    let verdict = |reynolds, sizes: [usize; 3]| {
        let grids = sizes.map(|n| Cavity::new(reynolds, 1.0, n).discretization().unwrap());
        let start = continued(Cavity::new(reynolds, 1.0, sizes[0]));
        refine_grids(&grids, &start, Default::default()).unwrap().verdict()
    };
    assert_eq!(verdict(100.0, [9, 17, 33]), Verdict::Converges);
    assert_eq!(verdict(4000.0, [5, 9, 17]), Verdict::Fake);

    let test =
        |energy| Cavity::new(5000.0, 1.0, 14).test_optimality(energy, Options::new()).unwrap();
    assert!(
        matches!(test(5.6e-4), Optimality::NotMinimal { continued, .. } if continued < 5.65e-5)
    );
    assert_eq!(test(5.6e-5), Optimality::Inconclusive);
}

#[test]
fn the_steps_do_not_decide_which_flow_is_reached() {
    for (points, first, spacing) in [(20, 740.0, 5.0), (16, 900.0, 700.0), (9, 300.0, 4000.0)] {
        let numbers = || (0..10).map(|k| first + spacing * f64::from(k));
        let careful = Options::new().max_step(0.03).visit(numbers());
        let branch = Cavity::new(first + 10.0 * spacing, 1.0, points).continued(careful).unwrap();
        for reynolds in numbers() {
            let cavity = Cavity::new(reynolds, 1.0, points);
            let energy = cavity.flow(&continued(cavity)).unwrap().energy;
            assert_relative_eq!(
                energy,
                branch.at(reynolds).next().unwrap().objective,
                max_relative = 1e-9
            );
        }
    }
}
