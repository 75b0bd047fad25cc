//! One start, followed until its fate is clear.

use super::starts::{Move, Start};
use crate::Monitor;
use crate::candidates::polish::{Candidate, Isolation, Polisher, is_settled};
use crate::candidates::pool::Pool;
use crate::linalg::vector::{max_distance, max_norm, move_from, norm, scale, squared_distance};
use crate::poly::Evaluator;
use crate::refine::{Deflation, Effort, Guide, Limits};

/// A move that does not converge briskly is dropped: the next one is the better bet.
const BRISK: Effort = Effort { max_iterations: 40, min_damping: 0.06, rescue: false };
/// A fresh sample is further from its root.
const PATIENT: Effort = Effort { max_iterations: 60, min_damping: 0.01, rescue: false };
const DESCENT: Limits = Limits { max_iterations: 120, ..Limits::THOROUGH };

/// A step below this share of the point's size shows where the run will end.
const CLOSING_IN: f64 = 0.1;
/// How many solutions are deflated.
const DEFLATED: usize = 4;

/// Where a start led.
#[derive(Clone, Debug)]
pub(super) enum Fate {
    /// To the pool's member of this rank.
    Known(usize),
    Found(Candidate),
    /// SQP ran off towards infinity, through this point.
    Escaped(Vec<f64>),
    Lost,
}

/// What all the trials of a round share.
#[derive(Clone, Copy, Debug)]
pub(super) struct Round<'a> {
    pub(super) pool: &'a Pool<'a>,
    pub(super) cost: &'a Evaluator,
    /// A solution whose scaled cost is above this would not enter the elite.
    pub(super) threshold: f64,
    /// A move that passes this scaled cost on its way seldom comes back.
    pub(super) ceiling: f64,
}

impl Round<'_> {
    /// Follows a start by Newton's method.
    pub(super) fn seek_root(
        &self,
        start: &Start,
        polisher: &mut Polisher,
        monitor: &Monitor,
    ) -> Fate {
        let mut x = start.point.clone();
        let derived = !start.parents.is_empty();
        let mut watch = Watch {
            round: self,
            derived,
            deflation: (start.made_by == Move::Deflate).then(|| self.deflation_around(&x)),
            captured: None,
            target: x.clone(),
            table: Vec::new(),
        };
        let effort = if derived { BRISK } else { PATIENT };
        let run = polisher.newton.solve_guided(&mut x, effort, &mut watch, monitor);
        polisher.newton_steps += run.iterations;
        if let Some(rank) = watch.captured {
            Fate::Known(rank)
        } else if !run.converged() {
            Fate::Lost
        } else if let Some(rank) = self.pool.rank_of(&x) {
            Fate::Known(rank)
        } else {
            polisher.classify_root(x, monitor).map_or(Fate::Lost, Fate::Found)
        }
    }

    /// Follows a start by SQP.
    pub(super) fn seek_minimum(
        &self,
        start: &Start,
        polisher: &mut Polisher,
        monitor: &Monitor,
    ) -> Fate {
        let mut x = start.point.clone();
        let Some(outcome) = polisher.descend(&mut x, DESCENT, monitor) else { return Fate::Lost };
        if !is_settled(outcome) {
            let far = max_norm(&x) > 1e3 * max_norm(&start.point).max(1.0);
            return if far { Fate::Escaped(x) } else { Fate::Lost };
        }
        if let Some(rank) = self.pool.rank_of(&x).or_else(|| self.pool.blurred_rank_of(&x)) {
            Fate::Known(rank)
        } else if self.cost_at(&x, &mut Vec::new()) > self.threshold {
            Fate::Lost
        } else {
            polisher.classify_minimum(x, outcome, DESCENT, monitor).map_or(Fate::Lost, Fate::Found)
        }
    }

    fn deflation_around(&self, point: &[f64]) -> Deflation<'_> {
        let mut roots: Vec<&[f64]> = self.pool.members().iter().map(|m| &m.scaled[..]).collect();
        roots.sort_by_cached_key(|root| squared_distance(point, root).to_bits());
        roots.truncate(DEFLATED);
        Deflation { roots, radius: norm(point) }
    }

    fn cost_at(&self, point: &[f64], table: &mut Vec<f64>) -> f64 {
        let mut cost = [0.0];
        self.cost.evaluate(point, table, &mut cost);
        cost[0]
    }
}

/// Ends a run of Newton's method as soon as it can teach nothing more.
struct Watch<'a> {
    round: &'a Round<'a>,
    derived: bool,
    deflation: Option<Deflation<'a>>,
    /// The rank of the known solution that the run is converging to.
    captured: Option<usize>,
    /// Where the full step ends.
    target: Vec<f64>,
    table: Vec<f64>,
}

impl Guide for Watch<'_> {
    fn review(&mut self, point: &[f64], step: &mut [f64]) -> bool {
        if self.deflation.as_mut().is_some_and(|deflation| !deflation.review(point, step)) {
            return false;
        }
        let (size, length) = (norm(point), norm(step));
        if length <= CLOSING_IN * size {
            move_from(&mut self.target, point, 1.0, step);
            let reach = 0.2 * max_norm(step);
            self.captured = self.round.pool.members().iter().position(|member| {
                member.isolation == Isolation::Regular
                    && (member.scaled[0] - self.target[0]).abs() <= reach
                    && max_distance(&member.scaled, &self.target) <= reach
            });
            let cost = self.round.cost_at(&self.target, &mut self.table);
            let change = (cost - self.round.cost_at(point, &mut self.table)).abs();
            return self.captured.is_none() && cost - change <= self.round.threshold;
        }
        if self.derived && length > size {
            scale(step, size / length);
        }
        !self.derived || self.round.cost_at(point, &mut self.table) <= self.round.ceiling
    }

    fn weight(&self, point: &[f64]) -> f64 {
        self.deflation.as_ref().map_or(1.0, |deflation| deflation.weight(point))
    }
}
