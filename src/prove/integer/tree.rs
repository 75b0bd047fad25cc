//! The open boxes, lowest bound first, with a plunge from each (A. H. Land and A. G. Doig, Econometrica 28,
//! 1960, 497-520).

use super::branching::{self, History, Split};
use super::examine::{Examiner, Survivor};
use super::graph::Graph;
use super::lattice::whole;
use super::propagate::Propagation;
use super::slices::{Effort, Finding, Slices};
use crate::claim::Coverage;
use crate::interval::Interval;
use crate::problem::Bounds;
use crate::prove::{Options, region};
use crate::{Monitor, Phase, Problem, Progress};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// The most splits of one box whose halves are examined on trial.
const MAX_TRIALS: usize = 8;
/// A slice that this many boxes have not closed is handed over whole.
const MAX_BOXES_IN_SLICE: u32 = 1000;
/// Down to this depth, and in every slice, bounds are tightened over the relaxation.
const TIGHTENED_DEPTH: u32 = 3;

/// When the tree stops with boxes open.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limits<'a> {
    /// Once the cutoff has not fallen for about this many operations.
    Search(f64),
    Proof(&'a Options),
}

/// How far the tree came.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally {
    /// Of the solutions that no slice has turned up.
    pub(crate) bound: f64,
    /// Whether that rests on a box which the proof of a slice assumed.
    pub(crate) is_assumed: bool,
    pub(crate) regions: u64,
    /// The boxes below the cutoff that are left, and how many of those could still be worked on.
    pub(crate) open: u64,
    pub(crate) unexamined: u64,
}

/// An open box.
#[derive(Debug)]
struct Cell {
    ranges: Vec<Interval>,
    bound: f64,
    /// The bound, or that of its slice where that is higher.
    priority: f64,
    serial: u64,
    depth: u32,
    /// The split that made it, and which half it is.
    origin: Option<(Split, usize)>,
    /// Where its relaxation's lowest point may lie.
    guide: Option<Rc<[f64]>>,
    /// The slice that it lies in, once only that can rule it out.
    slice: Option<usize>,
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Cell {}

/// The greatest has the lowest priority and, among equals, is the newest.
impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        other.priority.total_cmp(&self.priority).then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// What has been done about one assignment.
#[derive(Clone, Copy, Debug, Default)]
struct Account {
    /// The boxes whose relaxations have led to it.
    boxes: u32,
    /// How often it has been settled, and at which cutoff last.
    attempts: u32,
    settled_at: f64,
    finding: Option<Finding>,
}

impl Account {
    /// The bound that holds without an assumption.
    fn floor(&self) -> f64 {
        let sure = self.finding.filter(|finding| finding.coverage != Coverage::Assumed);
        sure.map_or(f64::NEG_INFINITY, |finding| finding.bound)
    }
}

pub(crate) struct Tree {
    graph: Rc<Graph>,
    /// The ranges of the columns after the first propagation, unless it left nothing.
    first: Option<Vec<Interval>>,
    open: BinaryHeap<Cell>,
    given_up: Vec<Cell>,
    history: History,
    places: FxHashMap<Vec<u64>, usize>,
    accounts: Vec<Account>,
    made: u64,
    examined: u64,
    work: f64,
}

impl Tree {
    /// The tree over a problem's own bounds, or their part within a `region`.
    pub(crate) fn new(problem: &Problem, region: Option<&[Bounds]>) -> Self {
        let range = |i: usize| {
            let limits = region.map_or(Interval::ENTIRE, |region| region[i].into());
            let range = limits.intersection(problem.bounds()[i].into())?;
            if problem.is_integer(i) { whole(range) } else { Some(range) }
        };
        let ranges: Option<Vec<Interval>> = (0..problem.variable_count()).map(range).collect();
        let mut graph = ranges.as_ref().map_or_else(Graph::default, |r| Graph::new(problem, r));
        let first = ranges.and_then(|mut ranges| {
            ranges.resize(graph.nodes.len(), Interval::ENTIRE);
            let mut propagation = Propagation::new(&graph, ranges, true);
            propagation.run(f64::INFINITY)?;
            let ranges = propagation.ranges;
            graph.round_rows(&ranges).map(|()| ranges)
        });
        let (open, given_up, places, accounts, made, examined, work) = Default::default();
        let (graph, history) = (Rc::new(graph), History::new(problem.variable_count()));
        let mut this =
            Self { graph, first, open, given_up, history, places, accounts, made, examined, work };
        if let Some(ranges) = this.first.clone() {
            let root = this.cell(ranges, f64::NEG_INFINITY, 0);
            this.open.push(root);
        }
        this
    }

