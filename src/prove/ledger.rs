//! The list of solutions during a proof, and the boxes that each of them settles.

use super::boxes::{Boxes, Lead, Space};
use super::task::Task;
use crate::Monitor;
use crate::candidates::polish::{Candidate, Isolation, Polisher};
use crate::candidates::pool::{Insertion, Member, Pool};
use crate::certify::{Critical, Nature};
use crate::interval::{Interval, is_inside};
use crate::linalg::vector::max_norm;
use crate::problem::Bounds;
use rustc_hash::FxHashMap;
use std::iter::zip;

/// An objective value this small beside the objective's largest term is zero to rounding.
const ZERO: f64 = 64.0 * f64::EPSILON;
/// The gap below such a value, as a share of that term.
const ZERO_GAP: f64 = 1e-12;
/// With more unknowns, a critical point is examined only where the proof cannot do without.
const FEW_UNKNOWNS: usize = 300;

/// A member that is proven to be the only solution in a box.
#[derive(Clone, Debug)]
struct Anchor {
    enclosure: Vec<Interval>,
    surroundings: Vec<Interval>,
    least_cost: f64,
}

/// The pool, with what has been proven about its first k members.
pub(super) struct Ledger<'a, 'p> {
    task: &'a Task<'p>,
    pub(super) pool: &'a mut Pool<'p>,
    polisher: Polisher<'p>,
    k: usize,
    gap: f64,
    /// By the id of each member that has been examined.
    anchors: FxHashMap<usize, Option<Anchor>>,
    /// Boxes that hold no solution but, at most, an anchored member.
    pub(super) settled: Vec<Vec<Interval>>,
    /// Just below the k-th cost, and never rising. What lies above it may have been discarded.
    pub(super) cutoff: f64,
}

impl<'a, 'p> Ledger<'a, 'p> {
    pub(super) fn new(
        task: &'a Task<'p>,
        pool: &'a mut Pool<'p>,
        k: usize,
        gap: f64,
        monitor: &Monitor,
    ) -> Self {
        let polisher = Polisher::new(pool.prepared);
        let (anchors, settled) = Default::default();
        let mut this =
            Self { task, pool, polisher, k, gap, anchors, settled, cutoff: f64::INFINITY };
        this.examine_listed(monitor);
        this
    }

    pub(super) fn listed(&self) -> &[Member] {
        self.pool.lowest(self.k)
    }

    /// The listed solutions in the task's unknowns.
    pub(super) fn points(&self) -> Vec<Vec<f64>> {
        self.listed().iter().map(|member| self.task.presolved.reduce(&member.point)).collect()
    }

    /// The list is proven once no unlisted solution can lie below this.
    pub(super) fn target(&self) -> f64 {
        self.listed()
            .get(self.k - 1)
            .map_or(f64::INFINITY, |last| last.cost - 0.9999 * self.slack(last))
    }

    /// A member's cost less nearly all the gap. The rest absorbs the rounding of that cost, which
    /// differs a little when a proof is resumed, and of the gap that is reported.
    pub(super) fn just_below(&self, member: &Member) -> f64 {
        member.cost - 0.999 * self.slack(member)
    }

    /// The gap that a bound leaves below the last listed solution.
    pub(super) fn gap_at(&self, bound: f64) -> Option<f64> {
        let last = self.listed().last()?;
        let is_zero = self.size_if_zero(last).is_some();
        let gap = (last.cost - bound).max(0.0) / if is_zero { 1.0 } else { last.cost.abs() };
        gap.is_finite().then_some(gap)
    }

    /// No bound above this can be reached: a listed solution there settles no box about itself.
    pub(super) fn ceiling(&self) -> f64 {
        let is_loose = |member: &&Member| !matches!(self.anchors.get(&member.id), Some(Some(_)));
        let loose = self.listed().iter().find(is_loose);
        loose.map_or(self.cutoff, |member| self.just_below(member).min(self.cutoff))
    }

    /// A lower bound on the solutions in the settled boxes that are not, or no longer, listed.
    pub(super) fn unlisted_bound(&self) -> f64 {
        let is_listed = |id: usize| self.listed().iter().any(|member| member.id == id);
        let unlisted = self.anchors.iter().filter(|(id, _)| !is_listed(**id));
        unlisted.filter_map(|(_, a)| Some(a.as_ref()?.least_cost)).fold(f64::INFINITY, f64::min)
    }

    /// Whether a listed point, though its residual is tiny, is proven to have no feasible point
    /// near it. Such a point must not set the cutoff of a proof.
    pub(super) fn lists_a_near_miss(&self, budget: f64, monitor: &Monitor) -> bool {
        self.listed().iter().filter(|member| !member.certified).any(|member| {
            let point = self.task.presolved.reduce(&member.point);
            let radius = 1e-3 * max_norm(&point).max(1e-3);
            let near = |(&x, &bounds): (&f64, &Bounds)| {
                Interval::around(x, radius).intersection(bounds.into())
            };
            let ranges = zip(&point, self.task.presolved.problem.bounds()).map(near).collect();
            let mut boxes = Boxes::new();
            if let Some(ranges) = ranges {
                boxes
                    .open(Space::new(self.task.functions.clone(), ranges, None), f64::NEG_INFINITY);
            }
            boxes.is_infeasible(budget, monitor)
        })
    }

