//! A minimisation compiled for the search over boxes, and the treatment of one box.

use super::lifting::Lifting;
use super::linear::{Linear, MAX_COLUMNS};
use super::propagate::sweep;
use crate::Monitor;
use crate::certify::Conditions;
use crate::interval::{Interval, is_inside};
use crate::poly::Polynomial;
use crate::problem::{Enclosed, Lifted};
use std::iter::zip;

/// A range this narrow, beside its own size and that of the first box, is not split.
const FINEST: f64 = 1e-14;
/// The most times that one box is relaxed and shrunk before it is split.
const MAX_ROUNDS: usize = 30;
/// The work on a function, in terms.
const LINK: usize = 20;

/// What rules a point out, besides the constraints.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Filters<'a> {
    /// Points of a higher cost are of no interest.
    pub(crate) cutoff: f64,
    /// Boxes, in the problem's variables, that hold no unlisted solution.
    pub(crate) settled: &'a [Vec<Interval>],
    /// If given, only local minimisers are of interest.
    pub(crate) conditions: Option<&'a Conditions>,
    /// Whether feasible points below the cutoff are expected, which only `conditions` can rule out.
    pub(crate) wants_every_range: bool,
    /// A point of the problem at which relaxations should be tight.
    pub(crate) best: Option<&'a [f64]>,
}

/// A box that could not be ruled out.
#[derive(Clone, Debug)]
pub(super) struct Survivor {
    pub(super) ranges: Vec<Interval>,
    pub(super) bound: f64,
    /// The relaxation's lowest point.
    pub(super) point: Vec<f64>,
    /// The variable to split, unless all are too narrow.
    pub(super) split: Option<usize>,
}

/// A cost and its constraints, in the problem's variables or in others. A box also has a range for each
/// variable that lifting its functions adds.
#[derive(Debug)]
pub(crate) struct Space {
    lifted: Lifted,
    /// Each of the problem's variables in this space's, if they differ.
    chart: Option<Vec<Polynomial<Interval>>>,
    lifting: Option<Lifting>,
    pub(super) whole: Vec<Interval>,
    /// The variables that have only two values, with those.
    two_valued: Vec<(usize, [f64; 2])>,
    /// The other variables that occur in a term of degree two or more.
    curved: Vec<usize>,
    terms: usize,
}

impl Space {
    pub(crate) fn new(
        problem: Enclosed,
        whole: Vec<Interval>,
        chart: Option<Vec<Polynomial<Interval>>>,
    ) -> Self {
        let lifted = Lifted::new(problem, whole.len());
        let (functions, whole) = (&lifted.problem.functions, lifted.extend(&whole));
        let mut two_valued: Vec<_> = lifted.problem.two_valued().collect();
        two_valued.sort_by_key(|&(i, _)| i);
        // On long products of binary variables, a linear relaxation costs more than it saves.
        let is_combinatorial =
            two_valued.len() >= whole.len() && functions.iter().any(|p| p.degree() > 2);
        let is_small = whole.len() <= MAX_COLUMNS / 2 && !whole.is_empty() && !is_combinatorial;
        let lifting = is_small.then(|| Lifting::new(functions, whole.len())).flatten();
        let monomials =
            || functions.iter().flat_map(Polynomial::terms).map(|(monomial, _)| monomial);
        let mut curved: Vec<usize> =
            monomials().filter(|m| m.degree() > 1).flat_map(|m| m.factors()).collect();
        curved.extend(lifted.links.iter().map(|link| link.argument));
        curved.sort_unstable();
        curved.dedup();
        curved.retain(|i| two_valued.binary_search_by_key(i, |&(i, _)| i).is_err());
        let terms = monomials().count() + whole.len() + 1 + LINK * lifted.links.len();
        Self { lifted, chart, lifting, whole, two_valued, curved, terms }
    }

    /// A box in the problem's variables that holds the image of one in this space's.
    pub(super) fn image(&self, ranges: &[Interval]) -> Vec<Interval> {
        match &self.chart {
            Some(chart) => chart.iter().map(|x| Interval::range_of(x, ranges)).collect(),
            None => self.own(ranges).to_vec(),
        }
    }

