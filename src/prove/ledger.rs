//! The list of solutions during a proof, and the boxes that each of them settles.

use super::attest::{self, middle, overlap};
use super::boxes::{Boxes, Lead, Space};
use super::task::Task;
use crate::Monitor;
use crate::candidates::polish::{Candidate, Isolation, Polisher};
use crate::candidates::pool::{Insertion, Member, Pool, Witness};
use crate::certify::{Critical, Nature};
use crate::claim::Tolerance;
use crate::interval::{Interval, is_inside};
use crate::linalg::vector::max_norm;
use crate::problem::Bounds;
use rustc_hash::FxHashMap;
use std::iter::zip;

/// The work of showing that no feasible point lies near a member.
const REFUTATION: f64 = 2e7;
/// With more unknowns, a critical point is examined only where the proof cannot do without.
const FEW_UNKNOWNS: usize = 300;

/// A member that is proven to be the only solution in a box.
#[derive(Clone, Debug)]
struct Anchor {
    enclosure: Vec<Interval>,
    surroundings: Vec<Interval>,
    least_cost: f64,
}

/// What examining a member has shown.
enum Standing {
    Exists(Witness),
    Unknown,
    /// No feasible point lies at it.
    Infeasible,
    /// It is a saddle, or another member again.
    NoSolution,
}

/// The pool, with what has been proven about its first k members.
pub(super) struct Ledger<'a, 'p> {
    task: &'a Task<'p>,
    pub(super) pool: &'a mut Pool<'p>,
    polisher: Polisher<'p>,
    k: usize,
    tolerance: Tolerance,
    /// By the id of each member that has been examined.
    anchors: FxHashMap<usize, Option<Anchor>>,
    /// Boxes that hold no solution but, at most, an anchored member.
    pub(super) settled: Vec<Vec<Interval>>,
    /// Just below the k-th cost, and never rising. What lies above it may have been discarded.
    pub(super) cutoff: f64,
    /// No feasible point anywhere has a lower cost.
    pub(super) floor: f64,
    /// Whether a certified member is proven to be the only solution.
    pub(super) is_unique: bool,
    /// Boxes about former members, in which no point is feasible.
    refuted: Vec<Vec<Interval>>,
}