    /// The box that a proof is to cover, if it leaves out some of what the tree does, and where it comes from.
    pub(crate) fn stated_region(
        &self,
        problem: &Problem,
        options: &Options,
        listed: &[&[f64]],
    ) -> Option<(Vec<Bounds>, Coverage)> {
        let default = || region::model_default(problem, listed).into_iter().map(Bounds::from);
        let (region, coverage) = match &options.region {
            Some(given) => (given.clone(), Coverage::Given),
            None => (default().collect(), Coverage::ModelDefault),
        };
        let holds = |(&limits, range): (&Bounds, &Interval)| range.is_subset_of(limits.into());
        (!region.iter().zip(self.first.as_ref()?).all(holds)).then_some((region, coverage))
    }

    /// Works until nothing below the cutoff is left, or a limit is reached.
    pub(crate) fn run(
        &mut self,
        slices: &mut dyn Slices,
        limits: Limits<'_>,
        monitor: &Monitor,
    ) -> Tally {
        let (mut next, mut cutoff, mut changed_at) = (None, f64::INFINITY, 0.0);
        while let Some(cell) = next.take().or_else(|| self.pop(slices.cutoff())) {
            let (regions, work) = slices.spent();
            let (regions, work) = (regions + self.examined, work + self.work);
            if slices.cutoff() < cutoff {
                (cutoff, changed_at) = (slices.cutoff(), work);
            }
            let bytes = self.open.len() * (size_of::<Cell>() + 24 * cell.ranges.len());
            let (is_spent, phase) = match limits {
                Limits::Search(patience) => (work - changed_at > patience, Phase::Search),
                Limits::Proof(options) => (
                    regions >= options.max_regions || bytes as u64 > options.memory_limit / 4,
                    Phase::Proof,
                ),
            };
            if is_spent || monitor.should_stop() {
                self.open.push(cell);
                break;
            }
            match cell.slice {
                Some(slice) => self.settle(cell, slice, slices),
                None => next = self.step(cell, slices),
            }
            monitor.report(Progress::new(phase, regions).solutions(slices.listed()));
        }
        self.tally(slices.cutoff(), slices.spent().0)
    }

    /// The lowest box below the cutoff. Slices that were given up at a higher one come last.
    fn pop(&mut self, cutoff: f64) -> Option<Cell> {
        if self.open.peek().is_none_or(|cell| cell.priority >= cutoff) {
            let is_stale = |cell: &mut Cell| {
                cell.priority < cutoff
                    && cell.slice.is_some_and(|at| self.accounts[at].settled_at > cutoff)
            };
            self.open = self.given_up.extract_if(.., is_stale).collect();
        }
        self.open.pop()
    }

    fn tally(&self, cutoff: f64, regions: u64) -> Tally {
        let regions = regions + self.examined;
        let mut tally = Tally { bound: cutoff, is_assumed: false, regions, open: 0, unexamined: 0 };
        for cell in self.open.iter().chain(&self.given_up).filter(|cell| cell.bound < cutoff) {
            let account = cell.slice.map(|at| self.accounts[at]).unwrap_or_default();
            let assumed = account.finding.filter(|f| f.coverage == Coverage::Assumed && f.is_final);
            let bound = cell.bound.max(assumed.map_or(account.floor(), |finding| finding.bound));
            tally.is_assumed |= assumed.is_some();
            tally.bound = tally.bound.min(bound);
            tally.open += u64::from(bound < cutoff);
        }
        let unexamined = self.open.iter().filter(|cell| cell.priority < cutoff).count();
        Tally { unexamined: unexamined as u64, ..tally }
    }

    /// Examines a box and splits it. Returns the half to go on with, if the plunge goes on.
    fn step(&mut self, cell: Cell, slices: &mut dyn Slices) -> Option<Cell> {
        let graph = self.graph.clone();
        let mut examiner = Examiner::new(&graph, slices.cutoff());
        let next = self.divide(cell, &mut examiner, slices);
        self.examined += 1;
        self.work += examiner.work;
        next
    }