    /// Runs the local solver from a point of the task, and lists what it finds.
    pub(super) fn search_from(&mut self, point: &[f64], monitor: &Monitor) {
        let prepared = self.pool.prepared;
        let start = prepared.to_scaled(&self.task.presolved.restore(point));
        if let Some(candidate) = self.polisher.polish(&start, &monitor.for_task()) {
            self.pool.insert(candidate);
            self.examine_listed(monitor);
        }
    }

    /// Looks for a critical point in a small box. Unlike the local solver, this tells apart
    /// solutions however near each other, and settles the surroundings of saddles.
    pub(super) fn inspect(&mut self, lead: &Lead, monitor: &Monitor) -> Option<()> {
        let conditions = &self.task.conditions;
        (lead.ranges.len() <= FEW_UNKNOWNS).then_some(())?;
        let reach = lead.ranges.iter().map(|range| range.radius()).fold(0.0, f64::max);
        let mut critical = Critical::near(conditions, &middle(&lead.ranges), 2.0 * reach)?;
        for _ in 0..3 {
            critical = Critical::near(conditions, &middle(&critical.enclosure), reach)?;
        }
        if self.settled.iter().any(|settled| is_inside(&critical.enclosure, settled)) {
            return None;
        }
        if critical.nature == Nature::NoSolution {
            self.settled.push(critical.surroundings(conditions, monitor)?);
            return Some(());
        }
        let point = self.task.presolved.restore(&middle(&critical.enclosure));
        let scaled = self.pool.prepared.to_scaled(&point);
        let candidate = Candidate { scaled, isolation: Isolation::Regular };
        if critical.nature == Nature::Undecided && !critical.is_root() {
            return None;
        }
        if let Insertion::Known(rank) = self.pool.insert(candidate.clone()) {
            match self.anchors.get(&self.pool.members()[rank].id)? {
                Some(anchor) if overlap(&anchor.enclosure, &critical.enclosure) => return None,
                Some(_) => {}
                // That member is a blurred image of this solution, or of a close neighbour.
                None => self.pool.remove(rank),
            }
            self.pool.insert_distinct(candidate);
        }
        self.examine_listed(monitor);
        Some(())
    }

    /// Anchors the new members among the first k, and drops those proven not to belong.
    fn examine_listed(&mut self, monitor: &Monitor) {
        let mut rank = 0;
        while let Some(member) = self.listed().get(rank).filter(|_| !monitor.should_stop()) {
            if self.anchors.contains_key(&member.id) || self.examine(rank, monitor) {
                rank += 1;
            } else {
                self.pool.remove(rank);
            }
        }
        if let Some(last) = self.listed().get(self.k - 1) {
            self.cutoff = self.cutoff.min(self.just_below(last));
        }
    }

    /// Returns whether the member may stay.
    fn examine(&mut self, rank: usize, monitor: &Monitor) -> bool {
        let (member, conditions) = (&self.pool.members()[rank], &self.task.conditions);
        let (id, point) = (member.id, self.task.presolved.reduce(&member.point));
        self.anchors.insert(id, None);
        let is_affordable = point.len() <= crate::certify::MAX_UNKNOWNS / 4;
        let Some(critical) = is_affordable.then(|| Critical::at(conditions, &point)).flatten()
        else {
            return true;
        };
        let mut anchors = self.anchors.values().flatten();
        if anchors.any(|anchor| is_inside(&critical.enclosure, &anchor.surroundings)) {
            return critical.nature != Nature::Solution && !critical.is_root();
        }
        let is_wanted = point.len() <= FEW_UNKNOWNS || rank + 1 < self.k;
        let surroundings = is_wanted.then(|| critical.surroundings(conditions, monitor)).flatten();
        self.settled.extend(surroundings.clone());
        match critical.nature {
            Nature::NoSolution if critical.is_root() => {
                let scaled = member.scaled.clone();
                self.pool.set_aside(Candidate { scaled, isolation: Isolation::Regular });
                return false;
            }
            Nature::NoSolution => return false,
            Nature::Solution => self.pool.mark_certified(rank),
            Nature::Undecided => {}
        }
        let least_cost = conditions.cost.range(&critical.enclosure).lower();
        let anchor =
            |surroundings| Anchor { enclosure: critical.enclosure, surroundings, least_cost };
        self.anchors.insert(id, surroundings.map(anchor));
        true
    }

    /// How far below a member's cost a solution may go unlisted.
    fn slack(&self, member: &Member) -> f64 {
        self.size_if_zero(member).map_or(self.gap * member.cost.abs(), |size| ZERO_GAP * size)
    }

    /// The objective's size at a member, if its value there is zero to rounding.
    fn size_if_zero(&self, member: &Member) -> Option<f64> {
        let point = self.task.presolved.reduce(&member.point);
        let terms: Vec<f64> = self.task.presolved.problem.objective().term_values(&point).collect();
        // Where every term vanishes, the coefficients are all that gives the objective a size.
        let size = max_norm(&terms).max(0.1 * self.pool.prepared.scaling.cost_unit.min(1.0));
        (member.cost.abs() <= ZERO * size).then_some(size)
    }
}

fn middle(ranges: &[Interval]) -> Vec<f64> {
    ranges.iter().map(|range| range.midpoint()).collect()
}

fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    zip(a, b).all(|(a, b)| a.intersection(*b).is_some())
}
