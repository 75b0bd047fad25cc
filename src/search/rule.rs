//! When the search stops.
//!
//! It is *convinced* once each listed solution has been hit often, the runners-up have been hit
//! again, and the list has stood for as long as it took to find. It *gives up* once the list has
//! stood for a fixed patience. Work is counted in estimated operations, never in seconds, so a run
//! repeats exactly.

use crate::candidates::pool::Member;
use rustc_hash::FxHashMap;

/// The hits wanted on each listed solution: a third of the unknowns, within this range. The more
/// unknowns, the more the basins differ in size, and the less one solution says of another.
const HITS: [f64; 2] = [8.0, 13.0];
/// The hits wanted on each runner-up.
const RUNNER_UP_HITS: f64 = 2.0;

/// An amount of searching, in both measures.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    pub(super) starts: f64,
    pub(super) flops: f64,
}

impl Work {
    /// Whether either measure has reached that of `goal`.
    fn reaches(self, goal: Self) -> bool {
        self.starts >= goal.starts || self.flops >= goal.flops
    }

    fn times(self, factor: f64) -> Self {
        Self { starts: factor * self.starts, flops: factor * self.flops }
    }
}

#[derive(Debug)]
pub(super) struct Rule {
    k: usize,
    thoroughness: f64,
    wanted_hits: f64,
    /// The least that a list must have stood for the search to be convinced.
    probation: Work,
    patience: Work,
    /// By member id. A start that falls back on a solution it was made from is no hit.
    hits: FxHashMap<usize, u64>,
    listed: Vec<usize>,
    /// Whether the rule was last met by evidence, and not by running out of patience.
    pub(super) convinced: bool,
    pub(super) total: Work,
    /// The total when the list last changed.
    settled: Work,
}

impl Rule {
    /// `sifted` says that inequalities pick the solutions out of the roots. Solutions are then poor
    /// guides to each other, and the probation is longer.
    pub(super) fn new(k: usize, unknowns: usize, sifted: bool, thoroughness: f64) -> Self {
        let (size, wanted) = (unknowns as f64 + 5.0, k.min(5) as f64);
        let probation =
            Work { starts: if sifted { 1000.0 } else { 60.0 } * size, flops: 1e9 * wanted };
        let patience = Work { starts: 100.0 * size * size, flops: 1.5e10 * wanted };
        Self {
            k,
            thoroughness,
            wanted_hits: (unknowns as f64 / 3.0).clamp(HITS[0], HITS[1]),
            probation: probation.times(thoroughness),
            patience: patience.times(thoroughness),
            hits: FxHashMap::default(),
            listed: Vec::new(),
            convinced: false,
            total: Work::default(),
            settled: Work::default(),
        }
    }

    pub(super) fn count_hit(&mut self, id: usize) {
        *self.hits.entry(id).or_default() += 1;
    }

    /// The hits on the listed solution that has fewest.
    pub(super) fn fewest_hits(&self) -> u64 {
        self.listed.iter().map(|&id| self.hits_on(id)).min().unwrap_or(0)
    }

    /// Takes note of the pool after a round, and says whether to stop.
    pub(super) fn is_met(&mut self, members: &[Member]) -> bool {
        let listed = members.iter().take(self.k).map(|member| member.id);
        if !listed.clone().eq(self.listed.iter().copied()) {
            (self.listed, self.settled) = (listed.collect(), self.total);
        }
        let quiet = Work {
            starts: self.total.starts - self.settled.starts,
            flops: self.total.flops - self.settled.flops,
        };
        // However dear a start is, a search that has found nothing tries a few.
        let gives_up =
            quiet.reaches(self.patience) && (!members.is_empty() || quiet.starts >= 16.0);

        // A short list is a claim that there is nothing more, which needs more evidence.
        let probation = self.probation.times(if members.len() < self.k { 8.0 } else { 1.0 });
        let hit = |member: &Member, wanted: f64| {
            self.hits_on(member.id) as f64 >= wanted * self.thoroughness
        };
        let mut runners_up = members.iter().skip(self.k).take(self.k.saturating_sub(1));
        self.convinced = !members.is_empty()
            && quiet.reaches(probation)
            && quiet.starts >= self.settled.starts
            && members.iter().take(self.k).all(|member| hit(member, self.wanted_hits))
            && (runners_up.all(|member| hit(member, RUNNER_UP_HITS))
                || quiet.reaches(probation.times(8.0)));
        self.convinced || gives_up
    }

    pub(super) fn log_summary(&self, members: &[Member]) {
        let hits = || members.iter().map(|member| self.hits_on(member.id)).collect::<Vec<_>>();
        let Self { total, settled, .. } = self;
        log::debug!(
            "search: {total:?}, the list final after {settled:?}, hits by rank {:?}",
            hits()
        );
    }

    fn hits_on(&self, id: usize) -> u64 {
        self.hits.get(&id).copied().unwrap_or(0)
    }
}