    fn divide(
        &mut self,
        cell: Cell,
        examiner: &mut Examiner<'_>,
        slices: &mut dyn Slices,
    ) -> Option<Cell> {
        let (graph, Cell { ranges, bound, depth, origin, guide, .. }) = (examiner.graph, cell);
        examiner.raised(bound)?;
        let is_assigned = |ranges: &[Interval]| graph.integers().all(|j| ranges[j].width() == 0.0);
        let changed =
            origin.map_or_else(|| Vec::from_iter(0..ranges.len()), |(s, _)| vec![s.variable]);
        let is_spatial = origin.is_some_and(|(split, _)| !graph.is_whole[split.variable]);
        let survivor = examiner.propagate(ranges, &changed).and_then(|propagation| {
            let tightens = depth <= TIGHTENED_DEPTH || is_spatial;
            examiner.examine(propagation, bound, guide.as_deref(), tightens)
        });
        if let Some((split, half)) = origin {
            self.history.record(&split, half, gain(bound, survivor.as_ref(), slices.cutoff()));
        }
        let survivor = survivor?;
        let is_integral = branching::is_integral(graph, &survivor.values);
        let slice = is_integral.then(|| self.descend(&survivor, examiner, slices));
        if !is_integral
            && self.examined.is_multiple_of((1 + self.examined.isqrt()).next_power_of_two())
        {
            self.round(&survivor, examiner, slices);
        }
        let cutoff = slices.cutoff();
        (survivor.bound < cutoff).then_some(())?;
        // Splitting real variables cannot rule out a solution that is listed, and may never end.
        let is_hard = slice.is_some_and(|at| {
            let account = &self.accounts[at];
            account.boxes > MAX_BOXES_IN_SLICE
                || account.floor() >= cutoff
                || account.finding.is_some_and(|finding| finding.lowest < cutoff)
        });
        let first = self.first.as_deref().unwrap_or_default();
        let mut splits = branching::candidates(graph, &survivor, first);
        splits.retain(|split| !is_hard || graph.is_whole[split.variable]);
        let split = self.choose(splits, &survivor, examiner, cutoff);
        let split = split.or_else(|| branching::any_integer(graph, &survivor));
        let Survivor { ranges, bound, values, .. } = survivor;
        let guide: Rc<[f64]> = values.into();
        let Some(split) = split else {
            let slice = slice.filter(|_| is_assigned(&ranges));
            let cell = Cell { slice, guide: Some(guide), ..self.cell(ranges, bound, depth) };
            if slice.is_some() {
                self.open.push(cell)
            } else {
                self.given_up.push(cell)
            }
            return None;
        };
        let value = guide[split.variable];
        let distance = |half: usize| match split.halves[half] {
            range if range.is_bounded() => (range.clamp(value) - value).abs(),
            range => range.midpoint().abs().max(1.0),
        };
        let nearer = usize::from(distance(1) < distance(0));
        let [far, near] = [1 - nearer, nearer].map(|half| {
            let mut ranges = ranges.clone();
            ranges[split.variable] = split.halves[half];
            let (origin, guide) = (Some((split, half)), Some(guide.clone()));
            Cell { origin, guide, ..self.cell(ranges, bound, depth + 1) }
        });
        self.open.push(far);
        let lowest = self.open.peek().map_or(bound, |cell| cell.priority);
        if cutoff == f64::INFINITY || bound - lowest <= 0.5 * (cutoff - lowest) {
            return Some(near);
        }
        self.open.push(near);
        None
    }

    /// The most promising split, after a trial of those that have no history.
    fn choose(
        &mut self,
        mut splits: Vec<Split>,
        survivor: &Survivor,
        examiner: &mut Examiner<'_>,
        cutoff: f64,
    ) -> Option<Split> {
        splits.sort_by(|a, b| self.history.score(a).total_cmp(&self.history.score(b)));
        let untried = splits.iter().rev().filter(|split| !self.history.is_reliable(split));
        for split in
            Vec::from_iter(untried.take(MAX_TRIALS)).into_iter().filter(|_| splits.len() > 1)
        {
            for half in 0..2 {
                let mut ranges = survivor.ranges.clone();
                ranges[split.variable] = split.halves[half];
                let part = examiner.propagate(ranges, &[split.variable]).and_then(|propagation| {
                    examiner.examine(propagation, survivor.bound, Some(&survivor.values), false)
                });
                self.history.record(split, half, gain(survivor.bound, part.as_ref(), cutoff));
            }
        }
        splits.into_iter().max_by(|a, b| self.history.score(a).total_cmp(&self.history.score(b)))
    }

