//! The interior-point solver's own promises, on programs large enough to reach all its paths.

use polyrank::Error;
use polyrank::sdp::{Block, Builder, Options, Sdp, Status, solve};
use proptest::prelude::*;

use crate::common::seeded;
use crate::support::{Fill, Planted, assert_optimal, chain, largest_error, program};

/// A wrong Schur complement would be hidden by refinement, but not from the iteration count.
#[track_caller]
fn check((sdp, optimum): (Sdp, f64)) {
    let solution = solve(&sdp, Options::new().threads(1)).unwrap();
    assert_optimal(&sdp, &solution, optimum);
    assert!(solution.iterations() <= 25, "{} iterations", solution.iterations());
    assert!(solution == solve(&sdp, Options::new().threads(3)).unwrap(), "threads change bits");
}

#[test]
fn dense_matrices_and_rows() {
    let mut planted = Planted::new(300, 3);
    planted.block(30, 0..300, Fill::Random(1.0));
    planted.inequalities(270, 0..300);
    planted.equalities(20, 0..300);
    planted.bounds();
    check(planted.build());
}

#[test]
fn sparse_matrices_of_mixed_lengths() {
    let mut planted = Planted::new(400, 4);
    planted.block(70, 0..400, Fill::Random(0.001));
    planted.block(40, 100..300, Fill::Random(0.05));
    planted.block(40, 250..330, Fill::Arrow);
    planted.bounds();
    check(planted.build());
}

#[test]
fn long_chain() {
    check(chain(400, 5));
}

/// Blocks on the cells of a torus share variables in cycles, so the factor fills in.
#[test]
fn blocks_on_a_torus() {
    let side = 9;
    let mut planted = Planted::new(3 * side * side, 6);
    for (i, j) in (0..side).flat_map(|i| (0..side).map(move |j| (i, j))) {
        let corners =
            [(i, j), (i + 1, j), (i, j + 1)].map(|(i, j)| 3 * (i % side * side + j % side));
        let variables = corners.into_iter().flat_map(|first| first..first + 3);
        planted.block(6, variables.clone(), Fill::Random(0.2));
        if (i + j) % 4 == 0 {
            planted.equalities(1, variables);
        }
    }
    planted.bounds();
    check(planted.build());
}

/// The max-cut relaxation of an even cycle cuts every edge.
#[test]
fn large_sparse_block() {
    let n = 460;
    let mut builder = Builder::new(n);
    let block = builder.block(Block::Psd(n));
    for k in 0..n {
        builder.cost(k, 1.0);
        builder.entry(k, block, k, k, 1.0);
        builder.constant(block, k, k, 0.5);
        builder.constant(block, k, (k + 1) % n, -0.25);
    }
    check((builder.build().unwrap(), n as f64));
}

#[test]
fn a_tolerance_out_of_reach_gives_the_best_iterate() {
    let (sdp, optimum) = chain(5, 7);
    let solution = solve(&sdp, Options::new().tolerance(1e-30)).unwrap();
    assert_eq!(solution.status(), Status::Inaccurate);
    assert!(largest_error(&sdp, &solution) < 1e-7);
    assert!((solution.primal_objective() - optimum).abs() < 1e-6);
}

/// The least `cost · y` with `[y a; a y] ⪰ 0`, written with matrices of any size.
#[test]
fn extreme_scales_give_no_false_answer() {
    let sizes = [1e-300, 1e-12, 1e-5, 1.0, 1e5, 1e12, 1e300];
    for (cost, a) in sizes.into_iter().flat_map(|cost| sizes.map(|a| (cost, a))) {
        for unit in sizes {
            let block: &[&[f64]] = &[&[0.0, -a, -a, 0.0], &[unit, 0.0, 0.0, unit]];
            let sdp = program(&[cost], &[block]).build().unwrap();
            let solution = solve(&sdp, Options::new()).unwrap();
            let (status, case) = (solution.status(), format!("{cost:e} {a:e} {unit:e}"));
            if [cost, a, unit].iter().all(|size| (1e-6..1e6).contains(size)) {
                assert_eq!(status, Status::Optimal, "{case}");
            }
            let is_right = status == Status::Optimal && largest_error(&sdp, &solution) < 1e-6;
            assert!(is_right || status == Status::Inaccurate, "{case}: {status}");
        }
    }
}

#[test]
fn a_dense_schur_complement_past_the_memory_limit_is_refused() {
    let variables = 200_000;
    let mut builder = Builder::new(variables);
    let block = builder.block(Block::Linear(1));
    (0..variables).for_each(|variable| builder.entry(variable, block, 0, 0, 1.0));
    let sdp = builder.build().unwrap();
    assert!(matches!(solve(&sdp, Options::new()), Err(Error::TooLarge { .. })));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn planted_optima_are_found(
        variables in 1..90usize,
        blocks in prop::collection::vec((1..12usize, 0.0..1.0f64, 1..20usize, 0.05..1.0f64), 1..12),
        equalities in prop::collection::vec((0.0..1.0f64, 1..6usize), 0..4),
        seed: u64,
    ) {
        let window = |start: f64, length: usize| {
            ((start * variables as f64) as usize..variables).take(length)
        };
        let mut planted = Planted::new(variables, seed);
        for (order, start, length, share) in blocks {
            planted.block(order, window(start, length), Fill::Random(share));
        }
        for (start, length) in equalities {
            planted.equalities(1, window(start, length));
        }
        planted.bounds();
        let (sdp, optimum) = planted.build();
        let solution = solve(&sdp, Options::new()).unwrap();
        // Few variables in a large block leave the primal without an interior.
        prop_assert!(matches!(solution.status(), Status::Optimal | Status::Inaccurate));
        prop_assert!(largest_error(&sdp, &solution) < 1e-6, "{:?}", solution.dimacs_errors(&sdp));
        prop_assert!((solution.dual_objective() - optimum).abs() < 1e-5 * (1.0 + optimum.abs()));
    }
}
