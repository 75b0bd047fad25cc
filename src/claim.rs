//! The one place that decides what a result claims: its status, its bound and its gap.
//!
//! The solvers hand in two kinds of fact. Each listed member may carry an enclosure of the cost of an
//! exact solution, or of a feasible point, that lies at it. The [`Evidence`] says what has been
//! ruled out. No floating-point estimate makes a list proven.

use crate::candidates::pool::Member;
use std::fmt;

/// The gap at a value that is zero, or no larger than this. It shrinks with an objective whose
/// coefficients are all below 1, and never grows.
const FLOOR: f64 = 1e-12;

/// What has been shown about a list. It never claims more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// No solution outside the list is better than the last one listed, within the proof's gap; with
    /// fewer than k listed, there are no more. And each listed solution is
    /// [certified](crate::Solution::is_certified) or, at a degenerate global optimum, lies at a
    /// feasible point within the gap of it.
    ///
    /// This holds everywhere, or in a box that the user or the model stated.
    Proven,
    /// The solutions have passed floating-point checks, and better ones may exist.
    BestFound,
    /// A certificate shows that there is no feasible point.
    Infeasible,
    /// A certificate shows that the objective has no bound on the feasible set.
    Unbounded,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proven => "proven",
            Self::BestFound => "best found",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
        })
    }
}

/// Where a proof's region comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coverage {
    /// The proof holds everywhere: the problem's bounds and constraints leave nothing outside it.
    Everywhere,
    /// The box was given with [`Options::region`](crate::proof::Options::region).
    Given,
    /// The box is the [model's default](crate::Model::prove_within), widened to hold the list.
    ModelDefault,
    /// Some variable has no bound that could be derived, and the proof chose one. Better solutions
    /// may lie beyond it, so the list is not proven.
    Assumed,
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Everywhere => "everywhere",
            Self::Given => "only within the given box",
            Self::ModelDefault => "only within the model's default box",
            Self::Assumed => "only within an assumed box",
        })
    }
}

/// What is known of the solutions that are not listed. Bounds are on the cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Evidence {
    Nothing,
    /// A relaxation's bound, computed in floating point.
    Estimate {
        bound: f64,
        assumes_scale: bool,
    },
    /// Verified: none of them in the region lies below `bound`, which is infinite if there is none.
    /// Nor does any feasible point there lie below both it and the first solution.
    Exclusion {
        bound: f64,
        coverage: Coverage,
    },
    /// Verified: the cost falls without end along a feasible half-line.
    Ray,
}

impl Evidence {
    /// That there is no feasible point.
    pub(crate) const EMPTY: Self = Self::everywhere(f64::INFINITY);

    pub(crate) const fn everywhere(bound: f64) -> Self {
        Self::Exclusion { bound, coverage: Coverage::Everywhere }
    }
}

/// How far below a listed value a solution may go unlisted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    gap: f64,
    floor: f64,
}

impl Tolerance {
    /// `gap` is relative, and `cost_unit` is the size of the objective's largest coefficient.
    pub(crate) fn new(gap: f64, cost_unit: f64) -> Self {
        Self { gap, floor: FLOOR * cost_unit.min(1.0) }
    }

    pub(crate) fn slack(self, member: &Member) -> f64 {
        if self.is_zero(member) { self.floor } else { self.gap * member.cost.abs() }
    }

    /// A level that the exact value of a solution of about this cost does not pass.
    pub(crate) fn just_above(self, cost: f64) -> f64 {
        cost + (self.gap.max(1e-9) * cost.abs()).max(self.floor)
    }

    /// A bound that proves a list which ends with these members. It leaves a little of the gap, for
    /// rounding and for the last digits in which a resumed proof differs.
    pub(crate) fn cutoff(self, listed: &[Member]) -> f64 {
        listed.last().map_or(f64::INFINITY, |last| highest(listed) - 0.999 * self.slack(last))
    }

    /// The gap between a bound and a list: relative, or a plain difference where that ends at zero.
    fn gap(self, listed: &[Member], bound: f64) -> Option<f64> {
        let last = listed.last()?;
        let unit = if self.is_zero(last) { 1.0 } else { last.cost.abs() };
        Some((highest(listed) - bound).max(0.0) / unit).filter(|gap| gap.is_finite())
    }

    /// Whether a bound is within the gap of a list.
    pub(crate) fn is_met(self, listed: &[Member], bound: f64) -> bool {
        let limit = |last| if self.is_zero(last) { self.floor } else { self.gap };
        self.gap(listed, bound).zip(listed.last()).is_some_and(|(gap, last)| gap <= limit(last))
    }

    fn is_zero(self, member: &Member) -> bool {
        member.cost.abs() <= self.floor
    }
}

/// The highest cost, shown or exact, of some members.
fn highest(listed: &[Member]) -> f64 {
    let upper = |m: &Member| m.exact_cost.map_or(m.cost, |exact| exact.upper().max(m.cost));
    listed.iter().map(upper).fold(f64::NEG_INFINITY, f64::max)
}

/// What a result says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Claim {
    pub(crate) status: Status,
    /// On the cost of every solution that is not listed.
    pub(crate) bound: Option<f64>,
    pub(crate) assumes_scale: bool,
    pub(crate) gap: Option<f64>,
}

impl Claim {
    /// The claim for a list of at most `k` members.
    pub(crate) fn new(
        listed: &[Member],
        k: usize,
        evidence: Evidence,
        tolerance: Tolerance,
    ) -> Self {
        let none = Self { status: Status::BestFound, bound: None, assumes_scale: false, gap: None };
        let (bound, coverage) = match evidence {
            Evidence::Nothing => return none,
            Evidence::Ray => return Self { status: Status::Unbounded, ..none },
            Evidence::Estimate { bound, assumes_scale } => {
                return Self { bound: Some(bound), assumes_scale, ..none };
            }
            Evidence::Exclusion { bound, coverage } => (bound, coverage),
        };
        let none_is_missing =
            bound == f64::INFINITY || (listed.len() == k && tolerance.is_met(listed, bound));
        let all_exist = listed.iter().all(|member| exists(member, listed, bound, tolerance));
        let status = match (none_is_missing && all_exist, coverage, listed.is_empty()) {
            (true, Coverage::Everywhere, true) => Status::Infeasible,
            (true, Coverage::Given, _) => Status::Proven,
            (true, Coverage::Everywhere | Coverage::ModelDefault, false) => Status::Proven,
            _ => Status::BestFound,
        };
        // With nothing left unlisted any bound holds, and the last value is what users expect.
        let last = listed.last().filter(|_| bound == f64::INFINITY);
        let shown = Some(last.map_or(bound, |last| last.cost)).filter(|bound| bound.is_finite());
        let assumes_scale = shown.is_some() && coverage == Coverage::Assumed;
        Self { status, bound: shown, assumes_scale, gap: tolerance.gap(listed, bound) }
    }
}

/// Whether a member's value is, within the gap, that of an exact solution; or that of a feasible
/// point which no other feasible point is lower than by more than the gap.
fn exists(member: &Member, listed: &[Member], bound: f64, tolerance: Tolerance) -> bool {
    let Some(exact) = member.exact_cost else { return false };
    let others = listed.iter().filter(|other| other.certified).filter_map(|other| other.exact_cost);
    let least = others.map(|cost| cost.lower()).fold(bound, f64::min);
    (exact - member.cost.into()).magnitude() <= tolerance.slack(member)
        && (member.certified || tolerance.is_met(std::slice::from_ref(member), least))
}
