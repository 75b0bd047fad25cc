//! The box that a proof covers: derived where that is possible, and otherwise stated.

use super::outside::Outside;
use super::task::Task;
use crate::Monitor;
use crate::claim::Coverage;
use crate::interval::Interval;
use crate::linalg::vector::max_norm;
use crate::problem::{Bounds, Problem};
use std::iter::zip;

/// An assumed box reaches this many times as far as the listed solutions and the derived bounds.
const ASSUMED_REACH: f64 = 100.0;

/// A bounded box of the task's unknowns.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub(super) coverage: Coverage,
    /// Holds every feasible point below the cutoff. It may be unbounded.
    derived: Vec<Interval>,
    /// The coverage and the limits that are left if the assumed ones can be dropped.
    stated: (Coverage, Vec<Interval>),
    /// The ends that are no consequence of the problem; infinite where there is none.
    pub(super) limits: Vec<Interval>,
    /// What lies in both, if anything does.
    pub(super) ranges: Option<Vec<Interval>>,
    /// The distance from 0 of each assumed limit.
    reach: f64,
}

impl Region {
    /// `listed` holds the solutions so far, in the user's variables.
    pub(super) fn new(
        task: &Task<'_>,
        given: Option<&[Bounds]>,
        listed: &[&[f64]],
        cutoff: f64,
    ) -> Self {
        let bounds: Vec<Interval> = task.problem.bounds().iter().map(|&b| b.into()).collect();
        let mut limits = vec![Interval::ENTIRE; task.unknowns()];
        let mut coverage = Coverage::Everywhere;
        let Some(derived) = task.confine(bounds.clone(), cutoff) else {
            let (derived, stated) = (limits.clone(), (coverage, limits.clone()));
            return Self { coverage, derived, stated, limits, ranges: None, reach: 0.0 };
        };
        let stated = given.map_or_else(
            || model_default(task.problem, listed),
            |ranges| ranges.iter().map(|&range| range.into()).collect(),
        );
        // A range stated for an eliminated variable counts where nothing else bounds an unknown.
        let within = zip(&bounds, &stated).map(|(a, &b)| a.intersection(b)).collect::<Option<_>>();
        let implied = within.and_then(|ranges| task.confine(ranges, f64::INFINITY));
        for (i, &variable) in task.presolved.kept.iter().enumerate() {
            let is_open =
                derived[i].intersection(stated[variable]).is_some_and(|r| !r.is_bounded());
            let wanted = implied.as_ref().filter(|_| is_open).map_or(stated[variable], |r| r[i]);
            limits[i] = binding_ends(wanted, derived[i]);
            if limits[i] != Interval::ENTIRE {
                coverage = if given.is_some() { Coverage::Given } else { Coverage::ModelDefault };
            }
        }
        let stated = (coverage, limits.clone());
        let ends = derived.iter().chain(&limits).flat_map(|range| [range.lower(), range.upper()]);
        let sizes = ends.filter(|end| end.is_finite()).chain(listed.iter().map(|x| max_norm(x)));
        let size = sizes.fold(1.0, |size, end| end.abs().max(size));
        let reach = 10_f64.powi((ASSUMED_REACH * size).log10().ceil().min(308.0) as i32);
        for (limit, derived) in zip(&mut limits, &derived) {
            let lower =
                if limit.lower().max(derived.lower()).is_finite() { limit.lower() } else { -reach };
            let upper =
                if limit.upper().min(derived.upper()).is_finite() { limit.upper() } else { reach };
            if Interval::between(lower, upper) != *limit {
                (*limit, coverage) = (Interval::between(lower, upper), Coverage::Assumed);
            }
        }
        let ranges = zip(&derived, &limits).map(|(a, &b)| a.intersection(b)).collect();
        Self { coverage, derived, stated, limits, ranges, reach }
    }

