//! The polynomial problem that is relaxed in place of one with functions.

use crate::Problem;
use crate::interval::Interval;
use crate::problem::{Bounds, Elimination, Lifted, Presolved};
use std::borrow::Cow;

/// A minimisation whose first variables are the problem's, with a feasible point of the same cost over
/// each of the problem's. A polynomial problem is its own.
pub(crate) fn lift(problem: &Problem) -> Cow<'_, Problem> {
    if !problem.has_functions() {
        return Cow::Borrowed(problem);
    }
    // Envelopes need ranges, which some models state as inequalities.
    let mut ranges: Vec<Interval> = problem.bounds().iter().map(|&bounds| bounds.into()).collect();
    let presolved = Presolved::new(problem, Elimination::Sparse);
    for (&i, &bounds) in presolved.kept.iter().zip(presolved.problem.bounds()) {
        ranges[i] = bounds.into();
    }
    let functions = problem.minimization().map(|p| p.map(|&c| Interval::from(c)));
    let lifted = Lifted::new(functions.into(), ranges.len());
    let ranges = lifted.extend(&ranges);
    let rounded = lifted.relaxation(&ranges).map(|p| p.map(|c| c.midpoint()));
    Cow::Owned(Problem::derived(ranges.into_iter().map(Bounds::from).collect(), rounded))
}
