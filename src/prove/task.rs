//! The user's problem as the proof sees it: presolved exactly, and enclosed in intervals.

use super::boxes::propagate;
use crate::Monitor;
use crate::candidates::prepared::Prepared;
use crate::certify::Conditions;
use crate::interval::Interval;
use crate::problem::{Elimination, Enclosed, Presolved, Problem};

/// A minimisation whose feasible points correspond one to one to the user's.
#[derive(Debug)]
pub(super) struct Task<'a> {
    pub(super) problem: &'a Problem,
    pub(super) presolved: Presolved,
    pub(super) enclosed: Enclosed,
    /// In the user's variables, if they are others.
    original: Option<Enclosed>,
    pub(super) conditions: Conditions,
}

impl<'a> Task<'a> {
    /// `None` if the model cannot be expanded exactly, or the monitor says to stop.
    pub(super) fn new(prepared: &Prepared<'a>, monitor: &Monitor) -> Option<Self> {
        // Eliminating a bounded variable turns its bounds into dense rows, on which propagation is
        // weak, and spreads its products. Free variables lose nothing.
        let problem = prepared.problem;
        let lost_bounds =
            prepared.presolved.problem.inequalities().len() > problem.inequalities().len();
        let presolved = match lost_bounds {
            true => Presolved::watched(problem, Elimination::Sparse, monitor)?,
            false => prepared.presolved.clone(),
        };
        let enclosed = presolved.enclosed(monitor)?;
        (!monitor.should_stop()).then_some(())?;
        let conditions = Conditions::new(&enclosed, presolved.problem.bounds());
        let original = if presolved.definitions.is_empty() {
            None
        } else {
            let written = problem.minimization();
            Some(Enclosed::new(&written.expand(monitor)?, &written))
        };
        Some(Self { problem, presolved, enclosed, original, conditions })
    }

    pub(super) fn unknowns(&self) -> usize {
        self.presolved.kept.len()
    }

    /// Whether there are as many equations as unknowns, so that feasible points are as a rule isolated.
    pub(super) fn is_determined(&self) -> bool {
        self.enclosed.functions.equalities.len() >= self.unknowns()
    }

    /// A box of the unknowns that holds every feasible point of cost at most `cutoff` within a box
    /// of the user's variables. `None` if there is none.
    pub(super) fn confine(&self, mut ranges: Vec<Interval>, cutoff: f64) -> Option<Vec<Interval>> {
        if let Some(original) = &self.original {
            propagate(original, cutoff, &mut ranges)?;
        }
        let kept = self.presolved.kept.iter().zip(self.presolved.problem.bounds());
        let mut ranges: Vec<Interval> = kept
            .map(|(&i, &bounds)| ranges[i].intersection(bounds.into()))
            .collect::<Option<_>>()?;
        propagate(&self.enclosed, cutoff, &mut ranges)?;
        Some(ranges)
    }
}
