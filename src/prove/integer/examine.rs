//! The treatment of one box: propagation, the relaxation and bound tightening, in turn while they pay.

use super::graph::Graph;
use super::propagate::Propagation;
use super::relaxation::Relaxation;
use crate::interval::Interval;

/// The most times that one box is relaxed before it is split.
const MAX_ROUNDS: usize = 12;

/// A box that could not be ruled out.
#[derive(Clone, Debug)]
pub(super) struct Survivor {
    pub(super) ranges: Vec<Interval>,
    /// No feasible point in it that is below the cutoff has a lower cost.
    pub(super) bound: f64,
    /// The relaxation's lowest point.
    pub(super) values: Vec<f64>,
    /// The relaxation's error in each column there. It is empty if the box was not relaxed.
    pub(super) errors: Vec<f64>,
}

/// Examines boxes against one cutoff.
#[derive(Debug)]
pub(super) struct Examiner<'a> {
    pub(super) graph: &'a Graph,
    /// The highest cost that is of interest and can occur.
    most: f64,
    /// Roughly the arithmetic operations so far.
    pub(super) work: f64,
}

impl<'a> Examiner<'a> {
    pub(super) fn new(graph: &'a Graph, cutoff: f64) -> Self {
        let below = Interval::between(f64::NEG_INFINITY, cutoff);
        let attainable = graph.lattice.and_then(|lattice| lattice.within(below));
        Self { graph, most: attainable.unwrap_or(below).upper(), work: 0.0 }
    }

    /// What is left of a box that was propagated before the `changed` columns shrank.
    pub(super) fn propagate(
        &mut self,
        ranges: Vec<Interval>,
        changed: &[usize],
    ) -> Option<Propagation<'a>> {
        let mut propagation = Propagation::new(self.graph, ranges, false);
        changed.iter().for_each(|&column| propagation.wake(column));
        self.run(&mut propagation)?;
        Some(propagation)
    }

    /// Relaxes a box. `guide` is a point near which its lowest may lie. If it `tightens`, the variables of
    /// nonlinear columns are also minimised and maximised.
    pub(super) fn examine(
        &mut self,
        mut propagation: Propagation<'a>,
        mut bound: f64,
        guide: Option<&[f64]>,
        tightens: bool,
    ) -> Option<Survivor> {
        let (graph, most) = (self.graph, self.most);
        let is_curved = |j: usize| j < graph.variables && graph.is_curved[j];
        let (mut values, mut errors) = (guide.map(<[f64]>::to_vec), Vec::new());
        for _ in 0..MAX_ROUNDS {
            let before = propagation.ranges.clone();
            bound = self.raised(bound.max(graph.cost().range(&before).lower()))?;
            let Some(mut relaxation) = Relaxation::new(graph, &before) else { break };
            let outcome = relaxation.minimize(most, values.as_deref()).and_then(|()| {
                bound = self.raised(bound.max(relaxation.bound(most, &mut propagation)?))?;
                errors = relaxation.errors();
                if tightens { relaxation.tighten(is_curved, &mut propagation) } else { Some(()) }
            });
            self.work += relaxation.work();
            outcome?;
            values = Some(relaxation.values);
            self.run(&mut propagation)?;
            let share = |j: usize| propagation.ranges[j].width() / before[j].width();
            let shares = (0..graph.variables).filter(|&j| is_curved(j)).map(share);
            let volume: f64 =
                shares.filter(|share| share.is_finite()).map(|s| s.max(0.1)).product();
            let is_cut_off = |j: usize| {
                values
                    .as_ref()
                    .is_some_and(|v| (propagation.ranges[j].clamp(v[j]) - v[j]).abs() > 1e-6)
            };
            if volume > if tightens { 0.5 } else { 0.2 } && !graph.integers().any(is_cut_off) {
                break;
            }
        }
        let ranges = propagation.ranges;
        let value =
            |j: usize| values.as_ref().map_or(ranges[j].midpoint(), |v| ranges[j].clamp(v[j]));
        Some(Survivor { values: (0..ranges.len()).map(value).collect(), ranges, bound, errors })
    }

    /// Propagates, and counts the work.
    pub(super) fn run(&mut self, propagation: &mut Propagation<'_>) -> Option<()> {
        let outcome = propagation.run(self.most);
        self.work += 100.0 * std::mem::take(&mut propagation.visits) as f64;
        outcome
    }

    /// The least cost that can occur from `bound` on, unless that is of no interest.
    pub(super) fn raised(&self, bound: f64) -> Option<f64> {
        let range = Interval::new(bound, self.most)?;
        Some(self.graph.lattice.map_or(Some(range), |lattice| lattice.within(range))?.lower())
    }
}
