//! What every backend must do. Each case runs once for each of them.

use std::time::Duration;

use polyrank::sdp::{Block, Builder, Options, Sdp, Status, solve};
use polyrank::{CancelToken, Error, Phase, Stop};

use crate::support::{Fill, Planted, assert_infeasible, assert_optimal, chain, program};

macro_rules! on_each_backend {
    ($($case:ident),* $(,)?) => {
        mod interior_point {
            $(#[test] fn $case() { super::$case(super::Options::new()) })*
        }
        #[cfg(feature = "clarabel")]
        mod clarabel {
            use polyrank::sdp::Clarabel;
            $(#[test] fn $case() { super::$case(super::Options::new().backend(std::sync::Arc::new(Clarabel))) })*
        }
    };
}

on_each_backend![
    largest_eigenvalue,
    a_run_cut_short_claims_no_infeasibility,
    linear_program,
    every_kind_of_matrix,
    chain_of_blocks,
    equalities_alone,
    nothing_to_choose,
    infeasible_blocks,
    unbounded_objective,
    contradictory_equalities,
    dependent_variables,
    distant_optimum,
    no_interior,
    unattained_optimum,
    cutoff,
    iteration_limit,
    cancellation,
    no_time,
    too_large,
    bad_options,
];

fn check(builder: Builder, options: Options, optimum: f64) {
    let sdp = builder.build().unwrap();
    assert_optimal(&sdp, &solve(&sdp, options).unwrap(), optimum);
}

fn check_infeasible(builder: Builder, options: Options, status: Status) {
    let sdp = builder.build().unwrap();
    assert_infeasible(&sdp, &solve(&sdp, options).unwrap(), status);
}

fn medium() -> (Sdp, f64) {
    let mut planted = Planted::new(12, 5);
    planted.block(9, 0..12, Fill::Random(0.5));
    planted.bounds();
    planted.build()
}

fn largest_eigenvalue(options: Options) {
    let sdp = program(&[1.0], &[&[&[2.0, 1.0, 1.0, 2.0], &[1.0, 0.0, 0.0, 1.0]]]).build().unwrap();
    let solution = solve(&sdp, options).unwrap();
    assert_optimal(&sdp, &solution, 3.0);
    assert!((solution.dual().get(0, 1, 0) - 0.5).abs() < 1e-6);
    assert!((solution.slack().get(0, 0, 1) + 1.0).abs() < 1e-6);
}

/// The least `y₀ + 2 y₁` with `y ≥ 0` and `y₀ + y₁ = 3`.
fn linear_program(options: Options) {
    let mut builder = program(&[1.0, 2.0], &[]);
    let block = builder.block(Block::Linear(2));
    (0..2).for_each(|k| builder.entry(k, block, k, k, 1.0));
    builder.equality([(0, 1.0), (1, 1.0)], 3.0);
    let sdp = builder.build().unwrap();
    let solution = solve(&sdp, options).unwrap();
    assert_optimal(&sdp, &solution, 3.0);
    assert!((solution.multipliers()[0] - 1.0).abs() < 1e-6);
    assert!((solution.dual().get(0, 1, 1) - 1.0).abs() < 1e-6);
}

fn every_kind_of_matrix(options: Options) {
    let mut planted = Planted::new(20, 1);
    planted.block(12, 0..14, Fill::Random(1.0));
    planted.block(18, 5..20, Fill::Arrow);
    planted.block(5, 17..18, Fill::RankOne);
    planted.block(15, 0..20, Fill::Random(0.03));
    planted.block(1, 3..6, Fill::Random(1.0));
    planted.inequalities(6, 0..20);
    planted.equalities(3, 0..20);
    planted.bounds();
    let (sdp, optimum) = planted.build();
    assert_optimal(&sdp, &solve(&sdp, options).unwrap(), optimum);
}

fn chain_of_blocks(options: Options) {
    let (sdp, optimum) = chain(30, 2);
    assert_optimal(&sdp, &solve(&sdp, options).unwrap(), optimum);
}

fn equalities_alone(options: Options) {
    let mut builder = program(&[1.0, 3.0], &[]);
    builder.equality([(0, 1.0), (1, 1.0)], 3.0);
    builder.equality([(0, 1.0), (1, -1.0)], 1.0);
    check(builder, options, 5.0);
}

fn nothing_to_choose(options: Options) {
    check(program(&[], &[&[&[-1.0, 0.0, 0.0, -1.0]]]), options.clone(), 0.0);
    check_infeasible(
        program(&[], &[&[&[-1.0, 2.0, 2.0, -1.0]]]),
        options.clone(),
        Status::PrimalInfeasible,
    );
    check(Builder::new(0), options, 0.0);
}

/// `[y 1; 1 y] ⪰ 0` and `y ≤ 1/2`.
fn infeasible_blocks(options: Options) {
    let matrix: &[&[f64]] = &[&[0.0, -1.0, -1.0, 0.0], &[1.0, 0.0, 0.0, 1.0]];
    let builder = program(&[1.0], &[matrix, &[&[-0.5], &[-1.0]]]);
    check_infeasible(builder, options.clone(), Status::PrimalInfeasible);
    let mut builder = program(&[1.0], &[matrix]);
    builder.equality([(0, 2.0)], 1.0);
    check_infeasible(builder, options, Status::PrimalInfeasible);
}

/// `[y₀ 1; 1 y₁] ⪰ 0` with `y₁ ≤ ε` is feasible, but only for `y₀ ≥ 1/ε`.
fn a_run_cut_short_claims_no_infeasibility(options: Options) {
    for epsilon in [1e-5, 1e-6, 1e-7] {
        let matrix: &[&[f64]] =
            &[&[0.0, -1.0, -1.0, 0.0], &[1.0, 0.0, 0.0, 0.0], &[0.0, 0.0, 0.0, 1.0]];
        let sdp = program(&[1.0, 0.0], &[matrix, &[&[-epsilon], &[0.0], &[-1.0]]]).build().unwrap();
        for iterations in 1..40 {
            let status = solve(&sdp, options.clone().max_iterations(iterations)).unwrap().status();
            assert!(
                matches!(status, Status::Optimal | Status::Inaccurate),
                "{epsilon} {iterations}: {status}"
            );
        }
    }
}

fn unbounded_objective(options: Options) {
    let builder = program(&[-1.0], &[&[&[0.0, -1.0, -1.0, 0.0], &[1.0, 0.0, 0.0, 1.0]]]);
    check_infeasible(builder, options.clone(), Status::DualInfeasible);
    check_infeasible(program(&[2.0], &[]), options, Status::DualInfeasible);
}

fn contradictory_equalities(options: Options) {
    let positive = || program(&[1.0, 1.0], &[&[&[0.0], &[1.0], &[0.0]], &[&[0.0], &[0.0], &[1.0]]]);
    let mut builder = positive();
    builder.equality([(0, 1.0), (1, 2.0)], 1.0);
    builder.equality([(0, 3.0), (1, 6.0)], 4.0);
    check_infeasible(builder, options.clone(), Status::PrimalInfeasible);
    let mut builder = positive();
    builder.equality([], 1.0);
    check_infeasible(builder, options, Status::PrimalInfeasible);
}

/// Only `y₀ + 3 y₁` enters the block, and `y₂` does not enter at all.
fn dependent_variables(options: Options) {
    let block: &[&[f64]] = &[&[2.0, 1.0, 1.0, 2.0], &[1.0, 0.0, 0.0, 1.0], &[3.0, 0.0, 0.0, 3.0]];
    check(program(&[1.0, 3.0, 0.0], &[block]), options.clone(), 3.0);
    check_infeasible(program(&[1.0, 2.0, 0.0], &[block]), options.clone(), Status::DualInfeasible);
    check_infeasible(program(&[1.0, 3.0, 1.0], &[block]), options, Status::DualInfeasible);
}

/// Large numbers must not be taken for a ray.
fn distant_optimum(options: Options) {
    check(program(&[1.0], &[&[&[1e7], &[1.0]]]), options.clone(), 1e7);
    check(program(&[-1e7], &[&[&[-1.0], &[-1.0]]]), options, -1e7);
}

/// `[0 y; y 1] ⪰ 0` holds only at `y = 0`.
fn no_interior(options: Options) {
    let sdp = program(&[1.0], &[&[&[0.0, 0.0, 0.0, -1.0], &[0.0, 1.0, 1.0, 0.0]]]).build().unwrap();
    let solution = solve(&sdp, options).unwrap();
    assert!(matches!(solution.status(), Status::Optimal | Status::Inaccurate));
    assert!(solution.y()[0].abs() < 1e-3, "{}", solution.y()[0]);
}

/// `[y₀ 1; 1 y₁] ⪰ 0` lets `y₀` come as near to 0 as one likes.
fn unattained_optimum(options: Options) {
    let block: &[&[f64]] = &[&[0.0, -1.0, -1.0, 0.0], &[1.0, 0.0, 0.0, 0.0], &[0.0, 0.0, 0.0, 1.0]];
    let solution = solve(&program(&[1.0, 0.0], &[block]).build().unwrap(), options).unwrap();
    assert!(matches!(solution.status(), Status::Optimal | Status::Inaccurate));
    assert!(solution.primal_objective().abs() < 1e-3, "{}", solution.primal_objective());
}

fn cutoff(options: Options) {
    let (sdp, optimum) = medium();
    let full = solve(&sdp, options.clone().cutoff(optimum + 0.1)).unwrap();
    assert_optimal(&sdp, &full, optimum);
    let early = solve(&sdp, options.cutoff(optimum - 0.1)).unwrap();
    assert_eq!(early.status(), Status::Cutoff);
    assert!(early.iterations() < full.iterations());
    assert!((optimum - 0.1..=optimum + 1e-6).contains(&early.dual_objective()));
}

fn iteration_limit(options: Options) {
    let solution = solve(&medium().0, options.max_iterations(2)).unwrap();
    assert_eq!((solution.status(), solution.iterations()), (Status::Inaccurate, 2));
}

fn cancellation(options: Options) {
    let token = CancelToken::new();
    let options = options.cancel_token(token.clone()).on_progress(move |progress| {
        if (progress.phase, progress.done) == (Phase::Sdp, 3) {
            token.cancel();
        }
    });
    let solution = solve(&medium().0, options).unwrap();
    assert_eq!((solution.status(), solution.stop()), (Status::Inaccurate, Stop::Cancelled));
    assert_eq!(solution.iterations(), 3);
}

fn no_time(options: Options) {
    let solution = solve(&medium().0, options.time_limit(Duration::ZERO)).unwrap();
    assert_eq!((solution.status(), solution.stop()), (Status::Inaccurate, Stop::TimeLimit));
}

fn too_large(options: Options) {
    let mut builder = Builder::new(1);
    builder.block(Block::Psd(Sdp::MAX_ORDER));
    let sdp = builder.build().unwrap();
    assert!(matches!(solve(&sdp, options.clone()), Err(Error::TooLarge { .. })));
    assert!(matches!(solve(&medium().0, options.memory_limit(1000)), Err(Error::TooLarge { .. })));
}

fn bad_options(options: Options) {
    let (sdp, bad) = (medium().0, || options.clone());
    for options in [bad().tolerance(0.0), bad().tolerance(f64::NAN), bad().cutoff(f64::NAN)] {
        assert!(matches!(solve(&sdp, options), Err(Error::InvalidArgument { .. })));
    }
}
