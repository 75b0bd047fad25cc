//! Branch and bound over the few numbers that fix a solution.

use super::found::Found;
use crate::certify::Root;
use crate::prove::Options;
use crate::{Monitor, Phase, Progress};
use rayon::prelude::*;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// The most cells examined side by side. It does not depend on the threads, so neither does the proof.
const BATCH: usize = 16;
/// Beyond this memory for open cells, the tree goes depth first.
const MAX_BYTES: u64 = 400 << 20;

/// A way to rule out cells.
pub(super) trait Route: Sync {
    type Cell: Send + Sync;

    /// A cell that holds one image of every root.
    fn whole(&self) -> Self::Cell;
    /// Roughly the memory that an open cell holds.
    fn bytes(&self) -> usize;
    fn examine(&self, cell: &Self::Cell, found: &Found<'_>) -> Verdict<Self::Cell>;
}

/// Unless it `is_stuck`, each root of a cell that costs at most the cutoff is known, is `root`, or has an
/// image in one of `parts`.
pub(super) struct Verdict<C> {
    pub(super) parts: Vec<C>,
    /// On the cost of the cell's roots.
    pub(super) bound: f64,
    pub(super) root: Option<Root>,
    pub(super) is_stuck: bool,
}

impl<C> Verdict<C> {
    pub(super) fn closed() -> Self {
        Self::open(Vec::new(), f64::NEG_INFINITY)
    }

    pub(super) fn open(parts: Vec<C>, bound: f64) -> Self {
        Self { parts, bound, root: None, is_stuck: false }
    }

    pub(super) fn stuck(bound: f64) -> Self {
        Self { is_stuck: true, ..Self::open(Vec::new(), bound) }
    }
}

/// How far a tree came.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    /// On the cost of the roots that were not found.
    pub(super) bound: f64,
    pub(super) regions: u64,
    pub(super) open: u64,
    pub(super) is_stuck: bool,
}

struct Node<C> {
    cell: C,
    bound: f64,
    /// Counts the nodes in the order made.
    serial: u64,
    /// Of the whole tree.
    share: f64,
}

impl<C> PartialEq for Node<C> {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl<C> Eq for Node<C> {}

/// The greatest has the lowest bound and, among equals, is the newest.
impl<C> Ord for Node<C> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.serial.cmp(&other.serial))
    }
}

impl<C> PartialOrd for Node<C> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Examines cells, the lowest first, until none is left below the cutoff. No root costs less than `floor`.
pub(super) fn run<R: Route>(
    route: &R,
    found: &mut Found<'_>,
    floor: f64,
    options: &Options,
    monitor: &Monitor,
) -> Tally {
    let capacity = (options.memory_limit / 4).min(MAX_BYTES) as usize / route.bytes();
    let mut heap =
        BinaryHeap::from([Node { cell: route.whole(), bound: floor, serial: 0, share: 1.0 }]);
    let (mut stack, mut stuck) = (Vec::<Node<R::Cell>>::new(), None::<f64>);
    let (mut made, mut regions, mut share_left) = (0, 0, 1.0);
    while stuck.is_none() && regions < options.max_regions && !monitor.should_stop() {
        let size =
            BATCH.min(1 + regions as usize / 8).min((options.max_regions - regions) as usize);
        let batch = std::iter::from_fn(|| stack.pop().or_else(|| heap.pop()));
        let batch = Vec::from_iter(batch.filter(|node| node.bound <= found.cutoff).take(size));
        if batch.is_empty() {
            break;
        }
        let examine = |node: &Node<R::Cell>| {
            (!monitor.should_stop()).then(|| route.examine(&node.cell, found))
        };
        let verdicts: Vec<_> = batch.par_iter().map(examine).collect();
        for (node, verdict) in batch.into_iter().zip(verdicts) {
            let Some(Verdict { parts, bound, root, is_stuck }) = verdict else {
                stack.push(node);
                continue;
            };
            let (bound, share) = (node.bound.max(bound), node.share / parts.len().max(1) as f64);
            root.inspect(|root| found.insert(root));
            if is_stuck && bound <= found.cutoff {
                stuck = Some(stuck.map_or(bound, |other| other.min(bound)));
            }
            for cell in parts {
                made += 1;
                let node = Node { cell, bound, serial: made, share };
                if heap.len() < capacity { heap.push(node) } else { stack.push(node) }
            }
            regions += 1;
        }
        if heap.len() < 256 || regions % 256 < size as u64 {
            share_left = heap.iter().chain(&stack).map(|node| node.share).sum();
        }
        if regions % 4096 < size as u64 {
            let lowest = heap.peek().map(|node| node.bound);
            log::debug!(
                "{regions} cells, {share_left:.2e} of the tree left, lowest bound {lowest:?}"
            );
        }
        let progress = Progress::new(Phase::Proof, regions).solutions(found.roots.len());
        monitor.report(Progress { share_left: Some(share_left), ..progress });
    }
    let bounds = heap.iter().chain(&stack).map(|node| node.bound).chain(stuck);
    let open = Vec::from_iter(bounds.filter(|&bound| bound <= found.cutoff));
    Tally {
        bound: open.iter().copied().fold(found.cutoff, f64::min),
        regions,
        open: open.len() as u64,
        is_stuck: stuck.is_some(),
    }
}
