//! The distinct solutions found so far, in rank order.

use super::borderline;
use super::poles::is_at_pole;
use super::polish::{Candidate, Isolation, MAX_RESIDUAL, probe_radius};
use super::prepared::Prepared;
use super::ranking::{self, Ranked, SAME_POINT};
use crate::interval::Interval;
use crate::linalg::vector::{max_distance, max_norm};
use crate::{Monitor, Polynomial};
use rayon::prelude::*;

/// Strict minimisers this close, relative to their size, are one: where a multiplier vanishes, SQP ends short of full precision.
const SAME_MINIMIZER: f64 = 1e-5;

/// No two costs are tied that differ by more than this share.
const TIE: f64 = 1e-12;
/// The rounding of a scaled point, relative to its size.
const POINT_ROUNDING: f64 = 1e-14;
/// With more unknowns, a residual alone decides whether a point is feasible.
const MAX_ENCLOSED: usize = 500;

/// A checked solution.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// Counts the members in the order found. Unlike its rank, it never changes.
    pub(crate) id: usize,
    pub(crate) scaled: Vec<f64>,
    /// In the user's variables.
    pub(crate) point: Vec<f64>,
    /// The user's objective at the point, negated when maximising. Members whose costs differ only by
    /// the rounding of their points are tied, and hold the same value.
    pub(crate) cost: f64,
    pub(crate) residual: f64,
    pub(crate) isolation: Isolation,
    /// Whether a true solution is proven to lie at the point, to rounding.
    pub(crate) certified: bool,
    /// Holds the cost of that solution or, without one, of a feasible point that lies here.
    pub(crate) exact_cost: Option<Interval>,
    /// Once its images under the symmetries have been added.
    pub(crate) kin: Option<Kin>,
    /// The number of its unstable directions.
    pub(crate) index: Option<usize>,
    /// The same, where it is proven of the exact solution.
    pub(crate) verified_index: Option<usize>,
}

/// The solutions that the symmetries take to each other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kin {
    /// The id of one of them.
    pub(crate) class: usize,
    /// How many there are, unless they are too many to count.
    pub(crate) size: Option<usize>,
}

impl Member {
    /// An id that symmetric members share.
    pub(crate) fn class(&self) -> usize {
        self.kin.map_or(self.id, |kin| kin.class)
    }
}

impl Ranked for Member {
    fn cost(&self) -> f64 {
        self.cost
    }

    fn coordinates(&self) -> &[f64] {
        &self.scaled
    }
}

/// A feasible point that is proven to exist.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// In the user's variables, to rounding.
    pub(crate) point: Vec<f64>,
    pub(crate) cost: Interval,
    pub(crate) is_solution: bool,
}

/// What became of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Insertion {
    /// It now has this rank, counted from 0.
    New(usize),
    /// It is the member of this rank.
    Known(usize),
    /// It is not feasible in the user's terms.
    Rejected,
}

/// Every strategy puts what it finds here, and the result is read from here.
#[derive(Clone, Debug)]
pub(crate) struct Pool<'a> {
    pub(crate) prepared: &'a Prepared<'a>,
    members: Vec<Member>,
    /// [Borderline](borderline) solutions, which exact reasoning may have ruled out.
    set_aside: Vec<Candidate>,
    inserted: usize,
}

impl<'a> Pool<'a> {
    pub(crate) fn new(prepared: &'a Prepared<'a>) -> Self {
        Self { prepared, members: Vec::new(), set_aside: Vec::new(), inserted: 0 }
    }

    /// By ascending cost, and ties by descending coordinates.
    pub(crate) fn members(&self) -> &[Member] {
        &self.members
    }

    /// The first `count` members, or all if there are fewer.
    pub(crate) fn lowest(&self, count: usize) -> &[Member] {
        &self.members[..count.min(self.members.len())]
    }

