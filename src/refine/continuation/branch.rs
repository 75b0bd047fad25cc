//! What a continuation returns.

use crate::Stop;
use std::fmt;

/// Something that happens at a point of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Event {
    /// The parameter turns round.
    Fold,
    /// Another branch crosses: the determinant changes sign with no fold.
    Bifurcation,
}

/// Why a branch ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum End {
    /// It reached the target.
    Reached,
    /// It turned at a fold and ran back to its first parameter value, or to
    /// [`retreat_to`](super::Options::retreat_to).
    TurnedBack,
    /// No further step converged.
    Stalled,
    /// The solution grew without bound.
    Diverged,
    /// The limit on steps was reached.
    StepLimit,
    /// Newton's method found no solution from the start, so the branch is empty.
    NoStart,
    /// The time limit or a cancellation came first.
    Interrupted,
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Reached => "reached its target",
            Self::TurnedBack => "turned back",
            Self::Stalled => "stalled",
            Self::Diverged => "diverged",
            Self::StepLimit => "reached the step limit",
            Self::NoStart => "has no first solution",
            Self::Interrupted => "was interrupted",
        })
    }
}

/// One solution on a branch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BranchPoint {
    /// The parameter's value.
    pub parameter: f64,
    /// The unknowns' values, by index.
    pub values: Vec<f64>,
    /// The objective there.
    pub objective: f64,
    /// What happens there, if anything.
    pub event: Option<Event>,
}

/// Solutions along a curve, in the order in which they were met.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    points: Vec<BranchPoint>,
    end: End,
    stop: Stop,
}

impl Branch {
    pub(super) fn new(points: Vec<BranchPoint>, end: End, stop: Stop) -> Self {
        Self { points, end, stop: if end == End::Interrupted { stop } else { Stop::Done } }
    }

    /// Every point, events included.
    pub fn points(&self) -> &[BranchPoint] {
        &self.points
    }

    /// The last point that was reached.
    pub fn last(&self) -> Option<&BranchPoint> {
        self.points.last()
    }

    /// The solution at the target, if the branch got there.
    pub fn solution(&self) -> Option<&BranchPoint> {
        self.last().filter(|_| self.is_at_target())
    }

    /// The points at exactly this value, which [`visit`](super::Options::visit) asks for.
    pub fn at(&self, parameter: f64) -> impl Iterator<Item = &BranchPoint> {
        self.points.iter().filter(move |point| point.parameter == parameter)
    }

    /// The folds, or the bifurcations.
    pub fn events(&self, event: Event) -> impl Iterator<Item = &BranchPoint> {
        self.points.iter().filter(move |point| point.event == Some(event))
    }

    /// Whether the target was reached.
    pub fn is_at_target(&self) -> bool {
        self.end == End::Reached
    }

    /// Why the branch ends.
    pub fn end(&self) -> End {
        self.end
    }

    /// Whether a time limit or cancellation cut the run short.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}
