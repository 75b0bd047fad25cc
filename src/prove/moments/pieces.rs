//! The open pieces of a region, and the step that relaxes and cuts them.

use super::estimate::Estimate;
use super::inquiry::{Finding, Inquiry};
use super::piece::Piece;
use super::shape::Shape;
use super::slab::Slab;
use super::solve::Effort;
use crate::Monitor;
use crate::interval::Interval;
use crate::prove::boxes::{Boxes, Space};
use crate::prove::ledger::Ledger;
use crate::prove::task::Task;
use crate::sdp::Backend;
use rayon::prelude::*;

/// A piece with this many slabs is left to the boxes.
const MAX_SLABS: usize = 20;
/// The most pieces relaxed side by side. It does not depend on the threads, so neither does the proof.
const BATCH: usize = 8;
/// The bound is raised by bisection until it is within this share of the lowest known cost.
const NEAR: f64 = 0.05;

/// The pieces that are still open, and the cones that have been left to boxes.
#[derive(Debug)]
pub(in crate::prove) struct Pieces {
    pub(super) estimate: Estimate,
    /// The first box, and its shape, in which the widths of clouds are compared.
    pub(super) ranges: Vec<Interval>,
    pub(super) metric: Shape,
    pub(super) open: Vec<Piece>,
    pub(in crate::prove) cones: Boxes,
    /// The piece that each space of `cones` came from.
    pub(super) sources: Vec<Piece>,
    pub(in crate::prove) solved: u64,
    pub(super) solve_work: f64,
}

impl Pieces {
    /// Opens a box in which no cost is below `bound`.
    pub(in crate::prove) fn new(
        task: &Task<'_>,
        estimate: Estimate,
        ranges: Vec<Interval>,
        bound: f64,
        cutoff: f64,
    ) -> Option<Self> {
        let metric = Shape::of_level_set(&task.enclosed.functions.objective, cutoff, &ranges)?;
        let open = vec![Piece { slabs: Vec::new(), shape: metric.clone(), bound }];
        Some(Self {
            estimate,
            ranges,
            metric,
            open,
            cones: Boxes::new(),
            sources: Vec::new(),
            solved: 0,
            solve_work: 0.0,
        })
    }

    /// The lowest bound of an open piece.
    pub(in crate::prove) fn next_bound(&self) -> f64 {
        self.open.iter().map(|piece| piece.bound).fold(f64::INFINITY, f64::min)
    }

    pub(in crate::prove) fn bound(&self) -> f64 {
        self.next_bound().min(self.cones.bound())
    }

    pub(in crate::prove) fn count_below(&self, cutoff: f64) -> usize {
        self.open.iter().filter(|piece| piece.bound < cutoff).count()
            + self.cones.count_below(cutoff)
    }

    pub(in crate::prove) fn work(&self) -> f64 {
        self.solve_work + self.cones.work
    }

    /// Relaxes the lowest pieces below `ceiling`, and acts on the findings. The proof will stop after
    /// `regions` more.
    pub(in crate::prove) fn step(
        &mut self,
        task: &Task<'_>,
        ledger: &mut Ledger<'_, '_>,
        ceiling: f64,
        regions: u64,
        backend: &dyn Backend,
        monitor: &Monitor,
    ) {
        self.open.sort_by(|a, b| b.bound.total_cmp(&a.bound));
        let first = self.open.partition_point(|piece| piece.bound >= ceiling);
        let batch = self.open.split_off(first.max(self.open.len().saturating_sub(BATCH)));
        let (known, ranges) = (ledger.points(), self.ranges.clone());
        let (functions, cutoff, estimate) =
            (&task.enclosed.functions, ledger.cutoff, self.estimate);
        let inquiry =
            Inquiry { functions, ranges: &ranges, cutoff, known: &known, estimate, backend };
        let findings = self.ask(inquiry, &batch, monitor);

        for (mut piece, finding) in batch.into_iter().zip(findings) {
            let parts = match finding {
                Some(Finding::Empty) => continue,
                Some(Finding::Cone(cone)) => {
                    if let Some(lowest) = ledger.listed().first().filter(|_| regions <= 1) {
                        self.raise(&mut piece, lowest.cost.min(cutoff), inquiry, monitor);
                    }
                    self.leave_to_boxes(piece, *cone);
                    continue;
                }
                Some(Finding::Open(cloud)) => {
                    cloud.samples().iter().for_each(|start| ledger.search_from(start, monitor));
                    if ledger.points() != known {
                        self.open.push(piece);
                        continue;
                    }
                    if let Some(lowest) = ledger.listed().first() {
                        self.raise(&mut piece, lowest.cost.min(cutoff), inquiry, monitor);
                    }
                    piece.divide(&cloud, &self.ranges, &self.metric)
                }
                None => None,
            };
            match parts.filter(|_| piece.slabs.len() < MAX_SLABS) {
                Some(parts) => self.open.extend(parts),
                None if monitor.should_stop() => self.open.push(piece),
                None => {
                    let mut functions = task.enclosed.functions.clone();
                    functions.inequalities.extend(piece.slabs.iter().flat_map(Slab::sides));
                    self.leave_to_boxes(
                        piece,
                        Space::new(functions.into(), self.ranges.clone(), None),
                    );
                }
            }
        }
    }

    /// The finding for each piece. As many are solved at once as the threads and the memory allow.
    fn ask(
        &mut self,
        inquiry: Inquiry<'_>,
        pieces: &[Piece],
        monitor: &Monitor,
    ) -> Vec<Option<Finding>> {
        let monitor = monitor.for_task();
        let answer = |piece| {
            let mut effort = Effort::default();
            (inquiry.about(piece, &mut effort, &monitor), effort)
        };
        let run = pieces.len().div_ceil(self.estimate.most_at_once).max(1);
        let runs = pieces.par_chunks(run).flat_map_iter(|pieces| pieces.iter().map(answer));
        let (findings, efforts): (Vec<_>, Vec<_>) = runs.unzip();
        self.solved += findings.iter().flatten().count() as u64;
        self.solve_work += efforts.into_iter().map(|e| self.estimate.work_of(e)).sum::<f64>();
        findings
    }

    /// Branching on a large problem may not end in time, and leaves the bound where it is. So before
    /// the first cut, bisection looks for the highest cutoff below `lowest` that empties the piece.
    fn raise(&mut self, piece: &mut Piece, lowest: f64, inquiry: Inquiry<'_>, monitor: &Monitor) {
        const MAX_STEPS: usize = 6;
        if !piece.slabs.is_empty() || self.estimate.is_small() {
            return;
        }
        let mut failed = lowest;
        for _ in 0..MAX_STEPS {
            // No gap of more than the cost's own size is worth telling from another.
            let cutoff = failed.midpoint(piece.bound.max(lowest - lowest.abs()));
            if failed - cutoff <= 0.5 * NEAR * lowest.abs() {
                return;
            }
            let lower = Inquiry { cutoff, known: &[], ..inquiry };
            if let [Some(Finding::Empty)] =
                self.ask(lower, std::slice::from_ref(piece), monitor)[..]
            {
                log::info!("verified bound on the cost: {cutoff:e}");
                piece.bound = cutoff;
            } else {
                failed = cutoff;
            }
        }
    }

    fn leave_to_boxes(&mut self, piece: Piece, space: Space) {
        self.cones.open(space, piece.bound);
        self.sources.push(piece);
    }
}
