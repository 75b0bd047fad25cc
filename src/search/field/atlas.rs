//! The classes of a surrogate's roots, in the order of their costs, and what became of each.

use super::class::{Class, Kind};
use super::setting::Setting;
use super::surrogate::Surrogate;
use crate::candidates::orbits::Quota;
use crate::search::rule::Standing;

/// The classes beyond those wanted that are kept, to make starts from.
const SPARES: usize = 40;

/// What a class is on the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    /// That has not been tried.
    Open,
    /// It gives this many entries of the list, with this cost.
    Listed { entries: usize, cost: f64, index: Option<usize>, is_odd: Option<bool> },
    /// It gives the solution of this cost, which another class gave.
    Repeated { cost: f64 },
    /// It gives none.
    Spurious,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) id: usize,
    pub(super) class: Class,
    pub(super) fate: Fate,
}

impl Entry {
    pub(super) fn is_alive(&self) -> bool {
        matches!(self.fate, Fate::Open | Fate::Listed { .. })
    }

    /// The entries that it gives the list, or is expected to.
    pub(super) fn entries(&self) -> usize {
        match self.fate {
            Fate::Listed { entries, .. } => entries,
            _ if self.class.kind == Kind::Wave => 1,
            _ => self.class.images.len(),
        }
    }

    /// The best that is known of its cost.
    pub(super) fn cost(&self) -> f64 {
        if let Fate::Listed { cost, .. } = self.fate { cost } else { self.class.cost }
    }
}

pub(super) struct Atlas {
    /// By ascending cost.
    pub(super) entries: Vec<Entry>,
    quota: Quota,
    /// Whether a class has been dropped for its cost.
    pub(super) has_overflowed: bool,
    inserted: usize,
}

impl Atlas {
    pub(super) fn new(quota: Quota) -> Self {
        Self { entries: Vec::new(), quota, has_overflowed: false, inserted: 0 }
    }

    pub(super) fn alive(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.entries.iter().filter(|entry| entry.is_alive())
    }

    /// How many of the living classes fill the list, unless they are too few.
    pub(super) fn filling(&self) -> Option<usize> {
        let mut left = self.quota.k;
        let last = self.alive().position(|entry| {
            left = left.saturating_sub(if self.quota.by_class { 1 } else { entry.entries() });
            left == 0
        });
        last.map(|last| last + 1)
    }

    pub(super) fn listed(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.alive().take(self.filling().unwrap_or(usize::MAX))
    }

    pub(super) fn standing(&self) -> Standing {
        let listed = self.listed().map(|entry| entry.id).collect();
        Standing { listed, runners_up: Vec::new(), is_short: self.filling().is_none() }
    }

    /// A root that costs more would not be kept.
    pub(super) fn ceiling(&self) -> f64 {
        let last = self.filling().and_then(|filling| self.alive().nth(filling + SPARES - 1));
        last.map_or(f64::INFINITY, Entry::cost)
    }

    /// The id of the regular class that has an image within `reach` of a point.
    pub(super) fn find(
        &self,
        surrogate: &dyn Surrogate,
        point: &[f64],
        reach: f64,
    ) -> Option<usize> {
        let length = surrogate.length(point);
        let mut regular = self.entries.iter().filter(|entry| entry.class.kind == Kind::Regular);
        regular
            .find(|entry| entry.class.is_near(surrogate, point, length, reach))
            .map(|entry| entry.id)
    }

    /// Returns the class's id, which is an earlier one if it is known.
    pub(super) fn insert(
        &mut self,
        class: Class,
        fate: Fate,
        setting: &Setting,
        surrogate: &dyn Surrogate,
    ) -> usize {
        if let Some(known) =
            self.entries.iter_mut().find(|entry| entry.class.is_same(&class, setting, surrogate))
        {
            // Where rounding leaves a root's place open, as between far walls, the symmetric one is true.
            if known.fate == Fate::Open && class.stabiliser.len() > known.class.stabiliser.len() {
                known.class = class;
            }
            return known.id;
        }
        self.entries.push(Entry { id: self.inserted, class, fate });
        self.inserted += 1;
        self.sort();
        self.inserted - 1
    }

    /// Restores the order, and drops what is too high to keep.
    pub(super) fn sort(&mut self) {
        self.entries.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
        let (ceiling, before) = (self.ceiling(), self.entries.len());
        self.entries.retain(|entry| entry.cost() <= ceiling);
        self.has_overflowed |= self.entries.len() < before;
    }
}
