//! The stages of one enumeration, in order.

use super::{Enumeration, Options, Solution, Strategy, cuts};
use crate::candidates::borderline;
use crate::candidates::index;
use crate::candidates::orbits::{self, Quota};
use crate::candidates::polish::{Candidate, Isolation, Polisher};
use crate::candidates::pool::{Member, Pool, Witness};
use crate::candidates::prepared::Prepared;
use crate::claim::{Claim, Evidence, Status, Tolerance};
use crate::interval::Interval;
use crate::prove::{self, Proof, Request, roots};
use crate::search::{self, Support};
use crate::{Error, Monitor, Problem, Result, Stop};

/// The default lists all roots where a search falls short, if that takes about this many seconds.
const AFFORDABLE_ROOTS: f64 = 8.0;
/// Where it takes about this many, it is also the quickest proof.
const CHEAP_ROOTS: f64 = 1.0;
/// Up to this many variables a problem is presolved even after a stop, as that may settle it.
const QUICKLY_PREPARED: usize = 5000;
/// The gap within which a list is proven where no proof was asked for.
pub(super) const DEFAULT_GAP: f64 = 1e-9;
/// How often a proof up to symmetry starts again with the classes that it has found.
const MAX_REGROUPINGS: usize = 8;
/// The share of a time limit that finding solutions may take when a proof is to follow.
pub(super) const SHARE_BEFORE_PROOF: f64 = 0.3;

pub(crate) fn run(problem: &Problem, options: &Options, monitor: &Monitor) -> Result<Enumeration> {
    let may_give_up = problem.variable_count() > QUICKLY_PREPARED && options.earlier.is_empty();
    let prepared = if may_give_up {
        Prepared::watched(problem, monitor)
    } else {
        Some(Prepared::new(problem))
    };
    let Some(prepared) = prepared else {
        return Ok(Enumeration::empty(problem, options.k, monitor.stop()));
    };
    let gap = options.proof.as_ref().map_or(DEFAULT_GAP, |proof| proof.gap);
    let tolerance = Tolerance::new(gap, prepared.scaling.cost_unit);
    let mut run = Run::new(&prepared, options, tolerance, monitor);
    let found_until = run.find()?;
    run.prove()?;
    if run.is_borderline {
        borderline::warn();
    }
    Ok(run.finish(found_until))
}

