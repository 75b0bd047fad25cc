//! When a search stops.
//!
//! It stops once each listed solution has been reached often, and the list has not changed for a set
//! number of starts, nor for as many as it took to find. Failing that, it gives up after a longer time
//! without a change. Work is counted in estimated operations, never in seconds, so a run repeats exactly.

use super::request::{Statistics, Support};
use rustc_hash::FxHashMap;

/// The hits wanted on each runner-up.
const RUNNER_UP_HITS: f64 = 2.0;
/// After this many times the quiet work, the runners-up no longer count.
const WAIVER: f64 = 8.0;

/// An amount of searching, in both measures.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    pub(super) starts: f64,
    pub(super) flops: f64,
}

impl Work {
    /// Whether either measure has reached that of `goal`.
    pub(super) fn reaches(self, goal: Self) -> bool {
        self.starts >= goal.starts || self.flops >= goal.flops
    }

    pub(super) fn since(self, earlier: Self) -> Self {
        Self { starts: self.starts - earlier.starts, flops: self.flops - earlier.flops }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self { starts: factor * self.starts, flops: factor * self.flops }
    }
}

/// The evidence that a search wants at a thoroughness of 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Demands {
    /// On each listed class.
    pub(super) hits: f64,
    /// The least work without a change to the list.
    pub(super) quiet: Work,
    /// The factor on that for a list shorter than k, which says that there is nothing more.
    pub(super) if_short: f64,
    /// The most work without a change.
    pub(super) patience: Work,
}

/// The ids of the best classes after a round.
#[derive(Clone, Debug)]
pub(super) struct Standing {
    pub(super) listed: Vec<usize>,
    pub(super) runners_up: Vec<usize>,
    pub(super) is_short: bool,
}

/// Whether the solutions found could be all, by their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Census {
    /// No theorem applies, or not all indices are known.
    Silent,
    Balanced,
    /// There must be a further solution.
    Deficient,
}

#[derive(Debug)]
pub(super) struct Rule {
    demands: Demands,
    thoroughness: f64,
    /// By class. A start that falls back on a solution it was made from is no hit.
    hits: FxHashMap<usize, u64>,
    originals: FxHashMap<usize, usize>,
    listed: Vec<usize>,
    runners_up: Vec<usize>,
    support: Support,
    pub(super) total: Work,
    iterations: u64,
    /// The total when the list last changed.
    settled: Work,
    /// The total when the runners-up last did.
    stirred: Work,
}

impl Rule {
    pub(super) fn new(demands: Demands, thoroughness: f64) -> Self {
        let (hits, originals, listed, runners_up, total, settled, stirred) = Default::default();
        Self {
            demands,
            thoroughness,
            hits,
            originals,
            listed,
            runners_up,
            stirred,
            support: Support::Weak,
            total,
            iterations: 0,
            settled,
        }
    }

    /// Takes note of one start, and of the class that it reached.
    pub(super) fn count(&mut self, hit: Option<usize>, iterations: usize, flops: f64) {
        self.total = Work { starts: self.total.starts + 1.0, flops: self.total.flops + flops };
        self.iterations += iterations as u64;
        hit.into_iter().for_each(|class| self.credit(class, 1));
    }

    /// Takes note of the list after a round, and says whether to stop.
    pub(super) fn is_met(
        &mut self,
        Standing { mut listed, runners_up, is_short }: Standing,
        census: Census,
    ) -> bool {
        listed.sort_unstable();
        listed.dedup();
        if listed != self.listed {
            (self.listed, self.settled) = (listed, self.total);
        }
        if runners_up != self.runners_up {
            (self.runners_up, self.stirred) = (runners_up, self.total);
        }
        let Demands { hits, quiet, if_short, patience } = self.demands;
        let since = self.total.since(self.settled);
        let quiet = quiet.times(
            self.thoroughness * if is_short && census != Census::Balanced { if_short } else { 1.0 },
        );
        let is_hit =
            |class: &usize, wanted: f64| self.hits_on(*class) as f64 >= wanted * self.thoroughness;
        // While new solutions turn up just above the list, others may within it.
        let is_calm = self.runners_up.iter().all(|class| is_hit(class, RUNNER_UP_HITS))
            && self.total.since(self.stirred).reaches(quiet);
        let has_settled = !self.listed.is_empty()
            && since.reaches(quiet)
            && since.starts >= self.settled.starts
            && self.listed.iter().all(|class| is_hit(class, hits))
            && (is_calm || since.reaches(quiet.times(WAIVER)));
        self.support = match census {
            Census::Deficient => Support::Incomplete,
            _ if !has_settled => Support::Weak,
            Census::Silent => Support::Settled,
            Census::Balanced => Support::Balanced,
        };
        // However dear a start is, a search that has found nothing tries a few.
        let gives_up = since.reaches(patience.times(self.thoroughness))
            && (!self.listed.is_empty() || since.starts >= 16.0);
        self.support >= Support::Settled || gives_up
    }

    pub(super) fn statistics(&self) -> Statistics {
        let hits = || self.listed.iter().map(|&class| self.hits_on(class));
        let Self { total, settled, .. } = self;
        log::debug!(
            "search: {total:?}, the list final after {settled:?}, hits {:?}",
            Vec::from_iter(hits())
        );
        Statistics {
            starts: total.starts as u64,
            iterations: self.iterations,
            fewest_hits: hits().min().unwrap_or(0),
            support: Some(self.support),
        }
    }

    /// Adds hits that a class had in an earlier search.
    pub(super) fn credit(&mut self, class: usize, hits: u64) {
        *self.hits.entry(*self.originals.get(&class).unwrap_or(&class)).or_default() += hits;
    }

    /// Counts the hits on a class, past and future, for another that has turned out to be the same.
    pub(super) fn merge(&mut self, class: usize, original: usize) {
        self.originals.insert(class, original);
        let hits = self.hits.remove(&class).unwrap_or(0);
        self.credit(original, hits);
    }

    pub(super) fn hits_on(&self, class: usize) -> u64 {
        self.hits.get(&class).copied().unwrap_or(0)
    }
}
