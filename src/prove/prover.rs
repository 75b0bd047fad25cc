//! The main loop. Boxes and relaxations each cover the whole region, and take turns by the work they
//! have done, so the proof ends with whichever suits the problem.

use super::bound::Bounding;
use super::boxes::{Boxes, Filters, Lead, Space};
use super::frontier::{Frontier, from_bound, to_bound};
use super::ledger::Ledger;
use super::moments::{DENSE_SPEED, Estimate, Pieces};
use super::options::{Method, Options};
use super::region::Region;
use super::resume::fingerprint;
use super::task::Task;
use crate::certify::Conditions;
use crate::interval::Interval;
use crate::linalg::vector::max_norm;
use crate::problem::{Functions, Lifted};
use crate::sdp::Backend;
use crate::{Monitor, Phase, Progress, relax};
use std::iter::zip;
use std::sync::Arc;

/// The boxes get this share of the relaxations' work at first, and more as those fail to finish.
const BOX_SHARE: f64 = 0.08;
/// The work of the boxes at which a sparse relaxation is first planned.
const FIRST_BOUNDING: f64 = 2e7;
/// The work of planning it, for each moment.
const PLANNING: f64 = 1e4;
/// The regions examined before a singular solution below the cutoff ends the proof.
const PATIENCE: u64 = 1000;
/// A box this small beside the points in it is searched for a critical point.
const SMALL: f64 = 1e-3;

/// How far a proof came.
#[derive(Clone, Debug)]
pub(super) struct Tally {
    /// No unlisted solution in the region has a lower cost.
    pub(super) bound: f64,
    pub(super) regions: u64,
    pub(super) relaxations: u64,
    pub(super) open_regions: u64,
    pub(super) work: f64,
    pub(super) frontier: Frontier,
}

pub(super) struct Prover<'s, 'a, 'p> {
    task: &'a Task<'p>,
    ledger: &'s mut Ledger<'a, 'p>,
    region: &'s Region,
    options: &'s Options,
    backend: &'s Arc<dyn Backend>,
    monitor: &'s Monitor,
    /// On a continuum: the problem with the region's limits as bounds. Its lowest point is one of
    /// its local minimisers, so a cost that falls towards a limit keeps the proof open.
    conditions: Option<Conditions>,
    boxes: Boxes,
    /// What the sparse relaxations relax.
    lifted: Lifted,
    /// Until the dense relaxations start.
    estimate: Option<Estimate>,
    pieces: Option<Pieces>,
    /// The order of the next sparse relaxation, and the work at which it is worth planning.
    next_order: usize,
    next_bounding: f64,
    /// The best bound from those, and how many were solved.
    floor: f64,
    bounded: u64,
    /// The cost of a feasible point, below the whole list, that leads to no solution.
    blocked_at: f64,
    leads: u64,
    /// The work after which the boxes are left open.
    pub(super) max_work: f64,
}

impl<'s, 'a, 'p> Prover<'s, 'a, 'p> {
    pub(super) fn new(
        task: &'a Task<'p>,
        ledger: &'s mut Ledger<'a, 'p>,
        region: &'s Region,
        options: &'s Options,
        backend: &'s Arc<dyn Backend>,
        monitor: &'s Monitor,
    ) -> Self {
        let mut boxes = Boxes::new();
        if let Some(ranges) = region.ranges.clone() {
            let bound = task.conditions.cost.range(&ranges).lower();
            boxes.open(Space::new(task.enclosed.clone(), ranges, None), bound);
        }
        let may_relax = options.method != Method::Boxes && task.unknowns() > 0;
        let estimate = Estimate::of(task, options.memory_limit).filter(|_| may_relax);
        let lifted = Lifted::new(task.enclosed.clone(), task.unknowns());
        // Envelopes on the whole region seldom give a bound that pays for its solve.
        let may_relax =
            may_relax && (lifted.is_algebraic() || options.method == Method::Relaxations);
        let relaxed = lifted.relaxation(&vec![Interval::ENTIRE; lifted.variables]);
        let degree = relaxed.iter().map(|polynomial| polynomial.degree()).max().unwrap_or(0);
        Self {
            conditions: (!task.is_determined())
                .then(|| Conditions::new(&task.enclosed, &region.bounds(task))),
            boxes,
            lifted,
            pieces: None,
            next_order: degree.div_ceil(2).max(1),
            next_bounding: if may_relax { FIRST_BOUNDING } else { f64::INFINITY },
            estimate,
            floor: f64::NEG_INFINITY,
            bounded: 0,
            blocked_at: f64::INFINITY,
            leads: 0,
            max_work: f64::INFINITY,
            task,
            ledger,
            region,
            options,
            backend,
            monitor,
        }
    }

    /// Takes over the open regions of an earlier proof that [fits](Frontier::fits).
    pub(super) fn resume(&mut self, earlier: &Frontier) -> Option<()> {
        self.boxes.restore(&earlier.boxes)?;
        self.ledger.cutoff = self.ledger.cutoff.min(earlier.cutoff());
        self.floor = from_bound(earlier.bound);
        if let (Some(saved), Some(estimate)) = (&earlier.pieces, self.estimate) {
            self.pieces = Pieces::restore(saved, self.task, estimate, self.ledger.cutoff);
        }
        if self.pieces.is_some() {
            (self.estimate, self.next_bounding) = (None, f64::INFINITY);
        }
        Some(())
    }

