//! The user's problem as the proof sees it: presolved exactly, and enclosed in intervals.

use super::boxes::propagate;
use crate::Monitor;
use crate::candidates::prepared::Prepared;
use crate::certify::Conditions;
use crate::interval::Interval;
use crate::problem::{Elimination, Functions, Presolved, Problem};

/// A minimisation whose feasible points correspond one to one to the user's.
#[derive(Debug)]
pub(super) struct Task<'a> {
    pub(super) problem: &'a Problem,
    pub(super) presolved: Presolved,
    pub(super) functions: Functions<Interval>,
    /// In the user's variables.
    original: Functions<Interval>,
    pub(super) conditions: Conditions,
}

impl<'a> Task<'a> {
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
        let functions =
            presolved.exact(monitor)?.map(|polynomial| polynomial.map(Interval::enclosing));
        let conditions = Conditions::new(&functions, presolved.problem.bounds());
        let original = problem.minimization().expand(monitor)?.map(|p| p.map(Interval::enclosing));
        Some(Self { problem, presolved, functions, original, conditions })
    }

    pub(super) fn unknowns(&self) -> usize {
        self.presolved.kept.len()
    }

    /// Whether there are as many equations as unknowns, so that feasible points are as a rule isolated.
    pub(super) fn is_determined(&self) -> bool {
        self.functions.equalities.len() >= self.unknowns()
    }

    /// A box of the unknowns that holds every feasible point of cost at most `cutoff` within a box
    /// of the user's variables. `None` if there is none.
    pub(super) fn confine(&self, mut ranges: Vec<Interval>, cutoff: f64) -> Option<Vec<Interval>> {
        propagate(&self.original, cutoff, &mut ranges)?;
        let kept = self.presolved.kept.iter().zip(self.presolved.problem.bounds());
        let mut ranges: Vec<Interval> = kept
            .map(|(&i, &bounds)| ranges[i].intersection(bounds.into()))
            .collect::<Option<_>>()?;
        propagate(&self.functions, cutoff, &mut ranges)?;
        Some(ranges)
    }
}
