//! Branch and bound over boxes, lowest bound first.

mod lifting;
mod linear;
mod propagate;
mod space;

pub(super) use propagate::propagate;
pub(super) use space::{Filters, Space};

use super::frontier::{OpenBox, from_bound, from_ends, to_bound, to_ends};
use crate::Monitor;
use crate::interval::Interval;
use rayon::prelude::*;
use space::Survivor;
use std::cmp::Ordering;
use std::collections::{BTreeSet, BinaryHeap};

/// The most boxes examined side by side. It does not depend on the threads, so neither does the proof.
const BATCH: usize = 64;
/// A stopped proof keeps its boxes one by one up to this size.
const MAX_SAVED_BYTES: usize = 16 << 20;

/// An open box: plain data.
#[derive(Clone, Debug, PartialEq)]
struct Cell {
    /// No unlisted solution in it has a lower cost.
    bound: f64,
    /// Counts the cells in the order made.
    serial: u64,
    /// The index of the space whose variables `ranges` are for.
    space: usize,
    ranges: Vec<Interval>,
}

impl Eq for Cell {}

/// The greatest has the lowest bound and, among equals, is the newest.
impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A box that stayed open, in the problem's variables: a place to look for a solution.
#[derive(Clone, Debug)]
pub(super) struct Lead {
    /// The lowest point of its relaxation.
    pub(super) point: Vec<f64>,
    pub(super) ranges: Vec<Interval>,
    pub(super) bound: f64,
    /// Whether it was too narrow to split, and has been given up.
    pub(super) is_last: bool,
}

/// The boxes that are still open.
#[derive(Debug)]
pub(super) struct Boxes {
    spaces: Vec<Space>,
    open: BinaryHeap<Cell>,
    /// Boxes too narrow to split. They are looked at again when the list changes.
    given_up: Vec<Cell>,
    made: u64,
    pub(super) examined: u64,
    /// Roughly the arithmetic operations so far.
    pub(super) work: f64,
}

impl Boxes {
    pub(super) fn new() -> Self {
        let (spaces, open, given_up) = Default::default();
        Self { spaces, open, given_up, made: 0, examined: 0, work: 0.0 }
    }

    /// Opens the whole of a space, in which no cost is below `bound`.
    pub(super) fn open(&mut self, space: Space, bound: f64) {
        self.push(self.spaces.len(), space.whole.clone(), bound);
        self.spaces.push(space);
    }

    /// The lowest bound of a box that can still be split.
    pub(super) fn next_bound(&self) -> f64 {
        self.open.peek().map_or(f64::INFINITY, |cell| cell.bound)
    }

    /// The lowest bound of a box that has been given up.
    pub(super) fn given_up_bound(&self) -> f64 {
        self.given_up.iter().map(|cell| cell.bound).fold(f64::INFINITY, f64::min)
    }

    pub(super) fn bound(&self) -> f64 {
        self.next_bound().min(self.given_up_bound())
    }

    /// How many boxes have a bound below `cutoff`.
    pub(super) fn count_below(&self, cutoff: f64) -> usize {
        self.open.iter().chain(&self.given_up).filter(|cell| cell.bound < cutoff).count()
    }

    /// The indices of the spaces that have a box with a bound below `cutoff`.
    pub(super) fn spaces_below(&self, cutoff: f64) -> BTreeSet<usize> {
        let cells = self.open.iter().chain(&self.given_up);
        cells.filter(|cell| cell.bound < cutoff).map(|cell| cell.space).collect()
    }

    /// The open boxes of a single space; or their hull, if there are too many to write down.
    pub(super) fn save(&self) -> Vec<OpenBox> {
        let saved = |ranges: &[Interval], bound| OpenBox {
            ranges: to_ends(ranges),
            bound: to_bound(bound),
        };
        if self.bytes() > MAX_SAVED_BYTES {
            return self.hull().iter().map(|hull| saved(hull, self.bound())).collect();
        }
        self.open
            .iter()
            .chain(&self.given_up)
            .map(|cell| saved(self.spaces[cell.space].own(&cell.ranges), cell.bound))
            .collect()
    }

