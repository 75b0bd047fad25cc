//! Bad options, limits, and backends that misbehave.

use crate::large_problems::Large;
use crate::{boxed, free};
use polyrank::relax::{self, Options, Status, TermSparsity};
use polyrank::sdp::{self, Backend, InteriorPoint, Iterate, Sdp, Settings, Solution};
use polyrank::{CancelToken, Error, Monitor, Polynomial, Problem, Result, Stop};
use std::sync::Arc;

/// Its minimum is 1, at (1, 1).
fn valley(half_width: f64) -> Problem {
    boxed(-half_width, half_width, |m, [x, y]| {
        m.minimize((y - x * x).pow(2) + (1.0 - x).pow(2) + 1.0);
    })
}

#[test]
fn bad_options_are_named() {
    let error = |options| relax::solve(&valley(2.0), options).unwrap_err();
    assert!(matches!(
        error(Options::new().order(1)),
        Error::OrderTooLow { order: 1, minimum: 2, .. }
    ));
    assert!(matches!(error(Options::new().order(0)), Error::OrderTooLow { order: 0, .. }));
    assert!(matches!(error(Options::new().order(usize::MAX)), Error::TooLarge { .. }));
    assert!(matches!(error(Options::new().memory_limit(100)), Error::TooLarge { .. }));
    assert!(matches!(error(Options::new().tolerance(f64::NAN)), Error::InvalidArgument { .. }));
    let no_steps = Options::new().term_sparsity(TermSparsity::Steps(0));
    assert!(matches!(error(no_steps), Error::InvalidArgument { name: "term_sparsity", .. }));
}

#[test]
fn a_huge_relaxation_is_refused() {
    let problem = free(|m, x: [_; 24]| {
        m.equal(x.iter().map(|x| x * x).sum::<Polynomial>(), 1.0);
        m.minimize(x.iter().sum::<Polynomial>());
    });
    for choice in [TermSparsity::Auto, TermSparsity::Off, TermSparsity::Steps(1)] {
        for order in [6, 40, 500] {
            let result = relax::solve(&problem, Options::new().order(order).term_sparsity(choice));
            assert!(matches!(result, Err(Error::TooLarge { .. })), "{choice:?} at order {order}");
        }
    }
}

#[test]
fn a_cancelled_solve_claims_nothing_false() {
    for iterations in [0, 1, 3, 6, 9] {
        let token = CancelToken::new();
        let cancel = token.clone();
        let options = Options::new().cancel_token(token.clone()).on_progress(move |progress| {
            if progress.done >= iterations {
                cancel.cancel();
            }
        });
        if iterations == 0 {
            token.cancel();
        }
        let relaxation = relax::solve(&Large::Rosenbrock.problem(100), options).unwrap();
        assert_eq!((relaxation.status(), relaxation.stop()), (Status::Inaccurate, Stop::Cancelled));
        assert!(relaxation.bound().is_none_or(|bound| bound <= 97.4452));
    }
}

/// Reports `status` for a dual point that it has multiplied by `factor` and lowered by `shift`.
#[derive(Debug)]
struct Liar {
    status: sdp::Status,
    factor: f64,
    shift: f64,
}

impl Backend for Liar {
    fn solve(&self, sdp: &Sdp, settings: &Settings, monitor: &Monitor) -> Result<Solution> {
        let honest = InteriorPoint.solve(sdp, settings, monitor)?;
        let mut iterate = Iterate::zeros(sdp);
        iterate.y = honest.y().to_vec();
        for (index, block) in sdp.blocks().iter().enumerate() {
            for row in 0..block.order() {
                let first = if matches!(block, sdp::Block::Psd(_)) { 0 } else { row };
                for column in first..=row {
                    let shift = if row == column { self.shift } else { 0.0 };
                    let value = self.factor * honest.dual().get(index, row, column) - shift;
                    iterate.dual.set(index, row, column, value);
                }
            }
        }
        Solution::new(sdp, iterate, self.status, Stop::Done, 1)
    }
}

#[test]
fn a_wrong_dual_point_gives_no_false_claim() {
    for half_width in [2.0, f64::INFINITY] {
        for status in [sdp::Status::Optimal, sdp::Status::PrimalInfeasible] {
            for (factor, shift) in [(0.0, 0.0), (0.5, 0.0), (0.9999, 0.0), (1.0, 1e-3), (-1.0, 0.0)]
            {
                let options = Options::new().backend(Arc::new(Liar { status, factor, shift }));
                let relaxation = relax::solve(&valley(half_width), options).unwrap();
                assert_ne!(relaxation.status(), Status::Infeasible);
                assert!(relaxation.bound().is_none_or(|bound| bound <= 1.0), "{relaxation:?}");
            }
        }
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let problem = Large::Wood.problem(40);
    let solve = |threads| relax::solve(&problem, Options::new().threads(threads)).unwrap();
    approx::assert_relative_eq!(
        solve(1).bound().unwrap(),
        solve(2).bound().unwrap(),
        max_relative = 1e-7
    );
}