pub(super) struct Run<'a> {
    pub(super) pool: Pool<'a>,
    options: &'a Options,
    monitor: &'a Monitor,
    quota: Quota,
    /// How many of the lowest members the evidence takes for the list.
    k: usize,
    tolerance: Tolerance,
    /// No solution that costs more is wanted, however short the list.
    pub(super) cutoff: f64,
    pub(super) evidence: Evidence,
    /// Whether a claim is withheld for a point that only rounding keeps from being feasible.
    pub(super) is_borderline: bool,
    pub(super) proof: Option<Proof>,
    pub(super) report: search::Report,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        prepared: &'a Prepared<'a>,
        options: &'a Options,
        tolerance: Tolerance,
        monitor: &'a Monitor,
    ) -> Self {
        Self {
            pool: Pool::new(prepared),
            options,
            monitor,
            quota: Quota { k: options.k, by_class: options.up_to_symmetry },
            k: options.k,
            tolerance,
            cutoff: f64::INFINITY,
            evidence: Evidence::Nothing,
            is_borderline: false,
            proof: None,
            report: search::Report::default(),
        }
    }

    /// Fills the pool by the chosen strategy. Returns why that ended.
    pub(super) fn find(&mut self) -> Result<Stop> {
        let (prepared, options) = (self.pool.prepared, self.options);
        self.take_earlier_solutions()?;
        let share = if options.proof.is_some() { SHARE_BEFORE_PROOF } else { 1.0 };
        let monitor = self.monitor.with_share_of_time(share);
        match &options.strategy {
            _ if prepared.presolved.is_contradictory() => {
                self.pool.set_aside_where(|_| true);
                self.evidence = Evidence::EMPTY;
            }
            _ if prepared.unknowns() == 0 => self.take_only_point(),
            Strategy::Auto => self.choose(&monitor),
            Strategy::Search => self.search(&monitor),
            Strategy::AllRoots => self.rank_all_roots(AFFORDABLE_ROOTS, &monitor)?,
            Strategy::Cuts(cuts) => {
                let bound = cuts::run(&mut self.pool, cuts, options, &monitor)?;
                self.take_estimate(bound.map(|bound| (bound.cost, bound.assumes_scale)));
            }
        }
        self.group();
        Ok(monitor.stop())
    }

    /// Gathers what can be shown of the list: a proof if one is asked for, and else what is cheap.
    pub(super) fn prove(&mut self) -> Result<()> {
        let (options, prepared, monitor) = (self.options, self.pool.prepared, self.monitor);
        let Options { backend, certify, .. } = options;
        let (is_open, escapes) = (self.is_open(), &self.report.escapes);
        match &options.proof {
            Some(proof) if is_open => {
                let earlier: Vec<_> =
                    options.earlier.iter().filter_map(Enumeration::proof).collect();
                self.rule_out(|run| {
                    let Run { k, tolerance, cutoff, .. } = *run;
                    let request = Request {
                        k,
                        tolerance,
                        cutoff,
                        options: proof,
                        backend,
                        earlier: &earlier,
                    };
                    let (evidence, proof) = prove::run(&mut run.pool, request, monitor);
                    (run.evidence, run.proof) = (evidence, Some(proof));
                    Ok(())
                })?;
            }
            Some(_) => self.proof = Some(Proof::everywhere(prepared.problem.bounds())),
            // The search suggests that there is no optimum.
            None if is_open && (self.pool.members().is_empty() || !escapes.is_empty()) => {
                let refuted =
                    (!monitor.should_stop()).then(|| prove::refute(prepared, escapes, monitor));
                self.evidence = refuted.flatten().unwrap_or(self.evidence);
            }
            None => {}
        }
        self.allow_for_rounding();
        if *certify != Some(false) {
            prove::certify_listed(&mut self.pool, self.k, certify.is_some(), &monitor.with_grace());
        }
        index::assign(&mut self.pool, self.k, &monitor.with_grace());
        Ok(())
    }

    fn claim(&self) -> Claim {
        Claim::new(self.pool.lowest(self.k), self.k, self.evidence, self.tolerance)
    }

    /// Takes a step that rules out what is not listed. If k counts classes, what the step finds may
    /// change how many members the list has, and it is then taken again.
    fn rule_out(&mut self, mut step: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let ids =
            |run: &Self| Vec::from_iter(run.pool.lowest(run.k).iter().map(|member| member.id));
        for _ in 0..MAX_REGROUPINGS {
            step(self)?;
            let before = (self.k, ids(self));
            self.group();
            if before == (self.k, ids(self)) {
                return Ok(());
            }
        }
        self.evidence = Evidence::Nothing;
        Ok(())
    }

    /// If k counts classes, sorts the members into those.
    fn group(&mut self) {
        if self.quota.by_class {
            orbits::close_list(&mut self.pool, self.quota, &self.monitor.with_grace());
            self.k = self.quota.members(&self.pool);
        }
    }

    fn is_open(&self) -> bool {
        self.claim().status == Status::BestFound
    }

    /// Takes a relaxation's bound on the cost, and whether it assumes a scale.
    fn take_estimate(&mut self, estimate: Option<(f64, bool)>) {
        // A singular solution is imprecise, and may lie a hair below an exact bound.
        let lowest = self.pool.members().first().map_or(f64::INFINITY, |member| member.cost);
        self.evidence = estimate.map_or(Evidence::Nothing, |(bound, assumes_scale)| {
            Evidence::Estimate { bound: bound.min(lowest), assumes_scale }
        });
    }

    fn take_earlier_solutions(&mut self) -> Result<()> {
        let prepared = self.pool.prepared;
        let mut starts = Vec::new();
        for solution in self.options.earlier.iter().flat_map(Enumeration::solutions) {
            Error::check_point(solution.values(), prepared.problem.variable_count())?;
            starts.push(prepared.to_scaled(solution.values()));
        }
        // They were found already, so no time limit may lose them.
        self.polish(&starts, &Monitor::default());
        Ok(())
    }

    /// Presolve has determined every variable, exactly.
    fn take_only_point(&mut self) {
        self.pool.insert(Candidate { scaled: Vec::new(), isolation: Isolation::Regular });
        if let Some(only) = self.pool.members().first()
            && let Some(cost) = self.pool.prepared.presolved.only_cost()
        {
            let point = only.point.clone();
            self.pool.attest(0, Witness { point, cost, is_solution: true });
            self.evidence = Evidence::everywhere(f64::INFINITY);
        }
    }

    /// The search, with all roots in its place where they are the quickest proof, or after it where
    /// it falls short.
    fn choose(&mut self, monitor: &Monitor) {
        let seconds = roots::cost(self.pool.prepared).unwrap_or(f64::INFINITY);
        if self.options.proof.is_some() && seconds <= CHEAP_ROOTS {
            // Only the search finds the solutions of equations that are dependent but for rounding.
            let searches_first = borderline::has_rounded_data(self.pool.prepared.problem);
            if searches_first {
                self.search(monitor);
            }
            self.try_all_roots(CHEAP_ROOTS, monitor);
            if !searches_first && self.is_open() {
                self.search(monitor);
            }
        } else {
            self.search(monitor);
            let falls_short = self.pool.members().len() < self.k
                || self.report.statistics.support < Some(Support::Settled);
            if falls_short && seconds <= AFFORDABLE_ROOTS {
                self.complete_with_roots(monitor);
            }
        }
    }

    fn search(&mut self, monitor: &Monitor) {
        let Options { seed, thoroughness, backend, earlier, .. } = self.options;
        let earlier_starts =
            earlier.iter().map(|result| result.statistics.starts).fold(0, u64::wrapping_add);
        let request = search::Request {
            quota: self.quota,
            seed: *seed,
            earlier_starts,
            thoroughness: *thoroughness,
            backend,
        };
        self.report = search::run(&mut self.pool, request, monitor);
        self.group();
        self.take_estimate(self.report.bound.map(|bound| (bound.cost, bound.assumes_scale)));
    }

    /// Takes all roots, unless they leave out a solution of the search. That happens where the
    /// equations are dependent but for the rounding of their data, and then the search has the
    /// problem that was meant.
    fn complete_with_roots(&mut self, monitor: &Monitor) {
        let searched = (self.pool.clone(), self.k, self.evidence);
        self.try_all_roots(AFFORDABLE_ROOTS, monitor);
        let is_kept = |member: &Member| {
            self.pool
                .rank_of(&member.scaled)
                .or(self.pool.blurred_rank_of(&member.scaled))
                .is_some()
        };
        if !searched.0.members().iter().all(is_kept) {
            (self.pool, self.k, self.evidence) = searched;
        }
    }

    /// The user did not ask for the roots, so a system that they refuse is no error.
    fn try_all_roots(&mut self, seconds: f64, monitor: &Monitor) {
        if let Err(refusal) = self.rank_all_roots(seconds, monitor) {
            log::debug!("all roots left out: {refusal}");
        }
    }

    /// A proof that the roots are all may take about this many `seconds`.
    fn rank_all_roots(&mut self, seconds: f64, monitor: &Monitor) -> Result<()> {
        self.rule_out(|run| {
            let evidence = roots::run(&mut run.pool, run.k, run.options.seed, seconds, monitor)?;
            run.evidence = evidence.unwrap_or(run.evidence);
            Ok(())
        })
    }

    /// Lists the [borderline] points that exact reasoning has ruled out. Nothing attests them, so
    /// no claim that hangs on one is made.
    fn allow_for_rounding(&mut self) {
        let is_infeasible = self.claim().status == Status::Infeasible;
        let readmitted = self.pool.readmit(self.k);
        if is_infeasible
            && (readmitted.is_some() || borderline::exists(self.pool.prepared, self.monitor))
        {
            self.evidence = Evidence::Nothing;
        } else if let (Some(lowest), Evidence::Exclusion { bound, .. }) =
            (readmitted, &mut self.evidence)
        {
            // The solutions that leave the list lie above those that have joined it.
            *bound = bound.min(lowest);
        } else {
            return;
        }
        self.is_borderline = true;
    }

    pub(super) fn polish(&mut self, starts: &[Vec<f64>], monitor: &Monitor) {
        if starts.is_empty() || monitor.should_stop() || self.pool.prepared.unknowns() == 0 {
            return;
        }
        let mut polisher = Polisher::new(self.pool.prepared);
        for candidate in starts.iter().filter_map(|start| polisher.polish(start, monitor)) {
            self.pool.insert(candidate);
        }
    }

    /// `finding` is why the search for solutions ended, which matters unless a proof made up for it.
    fn finish(self, finding: Stop) -> Enumeration {
        let problem = self.pool.prepared.problem;
        let (Quota { k, by_class }, members) = (self.quota, self.pool.lowest(self.k));
        let listed = match by_class {
            true => Vec::from_iter(orbits::representatives(members).take(k)),
            false => Vec::from_iter(members),
        };
        let Claim { status, bound, assumes_scale, gap } = self.claim();
        // The bound does not speak of members of a further class that tie with the last one listed.
        let is_shown =
            |member: &&Member| listed.iter().any(|shown| shown.class() == member.class());
        let least = |member: &Member| member.exact_cost.map_or(member.cost, Interval::lower);
        let hidden = || members.iter().filter(|member| by_class && !is_shown(member)).map(least);
        let bound = bound.map(|bound| hidden().fold(bound, f64::min));
        let stop = match self.monitor.stop() {
            Stop::Done if status == Status::BestFound => finding,
            stop => stop,
        };
        Enumeration {
            solutions: listed
                .iter()
                .map(|member| Solution::new(problem, member, by_class))
                .collect(),
            up_to_symmetry: by_class,
            status,
            bound: bound.map(|bound| problem.sense().sign() * bound + 0.0),
            assumes_scale,
            proof: self.proof.map(|proof| Proof { gap, ..proof }),
            statistics: self.report.statistics,
            ..Enumeration::empty(problem, self.options.k, stop)
        }
    }
}
