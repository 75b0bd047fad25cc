//! Whether a proof may go on from the open regions of an earlier one.

use super::frontier::Frontier;
use super::ledger::Ledger;
use super::region::Region;
use super::task::Task;
use crate::problem::{Fingerprint, Presolved};
use rustc_hash::FxHashSet;

impl Frontier {
    /// Whether all that the earlier proof discarded is of no interest to this one either. That
    /// includes the surroundings of its solutions, which therefore must all be listed still.
    pub(super) fn fits(&self, task: &Task<'_>, region: &Region, ledger: &Ledger<'_, '_>) -> bool {
        let rank = |point: &Vec<f64>| {
            let has_length = point.len() == task.problem.variable_count();
            has_length
                .then(|| ledger.pool.rank_of(&ledger.pool.prepared.to_scaled(point)))
                .flatten()
        };
        let ranks: FxHashSet<usize> = self.listed.iter().filter_map(rank).collect();
        self.fingerprint == fingerprint(task, region)
            && ledger.is_met_by(self.cutoff())
            && ranks.len() == self.listed.len()
            && ranks.iter().all(|&rank| rank < ledger.listed().len())
    }
}

/// Tells one task and region from another.
pub(super) fn fingerprint(task: &Task<'_>, region: &Region) -> u64 {
    let Presolved { problem, kept, .. } = &task.presolved;
    let hash = Fingerprint::new().counts([kept.len()]).counts(kept.iter().copied());
    let hash = hash.functions(&task.enclosed.functions, |c| [c.lower(), c.upper()]);
    hash.ranges(problem.bounds().iter().copied()).ranges(region.limits.iter().map(|&l| l.into())).0
}
