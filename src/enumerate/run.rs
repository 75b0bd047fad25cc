//! The stages of one enumeration, in order.

use super::proof::{self, Proof};
use super::{Enumeration, Options, Solution, Status, Strategy, all_roots, cuts};
use crate::candidates::borderline;
use crate::candidates::polish::{Candidate, Isolation, Polisher};
use crate::candidates::pool::{Member, Pool};
use crate::candidates::prepared::Prepared;
use crate::search::estimate::{Bound, Estimate};
use crate::search::{self, guided};
use crate::{Error, Monitor, Problem, Result, Stop};

/// The default lists all roots where a search falls short, if that takes about this many seconds.
const AFFORDABLE_ROOTS: f64 = 8.0;
/// Where it takes about this many, it is also the quickest proof.
const CHEAP_ROOTS: f64 = 1.0;
/// Up to this many variables a problem is presolved even after a stop, as that may settle it.
const QUICKLY_PREPARED: usize = 5000;
/// The share of a time limit that finding solutions may take when a proof is to follow.
const SHARE_BEFORE_PROOF: f64 = 0.3;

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
    let mut run = Run {
        pool: Pool::new(&prepared),
        options,
        monitor,
        status: Status::BestFound,
        bound: None,
        proof: None,
        report: search::Report::default(),
    };
    run.take_earlier_solutions()?;
    let finding =
        monitor.with_share_of_time(if options.proof.is_some() { SHARE_BEFORE_PROOF } else { 1.0 });
    match &options.strategy {
        _ if prepared.presolved.is_contradictory() => run.status = Status::Infeasible,
        _ if prepared.unknowns() == 0 => run.take_only_point(),
        Strategy::Auto => run.choose(&finding),
        Strategy::Search => run.search(&finding),
        Strategy::AllRoots => run.rank_all_roots(AFFORDABLE_ROOTS, &finding)?,
        Strategy::Cuts(cuts) => run.bound = cuts::run(&mut run.pool, cuts, options, &finding)?,
    }
    let found_until = finding.stop();
    if run.status == Status::BestFound {
        match &options.proof {
            Some(proof) => run.prove(proof)?,
            None => run.refute(),
        }
    } else if options.proof.is_some() {
        // Presolve or the list of all roots has settled the whole problem.
        let verdict = proof::Verdict::everywhere(
            &run.pool,
            options.k,
            run.status,
            run.bound.map(|bound| bound.cost),
        );
        run.proof = Some(verdict.proof);
    }
    run.allow_for_rounding();
    if options.certify != Some(false) {
        proof::certify_listed(&mut run.pool, options.k, options.certify.is_some(), monitor);
    }
    Ok(run.finish(found_until))
}

struct Run<'a> {
    pool: Pool<'a>,
    options: &'a Options,
    monitor: &'a Monitor,
    status: Status,
    /// On the cost of every solution that is not listed.
    bound: Option<Bound>,
    proof: Option<Proof>,
    report: search::Report,
}

