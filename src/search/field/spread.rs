//! Unknowns spread evenly over each field, in whole orbits of the symmetries.
//!
//! Each is as far as can be from those before it, counted in edges of the field's graph (T. F.
//! Gonzalez, "Clustering to minimize the maximum intercluster distance", Theoret. Comput. Sci. 38
//! (1985), 293–306).

use crate::problem::{Elliptic, Group};
use std::collections::VecDeque;

pub(super) struct Spread<'a> {
    elliptic: &'a Elliptic,
    /// From each unknown of a field to the nearest chosen one.
    distances: Vec<u32>,
    /// About the longest distance in each field.
    pub(super) diameters: Vec<usize>,
    /// The chosen unknowns, an orbit at a time.
    orbits: Vec<Vec<usize>>,
}

impl<'a> Spread<'a> {
    pub(super) fn new(elliptic: &'a Elliptic) -> Self {
        let distances = vec![u32::MAX; elliptic.layout.loose.start];
        let mut this = Self { elliptic, distances, diameters: Vec::new(), orbits: Vec::new() };
        for field in &elliptic.layout.fields {
            this.reach_from(field.start);
            let far =
                this.distances[field.clone()].iter().filter(|&&distance| distance < u32::MAX).max();
            this.diameters.push(far.map_or(0, |&far| far as usize).max(2));
        }
        this.distances.fill(u32::MAX);
        this
    }

    /// For each field at least `count` of its unknowns, or all.
    pub(super) fn choose(&mut self, count: usize, group: &Group) -> Vec<Vec<usize>> {
        let fields = &self.elliptic.layout.fields;
        let mut chosen = vec![Vec::new(); fields.len()];
        for next in 0.. {
            let is_short = |&f: &usize| chosen[f].len() < count.min(fields[f].len());
            let Some(short) = (0..fields.len()).filter(is_short).min_by_key(|&f| chosen[f].len())
            else {
                break;
            };
            if next == self.orbits.len() {
                let own = &self.distances[fields[short].clone()];
                let farthest = own.iter().copied().max();
                let far = fields[short].start
                    + own.iter().position(|&d| Some(d) == farthest).unwrap_or(0);
                let mut orbit =
                    Vec::from_iter(group.elements.iter().map(|element| element.image(far)));
                orbit.sort_unstable();
                orbit.dedup();
                orbit.iter().for_each(|&unknown| self.reach_from(unknown));
                self.orbits.push(orbit);
            }
            for &unknown in &self.orbits[next] {
                chosen[fields.partition_point(|field| field.end <= unknown)].push(unknown);
            }
        }
        chosen
    }

    fn reach_from(&mut self, source: usize) {
        let Elliptic { pattern, linear, layout, .. } = self.elliptic;
        let field = &layout.fields[layout.fields.partition_point(|field| field.end <= source)];
        self.distances[source] = 0;
        let mut queue = VecDeque::from([source]);
        while let Some(i) = queue.pop_front() {
            for at in pattern.row(i) {
                let j = pattern.columns[at];
                if field.contains(&j)
                    && self.distances[j] > self.distances[i] + 1
                    && linear[at] != 0.0
                {
                    self.distances[j] = self.distances[i] + 1;
                    queue.push_back(j);
                }
            }
        }
    }
}