    /// Fixes the integers one by one at their nearest values, the least fractional first.
    fn round(
        &mut self,
        survivor: &Survivor,
        examiner: &mut Examiner<'_>,
        slices: &mut dyn Slices,
    ) -> Option<()> {
        let Survivor { ranges, bound, values, .. } = survivor;
        let mut order = Vec::from_iter(examiner.graph.integers());
        let fraction = |&j: &usize| (values[j] - values[j].round()).abs();
        order.sort_by(|a, b| fraction(a).total_cmp(&fraction(b)));
        let mut propagation = examiner.propagate(ranges.clone(), &[])?;
        for j in order {
            propagation.restrict(j, propagation.ranges[j].clamp(values[j].round()).into())?;
            examiner.run(&mut propagation)?;
        }
        let rounded = examiner.examine(propagation, *bound, Some(values), false)?;
        self.descend(&rounded, examiner, slices);
        Some(())
    }

    /// Descends from a relaxation's integral point, ever more rarely in one slice, unless its assignment
    /// can be ruled out in the box. Returns the slice.
    fn descend(
        &mut self,
        survivor: &Survivor,
        examiner: &mut Examiner<'_>,
        slices: &mut dyn Slices,
    ) -> usize {
        let graph = examiner.graph;
        let value = |j: usize| survivor.values[j].round() + 0.0;
        let key = graph.integers().map(|j| value(j).to_bits()).collect();
        let slice = *self.places.entry(key).or_insert(self.accounts.len());
        self.accounts.resize(self.accounts.len().max(slice + 1), Account::default());
        let account = &mut self.accounts[slice];
        account.boxes += 1;
        let is_due = account.finding.is_none() || 8_u32.pow(account.boxes.ilog(8)) == account.boxes;
        if is_due && account.attempts == 0 && account.floor() < slices.cutoff() {
            let (mut ranges, integers) =
                (survivor.ranges.clone(), Vec::from_iter(graph.integers()));
            integers.iter().for_each(|&j| ranges[j] = value(j).into());
            let fixed = examiner.propagate(ranges, &integers).and_then(|propagation| {
                examiner.examine(propagation, survivor.bound, Some(&survivor.values), false)
            });
            if let Some(fixed) = fixed {
                account.finding = Some(slices.visit(&graph.point(&fixed.values), Effort::Descend));
            }
        }
        slice
    }

    /// Has a box's slice solved, unless what is known of that rules the box out or puts it later.
    fn settle(&mut self, mut cell: Cell, slice: usize, slices: &mut dyn Slices) {
        let (account, cutoff) = (&mut self.accounts[slice], slices.cutoff());
        let is_final = |account: &Account, cutoff: f64| {
            account.finding.is_some_and(|finding| finding.is_final) && account.settled_at <= cutoff
        };
        if account.floor() <= cell.priority && !is_final(account, cutoff) {
            let point = self.graph.point(cell.guide.as_deref().unwrap_or_default());
            account.finding = Some(slices.visit(&point, Effort::Settle(account.attempts)));
            (account.attempts, account.settled_at) = (account.attempts + 1, slices.cutoff());
        }
        cell.priority = cell.bound.max(account.floor());
        if is_final(account, slices.cutoff()) {
            self.given_up.push(cell)
        } else {
            self.open.push(cell)
        }
    }

    fn cell(&mut self, ranges: Vec<Interval>, bound: f64, depth: u32) -> Cell {
        self.made += 1;
        let (serial, (origin, guide, slice)) = (self.made, Default::default());
        Cell { ranges, bound, priority: bound, serial, depth, origin, guide, slice }
    }
}

/// How far the bound has risen in a part of a box, which may have been ruled out.
fn gain(before: f64, part: Option<&Survivor>, cutoff: f64) -> f64 {
    let closed = if cutoff.is_finite() { cutoff } else { before + 0.1 * before.abs().max(1.0) };
    (part.map_or(closed, |part| part.bound) - before).max(0.0)
}