    pub(super) fn run(mut self) -> Tally {
        while self.bound() < self.ceiling()
            && !self.monitor.should_stop()
            && self.is_within_limits()
        {
            let before = (self.ledger.settled.len(), self.ledger.cutoff);
            if self.has_earned(self.next_bounding) {
                self.relax();
            } else if self.is_turn_of_pieces() {
                self.step_pieces();
            } else if self.boxes.next_bound() >= self.ceiling() {
                break;
            } else {
                self.step_boxes(false);
            }
            if before != (self.ledger.settled.len(), self.ledger.cutoff) {
                self.blocked_at = f64::INFINITY;
                self.boxes.reconsider();
                self.pieces.iter_mut().for_each(|pieces| pieces.cones.reconsider());
            }
            let progress = Progress::new(Phase::Proof, self.regions());
            self.monitor.report(progress.solutions(self.ledger.listed().len()));
        }
        let cutoff = self.ledger.cutoff.min(self.ledger.unlisted_bound());
        let open = self.pieces.iter().map(|pieces| pieces.count_below(cutoff));
        let open = open.fold(self.boxes.count_below(cutoff), usize::min);
        Tally {
            bound: self.bound().min(cutoff),
            regions: self.regions(),
            relaxations: self.bounded + self.pieces.as_ref().map_or(0, |pieces| pieces.solved),
            open_regions: open as u64,
            work: self.boxes.work + self.pieces.as_ref().map_or(0.0, Pieces::work),
            frontier: Frontier {
                fingerprint: fingerprint(self.task, self.region),
                cutoff: (cutoff < f64::INFINITY).then_some(cutoff.max(f64::MIN)),
                listed: self.ledger.listed().iter().map(|member| member.point.clone()).collect(),
                bound: to_bound(self.bound().min(cutoff)),
                boxes: self.boxes.save(),
                pieces: self.pieces.as_ref().and_then(|pieces| pieces.save(cutoff)),
            },
        }
    }

    fn bound(&self) -> f64 {
        self.pieces
            .iter()
            .map(Pieces::bound)
            .fold(self.boxes.bound().max(self.floor).max(self.ledger.floor), f64::max)
    }

    /// The highest bound that can still be reached, to within the gap.
    fn ceiling(&self) -> f64 {
        let cones = self.pieces.iter().map(|pieces| pieces.cones.given_up_bound());
        let stuck = cones.fold(self.boxes.given_up_bound().min(self.blocked_at), f64::min);
        let margin = if stuck.is_finite() { self.options.gap * stuck.abs() } else { 0.0 };
        // A listed solution that settles nothing may be a blur of close ones, which boxes tell apart.
        let ceiling =
            if self.regions() < PATIENCE { self.ledger.cutoff } else { self.ledger.ceiling() };
        if stuck < ceiling { stuck - margin } else { ceiling }
    }

    fn regions(&self) -> u64 {
        self.boxes.examined
            + self.pieces.as_ref().map_or(0, |pieces| pieces.solved + pieces.cones.examined)
    }

    fn is_within_limits(&self) -> bool {
        let bytes =
            self.boxes.bytes() + self.pieces.as_ref().map_or(0, |pieces| pieces.cones.bytes());
        self.regions() < self.options.max_regions
            && self.boxes.work < self.max_work
            && bytes as u64 <= self.options.memory_limit / 4
    }

    /// Whether the boxes have done their share of this much work.
    fn has_earned(&self, work: f64) -> bool {
        let is_eager =
            self.options.method == Method::Relaxations && work < 1e12 && self.regions() < 16;
        is_eager || self.boxes.work >= work
    }

    fn is_turn_of_pieces(&mut self) -> bool {
        if let Some(estimate) =
            self.estimate.filter(|e| self.has_earned(BOX_SHARE * e.work().min(1e10)))
        {
            let (bound, cutoff) = (self.bound(), self.ledger.cutoff);
            let open = |hull| Pieces::new(self.task, estimate, hull, bound, cutoff);
            (self.pieces, self.estimate) = (self.boxes.hull().and_then(open), None);
        }
        self.pieces.as_ref().is_some_and(|pieces| {
            let share = BOX_SHARE * (1.0 + pieces.solved as f64 / 20.0);
            let has_work = pieces.next_bound().min(pieces.cones.next_bound()) < self.ceiling();
            has_work && self.has_earned(share * pieces.work())
        })
    }

    fn step_pieces(&mut self) {
        let (ceiling, left) = (self.ceiling(), self.options.max_regions - self.regions());
        let Some(pieces) = &mut self.pieces else { return };
        // Cones come first, since a solution that they turn up lowers the cutoff.
        if pieces.cones.next_bound() < ceiling {
            self.step_boxes(true);
        } else {
            pieces.step(self.task, self.ledger, ceiling, left, self.backend.as_ref(), self.monitor);
        }
    }