    /// Records what is proven to lie at a member. If that has another cost, the member moves there,
    /// and its rank may change. One that is no solution yields to a member that is there already.
    pub(crate) fn attest(&mut self, rank: usize, Witness { point, cost, is_solution }: Witness) {
        if !self.prepared.presolved.restores_closely(&point) {
            return;
        }
        let member = &mut self.members[rank];
        (member.certified, member.exact_cost) = (is_solution, Some(cost));
        let Member { id, isolation, cost: shown, kin, index, verified_index, .. } = *member;
        let error = |value: f64| (value - cost.clamp(value)).abs();
        if error(shown) > TIE * shown.abs()
            && let Some(moved) = self.admit(self.prepared.to_scaled(&point), point, isolation)
            && error(moved.cost) < error(shown)
        {
            self.members.remove(rank);
            if is_solution || self.rank_of(&moved.scaled).is_none() {
                self.rank(Member {
                    id,
                    certified: is_solution,
                    exact_cost: Some(cost),
                    kin,
                    index,
                    verified_index,
                    ..moved
                });
            }
        }
    }

    /// Puts a member in a class, whose index it takes if that is known.
    pub(crate) fn relate(&mut self, id: usize, kin: Kin, index: Option<usize>) {
        for member in self.members.iter_mut().filter(|member| member.id == id) {
            (member.kin, member.index) = (Some(kin), index.or(member.index));
        }
    }

    pub(crate) fn set_index(&mut self, class: usize, index: usize) {
        let members = self.members.iter_mut().filter(|member| member.class() == class);
        members.for_each(|member| member.index = Some(index));
    }

    pub(crate) fn set_verified_index(&mut self, rank: usize, index: Option<usize>) {
        self.members[rank].verified_index = index;
    }

    /// The distance, relative to its size, within which a point is this member.
    pub(crate) fn precision(&self, member: &Member) -> f64 {
        match member.isolation {
            Isolation::Regular if self.prepared.is_determined() => SAME_POINT,
            _ => SAME_MINIMIZER,
        }
    }

    pub(crate) fn remove(&mut self, rank: usize) {
        self.members.remove(rank);
    }

