//! Enumeration by cuts: Algorithm 1 of Mevissen, Yokoyama and Takayama (2008).
//!
//! Each round solves a relaxation, refines its point by SQP and Newton's method, and then excludes
//! that point by a [`Cut`]. With k = 1 this is the paper's relax-and-refine method.
//!
//! As the order grows and ε shrinks, the rounds tend to the solutions in rank order. At a low order
//! they may skip solutions or find one again, and a cut may remove others, so the default strategy
//! is the more reliable.
//!
//! ```
//! use polyrank::enumerate::cuts::{self, Cut, Round};
//! use polyrank::enumerate::Strategy;
//! use polyrank::{Model, Options, enumerate_k_smallest};
//!
//! let mut model = Model::new();
//! let x = model.variable("x");
//! model.equal(x.pow(3), 4.0 * x);
//! model.minimize((x - 1.5).pow(2));
//! let cuts = cuts::Options::new().round(Round::new().order(3).cut(Cut::coordinate(0.25)));
//! let found = enumerate_k_smallest(&model.build()?, Options::new(3).strategy(Strategy::Cuts(cuts)))?;
//! let values: Vec<f64> = found.solutions().iter().map(|s| s[x].round()).collect();
//! assert_eq!(values, [2.0, 0.0, -2.0]);
//! # Ok::<(), polyrank::Error>(())
//! ```

mod cut;
mod options;

pub use cut::Cut;
pub use options::{Options, Round};

use crate::candidates::polish::{MAX_RESIDUAL, Polisher};
use crate::candidates::pool::{Insertion, Pool};
use crate::relax::{self, Scaled};
use crate::search::estimate::Bound;
use crate::{Monitor, Phase, Progress, Result};
use cut::CutProblem;

/// Fills the pool, and returns the first relaxation's bound on the user's cost.
pub(super) fn run(
    pool: &mut Pool,
    options: &Options,
    enumeration: &super::Options,
    monitor: &Monitor,
) -> Result<Option<Bound>> {
    let (prepared, k) = (pool.prepared, enumeration.k);
    let rounds = options.checked_rounds(prepared.problem)?;
    let mut remaining = CutProblem::new(prepared.problem);
    let mut polisher = Polisher::new(prepared);
    let (mut bound, mut found) = (None, std::collections::BTreeSet::new());
    for index in 0..options.max_rounds.unwrap_or(k.saturating_mul(3)) {
        let round = &rounds[index.min(rounds.len() - 1)];
        let Some(problem) = remaining.problem() else { break };
        let mut relaxation = options.relaxation.clone().backend(enumeration.backend.clone());
        if let Some(order) = round.order {
            relaxation = relaxation.order(order);
        }
        let presolved = relax::presolve(&relax::lift(&problem), &relaxation, monitor);
        let relaxed = Scaled::solve(&presolved.problem, &relaxation, monitor)?;
        if index == 0 {
            bound = Bound::of(&relaxed);
        }
        if relaxed.solved.status == relax::Status::Infeasible || monitor.should_stop() {
            break;
        }

        // Between several minimisers the mean is no start, so an extracted one goes first.
        let mut point = relaxed.solved.minimizers.first().unwrap_or(&relaxed.solved.mean).clone();
        if options.sqp {
            relax::descend(&relaxed.scaling.problem, std::slice::from_mut(&mut point), monitor);
        }
        let mut point = presolved.restore(&relaxed.scaling.unscale(&point));
        point.truncate(prepared.problem.variable_count());
        let start = prepared.to_scaled(&point);
        let is_solved = prepared.scaled().residual_at(&start) <= MAX_RESIDUAL;
        if (options.newton || is_solved)
            && let Some(candidate) = polisher.polish(&start, monitor)
            && let Insertion::New(rank) | Insertion::Known(rank) = pool.insert(candidate)
        {
            let member = &pool.members()[rank];
            // Cutting around a known solution again would change nothing.
            if found.insert(member.id) {
                point.clone_from(&member.point);
            }
        }
        monitor.report(Progress::new(Phase::Cuts, index as u64 + 1).solutions(found.len()));
        if found.len() >= k || round.cuts.is_empty() && index + 1 >= rounds.len() {
            break;
        }
        round.cuts.iter().for_each(|cut| remaining.exclude(&point, cut));
    }
    Ok(bound)
}
