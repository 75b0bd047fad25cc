//! Writing programs, and wrapping solutions.

use polyrank::sdp::{Block, Builder, Iterate, Solution, Status};
use polyrank::{Error, SdpError, Stop};

use crate::support::program;

fn mistake(write: impl FnOnce(&mut Builder)) -> String {
    let mut builder = Builder::new(2);
    builder.block(Block::Psd(2));
    builder.block(Block::Linear(2));
    write(&mut builder);
    builder.build().unwrap_err().to_string()
}

#[test]
fn mistakes_are_named() {
    assert_eq!(mistake(|b| b.cost(2, 1.0)), "there is no variable 2: the SDP has 2");
    assert_eq!(mistake(|b| b.equality([(5, 1.0)], 0.0)), "there is no variable 5: the SDP has 2");
    assert_eq!(mistake(|b| b.entry(0, 2, 0, 0, 1.0)), "there is no block 2: the SDP has 2");
    assert_eq!(mistake(|b| b.entry(0, 0, 0, 2, 1.0)), "block 0 has no entry (0, 2)");
    assert_eq!(mistake(|b| b.constant(1, 0, 1, 1.0)), "block 1 has no entry (0, 1)");
    assert_eq!(mistake(|b| _ = b.block(Block::Psd(0))), "block 2 is empty");
    assert!(mistake(|b| b.constant(1, 0, 0, f64::NAN)).starts_with("block 1 holds a NaN"));
    assert!(mistake(|b| b.cost(0, f64::INFINITY)).starts_with("the objective holds"));
    assert!(mistake(|b| b.equality([(0, 1.0)], f64::NAN)).starts_with("equality 0 holds"));
    assert!(mistake(|b| _ = b.block(Block::Psd(2_000_000_000))).contains("past the limit"));
    assert!(matches!(Builder::new(usize::MAX).build(), Err(Error::TooLarge { .. })));
}

#[test]
fn a_sum_that_overflows_is_refused() {
    let mut builder = program(&[1.0], &[&[&[f64::MAX], &[1.0]]]);
    builder.constant(0, 0, 0, f64::MAX);
    assert!(matches!(builder.build(), Err(Error::Sdp(SdpError::NonFiniteEntry { block: 0, .. }))));
}

#[test]
fn repeated_entries_add_up() {
    let mut builder = Builder::new(1);
    let block = builder.block(Block::Psd(2));
    builder.entry(0, block, 1, 0, 1.0);
    builder.entry(0, block, 0, 1, 2.0);
    builder.constant(block, 1, 1, 4.0);
    builder.entry(0, block, 0, 0, 1.0);
    builder.entry(0, block, 0, 0, -1.0);
    builder.equality([(0, 1.0), (0, 0.5)], 1.0);
    let sdp = builder.build().unwrap();
    assert_eq!(sdp.entries(block).len(), 2);
    assert_eq!(sdp.slack_at(&[2.0]).block(block), [0.0, 6.0, 6.0, -4.0]);
    assert_eq!(sdp.equalities()[0].terms(), [(0, 1.5)]);
}

#[test]
fn dimacs_errors_follow_their_definitions() {
    let sdp =
        program(&[1.0], &[&[&[0.0, -1.0, -1.0, 0.0], &[1.0, 0.0, 0.0, 1.0]]]).build().unwrap();
    let mut iterate = Iterate::zeros(&sdp);
    iterate.y[0] = 3.0;
    for (row, column, slack, dual) in [(0, 0, 3.0, 1.0), (0, 1, 1.0, -2.0), (1, 1, 0.0, 1.0)] {
        iterate.slack.set(0, row, column, slack);
        iterate.dual.set(0, row, column, dual);
    }
    let solution = Solution::new(&sdp, iterate, Status::Inaccurate, Stop::Done, 0).unwrap();
    assert_eq!((solution.primal_objective(), solution.dual_objective()), (3.0, 4.0));
    let expected = [0.5, 0.5, 1.5, (13f64.sqrt() - 3.0) / 4.0, -0.125, -0.125];
    approx::assert_abs_diff_eq!(solution.dimacs_errors(&sdp)[..], expected, epsilon = 1e-14);
}

#[test]
fn a_backend_cannot_return_nan_or_the_wrong_shape() {
    let sdp = program(&[1.0], &[&[&[0.0], &[1.0]]]).build().unwrap();
    let wrap = |iterate| Solution::new(&sdp, iterate, Status::Optimal, Stop::Done, 1);
    let mut iterate = Iterate::zeros(&sdp);
    iterate.dual.set(0, 0, 0, f64::NAN);
    assert!(matches!(wrap(iterate), Err(Error::NonFinite { .. })));
    assert!(wrap(Iterate::zeros(&program(&[1.0], &[]).build().unwrap())).is_err());
}