    /// A box without the variables of the lifting.
    pub(super) fn own<'a>(&self, ranges: &'a [Interval]) -> &'a [Interval] {
        &ranges[..self.lifted.unknowns]
    }

    /// A box with them.
    pub(super) fn extend(&self, ranges: &[Interval]) -> Vec<Interval> {
        self.lifted.extend(ranges)
    }

    /// Where to split a variable's range, given its value at the relaxation's lowest point.
    pub(super) fn cut(&self, variable: usize, range: Interval, lowest: f64) -> f64 {
        let mut links = self.lifted.links.iter().filter(|link| link.argument == variable);
        let straddles = range.lower() < 0.0 && range.upper() > 0.0;
        if straddles && links.any(|link| !link.function.is_smooth_on(Interval::ZERO)) {
            return 0.0;
        }
        // Cutting at the relaxation's point removes it; leaning to the middle keeps halves alike.
        range.clamp(0.6 * range.midpoint() + 0.4 * range.clamp(lowest))
    }

    /// Shrinks a box as far as pays, adding the operations spent to `work`. `None` if nothing of
    /// interest lies in it.
    pub(super) fn examine(
        &self,
        mut survivor: Survivor,
        filters: Filters<'_>,
        work: &mut f64,
        monitor: &Monitor,
    ) -> Option<Survivor> {
        let mut blame = Vec::new();
        if monitor.should_stop() {
            survivor.point = survivor.ranges.iter().map(|range| range.midpoint()).collect();
            survivor.split = self.choose_split(&survivor.ranges, &blame, filters);
            return Some(survivor);
        }
        let Lifted { problem, links, .. } = &self.lifted;
        let best = filters.best.filter(|_| self.chart.is_none() && !links.is_empty());
        let best = best.map(|point| self.extend(&Vec::from_iter(point.iter().map(|&x| x.into()))));
        for _ in 0..MAX_ROUNDS {
            *work += 600.0 * self.terms as f64;
            self.sift(&mut survivor, filters)?;
            survivor.point = survivor.ranges.iter().map(|range| range.midpoint()).collect();
            let Some(lifting) = &self.lifting else { break };
            let before = survivor.ranges.clone();
            let mut linear = Linear::new(lifting, &problem.functions, filters.cutoff, &before)?;
            for link in links {
                linear.link(
                    link,
                    &before,
                    best.as_ref().map(|best| best[link.argument].midpoint()),
                );
            }
            let outcome =
                linear.bound_cost(filters.cutoff, &mut survivor.ranges).and_then(|bound| {
                    survivor.bound = survivor.bound.max(bound);
                    (survivor.point, blame) = (linear.point(), linear.blame(links));
                    (survivor.bound < filters.cutoff).then_some(())?;
                    linear.tighten(&self.curved, &mut survivor.ranges, monitor)
                });
            *work += linear.simplex.work + 200.0 * lifting.size() as f64;
            outcome?;
            let share = |i: usize| match before[i].width() > self.finest(i, before[i]) {
                true => survivor.ranges[i].width() / before[i].width(),
                false => 1.0,
            };
            zip(&mut blame, 0..).for_each(|(blame, i)| *blame *= share(i));
            let volume: f64 = self.curved.iter().map(|&i| share(i).max(0.1)).product();
            if volume > 0.4 || monitor.should_stop() {
                break;
            }
        }
        self.sift(&mut survivor, filters)?;
        survivor.split = self.choose_split(&survivor.ranges, &blame, filters);
        Some(survivor)
    }

    /// The tests that need no relaxation.
    fn sift(&self, survivor: &mut Survivor, filters: Filters<'_>) -> Option<()> {
        let Survivor { ranges, bound, .. } = survivor;
        self.round(ranges)?;
        loop {
            sweep(&self.lifted.problem, &self.lifted.links, filters.cutoff, ranges)?;
            if !self.round(ranges)? {
                break;
            }
        }
        *bound = bound.max(self.lifted.problem.cost(ranges).lower());
        let image = self.image(ranges);
        if *bound >= filters.cutoff || filters.settled.iter().any(|s| is_inside(&image, s)) {
            return None;
        }
        if let Some(conditions) = filters.conditions.filter(|_| self.chart.is_none()) {
            let part = conditions.stationary_part(&image)?;
            ranges[..part.len()].copy_from_slice(&part);
        }
        Some(())
    }

    /// Shrinks the ranges of two-valued variables to their values. Returns whether one is newly fixed.
    fn round(&self, ranges: &mut [Interval]) -> Option<bool> {
        let mut has_fixed = false;
        for &(i, values) in &self.two_valued {
            let inside = values.into_iter().filter(|&value| ranges[i].contains(value));
            let new = inside.map(Interval::from).reduce(Interval::hull)?;
            has_fixed |= new.width() == 0.0 && new != ranges[i];
            ranges[i] = new;
        }
        Some(has_fixed)
    }

    fn finest(&self, variable: usize, range: Interval) -> f64 {
        FINEST * (range.magnitude() + 1e-3 * self.whole[variable].width().min(1.0))
    }

    /// The variable most to blame for the relaxation's error, or else the widest.
    fn choose_split(
        &self,
        ranges: &[Interval],
        blame: &[f64],
        filters: Filters<'_>,
    ) -> Option<usize> {
        let splittable =
            (0..ranges.len()).filter(|&i| ranges[i].width() > self.finest(i, ranges[i]));
        let breadth = |i: usize| ranges[i].width() / self.whole[i].width();
        let own = splittable.clone().filter(|&i| i < self.lifted.unknowns);
        let widest = own.max_by(|&a, &b| breadth(a).total_cmp(&breadth(b)))?;
        // The first-order tests need every range to shrink, not only those that the relaxation does.
        let lag = if filters.wants_every_range { 0.25 } else { 0.0 };
        let blamed = splittable.filter(|&i| blame.get(i).is_some_and(|&blame| blame > 0.0));
        let culprit = blamed.max_by(|&a, &b| blame[a].total_cmp(&blame[b]));
        Some(culprit.filter(|&i| breadth(i) >= lag * breadth(widest)).unwrap_or(widest))
    }
}