impl Run<'_> {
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
        if let Some(only) = self.pool.members().first() {
            (self.bound, self.status) = (Some(Bound::sure(only.cost)), Status::Proven);
            self.pool.mark_certified(0);
        }
    }

    /// The search, with all roots in its place where they are the quickest proof, or after it where
    /// it falls short.
    fn choose(&mut self, monitor: &Monitor) {
        let seconds = all_roots::cost(self.pool.prepared).unwrap_or(f64::INFINITY);
        if self.options.proof.is_some() && seconds <= CHEAP_ROOTS {
            // Only the search finds the solutions of equations that are dependent but for rounding.
            let searches_first = borderline::has_rounded_data(self.pool.prepared.problem);
            if searches_first {
                self.search(monitor);
            }
            self.try_all_roots(CHEAP_ROOTS, monitor);
            if !searches_first && self.status == Status::BestFound {
                self.search(monitor);
            }
        } else {
            self.search(monitor);
            let falls_short = self.pool.members().len() < self.options.k || !self.report.convinced;
            if falls_short && seconds <= AFFORDABLE_ROOTS {
                self.complete_with_roots(monitor);
            }
        }
    }

    fn search(&mut self, monitor: &Monitor) {
        let prepared = self.pool.prepared;
        guided::run(&mut self.pool, self.options, monitor);
        if monitor.should_stop() {
            return;
        }

        let hinted = &prepared.problem.hints().start;
        let mut starts = Vec::new();
        if !hinted.is_empty() || self.pool.members().is_empty() {
            let value = |index| hinted.get(&index).copied().unwrap_or(0.0);
            let given: Vec<f64> = (0..prepared.problem.variable_count()).map(value).collect();
            starts.push(prepared.to_scaled(&given));
        }
        let estimate = Estimate::new(prepared.scaled(), self.options, monitor);
        starts.extend(estimate.iter().flat_map(|estimate| estimate.points.clone()));
        self.polish(&starts, monitor);
        self.report = search::run(&mut self.pool, estimate.as_ref(), self.options, monitor);

        // A singular solution is imprecise, and may lie a hair below an exact bound.
        let lowest = self.pool.members().first().map_or(f64::INFINITY, |member| member.cost);
        let bound = estimate.and_then(|estimate| estimate.bound);
        self.bound = bound.map(|bound| Bound {
            cost: lowest.min(bound.cost * prepared.scaling.cost_unit),
            ..bound
        });
    }

    /// Takes all roots, unless they leave out a solution of the search. That happens where the
    /// equations are dependent but for the rounding of their data, and then the search has the
    /// problem that was meant.
    fn complete_with_roots(&mut self, monitor: &Monitor) {
        let searched = (self.pool.clone(), self.bound);
        self.try_all_roots(AFFORDABLE_ROOTS, monitor);
        let is_kept = |member: &Member| {
            self.pool
                .rank_of(&member.scaled)
                .or(self.pool.blurred_rank_of(&member.scaled))
                .is_some()
        };
        if !searched.0.members().iter().all(is_kept) {
            (self.pool, self.bound) = searched;
            self.status = Status::BestFound;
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
        if let Some(bound) = all_roots::run(&mut self.pool, self.options, seconds, monitor)? {
            let last = self.pool.lowest(self.options.k).last();
            self.status = if last.is_some() { Status::Proven } else { Status::Infeasible };
            self.bound =
                last.map(|last| Bound::sure(if bound.is_finite() { bound } else { last.cost }));
        }
        Ok(())
    }

    fn prove(&mut self, options: &proof::Options) -> Result<()> {
        let verdict = proof::run(&mut self.pool, options, self.options, self.monitor)?;
        (self.status, self.bound, self.proof) =
            (verdict.status, verdict.bound.map(Bound::sure), Some(verdict.proof));
        Ok(())
    }

    /// Looks briefly for a certificate where the search suggests that there is no optimum.
    fn refute(&mut self) {
        let escapes = &self.report.escapes;
        if (self.pool.members().is_empty() || !escapes.is_empty())
            && !self.monitor.should_stop()
            && let Some(status) = proof::refute(self.pool.prepared, escapes, self.monitor)
        {
            (self.status, self.bound) = (status, None);
        }
    }

    /// Withdraws a claim that hangs on a [borderline] point.
    fn allow_for_rounding(&mut self) {
        let (k, prepared) = (self.options.k, self.pool.prepared);
        let readmitted = self.pool.readmit(k);
        let is_doubtful = match self.status {
            Status::Infeasible => {
                readmitted.is_some() || borderline::exists(prepared, self.monitor)
            }
            Status::Proven | Status::BestFound => readmitted.is_some(),
            Status::Unbounded => false,
        };
        if !is_doubtful {
            return;
        }
        log::warn!("the list is not proven: a point is feasible but for the rounding of the data");
        self.status = Status::BestFound;
        // The solutions that leave the list lie above those that have joined it.
        if let (Some(bound), Some(lowest)) = (&mut self.bound, readmitted) {
            bound.cost = bound.cost.min(lowest);
        }
        if let Some(proof) = &mut self.proof {
            let ends = self.pool.lowest(k).last().zip(self.bound);
            proof.gap = ends.map(|(last, bound)| proof::relative_gap(last.cost, bound.cost));
        }
    }

    fn polish(&mut self, starts: &[Vec<f64>], monitor: &Monitor) {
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
        let listed = self.pool.lowest(self.options.k).iter();
        let stop = match self.monitor.stop() {
            Stop::Done if self.status == Status::BestFound => finding,
            stop => stop,
        };
        Enumeration {
            solutions: listed.map(|member| Solution::new(problem, member)).collect(),
            status: self.status,
            bound: self.bound.map(|bound| problem.sense().sign() * bound.cost + 0.0),
            assumes_scale: self.bound.is_some_and(|bound| bound.assumes_scale),
            proof: self.proof,
            statistics: self.report.statistics,
            ..Enumeration::empty(problem, self.options.k, stop)
        }
    }
}