    /// Keeps the `count` lowest members.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.members.truncate(count);
    }

    /// Adds a candidate, unless it is known or infeasible.
    pub(crate) fn insert(&mut self, candidate: Candidate) -> Insertion {
        if let Some(rank) = self.rank_of(&candidate.scaled) {
            return Insertion::Known(rank);
        }
        self.check(candidate).map_or(Insertion::Rejected, |member| self.insert_checked(member))
    }

    /// [`insert`](Self::insert) for many candidates, which are checked side by side. Returns the id of
    /// each that is now a member.
    pub(crate) fn insert_all(
        &mut self,
        candidates: Vec<Candidate>,
        monitor: &Monitor,
    ) -> Vec<Option<usize>> {
        let check = |candidate| (!monitor.should_stop()).then(|| self.check(candidate)).flatten();
        let checked: Vec<Option<Member>> = candidates.into_par_iter().map(check).collect();
        let mut insert = |member: Member| match self
            .rank_of(&member.scaled)
            .map_or_else(|| self.insert_checked(member), Insertion::Known)
        {
            Insertion::New(rank) | Insertion::Known(rank) => Some(self.members[rank].id),
            Insertion::Rejected => None,
        };
        checked.into_iter().map(|member| insert(member?)).collect()
    }

    fn insert_checked(&mut self, member: Member) -> Insertion {
        match self.members.iter().position(|known| self.blurs_into(known, &member)) {
            Some(rank) => Insertion::Known(rank),
            None => self.place(member),
        }
    }

    /// Adds a candidate that is proven to differ from every member, however near it lies.
    pub(crate) fn insert_distinct(&mut self, candidate: Candidate) -> Insertion {
        self.check(candidate).map_or(Insertion::Rejected, |member| self.place(member))
    }

    /// Takes out the members that pass a test, and [sets them aside](Self::set_aside).
    pub(crate) fn set_aside_where(&mut self, test: impl Fn(&Member) -> bool) {
        let taken = Vec::from_iter(self.members.extract_if(.., |member| test(member)));
        for Member { scaled, isolation, .. } in taken {
            self.set_aside(Candidate { scaled, isolation });
        }
    }

    /// Remembers a candidate for [`readmit`](Self::readmit), if it is feasible but for the rounding
    /// of the data.
    pub(crate) fn set_aside(&mut self, candidate: Candidate) {
        let is_allowed = |m: Member| borderline::is_allowed(self.prepared, &m.point, &m.scaled);
        if self.check(candidate.clone()).is_some_and(is_allowed) {
            self.set_aside.push(candidate);
        }
    }

    /// Adds the candidates that were set aside and are missing from the first k members. Returns the
    /// lowest cost among them.
    pub(crate) fn readmit(&mut self, k: usize) -> Option<f64> {
        let mut costs = Vec::new();
        for candidate in std::mem::take(&mut self.set_aside) {
            let Some(member) = self.check(candidate) else { continue };
            let is_known = self.members.iter().any(|known| is_near(&known.scaled, &member.scaled));
            let is_lower =
                |last: &Member| member.cost < last.cost && !self.is_level(last.cost, member.cost);
            if !is_known && self.members.get(k - 1).is_none_or(is_lower) {
                costs.push(member.cost);
                self.place(member);
            }
        }
        costs.into_iter().reduce(f64::min)
    }

    /// The rank of the member at a scaled point.
    pub(crate) fn rank_of(&self, scaled: &[f64]) -> Option<usize> {
        ranking::find(&self.members, scaled, SAME_POINT)
    }

    /// The rank of the member that is not regular, and that a minimiser here would be taken for.
    pub(crate) fn blurred_rank_of(&self, scaled: &[f64]) -> Option<usize> {
        let cost = self.prepared.scaled().objective().rounded_value(scaled, &mut Vec::new()).value;
        let cost = cost * self.prepared.scaling.cost_unit;
        self.members.iter().position(|member| match member.isolation {
            Isolation::Regular => false,
            Isolation::Singular => is_near(&member.scaled, scaled),
            Isolation::Continuum => self.is_level(member.cost, cost),
        })
    }

    /// Whether two costs agree as well as those of singular solutions can.
    pub(crate) fn is_level(&self, a: f64, b: f64) -> bool {
        (a - b).abs() <= 1e-8 * a.abs() + 1e-12 * self.prepared.scaling.cost_unit.min(1.0)
    }

    fn check(&self, Candidate { scaled, isolation }: Candidate) -> Option<Member> {
        let point = self.prepared.to_user(&scaled);
        self.admit(scaled, point, isolation)
    }

    /// The member at a point, unless that is not feasible.
    fn admit(&self, scaled: Vec<f64>, mut point: Vec<f64>, isolation: Isolation) -> Option<Member> {
        let problem = self.prepared.problem;
        if !max_norm(&point).is_finite()
            || self.prepared.scaled().residual_at(&scaled) > MAX_RESIDUAL
            || self.is_near_miss(&scaled, isolation)
            || self.is_undefined(&scaled, isolation)
        {
            return None;
        }
        // Adding zero turns −0 into 0.
        point.iter_mut().zip(problem.bounds()).for_each(|(x, bounds)| *x = bounds.clamp(*x) + 0.0);
        let residual = problem.residual_at(&point);
        let cost = problem.sense().sign() * problem.objective().written_value(&point);
        let (id, certified, exact_cost, kin, index, verified_index) = Default::default();
        let member = Member {
            id,
            scaled,
            point,
            cost,
            residual,
            isolation,
            certified,
            exact_cost,
            kin,
            index,
            verified_index,
        };
        (cost.is_finite() && residual <= MAX_RESIDUAL).then_some(member)
    }

    /// Whether the enclosure of a constraint shows that it fails all around a point, however small
    /// its residual there.
    fn is_near_miss(&self, scaled: &[f64], isolation: Isolation) -> bool {
        let radius = match isolation {
            _ if scaled.len() > MAX_ENCLOSED => return false,
            Isolation::Regular => SAME_MINIMIZER * max_norm(scaled).max(1e-3),
            _ => 0.1 * probe_radius(scaled),
        };
        let (problem, mut results) = (self.prepared.scaled(), Vec::new());
        let mut range =
            |p: &Polynomial| p.value_in(|i| Interval::around(scaled[i], radius), &mut results);
        problem.equalities().iter().any(|h| !range(h).contains(0.0))
            || problem.inequalities().iter().any(|g| range(g).upper() < 0.0)
    }

    /// Whether a point may be, to its precision, one at which a function is undefined.
    fn is_undefined(&self, scaled: &[f64], isolation: Isolation) -> bool {
        let (share, floor) = match isolation {
            _ if scaled.len() > MAX_ENCLOSED => return false,
            _ if !self.prepared.is_determined() => (SAME_POINT, SAME_POINT),
            Isolation::Singular => (0.0, 0.1 * probe_radius(scaled)),
            _ => (SAME_MINIMIZER, POINT_ROUNDING),
        };
        is_at_pole(self.prepared, scaled, share, floor)
    }

    /// Whether two solutions are the same, though not to full precision. Those on continua are told
    /// apart by their cost alone.
    fn blurs_into(&self, a: &Member, b: &Member) -> bool {
        match [a.isolation, b.isolation] {
            [Isolation::Regular, Isolation::Regular] => {
                let reach = SAME_MINIMIZER * max_norm(&a.scaled).max(1.0);
                !self.prepared.is_determined() && max_distance(&a.scaled, &b.scaled) <= reach
            }
            kinds
                if kinds.contains(&Isolation::Continuum)
                    && !kinds.contains(&Isolation::Regular) =>
            {
                self.is_level(a.cost, b.cost)
            }
            _ => is_near(&a.scaled, &b.scaled),
        }
    }

    fn place(&mut self, mut member: Member) -> Insertion {
        member.id = self.inserted;
        self.inserted += 1;
        Insertion::New(self.rank(member))
    }

    /// Puts a member in its place. It is tied with one whose cost lies in the enclosure of its own.
    fn rank(&mut self, mut member: Member) -> usize {
        let reach =
            TIE * member.cost.abs() + POINT_ROUNDING * self.prepared.scaling.cost_unit.min(1.0);
        let distance = |cost: &f64| (cost - member.cost).abs();
        let costs = self.members.iter().map(|known| known.cost);
        let nearest = costs.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        if let Some(cost) = nearest.filter(|cost| *cost != member.cost && distance(cost) <= reach)
            && self.cost_range(&member).contains(cost)
        {
            member.cost = cost;
        }
        ranking::insert(&mut self.members, member)
    }

    /// Holds the cost of every point that differs from a member's only by rounding.
    fn cost_range(&self, member: &Member) -> Interval {
        let radius = POINT_ROUNDING * max_norm(&member.scaled);
        let cost = self.prepared.scaled().objective();
        // A coordinate as short as 0 or 1 has not been rounded.
        let is_short = |x: f64| f64::from(x as f32) == x;
        let radius = |x: f64| if is_short(x) { 0.0 } else { radius };
        let around = |i: usize| Interval::around(member.scaled[i], radius(member.scaled[i]));
        let spread =
            cost.value_in(around, &mut Vec::new()).radius() * self.prepared.scaling.cost_unit;
        Interval::around(member.cost, spread)
    }
}

/// Whether two points are within the precision of a singular solution.
fn is_near(a: &[f64], b: &[f64]) -> bool {
    max_distance(a, b) <= 0.1 * probe_radius(a)
}
