//! Relaxations of the cavity.

use crate::{assert_bound, at_order, common};
use polyrank::cavity::Cavity;
use polyrank::relax::{self, Options, Status};
use polyrank::{Model, Polynomial, Problem};

pub fn cavity(reynolds: f64, points: usize) -> Problem {
    Cavity::new(reynolds, 1.0, points).problem().unwrap()
}

/// The energies of all real solutions of CF(R,1,5), ascending.
pub fn energies(reynolds: f64) -> Vec<f64> {
    let rows = common::read_csv(common::reference("cavity_exact.csv"));
    let case = |row: &&common::Row| {
        (row.text("scheme"), row.count("ny")) == ("central", 5)
            && (row.number("reynolds"), row.number("velocity")) == (reynolds, 1.0)
    };
    rows.iter().filter(case).map(|row| row.number("energy")).collect()
}

#[test]
fn order_one_is_exact_without_advection() {
    for points in [3, 5, 8] {
        let relaxation = at_order(&cavity(0.0, points), 1);
        assert_eq!(relaxation.status(), Status::Optimal);
        assert!(relaxation.is_exact());
    }
}

#[test]
fn order_one_is_weak_at_a_high_reynolds_number() {
    let relaxation = at_order(&cavity(40_000.0, 5), 1);
    approx::assert_relative_eq!(relaxation.bound().unwrap(), 5.3e-5, max_relative = 0.01);
    assert!(!relaxation.is_exact());
}

#[test]
fn order_two_meets_the_minimum() {
    for reynolds in [4000.0, 40_000.0] {
        let (relaxation, minimum) = (at_order(&cavity(reynolds, 5), 2), energies(reynolds)[0]);

        assert_bound(&relaxation, minimum, 1e-6 * minimum);
        assert!(relaxation.is_exact());
    }
}

#[test]
fn order_two_gives_five_digits_at_the_highest_reynolds_number() {
    // The allowance for the residual takes the sixth digit here.
    let minimum = energies(100_000.0)[0];
    assert_bound(&at_order(&cavity(100_000.0, 5), 2), minimum, 1e-5 * minimum);
}

#[test]
fn elimination_leaves_281_moments_and_a_block_of_46() {
    for reynolds in [4000.0, 100_000.0] {
        // The cap on the energy puts every row of the moment matrix to use.
        let (original, mut model) = (cavity(reynolds, 5), Model::new());
        let x: Vec<_> = original.names().iter().map(|name| model.variable(name)).collect();
        let copy = |p: &Polynomial| Polynomial::from_terms(p.terms().map(|(m, &c)| (m.clone(), c)));
        original.equalities().iter().for_each(|h| model.equal(copy(h), 0.0));
        model.at_most(copy(original.objective()), 1e-3);
        model.minimize(x[0]);
        let relaxation = at_order(&model.build().unwrap(), 2);
        assert_eq!((relaxation.sdp_variables(), relaxation.block_sizes()[0]), (281, 46));
    }
}

#[test]
fn order_one_has_a_variable_for_each_nonlinear_equation() {
    let relaxation = relax::solve(&cavity(100.0, 10), Options::new()).unwrap();
    assert_eq!((relaxation.sdp_variables(), relaxation.block_sizes()), (65, &[65][..]));
    assert!(relaxation.bound().is_some_and(|bound| 0.0 < bound && bound < 0.01695));
}
