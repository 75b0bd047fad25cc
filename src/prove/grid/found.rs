//! The roots that a proof has isolated, each once, with their symmetric images.

use crate::certify::{Equations, Nature, Root};
use crate::claim::Tolerance;
use crate::interval::{Interval, is_inside};
use crate::problem::SignedPermutation;
use crate::prove::attest::overlap;

pub(super) struct Found<'a> {
    equations: &'a Equations<'a>,
    /// Exact symmetries, the identity among them.
    group: &'a [SignedPermutation],
    k: usize,
    tolerance: Tolerance,
    /// No two are the same. Each comes with an enclosure of its cost.
    pub(super) roots: Vec<(Root, Interval)>,
    /// A little above the k-th cost, and never rising. Every root below it is wanted.
    pub(super) cutoff: f64,
    /// The least cost of a root that can be neither told from one of `roots` nor shown to be it.
    pub(super) doubt: f64,
}

impl<'a> Found<'a> {
    pub(super) fn new(
        equations: &'a Equations<'a>,
        group: &'a [SignedPermutation],
        k: usize,
        tolerance: Tolerance,
        cutoff: f64,
    ) -> Self {
        Self { equations, group, k, tolerance, roots: Vec::new(), cutoff, doubt: f64::INFINITY }
    }

    /// Whether the only root that a box may hold is known.
    pub(super) fn settles(&self, region: &[Interval]) -> bool {
        self.roots.iter().any(|(root, _)| is_alone_in(root, region))
    }

    /// Adds a root and its images. If `alone_in` is empty, no box is known in which it is alone.
    pub(super) fn insert(&mut self, root: &Root) {
        let holds = |outer: &Root, inner: &Root| is_alone_in(outer, &inner.enclosure);
        let Equations { cost, functions, .. } = self.equations;
        let cost = match functions.domain.is_smooth_on(&root.enclosure) {
            true => cost.narrow_range(&root.enclosure),
            false => cost.range(&root.enclosure),
        };
        for map in self.group {
            let enclosure = map.apply(&root.enclosure);
            let alone_in =
                if root.alone_in.is_empty() { Vec::new() } else { map.apply(&root.alone_in) };
            let nature = self.equations.judge(&enclosure, root.index);
            let image = Root { enclosure, alone_in, nature, index: root.index };
            let known = || self.roots.iter().map(|(known, _)| known);
            if known().any(|known| holds(known, &image) || holds(&image, known)) {
                continue;
            } else if known().any(|known| overlap(&known.enclosure, &image.enclosure)) {
                self.doubt = self.doubt.min(cost.lower());
            } else {
                self.roots.push((image, cost));
            }
        }
        let solutions = self.roots.iter().filter(|(root, _)| root.nature == Nature::Solution);
        let mut costs = Vec::from_iter(solutions.map(|(_, cost)| cost.upper()));
        costs.sort_by(f64::total_cmp);
        if let Some(&last) = costs.get(self.k - 1) {
            self.cutoff = self.cutoff.min(self.tolerance.just_above(last));
        }
    }
}

/// Whether a box is known to hold no other root.
fn is_alone_in(root: &Root, region: &[Interval]) -> bool {
    !root.alone_in.is_empty() && is_inside(region, &root.alone_in)
}
