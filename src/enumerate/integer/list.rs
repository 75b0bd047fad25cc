//! The ranked list over all slices, each of which is solved as a problem in real variables.

use crate::candidates::polish::Candidate;
use crate::candidates::pool::Member;
use crate::candidates::prepared::Prepared;
use crate::claim::{Coverage, Evidence, Tolerance};
use crate::enumerate::run::Run;
use crate::enumerate::{Options, Statistics, Support};
use crate::linalg::vector::max_norm;
use crate::problem::Bounds;
use crate::prove::integer::{Effort, Finding, LARGEST_WHOLE, Slices};
use crate::{Monitor, Problem, proof};
use std::rc::Rc;

/// The regions that the first proof of a slice may examine. Each further one may examine eight times more.
const FIRST_REGIONS: u64 = 4000;
/// Roughly the operations of preparing a slice or of one iteration in it, for each term.
const WORK_PER_TERM: f64 = 1e3;
/// Preparing counts as this many iterations.
const PREPARATION: u64 = 30;

/// A solution, and the slice that it lies in.
struct Entry {
    assignment: Rc<[f64]>,
    is_borderline: bool,
}

pub(super) struct List<'a> {
    problem: &'a Problem,
    /// Those for a slice. Its proof, if there is one, has the box that is covered.
    pub(super) options: Options,
    pub(super) tolerance: Tolerance,
    pub(super) monitor: Monitor,
    /// All that is known, by ascending cost and then by descending assignment.
    members: Vec<Member>,
    entries: Vec<Entry>,
    cutoff: f64,
    /// The box within which the proofs of all slices hold.
    pub(super) region: Vec<Bounds>,
    pub(super) statistics: Statistics,
    pub(super) relaxations: u64,
    regions: u64,
    work: f64,
}

impl<'a> List<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        options: &Options,
        tolerance: Tolerance,
        monitor: &Monitor,
    ) -> Self {
        Self {
            problem,
            options: Options { earlier: Vec::new(), ..options.clone() },
            tolerance,
            monitor: monitor.clone(),
            members: Vec::new(),
            entries: Vec::new(),
            cutoff: f64::INFINITY,
            region: problem.bounds().to_vec(),
            statistics: Statistics { support: Some(Support::Settled), ..Statistics::default() },
            relaxations: 0,
            regions: 0,
            work: 0.0,
        }
    }

    /// The k lowest solutions.
    pub(super) fn lowest(&self) -> &[Member] {
        &self.members[..self.options.k.min(self.members.len())]
    }

    /// A lower bound on the solutions that are known but not listed.
    pub(super) fn unlisted_bound(&self) -> f64 {
        let least = |member: &Member| member.exact_cost.map_or(member.cost, |cost| cost.lower());
        self.members[self.lowest().len()..].iter().map(least).fold(f64::INFINITY, f64::min)
    }

    /// Whether a listed point is feasible but for the rounding of the data.
    pub(super) fn is_borderline(&self) -> bool {
        self.entries[..self.lowest().len()].iter().any(|entry| entry.is_borderline)
    }

    /// The options for one visit. A descent ends with the part of a proof that needs no regions.
    fn options_for(&self, effort: Effort) -> Options {
        let limited = |proof: &proof::Options| {
            let budget = match effort {
                Effort::Descend => 0,
                Effort::Settle(attempts) => {
                    FIRST_REGIONS.saturating_mul(8_u64.saturating_pow(attempts))
                }
            };
            proof.clone().max_regions(budget.min(proof.max_regions))
        };
        Options { proof: self.options.proof.as_ref().map(limited), ..self.options.clone() }
    }

    /// Takes what a visit has found in place of what was known of the slice.
    fn replace(&mut self, assignment: &Rc<[f64]>, members: &[Member], is_borderline: bool) {
        while let Some(at) = self.entries.iter().position(|entry| entry.assignment == *assignment) {
            self.entries.remove(at);
            self.members.remove(at);
        }
        for member in members {
            let mut at = self.members.partition_point(|known| known.cost < member.cost);
            while self.members.get(at).is_some_and(|known| known.cost == member.cost)
                && self.entries[at].assignment >= *assignment
            {
                at += 1;
            }
            self.members.insert(at, member.clone());
            self.entries.insert(at, Entry { assignment: assignment.clone(), is_borderline });
        }
        if self.members.len() >= self.options.k {
            self.cutoff = self.cutoff.min(self.tolerance.cutoff(self.lowest()));
        }
    }

    fn count(&mut self, run: &Run<'_>) {
        let Statistics { starts, iterations, support, .. } = run.report.statistics;
        self.statistics.starts += 1 + starts;
        self.statistics.iterations += iterations;
        self.statistics.support = self.statistics.support.min(support.or(self.statistics.support));
        let regions = run.proof.as_ref().map_or(0, |proof| proof.regions);
        self.regions += regions;
        self.relaxations += run.proof.as_ref().map_or(0, |proof| proof.relaxations);
        let terms: usize = self.problem.functions().iter().map(|p| p.terms().len()).sum();
        self.work += WORK_PER_TERM * terms as f64 * (PREPARATION + iterations + regions) as f64;
    }
}