impl<'a, 'p> Ledger<'a, 'p> {
    pub(super) fn new(
        task: &'a Task<'p>,
        pool: &'a mut Pool<'p>,
        k: usize,
        tolerance: Tolerance,
        monitor: &Monitor,
    ) -> Self {
        let polisher = Polisher::new(pool.prepared);
        let (cutoff, floor) = (f64::INFINITY, f64::NEG_INFINITY);
        let (anchors, settled, refuted) = Default::default();
        let mut this = Self {
            task,
            pool,
            polisher,
            k,
            tolerance,
            anchors,
            settled,
            cutoff,
            floor,
            is_unique: false,
            refuted,
        };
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

    /// Whether a bound on the unlisted solutions leaves nothing more to rule out.
    pub(super) fn is_met_by(&self, bound: f64) -> bool {
        let is_full = self.listed().len() == self.k;
        bound == f64::INFINITY || (is_full && self.tolerance.is_met(self.listed(), bound))
    }

    /// A member's cost less nearly all the gap.
    pub(super) fn just_below(&self, member: &Member) -> f64 {
        self.tolerance.cutoff(std::slice::from_ref(member))
    }

    /// No bound above this can be reached: a listed solution there settles no box about itself.
    pub(super) fn ceiling(&self) -> f64 {
        let is_loose = |member: &&Member| !matches!(self.anchors.get(&member.id), Some(Some(_)));
        let loose = self.listed().iter().find(is_loose);
        loose.map_or(self.cutoff, |member| self.just_below(member).min(self.cutoff))
    }

    /// A lower bound on the solutions in the settled boxes that are not listed as certified.
    pub(super) fn unlisted_bound(&self) -> f64 {
        let is_listed =
            |id: usize| self.listed().iter().any(|member| member.id == id && member.certified);
        let unlisted = self.anchors.iter().filter(|(id, _)| !is_listed(**id));
        unlisted.filter_map(|(_, a)| Some(a.as_ref()?.least_cost)).fold(f64::INFINITY, f64::min)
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

    /// Examines the new members among the first k.
    fn examine_listed(&mut self, monitor: &Monitor) {
        while let Some(rank) = self.listed().iter().position(|m| !self.anchors.contains_key(&m.id))
            && !monitor.should_stop()
        {
            let member = self.pool.members()[rank].clone();
            let point = self.task.presolved.reduce(&member.point);
            self.anchors.insert(member.id, None);
            let standing = match self.anchor(&member, &point, rank, monitor) {
                Standing::Unknown if !member.certified => self.locate(&member, &point, monitor),
                standing => standing,
            };
            match standing {
                Standing::Exists(witness) => self.pool.attest(rank, witness),
                Standing::Unknown => {}
                Standing::Infeasible => {
                    self.pool.remove(rank);
                    self.pool.set_aside(Candidate {
                        scaled: member.scaled,
                        isolation: member.isolation,
                    });
                }
                Standing::NoSolution => self.pool.remove(rank),
            }
        }
        if self.listed().len() == self.k {
            self.cutoff = self.cutoff.min(self.tolerance.cutoff(self.listed()));
        }
    }

    /// Applies Krawczyk's test at a member, and settles its surroundings.
    fn anchor(
        &mut self,
        member: &Member,
        point: &[f64],
        rank: usize,
        monitor: &Monitor,
    ) -> Standing {
        let Task { presolved, conditions, .. } = self.task;
        let is_affordable = point.len() <= crate::certify::MAX_UNKNOWNS / 4;
        let Some(critical) = is_affordable.then(|| Critical::at(conditions, point)).flatten()
        else {
            return Standing::Unknown;
        };
        let mut anchors = self.anchors.values().flatten();
        if anchors.any(|anchor| is_inside(&critical.enclosure, &anchor.surroundings)) {
            let is_repeat = critical.nature == Nature::Solution || critical.is_root();
            return if is_repeat { Standing::NoSolution } else { Standing::Unknown };
        }
        let is_small = point.len() <= FEW_UNKNOWNS;
        if let Some(floor) = is_small.then(|| critical.convex_bound(conditions)).flatten() {
            self.floor = self.floor.max(floor);
            // A strictly convex function has at most one local minimiser on a polyhedron.
            self.is_unique |= critical.nature == Nature::Solution && conditions.is_polyhedral();
        }
        let is_wanted = is_small || rank + 1 < self.k;
        let surroundings = is_wanted.then(|| critical.surroundings(conditions, monitor)).flatten();
        self.settled.extend(surroundings.clone());
        let standing = match critical.nature {
            Nature::NoSolution if critical.is_root() => return Standing::Infeasible,
            Nature::NoSolution => return Standing::NoSolution,
            Nature::Solution => {
                Standing::Exists(attest::solution(presolved, conditions, &critical))
            }
            Nature::Undecided => Standing::Unknown,
        };
        let least_cost = conditions.cost.narrow_range(&critical.enclosure).lower();
        let anchor =
            |surroundings| Anchor { enclosure: critical.enclosure, surroundings, least_cost };
        self.anchors.insert(member.id, surroundings.map(anchor));
        standing
    }

    /// Looks for a feasible point at a member, and else for a proof that there is none near it.
    fn locate(&mut self, member: &Member, point: &[f64], monitor: &Monitor) -> Standing {
        let Task { presolved, enclosed, .. } = self.task;
        let thin: Vec<Interval> = point.iter().map(|&x| x.into()).collect();
        if self.refuted.iter().any(|refuted| is_inside(&thin, refuted)) {
            return Standing::Infeasible;
        } else if let Some(witness) = attest::feasible_point(presolved, point, member.cost, monitor)
        {
            return Standing::Exists(witness);
        }
        let radius = 1e-3 * max_norm(point).max(1e-3);
        let near =
            |(&x, &bounds): (&f64, &Bounds)| Interval::around(x, radius).sharpened(bounds.into());
        let ranges: Vec<Interval> = zip(point, presolved.problem.bounds()).map(near).collect();
        let mut boxes = Boxes::new();
        boxes.open(Space::new(enclosed.clone(), ranges.clone(), None), f64::NEG_INFINITY);
        if !boxes.is_infeasible(REFUTATION, monitor) {
            return Standing::Unknown;
        }
        self.refuted.push(ranges);
        Standing::Infeasible
    }
}