    /// Replaces the open boxes of a single space, unless the data are malformed.
    pub(super) fn restore(&mut self, saved: &[OpenBox]) -> Option<()> {
        let space = self.spaces.first()?;
        let count = space.own(&space.whole).len();
        let all: Vec<_> = saved
            .iter()
            .map(|open| Some(space.extend(&from_ends(&open.ranges, count)?)))
            .collect::<Option<_>>()?;
        self.open.clear();
        all.into_iter()
            .zip(saved)
            .for_each(|(ranges, open)| self.push(0, ranges, from_bound(open.bound)));
        Some(())
    }

    /// Roughly the memory held.
    pub(super) fn bytes(&self) -> usize {
        let ranges = self.open.peek().map_or(0, |cell| size_of_val(&cell.ranges[..]));
        self.open.len() * (ranges + 2 * size_of::<Cell>())
    }

    /// The least box, in the problem's variables, that holds all that is open.
    pub(super) fn hull(&self) -> Option<Vec<Interval>> {
        let cells = self.open.iter().chain(&self.given_up);
        let images = cells.map(|cell| self.spaces[cell.space].image(&cell.ranges));
        images.reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| a.hull(b)).collect())
    }

    /// Opens again the boxes that were given up.
    pub(super) fn reconsider(&mut self) {
        self.open.extend(self.given_up.drain(..));
    }

    /// Examines the lowest boxes with bounds below `ceiling`, and splits those that stay open.
    pub(super) fn step(
        &mut self,
        filters: Filters<'_>,
        ceiling: f64,
        monitor: &Monitor,
    ) -> Vec<Lead> {
        let mut batch = Vec::new();
        while batch.len() < BATCH.min(1 + self.examined as usize / 8) && self.next_bound() < ceiling
        {
            batch.extend(self.open.pop());
        }
        let examine = |cell: &Cell| {
            let (ranges, mut work) = (cell.ranges.clone(), 0.0);
            let start = Survivor { ranges, bound: cell.bound, point: Vec::new(), split: None };
            (self.spaces[cell.space].examine(start, filters, &mut work, monitor), work)
        };
        let results: Vec<_> = match monitor.threads() {
            1 => batch.iter().map(examine).collect(),
            _ => batch.par_iter().map(examine).collect(),
        };
        self.examined += batch.len() as u64;
        self.work += results.iter().map(|(_, work)| work).sum::<f64>();
        let survivors = batch.into_iter().zip(results);
        survivors.filter_map(|(cell, (survivor, _))| Some(self.divide(cell, survivor?))).collect()
    }

    /// Whether about `budget` operations show that no open box holds a feasible point.
    pub(super) fn is_infeasible(&mut self, budget: f64, monitor: &Monitor) -> bool {
        let cutoff = f64::INFINITY;
        let filters = Filters {
            cutoff,
            settled: &[],
            conditions: None,
            wants_every_range: false,
            best: None,
        };
        while !self.open.is_empty()
            && self.given_up.is_empty()
            && self.work < budget
            && !monitor.should_stop()
        {
            self.step(filters, cutoff, monitor);
        }
        self.open.is_empty() && self.given_up.is_empty()
    }

    fn divide(&mut self, cell: Cell, Survivor { ranges, bound, point, split }: Survivor) -> Lead {
        let space = &self.spaces[cell.space];
        let thin: Vec<Interval> = point.iter().map(|&x| x.into()).collect();
        let lead = Lead {
            point: space.image(&thin).into_iter().map(Interval::midpoint).collect(),
            ranges: space.image(&ranges),
            bound,
            is_last: split.is_none(),
        };
        let Some(i) = split else {
            self.given_up.push(Cell { ranges, bound, ..cell });
            return lead;
        };
        let cut = space.cut(i, ranges[i], point[i]);
        for (lower, upper) in [(ranges[i].lower(), cut), (cut, ranges[i].upper())] {
            let mut half = ranges.clone();
            half[i] = Interval::between(lower, upper);
            self.push(cell.space, half, bound);
        }
        lead
    }

    fn push(&mut self, space: usize, ranges: Vec<Interval>, bound: f64) {
        self.made += 1;
        self.open.push(Cell { bound, serial: self.made, space, ranges });
    }
}
