//! What a search is asked for, and what it reports.

use super::estimate::Bound;
use crate::candidates::orbits::Quota;
use crate::sdp::Backend;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    pub(crate) quota: Quota,
    pub(crate) seed: u64,
    /// The starts of the runs that this one goes on from, which it does not draw again.
    pub(crate) earlier_starts: u64,
    pub(crate) thoroughness: f64,
    pub(crate) backend: &'a Arc<dyn Backend>,
}

/// What a search reports besides its solutions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    pub(crate) statistics: Statistics,
    /// Scaled points through which SQP ran off towards infinity.
    pub(crate) escapes: Vec<Vec<f64>>,
    /// A relaxation's, on the user's cost.
    pub(crate) bound: Option<Bound>,
}

/// How much work a search did, and how well that supports its list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The starts of local solvers.
    pub starts: u64,
    /// Their Newton and SQP iterations.
    pub iterations: u64,
    /// How often the listed solution that was met least was met. Symmetric solutions share their hits.
    pub fewest_hits: u64,
    /// The search's verdict on its list, unless there was no search or the verdict was not saved.
    pub support: Option<Support>,
}

/// The evidence for a list that is not proven, from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Support {
    /// The indices of the solutions found show that there is another, which may belong in the list.
    Incomplete,
    /// The search was stopped or gave up before its list had settled.
    Weak,
    /// The list had stopped changing, and each solution in it was reached several times.
    Settled,
    /// Besides, the indices of all solutions found add up as degree theory demands.
    Balanced,
}

impl fmt::Display for Support {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Incomplete => "incomplete: the indices show that a solution is missing",
            Self::Weak => "weak: the search ended before the list had settled",
            Self::Settled => "settled",
            Self::Balanced => "settled, and the indices add up",
        })
    }
}
