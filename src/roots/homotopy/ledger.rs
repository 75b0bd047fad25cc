//! The account of a set of paths: where each one ended, and which ends are the same.

use super::arithmetic::size;
use super::endpoint::Endpoint;
use super::track::{Care, End};
use crate::Monitor;
use crate::roots::Complex64;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::iter::zip;

/// Endpoints that are this close are the same, unless their certificates tell them apart.
const SAME: f64 = 1e-8;
/// The width of a bucket of the index, for each unknown. It exceeds the error of nearly every end.
const BUCKET: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// The index of its root.
    Finite(usize),
    Infinite,
    Failed,
    Unfinished,
}

/// A distinct finite end.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) endpoint: Endpoint,
    pub(super) singular: bool,
    /// How many paths end here. More than one at a regular root means that a path has jumped.
    pub(super) paths: usize,
}

/// Entries are numbered in the order of their paths, and so do not depend on the threads.
#[derive(Debug)]
pub(super) struct Ledger {
    pub(super) entries: Vec<Entry>,
    pub(super) fates: Vec<Fate>,
    buckets: FxHashMap<i64, SmallVec<[usize; 2]>>,
    floor: f64,
}

impl Ledger {
    pub(super) fn new(floor: f64) -> Self {
        Self { entries: Vec::new(), fates: Vec::new(), buckets: FxHashMap::default(), floor }
    }

    pub(super) fn count(&self, fate: Fate) -> usize {
        self.fates.iter().filter(|&&other| other == fate).count()
    }

    /// Follows the next `count` paths in parallel.
    pub(super) fn extend(&mut self, count: usize, follow: &(dyn Fn(usize, Care) -> End + Sync)) {
        let paths: Vec<usize> = (self.fates.len()..self.fates.len() + count).collect();
        self.fates.resize(self.fates.len() + count, Fate::Unfinished);
        self.follow(&paths, Care::USUAL, follow);
    }

    /// Follows again, with more care, the paths that failed or that share a regular root.
    pub(super) fn retrack(
        &mut self,
        follow: &(dyn Fn(usize, Care) -> End + Sync),
        monitor: &Monitor,
    ) {
        for care in Care::RETRIES {
            let is_suspect = |&path: &usize| match self.fates[path] {
                Fate::Finite(root) => !self.entries[root].singular && self.entries[root].paths > 1,
                fate => fate == Fate::Failed,
            };
            let suspects: Vec<usize> = (0..self.fates.len()).filter(is_suspect).collect();
            if suspects.is_empty() || monitor.should_stop() {
                return;
            }
            log::debug!("following {} paths again", suspects.len());
            self.follow(&suspects, care, follow);
        }
    }

    fn follow(
        &mut self,
        paths: &[usize],
        care: Care,
        follow: &(dyn Fn(usize, Care) -> End + Sync),
    ) {
        let ends: Vec<End> =
            paths.par_iter().with_max_len(1).map(|&path| follow(path, care)).collect();
        for (&path, end) in zip(paths, ends) {
            let fate = match end {
                End::Regular(endpoint) => Fate::Finite(self.enter(endpoint, false)),
                End::Singular(endpoint) => Fate::Finite(self.enter(endpoint, true)),
                End::Infinite => Fate::Infinite,
                End::Failed => Fate::Failed,
                End::Unfinished => continue,
            };
            if let Fate::Finite(root) = std::mem::replace(&mut self.fates[path], fate) {
                self.entries[root].paths -= 1;
            }
            if let Fate::Finite(root) = fate {
                self.entries[root].paths += 1;
            }
        }
    }

    /// The index of an endpoint's entry, which is made if there is none.
    pub(super) fn enter(&mut self, endpoint: Endpoint, singular: bool) -> usize {
        let bucket = bucket(&endpoint.point);
        let is_same = |&entry: &usize| self.is_same(&self.entries[entry].endpoint, &endpoint);
        let known = if singular && endpoint.error > 0.01 * BUCKET {
            (0..self.entries.len()).find(is_same)
        } else {
            let near = (bucket - 1..=bucket + 1).filter_map(|key| self.buckets.get(&key));
            near.flatten().copied().find(is_same)
        };
        known.unwrap_or_else(|| {
            self.buckets.entry(bucket).or_default().push(self.entries.len());
            self.entries.push(Entry { endpoint, singular, paths: 0 });
            self.entries.len() - 1
        })
    }

    /// Whether a certified root already has an entry as such.
    pub(super) fn lists(&self, root: &Endpoint) -> bool {
        self.entries.iter().any(|entry| !entry.singular && self.is_same(&entry.endpoint, root))
    }

    fn is_same(&self, a: &Endpoint, b: &Endpoint) -> bool {
        let tolerance = 10.0 * (a.error + b.error);
        let tolerance = match (&a.certificate, &b.certificate) {
            (Some(a), Some(b)) => {
                return zip(&a.enclosure, &b.enclosure).all(|(a, b)| a.intersection(*b).is_some());
            }
            (None, None) => tolerance + SAME,
            _ => tolerance + 8.0 * f64::EPSILON,
        };
        zip(&a.point, &b.point).all(|(&a, &b)| size(a - b) <= tolerance * size(a).max(self.floor))
    }
}

/// A projection that changes by no more than the relative change in the point. Two certified boxes
/// that meet therefore lie in the same or in adjacent buckets.
fn bucket(point: &[Complex64]) -> i64 {
    let squashed = point.iter().enumerate().map(|(j, &x)| {
        let direction = Complex64::cis((j * j + 1) as f64);
        (direction * x).re / (1.0 + size(x))
    });
    (squashed.sum::<f64>() / (BUCKET * point.len() as f64)).floor() as i64
}

/// The number of paths between two reports of progress.
pub(super) fn batch_size(monitor: &Monitor) -> usize {
    128 * monitor.threads()
}
