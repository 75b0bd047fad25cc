//! What makes a relaxation smaller or tighter.

use crate::large_problems::Large;
use crate::{assert_bound, assert_minimizers, at_order, boxed, free};
use polyrank::relax::{self, Options, TermSparsity};
use polyrank::{Model, Polynomial};

#[test]
fn binary_variables_are_never_squared() {
    let mut model = Model::new();
    let x: Vec<_> = (0..4).map(|i| model.binary(format!("x{i}"))).collect();
    model.at_most(3.0 * x[0] + 4.0 * x[1] + 5.0 * x[2] + 6.0 * x[3], 10.0);
    model.minimize(-4.0 * x[0] - 5.0 * x[1] - 6.0 * x[2] - 8.0 * x[3]);
    let relaxation = at_order(&model.build().unwrap(), 5);
    assert_eq!((relaxation.block_sizes()[0], relaxation.sdp_variables()), (16, 15));
    assert_bound(&relaxation, -13.0, 1e-5);
    assert_minimizers(&relaxation, &[[0.0, 1.0, 0.0, 1.0]]);
}

#[test]
fn the_cut_of_an_odd_ring_has_its_known_bound() {
    let n = 41;
    let mut model = Model::new();
    let x: Vec<_> = (0..n).map(|i| model.variable(format!("x{i}"))).collect();
    x.iter().for_each(|x| model.equal(x * x, 1.0));
    model.minimize((0..n).map(|i| x[i] * x[(i + 1) % n]).sum::<Polynomial>());
    let problem = model.build().unwrap();
    let first = -(n as f64) * (std::f64::consts::PI / n as f64).cos();
    for sparse in [true, false] {
        let relaxation = relax::solve(&problem, Options::new().correlative_sparsity(sparse));
        assert_bound(&relaxation.unwrap(), first, 1e-5);
    }
    assert_bound(&at_order(&problem, 2), 2.0 - n as f64, 1e-5);
}

#[test]
fn an_unconstrained_basis_lies_in_half_the_newton_polytope() {
    let problem = free(|m, [x, y]| m.minimize((x.pow(2) * y.pow(3) - 1.0).pow(2) + x * x));
    let relaxation = at_order(&problem, 5);
    assert_eq!(relaxation.block_sizes(), [3]);
    assert_bound(&relaxation, 0.0, 1e-6);
}

#[test]
fn equalities_leave_the_quotient_ring() {
    let problem = free(|m, [x, y]| {
        m.equal(x * x + y * y, 5.0);
        m.equal(x * y, 2.0);
        m.minimize((x + y).pow(2));
    });
    let relaxation = at_order(&problem, 4);
    assert_eq!((relaxation.block_sizes(), relaxation.sdp_variables()), (&[4][..], 3));
    assert_minimizers(&relaxation, &[[-2.0, -1.0], [-1.0, -2.0], [1.0, 2.0], [2.0, 1.0]]);
    assert!(relaxation.is_flat());
}

#[test]
fn repeated_equalities_change_nothing() {
    let problem = free(|m, [x, y]| {
        let circle = x * x + y * y - 2.0;
        [1.0, 0.1, -3.0].into_iter().for_each(|factor| m.equal(factor * &circle, 0.0));
        m.minimize(x + y);
    });
    (1..=3).for_each(|order| assert_bound(&at_order(&problem, order), -2.0, 1e-6));
}

#[test]
fn products_of_linear_constraints_tighten() {
    let problem = boxed(0.0, 1.0, |m, [x, y]| m.minimize(x * y));
    assert_bound(&at_order(&problem, 1), 0.0, 1e-7);
    assert_bound(&relax::solve(&problem, Options::new().products(false)).unwrap(), -0.125, 1e-7);
}

#[test]
fn bounds_on_moments_tighten() {
    let problem = boxed(0.0, 1.0, |m, [x, y, z]| m.minimize(x * y * z));
    assert_bound(&at_order(&problem, 2), 0.0, 1e-7);
    let without = relax::solve(&problem, Options::new().moment_bounds(false)).unwrap();
    assert!(without.bound().unwrap() < -1e-3);
}

#[test]
fn minimisers_are_joined_across_cliques() {
    let problem = free(|m, x: [_; 9]| {
        let wells: Polynomial = x.iter().map(|x| (x * x - 1.0).pow(2)).sum();
        m.minimize(wells + x.windows(2).map(|p| (p[0] + p[1]).pow(2)).sum::<Polynomial>());
    });
    let relaxation = at_order(&problem, 2);
    assert_eq!(relaxation.block_sizes(), [6; 8]);
    let alternating = |first: f64| std::array::from_fn(|i| if i % 2 == 0 { first } else { -first });
    assert_minimizers::<9>(&relaxation, &[alternating(-1.0), alternating(1.0)]);
}

#[test]
fn more_steps_of_term_sparsity_approach_whole_matrices() {
    let problem = Large::Rosenbrock.problem(6);
    let solve = |choice| relax::solve(&problem, Options::new().term_sparsity(choice)).unwrap();
    let [one, three, whole] =
        [TermSparsity::Steps(1), TermSparsity::Steps(3), TermSparsity::Off].map(solve);
    assert!(one.is_term_sparse() && !whole.is_term_sparse());
    assert!(one.block_sizes()[0] < whole.block_sizes()[0]);
    let bounds = [one, three, whole].map(|relaxation| relaxation.bound().unwrap());
    assert!(bounds.is_sorted_by(|low, high| *low <= high + 1e-5), "{bounds:?}");
}

#[test]
fn the_large_problems_reach_their_published_bounds() {
    for (large, feasible) in Large::ALL.into_iter().zip([97.445_25, 79.833_55, 1_485.759_5]) {
        let bound = at_order(&large.problem(100), 2).bound().unwrap();
        approx::assert_relative_eq!(
            bound,
            large.published_bound(100).unwrap(),
            max_relative = 3e-4
        );
        assert!(bound <= feasible, "{large:?}: {bound}");
    }
}

#[test]
fn dropping_idle_equations_from_a_large_relaxation_keeps_its_bound() {
    // Each pair has six equations at order 2. The cubic term needs the multiples of degree 3.
    let (pairs, mut model, mut cost) = (200, Model::new(), Polynomial::zero());
    for i in 0..pairs {
        let (x, y) = (model.variable(format!("x{i}")), model.variable(format!("y{i}")));
        model.equal(y, x * x);
        cost += y * y + x.pow(3);
    }
    model.minimize(cost);
    let minimum = f64::from(pairs) * -27.0 / 256.0;
    assert_bound(&at_order(&model.build().unwrap(), 2), minimum, 1e-5 * minimum.abs());
}