    /// Drops the assumed limits, if about `budget` operations show that beyond them no solution
    /// costs at most `cutoff`, and no feasible point at most `lowest`, unless that is known.
    pub(super) fn extend(
        &mut self,
        task: &Task<'_>,
        cutoff: f64,
        lowest: Option<f64>,
        budget: f64,
        monitor: &Monitor,
    ) {
        if self.coverage != Coverage::Assumed || self.reach >= 1e300 {
            return;
        }
        let within = zip(&self.derived, &self.stated.1).map(|(a, &b)| a.intersection(b));
        let is_empty = |problem, cutoff, ranges: &[Interval]| {
            Outside { reach: self.reach, budget, monitor }.is_empty(problem, ranges, cutoff)
        };
        let mut stationary = task.enclosed.clone();
        stationary.require_zero(task.conditions.free_stationarity());
        let is_stricter =
            stationary.functions.equalities.len() > task.enclosed.functions.equalities.len();
        let is_closed = within.collect::<Option<Vec<_>>>().is_none_or(|ranges| {
            let has_higher = is_stricter && lowest.is_none_or(|lowest| lowest < cutoff);
            let by_stationarity = has_higher
                && is_empty(&stationary, cutoff, &ranges)
                && lowest.is_none_or(|lowest| is_empty(&task.enclosed, lowest, &ranges));
            by_stationarity || is_empty(&task.enclosed, cutoff, &ranges)
        });
        if is_closed {
            (self.coverage, self.limits) = self.stated.clone();
        }
    }

    /// The task's bounds, with the limits as further ones.
    pub(super) fn bounds(&self, task: &Task<'_>) -> Vec<Bounds> {
        zip(task.presolved.problem.bounds(), &self.limits).map(|(&b, &l)| limited(b, l)).collect()
    }

    /// The covered range of each of the user's variables: no wider than a `given` one, if all is
    /// covered.
    pub(super) fn in_user_terms(&self, task: &Task<'_>, given: Option<&[Bounds]>) -> Vec<Bounds> {
        let mut bounds = task.problem.bounds().to_vec();
        if self.coverage != Coverage::Everywhere {
            zip(&task.presolved.kept, &self.limits)
                .for_each(|(&i, &l)| bounds[i] = limited(bounds[i], l));
        } else if let Some(given) = given {
            zip(&mut bounds, given).for_each(|(b, &range)| *b = limited(*b, range.into()));
        }
        bounds
    }
}

/// The common part, or the limits themselves if there is none.
fn limited(bounds: Bounds, limits: Interval) -> Bounds {
    limits.intersection(bounds.into()).unwrap_or(limits).into()
}

/// The ends of `wanted` that cut something off `derived`.
fn binding_ends(wanted: Interval, derived: Interval) -> Interval {
    let lower = if wanted.lower() > derived.lower() { wanted.lower() } else { f64::NEG_INFINITY };
    let upper = if wanted.upper() < derived.upper() { wanted.upper() } else { f64::INFINITY };
    Interval::between(lower, upper)
}

/// The model's own ranges, all widened by the least whole factor that makes them hold the list.
pub(super) fn model_default(problem: &Problem, listed: &[&[f64]]) -> Vec<Interval> {
    let mut ranges = vec![Interval::ENTIRE; problem.variable_count()];
    let hints = &problem.hints().proof_bounds;
    hints.iter().for_each(|(&i, &range)| ranges[i] = range.into());
    let stretch = |(range, x): (&Interval, &f64)| (x - range.midpoint()).abs() / range.radius();
    let stretches = listed.iter().flat_map(|point| zip(&ranges, *point).map(stretch));
    let factor = stretches.filter(|stretch| stretch.is_finite()).fold(1.0, f64::max).ceil();
    for range in ranges.iter_mut().filter(|range| factor > 1.0 && range.is_bounded()) {
        *range = Interval::around(range.midpoint(), factor * range.radius());
    }
    ranges
}