    fn step_boxes(&mut self, in_cones: bool) {
        let (ceiling, settled) = (self.ceiling(), self.settled());
        let lowest = self.ledger.listed().first().map_or(f64::INFINITY, |first| first.cost);
        let best =
            self.ledger.listed().first().map(|first| self.task.presolved.reduce(&first.point));
        let filters = Filters {
            best: best.as_deref(),
            cutoff: self.ledger.cutoff,
            settled: &settled,
            conditions: self.conditions.as_ref(),
            wants_every_range: self.conditions.is_some() && self.ledger.cutoff > lowest,
        };
        let boxes =
            self.pieces.as_mut().filter(|_| in_cones).map_or(&mut self.boxes, |p| &mut p.cones);
        for lead in boxes.step(filters, ceiling, self.monitor) {
            if lead.bound < self.ledger.cutoff && !self.monitor.should_stop() {
                self.follow(&lead);
            }
        }
    }

    /// The ledger's settled boxes. On a continuum they say nothing about the region's limits.
    fn settled(&self) -> Vec<Vec<Interval>> {
        let inside = |(range, limit): (&Interval, &Interval)| match self.conditions {
            Some(_) => range
                .intersection(Interval::new(limit.lower().next_up(), limit.upper().next_down())?),
            None => Some(*range),
        };
        let clip = |ranges: &Vec<Interval>| zip(ranges, &self.region.limits).map(inside).collect();
        self.ledger.settled.iter().filter_map(clip).collect()
    }

    /// Looks for a solution in a box that stayed open: always if it is small, and else now and then.
    fn follow(&mut self, lead: &Lead) {
        self.leads += 1;
        let size = max_norm(&lead.point).max(SMALL);
        let is_small =
            lead.is_last || lead.ranges.iter().all(|range| range.width() <= SMALL * size);
        if is_small && self.ledger.inspect(lead, self.monitor).is_some() {
            return;
        }
        let presolved = &self.task.presolved.problem;
        let cost = presolved.objective().value_at(&lead.point);
        let is_lowest = |ledger: &Ledger<'_, '_>| {
            ledger.listed().first().is_none_or(|first| cost < ledger.just_below(first))
        };
        let is_attained = self.conditions.is_some()
            && cost - lead.bound <= 0.1 * self.options.gap * cost.abs()
            && is_lowest(self.ledger)
            && presolved.residual_at(&lead.point) <= 1e-12;
        let is_due = self.leads.is_multiple_of((1 + self.leads.isqrt()).next_power_of_two());
        if is_attained || is_due || lead.is_last {
            self.ledger.search_from(&lead.point, self.monitor);
        }
        if is_attained && is_lowest(self.ledger) {
            self.blocked_at = self.blocked_at.min(cost);
        }
    }

    /// Plans the next sparse relaxation of all that is open, and solves it if the boxes have done
    /// as much work as it takes.
    fn relax(&mut self) {
        // Even planning takes a while where one constraint names many variables.
        let Functions { equalities, inequalities, .. } = &self.task.enclosed.functions;
        let widest = equalities.iter().chain(inequalities).map(|p| p.variables().len()).max();
        let planning = PLANNING * relax::monomial_count(widest.unwrap_or(0), 2 * self.next_order);
        if !self.has_earned(planning) {
            self.next_bounding = planning;
            return;
        }
        let options = relax::Options::new()
            .order(self.next_order)
            .backend(self.backend.clone())
            .memory_limit(self.options.memory_limit);
        let level = self.ledger.listed().first().map_or(f64::INFINITY, |first| first.cost);
        let plan = |hull: Vec<Interval>| {
            let hull =
                Some(self.lifted.extend(&hull)).filter(|all| all.iter().all(|x| x.is_bounded()))?;
            Bounding::new(&self.lifted.relaxation(&hull), &hull, level, &options, self.monitor).ok()
        };
        self.next_bounding = f64::INFINITY;
        let Some(bounding) = self.boxes.hull().and_then(plan) else { return };
        let work = 0.5 * bounding.plan.flops() / DENSE_SPEED;
        if !self.has_earned(work) {
            self.next_bounding = work;
            return;
        }
        let Ok(bounded) = bounding.solve(self.monitor) else { return };
        log::info!("verified bound on the cost at order {}: {:e}", self.next_order, bounded.bound);
        bounded.starts.iter().for_each(|start| {
            self.ledger.search_from(&start[..self.task.unknowns()], self.monitor)
        });
        (self.floor, self.bounded) = (self.floor.max(bounded.bound), self.bounded + 1);
        // Such a bound cannot pass the lowest solution, so a higher order helps only below that. Dense
        // relaxations, where they apply, are of a higher order already.
        let lowest = self.ledger.listed().first().map(|first| self.ledger.just_below(first));
        let has_dense = self.estimate.is_some() || self.pieces.is_some();
        if !has_dense && self.bounded < 3 && lowest.is_none_or(|lowest| self.floor < lowest) {
            (self.next_order, self.next_bounding) = (self.next_order + 1, 2.0 * self.boxes.work);
        }
    }
}