impl Slices for List<'_> {
    fn cutoff(&self) -> f64 {
        self.cutoff
    }

    fn visit(&mut self, point: &[f64], effort: Effort) -> Finding {
        let assignment: Rc<[f64]> = self.problem.assignment(point).into();
        if max_norm(&assignment) > LARGEST_WHOLE {
            let (lowest, bound) = (f64::INFINITY, f64::NEG_INFINITY);
            return Finding { lowest, bound, coverage: Coverage::Everywhere, is_final: true };
        }
        let (point, slice) = self.problem.slice_near(point);
        let (prepared, options) = (Prepared::new(&slice), self.options_for(effort));
        let monitor = self.monitor.for_task();
        let mut run = Run::new(&prepared, &options, self.tolerance, &monitor);
        run.cutoff = self.cutoff;
        let is_trivial = prepared.unknowns() == 0 || prepared.presolved.is_contradictory();
        let known =
            self.members.iter().zip(&self.entries).filter(|(_, e)| e.assignment == assignment);
        for (Member { scaled, isolation, .. }, _) in known.filter(|_| !is_trivial) {
            run.pool.insert_distinct(Candidate { scaled: scaled.clone(), isolation: *isolation });
        }
        let known = run.pool.members().len();
        run.polish(&[prepared.to_scaled(&point)], &monitor);
        let is_news = run.pool.members().len() > known && run.pool.members()[0].cost < self.cutoff;
        let is_skipped = effort == Effort::Descend && !is_trivial && !is_news;
        let searches = is_trivial || effort == Effort::Settle(0);
        // Neither step fails, since only the strategies that were refused can.
        if !is_skipped && (!searches || run.find().is_ok()) && run.prove().is_ok() {
            self.replace(&assignment, run.pool.lowest(options.k), run.is_borderline);
        }
        self.count(&run);
        let (bound, coverage) = match run.evidence {
            Evidence::Exclusion { bound, coverage } => (bound, coverage),
            Evidence::Ray => {
                self.cutoff = f64::NEG_INFINITY;
                (f64::NEG_INFINITY, Coverage::Everywhere)
            }
            Evidence::Nothing | Evidence::Estimate { .. } => {
                (f64::NEG_INFINITY, Coverage::Everywhere)
            }
        };
        let budget = options.proof.as_ref().map_or(u64::MAX, |proof| proof.max_regions);
        let is_cut_short =
            run.proof.as_ref().is_some_and(|p| p.open_regions > 0 && p.regions >= budget);
        let is_final = effort != Effort::Descend && !is_cut_short;
        if let Some(proof) =
            run.proof.as_ref().filter(|_| is_final && coverage == Coverage::Assumed)
        {
            for (i, range) in self.region.iter_mut().enumerate() {
                let Bounds { lower, upper } = proof.region[i];
                if !self.problem.is_integer(i) && proof.region[i] != slice.bounds()[i] {
                    *range = Bounds::new(range.clamp(lower), range.clamp(upper));
                }
            }
        }
        let lowest = run.pool.members().first().map_or(f64::INFINITY, |member| member.cost);
        Finding { lowest, bound, coverage, is_final }
    }

    fn spent(&self) -> (u64, f64) {
        (self.regions, self.work)
    }

    fn listed(&self) -> usize {
        self.lowest().len()
    }
}
